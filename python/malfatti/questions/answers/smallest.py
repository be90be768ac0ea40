"""The answer of `smallest`."""

from dataclasses import dataclass
from typing import Literal

from malfatti.containers.container import geometry_of
from malfatti.containers.resizing import can_grow
from malfatti.display.containers import axis_name, container_name, periodic_name
from malfatti.questions.answers.answer import Answer
from malfatti.support.wording import ball_name, count, rounded_down, rounded_up

_NOISE = 2e-11  # in a size; without it, a disc of radius 3 would be printed as 3.000000001


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Smallest(Answer):
    """`container` is the given one times `scale`, and no scale below `lower` can hold the balls.

    With an axis `along`, both are factors of that side alone, and with "xy" of the area.
    """

    scale: float
    lower: float
    along: int | Literal["xy"] | None

    _FIELDS = "scale", "lower", "along", "length"

    @property
    def length(self) -> float | None:
        """The new length along the axis `along`."""
        return self._sides[self.along] if isinstance(self.along, int) else None

    @property
    def answer(self) -> str:
        size, noun, found = self._found
        k, least = len(self.radii), rounded_down(size * self.lower / self.scale, 6)
        limit = f"no {noun} below {least} can hold {'it' if k == 1 else 'them'}"
        if self.stop == "bound":
            limit = "that is proven the smallest, to six digits"
        return f"{self._balls(k)} fit{'s' * (k == 1)} in {found}; {limit}."

    @property
    def _found(self) -> tuple[float, str, str]:
        """The size that was made small, its name, and the container in words."""
        geometry, scale = geometry_of(self.container), _size(self.scale)
        walls, sides = geometry.walls, self._sides
        box = f"a box of {' × '.join(map(_size, sides))}"
        obstacles = f" with {count(walls.obstacles.count, 'obstacle')}" * bool(
            walls.obstacles.count
        )
        if self.along == "xy":
            return sides[0] * sides[1], "area", f"{box}, of area {_size(sides[0] * sides[1])}"
        if self.along is not None:
            size, grows = sides[self.along], can_grow(self.container, self.along)
            noun = "height" if grows and walls.rounds.count else "length"
            found = f"a {'periodic ' * (self.along in walls.periods.axes)}{noun} of {_size(size)}"
            where = "" if grows else f" along {axis_name(self.along, walls.dim)}"
            return size, noun, found + where + obstacles
        if walls.periods.count:
            return self.scale, "scale", f"{periodic_name(self.container, _size)}, at scale {scale}"
        if walls.count == walls.rounds.count == 1 and walls.dim > 1:
            size = float(walls.rounds.radii[0])
            name = "a disc" if walls.dim == 2 else f"a {ball_name(walls.dim)}"
            return size, "radius", f"{name} of radius {_size(size)} (diameter {_size(2 * size)})"
        shape = box + obstacles if geometry.is_box else container_name(self.container)
        return self.scale, "scale", f"{shape}, at scale {scale}"

    @property
    def _sides(self) -> list[float]:
        lower, upper = geometry_of(self.container).extent()
        return [float(side) for side in upper - lower]


def _size(size: float) -> str:
    """Rounded up, so that the balls still fit in what is printed."""
    return rounded_up(size * (1 - _NOISE), 10)

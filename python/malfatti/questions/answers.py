"""What the three questions return: packings that can say their answer in a sentence."""

import html
from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.display.containers import container_name, periodic_name
from malfatti.display.text import packing_text, stop_text
from malfatti.packing import Packing
from malfatti.protocols import StopReason
from malfatti.support.checks import Ints
from malfatti.support.wording import ball_name, count, rounded_down, rounded_up, size_text
from malfatti.writers import packing_json

_LISTED_LEFT_OUT = 12
_NOISE = 2e-11  # in a size; without it, a disc of radius 3 would be printed as 3.000000001


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Answer(Packing, ABC):
    """A strictly feasible packing. `shaved` is the largest share that was taken off a radius.

    `stop` is "bound" if nothing better exists, or else "iterations", "time_limit" or "interrupted".
    """

    shaved: float
    stop: StopReason
    elapsed: float

    _FIELDS: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def answer(self) -> str:
        """In plain words."""

    def to_dict(self) -> dict[str, Any]:
        """The answer, and then the saved format, so that `load` reads it as a packing."""
        names = "answer", *self._FIELDS, "shaved", "stop", "elapsed"
        fields = {name: np.asarray(getattr(self, name)).tolist() for name in names}
        return fields | packing_json.to_dict(self)

    def __repr__(self) -> str:
        shaved = f"Radii were shaved by a relative {rounded_up(self.shaved, 2)} to make them fit."
        reason = "nothing better exists" if self.stop == "bound" else stop_text(self.stop)
        stop = "stop", f"{reason} ({self.elapsed:.2f} s)"
        lines = [self.answer, *self._remarks, *[shaved] * (self.shaved > 0)]
        if len(self.radii):
            lines += ["", packing_text(self, after=[stop])]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(self.answer)}</p>{super()._repr_html_()}"

    @property
    def _remarks(self) -> list[str]:
        """On what the answer is about."""
        geometry, remarks = geometry_of(self.container), []
        if self.container.unit is not None:
            size = size_text(np.ptp(geometry.extent(), axis=0), self.container.unit)
            remarks.append(f"The container measures {size}.")
        if geometry.walls.cover.count and self.stop != "bound":
            remarks.append(
                "Its curves were flattened inward, so a very tight fit may need a lower "
                "--tolerance; any limit above holds for the true curves."
            )
        return remarks

    def _balls(self, number: int) -> str:
        return count(number, ball_name(self.container.dim))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Count(Answer):
    """`count` balls fit, and it is proven that no more than `upper` can."""

    upper: int

    _FIELDS = "count", "upper", "proved"

    @property
    def count(self) -> int:
        return len(self.radii)

    @property
    def proved(self) -> bool:
        """Whether no more can fit."""
        return self.count == self.upper

    @property
    def answer(self) -> str:
        ball = ball_name(self.container.dim)
        if self.upper == 0:
            return f"No {ball} of that size fits; that is proven."
        limit = (
            "it is proven that no more can" if self.proved else f"no more than {self.upper:,} can"
        )
        if self.count == 0:
            return f"No {ball} of that size was found to fit; {limit}."
        return f"{self._balls(self.count)} fit{'s' * (self.count == 1)}; {limit}."


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Answer):
    """Ball i is the part `placed[i]`. `impossible` is true if it is proven that not all fit.

    `value` is the sum of the placed parts' values, or else of their volumes.
    """

    placed: Ints
    left_out: Ints
    left_out_names: tuple[str, ...] | None
    impossible: bool
    value: float

    _FIELDS = "fits", "impossible", "placed", "left_out", "value"

    @property
    def fits(self) -> bool:
        return not len(self.left_out)

    @property
    def answer(self) -> str:
        total = len(self.placed) + len(self.left_out)
        balls = f"all {self._balls(total)}" if total > 1 else f"the {ball_name(self.container.dim)}"
        if self.fits:
            return f"Yes: {balls} fit{'s' * (total == 1)}."
        verdict = (
            f"No: it is proven impossible to fit {balls}."
            if self.impossible
            else f"Found no way to fit {balls}; that is not proven impossible."
        )
        names = self.left_out_names or [""] * len(self.left_out)
        missing = Counter(
            name or f"part {i}" for name, i in zip(names, self.left_out.tolist(), strict=True)
        )
        listed = [name if n == 1 else f"{n:,} × {name}" for name, n in missing.items()]
        listed[_LISTED_LEFT_OUT:] = ["..."] * (len(listed) > _LISTED_LEFT_OUT)
        return (
            f"{verdict}\nPlaced {len(self.placed):,} of {total:,}. Left out: {', '.join(listed)}."
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Smallest(Answer):
    """`container` is the given one times `scale`, and no scale below `lower` can hold the balls.

    With an axis `along`, both are factors of that side alone.
    """

    scale: float
    lower: float
    along: int | None

    _FIELDS = "scale", "lower", "along", "length"

    @property
    def length(self) -> float | None:
        """The new length of the side `along`."""
        return None if self.along is None else self._sides[self.along]

    @property
    def answer(self) -> str:
        walls = geometry_of(self.container).walls
        if self.length is not None:
            size, noun = self.length, "height" if walls.rounds.count else "length"
            found = f"a {'periodic ' * (self.along in walls.periods.axes)}{noun} of {_size(size)}"
        elif walls.periods.count:
            size, noun = self.scale, "scale"
            found = f"{periodic_name(self.container, _size)}, at scale {_size(size)}"
        elif walls.count == walls.rounds.count == 1 and walls.dim > 1:
            size, noun = float(walls.rounds.radii[0]), "radius"
            round_name = "a disc" if walls.dim == 2 else f"a {ball_name(walls.dim)}"
            found = f"{round_name} of radius {_size(size)} (diameter {_size(2 * size)})"
        else:
            size, noun = self.scale, "scale"
            is_box = geometry_of(self.container).is_box
            shape = (
                f"a box of {' × '.join(map(_size, self._sides))}"
                if is_box
                else container_name(self.container)
            )
            found = f"{shape}, at scale {_size(size)}"
        k, least = len(self.radii), rounded_down(size * self.lower / self.scale, 6)
        limit = f"no {noun} below {least} can hold {'it' if k == 1 else 'them'}"
        if self.stop == "bound":
            limit = "that is proven the smallest, to six digits"
        return f"{self._balls(k)} fit{'s' * (k == 1)} in {found}; {limit}."

    @property
    def _sides(self) -> list[float]:
        lower, upper = geometry_of(self.container).extent()
        return [float(side) for side in upper - lower]


def _size(size: float) -> str:
    """Rounded up, so that the balls still fit in what is printed."""
    return rounded_up(size * (1 - _NOISE), 10)

"""What a simulation's file says: atoms in a box. From that come the container and the balls."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import get_args

import numpy as np

from malfatti.containers.container import Container, geometry_of, periods_of, remembering
from malfatti.containers.original import WrittenWalls
from malfatti.containers.periodic import PeriodicBox
from malfatti.containers.polytope import Polytope
from malfatti.containers.rounds import Ball, Cylinder
from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.readers.numerals import Numbers, to_float
from malfatti.readers.own_files import Saved
from malfatti.readers.source import at_line
from malfatti.readers.stated_balls import Balls
from malfatti.support import checks
from malfatti.writers.simulation_box import Shape
from malfatti.writers.xyz import EXACT

TRICLINIC = "its cell is triclinic, and only a box along the axes is read"
_SAME_SIDES = 1e-5  # relative; a dump may round its box to six digits


def bound(token: str, line: int) -> Decimal:
    if not abs(number := to_float(token, line)) < 1e150 or "/" in token:
        raise at_line(line, f"the box must have finite decimal bounds below 1e150, got {token}")
    return Decimal(token.lower().replace("d", "e") if number else 0)


@dataclass(frozen=True, eq=False)
class Box:
    line: int
    lower: list[Decimal]
    upper: list[Decimal]

    def __post_init__(self) -> None:
        if not all(float(side) > 0 for side in self.sides[:2]) or self.sides[2] < 0:
            raise at_line(self.line, "each side of the box must be positive")

    @property
    def sides(self) -> list[Decimal]:
        return list(map(EXACT.subtract, self.upper, self.lower))


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`boundary` has a letter for each axis: p if it wraps, f for walls, and s if the box only
    hugs the atoms. `notes` are those of our own files."""

    balls: Balls
    box: Box | None
    boundary: str | None
    notes: dict[str, str] = field(default_factory=dict)

    @property
    def saved(self) -> Saved:
        spacing, margin = (
            checks.length(name, to_float(self.notes.get(name, "0"), 2))
            for name in ("spacing", "margin")
        )
        units.agree_on(units.checked_unit(self.notes.get("unit")), is_containers=True)
        return Saved(None, spacing, margin)

    def container(self) -> Container:
        box, dim, shape = self.box, self._dimension(), self.notes.get("container", "box")
        if box is None:
            raise InputError("it has no box; give the container (--container)")
        sides = [float(side) for side in box.sides[:dim]]
        typed = "x".join(repr(side).removesuffix(".0") for side in sides)
        if self.boundary is None or "s" in self.boundary[:dim]:
            cause = "only hugs the atoms" if self.boundary else "does not say which axes wrap"
            raise InputError(
                f"its box {cause}; give the container, as in --container periodic:{typed}, "
                f"periodic:{typed}:{'xy'[: dim - 1]} or box:{typed}"
            )
        if shape == "other" or shape not in get_args(Shape):
            raise InputError("its box only bounds the container; give that (--container)")
        axes = [axis for axis in range(dim) if self.boundary[axis] == "p"]
        return remembering(
            _container(box, dim, axes, shape), unit=units.checked_unit(self.notes.get("unit"))
        )

    def placed_in(self, container: Container, *, align: bool) -> Balls:
        """With `align`, a box of the container's size is moved onto it."""
        balls, dim = self.balls, container.dim
        values, digits = balls.centers
        if dim == 2 and values.shape[1] == 3 and np.all(values[:, 2] == values[0, 2]):
            values, digits = values[:, :2], None if digits is None else digits[:, :2]
            balls = replace(balls, reading=f"{balls.reading}; all have one z, and lie in a plane")
        if values.shape[1] != dim:
            raise InputError(
                f"its atoms have {values.shape[1]} coordinates that vary, and the container's "
                f"dimension is {dim}"
            )
        periods, reading = periods_of(container), balls.reading
        shifts = self._shifts(container) if align else []
        for axis, shift in enumerate(shifts):
            if shift and digits is not None:
                digits[:, axis] = [
                    str(EXACT.add(Decimal(each), shift)) if is_finite else each
                    for each, is_finite in zip(
                        digits[:, axis], np.isfinite(values[:, axis]), strict=True
                    )
                ]
                values[:, axis] = digits[:, axis]
            elif shift:
                values[:, axis] += float(shift)
        reading += "; its box is moved onto the container" * any(shifts)
        if self.boundary and any(
            (self.boundary[i] == "p") != (i in periods.axes) for i in range(dim)
        ):
            reading += (
                f"; its boundary {' '.join(self.boundary[:dim])} gives way to the container's"
            )
        # No verdict as written can rest on a period that was rounded.
        if self.box and any(
            float(side) == period and side != Decimal(period)
            for side, period in zip(self.box.sides, periods.sides.tolist(), strict=False)
        ):
            digits = None
        return replace(balls, centers=Numbers(values, digits), reading=reading)

    def _shifts(self, container: Container) -> list[Decimal]:
        geometry, dim = geometry_of(container), container.dim
        if self.box is None or not geometry.is_box:
            return []
        lower, upper = geometry.extent()
        sides = np.array(self.box.sides[:dim], dtype=float)
        if not np.allclose(sides, upper - lower, rtol=_SAME_SIDES, atol=0):
            return []
        return [
            Decimal(0) if float(own) == corner else EXACT.subtract(Decimal(corner), own)
            for own, corner in zip(self.box.lower, lower.tolist(), strict=False)
        ]

    def _dimension(self) -> int:
        """A simulation in the plane has all z at 0, in a thin slab without walls."""
        centers = self.balls.centers.values
        if self.notes.get("dimension") in ("2", "3"):
            return int(self.notes["dimension"])
        if centers.shape[1] == 2 or self.box is None:
            return int(centers.shape[1])
        *sides, depth = self.box.sides
        is_slab = depth == 0 or (depth < min(sides) and (self.boundary or "p")[-1] == "p")
        return 2 if is_slab and not centers[:, 2].any() else 3


def own_notes(text: str) -> dict[str, str]:
    return dict(re.findall(r"\b(boundary|container|dimension|spacing|margin|unit)=(\S+)", text))


def _container(box: Box, dim: int, axes: list[int], shape: str) -> Container:
    lower, upper = (np.array(each[:dim], dtype=float) for each in (box.lower, box.upper))
    container: Container
    if shape != "box":
        is_cylinder = shape == "cylinder"
        container = (
            Cylinder(upper[0], upper[-1], bool(axes)) if is_cylinder else Ball(dim, upper[0])
        )
        wraps = periods_of(container).axes.tolist()
        if wraps != axes or not np.array_equal(geometry_of(container).extent(), [lower, upper]):
            raise at_line(box.line, f"the box no longer suits its {shape}; give --container")
        ends = [Decimal(0), box.upper[2]] * (is_cylinder and not axes) + [box.upper[0]]
    elif axes:
        container = PeriodicBox(np.array(box.sides[:dim], dtype=float), axes)
        walled = [side for axis, side in enumerate(box.sides[:dim]) if axis not in axes]
        ends = [Decimal(0)] * len(walled) + walled
    else:
        container = Polytope(np.vstack([0.0 - np.eye(dim), np.eye(dim)]), [*0.0 - lower, *upper])
        ends = [*map(EXACT.minus, box.lower[:dim]), *box.upper[:dim]]
    outsets = [Fraction(float(end)) - Fraction(end) for end in ends]
    written = WrittenWalls(list(map(str, ends)), outsets, [Fraction(0)] * dim)
    return remembering(container, written=written if any(outsets) else None)

"""Containers that wrap around along some axes."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container
from malfatti.containers.periodic_geometry import PeriodicGeometry
from malfatti.containers.walls.periods import MAX_PERIODIC_DIM, Periods
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats


class PeriodicBox(Container):
    """A box with a corner at the origin, in which a ball that leaves by one face comes back by the
    opposite one.

    `axes` are those that wrap, as numbers or as letters such as "xy"; by default all. The others
    end in walls: first the lower ones, and then the upper ones.
    """

    def __init__(
        self, sides: ArrayLike, axes: int | str | Iterable[int | str] | None = None
    ) -> None:
        lengths = checks.sides(sides)
        dim = len(lengths)
        if dim > MAX_PERIODIC_DIM:
            raise InputError(
                f"a periodic box has dimension {dim:,}, above the limit of {MAX_PERIODIC_DIM}"
            )
        wraps = np.isin(np.arange(dim), _checked_axes(axes, dim))
        normals = np.eye(dim)[~wraps]
        planes = Planes(
            np.vstack([0.0 - normals, normals]), np.append(np.zeros(len(normals)), lengths[~wraps])
        )
        periods = Periods.of(np.where(wraps, lengths, 0.0))
        self._geometry = PeriodicGeometry(Walls.of(dim, planes=planes, periods=periods))

    @property
    def sides(self) -> Floats:
        return checks.floats("sides", self._geometry.extent()[1])

    @property
    def axes(self) -> tuple[int, ...]:
        """Those that wrap."""
        return tuple(self._geometry.walls.periods.axes.tolist())

    def __repr__(self) -> str:
        sides = ", ".join(f"{side:.12g}" for side in self.sides)
        return (
            f"PeriodicBox([{sides}]{'' if len(self.axes) == self.dim else f', axes={self.axes}'})"
        )


def _checked_axes(axes: object, dim: int) -> list[int]:
    if axes is None:
        return list(range(dim))
    listed = list(axes) if isinstance(axes, Iterable) else [axes]
    numbers = [checks.axis("axes", each, dim) for each in listed]
    if not numbers:
        raise checks.refuse("axes", axes, "at least one axis; a box with walls is a Polytope.box")
    if len(set(numbers)) < len(numbers):
        raise checks.refuse("axes", axes, "different axes, each named once")
    return numbers

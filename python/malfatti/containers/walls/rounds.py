"""Round walls. A ball keeps inside one if |u - c| <= R - r, and outside if |u - c| >= R + r."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from malfatti.support.checks import Floats, Ints
from malfatti.support.exact import excess_over_root
from malfatti.support.rounding import EPS

_BLOCK = 1_000_000  # numbers handled at once
_FEW = 8  # walls that are quicker tried on every ball than looked up
_ON_AXIS = 1e-9  # of the radius


@dataclass(frozen=True, eq=False)
class Rounds:
    """Spheres, or cylinders that are round on only their first `axes` coordinates.

    They hold the balls if `inside`, and are obstacles otherwise. `Walls` describes the methods.
    """

    centers: Floats
    radii: Floats
    axes: Ints
    inside: bool

    @classmethod
    def spheres(cls, centers: Floats, radii: Floats, *, inside: bool) -> Self:
        return cls(centers, radii, np.full(len(radii), centers.shape[1]), inside)

    @property
    def count(self) -> int:
        return len(self.radii)

    @property
    def _side(self) -> int:
        return 1 if self.inside else -1

    def joined(self, other: "Rounds") -> Self:
        return replace(
            self,
            centers=np.vstack([self.centers, other.centers]),
            radii=np.append(self.radii, other.radii),
            axes=np.append(self.axes, other.axes),
        )

    def only(self, walls: Ints | NDArray[np.bool_]) -> Self:
        return replace(
            self, centers=self.centers[walls], radii=self.radii[walls], axes=self.axes[walls]
        )

    def moved(self, origin: Floats, scale: float) -> Self:
        return replace(self, centers=(self.centers - origin) / scale, radii=self.radii / scale)

    def inset(self, depth: float) -> Self:
        return replace(self, radii=self.radii - self._side * depth)

    def touch(self, walls: Ints, points: Floats) -> tuple[Floats, Floats]:
        arms = (points - self.centers[walls]) * self.curved_axes(walls)
        lengths = np.hypot.reduce(arms, axis=1, initial=0.0)
        outward = self._side * arms / np.where(lengths > 0, lengths, np.inf)[:, None]
        return self._side * (self.radii[walls] - lengths), outward

    def hold(self, walls: Ints, points: Floats, reach: Floats) -> NDArray[np.bool_]:
        lengths = np.linalg.norm((points - self.centers[walls]) * self.curved_axes(walls), axis=1)
        radii = self.radii[walls]
        return np.asarray(lengths + reach <= radii if self.inside else lengths >= radii + reach)

    def curved_axes(self, walls: Ints) -> Floats:
        """For each wall, 1 on the coordinates where it is round and 0 on the others."""
        return (np.arange(self.centers.shape[1]) < self.axes[walls, None]).astype(np.float64)

    def on_axis(self, walls: Ints, points: Floats) -> NDArray[np.bool_]:
        """Where a ball would touch its wall all round, but for rounding."""
        from_axis = self.radii[walls] - self.touch(walls, points)[0]
        on_axis: NDArray[np.bool_] = np.less_equal(
            from_axis, _ON_AXIS * self.radii[walls] + 4 * EPS * np.abs(points).sum(axis=1)
        )
        return on_axis

    def rounding(self, walls: Ints, points: Floats) -> Floats:
        # Coordinates are only subtracted, so their size does not matter.
        lengths = self.radii[walls] - self._side * self.touch(walls, points)[0]
        errors: Floats = (points.shape[1] + 4) * EPS * np.maximum(lengths, self.radii[walls])
        return errors

    def suspects(self, points: Floats, reach: Floats) -> Iterator[tuple[Ints, Ints]]:
        if self.inside or self.count <= _FEW:
            step = _BLOCK // points.shape[1]
            for wall, first in itertools.product(range(self.count), range(0, len(points), step)):
                balls = np.arange(first, min(first + step, len(points)))
                yield balls, np.full(len(balls), wall)
            return
        # In this unit no square vanishes. Clipping only brings a ball nearer to the centres, and a
        # clipped reach still spans any clipped distance.
        unit = 2.0 ** np.frexp(max(np.abs(self.centers).max(), self.radii.max()))[1]
        points, reach = np.clip(points / unit, -1e140, 1e140), np.minimum(reach / unit, 1e143)
        sizes = np.frexp(np.maximum(reach, np.median(self.radii) / unit / 8))[1]
        for size in np.unique(sizes):
            members = np.flatnonzero(sizes == size)
            ranges = (self.radii / unit + reach[members].max()) * (1 + 1e-9) + 1e-140
            for balls, walls in _within(points[members], self.centers / unit, ranges):
                yield members[balls], walls

    def crossing(self, wall: int, center: Sequence[Fraction], radius: Fraction) -> float:
        own = self.centers[wall, : self.axes[wall]].tolist()
        squared = sum(
            ((x - Fraction(c)) ** 2 for x, c in zip(center, own, strict=False)), Fraction()
        )
        allowed = Fraction(self.radii[wall]) - self._side * radius
        return max(-self._side * excess_over_root(allowed, squared), 0.0)

    def stored(self) -> dict[str, Any]:
        fields = {"centers": (self.centers + 0.0).tolist(), "radii": self.radii.tolist()}
        return fields | ({"axes": self.axes.tolist()} if self.inside else {})

    def table(self) -> Floats:
        """A row (radius, centre) for each."""
        return np.column_stack([self.radii, self.centers])


def _within(points: Floats, centers: Floats, ranges: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Each point with each centre that has it in range, a block at a time."""
    from scipy.spatial import KDTree

    tree = KDTree(points)
    counts = np.asarray(tree.query_ball_point(centers, ranges, return_length=True))
    blocks = np.cumsum(counts) * points.shape[1] // _BLOCK
    for walls in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(blocks)) + 1):
        found = itertools.chain.from_iterable(tree.query_ball_point(centers[walls], ranges[walls]))
        yield np.fromiter(found, np.int64), np.repeat(walls, counts[walls])

"""The edges of an outline. A ball's centre must be inside, and at least r from every edge."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from malfatti.support.checks import Floats, Ints
from malfatti.support.exact import as_integers, exact_sum, excess_over_root
from malfatti.support.rounding import EPS

_BLOCK = 20_000  # balls handled at once
_CLOSE = 1e-12  # of the largest coordinate; far above the rounding of a distance by GEOS
_FAR = 1e6  # likewise; whatever lies further out counts as lying here


@dataclass(frozen=True, eq=False)
class Segments:
    """Polygons, each an outer ring and then its holes, all with the inside on their left.

    Rings are not closed, and edge e starts at corner e. `depth` is kept clear of every edge; it is
    zero except in a solver's frame. `Walls` describes the methods.
    """

    parts: tuple[tuple[Floats, ...], ...] = ()
    depth: float = 0.0

    @property
    def rings(self) -> list[Floats]:
        return [ring for part in self.parts for ring in part]

    @cached_property
    def starts(self) -> Floats:
        return np.vstack([np.empty((0, 2)), *self.rings])

    @cached_property
    def ends(self) -> Floats:
        return self.starts[self.following]

    @cached_property
    def following(self) -> Ints:
        """For each edge, the next of its ring."""
        sizes = np.array([len(ring) for ring in self.rings], dtype=np.int64)
        edges = np.arange(1, self.count + 1)
        edges[np.cumsum(sizes) - 1] -= sizes
        return edges

    @property
    def area(self) -> Fraction:
        integers, shift = as_integers(self.starts)
        x, y = integers.T
        return Fraction(x @ y[self.following] - y @ x[self.following], 2 << 2 * shift)

    @property
    def count(self) -> int:
        return len(self.starts)

    def moved(self, origin: Floats, scale: float) -> Self:
        parts = tuple(tuple((ring - origin) / scale for ring in part) for part in self.parts)
        return replace(self, parts=parts, depth=self.depth / scale)

    def inset(self, depth: float) -> Self:
        return replace(self, depth=self.depth + depth)

    def touch(self, walls: Ints, points: Floats) -> tuple[Floats, Floats]:
        """An edge alone cannot tell inside from outside: the distance is that of either side."""
        arms, sides = points - self.starts[walls], self.ends[walls] - self.starts[walls]
        lengths = np.hypot(*sides.T)
        along = sides / lengths[:, None]
        right = along[:, ::-1] * [1, -1]
        progress, leftward = np.sum(arms * along, axis=1), -np.sum(arms * right, axis=1)
        to_corner = np.where(progress[:, None] <= 0, -arms, self.ends[walls] - points)
        from_corner = np.hypot(*to_corner.T)
        at_corner = ((progress <= 0) | (progress >= lengths)) & (from_corner > 0)
        outward = np.where(leftward[:, None] < 0, -right, right)
        outward[at_corner] = to_corner[at_corner] / from_corner[at_corner, None]
        return np.where(at_corner, from_corner, np.abs(leftward)) - self.depth, outward

    def hold(self, walls: Ints, points: Floats, reach: Floats) -> NDArray[np.bool_]:
        return self.touch(walls, points)[0] >= reach

    def rounding(self, walls: Ints, points: Floats) -> Floats:
        # A check may well work out the nearest point of the edge, in the user's coordinates.
        spans = np.abs(points - self.starts[walls]) + np.abs(self.ends[walls] - self.starts[walls])
        errors: Floats = EPS * np.sum(np.abs(points) + 4 * spans, axis=1)
        return errors

    def suspects(self, points: Floats, reach: Floats) -> Iterator[tuple[Ints, Ints]]:
        """A ball that plainly crosses is paired with its nearest edge alone."""
        import shapely

        for first in range(0, len(points), _BLOCK):
            places = shapely.points(self._in_unit(points[first : first + _BLOCK]))
            ranges = self._in_unit(reach[first : first + _BLOCK]) + _CLOSE
            near = np.flatnonzero(shapely.dwithin(self._index.boundary, places, ranges))
            edges, distances = self._nearest(places[near])
            plain = distances < ranges[near] - 1e3 * _CLOSE
            yield first + near[plain], edges[plain]
            close = near[~plain]
            if len(close):
                ball, edge = self._index.tree.query(places[close], "dwithin", ranges[close])
                yield first + close[ball], edge

    def strays(self, centers: Floats, origin: Floats) -> tuple[Ints, Ints, Floats]:
        """The balls whose centre `origin + centers` is outside, exactly; the nearest edge of each;
        and the distance to that."""
        import shapely

        with np.errstate(over="ignore"):
            points = self._in_unit(centers + origin)
        outside = ~shapely.intersects_xy(self._index.area, *points.T)
        places = shapely.points(points)
        for ball in np.flatnonzero(shapely.dwithin(self._index.boundary, places, _CLOSE)):
            outside[ball] = not self.contains(exact_sum(centers[ball], origin))
        edges, distances = self._nearest(places[outside])
        return np.flatnonzero(outside), edges, distances * self._unit

    def distance(self, point: Floats) -> float:
        """To the nearest edge, from either side."""
        import shapely

        return float(self._nearest(shapely.points(self._in_unit(point[None])))[1][0]) * self._unit

    def contains(self, point: Sequence[Fraction]) -> bool:
        """Exactly, by the edges that a ray to the right crosses. The boundary counts as inside."""
        x, y = point
        heights, level = np.array([self.starts[:, 1], self.ends[:, 1]]), float(y)
        odd = False
        for edge in np.flatnonzero((heights.min(axis=0) <= level) & (level <= heights.max(axis=0))):
            ax, ay, bx, by = self._exact_ends(int(edge))
            left = (bx - ax) * (y - ay) - (by - ay) * (x - ax)
            if left == 0 and (x - ax) * (x - bx) + (y - ay) * (y - by) <= 0:
                return True
            odd ^= (ay > y) != (by > y) and (left > 0) == (by > ay)
        return odd

    def crossing(self, wall: int, center: Sequence[Fraction], radius: Fraction) -> float:
        ax, ay, bx, by = self._exact_ends(wall)
        x, y, dx, dy = center[0] - ax, center[1] - ay, bx - ax, by - ay
        share = min(max((x * dx + y * dy) / (dx * dx + dy * dy), Fraction(0)), Fraction(1))
        return max(excess_over_root(radius, (x - share * dx) ** 2 + (y - share * dy) ** 2), 0.0)

    def stored(self) -> list[Any]:
        return [[(ring + 0.0).tolist() for ring in part] for part in self.parts]

    def __getstate__(self) -> dict[str, Any]:
        return {"parts": self.parts, "depth": self.depth}

    def _exact_ends(self, edge: int) -> list[Fraction]:
        return [Fraction(x) for x in (*self.starts[edge], *self.ends[edge])]

    @cached_property
    def _unit(self) -> float:
        """A power of two, so that GEOS sees the same shape with coordinates of at most 1."""
        return float(2.0 ** np.frexp(np.abs(self.starts).max())[1])

    def _in_unit(self, lengths: Floats) -> Floats:
        return np.clip(lengths, -_FAR * self._unit, _FAR * self._unit) / self._unit

    @property
    def _index(self) -> "_Index":
        # GEOS builds its indexes on first use, which two threads must not do at once.
        indexes: dict[int, _Index] = vars(self).setdefault("_indexes", {})
        if (thread := threading.get_ident()) not in indexes:
            indexes[thread] = _Index(self.moved(np.zeros(2), self._unit))
        return indexes[thread]

    def _nearest(self, places: NDArray[np.object_]) -> tuple[Ints, Floats]:
        (_, edges), distances = self._index.tree.query_nearest(
            places, return_distance=True, all_matches=False
        )
        return edges, distances


class _Index:
    def __init__(self, segments: Segments) -> None:
        import shapely

        self.area = shapely.MultiPolygon([(part[0], part[1:]) for part in segments.parts])
        self.boundary = self.area.boundary
        self.tree = shapely.STRtree(
            shapely.linestrings(np.stack([segments.starts, segments.ends], axis=1))
        )
        shapely.prepare([self.area, self.boundary])

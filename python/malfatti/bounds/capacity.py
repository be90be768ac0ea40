"""How many balls of one radius a container can hold, at most, by the classical inequalities.

Each inequality is a function from radii (in the frame) to counts, rounded up. If it allows fewer
than j balls of radius r, then the j-th largest ball of any packing is smaller than r.
See docs/bounds.md.
"""

import functools
import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from malfatti.bounds.enclosure import Enclosure
from malfatti.support.ball_volume import unit_ball_root
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS

Count: TypeAlias = Callable[[Floats], Floats]

_COLUMN_WORK = 1_000_000
_MAX_COLUMNS = 16_384
_POLYGON_SIDES = 256


def margin(dim: int) -> float:
    """A relative error far above that of the powers, logarithms and sums in one inequality."""
    return 1e-12 * dim


class Capacity:
    """The inequalities that hold in one container, by name.

    The balls of any packing together have no more volume than one ball of radius `room`.
    """

    def __init__(self, enclosure: Enclosure) -> None:
        dim = enclosure.dim
        self._inradius = enclosure.inradius
        self._known_caps: dict[int, tuple[float, str]] = {}
        sides = (enclosure.upper - enclosure.lower) * (1 + 4 * EPS)
        box_room = math.exp(np.mean(np.log(sides))) / unit_ball_root(dim) * (1 + margin(dim))
        polygon = _Polygon.around(enclosure) if dim == 2 else None
        if polygon is None:
            self.room = box_room * _share_of_box(enclosure) ** (1 / dim)
        else:
            area = polygon.area_and_perimeter(np.zeros(1))[0][0]
            self.room = min(box_room, math.sqrt(area / math.pi) * (1 + margin(dim)))

        self.counts: dict[str, Count] = {
            "volume": lambda radii: (self.room / radii) ** dim,
            "Rankin": functools.partial(_rankin, sides),
        }
        if polygon is not None:
            self.counts["Oler"] = polygon.oler
        if dim == 3:
            self.counts["Kepler"] = lambda radii: math.pi / math.sqrt(18) * (box_room / radii) ** 3

    def cap(self, rank: int) -> tuple[float, str]:
        """A bound on the rank-th largest radius, and the inequality that gives it."""
        if rank in self._known_caps:
            return self._known_caps[rank]
        best = self._inradius, "inradius"
        for name, count in self.counts.items():
            low, high = best[0] * 1e-7, best[0] * (1 - 1e-10)
            for _ in range(8):
                radii = np.geomspace(low, high, 33)
                excluded = np.flatnonzero(_most(count, radii) < rank)
                if len(excluded) == 0:
                    break
                low, high = radii[max(excluded[0] - 1, 0)], radii[excluded[0]]
                best = float(high), name
        self._known_caps[rank] = best
        return best

    def caps(self, ranks: Ints) -> Floats:
        """Bounds for many ranks at once, read off one grid of radii."""
        radii = np.geomspace(self.cap(int(ranks.max()))[0], self._inradius, 2048)
        most = np.min([_most(count, radii) for count in self.counts.values()], axis=0)
        first_excluded = np.searchsorted(-np.minimum.accumulate(most), -ranks, side="right")
        return np.append(radii, self._inradius)[first_excluded]


def _most(count: Count, radii: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return count(radii) * (1 + 1e-12)


def _rankin(sides: Floats, radii: Floats) -> Floats:
    """j points within R of one point, at least 2r apart, have (2r)² ≤ 2R² j / (j - 1)."""
    half_sides = np.maximum(sides / 2 - radii[:, None], 0)
    crowding = np.sum((half_sides / radii[:, None]) ** 2, axis=1) / 2 * (1 + margin(len(sides)))
    counts = np.full(len(radii), np.inf)
    np.divide(1, 1 - crowding, out=counts, where=crowding < 1)
    return counts


def _share_of_box(enclosure: Enclosure) -> float:
    """At most this share of the bounding box is inside, going by columns along the last axis."""
    dim = enclosure.dim
    columns = min(_MAX_COLUMNS, _COLUMN_WORK / len(enclosure.offsets))
    cuts = int(columns ** (1 / (dim - 1))) if dim > 1 else 1
    if cuts < 2:
        return 1.0
    # In coordinates that make the box the unit cube.
    slopes = enclosure.normals * (enclosure.upper - enclosure.lower)
    levels = enclosure.offsets - enclosure.normals @ enclosure.lower
    levels += (4 * dim + 32) * EPS * (np.abs(enclosure.offsets) + np.abs(slopes).sum(axis=1))
    across, along = slopes[:, :-1] / cuts, slopes[:, -1]
    corners = np.indices((cuts,) * (dim - 1)).reshape(dim - 1, -1).T
    spare = levels - np.minimum(across, 0).sum(axis=1) - corners @ across.T
    with np.errstate(over="ignore"):
        top = np.min(spare[:, along > 0] / along[along > 0], axis=1, initial=1.0)
        bottom = np.max(spare[:, along < 0] / along[along < 0], axis=1, initial=0.0)
    heights = np.maximum(top - bottom, 0) * np.all(spare[:, along == 0] >= 0, axis=1)
    return min(1.0, math.fsum(heights.tolist()) / len(heights) + 8 * EPS)


class _Polygon:
    """Some of the walls, anticlockwise. No edge reaches past the lines of its two neighbours."""

    def __init__(self, normals: Floats, offsets: Floats) -> None:
        following = np.roll(normals, -1, axis=0)
        self._offsets = offsets
        self._cosines = np.sum(normals * following, axis=1)
        self._sines = normals[:, 0] * following[:, 1] - normals[:, 1] * following[:, 0]

    @classmethod
    def around(cls, enclosure: Enclosure) -> "_Polygon | None":
        """None if the container is too thin for its corners to be computed."""
        normals, offsets = enclosure.normals, enclosure.offsets
        try:  # The walls that carry an edge are the vertices of the polar polygon.
            walls = ConvexHull(normals / offsets[:, None]).vertices
        except QhullError:
            return None
        if len(walls) > _POLYGON_SIDES:
            sectors = np.arctan2(normals[walls, 1], normals[walls, 0]) * _POLYGON_SIDES / math.tau
            walls = walls[np.unique(np.floor(sectors), return_index=True)[1]]
        polygon = cls(normals[walls], offsets[walls])
        return polygon if np.all(polygon._sines > 1e-12) else None

    def area_and_perimeter(self, insets: Floats) -> tuple[Floats, Floats]:
        """Upper bounds for the polygon with every wall moved inward, for each inset."""
        here = self._offsets - insets[:, None]
        following = np.roll(here, -1, axis=1)
        error = 16 * EPS * (np.abs(here) + np.abs(following)) / self._sines**2
        ahead = (following - here * self._cosines) / self._sines + error
        behind = (here - following * self._cosines) / self._sines + error
        edges = np.maximum(ahead + np.roll(behind, 1, axis=1), 0)
        return np.sum(edges * np.maximum(here, 0), axis=1) / 2, np.sum(edges, axis=1)

    def oler(self, radii: Floats) -> Floats:
        area, perimeter = self.area_and_perimeter(radii)
        return area / (2 * math.sqrt(3) * radii**2) + perimeter / (4 * radii) + 1

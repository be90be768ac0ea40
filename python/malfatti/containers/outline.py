"""Polygons that need not be convex, with holes and in several parts."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers import geojson, limits
from malfatti.containers.container import Container, with_walls
from malfatti.containers.curved import CurvedGeometry
from malfatti.containers.walls.segments import Segments
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.exact import signed_area
from malfatti.support.rounding import EPS

_FAULTS = {
    "Hole lies outside shell": "has a hole outside it",
    "Holes are nested": "has a hole inside another",
    "Self-intersection": "has a hole that crosses or runs along its boundary or another hole",
    "Duplicate Rings": "has the same ring twice",
}


class Outline(Container):
    """A simple polygon, less its holes. Each ring is a list of (x, y) corners in order.

    A ring may run either way round, and points may repeat. Its edges are the walls, numbered as in
    `rings`.
    """

    def __init__(self, outer: ArrayLike, holes: Iterable[ArrayLike] = ()) -> None:
        if not isinstance(holes, Iterable):
            raise checks.refuse("holes", holes, "a list of rings")
        self._geometry = CurvedGeometry(Walls.of(2, segments=checked_segments([[outer, *holes]])))

    @classmethod
    def from_shape(cls, shape: Any) -> Self:
        """From a Shapely polygon or multipolygon, or the same in GeoJSON."""
        geometry = geojson.as_geometry(shape)
        if geometry is None:
            raise checks.refuse("shape", shape, "a Shapely polygon or multipolygon, or GeoJSON")
        return with_walls(cls, Walls.of(2, segments=checked_segments(geojson.polygons(geometry))))

    @property
    def rings(self) -> list[Floats]:
        """Part by part, the outer ring anticlockwise and then its holes clockwise; not closed."""
        return [checks.read_only(ring) for ring in self._geometry.walls.segments.rings]


def checked_segments(given: Sequence[Sequence[object]]) -> Segments:
    """The edges of polygons, each an outer ring and then its holes. Refuses what is no outline."""
    names = [
        "the outline" if len(given) == 1 else f"part {p} of the outline" for p in range(len(given))
    ]
    parts = [
        [_cleaned(ring, _ring_name(name, r)) for r, ring in enumerate(rings)]
        for name, rings in zip(names, given, strict=True)
    ]
    parts = [[_without_spikes(outer), *holes] for outer, *holes in parts]
    corners = np.vstack([ring for part in parts for ring in part])
    limits.check_walls(len(corners))
    if np.abs(corners).max() > limits.MAX_COORDINATE:
        raise limits.out_of_range()
    _check_topology(parts, names, unit=2.0 ** np.frexp(np.abs(corners).max())[1])
    return Segments(
        tuple(
            tuple(_turned(ring, anticlockwise=r == 0) for r, ring in enumerate(part))
            for part in parts
        )
    )


def _ring_name(part: str, ring: int) -> str:
    return f"hole {ring - 1} of {part}" if ring else part


def _cleaned(given: object, name: str) -> Floats:
    ring = geojson.ring(given, name) + 0.0
    ring = ring[np.any(ring != np.roll(ring, -1, axis=0), axis=1)]
    if len(ring) < 3:
        raise InputError(f"{name} must have at least 3 distinct corners, got {max(len(ring), 1)}")
    return ring


def _without_spikes(outer: Floats) -> Floats:
    """Rounding can leave a horn a tip of no width. One that points inward is a wall, and stays."""
    import shapely

    ring = outer / 2.0 ** np.frexp(np.abs(outer).max())[1]
    back, ahead = np.roll(ring, 1, axis=0) - ring, np.roll(ring, -1, axis=0) - ring
    turns = back[:, 0] * ahead[:, 1] - back[:, 1] * ahead[:, 0]
    # Turning or moving the ring rounds its corners, and the two sides of a tip may then cross.
    is_crossed = np.abs(turns) < 8 * EPS * (np.hypot(*back.T) + np.hypot(*ahead.T))
    tips = np.flatnonzero(((back * ahead).sum(axis=1) > 0) & is_crossed)
    if len(tips) and shapely.Polygon(ring).is_valid:
        return outer
    if not len(tips) or len(outer) - len(tips) < 3:
        return outer
    rest = shapely.Polygon(np.delete(ring, tips, axis=0))
    if not rest.is_valid or shapely.intersects_xy(rest, *ring[tips].T).any():
        return outer
    kept = np.delete(outer, tips, axis=0)
    return kept[np.any(kept != np.roll(kept, -1, axis=0), axis=1)]


def _turned(ring: Floats, *, anticlockwise: bool) -> Floats:
    """From the same first corner."""
    return ring if (signed_area(ring) > 0) == anticlockwise else np.roll(ring[::-1], 1, axis=0)


def _check_topology(parts: list[list[Floats]], names: list[str], unit: float) -> None:
    """`unit` is a power of two that keeps GEOS's products in range."""
    import shapely

    def fault(shape: Any) -> tuple[str, str] | None:
        """What is wrong, and where. Holes may cut the inside in two."""
        found = re.fullmatch(r"(.*)\[(\S+) (\S+).*\]", shapely.is_valid_reason(shape))
        if found is None:
            return None
        if found[1] == "Interior is disconnected":  # GEOS then looks no further
            place = _overlap(shape)
            return None if place is None else ("Self-intersection", limits.show_point(unit * place))
        return found[1], limits.show_point(unit * np.array([float(found[2]), float(found[3])]))

    polygons = []
    for name, part in zip(names, parts, strict=True):
        rings = [ring / unit for ring in part]
        for r, ring in enumerate(rings):
            if found := fault(shapely.Polygon(ring)):
                verb = "touches" if found[0].startswith("Ring") else "crosses or doubles back on"
                raise InputError(f"{_ring_name(name, r)} {verb} itself at {found[1]}")
        polygons.append(shapely.Polygon(rings[0], rings[1:]))
        if len(rings) > 1 and (found := fault(polygons[-1])):
            raise InputError(
                f"{name} {_FAULTS.get(found[0], 'is not a valid polygon')}, at {found[1]}"
            )
    if len(parts) > 1 and (found := fault(shapely.MultiPolygon(polygons))):
        raise InputError(
            f"two parts of the outline overlap or share an edge, at {found[1]}; join them first"
        )


def _overlap(shape: Any) -> Floats | None:
    """A point where two holes or two parts share more than points. Each ring must be simple."""
    import shapely

    if shape.geom_type == "Polygon":
        shell = shapely.Polygon(shape.exterior)
        areas = [shapely.Polygon(ring) for ring in shape.interiors]
        low, high = np.reshape(shapely.GeometryCollection([shell, *areas]).bounds, (2, 2))
        # What lies outside is one more hole.
        areas.append(shapely.Polygon(shapely.box(*low - 1, *high + 1).exterior, [shell.exterior]))
    else:
        areas = [shapely.make_valid(part) for part in shape.geoms]
    for i, j in shapely.STRtree(areas).query(areas, "intersects").T:
        if i < j and (common := areas[i].intersection(areas[j])).length:
            return np.array(common.representative_point().coords[0])
    return None

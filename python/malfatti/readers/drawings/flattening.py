"""Polygons that are sure to lie inside a closed curve, and around it.

The curve is cut into pieces so flat that the convex hull of each one's control points is thinner
than the tolerance. A piece and its chord both lie in that hull. So the true region and the polygon
of the chords differ only within the hulls: without them the polygon is inside the region, and with
them it covers it. That needs no case for convex, concave or inflected pieces, nor for direction.
"""

import re
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from malfatti.containers import limits
from malfatti.containers.shapes.curves import Curve
from malfatti.errors import InputError
from malfatti.readers.drawings.items import Stroke
from malfatti.support.checks import Floats, Ints

_FEWEST = 3  # chords for a piece that is not straight, so that a loop of one has an area
_CURL = 1e-3  # of a loop's area: where it crosses itself, it may cut off that much


class Flattened:
    """`rounding` bounds the error of a computed point. The hulls are widened by that much."""

    def __init__(self, loop: Stroke, tolerance: float, rounding: float) -> None:
        self.loop, self._tolerance = loop, tolerance
        self.corners, self._controls = _chords(loop.curve, tolerance, rounding)
        self.twins: list[Flattened] = []  # other drawings of it, which differ within the tolerance
        self.hairlines: list[Any] = []  # what it cuts off by crossing itself: not surely in or out
        self.polygon = shapely.Polygon(self.corners if len(self.corners) > 2 else None)
        is_simple = self.polygon.is_valid
        if not is_simple:
            self._untangle()
        if self.polygon.area <= rounding * self.polygon.length:
            self.polygon = shapely.Polygon()
        elif loop.window is not None:
            self.polygon = self.polygon.intersection(loop.window)
            if self.polygon.geom_type != "Polygon" or self.polygon.interiors:
                raise InputError(f"a clip cuts {loop.name} into pieces; remove the clip")
        if not is_simple or loop.window is not None:
            self.corners = shapely.get_coordinates(self.polygon.exterior)[:-1]

    @property
    def is_exact(self) -> bool:
        """Whether the loop is the ring of `corners`."""
        return not (self._controls or self.hairlines or self.twins)

    @cached_property
    def inside(self) -> Any:
        return shapely.difference(self.polygon, shapely.union_all([self._hulls, *self.hairlines]))

    @cached_property
    def around(self) -> Any:
        whole = shapely.union_all([self.polygon, self._hulls, *self.hairlines])
        return whole if self.loop.window is None else whole.intersection(self.loop.window)

    @cached_property
    def _hulls(self) -> Any:
        hulls = [shapely.convex_hull(shapely.linestrings(each)) for each in self._controls]
        return shapely.union_all([hull for each in hulls for hull in each[shapely.area(each) > 0]])

    def _untangle(self) -> None:
        """Keep the one large face of chords that cross at a cusp, a curl or an overshoot."""
        lines = shapely.union_all([self.polygon.exterior, shapely.Point(self.corners[0])])
        faces, bridges, spikes, _ = map(
            shapely.get_parts, shapely.polygonize_full(shapely.get_parts(lines))
        )
        if not len(faces):
            self.polygon = shapely.Polygon()
            return
        main, *others = sorted(faces, key=lambda face: -face.area)
        if not all(
            face.area <= _CURL * main.area or face.buffer(-self._tolerance).is_empty
            for face in others
        ):
            found = re.search(r"\[(\S+) ([^\s\]]+)", shapely.is_valid_reason(self.polygon))
            place = np.array(found.groups(), dtype=float) if found else self.corners[0]
            raise InputError(
                f"the loop of {self.loop.name} crosses or touches itself at "
                f"{limits.show_point(place)}"
            )
        self.polygon = main
        # A line that goes out and back is a slit where it is drawn, and nothing in a fill.
        strays = [*bridges, *spikes] if self.loop.item.is_stroked else []
        self.hairlines = others + [line.buffer(self._tolerance / 4, 2) for line in strays]


def traced(curve: Curve, tolerance: float, rounding: float) -> Any:
    """A Shapely line within `tolerance` of the curve, which may be open."""
    return shapely.LineString(np.vstack([_chords(curve, tolerance, rounding)[0], curve.points[-1]]))


def too_many_edges(tolerance: float) -> InputError:
    return InputError(
        f"within a tolerance of {tolerance:.3g} it takes more edges than the limit of "
        f"{limits.MAX_WALLS:,}; raise --tolerance (tolerance= in Python)"
    )


def _chords(curve: Curve, tolerance: float, rounding: float) -> tuple[Floats, list[Floats]]:
    """The corners in order and, degree by degree, the control points between those that bend."""
    starts, degrees = curve.joints[:-1], np.diff(curve.joints)
    straight = starts[degrees == 1]
    places, corners = [straight.astype(float)], [curve.points[straight]]
    groups = []
    for degree in np.unique(degrees[degrees > 1]):
        members = starts[degrees == degree, None] + np.arange(degree + 1)
        piece, t, controls = _flat_parts(
            curve.points[members], curve.weights[members], tolerance, rounding
        )
        groups.append((sum(map(len, places)), controls))
        places.append(members[piece, 0] + t)
        corners.append(controls[:, 0])
    order = np.argsort(np.concatenate(places))
    ring, rank = np.vstack(corners)[order], np.argsort(order)
    bent = []
    for first, controls in groups:
        # Neighbours must share their corner to the last bit.
        controls[:, -1] = ring[(rank[first : first + len(controls)] + 1) % len(ring)]
        if len(controls := controls[_thickness(controls) > rounding]):
            offsets, normals = _offsets(controls)
            controls[:, 1:-1] += rounding * np.sign(offsets)[:, 1:-1, None] * normals[:, None]
            bent.append(controls)
    return ring, bent


def _flat_parts(
    points: Floats, weights: Floats, tolerance: float, rounding: float
) -> tuple[Ints, Floats, Floats]:
    """For each part: the piece that it is of, the parameter where it begins, its control points."""
    origins = points[:, :1]
    lifted = np.concatenate([(points - origins) * weights[..., None], weights[..., None]], axis=2)
    piece, ranges, controls = np.arange(len(points)), np.tile([0.0, 1.0], (len(points), 1)), points
    cuts = np.where(_thickness(points) > rounding, _FEWEST, 1)
    while True:
        # Halving a piece leaves a quarter of its thickness.
        cuts = np.maximum(cuts, np.ceil(np.sqrt(_thickness(controls) / tolerance)))
        if not cuts.sum() <= limits.MAX_WALLS:
            raise too_many_edges(tolerance)
        if cuts.max() == 1:
            return piece, ranges[:, 0], np.array(controls)
        whole = cuts.astype(np.int64)
        parent = np.repeat(np.arange(len(whole)), whole)
        step = np.arange(len(parent)) - (np.cumsum(whole) - whole)[parent]
        shares = (step[:, None] + [0, 1]) / whole[parent, None]
        piece, ranges = piece[parent], ranges[parent, :1] + shares * np.diff(ranges)[parent]
        parts = _restricted(lifted[piece], ranges)
        controls, cuts = origins[piece] + parts[..., :2] / parts[..., 2:], np.ones(len(piece))


def _restricted(controls: Floats, ranges: Floats) -> Floats:
    """The control points of each piece between two parameters, by de Casteljau's steps."""
    begin, end = ranges.T[..., None, None]
    found = []
    while controls.shape[1]:
        rest = controls
        while rest.shape[1] > 1:
            rest = (1 - begin) * rest[:, :-1] + begin * rest[:, 1:]
        found.append(rest)
        controls = (1 - end) * controls[:, :-1] + end * controls[:, 1:]
    return np.concatenate(found, axis=1)


def _offsets(controls: Floats) -> tuple[Floats, Floats]:
    """How far each control point is to the left of its chord, and that direction."""
    along = controls[:, -1] - controls[:, 0]
    along[~along.any(axis=1)] = 1.0
    normals = along[:, ::-1] * [-1, 1] / np.hypot(*along.T)[:, None]
    return np.einsum("pci,pi->pc", controls - controls[:, :1], normals), normals


def _thickness(controls: Floats) -> Floats:
    """The width of each hull across its chord, and how far it reaches beyond the chord's ends."""
    offsets, normals = _offsets(controls)
    ahead = np.einsum("pci,pi->pc", controls - controls[:, :1], normals[:, ::-1] * [1, -1])
    beyond = np.maximum(-ahead, ahead - ahead[:, -1:]).max(axis=1)
    thickness: Floats = np.ptp(offsets, axis=1) + beyond
    return thickness

"""The container that nested loops make."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from malfatti.containers import limits
from malfatti.containers.container import Container, with_walls
from malfatti.containers.original import Original
from malfatti.containers.outline import Outline, checked_segments
from malfatti.containers.rounds import Ball
from malfatti.containers.walls.segments import Segments
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.readers import polygons
from malfatti.readers.drawings.flattening import Flattened, too_many_edges
from malfatti.readers.drawings.nesting import Node, finely_flattened
from malfatti.support.checks import Floats


def walls_of(nodes: list[Node], tolerance: float, rounding: float) -> tuple[Container, bool]:
    """The container but for its obstacles, and whether any curve was flattened for it."""
    walls = [node for node in nodes if not node.is_obstacle]
    if len(walls) == 1 and (circle := walls[0].circle) and not walls[0].flat.twins:
        return Ball(2, circle.radius, circle[:2]), False
    flats, edges = {}, 0
    for node in walls:
        flats[node] = finely_flattened(node, tolerance, rounding)
        flats[node].twins = node.flat.twins
        if (edges := edges + len(flats[node].corners)) > limits.MAX_WALLS:
            raise too_many_edges(tolerance)
    place = {node: i for i, node in enumerate(walls)}
    parts = [
        [
            flats[each]
            for each in (
                node,
                *sorted(filter(place.__contains__, node.children), key=place.__getitem__),
            )
        ]
        for node in walls
        if node.depth % 2 == 0
    ]
    if all(flat.is_exact for flat in flats.values()):
        return polygons.from_rings([[flat.corners for flat in part] for part in parts]), False

    region = shapely.union_all(
        [
            shapely.difference(
                shapely.intersection_all([each.inside for each in (outer, *outer.twins)]),
                shapely.union_all([each.around for hole in holes for each in (hole, *hole.twins)]),
            )
            for outer, *holes in parts
        ]
    )
    # What is left between two hulls at a cusp is too thin to count.
    kept = [
        orient(part)
        for part in shapely.get_parts(region)
        if part.area > tolerance * part.length / 4
    ]
    if not kept:
        raise InputError(
            f"it is thinner than the tolerance of {tolerance:.3g}; lower --tolerance "
            "(tolerance= in Python)"
        )
    rings = [
        [_without_flat_corners(ring, rounding) for ring in (p.exterior, *p.interiors)] for p in kept
    ]
    flattened = Walls.of(2, segments=checked_segments(rings), cover=_cover(parts, tolerance))
    # What a clip leaves of a curve is known only as a polygon.
    is_cut = any(flat.loop.window is not None for flat in flats.values())
    curves = () if is_cut else tuple(flat.loop.curve for part in parts for flat in part)
    return with_walls(Outline, flattened, Original(curves=curves)), True


def _cover(parts: list[list[Flattened]], tolerance: float) -> Segments:
    """An outline that holds the true shape, whichever way any doubt about a loop is settled."""
    region = shapely.union_all(
        [
            shapely.difference(
                shapely.union_all([each.around for each in (outer, *outer.twins)]),
                shapely.union_all(
                    [
                        shapely.intersection_all([each.inside for each in (hole, *hole.twins)])
                        for hole in holes
                    ]
                ),
            )
            for outer, *holes in parts
        ]
    )
    # Fewer edges make bounds cheaper. Widening makes up for that, and for all rounding.
    slack = tolerance / 4
    region = region.simplify(slack).buffer(1.1 * slack, join_style="mitre")
    return checked_segments(
        [
            [shapely.get_coordinates(ring) for ring in (part.exterior, *part.interiors)]
            for part in shapely.get_parts(region)
        ]
    )


def _without_flat_corners(ring: Any, rounding: float) -> Floats:
    """Two hulls of a concave arc meet all but in line. Cutting that corner halves the edges.

    The container is on the left, so cutting a corner that turns left can only shrink it.
    """
    corners = shapely.get_coordinates(ring)[:-1]
    before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    turns = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    flat = (turns >= 0) & (turns < 4 * rounding * np.hypot(*(before + after).T))
    kept: Floats = corners[~flat | np.roll(flat, 1)]
    return kept

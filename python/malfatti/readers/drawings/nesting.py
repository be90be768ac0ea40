"""Which loops are outer walls, holes and islands, and the container that they make."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from malfatti.containers import limits
from malfatti.containers.container import Container
from malfatti.containers.outline import Outline
from malfatti.containers.rounds import Ball
from malfatti.errors import InputError
from malfatti.readers import polygons
from malfatti.readers.drawings.chaining import Stroke
from malfatti.readers.drawings.curves import Circle, is_same_circle
from malfatti.readers.drawings.flattening import Flattened, too_many_edges
from malfatti.readers.drawings.items import LAYER_OPTION
from malfatti.support.checks import Floats

MAX_LOOPS = 20_000
_ROUGH = 1e-3  # of its radius: a circle's polygon, while that only serves to place it
_NO_AREA = 1e-9  # of a loop's own


@dataclass(eq=False)
class Node:
    """A loop, and those directly inside it. Even depths are walls, and odd ones holes."""

    flat: Flattened
    depth: int = 0
    children: list["Node"] = field(default_factory=list)

    @property
    def circle(self) -> Circle | None:
        return self.flat.loop.curve.circle

    @property
    def is_obstacle(self) -> bool:
        """A round hole stays exact, unless it has an island, which an obstacle would cover."""
        return self.depth % 2 == 1 and self.circle is not None and not self.children


def nested(
    loops: list[Stroke], tolerance: float, rounding: float, skipped: Counter[str]
) -> list[Node]:
    """The loops in their order, less those that repeat another."""
    if len(loops) > MAX_LOOPS:
        raise InputError(f"it has {len(loops):,} loops, above the limit of {MAX_LOOPS:,}")
    nodes, edges = [], 0
    for loop in loops:
        circle = loop.curve.circle
        nodes.append(
            Node(Flattened(loop, _ROUGH * circle.radius if circle else tolerance, rounding))
        )
        if (edges := edges + (0 if circle else len(nodes[-1].flat.corners))) > limits.MAX_WALLS:
            raise too_many_edges(tolerance)
    falling = sorted(nodes, key=lambda node: -node.flat.polygon.area)
    shapes = [node.flat.polygon for node in falling]
    shapely.prepare(shapes)
    tree, repeats = shapely.STRtree(shapes), set[Node]()
    for i, node in enumerate(falling):
        near = tree.query(shapes[i])
        for other in (falling[j] for j in np.sort(near[near < i])[::-1]):
            if other in repeats:
                continue
            if _repeats(node, other):
                repeats.add(node)
                skipped["drawn twice"] += 1
                break
            if _holds(other.flat, node.flat):
                node.depth = other.depth + 1
                other.children.append(node)
                break
    return [node for node in nodes if node not in repeats]


def _repeats(node: Node, other: Node) -> bool:
    if node.circle and other.circle:
        return is_same_circle(node.circle, other.circle)
    one, two = node.flat.polygon, other.flat.polygon
    slack = _NO_AREA * two.area
    return bool(two.area - one.area <= slack and one.symmetric_difference(two).area <= slack)


def _holds(larger: Flattened, smaller: Flattened) -> bool:
    """Loops may touch at points. If they cross or share an edge, no reading is safe."""
    if shapely.contains_properly(larger.polygon, smaller.polygon):
        return True
    if not larger.polygon.intersects(smaller.polygon):
        return False
    common = larger.polygon.exterior.intersection(smaller.polygon.exterior)
    if not common.length:
        slack = _NO_AREA * smaller.polygon.area
        if smaller.inside.difference(larger.around).area <= slack:
            return True
        if smaller.inside.intersection(larger.inside).area <= slack:
            return False
    place = shapely.get_coordinates([common, smaller.polygon])[0]
    raise InputError(
        f"the loops of {larger.loop.name} and {smaller.loop.name} "
        f"{'run along' if common.length else 'cross'} each other at {limits.show_point(place)}, so "
        f"it is ambiguous what is inside. Join them, or choose layers with {LAYER_OPTION}; "
        "circles on a layer OBSTACLES may cross anything"
    )


def walls_of(nodes: list[Node], tolerance: float, rounding: float) -> tuple[Container, bool]:
    """The container but for its obstacles, and whether any curve was flattened for it."""
    walls = [node for node in nodes if not node.is_obstacle]
    if len(walls) == 1 and (circle := walls[0].circle):
        return Ball(2, circle.radius, circle[:2]), False
    flats, edges = {}, 0
    for node in walls:
        flats[node] = Flattened(node.flat.loop, tolerance, rounding) if node.circle else node.flat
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
            outer.inside.difference(shapely.union_all([hole.around for hole in holes]))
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
    return Outline.from_shape({"type": "MultiPolygon", "coordinates": rings}), True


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

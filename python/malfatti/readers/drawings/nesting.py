"""Which loops are outer walls, holes and islands."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from malfatti.containers import limits
from malfatti.containers.shapes.curves import Circle, arc, is_same_circle
from malfatti.errors import InputError
from malfatti.readers.choices import LAYER_OPTION
from malfatti.readers.drawings.flattening import Flattened, too_many_edges
from malfatti.readers.drawings.items import Stroke

MAX_LOOPS = 20_000
_ROUGH = 1e-3  # of its radius: a circle's polygon, while that only serves to place it
_NO_AREA = 1e-9  # of a loop's own
_ALIKE = 0.8  # the least ratio of the areas of one loop that is drawn twice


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
    def area(self) -> float:
        return math.pi * self.circle.radius**2 if self.circle else float(self.flat.polygon.area)

    @property
    def is_obstacle(self) -> bool:
        """A round hole stays exact, unless it has an island, which an obstacle would cover."""
        return (
            self.depth % 2 == 1
            and self.circle is not None
            and not (self.children or self.flat.twins)
        )


def nested(
    loops: list[Stroke], tolerance: float, rounding: float, skipped: Counter[str]
) -> list[Node]:
    """The loops in their order, less those that repeat another or have no area."""
    if len(loops) > MAX_LOOPS:
        raise InputError(f"it has {len(loops):,} loops, above the limit of {MAX_LOOPS:,}")
    nodes, edges = [], 0
    for loop in loops:
        node = Node(_placed(loop, tolerance, rounding))
        if node.flat.polygon.is_empty:
            skipped["of no area"] += 1
            continue
        nodes.append(node)
        if (edges := edges + (0 if node.circle else len(node.flat.corners))) > limits.MAX_WALLS:
            raise too_many_edges(tolerance)
    falling = sorted(nodes, key=lambda node: -node.area)
    shapely.prepare([node.flat.polygon for node in falling])
    boxes = [_box(node, tolerance) for node in falling]
    tree, repeats = shapely.STRtree(boxes), set[Node]()
    for i, node in enumerate(falling):
        near = tree.query(boxes[i])
        for other in (falling[j] for j in np.sort(near[near < i])[::-1]):
            if other in repeats:
                continue
            if _is_same(node, other) or _absorbs(other, node, tolerance, rounding):
                repeats.add(node)
                skipped["drawn twice"] += 1
                break
            if _holds(other, node, tolerance, rounding):
                node.depth = other.depth + 1
                other.children.append(node)
                break
    return [node for node in nodes if node not in repeats]


def _placed(loop: Stroke, tolerance: float, rounding: float) -> Flattened:
    circle = loop.curve.circle
    return Flattened(loop, _ROUGH * circle.radius if circle else tolerance, rounding)


def _box(node: Node, tolerance: float) -> Any:
    """It holds the true curve, which reaches beyond its chords."""
    reach = _ROUGH * node.circle.radius if node.circle else tolerance
    return shapely.box(*np.add(node.flat.polygon.bounds, [-reach, -reach, reach, reach]))


def _is_same(node: Node, other: Node) -> bool:
    if node.circle or other.circle:
        return is_same_circle(node.circle, other.circle)
    one, two = node.flat.polygon, other.flat.polygon
    slack = _NO_AREA * two.area
    return bool(two.area - one.area <= slack and one.symmetric_difference(two).area <= slack)


def _absorbs(larger: Node, smaller: Node, tolerance: float, rounding: float) -> bool:
    """Loops within the tolerance of each other become one, which keeps the balls clear of both."""
    if smaller.area < _ALIKE * larger.area:
        return False
    if (big := larger.circle) and (small := smaller.circle):
        apart = math.dist(big[:2], small[:2])
        if apart + big.radius - small.radius > tolerance:
            return False
        if larger.depth % 2:
            circle = big._replace(radius=max(big.radius, small.radius + apart))
        else:
            circle = small._replace(radius=min(small.radius, big.radius - apart))
        twins = larger.flat.twins
        larger.flat = _placed(replace(larger.flat.loop, curve=arc(circle)), tolerance, rounding)
        larger.flat.twins = twins
        return True
    offsets = np.subtract(larger.flat.polygon.bounds, smaller.flat.polygon.bounds)
    if np.abs(offsets).max() > 3 * tolerance + _ROUGH * math.sqrt(larger.area):
        return False
    flats = [finely_flattened(node, tolerance, rounding) for node in (larger, smaller)]
    one, two = (flat.polygon.exterior for flat in flats)
    if not (one.buffer(tolerance).covers(two) and two.buffer(tolerance).covers(one)):
        return False
    larger.flat.twins.append(flats[1])
    return True


def finely_flattened(node: Node, tolerance: float, rounding: float) -> Flattened:
    return Flattened(node.flat.loop, tolerance, rounding) if node.circle else node.flat


def _holds(larger: Node, smaller: Node, tolerance: float, rounding: float) -> bool:
    """Loops may touch at points. If they cross or share an edge, no reading is safe."""
    outer, inner = larger.flat, smaller.flat
    if shapely.contains_properly(outer.polygon, inner.polygon):
        return True
    common = outer.polygon.exterior.intersection(inner.polygon.exterior)
    if larger.circle:  # its rough polygon would miss what lies near its rim
        nearest, farthest = _distances(larger.circle, smaller)
        slack = rounding + _NO_AREA * larger.circle.radius
        if farthest <= larger.circle.radius + slack:
            return True
        if nearest >= larger.circle.radius - slack:
            return False
    elif not common.length:
        if not shapely.dwithin(outer.polygon, inner.polygon, tolerance):
            return False
        slack = _NO_AREA * inner.polygon.area
        may_be_in = inner.inside.difference(outer.around).area <= slack
        may_be_out = inner.inside.intersection(outer.inside).area <= slack
        if may_be_in and may_be_out:  # within the tolerance of the wall: safest as a hole
            return larger.depth % 2 == 0
        if may_be_in or may_be_out:
            return bool(may_be_in)
    place = shapely.get_coordinates([common, inner.polygon])[0]
    raise InputError(
        f"the loops of {outer.loop.name} and {inner.loop.name} "
        f"{'run along' if common.length else 'cross'} each other at {limits.show_point(place)}, so "
        f"it is ambiguous what is inside. Join them, or choose layers with {LAYER_OPTION}; "
        "circles on a layer OBSTACLES may cross anything"
    )


def _distances(circle: Circle, node: Node) -> tuple[float, float]:
    """From the circle's centre to the nearest and the farthest point that is surely in the loop."""
    if node.circle:
        apart = math.dist(circle[:2], node.circle[:2])
        return apart - node.circle.radius, apart + node.circle.radius
    sure = node.flat.polygon if node.flat.inside.is_empty else node.flat.inside
    reach = np.hypot(*(shapely.get_coordinates(sure) - circle[:2]).T)
    return sure.distance(shapely.Point(circle[:2])), reach.max()

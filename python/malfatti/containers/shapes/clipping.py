"""The boundary of polygons, kept inside some circles and outside others.

Every edge and every circle is a curve with a parameter from 0 to 1. Each wall that comes near a
curve takes stretches from it, and the pieces that are left are chained into loops. Curves that
cross by no more than rounding, as the balls of a packing do, count as apart.

Points are complex numbers here, and the polygons' coordinates are about 1 at most.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from malfatti.containers.shapes import heaps
from malfatti.containers.shapes.loops import TURN, Loop
from malfatti.support.checks import Floats, Ints

Points: TypeAlias = NDArray[np.complex128]
Polygons: TypeAlias = Sequence[Sequence[Floats]]  # each an outer ring and then its holes

_ROUNDING = 4e-15  # of a distance, for each unit of the lengths that go into it
_GAP = 1e-12  # likewise; ends that are further apart are joined by a straight piece
_AT_CORNER = 1e-6  # a circle that crosses this near an edge's end may cross the edge
# Three places along an arc, of which a wall is most unlikely to touch two.
_PROBES = np.array([0.2871, 0.5213, 0.7639])


class _Circles(NamedTuple):
    centers: Points
    radii: Floats
    holds: NDArray[np.bool_]  # false for an obstacle


class _Stretches(NamedTuple):
    curves: Ints
    starts: Floats
    ends: Floats


class _Pieces(NamedTuple):
    starts: Points
    ends: Points
    sweeps: Floats
    centers: Points
    radii: Floats


_Table = TypeVar("_Table", _Stretches, _Pieces)


def clipped(polygons: Polygons, rounds: Floats, obstacles: Floats) -> list[Loop]:
    """`rounds` and `obstacles` have a row (radius, x, y) for each circle."""
    rings = [ring for polygon in polygons for ring in polygon]
    obstacles, pairs = obstacles[obstacles[:, 0] > _ROUNDING], None
    if heaps.is_heap(obstacles[:, 1:], obstacles[:, 0]):
        shown, *neighbours = heaps.neighbours(obstacles[:, 1:], obstacles[:, 0])
        obstacles, pairs = obstacles[shown], len(rounds) + np.searchsorted(shown, neighbours)
    table = np.vstack([rounds, obstacles])
    if not len(table):
        return [Loop.polygon(ring) for ring in rings]
    circles = _Circles(_points(table[:, 1:]), table[:, 0], np.arange(len(table)) < len(rounds))
    starts = _points(np.vstack(rings))
    ends = _points(np.vstack([np.roll(ring, -1, axis=0) for ring in rings]))

    from_edges, cuts = _edges_against_circles(starts, ends, circles)
    edge, first, last = _left_over(len(starts), from_edges)
    sides, none = (ends - starts)[edge], np.zeros(len(edge))
    tails, heads = starts[edge] + first * sides, ends[edge] - (1 - last) * sides
    straight = _Pieces(tails, heads, none, np.zeros_like(tails), none)
    lost = _joined(_circles_against_circles(circles, pairs), _outside(polygons, circles, *cuts))
    return _chained(_joined(straight, _arcs(circles, lost)))


def _edges_against_circles(
    starts: Points, ends: Points, circles: _Circles
) -> tuple[_Stretches, tuple[Ints, Floats]]:
    """What the edges lose; and where circles cross them, as each circle and its parameter."""
    edge, circle = _near(_boxes(starts, ends), circles)
    sides, radii = (ends - starts)[edge], circles.radii[circle]
    lengths = np.maximum(np.abs(sides), _ROUNDING**2)
    along = sides / lengths
    center = (circles.centers[circle] - starts[edge]) * along.conj()  # as the edge sees it
    depths = radii - np.abs(center.imag)
    crosses = depths > _ROUNDING * (1 + radii)
    half = np.sqrt(np.where(crosses, depths * (2 * radii - depths), 0.0))
    first, last = (center.real - half) / lengths, (center.real + half) / lengths

    holds, beyond = circles.holds[circle], np.full(len(edge), np.inf)
    lost = _joined(
        _Stretches(edge[~holds], first[~holds], last[~holds]),
        _Stretches(edge[holds], -beyond[holds], first[holds]),
        _Stretches(edge[holds], last[holds], beyond[holds]),
    )
    offsets = np.array([-half, half])
    on_edge = crosses & (np.abs(center.real + offsets - lengths / 2) <= lengths / 2 + _AT_CORNER)
    places = np.angle((offsets - 1j * center.imag) * along) / TURN
    return lost, (np.array([circle, circle])[on_edge], places[on_edge])


def _circles_against_circles(circles: _Circles, pairs: Ints | None) -> _Stretches:
    """`pairs` are the obstacles that matter to each other, if not all that meet do."""
    if pairs is None:
        own, other = _near(_circle_boxes(circles), circles)
    else:
        rounds = int(np.count_nonzero(circles.holds))
        with_rounds = np.indices((rounds, len(circles.radii))).reshape(2, -1)
        own, other = np.hstack([pairs, with_rounds, with_rounds[::-1, with_rounds[1] >= rounds]])
    own, other = own[own != other], other[own != other]
    arms = circles.centers[other] - circles.centers[own]
    d, r, s = np.abs(arms), circles.radii[own], circles.radii[other]
    total, excess, rounding = r + s, r - s, _ROUNDING * (1 + (r + s))
    nested = d <= np.abs(excess) + rounding
    crosses = ~nested & (d < total - rounding)
    # Heron's formula, in factors that both circles round alike, so that their arcs meet.
    heron = np.where(crosses, ((total + d) * (total - d)) * ((d + excess) * (d - excess)), 0.0)
    covered = np.where(  # the share of the circle that lies in the other
        crosses,
        2 * np.arctan2(np.sqrt(heron), d * d + excess * total) / TURN,
        nested & np.where(excess == 0, own > other, excess < 0),
    )
    holds = circles.holds[other]
    middles, shares = np.angle(arms) / TURN + holds / 2, np.where(holds, 1 - covered, covered)
    some = shares > 0
    return _Stretches(own[some], (middles - shares / 2)[some], (middles + shares / 2)[some])


def _outside(polygons: Polygons, circles: _Circles, cut: Ints, places: Floats) -> _Stretches:
    """The arcs, between the places where edges cut circles, that are outside the polygons."""
    import shapely

    uncut = np.setdiff1d(np.arange(len(circles.radii)), cut)
    circle, starts = np.append(cut, uncut), np.append(places, np.zeros(len(uncut)))
    order = np.lexsort([starts, circle])
    circle, starts = circle[order], starts[order]
    is_last = np.append(np.diff(circle) > 0, True)
    ends = np.where(is_last, starts[np.searchsorted(circle, circle)] + 1, np.roll(starts, -1))
    probes = _on_circles(circles, circle, starts + _PROBES[:, None] * (ends - starts))
    area = shapely.MultiPolygon([(polygon[0], polygon[1:]) for polygon in polygons])
    shapely.prepare(area)
    lost = (shapely.intersects_xy(area, probes.real, probes.imag).sum(axis=0) < 2) & (starts < ends)
    return _Stretches(circle[lost], starts[lost], ends[lost])


def _arcs(circles: _Circles, lost: _Stretches) -> _Pieces:
    # Counted from the start of a lost stretch, no arc that is left runs through 0.
    zero = np.zeros(len(circles.radii))
    zero[lost.curves] = lost.starts
    starts = (lost.starts - zero[lost.curves]) % 1
    ends = starts + (lost.ends - lost.starts)
    unrolled = (_Stretches(lost.curves, starts - lap, ends - lap) for lap in (0, 1))
    circle, first, last = _left_over(len(zero), _joined(*unrolled))
    holds = circles.holds[circle]
    first, last = np.where(holds, first, last), np.where(holds, last, first)
    tails, heads = (_on_circles(circles, circle, zero[circle] + at % 1) for at in (first, last))
    sweeps = TURN * (last - first)
    return _Pieces(tails, heads, sweeps, circles.centers[circle], circles.radii[circle])


def _left_over(count: int, lost: _Stretches) -> _Stretches:
    """Of curves 0 to `count`, in order."""
    lost = _selected(lost, lost.starts < lost.ends)
    every, ones = np.arange(count), np.ones(count)
    curves = np.concatenate([every, lost.curves, lost.curves, every])
    places = np.concatenate([0 * ones, lost.starts, lost.ends, ones]).clip(0, 1)
    steps = np.repeat([-1, 1, -1, 1], [count, len(lost.curves), len(lost.curves), count])
    order = np.lexsort([places, curves])
    curves, places, steps = curves[order], places[order], steps[order]
    free = np.flatnonzero((np.cumsum(steps)[:-1] < 0) & (np.diff(places) > _ROUNDING))
    return _Stretches(curves[free], places[free], places[free + 1])


def _chained(pieces: _Pieces) -> list[Loop]:
    following, seen = _following(pieces).tolist(), set()
    loops = []
    for piece in range(len(following)):
        chain = []
        while piece not in seen:
            seen.add(piece)
            chain.append(piece)
            piece = following[piece]
        if chain and (loop := _loop(_selected(pieces, chain))):
            loops.append(loop)
    return loops


def _following(pieces: _Pieces) -> Ints:
    """For each piece, one that starts where it ends. Where several meet, any matching will do."""
    from scipy.spatial import KDTree

    following = np.arange(len(pieces.sweeps))
    ends = starts = np.flatnonzero(np.abs(pieces.sweeps) < TURN)
    while len(ends):
        gaps, nearest = KDTree(_rows(pieces.starts[starts])).query(_rows(pieces.ends[ends]))
        order = np.argsort(gaps, kind="stable")
        taken, winners = np.unique(np.asarray(nearest)[order], return_index=True)
        following[ends[order[winners]]] = starts[taken]
        ends, starts = np.delete(ends, order[winners]), np.delete(starts, taken)
    return following


def _loop(chain: _Pieces) -> Loop | None:
    """None if it is only rounding noise."""
    starts, ends, sweeps, centers, radii = chain
    if len(starts) == 1 and abs(sweeps[0]) > TURN - _AT_CORNER:
        return Loop(_rows(starts), np.sign(sweeps) * TURN, _rows(centers), radii)
    # Curves that all but touch agree on where they cross to only half the digits.
    apart = np.abs(np.roll(starts, -1) - ends) > _GAP * (1 + radii + np.roll(radii, -1))
    # A straight piece knows its ends best: those of a flat along an axis are exactly on it.
    starts = np.where(np.roll((sweeps == 0) & ~apart, 1), np.roll(ends, 1), starts)
    after = np.flatnonzero(apart) + 1
    loop = Loop(
        _rows(np.insert(starts, after, ends[apart])),
        np.insert(sweeps, after, 0),
        _rows(np.insert(centers, after, 0)),
        np.insert(radii, after, 0),
    )
    length = np.abs(ends - starts).sum()
    return loop if not loop.is_circle and abs(loop.area) > _ROUNDING * length else None


def _near(boxes: Any, circles: _Circles) -> tuple[Ints, Ints]:
    """Each box with the obstacles whose boxes it meets, and with every circle that holds."""
    import shapely

    rounds = np.flatnonzero(circles.holds)
    box, obstacle = shapely.STRtree(_circle_boxes(circles)[len(rounds) :]).query(boxes)
    return (
        np.append(np.repeat(np.arange(len(boxes)), len(rounds)), box),
        np.append(np.tile(rounds, len(boxes)), len(rounds) + obstacle),
    )


def _circle_boxes(circles: _Circles) -> Any:
    reach = (1 + 1j) * circles.radii
    return _boxes(circles.centers - reach, circles.centers + reach)


def _boxes(corners: Points, opposites: Points) -> Any:
    import shapely

    return shapely.box(corners.real, corners.imag, opposites.real, opposites.imag)


def _on_circles(circles: _Circles, circle: Ints, places: Floats) -> Points:
    return np.asarray(circles.centers[circle] + circles.radii[circle] * np.exp(1j * TURN * places))


def _joined(*tables: _Table) -> _Table:
    columns: list[Any] = [np.concatenate(column) for column in zip(*tables, strict=True)]
    return type(tables[0])(*columns)


def _selected(table: _Table, rows: Any) -> _Table:
    columns: list[Any] = [column[rows] for column in table]
    return type(table)(*columns)


def _points(rows: Floats) -> Points:
    return np.asarray(rows[:, 0] + 1j * rows[:, 1])


def _rows(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])

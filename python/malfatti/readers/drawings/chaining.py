"""Closed loops from curves that come in any order and direction."""

from collections import Counter
from dataclasses import replace

import numpy as np
import shapely

from malfatti.containers.limits import show_point
from malfatti.containers.shapes.curves import joined, polyline
from malfatti.errors import InputError
from malfatti.readers.choices import LAYER_OPTION
from malfatti.readers.drawings.flattening import traced
from malfatti.readers.drawings.items import Stroke
from malfatti.support.checks import Floats, Ints
from malfatti.support.wording import rounded_up

_NONE = -1
_ROUNDS = 100  # of pairing ends; each takes all that are nearest to each other


def closed_loops(
    strokes: list[Stroke], noise: float, tolerance: float, skipped: Counter[str]
) -> list[Stroke]:
    """Ends within `noise` are one point. A gap up to `tolerance` is closed with a line.

    No curve is moved. Where two overshoot, that line leaves a hairline, which flattening removes.
    """
    loops, loose, seen = list[Stroke](), list[Stroke](), set[bytes]()
    for stroke in strokes:
        points = stroke.curve.points
        cells = np.round((points - strokes[0].curve.points[0]) / noise) + 0.0
        if np.ptp(points, axis=0).max() <= noise:
            skipped["of no length"] += 1
        elif (key := min(cells.tobytes(), cells[::-1].tobytes())) in seen:
            skipped["drawn twice"] += 1
        else:
            seen.add(key)
            is_closed = np.hypot(*(points[0] - points[-1])) <= noise
            (loops if is_closed else loose).append(stroke)
    try:
        return loops + _chained(loose, noise, tolerance)
    except InputError:
        # Only now, since the two sides of a sound cusp also lie within the tolerance.
        needed = _not_on_others(loose, loops, noise, tolerance)
        if len(needed) == len(loose):
            raise
    skipped["drawn twice"] += len(loose) - len(needed)
    return loops + _chained(needed, noise, tolerance)


def _not_on_others(
    loose: list[Stroke], loops: list[Stroke], noise: float, tolerance: float
) -> list[Stroke]:
    """Without those that only retrace a part of a loop, or of a longer stroke."""
    lines = np.array([traced(each.curve, tolerance / 4, noise) for each in loose + loops])
    lengths = shapely.length(lines)
    ranks = np.argsort(np.argsort(np.append(lengths[: len(loose)], np.full(len(loops), np.inf))))
    starts, ends = (shapely.get_point(lines[: len(loose)], i) for i in (0, -1))
    own, other = shapely.STRtree(lines).query(starts, "dwithin", tolerance)
    likely = (ranks[own] < ranks[other]) & (lengths[own] > 2 * tolerance)
    likely &= shapely.distance(ends[own], lines[other]) <= tolerance
    bands = {j: lines[j].buffer(tolerance) for j in set(other[likely])}
    retraced = {
        i for i, j in zip(own[likely], other[likely], strict=True) if bands[j].covers(lines[i])
    }
    return [stroke for i, stroke in enumerate(loose) if i not in retraced]


def _chained(strokes: list[Stroke], noise: float, tolerance: float) -> list[Stroke]:
    """End 2 i is the start of stroke i, and end 2 i + 1 its finish."""
    if not strokes:
        return []
    ends = np.vstack([stroke.curve.points[[0, -1]] for stroke in strokes])
    partners = _partners(strokes, ends, noise, tolerance).tolist()
    loops, used = [], np.zeros(len(strokes), dtype=bool)
    for first, stroke in enumerate(strokes):
        end, pieces, gaps = 2 * first, [], []
        while not used[end // 2]:
            used[end // 2] = True
            curve = strokes[end // 2].curve
            pieces.append(curve.reversed() if end % 2 else curve)
            finish, end = end ^ 1, partners[end ^ 1]
            if (gap := float(np.hypot(*(ends[finish] - ends[end])))) > noise:
                pieces.append(polyline(ends[[finish, end]]))
                gaps.append(gap)
        if pieces:
            loops.append(replace(stroke, curve=joined(pieces), gaps=tuple(gaps)))
    return loops


def _partners(strokes: list[Stroke], ends: Floats, noise: float, tolerance: float) -> Ints:
    """For each end, the one that it meets."""
    partners = np.full(len(ends), _NONE)
    nearest, distances = _neighbours(ends)
    if (crowded := np.flatnonzero(distances[:, 1] <= noise)).size:
        raise InputError(
            f"three or more curves meet at {show_point(ends[crowded[0]])}, among them "
            f"{strokes[crowded[0] // 2].name}, so it is ambiguous how the loop goes on; remove "
            f"what is not the container's, or choose its layers with {LAYER_OPTION}"
        )
    partners[distances[:, 0] <= noise] = nearest[distances[:, 0] <= noise]
    _pair_loose_ends(ends, partners)
    gaps = np.hypot(*(ends - ends[partners]).T)
    # A fill closes its own shape, however wide the gap.
    fills = np.repeat([each.item.is_filled and len(each.curve.points) > 2 for each in strokes], 2)
    gaps[fills & (partners == np.arange(len(ends)) ^ 1)] = 0
    if gaps.max() > tolerance:
        raise _open_loop(strokes, ends, partners, gaps, tolerance)
    return partners


def _pair_loose_ends(ends: Floats, partners: Ints) -> None:
    """The nearest first, and whatever the tolerance: so the widest gap is the one to exceed."""
    for _ in range(_ROUNDS):
        if not (loose := np.flatnonzero(partners == _NONE)).size:
            return
        nearest, distances = _neighbours(ends[loose])
        closest = int(distances[:, 0].argmin())
        nearest[nearest[closest]] = closest  # ties could leave no two that choose each other
        meet = nearest[nearest] == np.arange(len(loose))
        partners[loose[meet]] = loose[nearest[meet]]
    loose = np.flatnonzero(partners == _NONE)
    partners[loose] = loose[np.arange(len(loose)) ^ 1]


def _neighbours(points: Floats) -> tuple[Ints, Floats]:
    """For each point the nearest other one, and the distances to the nearest two."""
    from scipy.spatial import KDTree

    distances, found = map(np.asarray, KDTree(points).query(points, 3))
    return np.where(found[:, 0] == np.arange(len(points)), found[:, 1], found[:, 0]), distances[
        :, 1:
    ]


def _open_loop(
    strokes: list[Stroke], ends: Floats, partners: Ints, gaps: Floats, tolerance: float
) -> InputError:
    one = int(gaps.argmax())
    other, gap, wide = partners[one], gaps[one], np.count_nonzero(gaps > tolerance) // 2
    more = f", the widest of {wide:,}" if wide > 1 else ""
    if gap < 100 * tolerance:
        enough = rounded_up(1.001 * gap, 2)
        advice = f"or raise --tolerance (tolerance= in Python) from {tolerance:.3g} to {enough}"
    else:
        advice = f"remove it, or choose the container's curves with {LAYER_OPTION} or --line-color"
    return InputError(
        f"a loop is open: there is a gap of {gap:.3g} between {show_point(ends[one])}, where "
        f"{strokes[one // 2].name} ends, and {show_point(ends[other])}{more}. Close it, {advice}"
    )

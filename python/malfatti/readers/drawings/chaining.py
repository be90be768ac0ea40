"""Closed loops from curves that come in any order and direction."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from malfatti.containers.limits import show_point
from malfatti.errors import InputError
from malfatti.readers.drawings.curves import Curve, joined, polyline
from malfatti.readers.drawings.items import LAYER_OPTION, Item
from malfatti.support.checks import Floats, Ints

_NONE = -1


@dataclass(frozen=True, eq=False)
class Stroke:
    """A curve, and the item that it came from or begins with."""

    curve: Curve
    item: Item
    gaps: tuple[float, ...] = ()  # that were closed with straight lines

    @property
    def name(self) -> str:
        return self.item.name + (f" on layer {self.item.layer!r}" if self.item.layer else "")


def closed_loops(
    strokes: list[Stroke], noise: float, tolerance: float, skipped: Counter[str]
) -> list[Stroke]:
    """Ends within `noise` are one point. A gap up to `tolerance` is closed with a line."""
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
    return loops + (_chained(loose, noise, tolerance) if loose else [])


def _chained(strokes: list[Stroke], noise: float, tolerance: float) -> list[Stroke]:
    """End 2 i is the start of stroke i, and end 2 i + 1 its finish."""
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
    if (loose := np.flatnonzero(partners == _NONE)).size:
        nearest, distances = _neighbours(ends[loose])
        meet = (nearest[nearest] == np.arange(len(loose))) & (distances[:, 0] <= tolerance)
        partners[loose[meet]] = loose[nearest[meet]]
    if (loose := np.flatnonzero(partners == _NONE)).size:
        raise _open_loop(strokes, ends, loose, tolerance)
    return partners


def _neighbours(points: Floats) -> tuple[Ints, Floats]:
    """For each point the nearest other one, and the distances to the nearest two."""
    from scipy.spatial import KDTree

    distances, found = map(np.asarray, KDTree(points).query(points, 3))
    return np.where(found[:, 0] == np.arange(len(points)), found[:, 1], found[:, 0]), distances[
        :, 1:
    ]


def _open_loop(strokes: list[Stroke], ends: Floats, loose: Ints, tolerance: float) -> InputError:
    """Name the narrowest gap."""
    nearest, distances = _neighbours(ends[loose])
    at = int(distances[:, 0].argmin())
    one, other, gap = loose[at], loose[nearest[at]], distances[at, 0]
    more = f" ({len(loose):,} ends are loose in all)" if len(loose) > 2 else ""
    if tolerance < gap < 100 * tolerance:
        advice = (
            f"or raise --tolerance (tolerance= in Python) from {tolerance:.3g} to above the gap"
        )
    else:
        advice = f"remove it, or choose the container's layers with {LAYER_OPTION}"
    return InputError(
        f"a loop is open: there is a gap of {gap:.3g} between {show_point(ends[one])}, where "
        f"{strokes[one // 2].name} ends, and {show_point(ends[other])}{more}. Close it, {advice}"
    )

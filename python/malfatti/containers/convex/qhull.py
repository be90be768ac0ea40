"""Qhull, kept from running away: in high dimension a few points can have millions of facets."""

import math
from typing import TYPE_CHECKING

import numpy as np

from malfatti.errors import InputError
from malfatti.support.checks import Floats, Ints

if TYPE_CHECKING:
    from scipy.spatial import ConvexHull

_MAX_SIMPLICES = 500_000
_MAX_WORK = 300_000_000  # simplices * dim^4, which is how Qhull's time was seen to grow


def most_facets(points: int, dim: int) -> int:
    """McMullen's upper bound theorem."""
    low, high = dim // 2, (dim + 1) // 2
    return math.comb(points - high, low) + math.comb(points - low - 1, high - 1)


def convex_hull(points: Floats, purpose: str, noise: float = 0.0) -> "ConvexHull":
    """The hull of points that are spread evenly in all directions, at distances of order one.

    Facets that are coplanar to within `noise` are merged.
    """
    count, dim = points.shape
    limit = max(min(_MAX_WORK // dim**4, _MAX_SIMPLICES), dim + 1)
    if dim > 3 and most_facets(count, dim) > limit:
        # Watch the hull grow: "TAn" stops Qhull after n vertices.
        added = 1
        while added < count:
            hull = _run(points, purpose, noise, f"TA{added}")
            if len(hull.simplices) > limit:
                raise InputError(
                    f"cannot compute {purpose}: in dimension {dim} that takes a convex hull "
                    f"beyond the limit of {limit:,} simplices"
                )
            if len(hull.vertices) < added // 2:
                break
            # Facets grow at worst as vertices^(dim / 2): overshoot the limit at most about twofold.
            room = 2 * limit / len(hull.simplices)
            added = max(added + 1, int(added * room ** (2 / dim)))
    return _run(points, purpose, noise)


def _run(points: Floats, purpose: str, noise: float, stop: str = "") -> "ConvexHull":
    from scipy.spatial import ConvexHull, QhullError

    merges = ["Qx" if points.shape[1] > 4 else "", "Q12"]
    for merge in [f"C-{noise:.3g}", *merges] if noise else merges:
        try:
            return ConvexHull(points, qhull_options=f"{merge} {stop}")
        except QhullError:
            continue
    raise InputError(f"cannot compute {purpose}: the faces are too nearly coplanar to tell apart")


def facets(hull: "ConvexHull") -> tuple[Floats, list[Ints]]:
    """The equation and the vertices of each facet, joining the simplices it was cut into."""
    equations, labels = np.unique(hull.equations, axis=0, return_inverse=True)
    count = len(hull.points)
    pairs = np.unique(labels.reshape(-1, 1).astype(np.int64) * count + hull.simplices)
    return equations, np.split(pairs % count, np.flatnonzero(np.diff(pairs // count)) + 1)

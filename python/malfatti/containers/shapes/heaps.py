"""Balls that are piled on each other: the few pairs that shape their union.

A point of the union is answered for by the ball in whose cell of the power diagram it lies, and a
cell depends only on its neighbours. Those are the edges of the lower hull of the points
(c, |c|² - r²), as in Aurenhammer (1987).
"""

import itertools

import numpy as np

from malfatti.support.checks import Floats, Ints

_SAMPLE = 64
_MANY_PAIRS = 200_000
_MANY_NEIGHBOURS = 40


def is_heap(centers: Floats, radii: Floats) -> bool:
    """Whether the pairs that may overlap are far more than the neighbours in the diagram."""
    if centers.shape[1] not in (2, 3) or len(radii) ** 2 < _MANY_PAIRS:
        return False
    sample = np.linspace(0, len(radii) - 1, _SAMPLE).astype(int)
    met = np.mean(
        [np.sum(np.linalg.norm(centers - centers[i], axis=1) < radii + radii[i]) for i in sample]
    )
    return bool(met > _MANY_NEIGHBOURS and met * len(radii) > _MANY_PAIRS)


def neighbours(centers: Floats, radii: Floats) -> tuple[Ints, Ints, Ints]:
    """The balls that have a cell; and each of those, in order, with each neighbour."""
    from scipy.spatial import ConvexHull

    count, dim = centers.shape
    middle = (centers.min(axis=0) + centers.max(axis=0)) / 2
    size = max(float(np.abs(centers - middle).max()), float(radii.max()))
    # Points around them all cover nothing, and give the hull a volume even for balls in a row.
    corners = 4.0 * np.array(list(itertools.product((-1, 1), repeat=dim)))
    points = np.vstack([(centers - middle) / size, corners])
    heights = np.sum(points**2, axis=1) - np.append(radii / size, np.zeros(len(corners))) ** 2
    facets = ConvexHull(np.column_stack([points, heights])).simplices.astype(np.int64)
    ends = np.array(list(itertools.permutations(range(dim + 1), 2)))
    pairs = facets[:, ends].reshape(-1, 2)
    pairs = pairs[pairs.max(axis=1) < count]
    own, other = np.divmod(np.unique(pairs @ [count, 1]), count)
    return np.unique(facets[facets < count]), own, other

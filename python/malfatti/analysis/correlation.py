"""The pair correlation function of the centres."""

import math
from typing import NamedTuple

import numpy as np

from malfatti.containers.container import frame_of
from malfatti.containers.shapes.images import images
from malfatti.errors import InputError
from malfatti.packing import Packing
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes, unit_ball_root
from malfatti.support.checks import Floats

_NEIGHBOURS = 400  # within the default reach
_MAX_SPACINGS = 6  # the default reach in few dimensions
_MAX_ORIGINS = 20_000  # balls from which distances are measured
_MAX_IMAGES = 30_000_000
_RAYS = 10_000


class PairCorrelation(NamedTuple):
    distance: Floats  # the middle of each bin
    g: Floats


def pair_correlation(
    packing: Packing, centers: Floats, reach: float | None, bins: int
) -> PairCorrelation:
    """The pairs in each shell, over those that uniform points in the container would put there.

    `centers` are in the frame and in the cell. Only the part of a shell that lies in the container
    counts, and is measured along random rays from the same balls.
    """
    from scipy.spatial import KDTree

    frame, (k, dim) = frame_of(packing.container), centers.shape
    periods = frame.walls.periods
    # In a periodic container a ball's own images are among its partners.
    if (partners := k if periods.count else k - 1) < 1:
        raise InputError(f"a pair correlation needs two balls, and this packing has {k}")
    spacing = (packing.container.volume / partners) ** (1 / dim) / frame.scale
    if reach is None:
        longest = spacing * min(_MAX_SPACINGS, _NEIGHBOURS ** (1 / dim) / unit_ball_root(dim))
        if not periods.count:
            longest = min(longest, float(np.linalg.norm(frame.upper - frame.lower)))
    else:
        longest = checks.number("reach", reach, positive=True) / frame.scale
        copies = np.log1p(2 * longest / periods.sides[periods.axes]).sum()
        if copies + math.log(k) > math.log(_MAX_IMAGES):
            raise checks.refuse("reach", reach, f"short enough for {_MAX_IMAGES:,} periodic images")

    random = np.random.default_rng(0)
    origins = centers[random.permutation(k)[:_MAX_ORIGINS]]
    edges = np.linspace(0, longest, bins + 1)
    middles, tree = (edges[1:] + edges[:-1]) / 2, KDTree(images(periods, centers, longest)[1])
    # The first count is of distances of zero, as from each ball to itself.
    pairs = np.asarray(KDTree(origins).count_neighbors(tree, edges, cumulative=False))[1:]
    expected = len(origins) * np.diff(ball_volumes(edges / spacing, dim))
    if frame.walls.count:
        rays = random.normal(size=(_RAYS, dim))
        rays /= np.linalg.norm(rays, axis=1, keepdims=True)
        starts = np.resize(origins, rays.shape)
        expected *= [np.mean(frame.compiled.clearance(starts + r * rays) > 0) for r in middles]
    return PairCorrelation(middles * frame.scale, pairs / np.where(expected > 0, expected, np.nan))

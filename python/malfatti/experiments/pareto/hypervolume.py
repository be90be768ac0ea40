"""The hypervolume of a front together with all its relabellings, measured from the origin.

For small k the relabellings are listed and moocore measures them exactly. Beyond that there are
too many, and the symmetry takes their place. Let O(p) be the region that the relabellings of the
sorted row p dominate: the x whose i-th largest entry is at most p_i. Cut the axis at the entries
of p, into bands of width d_i = p_i - p_(i+1). Then x is in O(p) when, for every i, at most i of its
entries lie in the top i bands. With n_i entries in band i,

    |O(p)| = k! * sum over all such counts n of the product of d_i^n_i / n_i!,

which a recursion over the bands sums exactly. Run backwards, it draws x uniformly from O(p). The
union then follows as in Karp, Luby and Madras's estimator: choose a row in proportion to |O(p)|,
draw x, and average 1 / (the number of regions that hold x). Each term lies between 1 / rows and 1,
so the error is small at any k, where sampling a bounding box would never score a hit.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from malfatti.support.checks import Floats

# For each k, the most points, relabellings included, that moocore measures in about a second.
_EXACT_POINTS = {2: math.inf, 3: math.inf, 4: 30_000, 5: 1_500}
_MAX_RECURSION = 300_000_000  # rows * k**3
_SAMPLES = (300, 20_000)  # the fewest and the most
_MAX_SAMPLING = 150_000_000  # samples * k * (k + rows)
_HURRIED = 0.1  # the share of both limits that leaves Ctrl-C its effect within a second


class Hypervolume(NamedTuple):
    log: float
    error: float  # the relative standard error: 0 if exact, infinite if unknown
    exact: bool


def hypervolume(volumes: Floats, seed: int, *, hurried: bool = False) -> Hypervolume:
    """`volumes` has a row for each packing, largest ball first, in units that keep them near 1."""
    k = volumes.shape[1]
    volumes = volumes[volumes[:, -1] > 0]
    if len(volumes) == 0:
        return Hypervolume(-math.inf, 0.0, exact=True)
    if k == 1:
        return Hypervolume(math.log(volumes.max()), 0.0, exact=True)
    if k in _EXACT_POINTS and len(volumes) * math.factorial(k) <= _EXACT_POINTS[k]:
        return Hypervolume(math.log(_exact(volumes)), 0.0, exact=True)
    effort = _HURRIED if hurried else 1.0
    if len(volumes) * k**3 > effort * _MAX_RECURSION:
        # The largest single box: crude, but a true lower bound.
        return Hypervolume(float(np.log(volumes).sum(axis=1).max()), math.inf, exact=False)
    samples = int(np.clip(effort * _MAX_SAMPLING / (k * (k + len(volumes))), *_SAMPLES))
    return _estimate(volumes, samples, np.random.default_rng(seed))


def _exact(volumes: Floats) -> float:
    import moocore

    k = volumes.shape[1]
    points = volumes[:, list(itertools.permutations(range(k)))].reshape(-1, k)
    return float(moocore.hypervolume(points, ref=np.zeros(k), maximise=True))


def _estimate(volumes: Floats, samples: int, random: np.random.Generator) -> Hypervolume:
    regions = [_Region(row) for row in volumes]
    log_sizes = np.array([region.log_size for region in regions])
    log_total = float(np.logaddexp.reduce(log_sizes))
    shares = np.exp(log_sizes - log_sizes.max())
    draws = random.multinomial(samples, shares / shares.sum())
    points = np.vstack(
        [region.draw(n, random) for region, n in zip(regions, draws, strict=True) if n]
    )
    scores = 1 / np.sum([np.all(points <= row, axis=1) for row in volumes], axis=0)
    error = float(scores.std() / scores.mean()) / math.sqrt(samples)
    return Hypervolume(log_total + math.log(scores.mean()), error, exact=False)


class _Region:
    """O(p). Logarithms throughout, because the terms span hundreds of orders of magnitude."""

    def __init__(self, row: Floats) -> None:
        k = len(row)
        self._tops = row
        self._widths = row - np.append(row[1:], 0.0)
        # [i, m]: the sum over all allowed ways to put m entries into the top i bands.
        self._ways = np.full((k + 1, k + 1), -np.inf)
        self._ways[0, 0] = 0.0
        for band in range(k):
            self._ways[band + 1, : band + 2] = np.logaddexp.reduce(self._terms(band), axis=1)
        self.log_size = math.lgamma(k + 1) + self._ways[k, k]

    def _terms(self, band: int) -> Floats:
        """[m, a]: the ways with m entries down to this band, of which a lie above it."""
        from scipy.special import gammaln, xlogy  # slow to import

        counts = np.arange(band + 2)
        in_band = xlogy(counts, self._widths[band]) - gammaln(counts + 1)
        inside = counts[:, None] - counts[:-1]
        above = self._ways[band, : band + 1]
        terms: Floats = np.where(inside >= 0, in_band[inside], -np.inf) + above
        return terms

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        """Uniform points of the region, each sorted."""
        k = len(self._tops)
        above = np.full((count, k), k)  # [:, i]: the entries in bands 0 to i
        for band in range(k - 1, 0, -1):
            totals, which = np.unique(above[:, band], return_inverse=True)
            odds = np.exp(self._terms(band)[totals] - self._ways[band + 1, totals, None])
            steps = np.cumsum(odds, axis=1)[which]
            above[:, band - 1] = np.sum(steps <= random.random((count, 1)) * steps[:, -1:], axis=1)
        counts = np.diff(above, axis=1, prepend=0)
        bands = np.repeat(np.tile(np.arange(k), count), counts.ravel()).reshape(count, k)
        points = self._tops[bands] - self._widths[bands] * random.random((count, k))
        return -np.sort(-points, axis=1)

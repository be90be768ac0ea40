"""Weight vectors: a lattice, a sample or the user's own."""

import itertools
import numbers

import numpy as np
from numpy.typing import ArrayLike

from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats

MAX_VECTORS = 1_000_000
MAX_ENTRIES = 20_000_000


def weight_grid(k: int, divisions: int) -> Floats:
    """Every vector of k multiples of 1 / `divisions` that sum to 1, one a row, zeros included.

    There are C(divisions + k - 1, k - 1). The limit is a million rows and 20 million entries.
    """
    k = checks.integer("k", k, limit=MAX_ENTRIES)
    divisions = checks.integer("divisions", divisions, limit=2**53)
    count, limit = 1, _limit(k)
    for i in range(1, k):  # math.comb would take minutes to find that a huge grid is too large
        count = count * (divisions + i) // i
        if count > limit:
            raise InputError(
                f"a weight grid for k = {k:,} with {divisions:,} divisions is beyond the limit of "
                f"{limit:,} vectors: use fewer divisions, or give sweep a count to sample"
            )
    if k == 1:
        return np.ones((1, 1))
    # Stars and bars: k - 1 bars among the divisions cut them into k shares.
    places = divisions + k - 1
    bars = itertools.chain.from_iterable(itertools.combinations(range(places), k - 1))
    cuts = np.fromiter(bars, np.int64, count * (k - 1)).reshape(count, k - 1)
    return (np.diff(cuts, axis=1, prepend=-1, append=places) - 1) / divisions


def weight_vectors(weights: ArrayLike, k: int, seed: int) -> Floats:
    """`sweep`'s argument as a (q, k) array. A larger sample begins with the smaller one."""
    if isinstance(weights, numbers.Number):
        count = checks.integer("weights", weights, limit=_limit(k))
        return np.random.default_rng(seed).dirichlet(np.ones(k), count)
    vectors = np.atleast_2d(checks.floats("weights", weights))
    if vectors.ndim != 2 or vectors.shape[1] != k or not 0 < len(vectors) <= _limit(k):
        raise InputError(
            f"weights must be a count, or have shape (q, {k}) with q from 1 to the limit of "
            f"{_limit(k):,}, one row a weight vector, got shape {np.shape(weights)}"
        )
    bad = np.any(vectors < 0, axis=1) | ~vectors.any(axis=1)
    if bad.any():
        i = int(np.argmax(bad))
        raise checks.refuse(f"weights[{i}]", vectors[i], "non-negative and not all zero")
    return vectors + 0.0  # -0.0 would be another key in a store


def _limit(k: int) -> int:
    return min(MAX_VECTORS, MAX_ENTRIES // k)

"""The best seam between two arrangements, against SciPy's matching and against every subset."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from scipy.spatial.distance import cdist

import malfatti as mf
from malfatti.compiled import _core
from malfatti.containers.container import geometry_of


def fuse(host, donor, radius, give=0.0):
    """In the unit ball."""
    walls = geometry_of(mf.Ball(host.shape[1])).frame.compiled
    return _core.probe_fusion(walls, host, donor, np.full(len(host), radius), give=give)


def among(points, kept):
    return (cdist(points, kept) == 0).any(axis=1)


@pytest.mark.parametrize("seed", range(10))
def test_keeps_as_many_as_koenigs_theorem_allows(seed):
    dim, give = 2 + seed % 2, 0.02 * seed
    radius = {2: 0.02, 3: 0.055}[dim]
    host, donor = np.random.default_rng(seed).uniform(-0.5, 0.5, (2, 400, dim))
    clashes = cdist(host, donor) <= 2 * radius * (1 - give)
    matched = np.count_nonzero(maximum_bipartite_matching(csr_array(clashes)) >= 0)
    kept, _ = fuse(host, donor, radius, give)
    assert len(kept) == 800 - matched > 400
    assert not clashes[np.ix_(among(host, kept), among(donor, kept))].any()


@pytest.mark.parametrize("seed", range(10))
def test_of_the_largest_choices_takes_most_from_the_donor(seed):
    host, donor = np.random.default_rng(seed).uniform(-0.4, 0.4, (2, 8, 2))
    clashes = cdist(host, donor) <= 0.3
    subsets = np.array(list(itertools.product([0, 1], repeat=8)))
    taken, left = subsets.sum(axis=1), (subsets @ clashes.T == 0).sum(axis=1)
    kept, _ = fuse(host, donor, 0.15)
    assert (len(kept), among(donor, kept).sum()) == max(zip(taken + left, taken, strict=True))


def test_a_ball_in_the_wall_stays_out_and_one_in_an_old_place_is_no_newcomer():
    host = np.array([[0, 0], [0.3, 0], [0.6, 0]])
    donor = np.array([[0.01, 0], [0, 0.5], [0, 0.95]])
    kept, newcomers = fuse(host, donor, 0.1)
    assert (kept.tolist(), newcomers) == ([[0.3, 0], [0.6, 0], [0.01, 0], [0, 0.5]], 1)

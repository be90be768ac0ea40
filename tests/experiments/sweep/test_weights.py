import itertools

import numpy as np
import pytest

import malfatti as mf
from malfatti.experiments.sweep.weights import weight_vectors


@pytest.mark.parametrize(("k", "divisions"), [(1, 4), (2, 1), (3, 10), (5, 3)])
def test_the_grid_is_the_whole_lattice(k, divisions):
    shares = itertools.product(range(divisions + 1), repeat=k)
    expected = np.array([each for each in shares if sum(each) == divisions]) / divisions
    assert np.array_equal(mf.weight_grid(k, divisions), expected)


@pytest.mark.parametrize(("k", "divisions"), [(10, 100), (2, 10**12), (10**6, 10**6), (10**9, 1)])
def test_a_huge_grid_is_refused(k, divisions):
    with pytest.raises(mf.InputError, match="limit"):
        mf.weight_grid(k, divisions)


def test_a_larger_sample_extends_a_smaller():
    sample = weight_vectors(9, 4, seed=3)
    assert np.array_equal(sample[:5], weight_vectors(5, 4, seed=3))
    assert sample.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (0, "at least 1"),
        (2.5, "integer"),
        (True, "integer"),
        (10**12, "limit"),
        ([], "shape"),
        ([[1, 2]], r"\(q, 3\)"),
        ([[1, 1, 1], [1, -1, 1]], r"weights\[1\] must be non-negative"),
        ([[0, 0, 0]], "not all zero"),
        ([[1, np.nan, 1]], r"weights\[0, 1\]"),
    ],
)
def test_bad_weights_are_named(weights, message):
    with pytest.raises(mf.InputError, match=message):
        weight_vectors(weights, 3, seed=0)

import itertools
import math

import moocore
import numpy as np
import pytest

from malfatti.experiments.pareto.hypervolume import hypervolume


def falling_rows(count, k, seed):
    return -np.sort(-np.random.default_rng(seed).dirichlet(np.ones(k), count))


def test_two_balls_by_hand():
    # 3 x 1 and 1 x 3 overlap in a unit square; 2 x 2 adds one more.
    measure = hypervolume(np.array([[3.0, 1.0], [2.0, 2.0]]), seed=0)
    assert measure.exact
    assert math.exp(measure.log) == pytest.approx(6.0)


def test_the_estimate_agrees_with_listing_the_relabellings():
    rows = falling_rows(14, 5, seed=1)
    listed = rows[:, list(itertools.permutations(range(5)))].reshape(-1, 5)
    exact = moocore.hypervolume(listed, ref=np.zeros(5), maximise=True)
    measure = hypervolume(rows, seed=0)
    assert not measure.exact
    assert 0 < measure.error < 0.01
    assert math.exp(measure.log) == pytest.approx(exact, rel=4 * measure.error)


@pytest.mark.parametrize(("k", "hurried"), [(6, False), (40, False), (40, True)])
def test_one_large_ball_and_a_cube_have_a_closed_form(k, hurried):
    # A cube of side 0.3, and k arms of width 0.25 that reach out to 1.
    rows = np.array([[1.0] + [0.25] * (k - 1), [0.3] * k])
    exact = 0.3**k + k * 0.7 * 0.25 ** (k - 1)
    measure = hypervolume(rows, seed=0, hurried=hurried)
    assert math.exp(measure.log) == pytest.approx(exact, rel=4 * measure.error, abs=0)


def test_radii_over_many_orders_of_magnitude_do_not_underflow():
    row = np.array([[1.0] * 2 + [1e-9] * 98])
    # Nearly all of it: exactly two of the hundred entries are large.
    expected = math.log(math.comb(100, 2)) + 98 * math.log(1e-9)
    assert hypervolume(row, seed=0).log == pytest.approx(expected, abs=1e-6)


def test_beyond_the_recursion_the_error_is_unknown():
    measure = hypervolume(np.full((1, 5000), 0.5), seed=0)
    assert measure == (pytest.approx(5000 * math.log(0.5)), math.inf, False)


def test_a_ball_of_no_volume_dominates_nothing():
    assert hypervolume(np.array([[1.0, 0.0]]), seed=0).log == -math.inf

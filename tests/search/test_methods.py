"""Cases that need one method of the search each. Records are from E. Specht's Packomania."""

import numpy as np
import pytest
from scipy.stats import special_ortho_group

import malfatti as mf
from cases import assert_strictly_feasible

SQUARE = mf.Polytope.cube(2)


def reaches(problem, value, iterations):
    result = mf.pack(problem, iterations=iterations, target=value)
    assert_strictly_feasible(result)
    return result.value >= value


def test_hard_hops_tell_apart_optima_that_differ_in_the_eighth_digit():
    assert reaches(mf.Problem(SQUARE, 53, "equal"), 0.0699472525620 * (1 - 1e-9), 8000)


def test_tempering_orders_the_rim_of_a_disc():
    assert reaches(mf.Problem(mf.Ball(2), 250, "equal"), 0.0579308664648 * (1 - 5e-4), 1600)


def test_swap_hops_find_the_best_known_disc_for_radii_1_to_14():
    problem = mf.Problem(mf.Ball(2), 14, "scale", ratios=np.arange(1, 15))
    assert reaches(problem, (1 - 1e-9) / 35.09564714, 20_000)


def test_a_turned_cube_of_high_dimension_is_packed_as_well_as_by_a_known_code():
    dim, k, distance = 10, 40, 4
    turn = special_ortho_group.rvs(dim, random_state=dim)
    cube = mf.Polytope(np.vstack([turn, -turn]), np.full(2 * dim, 0.5))
    radius = distance**0.5 / (2 + 2 * distance**0.5)
    assert reaches(mf.Problem(cube, k, "equal"), radius * (1 - 1e-9), 2000)


def test_no_exchange_of_two_weights_would_gain():
    """By the rearrangement inequality, the heavier of two balls must be the larger."""
    problem = mf.Problem(SQUARE, 60, "radii", weights=np.linspace(1, 1.2, 60))
    radii = mf.pack(problem, iterations=200).radii
    assert problem.weights @ radii == pytest.approx(problem.weights @ np.sort(radii), 1e-4)


def test_threads_that_share_one_packing_change_no_bit():
    problem = mf.Problem(mf.Ball(2), 30_000, "radii")
    goal = mf.pack(problem, target=1).value * 1.0001  # which spares the last polish
    one, three = (mf.pack(problem, iterations=1, target=goal, workers=n) for n in (1, 3))
    assert (one.stop, one.iterations) == ("target", 1)
    assert one.centers.tobytes() == three.centers.tobytes()
    assert one.radii.tobytes() == three.radii.tobytes()


@pytest.mark.parametrize(("k", "dim"), [(300, 3), (40, 8)])
def test_threads_that_share_a_local_solve_change_no_bit(k, dim):
    problem = mf.Problem(mf.Polytope.cube(dim), k, "radii")
    centers = np.random.default_rng(0).random((k, dim))
    one, three = (mf.refine(problem, centers, 1e-4, workers=n) for n in (1, 3))
    assert one.stop == "converged"
    assert one.centers.tobytes() == three.centers.tobytes()

"""Cases that need one method of the search each. Records are from E. Specht's Packomania.

tests/core/test_operators.py looks at the single starts and moves.
"""

import numpy as np
import pytest
from scipy.stats import special_ortho_group

import malfatti as mf
from cases import PENTAGON, assert_strictly_feasible

SQUARE, DISC = mf.Polytope.cube(2), mf.Ball(2)
LOGNORMAL = np.random.default_rng(0).lognormal(0, 0.3, 300)


def reaches(problem, value, iterations):
    result = mf.pack(problem, iterations=iterations, target=value)
    assert_strictly_feasible(result)
    return result.stop == "target"


def row_of(name, result):
    return next((row for row in result.statistics if row.name == name), None)


@pytest.mark.parametrize(
    ("name", "problem", "iterations", "gain"),
    [
        ("cooling", mf.Problem(DISC, 300, "scale", ratios=LOGNORMAL), 20, 1e-2),
        ("refill", mf.Problem(mf.Polytope.from_vertices(PENTAGON), 500), 200, 1e-5),
        ("code", mf.Problem(mf.Polytope.cube(12), 24, "equal"), 60, 1e-3),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_the_search_is_worse_without(name, problem, iterations, gain):
    full, reduced = (mf.pack(problem, iterations=iterations, without=w) for w in ((), name))
    assert row_of(name, full).improved_best > 0
    assert row_of(name, reduced) is None
    assert full.value > reduced.value * (1 + gain)


def test_volume_beats_greedy_at_large_k_too():
    problem = mf.Problem(mf.Polytope.from_vertices(PENTAGON), 500)
    assert mf.pack(problem, iterations=200).value > mf.greedy(problem).value * (1 + 1e-5)


@pytest.mark.parametrize(
    ("name", "problem", "iterations"),
    [
        ("reheating", mf.Problem(DISC, 40, "scale", ratios=range(1, 41)), 600),
        (
            "swap_hops",
            mf.Problem(DISC.without((0.3, 0), 0.2), 14, "scale", ratios=range(1, 15)),
            1000,
        ),
        ("hard_hops", mf.Problem(SQUARE, 53, "equal"), 2000),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_new_best_packings_come_from(name, problem, iterations):
    runs = (mf.pack(problem, iterations=iterations, seed=s) for s in range(6))
    assert any((row := row_of(name, run)) and row.improved_best for run in runs)


def test_restarts_go_back_to_earlier_peaks():
    problem = mf.Problem(SQUARE, 12, "radii")
    full, fresh = (mf.pack(problem, iterations=12_000, without=w) for w in ((), "restart"))
    assert row_of("restart", full).accepted > 0
    assert row_of("restart", fresh) is None


def test_tight_spots_become_tabu_only_where_there_are_pockets():
    comb = [(0, 0), (7, 0), (7, 5), (6, 5), (6, 3), (4, 3), (4, 5), (2.9, 5), (2.9, 3), (0, 3)]
    winding, convex = (
        mf.pack(mf.Problem(each, 24, "equal"), iterations=400)
        for each in (mf.Outline(comb), mf.Polytope.from_vertices(comb, hull=True))
    )
    assert row_of("tabu", winding).calls > 0
    assert row_of("tabu", convex) is None


def test_a_cooling_takes_as_long_as_its_budget_allows():
    problem = mf.Problem(DISC, 300, "scale", ratios=LOGNORMAL)
    short, middling, long = (
        np.mean([mf.pack(problem, iterations=n, seed=seed).value for seed in range(2)])
        for n in (6, 30, 150)
    )
    assert short < middling < long


def test_the_share_of_cooling_rises_smoothly_with_the_spread_of_sizes():
    def share(ratios):
        result = mf.pack(mf.Problem(DISC, 60, "scale", ratios=ratios), iterations=100)
        return sum(row.calls for row in result.statistics if row.name in ("cooling", "reheating"))

    assert [share([odd] + [1] * 59) for odd in (0.91, 0.89, 0.3)] == [0, 0, 0]
    shares = [share(np.linspace(least, 1, 60)) for least in (1, 0.99, 0.98, 0.97, 0.96, 0.9)]
    assert 0 == shares[0] < shares[1] < shares[2] < shares[3] < shares[4] < shares[5] > 90


def test_stiffening_finds_an_optimum_of_26_radii_that_soft_balls_lack():
    problem, best = mf.Problem(SQUARE, 26, "radii"), 2.635983084919
    assert reaches(problem, best, 20_000)
    assert mf.pack(problem, iterations=2000, without="stiffening").value < best * (1 - 1e-6)


def test_hard_hops_tell_apart_optima_that_differ_in_the_eighth_digit():
    assert reaches(mf.Problem(SQUARE, 53, "equal"), 0.0699472525620 * (1 - 1e-9), 8000)


def test_tempering_orders_the_rim_of_a_disc():
    assert reaches(mf.Problem(mf.Ball(2), 250, "equal"), 0.0579308664648 * (1 - 5e-4), 1600)


def test_cooling_finds_the_best_known_disc_for_radii_1_to_14():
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

"""The judge and the measures, on runs that are made up so that the answers are known."""

import itertools
import math

import numpy as np
import pytest

import malfatti as mf
from cases import TRIANGLE_1
from malfatti.experiments.benchmark import measures
from malfatti.experiments.benchmark.judge import Judge, Outcome
from malfatti.experiments.benchmark.scipy_baseline import multistart
from malfatti.objective import value_at

SQUARE = mf.Polytope.cube(2)
PROBLEM = mf.Problem(SQUARE, 2, "radii")
DIAGONAL = np.array([(0.25, 0.25), (0.75, 0.75)])


def made_up(histories, best=1.0):
    """From (instance, solver) to each seed's rows of seconds and value."""
    instances = {name: mf.Instance(name, PROBLEM, best) for name, _ in histories}
    rows = [
        mf.BenchmarkRow.of(
            instances[name],
            solver,
            seed,
            Outcome("ok", "", 10, np.reshape(run, (-1, 2)), None),
            1e-9,
        )
        for (name, solver), runs in histories.items()
        for seed, run in enumerate(runs)
    ]
    return mf.Benchmark(
        instances=tuple(instances.values()),
        solvers=tuple(dict.fromkeys(solver for _, solver in histories)),
        rows=tuple(rows),
        time_limit=10,
        tolerance=1e-9,
        interrupted=False,
        computed=len(rows),
        resumed=0,
        elapsed=0,
    )


def test_expected_time_and_share_of_targets():
    run = made_up({("a", "x"): [[(1, 0.5), (2, 1)], [(4, 1)], [(1, 1 - 0.9e-3)], []]})
    (instance,), (solver,) = run.summary().instances, run.summary().solvers
    assert (instance.reached, instance.expected_seconds) == (2, (2 + 4 + 10 + 10) / 2)
    assert instance.worst_shortfall == 1
    assert solver.share == pytest.approx((29 + 29 + 5 + 0) / (4 * 29))  # four targets to a decade
    seconds, shares = run.plot("targets").lines[0].get_data()
    assert shares[np.searchsorted(seconds, [0.5, 1.5, 3, 5])] * 116 == pytest.approx([0, 5, 34, 63])


def test_sooner_counts_only_over_time_and_families_are_apart():
    soon, late, never = [[(0.01, 1)]] * 3, [[(1.01, 1)]] * 3, [[(1, 0.5)]] * 3
    run = made_up({("a/1", "x"): soon, ("a/1", "y"): late, ("b/1", "x"): never, ("b/1", "y"): soon})
    rows = run.compare("x", "y")
    assert [(row.family, row.difference, row.better) for row in rows] == [
        ("a", 0, None),
        ("b", -1, "y"),
        (None, -0.5, "y"),
    ]
    assert run.compare("x", "y", over_time=True)[0].difference == pytest.approx(21 / 41)


def test_one_seed_gives_no_interval_and_no_verdict():
    run = made_up({("a", "x"): [[(1, 1)]], ("a", "y"): [[(1, 0.5)]]})
    (row,) = run.compare("x", "y")
    assert math.isnan(row.low)
    assert row.better is None
    assert "needs two seeds" in repr(run)


def test_without_a_best_value_the_best_found_stands_in():
    run = made_up({("a", "x"): [[(1, 0.5)]], ("a", "y"): [[(1, 0.4)]]}, best=None)
    assert [row.reached for row in run.rows] == [False, False]
    assert [row.median_shortfall for row in run.summary().instances] == pytest.approx([0, 0.2])


@pytest.mark.parametrize(("instances", "seeds"), [(1, 5), (8, 2), (8, 5)])
def test_like_solvers_are_told_apart_about_once_in_twenty(instances, seeds):
    random = np.random.default_rng(0)
    draws = random.uniform(0.3, 0.7, (300, 2, instances, seeds))
    estimates = [measures.difference(list(first), list(second)) for first, second in draws]
    assert 0 < np.mean([not each.low <= 0 <= each.high for each in estimates]) < 0.08


def judged(problem, *packings):
    judge = Judge(problem, math.inf)
    for seconds, centers, radii in packings:
        judge.take(seconds, np.array(centers), np.array(radii))
    return judge.outcome("ok", "", 9)


def test_an_early_false_claim_does_not_hide_a_sound_packing():
    outcome = judged(
        PROBLEM, (1, [(0.5, 0.5), (0.5, 0.51)], [9, 9]), (1.001, DIAGONAL, [0.2, 0.25])
    )
    assert (outcome.status, outcome.history[-1].tolist()) == ("overlap", [1.001, 0.45])


def test_the_value_keeps_to_the_problem_and_rounding_is_no_overlap():
    def value(radii, objective="radii", **options):
        outcome = judged(mf.Problem(SQUARE, 2, objective, **options), (1, DIAGONAL, radii))
        return outcome.status, *outcome.history[:, 1]

    assert value([0.25, 0.25 + 1e-13]) == ("ok", pytest.approx(0.5))
    assert value([0.1, 0.25], "equal") == ("ok", 0.1)
    assert value([0.1, 0.25], "scale", ratios=[1, 5]) == ("ok", 0.05)
    assert value([0.25, 0.25], max_radius=0.2) == ("ok", 0.4)
    assert value([0.1, 0.25], min_radius=0.2) == ("invalid",)
    assert value([0.25, 0.25], margin=0.05) == ("overlap", pytest.approx(0.4))
    assert value([0.1, 0.1], spacing=0.8) == ("overlap",)


@pytest.mark.parametrize("objective", ["radii", "equal"])
def test_the_scipy_baseline_ends_at_kkt_points(kind, objective):
    problem = mf.Problem(kind, 2, objective)
    polished = list(itertools.islice(multistart(problem, 0, 600), 1, 6, 2))
    values = [value_at(problem, radii) for _, radii in polished]
    refined = [mf.refine(problem, *pair).value for pair in polished]
    assert all(mf.verify(kind, *pair).ok for pair in polished)
    assert max(np.divide(values, refined)) > 1 - 1e-6


def test_the_scipy_baseline_finds_the_largest_area_of_two_circles():
    triangle = mf.Problem(mf.Polytope.from_vertices(TRIANGLE_1), 2)
    best = mf.greedy(triangle).value  # which is optimal for two
    results = itertools.islice(multistart(triangle, 0, 600), 60)
    assert any(value_at(triangle, radii) > best * (1 - 1e-9) for _, radii in results)

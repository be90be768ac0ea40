import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import malfatti as mf
import malfatti.reference
from malfatti.experiments.paper.cases import CASES
from malfatti.stationarity.dual_gap import dual_gap_on

SQUARE = mf.Polytope.cube(2)
LOOSE = CASES[4]  # case 2.2, in which no circle touches anything


def grid(side):
    """Equal circles in rows and columns of the unit square: a KKT point of every objective."""
    ticks = (np.arange(side) + 0.5) / side
    return np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2), np.full(side**2, 0.5 / side)


def variables(problem, centers, radii):
    if problem.objective in ("equal", "scale"):
        return np.append(centers, radii[0] / problem.ratios[0])
    return np.column_stack([centers, radii]).ravel()


def assert_certified(problem, centers, radii, verdict):
    """The multipliers balance the gradient of the user's model, and cost the gap."""
    model, y = mf.Model(problem, verdict.pairs), variables(problem, centers, radii)
    gradient = model.gradient(y)
    assert verdict.multipliers.min() >= 0
    assert_allclose(verdict.multipliers @ model.jacobian(y), gradient, atol=1e-7 * gradient.max())
    cost = -verdict.multipliers @ model.constraints(y)
    assert cost == pytest.approx(verdict.gap, abs=1e-7 * verdict.value)


@pytest.mark.parametrize("evaluator", [mf.Model, malfatti.reference.Model])
def test_rejects_the_papers_loose_case(evaluator):
    printed = LOOSE.packing
    verdict = dual_gap_on(evaluator, LOOSE.problem, printed.centers, printed.radii)
    assert verdict.gap == pytest.approx(0.233059, abs=5e-7)
    assert verdict.feasible
    assert verdict.accepted is False
    assert verdict.multipliers.shape == (15,)
    assert_certified(LOOSE.problem, printed.centers, printed.radii, verdict)
    assert repr(verdict).startswith("<DualGap: rejected, gap 0.233059")


def test_epsilon_is_relative_to_the_value():
    arguments = LOOSE.problem, LOOSE.packing.centers, LOOSE.packing.radii
    share = 0.233059 / mf.dual_gap(*arguments).value
    assert mf.dual_gap(*arguments, epsilon=1.01 * share).accepted
    assert not mf.dual_gap(*arguments, epsilon=0.99 * share).accepted


@pytest.mark.parametrize(("scale", "shift"), [(1e-7, 0), (1e9, 0), (1, (500000, 5400000))])
def test_units_do_not_matter(scale, shift):
    container = mf.Polytope.from_vertices(scale * LOOSE.problem.container.vertices + shift)
    problem = mf.Problem(container, 3, weights=LOOSE.weights)
    verdict = mf.dual_gap(
        problem, scale * LOOSE.packing.centers + shift, scale * LOOSE.packing.radii
    )
    assert verdict.gap / scale**2 == pytest.approx(0.233059, abs=5e-7)


def test_multipliers_belong_to_the_rows_as_given():
    A = [[0, 0], [1e-10, 0], [-3, 0], [0, 1e16], [1, 1], [0, -1], [-3, 0]]
    problem = mf.Problem(mf.Polytope(A, [1, 1e-10, 0, 1e16, 50, 0, 0]), 4)
    verdict = mf.dual_gap(problem, *grid(2))
    assert verdict.accepted
    assert_certified(problem, *grid(2), verdict)


@pytest.mark.parametrize("objective", ["volume", "radii", "equal", "scale"])
@pytest.mark.parametrize("dim", [1, 2, 3, 10])
@pytest.mark.parametrize("bounded", [False, True])
def test_rounds_reach_the_optimum_of_the_whole_programme(objective, dim, bounded):
    rng = np.random.default_rng(dim)
    k = 12
    centers = rng.uniform(0.3, 2.7, (k, dim))
    shares = rng.uniform(0.5, 2, k)
    radii = np.ones(k) if objective == "equal" else shares
    distances = np.linalg.norm(centers[:, None] - centers, axis=2) + 9 * np.eye(k)
    radii = radii * min(0.1, 0.9 * np.min(distances / (radii[:, None] + radii)))
    options = {"equal": {}, "scale": {"ratios": shares}}.get(objective, {"weights": shares[::-1]})
    if bounded:
        options |= {"min_radius": 0.9 * radii, "max_radius": radii * rng.uniform(1.5, 9, k)}
    problem = mf.Problem(mf.Polytope.box([3] * dim), k, objective, **options)

    model, y = mf.Model(problem), variables(problem, centers, radii)
    steepest = model.gradient(y).max()
    whole = linprog(
        -model.constraints(y), A_eq=model.jacobian(y).T, b_eq=model.gradient(y) / steepest
    )
    verdict = mf.dual_gap(problem, centers, radii)
    assert verdict.gap == pytest.approx(whole.fun * steepest, rel=1e-6)
    assert not verdict.accepted
    assert_certified(problem, centers, radii, verdict)


@pytest.mark.parametrize("objective", ["volume", "radii", "equal"])
def test_many_balls_list_only_loaded_pairs(objective):
    problem = mf.Problem(SQUARE, 225, objective)
    verdict = mf.dual_gap(problem, *grid(15))
    assert verdict.accepted
    assert 0 < len(verdict.pairs) <= 2 * 15 * 14
    assert_certified(problem, *grid(15), verdict)


def test_a_ball_held_by_its_bound_is_stationary():
    assert mf.dual_gap(mf.Problem(SQUARE, 1, max_radius=0.2), [[0.3, 0.6]], [0.2]).accepted
    free = mf.dual_gap(mf.Problem(SQUARE, 1, "radii"), [[0.3, 0.6]], [0.2])
    assert free.gap == pytest.approx(0.3)


def test_infeasible_points_are_rejected_however_small_the_gap():
    centers, radii = grid(2)
    overlapping = mf.dual_gap(mf.Problem(SQUARE, 4), centers, radii * (1 + 1e-7))
    assert overlapping.gap < 1e-5 * overlapping.value
    assert not overlapping.feasible
    assert not overlapping.accepted
    assert not mf.dual_gap(mf.Problem(SQUARE, 4, min_radius=0.26), centers, radii).feasible


def test_a_crowd_is_rejected_without_listing_its_pairs():
    k = 100_000
    verdict = mf.dual_gap(mf.Problem(SQUARE, k), np.full((k, 2), 0.5), 0.001)
    assert verdict.gap == math.inf
    assert not verdict.accepted
    assert json.loads(json.dumps(verdict.to_dict(), allow_nan=False))["gap"] is None


def test_bad_input():
    problem = mf.Problem(SQUARE, 4)
    with pytest.raises(mf.InputError, match="epsilon must be positive"):
        mf.dual_gap(problem, *grid(2), epsilon=-1)
    with pytest.raises(mf.InputError, match=r"centers must have shape \(4, 2\)"):
        mf.dual_gap(problem, *grid(3))
    with pytest.raises(mf.InputError, match=r"radii\[1\] must be finite"):
        mf.dual_gap(problem, grid(2)[0], [0, math.nan, 0, 0])

import numpy as np
import pytest

import malfatti as mf
from cases import TRIANGLE_1, assert_strictly_feasible, random_problem
from malfatti.reference import Model

SQUARE = mf.Polytope.cube(2)


def random_start(problem, seed=0):
    rng = np.random.default_rng(seed)
    return rng.random((problem.k, problem.container.dim)), rng.uniform(0, 0.05, problem.k)


def reference_residual(result):
    """The KKT residual by the plain Python model, from the multipliers in `.contacts`."""
    problem = result.problem
    k, walls = problem.k, len(problem.container.b)
    pairs = [(i, j) for i in range(k) for j in range(i + 1, k)]
    model = Model(problem)
    if problem.objective in ("equal", "scale"):
        y = np.append(result.centers, result.value)
    else:
        y = np.column_stack([result.centers, result.radii]).ravel()
    multipliers = np.zeros(len(model.constraints(y)))
    for kind, ball, other, multiplier in result.contacts.tolist():
        assert kind in ("wall", "pair")
        row = ball * walls + other if kind == "wall" else k * walls + pairs.index((ball, other))
        multipliers[row] = multiplier
    return np.abs(model.kkt_residual(y, multipliers)).max()


@pytest.mark.parametrize("dim", [2, 3, 5])
@pytest.mark.parametrize("objective", ["volume", "radii", "equal", "scale"])
def test_multipliers_satisfy_the_reference_model(objective, dim):
    options = {"ratios": np.linspace(1, 2, 9)} if objective == "scale" else {}
    problem = mf.Problem(mf.Polytope.cube(dim), 9, objective, **options)
    result = mf.refine(problem, *random_start(problem, dim))
    assert_strictly_feasible(result)
    assert (result.stop, result.point) == ("converged", "stationary")
    assert result.kkt_residual <= 1e-9
    assert reference_residual(result) <= 1e-8


@pytest.mark.parametrize("seed", range(40))
def test_random_problems_end_at_a_feasible_kkt_point(seed):
    problem = random_problem(seed, k=(1, 14), dim=(2, 4))
    result = mf.refine(problem, *random_start(problem, seed))
    assert_strictly_feasible(result)
    assert np.all((problem.min_radius <= result.radii) & (result.radii <= problem.max_radius))
    assert result.kkt_residual <= 1e-8
    assert mf.dual_gap(problem, result.centers, result.radii).accepted


@pytest.mark.parametrize(("dim", "k"), [(2, 100), (2, 1000), (3, 100), (3, 600), (10, 30)])
def test_larger_problems_converge(dim, k):
    problem = mf.Problem(mf.Polytope.cube(dim), k, "radii")
    result = mf.refine(problem, *random_start(problem))
    assert result.kkt_residual <= 1e-9
    assert mf.verify(problem.container, result.centers, result.radii).ok


@pytest.mark.parametrize("objective", ["volume", "radii", "equal"])
@pytest.mark.parametrize(
    ("centers", "radii"),
    [
        (np.full((4, 2), 9.0), 1.0),
        (np.full((4, 2), 9.0), 0.0),
        ([(5, 5), (6, 12), (12, 9), (17, 8)], 0.0),
        ([(5, 9), (7, 9), (9, 9), (11, 9)], -1.0),
        ([(1e300, 0), (0, -1e300), (-50, 3), (9, 9)], 1e300),
    ],
)
def test_degenerate_starts_give_positive_radii(objective, centers, radii):
    problem = mf.Problem(mf.Polytope.from_vertices(TRIANGLE_1), 4, objective)
    result = mf.refine(problem, centers, radii)
    assert_strictly_feasible(result)
    assert result.point == "stationary"
    assert result.radii.min() > 0.1


def test_a_rounded_optimum_keeps_its_arrangement():
    problem = mf.Problem(SQUARE, 20, "radii")
    best = mf.refine(problem, *random_start(problem))
    again = mf.refine(problem, best.centers.round(5), best.radii.round(5))
    assert again.value == pytest.approx(best.value, rel=1e-12)
    assert again.centers == pytest.approx(best.centers, abs=1e-9)


@pytest.mark.parametrize("objective", ["radii", "equal", "volume"])
def test_a_time_limit_that_is_up_loses_nothing_of_a_feasible_start(objective):
    problem = mf.Problem(SQUARE, 49, objective)
    centers = (np.indices((7, 7)).reshape(2, -1).T + 0.5) / 7
    result = mf.refine(problem, centers, 0.05, time_limit=1e-9)
    assert (result.stop, result.point) == ("time_limit", "feasible")
    assert_strictly_feasible(result)
    assert result.radii.min() >= 0.05 * (1 - 1e-12)


def test_a_time_limit_that_is_never_near_changes_nothing():
    problem = mf.Problem(SQUARE, 30, "radii")
    free, limited = (mf.refine(problem, *random_start(problem), time_limit=t) for t in (None, 1e6))
    assert limited.stop == "converged"
    assert limited.centers.tobytes() == free.centers.tobytes()
    with pytest.raises(mf.InputError, match="time_limit"):
        mf.refine(problem, *random_start(problem), time_limit=0)


def test_any_array_like_is_a_start():
    problem = mf.Problem(mf.Polytope.box([8, 8]), 3, "radii")
    centers = np.array([[1, 2], [5, 3], [4, 7]])
    frozen = np.asfortranarray(centers, dtype=np.float32)
    frozen.flags.writeable = False
    values = {
        mf.refine(problem, given, [1, 1, 1]).value for given in (centers, frozen, centers.tolist())
    }
    assert values == {mf.refine(problem, centers.astype(float), np.ones(3)).value}


@pytest.mark.parametrize(
    ("centers", "radii", "words"),
    [
        (np.zeros((3, 2)), 0.1, r"centers must have shape \(2, 2\)"),
        (np.zeros((2, 2)), [0.1] * 3, r"radii must have shape \(2,\)"),
        ([(0, 0), (np.nan, 0)], 0.1, r"centers\[1, 0\] must be finite"),
    ],
)
def test_bad_starts_are_named(centers, radii, words):
    with pytest.raises(mf.InputError, match=words):
        mf.refine(mf.Problem(SQUARE, 2), centers, radii)


def test_the_last_polish_of_a_short_search_reaches_a_kkt_point_in_space():
    result = mf.pack(mf.Problem(mf.Polytope.cube(3), 500, "equal"), iterations=2, seed=0)
    assert result.kkt_residual <= 1e-9

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import malfatti as mf
import malfatti.reference
from cases import TETRAHEDRON, TRIANGLE_1, assert_strictly_feasible
from malfatti.experiments.paper.cases import CASES
from malfatti.stationarity import solve_kkt as kkt

SQUARE = mf.Polytope.cube(2)
STATIONARY = list(zip(CASES, [42.078429, 50.807399, 46.175530, 1.174456], strict=False))


@pytest.fixture
def no_climbing(monkeypatch):
    """Least squares must do the work itself."""
    monkeypatch.setattr(
        kkt, "refine", lambda *_, **__: pytest.fail("solve_kkt fell back on refine")
    )


def assert_solved(result):
    assert_strictly_feasible(result)
    assert result.point == "stationary"
    assert mf.dual_gap(result.problem, result.centers, result.radii).accepted


@pytest.mark.usefixtures("no_climbing")
@pytest.mark.parametrize("evaluator", [mf.Model, malfatti.reference.Model])
@pytest.mark.parametrize(("case", "value"), STATIONARY)
def test_reaches_the_papers_stationary_points(evaluator, case, value):
    result = kkt.solve_kkt_on(evaluator, case.problem, case.packing.centers, case.packing.radii)
    assert result.value == pytest.approx(value, abs=5e-7)
    assert result.kkt_residual < 1e-11
    assert result.stop == "converged"
    assert_allclose(result.centers, case.packing.centers, atol=1e-3)
    assert_solved(result)


@pytest.mark.usefixtures("no_climbing")
@pytest.mark.parametrize(("scale", "shift"), [(1e-7, 0), (1e9, 0), (1, (500000, 5400000))])
def test_units_do_not_matter(scale, shift):
    case, value = STATIONARY[0]
    container = mf.Polytope.from_vertices(scale * np.array(TRIANGLE_1) + shift)
    problem = mf.Problem(container, 3, weights=case.weights)
    result = mf.solve_kkt(problem, scale * case.packing.centers + shift, scale * case.packing.radii)
    assert result.value / scale**2 == pytest.approx(value, abs=1e-6)
    assert_solved(result)


@pytest.mark.usefixtures("no_climbing")
def test_contacts_balance_the_users_model():
    case, _ = STATIONARY[1]
    problem = mf.Problem(mf.Polytope([[-17, 2], [11, 20], [6, -22]], [-30, 424, -32]), 3)
    result = mf.solve_kkt(problem, case.packing.centers, case.packing.radii)
    multipliers = np.zeros(15)
    for kind, ball, other, multiplier in result.contacts:
        multipliers[{"wall": 3 * ball + other, "pair": 8 + ball + other}[kind]] = multiplier
    y = np.column_stack([result.centers, result.radii]).ravel()
    assert_allclose(mf.Model(problem).kkt_residual(y, multipliers), 0, atol=1e-10)


@pytest.mark.usefixtures("no_climbing")
@pytest.mark.parametrize(
    ("options", "radii", "value", "bound"),
    [
        ({"objective": "equal"}, [0.29, 0.29], 1 - math.sqrt(0.5), None),
        ({"objective": "scale", "ratios": [30, 20]}, [0.35, 0.23], (2 - math.sqrt(2)) / 50, None),
        ({"objective": "equal", "max_radius": [0.4, 0.2]}, [0.2, 0.2], 0.2, ("max_radius", 1)),
        (
            {"objective": "radii", "weights": [2, 1], "max_radius": 0.4},
            [0.4, 0.186],
            2.4 - math.sqrt(2),
            ("max_radius", 0),
        ),
        (
            {"objective": "radii", "weights": [2, 1], "min_radius": 0.2},
            [0.386, 0.2],
            3.8 - 2 * math.sqrt(2),
            ("min_radius", 1),
        ),
    ],
)
def test_two_circles_on_the_squares_diagonal(options, radii, value, bound):
    centers = [[radii[0]] * 2, [1 - radii[1]] * 2]
    result = mf.solve_kkt(mf.Problem(SQUARE, 2, **options), centers, radii)
    assert result.value == pytest.approx(value, rel=1e-9)
    held = [(row.kind, row.ball) for row in result.contacts if row.other < 0]
    assert held == ([bound] if bound else [])
    assert np.all(result.radii >= result.problem.min_radius)
    assert np.all(result.radii <= result.problem.max_radius)
    assert_solved(result)


@pytest.mark.usefixtures("no_climbing")
@pytest.mark.parametrize(
    ("container", "k", "objective"),
    [
        (mf.Polytope.box([6]), 3, "equal"),
        (SQUARE, 60, "radii"),
        (SQUARE, 40, "equal"),
        (mf.Polytope.from_vertices(TRIANGLE_1), 40, "volume"),
        (mf.Polytope.from_vertices(TETRAHEDRON), 20, "volume"),
        (mf.Polytope.cube(10), 12, "radii"),
    ],
)
def test_mends_a_rounded_local_optimum(container, k, objective):
    problem = mf.Problem(container, k, objective)
    best = mf.pack(problem, iterations=5, workers=1, seed=1)
    result = mf.solve_kkt(problem, best.centers.round(6), best.radii.round(6))
    assert result.value == pytest.approx(best.value, rel=1e-8)
    assert_solved(result)


@pytest.mark.usefixtures("no_climbing")
@pytest.mark.parametrize("k", [3, 25])  # dense and sparse steps
@pytest.mark.parametrize(("scale", "shift"), [(1e-7, 0), (1e9, 0), (1, (500000, 5400000))])
@pytest.mark.parametrize("objective", ["volume", "radii", "equal", "scale"])
def test_keeps_a_local_optimum_with_weights_and_bounds(objective, scale, shift, k):
    container = mf.Polytope.from_vertices(scale * np.array(TRIANGLE_1) + shift)
    shares = np.random.default_rng(k).uniform(0.5, 2, k)
    options = {"equal": {}, "scale": {"ratios": shares}}.get(objective, {"weights": 1e-9 * shares})
    problem = mf.Problem(
        container, k, objective, min_radius=0.3 * scale, max_radius=4 * scale, **options
    )
    best = mf.pack(problem, iterations=3, workers=1)
    result = mf.solve_kkt(problem, best.centers, best.radii)
    assert result.value == pytest.approx(best.value, rel=1e-6, abs=0)
    assert np.all((problem.min_radius <= result.radii) & (result.radii <= problem.max_radius))
    assert_solved(result)


@pytest.mark.usefixtures("no_climbing")
@pytest.mark.parametrize("objective", ["volume", "radii"])
def test_a_thousand_balls(objective):
    problem = mf.Problem(SQUARE, 1000, objective)
    best = mf.refine(problem, np.random.default_rng(0).random((1000, 2)), 0.003)
    result = mf.solve_kkt(problem, best.centers.round(9), best.radii.round(9))
    assert result.value == pytest.approx(best.value, rel=1e-9)
    assert result.kkt_residual <= 1e-9
    assert mf.verify(SQUARE, result.centers, result.radii).ok
    assert mf.dual_gap(problem, result.centers, result.radii).accepted


@pytest.mark.parametrize(
    ("centers", "radii"),
    [
        (CASES[4].packing.centers, CASES[4].packing.radii),
        (CASES[4].packing.centers, 0),
        ([[3, 3]] * 3, 0.3),
        ([[3, 3]] * 3, 0),
        ([[-50, 7], [3, 3], [1e6, 0]], [1, 20, 0.1]),
    ],
)
def test_climbs_when_no_stationary_point_is_near(centers, radii):
    result = mf.solve_kkt(CASES[4].problem, centers, radii)
    assert result.radii.min() > 0.01
    assert_solved(result)


def test_bad_input():
    with pytest.raises(mf.InputError, match=r"centers must have shape \(2, 2\)"):
        mf.solve_kkt(mf.Problem(SQUARE, 2), [[0.5, 0.5]], [0.1])
    with pytest.raises(mf.PackingNotFound):
        mf.solve_kkt(mf.Problem(SQUARE, 2, min_radius=0.4), [[0.3, 0.3], [0.7, 0.7]], 0.29)

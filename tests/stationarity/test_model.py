"""One suite over the compiled evaluator and the reference."""

import itertools
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import csr_array, issparse

import malfatti as mf
import malfatti.reference

K = 6
OPTIONS = {
    "volume": {"weights": [3, 1, 0, 2, 0.5, 1], "max_radius": 0.9},
    "radii": {"weights": [1, 2, 3, 4, 5, 6], "min_radius": [0, 0.1, 0, 0.2, 0, 0]},
    "equal": {},
    "scale": {"ratios": [2, 1, 0, 1, 0.5, 3], "max_radius": 0.9},
}
every_kind = pytest.mark.parametrize(
    ("dim", "objective"), list(itertools.product([1, 2, 3, 10], OPTIONS))
)
# The first triangle of Enkhbat and Battur (2021), as the paper writes it.
TRIANGLE = mf.Polytope([[-17, 2], [11, 20], [6, -22]], [-30, 424, -32])


@pytest.fixture(params=[mf.Model, malfatti.reference.Model], ids=["compiled", "reference"])
def make(request):
    return request.param


def skewed_problem(dim, objective):
    rng = np.random.default_rng(dim)
    rows = np.vstack([np.eye(dim), -np.ones(dim)]) * rng.uniform(0.5, 2, (dim + 1, dim))
    return mf.Problem(mf.Polytope(rows, np.full(dim + 1, 3.0)), K, objective, **OPTIONS[objective])


def random_point(model):
    rng = np.random.default_rng(0)
    return rng.uniform(0.2, 1, model.variable_count), rng.normal(size=model.constraint_count)


def differences(function, x, step=1e-6):
    columns = [(function(x + e) - function(x - e)) / (2 * step) for e in step * np.eye(len(x))]
    return np.array(columns).T


def evaluate_all(model, y, m):
    return [
        *(method(y) for method in (model.objective, model.gradient, model.constraints)),
        model.jacobian(y),
        *(method(y, m) for method in (model.hessian, model.kkt_residual, model.kkt_jacobian)),
    ]


def test_the_papers_formulas(make):
    model = make(mf.Problem(TRIANGLE, 3, weights=[0.3, 0.3, 0.4]))
    y = [13, 9, 4, 7, 14, 3, 6, 7, 2]
    walls = [
        value
        for u, v, r in (y[:3], y[3:6], y[6:])
        for value in (
            -17 * u + 2 * v + math.sqrt(293) * r + 30,
            11 * u + 20 * v + math.sqrt(521) * r - 424,
            6 * u - 22 * v + math.sqrt(520) * r + 32,
        )
    ]
    assert_allclose(model.constraints(y), [*walls, 49 - 61, 36 - 53, 25 - 50, -4, -3, -2])
    assert model.objective(y) == pytest.approx(math.pi * (0.3 * 16 + 0.3 * 9 + 0.4 * 4))


def test_radius_bounds_come_last(make):
    segment = mf.Polytope([[-1], [1]], [0, 9])
    bounds = {"min_radius": [0.5, 1], "max_radius": [3, 8]}
    free = make(mf.Problem(segment, 2, "radii", weights=[1, 10], **bounds))
    assert_allclose(free.constraints([1, 1, 6, 2]), [0, -7, -4, -1, -16, -0.5, -1, -2, -6])
    assert free.objective([1, 1, 6, 2]) == 21
    scaled = make(mf.Problem(segment, 2, "scale", ratios=[1, 4], **bounds))
    assert_allclose(scaled.constraints([1, 6, 1]), [0, -7, -2, 1, 0, -0.5, -1])
    assert scaled.objective([1, 6, 0.75]) == 0.75


@pytest.mark.parametrize(
    ("dim", "volume"), [(1, 4), (3, 32 * math.pi / 3), (10, 1024 * math.pi**5 / 120)]
)
def test_volume_of_a_ball_of_radius_two(make, dim, volume):
    model = make(mf.Problem(mf.Polytope.cube(dim), 1))
    assert model.objective([0] * dim + [2]) == pytest.approx(volume, rel=1e-14)


@every_kind
def test_derivatives_match_finite_differences(make, dim, objective):
    model = make(skewed_problem(dim, objective))
    y, m = random_point(model)
    close = {"rtol": 1e-6, "atol": 1e-6}
    assert_allclose(model.gradient(y), differences(model.objective, y), **close)
    assert_allclose(model.jacobian(y).toarray(), differences(model.constraints, y), **close)
    curvature = differences(lambda x: model.gradient(x) - model.jacobian(x).T @ m, y)
    assert_allclose(model.hessian(y, m).toarray(), curvature, **close)
    slopes = differences(lambda z: model.kkt_residual(*np.split(z, [len(y)])), np.append(y, m))
    assert_allclose(model.kkt_jacobian(y, m).toarray(), slopes, **close)


@every_kind
@pytest.mark.parametrize("pairs", [None, [], [(4, 5), (3, 0), (1, 2), (1, 3), (0, 1)]])
def test_both_evaluators_agree(dim, objective, pairs):
    problem = skewed_problem(dim, objective)
    compiled, reference = mf.Model(problem, pairs), malfatti.reference.Model(problem, pairs)
    y, m = random_point(compiled)
    for ours, theirs in zip(
        evaluate_all(compiled, y, m), evaluate_all(reference, y, m), strict=True
    ):
        assert type(ours) is type(theirs)
        if issparse(ours):
            assert isinstance(ours, csr_array)
            ours.check_format()
            assert ours.has_canonical_format
            ours, theirs = ours.toarray(), theirs.toarray()
        assert_allclose(ours, theirs, rtol=1e-12, atol=1e-12)


def test_given_pairs_are_rows_of_all_pairs(make):
    problem = skewed_problem(2, "volume")
    whole, part = make(problem), make(problem, pairs=[(4, 5), (2, 0), (0, 3)])
    y, _ = random_point(whole)
    rows = [*range(18), 18 + 14, 18 + 1, 18 + 2, *range(33, 45)]
    assert_array_equal(part.constraints(y), whole.constraints(y)[rows])


def test_kkt_residual_vanishes_only_at_a_kkt_point(make):
    model = make(mf.Problem(mf.Polytope([[-1], [1]], [0, 2]), 1, "radii"))
    assert not model.kkt_residual([1, 1], [0.5, 0.5, 0]).any()
    assert model.kkt_residual([1, 0.5], [0.5, 0.5, 0]).any()  # force without contact
    assert model.kkt_residual([1, 1.5], [0.5, 0.5, 0]).any()  # infeasible
    assert model.kkt_residual([1, 1], [0.5, 0.4, 0]).any()  # out of balance


def test_kkt_jacobian_at_the_kink(make):
    model = make(mf.Problem(mf.Polytope([[-1], [1]], [0, 2]), 1))
    at_kink = model.kkt_jacobian([1, 0], [0, 0, 0]).toarray()
    assert_allclose(at_kink, model.kkt_jacobian([1, 1e-9], [0, 0, 1e-9]).toarray(), atol=1e-8)


def test_any_array_like_goes_in(make):
    model = make(mf.Problem(TRIANGLE, 2))
    y = np.arange(6.0)
    frozen = y.copy()
    frozen.flags.writeable = False
    for given in (y.tolist(), y.astype(int), y.astype("f4"), np.repeat(y, 2)[::2], frozen):
        assert_array_equal(model.constraints(given), model.constraints(y))


def test_results_may_be_kept_and_changed(make):
    # Large enough for the compiled model to reuse memory.
    model = make(mf.Problem(TRIANGLE, 130))
    y, _ = random_point(model)
    expected, expected_values = model.jacobian(y).copy(), model.constraints(y).copy()
    kept, kept_view = model.jacobian(y), model.constraints(y)[5:]
    for _ in range(3):
        spoiled = model.jacobian(2 * y)
        spoiled.data[::2] = 0
        spoiled.eliminate_zeros()
        model.constraints(2 * y)
    del spoiled
    assert (model.jacobian(y) != expected).nnz == 0
    del model
    assert (kept != expected).nnz == 0
    assert_array_equal(kept_view, expected_values[5:])


def test_threads_share_a_model():
    model = mf.Model(mf.Problem(TRIANGLE, 200))
    points = np.random.default_rng(0).random((32, model.variable_count))
    with ThreadPoolExecutor(4) as pool:
        sums = list(pool.map(lambda y: model.jacobian(y).data.sum(), points))
    assert sums == [model.jacobian(y).data.sum() for y in points]


def test_pickles(make):
    model = make(mf.Problem(TRIANGLE, 3), pairs=[(0, 2)])
    copy = pickle.loads(pickle.dumps(model))
    assert type(copy) is make
    assert_array_equal(copy.constraints(np.arange(9)), model.constraints(np.arange(9)))


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([(0, 3)], r"pairs\[0\] must be two different integers from 0 to 2"),
        ([(0, 1), (-1, 1)], r"pairs\[1\]"),
        ([(1, 1)], "different"),
        ([(0, 1.5)], "integers"),
        ([(0, 1), (1, 0)], r"\(0, 1\) twice"),
        ([0, 1, 2], "shape"),
    ],
)
def test_bad_pairs(make, pairs, message):
    with pytest.raises(mf.InputError, match=message):
        make(mf.Problem(TRIANGLE, 3), pairs)


def test_bad_arguments(make):
    model = make(mf.Problem(TRIANGLE, 2))
    with pytest.raises(mf.InputError, match=r"y must have shape \(6,\)"):
        model.jacobian(np.zeros(5))
    with pytest.raises(mf.InputError, match=r"y\[2\] must be finite"):
        model.constraints(np.array([0, 0, np.nan, 0, 0, 0]))
    with pytest.raises(mf.InputError, match=r"multipliers must have shape \(9,\)"):
        model.kkt_residual(np.zeros(6), np.zeros(8))
    with pytest.raises(mf.InputError, match="must be a Problem"):
        make(TRIANGLE)


def test_all_pairs_of_a_million_balls_are_refused(make):
    with pytest.raises(mf.InputError, match="limit of 400,000,000: give only the near pairs"):
        make(mf.Problem(TRIANGLE, 10**6))


def test_given_pairs_of_a_million_balls_are_not():
    model = mf.Model(mf.Problem(TRIANGLE, 10**6, "equal"), pairs=[(0, 999_999)])
    assert model.constraints(np.ones(model.variable_count))[-2] == 4

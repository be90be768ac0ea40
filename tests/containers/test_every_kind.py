"""One suite for all kinds of container, with and without gaps."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import malfatti as mf
import malfatti.reference
from cases import assert_strictly_feasible, faults
from malfatti.containers.container import geometry_of

OBJECTIVES = ["volume", "radii", "equal", "scale"]


@pytest.fixture(params=[(0, 0), (0.12, 0.02), (0.01, 0.1)], ids=["touching", "spaced", "inset"])
def gaps(request, kind):
    return dict(zip(["spacing", "margin"], np.multiply(request.param, kind.inradius), strict=True))


def problem_in(kind, objective, gaps, k=7):
    ratios = np.linspace(1, 0.5, k) if objective == "scale" else None
    # Without a cap, the first ball fills a round container and the others are points.
    cap = 0.7 * kind.inradius if objective == "volume" else None
    return mf.Problem(kind, k, objective, ratios=ratios, max_radius=cap, **gaps)


def scattered(kind, k, seed):
    """In and around the container."""
    lower, upper = geometry_of(kind).extent()
    return lower + (upper - lower) * np.random.default_rng(seed).uniform(-0.1, 1.1, (k, kind.dim))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_solvers_agree_with_each_other(kind, gaps, objective):
    problem = problem_in(kind, objective, gaps)
    best, greedy = mf.pack(problem, iterations=20, workers=1), mf.greedy(problem)
    refined = mf.refine(problem, scattered(kind, 7, 0), 0.01)
    solved = mf.solve_kkt(problem, best.centers.round(8), best.radii.round(8))
    bound = mf.upper_bound(problem).value
    for result in (best, greedy, refined, solved):
        assert_strictly_feasible(result)
        assert (result.spacing, result.margin) == (gaps["spacing"], gaps["margin"])
        assert 0 < result.value <= bound
    assert max(best.kkt_residual, refined.kkt_residual, solved.kkt_residual) < 1e-8
    assert solved.value == pytest.approx(best.value, rel=1e-6)
    assert objective != "volume" or best.value >= greedy.value
    assert mf.dual_gap(problem, best.centers, best.radii).accepted
    assert not mf.dual_gap(problem, best.centers, 0.9 * best.radii).accepted


def test_workers_do_not_change_the_bits(kind):
    problem = mf.Problem(kind, 12, "equal")
    one, three = (mf.pack(problem, iterations=30, workers=workers) for workers in (1, 3))
    assert np.array_equal(one.centers, three.centers)


@pytest.mark.parametrize("objective", ["radii", "scale"])
def test_the_model_is_its_reference_and_has_true_derivatives(kind, gaps, objective):
    problem, random = problem_in(kind, objective, gaps, k=3), np.random.default_rng(1)
    model, reference = mf.Model(problem), malfatti.reference.Model(problem)
    centers, sizes = scattered(kind, 3, 2), random.random((3, 1))
    y = (
        np.append(centers, sizes[0])
        if objective == "scale"
        else np.hstack([centers, sizes]).ravel()
    )
    m = random.random(model.constraint_count)
    assert_allclose(model.constraints(y), reference.constraints(y), atol=1e-12)
    assert_allclose(model.kkt_residual(y, m), reference.kkt_residual(y, m), atol=1e-11)
    for name in ("hessian", "kkt_jacobian"):
        ours, theirs = (getattr(each, name)(y, m).toarray() for each in (model, reference))
        assert_allclose(ours, theirs, atol=1e-10)

    def differences(function):
        steps = 1e-6 * kind.inradius * np.eye(len(y))
        return np.transpose([function(y + h) - function(y - h) for h in steps]) / (2 * steps[0, 0])

    assert_allclose(model.jacobian(y).toarray(), differences(model.constraints), atol=1e-6)
    slopes = differences(lambda y: model.kkt_residual(y, m)[: len(y)])
    assert_allclose(model.hessian(y, m).toarray(), slopes, atol=1e-5)


def test_the_dual_multipliers_belong_to_the_model(kind, gaps):
    problem = mf.Problem(kind, 9, "equal", **gaps)
    best = mf.refine(problem, scattered(kind, 9, 3), 0.01)
    verdict = mf.dual_gap(problem, best.centers, best.radii)
    model = mf.Model(problem, verdict.pairs, walls=verdict.walls)
    residual = model.kkt_residual(np.append(best.centers, best.value), verdict.multipliers)
    assert np.abs(residual).max() < 1e-7


def test_verify_finds_what_fractions_find(kind, gaps):
    """Balls that touch, with each number moved by a few units in its last place, and far more."""
    random = np.random.default_rng(4)
    tight = mf.refine(mf.Problem(kind, 8, "radii", **gaps), scattered(kind, 8, 4), 0.01)
    counts = []
    for noise in 10.0 ** np.array([-16, -15, -14.5, -14, -13.5, -13, -11, -6, -1, 0]):
        centers = tight.centers + noise * kind.inradius * random.normal(size=tight.centers.shape)
        radii = tight.radii * (1 + noise * random.random(8))
        expected = faults(mf.Packing(kind, centers, radii, **gaps))
        report = mf.verify(kind, centers, radii, **gaps)
        assert {violation.balls for violation in report.violations} == expected
        counts.append(len(expected))
    assert counts[0] == 0 < counts[-1]


def test_repair_makes_anything_feasible(kind, gaps):
    centers = scattered(kind, 20, 5)
    centers[1] = centers[0]
    mended = mf.repair(kind, centers, 0.3 * kind.inradius, **gaps)
    assert_strictly_feasible(mended.packing)
    assert mended.after.ok
    assert len(mended.packing.radii) == 20 - mended.dropped
    assert (mended.dropped > 0) == (gaps["spacing"] > 0)
    assert np.median(mended.packing.radii) > 0.01 * kind.inradius


def test_a_result_comes_back_whole(kind, gaps, tmp_path):
    result = mf.pack(mf.Problem(kind, 4, "equal", **gaps), iterations=2)
    result.save(tmp_path / "best.json")
    for copy in (mf.load(tmp_path / "best.json"), pickle.loads(pickle.dumps(result))):
        assert (type(copy.container), copy.container, hash(copy.container)) == (
            type(kind),
            kind,
            hash(kind),
        )
        assert (
            (copy.spacing, copy.margin)
            == (copy.problem.spacing, copy.problem.margin)
            == (*gaps.values(),)
        )
        again = mf.pack(copy.problem, iterations=2)
        assert np.array_equal(again.centers, copy.centers)


def test_one_ball_is_the_inscribed_one(kind, gaps):
    for solve in (mf.pack, mf.greedy):
        result = solve(mf.Problem(kind, 1, "radii", **gaps))
        assert result.value == pytest.approx(kind.inradius - gaps["margin"], rel=1e-11)


def test_only_a_polytope_has_inequalities(kind):
    assert hasattr(kind, "A") == hasattr(kind, "b") == isinstance(kind, mf.Polytope)

"""Radii that sit at `min_radius`."""

import contextlib

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible, random_problem


@pytest.mark.parametrize("objective", ["volume", "radii", "equal"])
@pytest.mark.parametrize(
    ("sides", "k", "radius"),
    [
        ([0.3, 0.3], 1, 0.15),
        ([100, 18.4], 3, 9.2),
        ([6, 6], 9, 1),
        ([0.2, 0.2, 0.9], 3, 0.1),
    ],
)
def test_balls_that_fit_only_by_touching_are_found(sides, k, radius, objective):
    result = mf.pack(
        mf.Problem(mf.Polytope.box(sides), k, objective, min_radius=radius), iterations=40
    )
    assert_strictly_feasible(result)
    assert result.radii.min() >= radius


def test_what_floats_do_not_allow_is_not_found():
    with pytest.raises(mf.PackingNotFound, match="not proven impossible"):
        mf.pack(mf.Problem(mf.Polytope.box([0.6, 0.2]), 3, "equal", min_radius=0.1), iterations=20)


@pytest.mark.parametrize("seed", range(40))
def test_refine_never_loses_a_feasible_start(seed):
    free = random_problem(4 * seed + seed % 2, k=(2, 12), dim=(1, 3))
    start = mf.refine(
        mf.Problem(free.container, free.k, "radii"), np.zeros((free.k, free.container.dim)), 0
    )
    problem = mf.Problem(
        free.container, free.k, free.objective, weights=free.weights, min_radius=start.radii
    )
    result = mf.refine(problem, start.centers, start.radii)
    assert_strictly_feasible(result)
    assert np.all(result.radii >= start.radii)


@pytest.mark.parametrize("seed", range(4))
def test_a_shortfall_within_the_leeway_is_made_up(seed):
    problem = mf.Problem(mf.Ball(4), 4, spacing=0.025, min_radius=[0, 0.0375, 0, 0.01875])
    result = mf.pack(problem, iterations=2, workers=1, seed=seed)
    assert_strictly_feasible(result)
    assert np.all(result.radii >= problem.min_radius)


def test_an_exact_fit_with_gaps_also_passes_in_floats():
    rng = np.random.default_rng(0)
    for small, large, spacing, margin in rng.integers(1, 100, (60, 4)) / 100:
        line = mf.Polytope.box([2 * (small + large + margin) + spacing])
        gaps = {"spacing": spacing, "margin": margin}
        problem = mf.Problem(line, 2, "radii", min_radius=[small, large], **gaps)
        with contextlib.suppress(mf.PackingNotFound):
            assert_strictly_feasible(mf.pack(problem, iterations=1, workers=1, seed=0))

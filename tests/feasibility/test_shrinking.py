import contextlib

import numpy as np
import pytest

import malfatti as mf
from cases import TRIANGLE_1, assert_strictly_feasible
from malfatti.compiled import _core
from malfatti.feasibility.shrinking import pull_inside, shrink_to_fit


@pytest.mark.parametrize("dim", [1, 2, 3, 10])
@pytest.mark.parametrize("k", [1, 33, 400, 2100])
def test_near_pairs_are_those_of_a_full_scan(dim, k):
    rng = np.random.default_rng(k + dim)
    centers = 1e6 + rng.random((k, dim))
    reach = k ** (-1 / dim) * 10 ** rng.uniform(-3, 0, k)
    squared = sum((x[:, None] - x) ** 2 for x in centers.T)
    expected = np.argwhere(np.triu(squared <= (reach[:, None] + reach) ** 2, 1))
    assert np.array_equal(_core.near_pairs(centers, reach).reshape(-1, 2), expected)


@pytest.mark.parametrize("sides", [(700,), (30, 30), (2, 400), (3, 40, 5), (1, 1, 500)])
def test_near_pairs_include_those_that_just_touch_along_any_axis(sides):
    grid = np.indices(sides).reshape(len(sides), -1).T
    centers = np.random.default_rng(0).permutation(grid) * 3.0 - 50
    expected = np.argwhere(np.triu(np.abs(centers[:, None] - centers).sum(axis=2) == 3))
    found = _core.near_pairs(centers, np.full(len(centers), 1.5))
    assert np.array_equal(found.reshape(-1, 2), expected)


@pytest.mark.parametrize("offset", [0, 5_400_000])
@pytest.mark.parametrize("seed", range(5))
def test_any_balls_are_made_strictly_feasible(seed, offset):
    rng = np.random.default_rng(seed)
    container = mf.Polytope.from_vertices(np.add(TRIANGLE_1, offset))
    centers = pull_inside(container, offset + rng.uniform(0, 25, (40, 2)))
    wanted = rng.uniform(0, 3, 40)
    radii = shrink_to_fit(container, centers, wanted)
    assert_strictly_feasible(mf.Packing(container, centers, radii))
    assert np.all(radii <= wanted)
    assert radii.max() > 0.5


@pytest.mark.parametrize("radius", [1e8, 1e10])
@pytest.mark.parametrize("k", [1, 2, 5])
def test_a_wall_of_huge_radius_is_not_overlooked(radius, k):
    square, arm = mf.Polytope.cube(2), radius * np.array([0.6, 0.8])
    for container in (square.without(0.3 - arm, radius), square & mf.Ball(2, radius, 0.3 + arm)):
        problem = mf.Problem(container, k, "radii", min_radius=0.05)
        assert_strictly_feasible(mf.pack(problem, iterations=2, workers=1, seed=0))


def test_a_centre_that_the_frame_rounds_onto_an_edge_is_moved_in():
    outline = mf.Outline([(0, 0), (1e-3, 0), (9, 3), (3, 9), (0, 1e-3)])
    assert mf.repair(outline, [(-1e-17, 5e-4), (5e-4, -1e-17)], 0).after.ok


@pytest.mark.parametrize("kind", [mf.Polytope.from_vertices, mf.Outline])
@pytest.mark.parametrize("share", [1e-10, 1e-15])
def test_a_margin_within_rounding_of_the_inradius_is_kept_or_refused(kind, share):
    container = kind(np.add([(0, 0), (1, 0), (0.3, 1)], 5_400_000))
    margin = container.inradius * (1 - share)
    with contextlib.suppress(mf.PackingNotFound):
        assert_strictly_feasible(mf.greedy(mf.Problem(container, 1, margin=margin)))
    with pytest.raises(mf.InputError, match="beyond rounding"):
        mf.repair(container, [(0, 0)], 1, margin=margin)


def test_balls_so_close_that_squares_underflow_are_shrunk_apart():
    rng, disc = np.random.default_rng(0), mf.Ball(2, 1e-149)
    assert all(mf.repair(disc, rng.random((2, 2)) * 1e-160, 1e-150).after.ok for _ in range(20))


def test_one_ball_loses_nothing_to_a_huge_spacing():
    result = mf.pack(mf.Problem(mf.Ball(2), 1, "radii", spacing=1e12), iterations=2, workers=1)
    assert result.value == pytest.approx(1, rel=1e-12)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("size", [1e-100, 1e100])
def test_the_residual_does_not_square_forces(size):
    problem = mf.Problem(mf.Cylinder(size, 2.5 * size), 3)
    assert mf.pack(problem, iterations=2, workers=1, seed=0).point == "stationary"

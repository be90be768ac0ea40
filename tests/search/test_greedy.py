import numpy as np
import pytest

import malfatti as mf
from cases import TRIANGLE_1, TRIANGLE_2, assert_strictly_feasible

# Total areas by Descartes' circle theorem.
AREAS = {
    4: (142.8958562104, 3.7104160503),
    6: (150.1026556989, 4.4892148206),
    100: (174.1225646032, 6.5054599954),
    10_000: (180.4066501194, 6.9572142862),
}


@pytest.mark.parametrize("k", AREAS)
def test_triangles_follow_descartes(k):
    for vertices, area in zip((TRIANGLE_1, TRIANGLE_2), AREAS[k], strict=True):
        result = mf.greedy(mf.Problem(mf.Polytope.from_vertices(vertices), k))
        assert result.value == pytest.approx(area, rel=1e-10)
        assert mf.verify(result.container, result.centers, result.radii).ok


@pytest.mark.parametrize("dim", [2, 3, 5])
def test_the_corners_of_a_cube_come_second(dim):
    radii = mf.greedy(mf.Problem(mf.Polytope.cube(dim), 1 + 2**dim)).radii
    corner = (dim**0.5 - 1) / (dim**0.5 + 1) / 2
    assert radii == pytest.approx([0.5] + [corner] * 2**dim, rel=1e-10)


@pytest.mark.parametrize("seed", range(8))
def test_no_sampled_point_has_more_room_than_the_next_ball_took(seed):
    rng = np.random.default_rng(seed)
    container = mf.Polytope.from_vertices(rng.normal(size=(7, 2 + seed % 2)), hull=True)
    result = mf.greedy(mf.Problem(container, 25))
    assert_strictly_feasible(result)
    corners = container.vertices
    points = rng.uniform(corners.min(0), corners.max(0), (20_000, container.dim))
    norms = np.linalg.norm(container.A, axis=1)
    room = ((container.b - points @ container.A.T) / norms).min(axis=1)
    for center, radius in zip(result.centers, result.radii, strict=True):
        assert room.max() <= radius * (1 + 1e-9)
        room = np.minimum(room, np.linalg.norm(points - center, axis=1) - radius)


def test_the_heaviest_ball_goes_first_and_caps_hold():
    problem = mf.Problem(mf.Polytope.cube(2), 3, weights=[1, 5, 2], max_radius=0.4)
    radii = mf.greedy(problem).radii
    assert radii[1] == pytest.approx(0.4)
    assert 0.4 >= radii[1] > radii[2] >= radii[0] > 0


def test_equal_balls_get_the_largest_size_that_fits_in_turn():
    result = mf.greedy(mf.Problem(mf.Polytope.box([6]), 3, "equal"))
    assert_strictly_feasible(result)
    assert result.value == pytest.approx(1, rel=1e-5)

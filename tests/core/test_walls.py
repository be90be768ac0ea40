"""The core's walls, against distances worked out in NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import ks_2samp

from malfatti.compiled import _core


@pytest.fixture
def points(shape, random):
    """Some inside and some outside."""
    return 1.5 * shape.uniform(200, random)


def test_touch_gives_the_distance_and_the_direction_in_which_it_falls(shape, points, random):
    assert shape.walls.count == shape.distances(points).shape[1]
    walls = random.integers(shape.walls.count, size=len(points))

    def distance(at):
        return shape.distances(at)[np.arange(len(at)), walls]

    steps = 1e-5 * np.eye(shape.dim)
    falls = np.column_stack([distance(points - h) - distance(points + h) for h in steps]) / 2e-5
    distances, outward = shape.walls.touch(walls, points)
    assert_allclose(distances, distance(points), atol=1e-12)
    assert_allclose(outward, falls, atol=1e-7)
    assert_allclose(np.linalg.norm(outward, axis=1), 1)


def test_near_equals_a_full_scan(shape, points, random):
    reach = random.uniform(0, 1.2, len(points))
    expected = np.argwhere(shape.distances(points) <= reach[:, None])
    assert 0 < len(expected) < len(points) * shape.walls.count
    assert_array_equal(shape.walls.near(points, reach), expected)


@pytest.mark.parametrize("shape", ["square"], indirect=True)
def test_near_includes_a_wall_at_exactly_the_reach(shape):
    assert shape.walls.near([[0.75, 0]], [0.25]).tolist() == [[0, 0]]
    assert shape.walls.near([[0.75, 0]], [np.nextafter(0.25, 0)]).shape == (0, 2)


def test_clearance_is_the_least_distance(shape, points):
    assert_allclose(shape.walls.clearance(points), shape.clearance(points), atol=1e-12)


@pytest.mark.parametrize("margin", [0, 0.3])
def test_move_inside_moves_only_what_it_must_and_only_so_far(shape, points, margin):
    inside = shape.clearance(points) >= margin
    assert 0 < inside.sum() < len(points)
    moved = shape.walls.move_inside(points, margin)
    assert_array_equal(moved[inside], points[inside])
    assert_allclose(shape.clearance(moved[~inside]), margin, atol=1e-12)


def test_a_chord_keeps_the_margin_and_ends_at_it(shape, random):
    points = shape.uniform(50, random)
    for point in points[shape.clearance(points) > 0.1]:
        direction = random.normal(size=shape.dim)
        back, ahead = _core.probe_chord(shape.walls, point, direction, margin=0.1)
        along = shape.clearance(point + np.linspace(back, ahead, 20)[:, None] * direction)
        assert back < 0 < ahead
        assert_allclose(along[[0, -1]], 0.1, atol=1e-11)
        assert along[1:-1].min() > 0.1


def test_samples_are_inside_and_follow_the_seed(shape):
    points = shape.walls.sample(500, 1)
    assert points.shape == (500, shape.dim)
    assert shape.clearance(points).min() > 0
    assert_array_equal(points, shape.walls.sample(500, 1))
    assert not np.array_equal(points, shape.walls.sample(500, 2))


def test_samples_reach_every_part(shape, random):
    sampled = shape.distances(shape.walls.sample(4000, 0))
    tenths = np.quantile(shape.distances(shape.uniform(4000, random)), np.linspace(0, 1, 11), 0)
    for distances, edges in zip(sampled.T, tenths.T, strict=True):
        assert np.histogram(distances, edges)[0].min() > 80


def test_samples_are_near_uniform(shape, random):
    sampled = shape.distances(shape.walls.sample(4000, 0))
    uniform = shape.distances(shape.uniform(4000, random))
    assert ks_2samp(sampled, uniform).statistic.max() < 0.05
    assert ks_2samp(sampled.min(axis=1), uniform.min(axis=1)).statistic < 0.05


@pytest.mark.parametrize("shape", ["square"], indirect=True)
def test_arguments_that_do_not_match_are_refused(shape):
    with pytest.raises(ValueError, match="column"):
        shape.walls.clearance(np.zeros((4, 3)))
    with pytest.raises(ValueError, match="reach"):
        shape.walls.near(np.zeros((4, 2)), np.ones(3))
    with pytest.raises(IndexError, match="no such wall"):
        shape.walls.touch([4], np.zeros((1, 2)))
    with pytest.raises(ValueError, match="normals"):
        _core.WallSet(2, normals=np.eye(2), offsets=np.ones(3))

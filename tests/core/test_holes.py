"""The hole finder, against holes that are known and against what makes a local maximum."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import nnls

from malfatti.compiled import _core

NO_DISCS = np.empty((0, 2)), np.empty(0)
in_the_square = pytest.mark.parametrize("shape", ["square"], indirect=True)
any_guess = pytest.mark.parametrize("guess", [1e-4, 0.1, 1])


@any_guess
@pytest.mark.parametrize("shape", ["triangle"], indirect=True)
def test_an_empty_triangle_gives_its_incircle(shape, guess, random):
    for start in shape.uniform(10, random):
        center, radius, contacts = _core.probe_hole(shape.walls, *NO_DISCS, start, guess=guess)
        assert_allclose([*center, radius], [0, 0, 1], atol=1e-12)
        assert len(contacts) == 3


@any_guess
@in_the_square
def test_the_hole_between_three_discs_obeys_descartes_theorem(shape, guess):
    radii = np.array([0.1, 0.2, 0.3])
    centers = np.array([[0, 0], [0.3, 0], [0, 0.4]])  # a 3-4-5 triangle, so all touch
    a, b, c = 1 / radii
    expected = 1 / (a + b + c + 2 * np.sqrt(a * b + b * c + c * a))
    center, radius, _ = _core.probe_hole(shape.walls, centers, radii, [0.09, 0.07], guess=guess)
    assert radius == pytest.approx(expected, rel=1e-12)
    assert_allclose(np.linalg.norm(centers - center, axis=1), radii + expected, rtol=1e-12)


@in_the_square
def test_a_wall_is_a_disc_of_curvature_zero_in_descartes_theorem(shape):
    centers, radii = [[-0.4, -0.6], [0.4, -0.6]], [0.4, 0.4]
    center, radius, _ = _core.probe_hole(shape.walls, centers, radii, [0.1, -0.95], guess=0.05)
    assert_allclose([*center, radius], [0, -0.9, 0.1], atol=1e-12)


@in_the_square
def test_a_capped_ball_rests_on_the_side_it_started_from(shape):
    center, radius, _ = _core.probe_hole(shape.walls, *NO_DISCS, [0.9, -0.95], guess=0.1, cap=0.25)
    assert_allclose([*center, radius], [0.75, -0.75, 0.25], atol=1e-12)


def test_a_hole_among_random_balls_is_a_local_maximum_of_the_clearance(shape, random):
    centers = shape.uniform(5 * shape.dim**2, random)
    radii = random.uniform(0.02, 0.2, len(centers))

    def gaps(points):
        to_balls = np.linalg.norm(points[..., None, :] - centers, axis=-1) - radii
        return np.concatenate([shape.distances(points), to_balls], axis=-1)

    starts = shape.uniform(40, random)
    starts = starts[gaps(starts).min(axis=1) > 0]
    assert len(starts) >= 10
    for start in starts:
        center, radius, contacts = _core.probe_hole(shape.walls, centers, radii, start, guess=0.1)
        assert radius == pytest.approx(gaps(center).min(), abs=1e-12)
        assert radius >= gaps(start).min()
        nearby = center + 1e-5 * random.normal(size=(200, shape.dim))
        assert gaps(nearby).min(axis=1).max() <= radius + 1e-12
        # It is wedged: its contacts touch, and forces along them can balance.
        assert_allclose(gaps(center + radius * contacts).min(axis=1), 0, atol=1e-6)
        balance = np.vstack([contacts.T, np.ones(len(contacts))])
        assert nnls(balance, np.eye(shape.dim + 1)[-1])[1] < 1e-7

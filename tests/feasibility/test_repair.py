"""`repair` ends strictly feasible, takes no more than it must, and says what it took."""

import json
import math

import numpy as np
import pytest

import malfatti as mf
from cases import TETRAHEDRON, TRIANGLE_1, assert_strictly_feasible

SQUARE = mf.Polytope.cube(2)
QUARTERS = np.array([[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]])


def test_a_feasible_packing_is_left_alone():
    repair = mf.repair(SQUARE, QUARTERS, 0.25)
    assert np.array_equal(repair.packing.centers, QUARTERS)
    assert repair.packing.radii.tolist() == [0.25] * 4
    assert (repair.shrunk, repair.moved, repair.sum_of_radii_lost) == (0, 0, 0)
    assert "Nothing to repair" in repr(repair)


def test_a_small_overlap_costs_its_depth():
    repair = mf.repair(SQUARE, [[0.3, 0.3], [0.6, 0.3], [0.5, 0.8]], [0.2, 0.1 + 1e-9, 0.1])
    assert_strictly_feasible(repair.packing)
    assert (repair.before.ok, repair.after.ok) == (False, True)
    assert repair.sum_of_radii_lost == pytest.approx(1e-9, rel=1e-4)
    assert repair.volume_lost == pytest.approx(repair.before.volume - repair.after.volume, rel=1e-4)
    assert repair.packing.radii[2] == 0.1
    assert "lost 1e-09" in repr(repair)


def test_equal_balls_stay_equal():
    centers = QUARTERS.copy()
    centers[0, 0] += 1e-8
    radii = mf.repair(SQUARE, centers, 0.25).packing.radii
    assert np.ptp(radii) == 0
    assert radii[0] == pytest.approx(0.25 - 0.5e-8, abs=1e-13)


def test_broken_balls_are_dropped_moved_or_emptied():
    centers = [[0.25, 0.25], [np.nan, 0.5], [1.5, 0.8], [0.2, 0.8]]
    repair = mf.repair(SQUARE, centers, [0.2, 0.1, 0.1, -1])
    assert_strictly_feasible(repair.packing)
    assert (repair.dropped, repair.moved) == (1, 1)
    assert repair.packing.radii == pytest.approx([0.2, 0.1, 0])


@pytest.mark.parametrize("radius", [50, 1e300])
def test_a_ball_larger_than_the_container_loses_all_its_excess(radius):
    repair = mf.repair(SQUARE, [[0.5, 0.5]], [radius])
    assert repair.sum_of_radii_lost == pytest.approx(radius - 0.5)
    assert repair.volume_lost == pytest.approx(math.pi * (radius * radius - 0.25))
    json.dumps(repair.to_dict(), allow_nan=False)


def test_nothing_but_nans_is_refused():
    with pytest.raises(mf.InputError, match="every ball has a NaN"):
        mf.repair(SQUARE, [[np.nan, 0]], [1])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "vertices", [[0, 6], np.add(TRIANGLE_1, 5e6), np.multiply(TETRAHEDRON, 1e-7)]
)
def test_any_mess_becomes_strictly_feasible(vertices, seed):
    rng = np.random.default_rng(seed)
    container = mf.Polytope.from_vertices(vertices)
    spread = container.inradius * rng.choice([0, 0.5, 3, 1e12], (25, 1))
    centers = container.vertices.mean(axis=0) + spread * rng.normal(size=(25, container.dim))
    radii = container.inradius * 10 ** rng.uniform(-4, 1, 25)
    repair = mf.repair(container, centers, radii)
    assert_strictly_feasible(repair.packing)
    assert np.all(repair.packing.radii <= radii)
    assert repair.sum_of_radii_lost / np.sum(radii - repair.packing.radii) == pytest.approx(1)

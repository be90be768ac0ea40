"""The cell bound in the plane."""

import math

import numpy as np
import pytest
from scipy.spatial import HalfspaceIntersection

import malfatti as mf
from cases import TRIANGLE_1
from malfatti.bounds.cells import most_sides
from malfatti.bounds.walled import walled_capacity

SQUARE = mf.Polytope.cube(2)


def around_unit_circle(sides):
    return sides * math.tan(math.pi / sides)


@pytest.mark.parametrize(("k", "spacing"), [(100, 0), (100, 0.02), (5000, 0)])
def test_sum_of_radii_is_that_of_hexagons_and_five_pentagons(k, spacing):
    """By Cauchy-Schwarz, as the cells in a square have 6k - 5 sides."""
    inverses = (k - 5) / around_unit_circle(6) + 5 / around_unit_circle(5)
    exact = (1 + spacing) * math.sqrt(inverses) - k * spacing / 2
    bound = mf.upper_bound(mf.Problem(SQUARE, k, "radii", spacing=spacing))
    assert exact <= bound.value <= exact * (1 + 1e-4)
    assert bound.method == "cells"


def test_area_of_equal_circles_is_below_the_hexagonal_density():
    """With radii from 0.01 to 0.0101, Fejes Tóth's argument gives no more than π / √12."""
    bound = mf.upper_bound(mf.Problem(SQUARE, 2850, min_radius=0.01, max_radius=0.0101))
    assert 2850 * math.pi * 1e-4 < bound.value < math.pi / 12**0.5


@pytest.mark.parametrize("k", [2, 3, 4, 7])
def test_random_cells_reach_the_number_of_sides_and_never_exceed_it(k):
    triangle, counts = mf.Polytope.from_vertices(TRIANGLE_1), set()
    for seed in range(30):
        rng = np.random.default_rng(seed)
        # Three points near the corners keep the others' cells off the boundary.
        shares = np.vstack([0.3 + 0.1 * np.eye(3), rng.dirichlet([3000] * 3, 4)])[:k]
        points = (shares if seed % 2 else rng.dirichlet([1] * 3, k)) @ triangle.vertices
        sides = 0
        for i, point in enumerate(points):
            others = np.delete(points, i, axis=0)
            normals = np.vstack([triangle.A, others - point])
            levels = np.append(triangle.b, (np.sum(others**2, axis=1) - point @ point) / 2)
            sides += len(HalfspaceIntersection(np.c_[normals, -levels], point).intersections)
        counts.add(sides)
    assert max(counts) == most_sides(k, 3)


def test_coarser_polygons_around_a_disc_are_no_smaller_than_regular_ones():
    capacity = walled_capacity(mf.Problem(mf.Ball(2), 2))
    areas = capacity.polygon_areas
    assert set(areas) >= set(range(4, 193))
    for corners, area in areas.items():
        assert (
            1
            <= area * capacity.enclosure.scale**2 / around_unit_circle(corners)
            < 1 + 8 / corners**2
        )


@pytest.mark.parametrize("objective", ["radii", "volume"])
@pytest.mark.parametrize("container", [SQUARE, mf.Ball(2), mf.Polytope.from_vertices(TRIANGLE_1)])
def test_lies_above_dense_packings_with_weights_and_gaps(container, objective):
    size, weights = container.inradius, np.random.default_rng(0).uniform(0.95, 1, 20)
    options = {
        "weights": weights,
        "spacing": 0.1 * size,
        "max_radius": 0.3 * size,
        "margin": 0.05 * size,
    }
    problem = mf.Problem(container, 20, objective, **options)
    bound = mf.upper_bound(problem)
    assert mf.pack(problem, iterations=3, workers=1).value < bound.value
    assert bound.method == "cells"

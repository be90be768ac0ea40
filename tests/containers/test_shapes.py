"""Boundaries in the plane and bounding boxes, against closed forms and Shapely."""

import math

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose

import malfatti as mf
from cases import ELL, KINDS
from malfatti.containers.container import geometry_of

SQUARE = mf.Polytope.box([4, 4])


def boundary(container):
    return geometry_of(container).region().boundary


def disc(center, radius):
    return shapely.Point(center).buffer(radius, quad_segs=512)


def random_mix(seed):
    """A container and Shapely's picture of it. On a grid, circles touch and meet in corners."""
    random = np.random.default_rng(seed)
    rings = ([(0, 0), (4, 0), (4, 4), (0, 4)], [[(1, 1), (2, 1), (2, 2), (1, 2)]])
    if seed % 3 == 0:
        container, shape = mf.Outline(*rings), shapely.Polygon(*rings)
    else:
        container, shape = SQUARE, shapely.box(0, 0, 4, 4)
        for _ in range(seed % 3):
            center, radius = random.integers(2, 7, 2) / 2, random.integers(4, 7) / 2
            container, shape = container & mf.Ball(2, radius, center), shape & disc(center, radius)
    centers, radii = random.uniform(-0.5, 4.5, (12, 2)), random.uniform(0.25, 1.1, 12)
    if seed % 2:
        centers, radii = np.round(2 * centers) / 2, np.round(2 * radii) / 2
    holes = shapely.union_all(list(map(disc, centers, radii)))
    return container.without(centers, radii), shape - holes


@pytest.mark.parametrize("seed", range(30))
def test_any_mix_of_walls_has_shapelys_boundary(seed):
    container, shape = random_mix(seed)
    assert container.volume == pytest.approx(shape.area, abs=5e-5)
    length = 0.0
    for loop in boundary(container):
        points = loop.split(0.01).corners
        assert shapely.dwithin(shape.boundary, shapely.points(points), 1e-3).all()
        length += shapely.LinearRing(points).length
    assert length == pytest.approx(shape.length, rel=1e-3)


@pytest.mark.parametrize(
    ("container", "area", "pieces"),
    [
        (KINDS["disc"], 9 * math.pi, [1]),
        (KINDS["semicircle"], math.pi / 2, [2]),
        (KINDS["annulus"], 3.36 * math.pi, [1, 1]),
        (mf.Ball(2) & mf.Ball(2, 1, (1, 0)), 2 * math.pi / 3 - math.sqrt(3) / 2, [2]),
        (mf.Ball(2) & mf.Ball(2), math.pi, [1]),
        (SQUARE & mf.Ball(2, 2, (2, 2)), 4 * math.pi, [1]),
        (SQUARE & mf.Ball(2, 4), 4 * math.pi, [3]),
        (SQUARE & mf.Ball(2, math.sqrt(8), (2, 2)), 16, [4]),
        (
            SQUARE.without([(1, 1), (1, 1), (1.5, 1), (3, 1)], [1, 1, 0.5, 1]),
            16 - 2 * math.pi,
            [1, 1, 4],
        ),
        (SQUARE.without([(9, 9), (5, 2), (1, 1), (0, 0)], [1, 1, 0, 1]), 16 - math.pi / 4, [5]),
        (KINDS["pierced ell"], 8.55 - 0.215 * math.pi, [1, 8]),
    ],
)
def test_areas_in_closed_form_and_no_needless_piece(container, area, pieces):
    assert container.volume == pytest.approx(area, rel=1e-14)
    assert sorted(len(loop.corners) for loop in boundary(container)) == pieces


@pytest.mark.parametrize(("scale", "shift"), [(1, 2.0**23), (2.0**-300, 0), (2.0**300, 0)])
def test_place_and_units_do_not_matter(scale, shift):
    def areas(scale, shift):
        ell, center = np.round(ELL) * scale + shift, np.full(2, scale + shift)
        wafer = mf.Ball(2, 2 * scale, center) & mf.Polytope.from_vertices(ell, hull=True)
        obstacles = np.array([(1, 1), (1.5, 0.25), (2, 2)]) * scale + shift, 0.625 * scale
        return [each.without(*obstacles).volume / scale**2 for each in (mf.Outline(ell), wafer)]

    assert areas(scale, shift) == pytest.approx(areas(1, 0), rel=1e-14)


def test_the_balls_of_a_packing_stay_whole_circles():
    balls = mf.greedy(mf.Problem(KINDS["semicircle"], 200))
    rest = balls.container.without(balls.centers, balls.radii)
    assert sum(loop.is_circle for loop in boundary(rest)) == 200
    assert rest.volume == pytest.approx(math.pi / 2 - balls.volume, rel=1e-12)


def test_many_edges_and_many_obstacles():
    angles = np.linspace(0, 2 * math.pi, 20_000, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    bitten, smooth = (each.without(ring[::20], 0.004) for each in (mf.Outline(ring), mf.Ball(2)))
    assert bitten.volume == pytest.approx(smooth.volume, rel=1e-12)
    assert [len(loop.corners) for loop in boundary(bitten)] == [1000]


@pytest.mark.parametrize(
    ("container", "lower", "upper"),
    [
        (mf.Ball(2) & mf.Ball(2, 1, (1.2, 0)), (0.2, -0.8), (1, 0.8)),
        (
            mf.Ball(2) & mf.Polytope.from_vertices([(-9, 0.6), (9, 0.6), (0, 9)]),
            (-0.8, 0.6),
            (0.8, 1),
        ),
        (mf.Ball(3) & mf.Ball(3, 1, (0, 0, 1.2)), (-0.8, -0.8, 0.2), (0.8, 0.8, 1)),
        (mf.Cylinder(2, 9) & mf.Ball(3, 5, (0, 0, -4.8)), (-1.4, -1.4, 0), (1.4, 1.4, 0.2)),
    ],
)
def test_the_extent_is_tight(container, lower, upper):
    assert_allclose(geometry_of(container).extent(), [lower, upper], rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ("name", "box"),
    [
        ("disc", [[7, -7], [13, -1]]),
        ("pipe", [[-1, -1, 0], [1, 1, 5]]),
        ("semicircle", [[-1, 0], [1, 1]]),
        ("pierced ell", [[0, 0], [4, 3]]),
    ],
)
def test_plain_extents_are_exact(name, box):
    assert np.array_equal(geometry_of(KINDS[name]).extent(), box)


def test_slices_and_shadows_of_a_cylinder():
    drum = geometry_of(mf.Cylinder(5, 4).without([(0, 0, 2)], 1))
    assert drum.section([0, 1], np.array([3, 0, 2.6])).area == pytest.approx(24.36 * math.pi)
    assert drum.section([2, 0], np.array([0, 3, 1.0])).area == pytest.approx(32)
    assert drum.projection([0, 1]).area == pytest.approx(25 * math.pi, rel=1e-3)
    assert drum.projection([1, 2]).area == pytest.approx(40)


@pytest.mark.parametrize(
    ("container", "edges", "contours"),
    [
        (mf.Ball(3, 2), 0, 4 * math.pi),
        (mf.Cylinder(1, 5), 4 * math.pi, 10),
        (mf.Cylinder(1, 5) & mf.Polytope.box([2, 2, 2]), math.pi + 10, 0),
        (mf.Cylinder(3, 9) & mf.Ball(3, 5), 12 * math.pi, 8 + 10 * math.asin(0.6)),
        (mf.Ball(3) & mf.Ball(3, 1, (0, 0, 1.2)), 1.6 * math.pi, 4 * math.acos(0.6)),
    ],
)
def test_the_lengths_of_the_lines_that_show_a_solid(container, edges, contours):
    geometry = geometry_of(container)
    lines = geometry.edges()[0], geometry.contours(np.array([0.6, 0.8, 0]))
    lengths = [np.linalg.norm(np.diff(each, axis=1), axis=2).sum() for each in lines]
    assert lengths == pytest.approx([edges, contours], rel=1e-3)

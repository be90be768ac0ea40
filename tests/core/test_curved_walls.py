"""The core's round walls, obstacles and outlines, against Shapely and closed forms."""

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from scipy.stats import ks_2samp

from malfatti.compiled import _core

NONE = np.empty((0, 2)), np.empty(0)


def wavy(corners, lobes=7):
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    return (1.5 + 0.4 * np.sin(lobes * angles))[:, None] * np.column_stack(
        [np.cos(angles), np.sin(angles)]
    )


REGIONS = {
    "ell": shapely.Polygon([(-1, -1), (3, -1), (3, 1), (1, 1), (1, 4), (-1, 4)]),
    "fine curve": shapely.Polygon(wavy(3000)),
    "holes": shapely.Polygon(wavy(40), [0.1 * wavy(5) + (0.8, 0.1), 0.1 * wavy(9) - (0.7, 0.4)]),
    "far parts": shapely.box(-1, -1, 1, 1) | shapely.box(500, 300, 501, 303),
}


@pytest.fixture(params=REGIONS)
def region(request):
    return REGIONS[request.param]


def walls_of(region):
    polygons = [shapely.geometry.polygon.orient(part) for part in shapely.get_parts(region)]
    rings = [np.array(ring.coords)[:-1] for ring in shapely.get_rings(polygons)]
    walls = _core.WallSet(2, corners=np.vstack(rings), ring_sizes=list(map(len, rings)))
    return _core.Walls(walls, region.bounds[:2], region.bounds[2:])


def depths(region, points):
    distances = shapely.distance(region.boundary, shapely.points(points))
    return np.where(shapely.contains_xy(region, *points.T), distances, -distances)


def ball(dim, obstacles=()):
    walls = _core.WallSet(dim, rounds=np.eye(dim + 1)[0], obstacles=obstacles)
    return _core.Walls(walls, -np.ones(dim), np.ones(dim))


def test_clearance_is_the_signed_distance(region, random):
    points = random.uniform(-2.5, 4.5, (500, 2))
    assert_allclose(walls_of(region).clearance(points), depths(region, points), atol=1e-12)


def test_near_equals_a_full_scan_inside_and_leads_back_from_outside(region, random):
    walls, points, reach = walls_of(region), random.uniform(-2, 2, (60, 2)), random.random(60)
    edges, inside = np.arange(walls.count), depths(region, points) > 0
    expected = []
    for i, point in enumerate(points):
        distances = walls.touch(edges, np.tile(point, (len(edges), 1)))[0]
        assert distances.min() == pytest.approx(abs(depths(region, point[None])[0]))
        expected += [[i, e] for e in (edges[distances <= reach[i]] if inside[i] else [walls.count])]
    assert walls.near(points, reach).tolist() == expected


@pytest.mark.parametrize("margin", [0, 1e-12, 0.2])
def test_move_inside_goes_no_further_than_it_must(region, random, margin):
    points = random.uniform(-2.5, 2.5, (200, 2))
    moved = walls_of(region).move_inside(points, margin)
    assert depths(region, moved).min() >= margin - 1e-15
    needed = shapely.distance(region.buffer(-margin), shapely.points(points))
    assert np.all(np.linalg.norm(moved - points, axis=1) <= 4 * needed + 0.01 * margin + 1e-9)


def test_samples_are_near_uniform(region):
    points = walls_of(region).sample(4000, 0)
    assert depths(region, points).min() > 0
    left, bottom, right, top = region.bounds
    for x, y in points[:10]:
        for half in (shapely.box(left, bottom, x, top), shapely.box(left, bottom, right, y)):
            share = np.mean(shapely.contains_xy(half, *points.T))
            assert share == pytest.approx((half & region).area / region.area, abs=0.03)


@pytest.mark.parametrize("dim", [1, 2, 3, 12])
def test_samples_of_a_ball_are_near_uniform(dim, random):
    volumes = np.linalg.norm(ball(dim).sample(3000, 0), axis=1) ** dim
    assert ks_2samp(volumes, random.random(3000)).statistic < 0.05


def springs(walls, centers, radii):
    ones = np.ones(len(radii))
    problem = _core.Problem(
        walls, power=1, weights=ones, ratios=[], lower=0 * ones, upper=9 * ones, leeway=0
    )
    return lambda shifts: _core.probe_springs(problem, centers, radii, shifts, softness=0.2)


@pytest.mark.parametrize("name", ["ell", "fine curve", "holes", "disc", "sphere"])
def test_the_gradient_of_the_springs_matches_differences(name, random):
    walls = {"disc": ball(2, [0.2, 0.5, 0, 0.1, -0.3, 0.3]), "sphere": ball(3)}.get(name)
    walls = walls or walls_of(REGIONS[name])
    centers = walls.sample(60, 1)
    centers = centers[walls.clearance(centers) > 0.05][:12]
    probe, shifts = springs(walls, centers, np.full(12, 0.5)), np.zeros((12, centers.shape[1] + 1))
    steps = 2**-8 * np.eye(shifts.size).reshape(-1, *shifts.shape)
    expected = np.array([probe(step)[0] - probe(-step)[0] for step in steps]) * 2**7
    assert_allclose(probe(shifts)[1].ravel(), expected, atol=4e-3 * np.abs(expected).max())


@pytest.mark.parametrize("center", [(0.7, 0.8), (0.2, -0.6), (-0.7, -0.6), (2.0, 0.7)])
def test_dividing_the_edges_changes_no_spring(center):
    coarse = REGIONS["ell"]
    pushes = []
    for region in (coarse, coarse.segmentize(0.01)):
        _, gradient, unit = springs(walls_of(region), [center], [0.6])(np.zeros((1, 3)))
        pushes.append(unit * gradient[0, 1:])
    assert_allclose(*pushes, atol=1e-6)
    if center == (0.7, 0.8):  # against the reflex corner, which two edges share
        assert np.linalg.norm(pushes[0]) == pytest.approx(0.6 - np.hypot(0.3, 0.2))


@pytest.mark.parametrize("dim", [1, 2, 3, 8])
def test_a_hole_fills_an_empty_ball(dim, random):
    for start in random.uniform(-0.3, 0.3, (5, dim)):
        center, radius, _ = _core.probe_hole(ball(dim), np.empty((0, dim)), [], start, guess=0.1)
        assert (radius, *center) == pytest.approx([1, *np.zeros(dim)], abs=1e-12)


@pytest.mark.parametrize("dim", [2, 3, 8])
def test_a_hole_that_two_contacts_hold_is_found_to_all_digits(dim, random):
    walls = ball(dim, [0.25, 0.3, *np.zeros(dim - 1)])
    for start in walls.sample(5, 0):
        center, radius, _ = _core.probe_hole(walls, np.empty((0, dim)), [], start, guess=0.1)
        assert (radius, *center) == pytest.approx([0.525, -0.475, *np.zeros(dim - 1)], abs=1e-11)


def test_a_hole_that_starts_outside_an_outline_ends_inside(region, random):
    for start in random.uniform(-2.5, 2.5, (20, 2)):
        center, radius, _ = _core.probe_hole(walls_of(region), *NONE, start, guess=0.05)
        assert depths(region, center[None])[0] == pytest.approx(radius)
        assert radius > 0.1

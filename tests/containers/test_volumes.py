"""Volumes on a line, in space and beyond."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

import malfatti as mf
from cases import KINDS
from malfatti.containers.container import geometry_of

PI = math.pi
BALL = 4 * PI / 3
CUBE = mf.Polytope.cube(3)
WEDGE = mf.Polytope([(-1, 0, 1), (0, 0, -1), (1, 0, 0), (0, 1, 0), (0, -1, 0)], [0, 0, 2, 2, 2])


def cap(radius, height):
    return PI * height**2 * (3 * radius - height) / 3


def above(height, dim=3):
    cube = mf.Polytope.cube(dim)
    return mf.Polytope(cube.A, np.r_[np.full(dim - 1, 9), -height, np.full(dim, 9)])


def test_every_kind_has_the_volume_that_random_points_find(kind):
    geometry = geometry_of(kind)
    lower, upper = geometry.extent()
    points = np.random.default_rng(0).uniform(lower, upper, (100_000, kind.dim))
    inside = geometry.frame.compiled.clearance(geometry.frame.to_frame(points, 0)[0]) > 0
    assert kind.volume == pytest.approx(inside.mean() * np.prod(upper - lower), rel=0.015)
    assert geometry.cheap_volume == kind.volume


@pytest.mark.parametrize(
    ("container", "volume"),
    [
        (mf.Polytope.box([10]).without([[0], [4], [5], [4.5], [12]], [1, 1, 1, 0.1, 1]), 6),
        (mf.Ball(1, 0.1, 1e7) & mf.Ball(1, 2e7), 0.2),
        (mf.Ball(4, 0.1), PI**2 / 2e4),
        (mf.Cylinder(2, 3) & mf.Cylinder(3, 2), 8 * PI),
        (mf.Ball(3) & above(0.999), cap(1, 1 - 0.999)),
        (mf.Ball(5) & above(0, 5), 4 * PI**2 / 15),
        (mf.Ball(3) & mf.Ball(3, 1, (1, 0, 0)), 2 * cap(1, 0.5)),
        (mf.Ball(3).without([(1, 0, 0)], 1), BALL - 2 * cap(1, 0.5)),
        (mf.Ball(3, 2).without([(0, 0, 0)] * 3, [1, 0.5, 1]), 7 * BALL),
        (mf.Ball(3, 3).without([(0, 0, 0), (1, 0, 0)], 1), 25 * BALL + 2 * cap(1, 0.5)),
        (CUBE & mf.Ball(3, 0.6, [0.5] * 3), 0.216 * BALL - 6 * cap(0.6, 0.1)),
        (mf.Polytope.cube(4).without([[0.5] * 4, [3] * 4], 0.5), 1 - PI**2 / 32),
        (mf.Polytope.cube(4) & mf.Ball(4, 3), 1),
        # These are integrated.
        (CUBE & mf.Ball(3), BALL / 8),
        (KINDS["pierced cube"], 1 - BALL * (0.008 + 0.027 / 8)),
        (mf.Cylinder(3, 9) & mf.Ball(3, 5), 36 * PI + cap(5, 1)),
        (mf.Cylinder(1, 3) & mf.Ball(3, 2, (1, 0, 0)), 8 * (3 * PI - 4) / 9),  # Viviani's
        (mf.Cylinder(1, 3) & WEDGE, 2 / 3),  # Archimedes' hoof
        (mf.Cylinder(1, 1e6) & mf.Ball(3, 1e6), PI * 1e6),
        (mf.Cylinder(2, 3).without([(0, 0, 0), (0, 0, 2)], 1), 12 * PI - 1.5 * BALL),
    ],
)
def test_closed_forms(container, volume):
    assert container.volume == pytest.approx(volume, rel=1e-11)


@pytest.mark.parametrize("seed", range(3))
def test_turning_moving_and_scaling_keep_ten_digits(seed):
    random = np.random.default_rng(seed)
    corners, centers = random.normal(size=(9, 3)), 0.6 * random.normal(size=(6, 3))

    def volume(turn, scale, shift):
        solid = mf.Polytope.from_vertices(turn.apply(corners) * scale + shift, hull=True)
        solid &= mf.Ball(3, 1.3 * scale, [shift] * 3)
        return solid.without(turn.apply(centers) * scale + shift, 0.5 * scale).volume / scale**3

    turned = volume(Rotation.random(rng=random), 1e-30, 1e-28)
    assert turned == pytest.approx(volume(Rotation.identity(), 1, 0), rel=1e-10)


def test_cells_agree_with_the_areas_of_upright_slices():
    solid = mf.Cylinder(1, 1).without([(0.9, 0.1, 0.8), (0.7, -0.2, 0.9)], [0.4, 0.3])
    geometry = geometry_of(solid)

    def area(y):
        return geometry.section([0, 2], np.array([0, y, 0.1])).area

    expected = quad(area, -1, 1, points=[-0.5, -0.3, 0.1, 0.5], epsabs=1e-6, limit=200)[0]
    assert solid.volume == pytest.approx(expected, abs=1e-6)


def test_what_cannot_be_computed_is_refused_by_name():
    orthant = mf.Polytope.cube(4) & mf.Ball(4)
    with pytest.raises(mf.InputError, match="volume: in dimension 4"):
        _ = orthant.volume
    assert geometry_of(orthant).cheap_volume is None


def test_only_crowds_that_overlap_are_costly():
    grid = (np.indices([10] * 3).reshape(3, -1).T + 0.5) / 10
    assert geometry_of(CUBE.without(grid, 0.05)).cheap_volume == pytest.approx(1 - PI / 6)
    assert geometry_of(CUBE.without(grid, 0.075)).cheap_volume is None
    assert geometry_of(mf.Ball(2, 3).without(grid[:, :2], 0.5)).cheap_volume is None

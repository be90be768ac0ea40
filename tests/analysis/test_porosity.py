"""Porosity profiles, judged by points on each surface and by the balls' volume."""

import math

import numpy as np
import pytest

import malfatti as mf

# Off the axis, across it, and on it.
CENTERS = np.array([(1.3, 0.2, 0.0), (-0.2, 0.1, 0.9), (0, 0, -0.8), (-0.9, -1.0, -0.2)])
RADII = np.array([0.6, 0.5, 0.7, 0.4])


def free_share(points, centers, radii):
    return np.mean(np.all(np.linalg.norm(points[:, None] - centers, axis=2) > radii, axis=1))


def profile(container, centers, radii, *axis, **options):
    return mf.structure(mf.Packing(container, centers, radii)).porosity_profile(*axis, **options)


@pytest.mark.parametrize("dim", [2, 3, 5])
def test_in_a_ball(dim):
    centers = np.pad(CENTERS, ((0, 0), (0, 2)))[[0, 2, 3], :dim]
    rays = np.random.default_rng(0).normal(size=(40_000, dim))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    radii = [0.6, 0.55, 0.4]
    distance, porosity = profile(mf.Ball(dim, 2, [5] * dim), centers + 5, radii, bins=8)
    expected = [free_share((2 - depth) * rays, centers, radii) for depth in distance]
    assert porosity == pytest.approx(expected, abs=0.008)


@pytest.mark.parametrize("periodic", [False, True])
def test_in_a_cylinder(periodic):
    centers = np.add(CENTERS, (0, 0, 2))
    distance, porosity = profile(mf.Cylinder(2, 4, periodic), centers, RADII, bins=8)
    # Of a low bed, the middle half counts.
    low, high = (0, 4) if periodic else (0.5 + 2.9 / 4, 3.4 - 2.9 / 4)
    turn, z = np.arange(30_000) * 0.5 * (math.sqrt(5) - 1), np.linspace(0, 1, 30_000)
    around = np.column_stack([np.cos(2 * np.pi * turn), np.sin(2 * np.pi * turn)])
    surfaces = [np.column_stack([(2 - at) * around, low + z * (high - low)]) for at in distance]
    assert porosity == pytest.approx([free_share(s, centers, RADII) for s in surfaces], abs=0.001)


def test_a_cylinders_profile_adds_up_to_the_volume_of_the_balls():
    distance, porosity = profile(mf.Cylinder(2, 4, True), CENTERS, RADII, bins=2_000)
    solid = np.sum((1 - porosity) * 2 * math.pi * (2 - distance) * 4) * 2 / 2_000
    assert solid == pytest.approx(4 / 3 * math.pi * np.sum(RADII**3), rel=1e-5)


def test_empty_room_above_a_bed_does_not_count():
    column = [(1.5, 0, 0.5 + z) for z in range(20)]
    tall, endless = profile(mf.Cylinder(2, 90), column, 0.5), mf.Cylinder(2, 20, True)
    assert tall.porosity == pytest.approx(profile(endless, column, 0.5).porosity, abs=1e-9)


def test_across_planes():
    def disc(height):
        return math.pi * np.maximum(1 - height**2, 0)

    z, porosity = profile(mf.PeriodicBox([3, 4, 10], "xy"), [(0, 0, 1)], 1)
    assert porosity == pytest.approx(1 - disc(z - 1) / 24)
    z, porosity = profile(mf.PeriodicBox([3, 4, 10]), [(0, 0, 20.5)], 1, "z")
    assert porosity == pytest.approx(1 - (disc(z - 0.5) + disc(z - 10.5)) / 12)
    z, porosity = profile(mf.Cylinder(2, 5), [(0, 0, 3)], 1, 2)
    assert porosity == pytest.approx(1 - disc(z - 3) / (4 * math.pi))
    x, porosity = profile(mf.Polytope.box([8]), [[3]], 1, 0)
    assert np.array_equal(porosity, abs(x - 3) > 1)


def test_sampling_in_a_square_finds_the_chords_of_a_disc():
    depth, porosity = profile(mf.Polytope.box([10, 10]), [(5, 1)], 1, reach=3, bins=12)
    chords = 2 * np.sqrt(np.maximum(1 - (depth - 1) ** 2, 0))
    assert porosity == pytest.approx(1 - chords / (4 * (10 - 2 * depth)), abs=0.004)


def test_refusals_name_their_cause():
    with pytest.raises(mf.InputError, match="this periodic box has none"):
        profile(mf.PeriodicBox([3, 3]), [(1, 1)], 1)
    with pytest.raises(mf.InputError, match="cylinder's own axis"):
        profile(mf.Cylinder(2, 5), [(0, 0, 3)], 1, "x")
    with pytest.raises(mf.InputError, match="reach must be"):
        profile(mf.Cylinder(2, 5), [(0, 0, 3)], 1, reach=-1)

"""Point groups of orbits under groups that are built here from their generators."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import malfatti as mf

SQUARE = mf.Polytope.cube(2)
MIRROR_X, MIRROR_Z, INVERSION = np.diag([-1, 1, 1]), np.diag([1, 1, -1]), -np.eye(3)
SWAP = np.eye(3)[[1, 0, 2]]


def symmetry(container, centers, radii, gap=1e-6):
    return mf.structure(mf.Packing(container, centers, radii), gap).symmetry


@pytest.mark.parametrize(
    ("name", "turns", "improper"),
    [
        ("C1", "C1", None),
        ("Cs", "C1", MIRROR_Z),
        ("Ci", "C1", INVERSION),
        ("C5", "C5", None),
        ("C2v", "C2", MIRROR_X),
        ("C2h", "C2", MIRROR_Z),
        ("C3h", "C3", MIRROR_Z),
        ("S4", "C2", SWAP @ MIRROR_X @ MIRROR_Z),
        ("S6", "C3", INVERSION),
        ("D2", "D2", None),
        ("D2d", "D2", SWAP),
        ("D2h", "D2", INVERSION),
        ("D3d", "D3", INVERSION),
        ("D12h", "D12", MIRROR_Z),
        ("T", "T", None),
        ("Td", "T", SWAP),
        ("Th", "T", INVERSION),
        ("O", "O", None),
        ("Oh", "O", INVERSION),
        ("I", "I", None),
        ("Ih", "I", INVERSION),
    ],
)
def test_orbits_in_a_sphere(name, turns, improper):
    group, random = Rotation.create_group(turns).as_matrix(), np.random.default_rng(3)
    if improper is not None:
        group = np.vstack([group, improper @ group])
    centers = (random.uniform(-0.5, 0.5, (4, 3)) @ group.mT).reshape(-1, 3)
    centers = Rotation.from_rotvec([0.3, 0.5, 0.7]).apply(centers)
    centers += random.normal(0, 1e-10, centers.shape)
    assert symmetry(mf.Ball(3, 2, (9, 0, 1)), np.add(centers, (9, 0, 1)), 1e-3) == name


@pytest.mark.parametrize(
    ("container", "center", "name"),
    [
        (mf.Polytope.box([4]), [2], "D1"),
        (mf.Polytope.box([4]), [1], "C1"),
        (SQUARE, (0.5, 0.5), "D4"),
        (SQUARE, (0.3, 0.3), "D1"),
        (SQUARE, (0.3, 0.4), "C1"),
        (SQUARE.without([(0.2, 0.2), (0.8, 0.8)], [0.01, 0.011]), (0.5, 0.5), "D1"),
        (mf.Polytope([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 2)], [1] * 4 + [3.1]), (0, 0), "D4"),
        (mf.Polytope([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1)], [1] * 4 + [1.999]), (0, 0), "D1"),
        (mf.Outline([(0, 0), (0.3, 0), (2, 0), (2, 1), (0, 1)]), (1, 0.5), "D2"),
        (mf.Outline([(0, 0), (2, 0), (3, 1), (1, 1)]), (1.5, 0.5), "C2"),
        (mf.Ball(2), (0, 0), "O(2)"),
        (mf.Ball(2), (0.2, 0.1), "D1"),
        (mf.Ball(3), (0, 0, 0), "O(3)"),
        (mf.Ball(3), (0.1, 0.2, 0), "Cinfv"),
        (mf.Cylinder(1, 2), (0, 0, 1), "Dinfh"),
        (mf.Cylinder(1, 2), (0.3, 0.1, 1), "C2v"),
        (mf.Polytope.cube(3), (0.5, 0.5, 0.5), "Oh"),
        (mf.Polytope.box([1, 1, 2]), (0.5, 0.5, 1), "D4h"),
        (mf.Polytope.cube(4), [0.5] * 4, None),
    ],
)
def test_one_ball_has_what_its_place_leaves_of_the_containers_group(container, center, name):
    assert symmetry(container, [center], 0.05) == name


def test_sizes_count_and_the_gap_sets_the_tolerance():
    centers = np.array([(0.25, 0.25), (0.75, 0.25), (0.75, 0.75), (0.25, 0.75)])
    assert symmetry(SQUARE, centers, [0.2, 0.1, 0.2, 0.1]) == "D2"
    centers += np.random.default_rng(0).normal(0, 3e-5, centers.shape)
    assert [symmetry(SQUARE, centers, 0.2, gap) for gap in (1e-6, 1e-3)] == ["C1", "D4"]


def test_a_rattler_may_be_anywhere_in_its_cage_but_needs_its_counterpart():
    angles, radius = 2 * np.pi * np.arange(7) / 7, 1 / (1 + 1 / math.sin(math.pi / 7))
    ring = (1 - radius) * np.column_stack([np.cos(angles), np.sin(angles)])
    assert symmetry(mf.Ball(2), [*ring, (0.03, 0.05)], radius) == "D7"
    four = [(0.25, 0.25), (0.75, 0.25), (0.75, 0.75), (0.25, 0.75)]
    assert symmetry(SQUARE, [*four, (0.505, 0.05)], [0.25] * 4 + [0.03]) == "D1"

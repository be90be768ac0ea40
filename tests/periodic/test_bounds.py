"""`upper_bound` in containers that wrap, against packings that exist."""

import itertools
import math

import numpy as np
import pytest

import malfatti as mf
from cases import PERIODIC, assert_strictly_feasible
from malfatti.containers.resizing import scaled

ROOT_2, ROOT_3 = math.sqrt(2), math.sqrt(3)


def bound(container, k, objective="equal", **options):
    return mf.upper_bound(mf.Problem(container, k, objective, **options))


@pytest.mark.parametrize("name", PERIODIC)
@pytest.mark.parametrize("objective", ["volume", "radii", "equal", "scale"])
def test_no_packing_found_exceeds_it(name, objective):
    container = PERIODIC[name]
    rng = np.random.default_rng(list(f"{name}{objective}".encode()))
    for k in (1, 2, int(rng.integers(3, 7)), int(rng.integers(7, 14))):
        spacing, margin = container.inradius * rng.choice([0, 0.1], 2) * [1, 5]
        shares = {"scale": "ratios", "equal": None}.get(objective, "weights")
        options = {shares: rng.choice([1, 1, 0.6], k)} if shares else {}
        problem = mf.Problem(container, k, objective, spacing=spacing, margin=margin, **options)
        found = mf.pack(problem, iterations=4, workers=1)
        assert_strictly_feasible(found)
        assert found.value <= mf.upper_bound(problem).value


def checkerboard(sides):
    """The whole points with an even sum: fcc in space, and D4 in four dimensions."""
    points = np.array(list(itertools.product(*map(range, sides))), dtype=float)
    return points[points.sum(axis=1) % 2 == 0]


@pytest.mark.parametrize("spacing", [0, 0.3])
@pytest.mark.parametrize(
    ("sides", "stretch", "distance", "tight"),
    [
        ((2, 2), (1, ROOT_3), 2, True),
        ((10, 6), (1, ROOT_3), 2, True),
        ((2, 2, 2), 1, ROOT_2, True),
        ((4, 6, 2), 1, ROOT_2, True),
        ((2, 2, 2, 2), 1, ROOT_2, False),
        ((4, 4, 2, 2), 1, ROOT_2, False),
    ],
)
def test_lattices_do_not_exceed_it(sides, stretch, distance, tight, spacing):
    box, centers = mf.PeriodicBox(np.multiply(sides, stretch)), checkerboard(sides) * stretch
    k, radius = len(centers), (distance - spacing) / 2 * (1 - 1e-14)
    lattice = mf.Packing(box, centers, np.full(k, radius), spacing=spacing)
    assert_strictly_feasible(lattice)
    for objective, value in {
        "equal": radius,
        "radii": k * radius,
        "volume": lattice.volume,
    }.items():
        assert value <= bound(box, k, objective, spacing=spacing).value
    assert (bound(box, k, spacing=spacing).value < radius * (1 + 1e-9)) == tight


def test_it_meets_the_e8_lattice():
    """Half of each word of the extended Hamming code."""
    bits = np.array(list(itertools.product((0, 1), repeat=4)))
    centers = np.hstack([bits, bits @ (1 - np.eye(4)) % 2]) / 2
    box = mf.PeriodicBox([1] * 8)
    assert_strictly_feasible(mf.Packing(box, centers, np.full(16, 0.5)))
    assert bound(box, 17).value < 0.5 <= bound(box, 16).value


def test_the_sum_of_radii_on_a_torus_is_near_that_of_the_hexagonal_lattice():
    found = bound(mf.PeriodicBox([10, 6 * ROOT_3]), 30, "radii")
    assert (found.value, found.method) == (pytest.approx(30, rel=1e-4), "cells")


@pytest.mark.parametrize(
    ("container", "k", "gaps", "radius"),
    [
        (mf.PeriodicBox([1, 3]), 1, {"spacing": 0.2, "margin": 7}, 0.4),
        (mf.PeriodicBox([1, 3], axes="x"), 1, {"margin": 1.25}, 0.25),
        (mf.PeriodicBox([1, 1]), 2, {}, ROOT_2 / 4),
        (mf.PeriodicBox([1, 1, 1]), 2, {}, ROOT_3 / 4),
        (mf.PeriodicBox([7]), 5, {"spacing": 0.4}, 0.5),
        # Three rows of five between two walls, and a zigzag in a tube.
        (mf.PeriodicBox([10, 3 + 2 * ROOT_3], axes="x"), 15, {"margin": 0.5}, 1),
        (mf.Cylinder(1.6, 16, periodic=True), 10, {}, 1),
    ],
    ids=repr,
)
@pytest.mark.parametrize("unit", [1, 1e-100])
def test_it_meets_known_optima(container, k, gaps, radius, unit):
    gaps = {name: gap * unit for name, gap in gaps.items()}
    value = bound(scaled(container, unit), k, **gaps).value / unit
    assert radius * (1 - 1e-15) <= value <= radius * (1 + 1e-9)


def test_what_meets_its_own_image_is_impossible():
    torus = PERIODIC["thin torus"]
    for options in ({"spacing": 0.31}, {"spacing": 1e150}, {"min_radius": 0.1, "spacing": 0.11}):
        with pytest.raises(mf.PackingNotFound) as refusal:
            bound(torus, 1, **options)
        assert refusal.value.impossible
    assert bound(torus, 7, spacing=0.3).value < 1e-9

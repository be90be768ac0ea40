"""The volume around obstacles that are piled on each other."""

import math

import numpy as np
import pytest

import malfatti as mf
from malfatti.containers.shapes import heaps


@pytest.mark.parametrize("container", [mf.Polytope.cube(2), mf.Ball(2, 0.5, (0.5, 0.5))])
def test_a_heap_leaves_the_area_that_all_its_pairs_do(container, monkeypatch):
    rng = np.random.default_rng(0)
    centers, radii = rng.normal(0.7, 0.08, (700, 2)), rng.uniform(0.05, 0.15, 700)
    assert heaps.is_heap(centers, radii)
    area = container.without(centers, radii).volume
    monkeypatch.setattr(heaps, "is_heap", lambda *_: False)
    assert area == pytest.approx(container.without(centers, radii).volume, rel=1e-12)


@pytest.mark.parametrize("dim", [2, 3])
def test_copies_of_two_balls_and_those_inside_them_count_once(dim):
    rng, r, d = np.random.default_rng(1), 0.2, 0.1
    centers, radii = np.full((900, dim), 0.45), np.full(900, r)
    centers[::2, 0] += d
    centers[300:] += rng.uniform(-0.02, 0.02, (600, dim))
    radii[300:] = rng.uniform(0.05, 0.15, 600)
    assert heaps.is_heap(centers, radii)
    union = {
        2: 2 * r * r * (math.pi - math.acos(d / 2 / r)) + d / 2 * math.sqrt(4 * r * r - d * d),
        3: 8 / 3 * math.pi * r**3 - math.pi * (4 * r + d) * (2 * r - d) ** 2 / 12,
    }[dim]
    assert mf.Polytope.cube(dim).without(centers, radii).volume == pytest.approx(1 - union)

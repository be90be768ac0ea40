"""Containers in the core's frame, each with its distances worked out again in NumPy.

A test that takes `shape` runs on all of them, so a new kind of wall needs only an entry here.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.spatial import HalfspaceIntersection

from malfatti.compiled import _core


@dataclass
class Shape:
    walls: _core.Walls
    distances: Callable  # from points to a table with a column for each wall
    uniform: Callable  # from a count and a generator to exactly uniform points
    dim: int

    def clearance(self, points):
        return self.distances(points).min(axis=-1)


def polytope(normals, offsets, corners, uniform):
    lower, upper = corners.min(axis=0), corners.max(axis=0)
    walls = _core.Walls(_core.WallSet(len(lower), normals=normals, offsets=offsets), lower, upper)
    return Shape(walls, lambda points: offsets - points @ normals.T, uniform, len(lower))


def box(*halves, turned=False):
    n, halves = len(halves), np.array(halves, dtype=float)
    axes = np.linalg.qr(np.random.default_rng(n).normal(size=(n, n)))[0] if turned else np.eye(n)
    reach = halves @ np.abs(axes)
    return polytope(
        np.vstack([axes, -axes]),
        np.tile(halves, 2),
        np.array([-reach, reach]),
        lambda count, random: random.uniform(-halves, halves, (count, n)) @ axes,
    )


def around_unit_circle(degrees):
    angles = np.radians(degrees)
    normals, offsets = np.column_stack([np.cos(angles), np.sin(angles)]), np.ones(len(angles))
    corners = HalfspaceIntersection(np.column_stack([normals, -offsets]), np.zeros(2)).intersections

    def uniform(count, random):
        points = random.uniform(corners.min(axis=0), corners.max(axis=0), (10 * count, 2))
        return points[(points @ normals.T < 1).all(axis=1)][:count]

    return polytope(normals, offsets, corners, uniform)


SHAPES = {
    "interval": box(1),
    "square": box(1, 1),
    "triangle": around_unit_circle([10, 150, 260]),
    "40-gon": around_unit_circle(9 * np.arange(40)),
    "turned brick": box(1, 1.5, 2, turned=True),
    "5-cube": box(1, 1, 1, 1, 1),
    # Too small a part of their bounding boxes to be sampled from those.
    "turned strip": box(1, 1000, turned=True),
    "turned needle": box(1, 1, 300, turned=True),
}


@pytest.fixture(params=SHAPES)
def shape(request):
    """Each container in turn, or those that a test names by indirect parameters."""
    return SHAPES[request.param]


@pytest.fixture
def random():
    return np.random.default_rng(0)

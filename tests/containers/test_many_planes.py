"""Many planes are indexed, and in the plane searched as edges. Neither may change an answer."""

import numpy as np
import pytest

import malfatti as mf
from malfatti.containers.container import frame_of


def faceted(dim, planes, seed=0):
    """Rows of any scale, of which some are repeated and many redundant."""
    rng = np.random.default_rng(seed)
    normals = rng.normal(size=(planes, dim))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    offsets = 1 + rng.choice([0, 0.01], planes)
    A = np.vstack([normals, normals[:9]]) / np.linspace(1, 3, dim)
    scales = rng.uniform(0.1, 10, len(A))
    b = np.append(offsets, offsets[:9]) + A @ np.full(dim, 7.0)
    return mf.Polytope(A * scales[:, None], b * scales)


def clearances(container, points):
    return (container.b - points @ container.A.T) / np.linalg.norm(container.A, axis=1)


@pytest.mark.parametrize("dim", [2, 3, 4])
def test_the_core_finds_the_planes_that_a_scan_does(dim):
    frame = frame_of(faceted(dim, 500))
    points = np.random.default_rng(1).normal(size=(300, dim))
    gaps = frame.walls.planes.b - points @ frame.walls.planes.A.T
    assert frame.compiled.clearance(points) == pytest.approx(gaps.min(axis=1), abs=1e-13)
    near = frame.compiled.near(points, np.full(300, 0.1))
    assert sorted(map(tuple, near.tolist())) == list(zip(*np.nonzero(gaps <= 0.1), strict=True))


@pytest.mark.parametrize("dim", [2, 3])
def test_verify_and_repair_miss_no_plane(dim):
    container, rng = faceted(dim, 600), np.random.default_rng(2)
    points = 7 + rng.uniform(-1, 1, (6000, dim)) * np.linspace(1, 3, dim)
    points = points[clearances(container, points).min(axis=1) > 0]
    radii = rng.uniform(0, 0.004, len(points))
    crossed = np.nonzero(clearances(container, points) < radii[:, None])
    found = mf.verify(container, points, radii).violations
    walls = sorted((each.balls[0], each.wall) for each in found if each.kind == "wall")
    assert walls == list(zip(*crossed, strict=True))
    assert walls
    repaired = mf.repair(container, points, radii).packing
    assert np.all(clearances(container, repaired.centers) >= repaired.radii[:, None])


@pytest.mark.parametrize("gaps", [{}, {"spacing": 0.05}, {"margin": 0.05}])
@pytest.mark.parametrize("objective", ["equal", "radii", "volume"])
def test_a_polygon_searched_as_edges_ends_at_a_kkt_point_of_its_planes(objective, gaps):
    container = faceted(2, 700).without((7, 7.5), 0.3) if gaps else faceted(2, 700)
    problem = mf.Problem(container, 8, objective, **gaps)
    result = mf.pack(problem, iterations=5)
    assert mf.verify(container, result.centers, result.radii, **gaps).ok
    assert result.point == "stationary"

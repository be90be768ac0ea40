"""Containers that many tests use, and a feasibility check that owes nothing to the package."""

import itertools
from fractions import Fraction

import numpy as np

TRIANGLE_1 = [(2, 2), (4, 19), (24, 8)]
TRIANGLE_2 = [(0, 0), (3, 4), (8, 6)]
PENTAGON = [(0, 0), (4, 0), (4, 1), (2, 1.1), (0, 1)]
TETRAHEDRON = [(0, 0, 0), (3, 0, 0), (1, 2, 0), (1, 1, 2)]


def assert_strictly_feasible(packing):
    """In floating point with no tolerance, and in rational arithmetic where it is close."""
    A, b = packing.container.A, packing.container.b
    u, r = packing.centers, packing.radii
    assert np.all(r >= 0)
    assert np.all(u @ A.T + np.outer(r, np.linalg.norm(A, axis=1)) <= b)
    distances = np.linalg.norm(u[:, None] - u, axis=2)
    reach = r[:, None] + r
    np.fill_diagonal(distances, np.inf)
    assert np.all(distances >= reach)

    centers = [[Fraction(x) for x in center] for center in u.tolist()]
    radii = [Fraction(x) for x in r.tolist()]
    walls = [([Fraction(x) for x in a], Fraction(c)) for a, c in zip(A.tolist(), b, strict=True)]
    for (center, radius), (a, c) in itertools.product(zip(centers, radii, strict=True), walls):
        slack = c - sum(p * q for p, q in zip(a, center, strict=True))
        assert slack >= 0
        assert slack**2 >= radius**2 * sum(p * p for p in a)
    for i, j in np.argwhere(np.triu(distances < 1.001 * reach)):
        squared = sum((p - q) ** 2 for p, q in zip(centers[i], centers[j], strict=True))
        assert squared >= (radii[i] + radii[j]) ** 2

"""Containers that many tests use, and a feasibility check that owes nothing to the package."""

import itertools
from fractions import Fraction

import numpy as np

import malfatti as mf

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


def random_problem(seed, k, dim):
    """A feasible problem with any objective, and often weights and radius bounds.

    `k` and `dim` are inclusive ranges. A third of the containers have mirror symmetries.
    """
    rng = np.random.default_rng(seed)
    k, dim = (int(rng.integers(low, high + 1)) for low, high in (k, dim))
    if dim == 1 or rng.random() < 1 / 3:
        container = mf.Polytope.box(rng.choice([1.0, 1.0, 1.7], dim))
    else:
        points = rng.normal(size=(dim + int(rng.integers(1, 5)), dim)) * rng.uniform(0.5, 2, dim)
        container = mf.Polytope.from_vertices(points + rng.normal(size=dim), hull=True)

    objective = ("volume", "radii", "equal", "scale")[seed % 4]
    options = {}
    if objective == "scale":
        options["ratios"] = rng.choice([1.0, 1.0, 0.8, 0.5], k)
    elif objective != "equal" and rng.random() < 0.7:
        options["weights"] = rng.permutation([1.0, *rng.choice([0.0, 0.3, 0.9, 1.0, 2.0], k - 1)])
    # k balls of a k-th of the inradius fit in a row.
    small = container.inradius / k * (0.4 if objective == "scale" else 0.9)
    if rng.random() < 0.5:
        options["min_radius"] = small * rng.choice([0.0, 0.5, 1.0], k)
    if rng.random() < 0.5:
        options["max_radius"] = container.inradius * rng.choice([0.95 / k, 0.95, 5.0], k)
    return mf.Problem(container, k, objective, **options)

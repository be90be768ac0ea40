"""Containers that many tests use, and a feasibility check that takes only their walls from us."""

import itertools
import math
from fractions import Fraction

import numpy as np

import malfatti as mf
from malfatti.containers.container import geometry_of

TRIANGLE_1 = [(2, 2), (4, 19), (24, 8)]
TRIANGLE_2 = [(0, 0), (3, 4), (8, 6)]
PENTAGON = [(0, 0), (4, 0), (4, 1), (2, 1.1), (0, 1)]
TETRAHEDRON = [(0, 0, 0), (3, 0, 0), (1, 2, 0), (1, 1, 2)]


ELL = [(0, 0), (4, 0), (4, 1.5), (1.7, 1.5), (1.7, 3), (0, 3)]
_STAR = [
    ((1 + i % 2) * np.cos(i * np.pi / 5), (1 + i % 2) * np.sin(i * np.pi / 5)) for i in range(10)
]
_ISLANDS = [[[(0, 0), (2, 0), (2, 2), (0, 2)]], [[(5, 0), (7, 0), (5, 1.5)]]]

# One of each kind of container. A test that takes `kind` runs on all of them.
KINDS = {
    "triangle": mf.Polytope.from_vertices(TRIANGLE_1),
    "disc": mf.Ball(2, 3, (10, -4)),
    "sphere": mf.Ball(3),
    "4-ball": mf.Ball(4, 0.1),
    "drum": mf.Cylinder(2, 3),
    "pipe": mf.Cylinder(1, 5),
    "semicircle": mf.Ball(2) & mf.Polytope.from_vertices([(-2, 0), (2, 0), (0, 9)]),
    "lens": mf.Ball(3) & mf.Ball(3, 1.2, (0.9, 0.2, 0)),
    "annulus": mf.Ball(2, 2).without([(0, 0)], 0.8),
    "pierced disc": mf.Ball(2).without([(0.3, 0.1)], 0.25),
    "pierced cube": mf.Polytope.cube(3).without([(0.4, 0.5, 0.5), (1, 1, 1)], [0.2, 0.3]),
    "ell": mf.Outline(ELL),
    "star with a hole": mf.Outline(_STAR, [[(0, 0), (0.5, 0.1), (0, 0.4)]]),
    "islands": mf.Outline.from_shape({"type": "MultiPolygon", "coordinates": _ISLANDS}),
    "pierced ell": mf.Outline(ELL).without([(1, 1), (3, 0)], [0.3, 0.5]),
}

# Containers that wrap. In the thin ones a ball meets itself, or one neighbour on both sides.
PERIODIC = {
    "ring": mf.PeriodicBox([2.5]),
    "torus": mf.PeriodicBox([1, 1]),
    "thin torus": mf.PeriodicBox([0.3, 2.1]),
    "strip": mf.PeriodicBox([3, 1.1], axes="x"),
    "3-torus": mf.PeriodicBox([1, 1.2, 0.9]),
    "slab": mf.PeriodicBox([2, 0.7, 1.5], axes="xz"),
    "duct": mf.PeriodicBox([1, 1.3, 0.6], axes="z"),
    "tube": mf.Cylinder(1, 3, periodic=True),
    "short tube": mf.Cylinder(2, 0.9, periodic=True),
    "4-torus": mf.PeriodicBox([0.1] * 4),
}


def assert_strictly_feasible(packing):
    """In floating point with no tolerance, and in rational arithmetic."""
    for number in (float, Fraction):
        assert faults(packing, number) == set()


def faults(packing, number=Fraction):
    """The balls that break a wall and the pairs that overlap, in the arithmetic of `number`.

    A ball that overlaps its own image is the pair (i, i).
    """
    walls, u, r = geometry_of(packing.container).walls.stored(), packing.centers, packing.radii
    assert np.all(r >= 0)
    convert = np.vectorize(number, [object])

    def at_least(square, length):
        """Whether the root of `square` is at least `length`."""
        return math.sqrt(square) >= length if number is float else square >= length * length

    found, (centers, radii) = set(), (convert(u), convert(r))
    tables = {name: convert(walls[name]) for name in ("A", "b") if name in walls}
    for i, (x, reach) in enumerate(zip(centers, radii + number(packing.margin), strict=True)):
        if number is float and tables:
            A, b = np.array(walls["A"]), np.array(walls["b"])
            fits = np.all(A @ u[i] + reach * np.linalg.norm(A, axis=1) <= b)
        else:
            rows = zip(tables.get("A", ()), tables.get("b", ()), strict=True)
            fits = all(b >= a @ x and (b - a @ x) ** 2 >= reach**2 * (a @ a) for a, b in rows)
        for c, size, axes in zip(*walls.get("rounds", {}).values(), strict=True):
            square, room = sum((x - convert(c))[:axes] ** 2), number(size) - reach
            fits &= (
                math.sqrt(square) + reach <= size
                if number is float
                else room >= 0 and square <= room**2
            )
        for c, size in zip(*walls.get("obstacles", {}).values(), strict=True):
            fits &= at_least(sum((x - convert(c)) ** 2), number(size) + reach)
        if "outline" in walls:
            rings = [convert(ring) for part in walls["outline"] for ring in part]
            edges = [(ring[e - 1], ring[e]) for ring in rings for e in range(len(ring))]
            square = min(squared_distance_to_edge(x, a, b) for a, b in edges)
            fits &= at_least(square, reach) and (square == 0 or winding_number(x, edges) != 0)
        if not fits:
            found.add((i,))
    if "periods" in walls:
        sides, spacing = convert(walls["periods"]), number(packing.spacing)
        return found | {
            (i, j)
            for i, j, arm in arms_to_images(centers, sides, r + packing.spacing / 2)
            if not at_least(sum(arm**2), radii[i] + radii[j] + spacing)
        }
    distances = np.linalg.norm((u[:, None] - u).astype(float), axis=2)
    near = np.triu(distances <= 1.001 * (r[:, None] + r + packing.spacing), 1)
    for i, j in np.argwhere(near).tolist():
        if not at_least(
            sum((centers[i] - centers[j]) ** 2), radii[i] + radii[j] + number(packing.spacing)
        ):
            found.add((i, j))
    return found


def arms_to_images(centers, sides, reach):
    """From each ball i to each image of a ball j >= i that is nearly in reach.

    The images are those in the 3^n cells around the ball's own, which include the nearest.
    """
    cells = np.array([[x // s if s else 0 for x, s in zip(u, sides, strict=True)] for u in centers])
    inside, lengths = (centers - cells * sides).astype(float), sides.astype(float)
    images = np.array(list(itertools.product(*[(-1, 0, 1) if s else (0,) for s in sides])))
    for i in range(len(centers)):
        distances = np.linalg.norm(inside[i:, None] + images * lengths - inside[i], axis=2)
        near = distances <= 1.001 * (reach[i] + reach[i:, None]) + 1e-9 * lengths.max()
        for later, image in np.argwhere(near).tolist():
            j = i + later
            if later or images[image].any():
                shift = (images[image].astype(object) + cells[i] - cells[j]) * sides
                yield i, j, centers[j] - centers[i] + shift


def squared_distance_to_edge(x, a, b):
    foot = a + min(max((x - a) @ (b - a) / ((b - a) @ (b - a)), 0), 1) * (b - a)
    return (x - foot) @ (x - foot)


def winding_number(x, edges):
    """By the edges that a ray upward crosses."""
    turns = 0
    for a, b in edges:
        left = (b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0])
        turns += int(b[0] <= x[0] < a[0] and left > 0) - int(a[0] <= x[0] < b[0] and left < 0)
    return turns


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

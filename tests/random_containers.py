"""Random containers of every kind, in any units, and problems in them with gaps."""

import numpy as np

import malfatti as mf

UNITS = [(1, 0), (1, 0), (1e-100, 0), (1e100, 0), (10, 5_400_000)]  # scale and shift


def random_container(rng, *, outlines):
    """Places are often on an axis or mirrored, so that symmetries hold, or all but hold."""
    dim = int(rng.choice([1, 2, 2, 2, 3, 3, 4]))
    scale, shift = UNITS[rng.integers(len(UNITS) if dim < 4 else 2)]

    def places(count):
        points = rng.uniform(-0.8, 0.8, (count, dim)) * (rng.random((count, dim)) < 0.6)
        points[-1] = -points[0] if rng.random() < 0.3 else points[-1]
        return points * scale + shift

    def box(lower, upper):
        ends = np.array([lower, upper]) * scale + shift
        return mf.Polytope(np.vstack([-np.eye(dim), np.eye(dim)]), np.append(-ends[0], ends[1]))

    container = mf.Ball(dim, scale, np.full(dim, shift))
    kind = rng.choice(["ball", "lens", "cut", "box", "special", "special"])
    if kind == "lens":
        container &= mf.Ball(dim, rng.choice([1, 1.3]) * scale, places(1)[0])
    elif kind == "cut":
        container &= box(rng.choice([-2, -1, -0.6, 0], dim), np.full(dim, 2))
    elif kind == "box":
        container = box(-np.ones(dim), np.ones(dim))
    elif kind == "special" and dim == 3:
        container, shift = mf.Cylinder(scale, rng.uniform(0.7, 4) * scale), 0
    elif kind == "special" and dim == 2 and outlines:
        angles = (np.arange(12) + rng.random(12)) * np.pi / 6
        ring = np.column_stack([np.cos(angles), np.sin(angles)]) * rng.uniform(0.4, 1.5, (12, 1))
        holes = [ring * 0.2 * scale + shift] if rng.random() < 0.5 else []
        container = mf.Outline(ring * scale + shift, holes)
    count = int(rng.choice([0, 1, 2, 4] if dim > 1 else [0, 1]))
    if count:
        container = container.without(places(count), rng.choice([0, 0.1, 0.25], count) * scale)
    return container


def random_gapped_problem(seed, k, *, outlines=True):
    """A feasible one with any objective. `k` is an inclusive range."""
    rng = np.random.default_rng(seed)
    container = random_container(rng, outlines=outlines)
    k, objective = (
        int(rng.integers(k[0], k[1] + 1)),
        ("volume", "radii", "equal", "scale")[seed % 4],
    )
    # k balls of a k-th of the inradius fit in a row.
    small = container.inradius / k
    options = {
        "spacing": small * rng.choice([0, 0.1, 0.8]),
        "margin": container.inradius * rng.choice([0, 0.02, 0.25]),
    }
    shares = rng.permutation([1.0, *rng.choice([0.0, 0.5, 1.0, 1.0], k - 1)])
    if objective == "scale":
        options["ratios"] = shares
    elif objective != "equal" and rng.random() < 0.5:
        options["weights"] = shares
    if rng.random() < 0.3:
        options["min_radius"] = 0.15 * small * shares * rng.integers(2, size=k)
    if rng.random() < 0.3:
        options["max_radius"] = container.inradius * rng.choice([0.3, 5.0], k)
    return mf.Problem(container, k, objective, **options)

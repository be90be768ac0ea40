"""`verify` on large packings, most of whose contacts are too close for floats to decide."""

import argparse
from functools import partial

import harness  # isort: split

import numpy as np

import malfatti as mf


def touching_grid(k, dim):
    """Balls of diameter 1 that touch each other and the walls exactly."""
    side = int(np.ceil(k ** (1 / dim)))
    centers = np.indices([side] * dim).reshape(dim, -1).T[:k] + 0.5
    return mf.Polytope.box([side] * dim), centers, np.full(k, 0.5)


def one_unit_too_large(k):
    container, centers, radii = touching_grid(k, 2)
    radii[k // 2] = np.nextafter(0.5, 1)
    return container, centers, radii


def greedy_in_triangle(k):
    """Every circle touches three others or the walls, to within rounding."""
    container = mf.Polytope.from_vertices([(2, 2), (4, 19), (24, 8)])
    packing = mf.greedy(mf.Problem(container, k))
    return container, packing.centers, packing.radii


def rounded_to_nine_digits(container, centers, radii):
    return container, centers.round(9), radii.round(9)


def heap(k):
    return mf.Polytope.cube(2), np.random.default_rng(0).random((k, 2)), np.full(k, 0.1)


def packings(k):
    for count in (k // 100, k // 10, k):
        yield "square grid, exact touches", touching_grid(count, 2)
    yield "square grid, one radius an ulp too large", one_unit_too_large(k)
    yield "cubic grid, exact touches", touching_grid(k, 3)
    yield "greedy in a triangle", greedy_in_triangle(k // 10)
    gasket = greedy_in_triangle(k)
    yield "greedy in a triangle", gasket
    yield "the same, rounded to nine decimals", rounded_to_nine_digits(*gasket)
    yield "random heap", heap(k)


def measure(name, packing):
    container, _, radii = packing
    report = mf.verify(*packing)
    seconds = harness.best_seconds(partial(mf.verify, *packing))
    violations = f"{'' if report.complete else 'at least '}{report.count:,}"
    spread = f"{radii.max() / radii.min():,.0f}"
    return name, container.dim, f"{len(radii):,}", spread, violations, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-k", type=int, default=100_000, help="balls in the largest packings")
    harness.print_table(
        ["packing", "n", "k", "largest / smallest radius", "violations", "seconds"],
        (measure(*case) for case in packings(parser.parse_args().k)),
    )


if __name__ == "__main__":
    main()

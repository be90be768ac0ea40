"""`pack` on known values over many seeds, in high dimension, and for volume at large k."""

import argparse

import harness  # isort: split

import numpy as np

import malfatti as mf

SEEDS = range(20)
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
TURNED = np.array(SQUARE) @ [[0.8, 0.6], [-0.6, 0.8]] + (100, -40)
PENTAGON = [(0, 0), (4, 0), (4, 1), (2, 1.1), (0, 1)]
TETRAHEDRON = [(0, 0, 0), (3, 0, 0), (1, 2, 0), (1, 1, 2)]
CONTAINERS = {
    "triangle 1": mf.Polytope.from_vertices([(2, 2), (4, 19), (24, 8)]),
    "triangle 2": mf.Polytope.from_vertices([(0, 0), (3, 4), (8, 6)]),
    "cube": mf.Polytope.cube(3),
    "10-cube": mf.Polytope.cube(10),
}
# The sums of radii, and the disc for radii 1 to 10, are from E. Specht's Packomania.
KNOWN = [
    ("square", SQUARE, 26, "radii", 2.635983084919),
    ("square", SQUARE, 32, "radii", 2.939572771205),
    ("turned square", TURNED, 26, "radii", 2.635983084919),
    ("turned square", TURNED, 32, "radii", 2.939572771205),
    ("pentagon", PENTAGON, 4, "volume", 3.182673691),
    ("tetrahedron", TETRAHEDRON, 6, "volume", 0.914011750),
    ("disc", None, 10, "scale", 1 / 22.00019301),
]
# The length, the number of words and the distance of binary codes that are known to exist.
CODES = [
    *[(8, 16, 4), (12, 24, 6), (10, 40, 4), (12, 144, 4)],
    *[(16, 32, 8), (16, 256, 6), (20, 40, 10), (24, 48, 12)],
]
LARGE = [
    *((name, k) for name in ("triangle 1", "triangle 2") for k in (10_000, 100_000)),
    ("cube", 1000),
    ("cube", 10_000),
    ("10-cube", 50),
    ("10-cube", 500),
]


def known_row(name, vertices, k, objective, value):
    """Radii runs end on reaching the value; the others use the whole default budget."""
    container = mf.Ball(2) if vertices is None else mf.Polytope.from_vertices(vertices)
    ratios = np.arange(1, k + 1) if objective == "scale" else None
    problem = mf.Problem(container, k, objective, ratios=ratios)
    goal = value * (1 - 1e-9)
    budget = {"time_limit": 10, "target": goal} if objective == "radii" else {}
    results = [mf.pack(problem, seed=seed, **budget) for seed in SEEDS]
    seconds = [result.elapsed for result in results]
    reached = sum(result.value >= goal for result in results)
    return name, k, objective, f"{reached} of {len(SEEDS)}", np.median(seconds), max(seconds)


def code_row(n, k, distance):
    """A code's words, as corners of the cube, are the centres of a packing."""
    radius = distance**0.5 / (2 + 2 * distance**0.5)
    problem = mf.Problem(mf.Polytope.cube(n), k, "equal")
    goal = radius * (1 - 1e-9)
    results = [mf.pack(problem, seed=seed, time_limit=30, target=goal) for seed in SEEDS[:5]]
    seconds = [result.elapsed for result in results]
    shortfall = np.mean([max(1 - result.value / radius, 0) for result in results])
    reached = sum(result.value >= goal for result in results)
    return n, k, f"{reached} of {len(results)}", shortfall, np.median(seconds), max(seconds)


def large_row(name, k):
    problem = mf.Problem(CONTAINERS[name], k)
    result = mf.pack(problem)
    megabytes = harness.peak_megabytes()
    greedy = mf.greedy(problem)
    feasible = mf.verify(problem.container, result.centers, result.radii).ok
    gain = result.value / greedy.value - 1
    times = result.elapsed, f"{megabytes:,.0f}", greedy.elapsed
    return name, f"{k:,}", f"{result.value:.12g}", gain, feasible, *times


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    harness.print_table(
        ["container", "k", "objective", "seeds that reach it", "median time (s)", "longest (s)"],
        (known_row(*case) for case in KNOWN),
    )
    harness.print_table(
        ["n", "k", "seeds that reach it", "mean shortfall", "median time (s)", "longest (s)"],
        (code_row(*code) for code in CODES),
    )
    costs = ["time (s)", "peak memory (MB)", "greedy alone (s)"]
    harness.print_table(
        ["container", "k", "volume", "gain over greedy", "feasible", *costs],
        (harness.in_new_process(large_row, *case) for case in LARGE),
    )


if __name__ == "__main__":
    main()

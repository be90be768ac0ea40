"""What the budgets of `pack` buy: at large k, by default for volume, and for each iteration."""

import argparse
import time

import harness  # isort: split

import numpy as np

import malfatti as mf

# Objective, dimension, k and seconds. The radii of "scale" are lognormal, with σ = 0.4.
LARGE = [
    ("equal", 2, 100_000, 15),
    ("equal", 2, 1_000_000, 60),
    ("scale", 3, 100_000, 60),
    ("volume", 2, 1_000_000, 60),
]
FILLED = {
    "triangle 1": (mf.Polytope.from_vertices([(2, 2), (4, 19), (24, 8)]), [10_000, 100_000]),
    "triangle 2": (mf.Polytope.from_vertices([(0, 0), (3, 4), (8, 6)]), [10_000, 100_000]),
    "cube": (mf.Polytope.cube(3), [1000, 10_000]),
    "10-cube": (mf.Polytope.cube(10), [50, 500]),
}
ITERATED = [
    mf.Problem(mf.Polytope.cube(2), 100, "radii"),
    mf.Problem(mf.Ball(2), 400, "equal"),
    mf.Problem(mf.Polytope.box([24.9, 22.8, 14]), 1188, "equal"),
]
ITERATIONS = [10, 30, 100, 300]
SEEDS = range(5)


def in_cube(objective, dim, k):
    ratios = np.random.default_rng(0).lognormal(0, 0.4, k) if objective == "scale" else None
    return mf.Problem(mf.Polytope.cube(dim), k, objective, ratios=ratios)


def timed(problem, **budget):
    began = time.perf_counter()
    return mf.pack(problem, **budget), time.perf_counter() - began


def staggered_radius(k):
    """The best plain rows in the unit square, each shifted by half a place against the last."""
    rows = np.arange(2, k + 1)
    across = np.ceil((2 * k - rows % 2) / rows).clip(2) - 1  # in half places
    apart = np.minimum(np.hypot(1 / across, 1 / (rows - 1)), 2 / np.maximum(across, rows - 1))
    return float(np.max(apart / (2 + 2 * apart)))


def large_row(objective, dim, k, seconds):
    problem = in_cube(objective, dim, k)
    result, taken = timed(problem, time_limit=seconds)
    megabytes = harness.peak_megabytes()
    feasible = mf.verify(problem.container, result.centers, result.radii).ok
    against = ""
    if objective == "equal":
        against = f"{result.value / staggered_radius(k) - 1:+.1e} against rows"
    elif objective == "volume":
        against = f"{result.value / mf.greedy(problem).value - 1:+.1e} against greedy"
    costs = taken, f"{megabytes:,.0f}"
    return objective, dim, f"{k:,}", seconds, *costs, f"{result.volume:.5f}", against, feasible


def volume_row(name, k):
    problem = mf.Problem(FILLED[name][0], k)
    result = mf.pack(problem)
    megabytes = harness.peak_megabytes()
    greedy = mf.greedy(problem)
    feasible = mf.verify(problem.container, result.centers, result.radii).ok
    gain = result.value / greedy.value - 1
    times = result.elapsed, f"{megabytes:,.0f}", greedy.elapsed
    return name, f"{k:,}", f"{result.value:.12g}", gain, feasible, *times


def iterated_row(problem):
    def cell(iterations):
        seconds = [timed(problem, iterations=iterations, seed=seed)[1] for seed in SEEDS]
        return f"{np.median(seconds):.2g} ({max(seconds):.2g})"

    return problem.objective, problem.container.dim, f"{problem.k:,}", *map(cell, ITERATIONS)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["large", "volume", "iterations"])
    only = parser.parse_args().only
    if only in (None, "large"):
        costs = ["limit (s)", "time (s)", "peak memory (MB)"]
        harness.print_table(
            ["objective", "n", "k", *costs, "density", "value", "feasible"],
            (harness.in_new_process(large_row, *case) for case in LARGE),
        )
    if only in (None, "volume"):
        costs = ["time (s)", "peak memory (MB)", "greedy alone (s)"]
        cases = [(name, k) for name, (_, counts) in FILLED.items() for k in counts]
        harness.print_table(
            ["container", "k", "volume", "gain over greedy", "feasible", *costs],
            (harness.in_new_process(volume_row, *case) for case in cases),
        )
    if only in (None, "iterations"):
        header = ["objective", "n", "k", *(f"{count} iterations" for count in ITERATIONS)]
        harness.print_table(header, map(iterated_row, ITERATED))


if __name__ == "__main__":
    main()

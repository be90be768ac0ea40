"""The paper's drivers: `solve_kkt` and `dual_gap` from `refine`'s and `pack`'s packings."""

import argparse
import itertools
import time

import harness  # isort: split

import numpy as np

import malfatti as mf


def timed(function, problem, packing):
    started = time.perf_counter()
    return function(problem, packing.centers, packing.radii), time.perf_counter() - started


def row(k, n, objective, source):
    rng = np.random.default_rng(0)
    ratios = rng.uniform(1, 3, k) if objective == "scale" else None
    problem = mf.Problem(mf.Polytope.cube(n), k, objective, ratios=ratios)
    if source == "refine":
        start = mf.refine(problem, rng.random((k, n)), 0.1 * k ** (-1 / n))
    else:
        start = mf.pack(problem, iterations=2)
    solved, solving = timed(mf.solve_kkt, problem, start)
    verdict, testing = timed(mf.dual_gap, problem, solved)
    accuracy = solved.kkt_residual, verdict.gap / verdict.value, "yes" if verdict.accepted else "NO"
    return objective, f"{k:,}", n, source, solving, testing, *accuracy


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-k", type=int, nargs="+", default=[1000])
    parser.add_argument("-n", type=int, nargs="+", default=[2])
    parser.add_argument("--objective", nargs="+", default=["volume", "radii", "equal", "scale"])
    options = parser.parse_args()
    row(3, 2, "radii", "refine")  # SciPy is imported on first use

    cases = itertools.product(options.k, options.n, options.objective, ["refine", "pack"])
    times = ["solve_kkt (s)", "dual_gap (s)"]
    harness.print_table(
        ["objective", "k", "n", "from", *times, "KKT residual", "gap / F", "accepted"],
        itertools.starmap(row, cases),
    )


if __name__ == "__main__":
    main()

"""`pack` against a table of records, one run for each row that is asked for.

The table is a CSV file with columns k,value, such as can be made from Packomania's, for the unit
cube or with `--round` the unit ball. For "scale" the radii are 1 to k, and the value is the least
side or radius that holds them. A column `outline` names JSON files in a folder named as the table.

A run ends when it matches its row, to 1e-9, unless `--whole-time` is given. Every packing is
checked exactly.
"""

import argparse
import csv
import itertools
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import harness  # isort: split

import numpy as np

import malfatti as mf
from refine import by_slsqp, random_start

MATCH = 1e-9


def by_pack(problem, record, options):
    target = None if options.whole_time else record * (1 - MATCH)
    result = mf.pack(problem, seed=options.seed, time_limit=options.seconds, target=target)
    if not mf.verify(problem.container, result.centers, result.radii).ok:
        raise SystemExit(f"k = {problem.k}: the packing is not feasible")
    if options.keep and result.value > record * (1 + MATCH):
        # A run that ends at its target leaves hundreds of balls unpolished.
        kept = mf.refine(problem, result.centers, result.radii, time_limit=options.seconds)
        kept.save(options.keep / f"{problem.objective}_{problem.k}.npz")
    return result.value, result.elapsed


def slsqp_multistart(k, seconds, stream):
    """The best value of the solves that end in time, each made feasible."""
    problem = mf.Problem(mf.Polytope.cube(2), k, "radii")
    deadline, best, count = time.perf_counter() + seconds, 0.0, 0
    while True:
        balls = by_slsqp(problem, random_start(k, 2, (stream, count))).y.reshape(-1, 3)
        if time.perf_counter() > deadline:
            return best
        repaired = mf.repair(problem.container, balls[:, :2], balls[:, 2])
        best, count = max(best, repaired.after.sum_of_radii), count + 1


def by_baseline(problem, record, options):
    with ProcessPoolExecutor(options.processes) as pool:
        jobs = [
            pool.submit(slsqp_multistart, problem.k, options.seconds, stream)
            for stream in range(options.processes)
        ]
        return max(job.result() for job in jobs), options.seconds


def sizes(text):
    first, _, last = text.partition("..")
    return range(int(first), int(last or first) + 1)


def cases(options):
    """The name, the problem and the record of each row that is asked for."""
    with options.table.open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        k, value, outline = int(row["k"]), float(row["value"]), row.get("outline")
        if not any(k in span for span in options.k) or outline not in (options.only or [outline]):
            continue
        if outline:
            container = mf.read_container(options.table.with_suffix("") / f"{outline}.json")
        else:
            container = (mf.Ball if options.round else mf.Polytope.cube)(options.dim)
        ratios = np.arange(1, k + 1) if options.objective == "scale" else None
        problem = mf.Problem(container, k, options.objective, ratios=ratios)
        yield f"{outline}, {k}" if outline else k, problem, value if ratios is None else 1 / value


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("-k", type=sizes, nargs="+", required=True, help="such as 2..50 64")
    parser.add_argument("--objective", choices=["radii", "equal", "scale"], default="radii")
    parser.add_argument("--dim", type=int, default=2)
    parser.add_argument("--round", action="store_true", help="in the ball, not the cube")
    parser.add_argument("--only", nargs="+", help="the outlines to take; by default all")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--whole-time", action="store_true", help="go on past the record")
    parser.add_argument("--keep", type=Path, help="a folder for packings above the table")
    parser.add_argument("--slsqp", action="store_true", help="run SciPy multistart instead")
    parser.add_argument("--processes", type=int, default=2, help="for --slsqp")
    options = parser.parse_args()
    if options.slsqp and (options.objective, options.dim) != ("radii", 2):
        parser.error("--slsqp is for the sum of radii in the square")
    solve = by_baseline if options.slsqp else by_pack
    runs = []

    def row(name, problem, record):
        value, seconds = solve(problem, record, options)
        runs.append((1 - value / record, seconds))
        return name, f"{value:.12g}", *runs[-1]

    harness.print_table(
        ["k", "value", "shortfall", "time (s)"], itertools.starmap(row, cases(options))
    )
    shortfalls, seconds = np.transpose(runs)
    harness.print_table(
        ["runs", "match or above", "above", "mean shortfall (0 if above)", "median time (s)"],
        [
            (
                len(runs),
                np.sum(shortfalls <= MATCH * (1 + 1e-4)),
                np.sum(shortfalls < -MATCH),
                np.maximum(shortfalls, 0).mean(),
                np.median(seconds),
            )
        ],
    )


if __name__ == "__main__":
    main()

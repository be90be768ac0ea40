"""Sweeps of the paper's first triangle: their time, and what sharing the search loses.

The first table has small sweeps on one worker and on several. The second has a large one, against
a full search for each of a sample of its vectors, with other seeds than the sweep's.
"""

import harness  # isort: skip

import argparse
import time
from collections.abc import Iterator

import numpy as np

import malfatti as mf

TRIANGLE = mf.Polytope.from_vertices([(2, 2), (4, 19), (24, 8)])
SMALL = [(3, 200), (5, 100), (10, 24)]  # k, and how many weight vectors to sample
ROUNDING = 1e-9


def small_rows(workers: int) -> Iterator[list[object]]:
    for k, vectors in SMALL:
        one, many = (mf.sweep(TRIANGLE, k, vectors, workers=n) for n in (1, workers))
        same = all(
            (a.centers.tobytes(), a.radii.tobytes()) == (b.centers.tobytes(), b.radii.tobytes())
            for a, b in zip(one.rows, many.rows, strict=True)
        )
        accepted = f"{sum(row.accepted for row in many.rows)} of {vectors}"
        timings = [one.elapsed, many.elapsed, one.elapsed / many.elapsed]
        yield [k, *timings, "yes" if same else "NO", accepted, f"{many.best.volume:.7f}"]


def large_row(k: int, vectors: int, sample: int, seed: int, workers: int) -> list[object]:
    began = time.process_time()
    sweep = mf.sweep(TRIANGLE, k, vectors, seed=seed, workers=workers)
    cpu = time.process_time() - began
    accepted = f"{sum(row.accepted for row in sweep.rows)} of {vectors}"
    chosen = np.random.default_rng(seed).permutation(len(sweep.rows))[:sample]
    rows = [sweep.rows[i] for i in chosen]
    alone = [mf.pack(row.problem, seed=row.index, workers=workers) for row in rows]
    losses = np.array([1 - row.value / full.value for row, full in zip(rows, alone, strict=True)])
    return [
        *(k, sweep.elapsed, cpu, accepted),
        float(np.mean([full.elapsed for full in alone])),
        f"{np.sum(losses > ROUNDING)} of {len(rows)}",
        f"{np.sum(losses < -ROUNDING)} of {len(rows)}",
        float(losses.max()),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--only", choices=["small", "large"], help="print only this table")
    parser.add_argument("-k", type=int, nargs="+", default=[100], help="of the large sweep")
    parser.add_argument("--weights", type=int, default=200, help="its number of vectors")
    parser.add_argument("--sample", type=int, default=20, help="those also searched in full")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    mf.sweep(TRIANGLE, 2, 1, iterations=1)  # so that no timing includes the imports
    if options.only != "large":
        header = ["k", "1 worker (s)", f"{options.workers} workers (s)", "speed-up", "same bits"]
        harness.print_table([*header, "accepted", "largest area"], small_rows(options.workers))
    if options.only != "small":
        header = ["k", "sweep (s)", "CPU (s)", "accepted", "one full search (s)"]
        settings = options.weights, options.sample, options.seed, options.workers
        harness.print_table(
            [*header, "rows worse", "rows better", "largest shortfall"],
            (large_row(k, *settings) for k in options.k),
        )


if __name__ == "__main__":
    main()

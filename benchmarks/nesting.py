"""`nest` on about 500 parts of ten sizes, beside repeated `fit` and a known number of sheets.

A built job is the parts of so many sheets, each of which `fit` filled from a list of its own.
"""

import argparse
import time

import harness  # isort: split

import numpy as np

import malfatti as mf

SHEET = mf.Polytope.box([1500, 1000])


def sizes(rng, largest):
    return np.append(largest, largest * rng.uniform(0.2, 1, 9))


def random_job(seed, largest):
    rng = np.random.default_rng(seed)
    return rng.choice(sizes(rng, largest), 500), ""


def built_job(seed, largest):
    rng = np.random.default_rng(seed)
    kinds, sheets = sizes(rng, largest), []
    while sum(map(len, sheets)) < 480:
        offered = rng.choice(kinds, int(1.3 * SHEET.volume / np.mean(np.pi * kinds**2)) + 3)
        sheets.append(offered[mf.fit(SHEET, offered).placed])
    return np.concatenate(sheets), len(sheets)


def by_repeated_fit(radii):
    sheets = 0
    while len(radii):
        radii, sheets = radii[mf.fit(SHEET, radii).left_out], sheets + 1
    return sheets


def row(make, seed, largest):
    radii, known = make(seed, largest)
    answer = mf.nest(SHEET, radii)
    started = time.perf_counter()
    repeated = by_repeated_fit(radii)
    name = f"{make.__name__.partition('_')[0]}, {len(radii)} parts up to radius {largest}"
    found = len(answer.sheets), answer.elapsed, answer.lower, known
    return name, *found, repeated, time.perf_counter() - started


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, nargs="+", default=[150, 220], help="radii")
    jobs = [(m, each) for m in (random_job, built_job) for each in parser.parse_args().largest]
    harness.print_table(
        ["Job", "Sheets", "Seconds", "Bound", "Built from", "Repeated fit", "Its seconds"],
        (row(make, 40 + seed, largest) for seed, (make, largest) in enumerate(jobs)),
    )

"""Proofs to a gap of 1e-4, each timed from the vertices on, and SCIP on the same problem.

With --largest, finds instead the largest k proved in each triangle within a time limit, and with
--equal that of equal circles in the square and the disc. The limit may be inf. With --records,
checks instead that no bound lies below a table of best-known values.
"""

import argparse
import csv
import itertools
import math
import time
from functools import partial
from pathlib import Path

import harness  # isort: split

import numpy as np

import malfatti as mf

GAP = 1e-4
CONTAINERS = {
    "triangle 1": partial(mf.Polytope.from_vertices, [(2, 2), (4, 19), (24, 8)]),
    "triangle 2": partial(mf.Polytope.from_vertices, [(0, 0), (3, 4), (8, 6)]),
    "pentagon": partial(mf.Polytope.from_vertices, [(0, 0), (4, 0), (4, 1), (2, 1.1), (0, 1)]),
    "square": partial(mf.Polytope.cube, 2),
    "cube": partial(mf.Polytope.cube, 3),
    "disc": partial(mf.Ball, 2),
    "sphere": partial(mf.Ball, 3),
    "cylinder": partial(mf.Cylinder, 1, 2),
    "pierced disc": lambda: mf.Ball(2).without([(0.3, 0.1)], 0.25),
}
TRIANGLES = ("triangle 1", "triangle 2")
CASES = [
    *((name, "volume", k) for name in TRIANGLES for k in range(3, 7)),
    ("pentagon", "volume", 4),
    *(("square", "radii", k) for k in range(2, 7)),
    *(("square", "equal", k) for k in range(2, 11)),
    *(("disc", "equal", k) for k in range(5, 10)),
    ("disc", "radii", 4),
    ("sphere", "equal", 5),
    ("cylinder", "equal", 4),
    ("pierced disc", "volume", 4),
]


def timed_proof(name, objective, k, time_limit=math.inf, **options):
    if math.isfinite(time_limit):
        options["time_limit"] = time_limit
    proofs = []
    seconds = harness.best_seconds(
        lambda: proofs.append(
            mf.prove(mf.Problem(CONTAINERS[name](), k, objective), gap=GAP, **options)
        )
    )
    return proofs[-1], seconds


def proof_rows(workers):
    for case in CASES:
        proof, seconds = timed_proof(*case, workers=workers)
        bounds = f"{proof.lower:.10g}", f"{proof.upper:.10g}"
        yield *case, *bounds, proof.stop, f"{proof.nodes:,}", seconds


def scip_area(start, time_limit):
    """SCIP with ordered radii and tight variable bounds, and given the optimum for free."""
    from pyscipopt import Model, quicksum

    container, k = start.container, len(start.radii)
    model = Model()
    model.hideOutput()
    model.setParams({"limits/gap": GAP, "limits/time": time_limit})
    box = list(zip(container.vertices.min(axis=0), container.vertices.max(axis=0), strict=True))
    centers = [[model.addVar(lb=low, ub=high) for low, high in box] for _ in range(k)]
    radii = [model.addVar(ub=container.inradius) for _ in range(k)]
    area = model.addVar(ub=container.volume)
    norms = np.linalg.norm(container.A, axis=1)
    for (x, y), radius in zip(centers, radii, strict=True):
        for (a, b), offset in zip(container.A / norms[:, None], container.b / norms, strict=True):
            model.addCons(a * x + b * y + radius <= offset)
    for i, j in itertools.combinations(range(k), 2):
        squared = quicksum((p - q) ** 2 for p, q in zip(centers[i], centers[j], strict=True))
        model.addCons(squared >= (radii[i] + radii[j]) ** 2)
    for larger, smaller in itertools.pairwise(radii):
        model.addCons(larger >= smaller)
    model.addCons(area <= math.pi * quicksum(radius**2 for radius in radii))
    model.setObjective(area, "maximize")

    order = np.argsort(-start.radii)
    variables = [*itertools.chain(*centers), *radii, area]
    values = [*start.centers[order].ravel(), *start.radii[order], start.volume]
    solution = model.createSol()
    for variable, value in zip(variables, values, strict=True):
        model.setSolVal(solution, variable, value)
    model.addSol(solution)

    started = time.perf_counter()
    model.optimize()
    return time.perf_counter() - started, model.getGap()


def scip_rows():
    for name in TRIANGLES:
        proof, seconds = timed_proof(name, "volume", 4, workers=1)
        scip_seconds, scip_gap = scip_area(proof.packing, time_limit=120)
        yield name, 4, seconds, proof.gap, scip_seconds, scip_gap, round(scip_seconds / seconds)


def largest_rows(names, counts, **options):
    """Without `counts`, k rises until a proof fails."""
    for name in names or TRIANGLES:
        for k in counts or itertools.count(6):
            proof, seconds = timed_proof(name, "volume", k, **options)
            greedy = mf.greedy(proof.packing.problem).value
            verdict = "yes" if proof.upper <= greedy * (1 + GAP) else "not known"
            if proof.lower > greedy * (1 + 1e-9):
                verdict = "no"
            values = (f"{value:.10g}" for value in (greedy, proof.lower, proof.upper))
            yield name, k, *values, proof.stop, f"{proof.nodes:,}", seconds, verdict
            if not (proof.proved or counts):
                break


def equal_rows(names, counts, **options):
    """Some k are far harder than the next, so without `counts` two misses in a row end it."""
    for name in names or ("square", "disc"):
        misses = 0
        for k in counts or itertools.count(2):
            proof, seconds = timed_proof(name, "equal", k, **options)
            bounds = f"{proof.lower:.10g}", f"{proof.upper:.10g}"
            yield name, k, *bounds, proof.stop, f"{proof.nodes:,}", seconds
            misses = 0 if proof.proved else misses + 1
            if misses == 2 and not counts:
                break


def record_row(path, name, objective, workers):
    """`upper_bound` on every row, and two seconds of `prove` on each row up to k = 12."""
    container = CONTAINERS[name]()
    with Path(path).open(newline="") as file:
        records = {int(row["k"]): float(row["value"]) for row in csv.DictReader(file)}
    problems = {k: mf.Problem(container, k, objective) for k in records}
    immediate = [mf.upper_bound(problems[k]).value / records[k] for k in records]
    proofs = {
        k: mf.prove(problems[k], gap=GAP, time_limit=2, workers=workers) for k in records if k <= 12
    }
    searched = [proof.upper / records[k] for k, proof in proofs.items()]
    below = sum(ratio < 1 for ratio in immediate + searched)
    proved = ", ".join(str(k) for k, proof in proofs.items() if proof.proved)
    spread = (f"{ratio - 1:.2%}" for ratio in (np.median(immediate), max(immediate)))
    return name, objective, len(records), below, *spread, proved


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, help="threads (default: all cores)")
    parser.add_argument("--no-scip", action="store_true", help="leave out the comparison")
    parser.add_argument("--largest", type=float, nargs="?", const=600, metavar="SECONDS")
    parser.add_argument("--equal", type=float, nargs="?", const=60, metavar="SECONDS")
    parser.add_argument("--only", nargs="+", choices=CONTAINERS, help="for those two")
    parser.add_argument("-k", type=int, nargs="+", help="likewise")
    parser.add_argument(
        "--records",
        nargs=3,
        action="append",
        metavar=("CSV", "CONTAINER", "OBJECTIVE"),
        help="a file with columns k,value; square, cube, disc or sphere; radii or equal",
    )
    options = parser.parse_args()

    if options.records:
        header = "container", "objective", "rows", "bounds below", "median gap", "largest gap"
        rows = (record_row(*each, options.workers) for each in options.records)
        harness.print_table((*header, "k proved in 2 s"), rows)
    elif options.equal:
        header = "container", "k", "lower", "upper", "stop", "nodes", "seconds"
        rows = equal_rows(
            options.only, options.k, time_limit=options.equal, workers=options.workers
        )
        harness.print_table(header, rows)
    elif options.largest:
        header = "container", "k", "greedy", "lower", "upper", "stop", "nodes", "seconds"
        rows = largest_rows(
            options.only, options.k, time_limit=options.largest, workers=options.workers
        )
        harness.print_table((*header, "greedy optimal to the gap"), rows)
    else:
        header = "container", "objective", "k", "lower", "upper", "stop", "nodes", "seconds"
        harness.print_table(header, proof_rows(options.workers))
        if not options.no_scip:
            header = "container", "k", "seconds, one worker", "gap", "SCIP seconds", "SCIP gap"
            harness.print_table((*header, "times faster"), scip_rows())


if __name__ == "__main__":
    main()

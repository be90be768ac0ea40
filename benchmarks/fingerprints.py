"""Seeded results and their times, to show that a change leaves behaviour and speed alone.

Run it with `--save FILE` on one build and with `--against FILE` on the other, on one machine. It
uses only public names, so the two builds may be different releases.
"""

import argparse
import hashlib
import json
import math
from functools import partial
from pathlib import Path

import harness  # isort: split

import numpy as np

import malfatti as mf

TRIANGLE = mf.Polytope.from_vertices([(2, 2), (4, 19), (24, 8)])
ELL = [(0, 0), (4, 0), (4, 1.5), (1.7, 1.5), (1.7, 3), (0, 3)]
CONTAINERS = {
    "interval": (mf.Polytope.box([3]), 5),
    "square": (mf.Polytope.cube(2), 30),
    "triangle": (TRIANGLE, 12),
    "40-gon": (mf.Polytope.regular_polygon(40), 20),
    "crowded square": (mf.Polytope.cube(2), 300),
    "tetrahedron": (mf.Polytope.from_vertices([(0, 0, 0), (3, 0, 0), (1, 2, 0), (1, 1, 2)]), 15),
    "5-cube": (mf.Polytope.cube(5), 12),
}


def problems():
    for name, (container, k) in CONTAINERS.items():
        falling, typical = np.linspace(1, 0.4, k), container.inradius * k ** (-1 / container.dim)
        yield f"{name}, volume", mf.Problem(container, k)
        yield f"{name}, radii", mf.Problem(container, k, "radii")
        yield f"{name}, equal", mf.Problem(container, k, "equal")
        yield f"{name}, scale", mf.Problem(container, k, "scale", ratios=falling)
        bounds = {"min_radius": 0.1 * typical, "max_radius": 0.95 * typical}
        yield f"{name}, bounded", mf.Problem(container, k, "radii", weights=falling, **bounds)


def other_regimes():
    """Those with operators of their own, and the trials that it takes to reach them."""
    disc, square = mf.Ball(2), mf.Polytope.cube(2)
    holed = mf.Outline(ELL, [[(0.5, 0.5), (1.2, 0.6), (0.7, 1.4)]])
    lognormal = np.random.default_rng(0).lognormal(0, 0.3, 700)
    yield "radii 1 to 14", mf.Problem(disc, 14, "scale", ratios=range(1, 15)), 1500
    yield "radii 1 to 60", mf.Problem(square, 60, "scale", ratios=range(1, 61)), 300
    yield "700 lognormal", mf.Problem(disc, 700, "scale", ratios=lognormal), 40
    yield "outline, equal", mf.Problem(holed, 60, "equal"), 1000
    yield "outline, radii", mf.Problem(holed, 60, "radii", spacing=0.01), 300
    yield "square, 90 equal", mf.Problem(square, 90, "equal"), 2000
    yield "disc, 800 equal", mf.Problem(disc, 800, "equal"), 199
    yield "square, 900 radii", mf.Problem(square, 900, "radii"), 150
    yield "drum, 150 equal", mf.Problem(mf.Cylinder(1, 2), 150, "equal"), 199
    yield "8-cube, 16 equal", mf.Problem(mf.Polytope.cube(8), 16, "equal"), 100


def of_result(result):
    return result.value, result.centers, result.radii, result.contacts["multiplier"]


def of_dual_gap(problem, start):
    verdict = mf.dual_gap(problem, start.centers, start.radii)
    return verdict.value + verdict.gap, verdict.multipliers


def of_model(problem):
    model, random = mf.Model(problem), np.random.default_rng(0)
    y, m = random.random(model.variable_count), random.random(model.constraint_count)
    residual = model.kkt_residual(y, m)
    return float(np.abs(residual).sum()), residual, model.kkt_jacobian(y, m).data


def of_proof(problem):
    proof = mf.prove(problem, workers=1)
    return proof.upper, proof.nodes, *of_result(proof.packing)


def solved(solver, *arguments, **options):
    return of_result(solver(*arguments, **options))


def cases():
    """Names, and calls that return a value and then the arrays behind it."""
    for name, problem in problems():
        dim, k = problem.container.dim, problem.k
        search = partial(mf.pack, problem, seed=1, iterations=60 if k < 100 else 24, workers=1)
        best, scattered = search(), np.random.default_rng(k).random((k, dim))
        yield f"pack: {name}", partial(solved, search)
        yield f"refine: {name}", partial(solved, mf.refine, problem, scattered, 1e-3)
        yield f"greedy: {name}", partial(solved, mf.greedy, problem)
        yield f"upper_bound: {name}", lambda problem=problem: [mf.upper_bound(problem).value]
        if k < 100:
            yield f"Model: {name}", partial(of_model, problem)
            yield f"dual_gap: {name}", partial(of_dual_gap, problem, best)
            rounded = best.centers.round(7), best.radii.round(7)
            yield f"solve_kkt: {name}", partial(solved, mf.solve_kkt, problem, *rounded)
    for name, problem, trials in other_regimes():
        yield f"pack: {name}", partial(solved, mf.pack, problem, iterations=trials, workers=1)
    yield "prove: triangle, volume", partial(of_proof, mf.Problem(TRIANGLE, 5))
    yield "prove: square, equal", partial(of_proof, mf.Problem(mf.Polytope.cube(2), 7, "equal"))


def measure(call, budget):
    parts = call()
    data = b"".join(np.ascontiguousarray(part, dtype=float).tobytes() for part in parts)
    seconds = harness.best_seconds(call, budget) if budget else math.nan
    return {"value": parts[0], "bits": hashlib.sha256(data).hexdigest()[:16], "seconds": seconds}


def comparison(solver, before, after):
    pairs = [(before[name], now) for name, now in after.items() if name.startswith(f"{solver}:")]
    return (
        solver,
        f"{sum(old['bits'] == new['bits'] for old, new in pairs)} of {len(pairs)}",
        max(abs(new["value"] / old["value"] - 1) for old, new in pairs),
        sum(new["seconds"] for _, new in pairs) / sum(old["seconds"] for old, _ in pairs),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", type=Path, help="write the results to this JSON file")
    parser.add_argument("--against", type=Path, help="compare with the results in this file")
    parser.add_argument("--seconds", type=float, default=0.2, help="to time each case; 0 for none")
    options = parser.parse_args()
    results = {name: measure(call, options.seconds) for name, call in cases()}
    if options.save:
        options.save.write_text(json.dumps(results, indent=1))
    if options.against:
        before = json.loads(options.against.read_text())
        solvers = dict.fromkeys(name.partition(":")[0] for name in results)
        harness.print_table(
            ["call", "same bits", "largest relative change in value", "time / before"],
            (comparison(solver, before, results) for solver in solvers),
        )


if __name__ == "__main__":
    main()

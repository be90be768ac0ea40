"""The answers of `count`, `fit` and `smallest` to questions whose answers are known."""

import argparse
import itertools
import time

import harness  # isort: split

import numpy as np

import malfatti as mf

box = mf.Polytope.box


def timed(question, *arguments, **options):
    started = time.perf_counter()
    answer = question(*arguments, **options)
    return answer, time.perf_counter() - started


def counted(name, container, radius, known, time_limit=None):
    answer, seconds = timed(mf.count, container, radius, time_limit=time_limit)
    budget = "default" if time_limit is None else f"{time_limit:g} s"
    found = f"{answer.count:,} (at most {answer.upper:,})"
    return f"count, {name}", budget, found, f"{known:,}", seconds


def squares(seconds):
    for side, known in (10, 106), (13, 181), (20, 442):
        for limit in None, seconds:
            yield counted(
                f"diameter 1, square of side {side}", box([side, side]), 0.5, known, limit
            )


def discs(_):
    for radius, known in (3, 7), (5, 19), (7.5, 44), (10, 80):
        yield counted(f"radius 1, disc of radius {radius}", mf.Ball(2, radius), 1, known)


def crate(seconds):
    yield counted("radius 1, box 24.9 × 22.8 × 14", box([24.9, 22.8, 14]), 1, 1226, seconds)


def sheet(_):
    rows = max(staggered_rows(*sides) for sides in itertools.permutations([2440 / 5, 1220 / 5]))
    yield counted("diameter 5, box 2440 × 1220", box([2440, 1220]), 2.5, rows)


def staggered_rows(length, width):
    """How many circles of diameter 1 lie in hexagonal rows along the length."""
    rows = 1 + int((width - 1) / np.sqrt(0.75))
    return (rows + 1) // 2 * int(length) + rows // 2 * int(length - 0.5)


def exact(_):
    for k, radius, sides in (3, 0.1, [0.6, 0.2]), (9, 1, [6, 6]), (4, 200, [800, 800]):
        answer, seconds = timed(mf.fit, box(sides), [radius] * k)
        name = f"fit, {k} of radius {radius}, box {sides[0]} × {sides[1]}"
        yield name, "default", f"{answer.fits} (shaved {answer.shaved:.1g})", True, seconds


def subsets(_):
    for seed, (k, valued) in enumerate([(8, False), (10, True), (12, False), (12, True)]):
        rng = np.random.default_rng(seed)
        radii, container = rng.uniform(0.6, 1.6, k), box([7, 5])
        values = rng.uniform(1, 10, k) if valued else np.pi * radii**2
        answer, seconds = timed(mf.fit, container, radii, values=values if valued else None)
        name = f"fit, {k} parts by {'value' if valued else 'area'}, box 7 × 5"
        known = best_of_all_subsets(container, radii, values)
        yield name, "default", f"{answer.value:.6f}", f"{known:.6f}", seconds


def best_of_all_subsets(container, radii, values):
    """A search for each, from the most valuable down. Only a near miss gets a long one."""
    masks = np.array(list(itertools.product([False, True], repeat=len(radii)))[1:])
    for mask in masks[np.argsort(-(masks @ values))]:
        problem = mf.Problem(container, int(mask.sum()), "scale", ratios=radii[mask])
        if mf.upper_bound(problem).value < 1:
            continue
        scale = mf.pack(problem, iterations=100, target=1).value
        if scale >= 1 or (scale > 0.95 and mf.pack(problem, target=1).value >= 1):
            return values[mask].sum()
    return 0.0


def enclosing(_):
    # The second is from Packomania's radius for 30 equal circles in the unit disc.
    cases = (
        ("radii 1 to 10", range(1, 11), 22.000193),
        ("30 of radius 1", [1] * 30, 1 / 0.161349109),
    )
    for name, radii, known in cases:
        answer, seconds = timed(mf.smallest, mf.Ball(2), list(radii))
        yield f"smallest disc, {name}", "default", f"{answer.scale:.6f}", f"{known:.6f}", seconds


def lengths(_):
    for name, make, axis, k in (
        ("strip of width 7.3", lambda length: box([length, 7.3]), "x", 25),
        ("cylinder of radius 2.6", lambda length: mf.Cylinder(2.6, length), "z", 20),
    ):
        answer, seconds = timed(mf.smallest, make(1), [1] * k, along=axis)
        below, above = (mf.count(make(answer.length * f), 1).count for f in (1 - 1e-4, 1 + 1e-4))
        found = f"{answer.length:.6f}; count {below} below, {above} above"
        yield f"smallest {name}, {k} of radius 1", "default", found, f"< {k}, ≥ {k}", seconds


GROUPS = {
    group.__name__: group
    for group in (squares, discs, crate, sheet, exact, subsets, enclosing, lengths)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--seconds", type=float, default=30, help="for the long runs")
    arguments = parser.parse_args()
    rows = (row for name in arguments.only for row in GROUPS[name](arguments.seconds))
    harness.print_table(["Question", "Budget", "Answer", "Known", "Seconds"], rows)


if __name__ == "__main__":
    main()

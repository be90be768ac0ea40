"""What round walls, obstacles and outlines cost, beside the plain square."""

import argparse
import time

import harness  # isort: split

import numpy as np

import malfatti as mf

SQUARE, DISC = mf.Polytope.cube(2), mf.Ball(2)
ELL = [(0, 0), (4, 0), (4, 1.5), (1.7, 1.5), (1.7, 3), (0, 3)]
KINDS = {
    "square": SQUARE,
    "disc": DISC,
    "quadrant": DISC & SQUARE,
    "annulus": DISC.without((0, 0), 0.4),
    "outline with a hole": mf.Outline(ELL, [[(0.5, 0.5), (1.2, 0.6), (0.7, 1.4)]]),
    "cube": mf.Polytope.cube(3),
    "sphere": mf.Ball(3),
    "cylinder": mf.Cylinder(1, 3),
}


def random_centers(container, k, seed):
    """Uniform, by rejection from a box around every container above."""
    random, points = np.random.default_rng(seed), np.empty((0, container.dim))
    while len(points) < k:
        tried = random.uniform(-1, 4, (150, container.dim))
        outside = [each.balls[0] for each in mf.verify(container, tried, 0.0).violations]
        points = np.vstack([points, np.delete(tried, outside, axis=0)])
    return points[:k]


def refine_rows(objective, starts):
    base = None
    for name, container in KINDS.items():
        problem = mf.Problem(container, 100, objective)
        results = [
            mf.refine(problem, random_centers(container, 100, s), 1e-4) for s in range(starts)
        ]
        seconds = [result.elapsed for result in results]
        base = base or np.median(seconds)
        worst = max(result.kkt_residual for result in results)
        yield (
            name,
            objective,
            1e3 * np.median(seconds),
            1e3 * max(seconds),
            np.median(seconds) / base,
            worst,
        )


def many_walls():
    angles, random = np.linspace(0, 2 * np.pi, 20_000, endpoint=False), np.random.default_rng(0)
    circle, waves = np.column_stack([np.cos(angles), np.sin(angles)]), np.arange(2, 3000)
    phases = random.uniform(0, 2 * np.pi, len(waves))
    coast = sum(np.sin(w * angles + phase) / w**1.3 for w, phase in zip(waves, phases, strict=True))
    yield "square", SQUARE
    yield (
        "smooth outline of 20,000 edges",
        mf.Outline((1 + 0.2 * np.sin(7 * angles))[:, None] * circle),
    )
    yield "rough outline of 20,000 edges", mf.Outline((1 + 0.2 * coast)[:, None] * circle)
    yield "square with 1,000 obstacles", SQUARE.without(random.random((1000, 2)), 0.003)


def trial_rows(objective, trials, seeds):
    base = None
    for name, container in many_walls():
        problem = mf.Problem(container, 1000, objective)
        runs = [mf.pack(problem, seed=s, iterations=trials, workers=1) for s in range(seeds)]
        costs = [1e3 * run.elapsed / trials for run in runs]
        base = base or np.median(costs)
        yield name, objective, np.median(costs), max(costs), np.median(costs) / base


def volume_row():
    problem = mf.Problem(DISC.without((0.6, 0), 0.4), 10_000)
    greedy, started = mf.greedy(problem), time.perf_counter()
    best = mf.pack(problem, time_limit=10)
    seconds = time.perf_counter() - started
    feasible = mf.verify(problem.container, best.centers, best.radii).ok
    return f"{greedy.value:.10f}", greedy.elapsed, f"{best.value:.10f}", seconds, feasible


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--objectives", nargs="+", default=["equal", "radii"])
    parser.add_argument("--starts", type=int, default=20)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--trials", type=int, default=60)
    options = parser.parse_args()
    times = ["median (ms)", "worst (ms)", "median / the square's"]
    harness.print_table(
        ["container", "objective", *times, "worst KKT residual"],
        (row for each in options.objectives for row in refine_rows(each, options.starts)),
    )
    harness.print_table(
        ["container", "objective", *times],
        (
            row
            for each in options.objectives
            for row in trial_rows(each, options.trials, options.seeds)
        ),
    )
    harness.print_table(["greedy", "time (s)", "pack", "time (s)", "feasible"], [volume_row()])


if __name__ == "__main__":
    main()

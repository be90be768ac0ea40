"""`pareto_front` against pymoo's NSGA-II in a triangle, each on one core.

NSGA-II gets a vectorised model and, by default, ten times our time. Its points are relabelled as
ours are, and both fronts are measured by the same function. It is run with the balls in any order
and with their radii sorted, which spares it from finding each packing k! times.
"""

import harness  # isort: skip

import argparse
import math
import time
from collections.abc import Iterator

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import malfatti as mf
from malfatti.experiments.dominance import descending
from malfatti.experiments.pareto.hypervolume import hypervolume

TRIANGLE = [(2, 2), (4, 19), (24, 8)]


class Circles(Problem):
    """The variables are (x, y, r) for each circle, and the objectives the areas, negated."""

    def __init__(self, container: mf.Polytope, k: int, *, ordered: bool) -> None:
        norms = np.linalg.norm(container.A, axis=1)
        self.normals, self.offsets = container.A / norms[:, None], container.b / norms
        self.pairs, self.ordered = np.triu_indices(k, 1), ordered
        super().__init__(
            n_var=3 * k,
            n_obj=k,
            n_ieq_constr=k * len(norms) + math.comb(k, 2),
            xl=np.tile([*container.vertices.min(axis=0), 0], k),
            xu=np.tile([*container.vertices.max(axis=0), container.inradius], k),
        )

    def _evaluate(self, x: np.ndarray, out: dict, *args: object, **kwargs: object) -> None:
        circles = x.reshape(len(x), -1, 3)
        centers, radii = circles[..., :2], circles[..., 2]
        i, j = self.pairs
        walls = centers @ self.normals.T + radii[..., None] - self.offsets
        pairs = radii[:, i] + radii[:, j] - np.linalg.norm(centers[:, i] - centers[:, j], axis=2)
        out["F"] = -np.pi * (descending(radii) if self.ordered else radii) ** 2
        out["G"] = np.hstack([walls.reshape(len(x), -1), pairs])


def measured(areas: np.ndarray) -> list[object]:
    measure = hypervolume(descending(areas), seed=0)
    error = "" if measure.exact else f" ± {measure.error:.1%}"
    return [len(areas), f"{math.exp(measure.log):,.0f}{error}"]


def rows(options: argparse.Namespace) -> Iterator[list[object]]:
    container = mf.Polytope.from_vertices(TRIANGLE)
    mf.pareto_front(container, 2, points=2)  # so that no timing includes the imports
    for k in options.k:
        front = mf.pareto_front(container, k, points=options.points, seed=options.seed, workers=1)
        yield [k, "malfatti", front.elapsed, *measured(front.volumes)]
        for ordered in (False, True):
            began = time.perf_counter()
            found = minimize(
                Circles(container, k, ordered=ordered),
                NSGA2(pop_size=options.points),
                TimeBasedTermination(options.time_factor * front.elapsed),
                seed=options.seed,
            )
            seconds = time.perf_counter() - began
            areas = np.empty((0, k)) if found.F is None else -found.F
            yield [k, "NSGA-II, sorted" if ordered else "NSGA-II", seconds, *measured(areas)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-k", type=int, nargs="+", default=[3, 5])
    parser.add_argument("--points", type=int, default=200, help="and NSGA-II's population")
    parser.add_argument("--time-factor", type=float, default=10, help="NSGA-II's time over ours")
    parser.add_argument("--seed", type=int, default=0)
    header = ["k", "method", "seconds", "packings", "hypervolume"]
    harness.print_table(header, rows(parser.parse_args()))


if __name__ == "__main__":
    main()

"""The evaluators: compiled, plain Python and vectorised NumPy, over all pairs in the unit cube.

"Write" is the time merely to fill arrays of the output's size, in memory that is already mapped.
A second table times a whole sweep with `solve_kkt` and `dual_gap` on either evaluator.
"""

import argparse
import itertools
from functools import partial
from unittest import mock

import harness  # isort: split

import numpy as np
from scipy.sparse import csr_array, issparse

import malfatti as mf
import malfatti.reference
from malfatti.experiments.paper.cases import TRIANGLES
from malfatti.stationarity.dual_gap import dual_gap_on
from malfatti.stationarity.solve_kkt import solve_kkt_on


class NumpyModel:
    """The volume objective without bounds, with all that does not depend on y worked out once."""

    def __init__(self, problem):
        k, n = problem.k, problem.container.dim
        A, self.b = problem.container.A, problem.container.b
        self.k, self.n = k, n
        self.walls = np.column_stack([A, np.linalg.norm(A, axis=1)])
        self.i, self.j = np.triu_indices(k, 1)
        self.unit_volume = mf.Packing(problem.container, np.zeros((1, n)), [1]).volume
        self.wall_entries = np.tile(self.walls.ravel(), k)
        own = np.arange(k * (n + 1), dtype=np.int32).reshape(k, n + 1)
        self.columns = np.concatenate(
            [np.tile(own, len(A)).ravel(), np.hstack([own[self.i], own[self.j]]).ravel(), own[:, n]]
        )
        widths = np.repeat([0, n + 1, 2 * n + 2, 1], [1, k * len(A), len(self.i), k])
        self.starts = np.cumsum(widths, dtype=np.int32)
        self.signs = np.append(np.full(n, -1.0), 1.0)

    def spans(self, balls):
        """A row (u_i - u_j, r_i + r_j) for each pair."""
        return balls.take(self.i, axis=0) + (balls * self.signs).take(self.j, axis=0)

    def constraints(self, y):
        balls = y.reshape(self.k, -1)
        walls = balls @ self.walls.T - self.b
        return np.concatenate([walls.ravel(), self.spans(balls) ** 2 @ self.signs, -balls[:, -1]])

    def jacobian(self, y):
        spans = self.spans(y.reshape(self.k, -1))
        values = np.empty(len(self.columns))
        values[: len(self.wall_entries)] = self.wall_entries
        pairs = values[len(self.wall_entries) : -self.k].reshape(len(spans), 2, -1)
        np.multiply(spans, 2 * self.signs, out=pairs[:, 0])
        np.multiply(spans, 2, out=pairs[:, 1])
        values[-self.k :] = -1
        return csr_array((values, self.columns, self.starts), shape=(len(self.starts) - 1, len(y)))

    def kkt_residual(self, y, m):
        n, c = self.n, self.constraints(y)
        balance = -(m @ self.jacobian(y))
        balance[n :: n + 1] += n * self.unit_volume * y[n :: n + 1] ** (n - 1)
        return np.concatenate([balance, m - c - np.sqrt(m * m + c * c)])


def arrays_of(output):
    return [output.data, output.indices, output.indptr] if issparse(output) else [output]


def fill(arrays):
    for array in arrays:
        array.view(np.uint8).fill(1)


def rows(k, n):
    problem = mf.Problem(mf.Polytope.cube(n), k)
    models = mf.Model(problem), malfatti.reference.Model(problem), NumpyModel(problem)
    rng = np.random.default_rng(0)
    y, m = rng.random(models[0].variable_count), rng.random(models[0].constraint_count)
    for name, arguments in (("constraints", [y]), ("jacobian", [y]), ("kkt_residual", [y, m])):
        calls = [partial(getattr(model, name), *arguments) for model in models]
        output = arrays_of(calls[0]())
        for ours, theirs in zip(output, arrays_of(calls[2]()), strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-9)
        times = [1e3 * harness.best_seconds(call) for call in (*calls, partial(fill, output))]
        shown = (f"{time:,.0f}" if time >= 100 else time for time in times)
        ratios = (f"{time / times[0]:,.0f}" for time in times[1:3])
        yield name, f"{k:,}", n, *shown, *ratios


def sweep_row(k, count):
    triangle = mf.Polytope.from_vertices(TRIANGLES[1])
    cells = [k, count]
    for evaluator in (mf.Model, malfatti.reference.Model):
        with mock.patch.multiple(
            "malfatti.experiments.sweep.jobs",
            solve_kkt=partial(solve_kkt_on, evaluator),
            dual_gap=partial(dual_gap_on, evaluator),
        ):
            swept = mf.sweep(triangle, k, count, workers=1)
        cells += [swept.elapsed, f"{swept.best.volume:.7f}"]
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-k", type=int, nargs="+", default=[100, 1000])
    parser.add_argument("-n", type=int, nargs="+", default=[2, 3, 10])
    parser.add_argument("--sweep-k", type=int, nargs="*", default=[3, 10])
    parser.add_argument("--weights", type=int, default=10, help="weight vectors in each sweep")
    options = parser.parse_args()
    times = [f"{name} (ms)" for name in ("compiled", "reference", "NumPy", "write")]
    harness.print_table(
        ["call", "k", "n", *times, "reference / compiled", "NumPy / compiled"],
        (row for k, n in itertools.product(options.k, options.n) for row in rows(k, n)),
    )
    sweep_row(2, 1)  # SciPy is imported on first use
    print("The whole sweep, first triangle, one worker. Its search is compiled in both columns.\n")
    harness.print_table(
        ["k", "weight vectors", "compiled (s)", "best area", "reference (s)", "best area"],
        (sweep_row(k, options.weights) for k in options.sweep_k),
    )


if __name__ == "__main__":
    main()

"""What `benchmark` returns."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from malfatti.errors import InputError
from malfatti.experiments.benchmark import measures
from malfatti.experiments.benchmark.instance import Instance
from malfatti.experiments.benchmark.judge import Outcome, Status
from malfatti.experiments.benchmark.summary import (
    Comparison,
    InstanceSummary,
    SolverSummary,
    Summary,
)
from malfatti.packing import Packing
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath
from malfatti.support.wording import count
from malfatti.writers.atomic import write_text
from malfatti.writers.names import csv_cell

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = (
    *("instance", "solver", "seed", "status", "value", "best", "shortfall", "reached"),
    *("seconds_to_target", "seconds", "message"),
)
_TIME_SPAN = 100  # `over_time` averages from the time limit over this, to the limit


@dataclass(frozen=True, eq=False, kw_only=True)
class BenchmarkRow:
    """One run. `value` is that of `packing`, after `repair`; both are None if it gave none.

    `reached` says whether it came within the tolerance of `best`, and `seconds_to_target` when.
    `history` has a row (seconds, value) for each improvement. `message` explains a `status` that
    is not "ok".
    """

    instance: str
    solver: str
    seed: int
    status: Status
    value: float | None
    best: float | None
    reached: bool
    seconds_to_target: float | None
    seconds: float
    message: str
    history: Floats = field(repr=False)
    packing: Packing | None = field(repr=False)

    @classmethod
    def of(
        cls, instance: Instance, solver: str, seed: int, outcome: Outcome, tolerance: float
    ) -> Self:
        history = outcome.history
        goal = math.inf if instance.best is None else instance.best * (1 - tolerance)
        when = float(measures.seconds_to(history, np.array(goal)))
        return cls(
            instance=instance.name,
            solver=solver,
            seed=seed,
            status=outcome.status,
            value=float(history[-1, 1]) if len(history) else None,
            best=instance.best,
            reached=when < math.inf,
            seconds_to_target=when if when < math.inf else None,
            seconds=outcome.seconds,
            message=(checks.names([outcome.message], 1) or [""])[0],
            history=history,
            packing=outcome.packing,
        )

    @property
    def shortfall(self) -> float | None:
        """(best - value) / best, which is negative above the best value known."""
        return None if self.best is None or self.value is None else 1 - self.value / self.best


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Benchmark:
    """`rows` has each run. `computed` counts those of this call, and `resumed` those of the store.

    The measures leave out runs that are "not_run". Where an instance has no best value, they use
    the largest that any run found.
    """

    instances: tuple[Instance, ...]
    solvers: tuple[str, ...]
    rows: tuple[BenchmarkRow, ...]
    time_limit: float
    tolerance: float
    interrupted: bool
    computed: int
    resumed: int
    elapsed: float

    def summary(self) -> Summary:
        """The measures for each instance and solver, and each solver against the first."""
        return Summary(
            instances=tuple(
                self._instance_summary(each.name, solver)
                for each in self.instances
                for solver in self.solvers
                if (each.name, solver) in self._runs
            ),
            solvers=tuple(self._solver_summary(solver) for solver in self._measured),
            comparisons=tuple(
                row
                for other in self._measured[1:]
                for row in self.compare(self._measured[0], other)
            ),
            faults=tuple(
                f"{row.solver} on {row.instance}, seed {row.seed}: {row.status} ({row.message})"
                for row in self.rows
                if row.status != "ok"
            ),
        )

    def compare(self, first: str, second: str, *, over_time: bool = False) -> list[Comparison]:
        """The share of targets that `first` reached, less `second`'s: by family, and then in all.

        With `over_time`, shares are averaged over the logarithm of time, from a hundredth of the
        limit on, so that reaching a target sooner counts too.
        """
        for name in (first, second):
            if name not in self.solvers:
                raise checks.refuse("a solver", name, f"one of {', '.join(self.solvers)}")
        families: dict[str | None, list[str]] = defaultdict(list)
        for each in self.instances:
            if (each.name, first) in self._runs and (each.name, second) in self._runs:
                families[each.family].append(each.name)
        if families:
            everything = [name for names in families.values() for name in names]
            families = {None: everything} if len(families) == 1 else families | {None: everything}
        times = np.geomspace(1 / _TIME_SPAN, 1, 41) * self.time_limit
        times = np.append(times[:-1] if over_time else [], np.finfo(float).max)

        def shares(solver: str, names: list[str]) -> list[Floats]:
            return [self._shares(name, solver, times).mean(axis=1) for name in names]

        return [
            Comparison(
                first,
                second,
                family,
                *measures.difference(shares(first, names), shares(second, names)),
            )
            for family, names in families.items()
        ]

    def plot(
        self,
        kind: Literal["targets", "convergence", "comparison"] | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes | Figure":
        """Draw one chart and return its axes, or by default all of them and return the figure."""
        from malfatti.plot import benchmark as charts

        if not self._measured:
            raise InputError("there is nothing to draw: no run has finished")
        if kind not in (None, "targets", "convergence", "comparison"):
            raise checks.refuse("kind", kind, "'targets', 'convergence', 'comparison' or None")
        if kind == "comparison" and len(self._measured) < 2:
            raise InputError("a comparison needs the runs of two solvers")
        moments = np.concatenate([[self.time_limit], *(row.history[:, 0] for row in self.rows)])
        first = np.clip(moments.min(), self.time_limit / 1e4, self.time_limit / _TIME_SPAN)
        times = np.geomspace(0.8 * first, 1.05 * moments.max(), 300)
        if kind is None and ax is None:
            return charts.plot_all(
                times,
                self._target_curves(times),
                self._convergence(times),
                self.summary().comparisons,
            )
        if kind == "comparison":
            return charts.plot_comparison(self.summary().comparisons, ax)
        if kind == "convergence":
            return charts.plot_convergence(times, self._convergence(times), ax)
        return charts.plot_targets(times, self._target_curves(times), ax)

    def to_csv(self, path: FilePath) -> None:
        """One line for each run."""

        def cell(value: object) -> str:
            return (
                csv_cell(value) if isinstance(value, str) else "" if value is None else str(value)
            )

        lines = [",".join(cell(getattr(row, name)) for name in _COLUMNS) for row in self.rows]
        write_text(path, "\n".join([",".join(_COLUMNS), *lines, ""]))

    def to_dict(self) -> dict[str, Any]:
        """The rows without their packings, and the summary, as plain values for JSON."""
        facts = ("time_limit", "tolerance", "interrupted", "computed", "resumed", "elapsed")
        rows = [
            {name: getattr(row, name) for name in _COLUMNS} | {"history": row.history.tolist()}
            for row in self.rows
        ]
        return {"rows": rows, "summary": self.summary().to_dict()} | {
            name: getattr(self, name) for name in facts
        }

    def __repr__(self) -> str:
        heading = (
            f"Benchmark of {count(len(self.instances), 'instance')}, {self.time_limit:g} s a run: "
            f"{count(self.computed, 'run')} computed, {self.resumed:,} resumed from the store"
        )
        end = ["Interrupted before the end."] if self.interrupted else []
        return "\n\n".join([heading, *([repr(self.summary())] if self.rows else []), *end])

    @cached_property
    def _runs(self) -> dict[tuple[str, str], list[BenchmarkRow]]:
        runs = defaultdict(list)
        for row in self.rows:
            if row.status != "not_run":
                runs[row.instance, row.solver].append(row)
        return dict(runs)

    @cached_property
    def _measured(self) -> list[str]:
        return [name for name in self.solvers if any(name == solver for _, solver in self._runs)]

    @cached_property
    def _references(self) -> dict[str, float]:
        found: dict[str, float] = defaultdict(lambda: math.ulp(0))
        for row in self.rows:
            found[row.instance] = max(found[row.instance], row.value or 0.0)
        return {each.name: each.best or found[each.name] for each in self.instances}

    def _names(self, solver: str) -> list[str]:
        return [name for name, other in self._runs if other == solver]

    def _seconds_to(self, name: str, solver: str, shortfalls: Floats) -> Floats:
        """A row for each run, and a column for each target."""
        values = self._references[name] * (1 - shortfalls)
        return np.array(
            [measures.seconds_to(row.history, values) for row in self._runs[name, solver]]
        )

    def _shares(self, name: str, solver: str, times: Floats) -> Floats:
        """Of the targets reached: a row for each run, and a column for each time."""
        seconds = self._seconds_to(name, solver, measures.targets_down_to(self.tolerance))
        shares: Floats = (seconds[:, :, None] <= times).mean(axis=1)
        return shares

    def _shortfalls(self, name: str, solver: str, times: Floats) -> Floats:
        values = [measures.value_at_times(row.history, times) for row in self._runs[name, solver]]
        return 1 - np.array(values) / self._references[name]

    def _instance_summary(self, name: str, solver: str) -> InstanceSummary:
        seconds = self._seconds_to(name, solver, np.array([self.tolerance]))[:, 0]
        shortfalls = self._shortfalls(name, solver, np.array([math.inf]))
        return InstanceSummary(
            instance=name,
            solver=solver,
            runs=len(seconds),
            reached=int(np.isfinite(seconds).sum()),
            expected_seconds=measures.expected_running_time(seconds, self.time_limit),
            median_shortfall=float(np.median(shortfalls)),
            worst_shortfall=float(shortfalls.max()),
        )

    def _solver_summary(self, solver: str) -> SolverSummary:
        names, end = self._names(solver), np.array([np.finfo(float).max])
        each = [self._instance_summary(name, solver) for name in names]
        shortfalls = np.concatenate([self._shortfalls(name, solver, end) for name in names])
        return SolverSummary(
            solver,
            sum(row.runs for row in each),
            sum(row.reached for row in each),
            sum(row.solver == solver and row.status != "ok" for row in self.rows),
            float(np.median(shortfalls)),
            *measures.estimate([self._shares(name, solver, end)[:, 0] for name in names]),
        )

    def _target_curves(self, times: Floats) -> dict[str, Floats]:
        """For each solver three rows: the share of targets reached, and its interval."""
        curves = {}
        for solver in self._measured:
            shares = [self._shares(name, solver, times) for name in self._names(solver)]
            mean, draws = measures.mean_and_draws(shares)
            curves[solver] = np.vstack([mean, measures.interval(draws)])
        return curves

    def _convergence(self, times: Floats) -> dict[str, Floats]:
        """For each solver three rows: the median shortfall of all runs, and its quartiles."""
        curves = {}
        for solver in self._measured:
            runs = np.vstack(
                [self._shortfalls(name, solver, times) for name in self._names(solver)]
            )
            floor = measures.targets_down_to(self.tolerance)[-1]
            curves[solver] = np.quantile(np.maximum(runs, floor), [0.5, 0.25, 0.75], axis=0)
        return curves

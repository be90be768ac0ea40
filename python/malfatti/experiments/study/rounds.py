"""Many runs of `pack`, over a range of k and several seeds, that survive a crash.

Round 0 has a run for each k and seed. In each later round, every k is started from the best packing
of the k below it and of the k above it: a good pattern often holds for several k, and the search
may have hit it for only one. A round begins when the one before has ended, so its starts, and with
an iteration budget all results, are the same however the runs were spread over workers and time.
"""

import itertools
import numbers
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from malfatti.bounds.upper_bound import upper_bound
from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.experiments.runner import Failed, Job, Runner
from malfatti.experiments.store import Run, Store, digest
from malfatti.experiments.study.result import Study, StudyFailure, StudyRow
from malfatti.experiments.tables import extend
from malfatti.packing import Result
from malfatti.problem import MAX_BALLS, Objective, Problem
from malfatti.readers.lists.records import read_records
from malfatti.search.pack import default_iterations, pack
from malfatti.space import Space
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath
from malfatti.support.progress import progress_bar

MAX_RUNS = 1_000_000
MAX_TOTAL_BALLS = 100_000_000  # summed over k: a study holds a packing for each
_FAR_ABOVE = 1.1  # no published table is this weak


def study(
    container: Container,
    k: int | Iterable[int],
    objective: Objective = "volume",
    *,
    weights: ArrayLike | None = None,
    ratios: ArrayLike | None = None,
    min_radius: ArrayLike = 0.0,
    max_radius: ArrayLike | None = None,
    spacing: float = 0.0,
    margin: float = 0.0,
    seeds: int | Iterable[int] = 1,
    iterations: int | None = None,
    time_limit: float | None = None,
    rounds: int = 0,
    records: FilePath | Mapping[int, float] | None = None,
    store: FilePath | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Study:
    """Run `pack` for each k and seed, and keep the best packing for each k.

    `k` is one number or several, such as `range(20, 101)`. `seeds` is a count, for the seeds from 0
    on, or the seeds themselves. Options with one number a ball are given for the largest k, and a
    smaller k takes the first numbers. `iterations` and `time_limit` are the budget of each run; a
    timed run has one thread. `rounds` adds rounds that start each k from its neighbours' best.
    `records` is a table to compare with: a file with the columns k and value, or a mapping.
    `spacing` and `margin` are as in `Problem`.

    With `store`, each finished run is committed to that SQLite file, and a later call does only the
    runs that are missing. A run that fails goes to `.failures`. Ctrl-C returns the best so far.
    """
    began = time.perf_counter()
    ks = _distinct("k", [k] if isinstance(k, numbers.Number) else k, _check_k)
    seeds = checked_seeds(seeds)
    rounds = checks.integer("rounds", rounds, minimum=0)
    planned = len(ks) * len(seeds) + rounds * 2 * (len(ks) - 1)
    if max(planned, rounds) > MAX_RUNS or sum(ks) > MAX_TOTAL_BALLS:
        raise InputError(
            f"a study of {planned:,} runs, whose k sum to {sum(ks):,}, is beyond the limit of "
            f"{MAX_RUNS:,} runs and a sum of {MAX_TOTAL_BALLS:,}: split it"
        )
    if iterations is not None:
        iterations = checks.integer("iterations", iterations, limit=2**62)
    if time_limit is not None:
        time_limit = checks.time_limit(time_limit)
    given = {
        "weights": weights,
        "ratios": ratios,
        "min_radius": min_radius,
        "max_radius": max_radius,
    }
    options = {name: _option(name, value, ks[-1]) for name, value in given.items()}
    space = Space.of(Problem(container, 1, spacing=spacing, margin=margin))
    problems = {k: space.problem(k, objective, **_first(k, options)) for k in ks}
    table = read_records(records)
    runner = Runner(workers, executor)

    def run_of(k: int, seed: int) -> Run:
        # The default is spelled out, since another release may have another.
        untimed = None if time_limit else default_iterations(problems[k])
        return Run(k, seed, iterations or untimed, time_limit)

    experiment = {"kind": "study", "objective": objective}
    experiment |= {name: np.asarray(value).tolist() for name, value in options.items()}
    with (
        Store.in_space(store, space, experiment) as stored,
        runner,
        progress_bar(progress, "study") as show,
    ):
        ledger = _Ledger(problems, stored, runner, planned, show)
        # Seed by seed, so that a study that is stopped early has covered every k.
        ledger.complete({run_of(k, seed): None for seed in seeds for k in ks})
        for round_ in range(1, rounds + 1):
            if runner.interrupted:
                break
            ledger.complete(_neighbour_runs(ledger, run_of, seeds[0], round_))
        # Rounds of earlier calls may have had other starts. What they found still counts.
        ledger.resume(
            run
            for run in stored.values
            if run.k in problems
            and 0 < run.round <= rounds
            and run_of(run.k, run.seed)._replace(round=run.round, input=run.input) == run
        )
        rows = tuple(ledger.row(k, table.get(k)) for k in ks if k in ledger.best)
        stored.finish(lambda: runner.interrupted)
    _doubt_records(rows)
    return Study(
        container=container,
        objective=objective,
        rows=rows,
        failures=tuple(sorted(ledger.failures, key=lambda each: (each.k, each.round, each.seed))),
        interrupted=runner.interrupted,
        computed=ledger.computed,
        resumed=ledger.resumed,
        elapsed=time.perf_counter() - began,
    )


class _Ledger:
    """Gets runs done, from the store or by the runner. Holds only the best packing for each k."""

    def __init__(
        self,
        problems: dict[int, Problem],
        store: Store,
        runner: Runner,
        planned: int,
        show: Callable[[float, str], None],
    ) -> None:
        self.problems = problems
        self.best: dict[int, Run] = {}
        self.failures: list[StudyFailure] = []
        self.computed = self.resumed = 0
        self._values: dict[int, dict[Run, float]] = defaultdict(dict)
        self._ranks: dict[int, tuple[float, int, Run]] = {}
        self._packings: dict[int, Result | None] = {}  # None until it is read from the store
        self._store, self._runner, self._planned, self._show = store, runner, planned, show

    def complete(self, starts: Mapping[Run, Result | None]) -> None:
        self.resume(run for run in starts if run in self._store.values)
        jobs: dict[Run, Job[Result]] = {
            run: partial(
                pack,
                self.problems[run.k],
                seed=run.seed,
                iterations=run.iterations,
                time_limit=run.time_limit,
                start=start,
            )
            for run, start in starts.items()
            if run not in self._store.values
        }
        if jobs:
            self._store.prepare_to_write()
        self._report()
        for run, outcome in self._runner.run(jobs, timed=any(run.time_limit for run in jobs)):
            if isinstance(outcome, Failed):
                self.failures.append(StudyFailure(run.k, run.seed, run.round, outcome.error))
            else:
                self._store.add(run, outcome)
                self._offer(run, outcome.value, outcome)
                if outcome.stop == "interrupted":
                    self._runner.interrupt()
                else:
                    self._values[run.k][run] = outcome.value
                    self.computed += 1
            self._report()

    def resume(self, runs: Iterable[Run]) -> None:
        for run in runs:
            if run not in self._values[run.k]:
                self._values[run.k][run] = self._store.values[run]
                self._offer(run, self._store.values[run], None)
                self.resumed += 1

    def packing(self, k: int) -> Result:
        packing = self._packings[k] = self._packings[k] or self._store.load(self.best[k])
        return packing

    def row(self, k: int, record: float | None) -> StudyRow:
        runs = sorted(self._values[k], key=lambda run: (run.round, run))
        values = tuple(self._values[k][run] for run in runs)
        return extend(
            self.packing(k), StudyRow, values=values, round=self.best[k].round, record=record
        )

    def _offer(self, run: Run, value: float, packing: Result | None) -> None:
        rank = (-value, run.round, run)  # ties must not go to whichever run ended first
        if run.k not in self._ranks or rank < self._ranks[run.k]:
            self._ranks[run.k], self.best[run.k], self._packings[run.k] = rank, run, packing

    def _report(self) -> None:
        done = self.computed + self.resumed + len(self.failures)
        failed = f", {len(self.failures):,} failed" if self.failures else ""
        self._show(done / self._planned, f"{done:,}/{self._planned:,} runs{failed}")


def _neighbour_runs(
    ledger: _Ledger, run_of: Callable[[int, int], Run], first_seed: int, round_: int
) -> dict[Run, Result]:
    """Each k from the best of the next k on either side."""
    starts = {}
    for pair in itertools.pairwise(ledger.problems):
        for k, neighbour in itertools.permutations(pair):
            if neighbour in ledger.best:
                start = ledger.packing(neighbour)
                run = run_of(k, (first_seed + round_) % 2**63)
                starts[run._replace(round=round_, input=digest(start.centers, start.radii))] = start
    return starts


def _doubt_records(rows: Sequence[StudyRow]) -> None:
    """Warn of a table that seems to be for another problem."""
    for row in rows:
        if row.record is None:
            continue
        if row.value > _FAR_ABOVE * row.record:
            sign = f"far below the {row.value:.6g} that was found"
        elif row.record > row.value and row.record > (1 + 1e-6) * (
            bound := upper_bound(row.problem).value
        ):
            sign = f"above the upper bound of {bound:.6g}"
        else:
            continue
        warnings.warn(
            f"the record for k = {row.k}, {row.record:.6g}, is {sign}. Is the table for another "
            "container or objective, or does it hold sizes of containers, which are 1 / scale?",
            stacklevel=3,
        )
        return


def checked_seeds(seeds: object) -> list[int]:
    """From a count, for the seeds from 0 on, or from the seeds themselves."""
    if isinstance(seeds, numbers.Number):
        seeds = range(checks.integer("seeds", seeds, limit=MAX_RUNS))
    return _distinct("seeds", seeds, checks.seed)


def _check_k(value: object) -> int:
    return checks.integer("k", value, limit=MAX_BALLS)


def _distinct(name: str, values: object, check: Callable[[object], int]) -> list[int]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise checks.refuse(name, values, "an integer or several, such as range(20, 101)")
    listed = list(itertools.islice(values, MAX_RUNS + 1))
    if not 0 < len(listed) <= MAX_RUNS:
        raise checks.refuse(name, values, f"from one integer to the limit of {MAX_RUNS:,} of them")
    return sorted(set(map(check, listed)))


def _option(name: str, value: ArrayLike | None, largest_k: int) -> Floats | None:
    array = None if value is None else checks.floats(name, value)
    if array is not None and array.ndim and (array.ndim > 1 or len(array) < largest_k):
        raise checks.refuse(name, array, f"one number a ball, for the largest k = {largest_k}")
    return array


def _first(k: int, options: Mapping[str, Floats | None]) -> dict[str, Any]:
    return {
        name: value if value is None or value.ndim == 0 else value[:k]
        for name, value in options.items()
    }

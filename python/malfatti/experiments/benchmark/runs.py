"""Every solver on every instance with every seed, on the runner and the store of `study`."""

import json
import math
import time
import warnings
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np

from malfatti.bounds.upper_bound import upper_bound
from malfatti.errors import InputError
from malfatti.experiments.benchmark.functions import digest
from malfatti.experiments.benchmark.instance import Instance
from malfatti.experiments.benchmark.judge import Outcome
from malfatti.experiments.benchmark.result import Benchmark, BenchmarkRow
from malfatti.experiments.benchmark.solvers import (
    SolverFunction,
    problem_document,
    solvers_by_name,
)
from malfatti.experiments.benchmark.suites import suite
from malfatti.experiments.benchmark.supervisor import SupervisedRun
from malfatti.experiments.runner import Failed, Runner
from malfatti.experiments.store import Run, Store
from malfatti.experiments.study.rounds import MAX_RUNS, checked_seeds
from malfatti.packing import Packing
from malfatti.support import checks
from malfatti.support.paths import FilePath
from malfatti.support.progress import progress_bar
from malfatti.writers.packing_json import to_dict

_LEAST_GRACE, _GRACE_SHARE = 3.0, 0.1  # in seconds, and of the time limit
_STORE_VERSION = 3


def benchmark(
    instances: str | Instance | Iterable[Instance],
    solvers: Mapping[str, SolverFunction | str] | Iterable[SolverFunction | str] | None = None,
    *,
    seeds: int | Iterable[int] = 5,
    time_limit: float = 10,
    tolerance: float = 1e-9,
    store: FilePath | None = None,
    whole_time: bool = False,
    grace: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Benchmark:
    """Run each solver on each instance, or on those of a suite, with each seed.

    A solver is a function `f(problem, seed, time_limit)` that returns `(centers, radii)` or yields
    such pairs as they improve; or "malfatti", "scipy", "FILE.py:FUNCTION" or a command. Each run
    has a process and a core of its own. It ends once it is within `tolerance` of the instance's
    best value, unless `whole_time` is set, and is killed `grace` seconds after its time limit.

    With `store`, a later call does only the runs that are missing. Ctrl-C returns the rows so far.
    """
    began = time.perf_counter()
    listed, by_name, seeds = (
        _checked_instances(instances),
        solvers_by_name(solvers),
        checked_seeds(seeds),
    )
    time_limit = checks.number("time_limit", time_limit, positive=True)
    if not 0 <= checks.number("tolerance", tolerance) < 1:
        raise checks.refuse("tolerance", tolerance, "a share of the best value, from 0 to below 1")
    if grace is None:
        grace = max(_LEAST_GRACE, _GRACE_SHARE * time_limit)
    grace = checks.number("grace", grace, positive=True)
    if (planned := len(listed) * len(by_name) * len(seeds)) > MAX_RUNS:
        raise InputError(f"{planned:,} runs are beyond the limit of {MAX_RUNS:,}: split them")
    runner = Runner(workers, executor)

    # Seed by seed, with the solvers side by side, so that a slow spell of the machine hits all.
    plan: dict[Run, tuple[Instance, str, SupervisedRun]] = {}
    digests = {each.name: _problem_digest(each) for each in listed}
    for seed in seeds:
        for each in listed:
            goal = math.inf if whole_time or each.best is None else each.best * (1 - tolerance)
            for name, solver in by_name.items():
                key = [each.name, name, digests[each.name], solver.version, repr(goal), grace]
                run = Run(each.problem.k, seed, None, time_limit, input=json.dumps(key))
                job = SupervisedRun(solver, each.problem, seed, time_limit, grace, goal)
                plan[run] = each, name, job

    with (
        Store(store, {"kind": "benchmark"}, _STORE_VERSION) as stored,
        runner,
        progress_bar(progress, "bench") as show,
    ):
        rows: dict[Run, BenchmarkRow] = {}

        def add(run: Run, outcome: Outcome) -> None:
            rows[run] = BenchmarkRow.of(*plan[run][:2], run.seed, outcome, tolerance)
            show(len(rows) / planned, f"{len(rows):,}/{planned:,} runs")

        for run in plan.keys() & stored.values.keys():
            add(run, _from_document(stored.load_document(run), plan[run][0]))
        resumed = len(rows)
        jobs: dict[Run, Any] = {run: job for run, (*_, job) in plan.items() if run not in rows}
        if jobs:
            stored.prepare_to_write()
        for run, outcome in runner.run(jobs, timed=True):
            if isinstance(outcome, Failed):  # not the solver's fault, so the next call tries again
                add(run, Outcome("not_run", outcome.error, 0.0, np.empty((0, 2)), None))
            else:
                add(run, outcome)
                stored.add_document(run, rows[run].value or 0.0, _document(outcome, plan[run][0]))
        stored.finish(lambda: runner.interrupted)
    return Benchmark(
        instances=tuple(listed),
        solvers=tuple(by_name),
        rows=tuple(rows[run] for run in plan if run in rows),
        time_limit=time_limit,
        tolerance=float(tolerance),
        interrupted=runner.interrupted,
        computed=len(rows) - resumed,
        resumed=resumed,
        elapsed=time.perf_counter() - began,
    )


def _checked_instances(given: object) -> list[Instance]:
    if isinstance(given, str):
        return suite(given)
    several = given if isinstance(given, Iterable) else [given]
    listed, names = (
        [checks.instance("each of instances", each, Instance) for each in several],
        set(),
    )
    for instance in listed:
        if instance.name in names:
            raise InputError(f"two instances are called {instance.name!r}")
        names.add(instance.name)
        bound = upper_bound(instance.problem).value
        if instance.best is not None and instance.best > bound * (1 + 1e-6):
            warnings.warn(
                f"no packing can reach the best value of {instance.name}, {instance.best:.10g}: "
                f"the upper bound is {bound:.10g}. Is it for another container, or a reciprocal?",
                stacklevel=3,
            )
    if not listed:
        raise checks.refuse("instances", listed, "at least one Instance")
    return listed


def _problem_digest(instance: Instance) -> str:
    document = problem_document(instance.problem)
    parts = [document.get(name) for name in ("container", "problem", "spacing", "margin")]
    return digest(parts)


def _document(outcome: Outcome, instance: Instance) -> dict[str, Any]:
    """The packing in our JSON format, with no balls if there is none, and the run beside it."""
    container = instance.problem.container
    packing = outcome.packing or Packing(container, np.empty((0, container.dim)), np.empty(0))
    run = {name: getattr(outcome, name) for name in ("status", "message", "seconds")}
    return to_dict(packing) | {"run": run | {"history": outcome.history.tolist()}}


def _from_document(document: Mapping[str, Any], instance: Instance) -> Outcome:
    problem, run, packing = instance.problem, document["run"], None
    if document["radii"]:
        gaps: dict[str, Any] = {"spacing": problem.spacing, "margin": problem.margin}
        packing = Packing(problem.container, document["centers"], document["radii"], **gaps)
    history = np.reshape(run["history"], (-1, 2))
    return Outcome(run["status"], run["message"], run["seconds"], history, packing)

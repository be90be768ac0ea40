"""The global search. Its method is described in docs/search.md."""

import math
import threading
import time

import numpy as np

from malfatti import _core, checks
from malfatti.checks import Floats
from malfatti.errors import InputError
from malfatti.packing import Packing, Result, StopReason
from malfatti.problem import Problem
from malfatti.progress import progress_bar
from malfatti.solvers.finish import finish
from malfatti.solvers.instance import Instance

_ENDLESS = 2**62  # as in search/search.hpp


def pack(
    problem: Problem,
    *,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    target: float | None = None,
    start: Packing | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Result:
    """Search for the best packing.

    The search ends after `iterations` trials, after `time_limit` seconds or on reaching the value
    `target`, whichever comes first. Given neither of the first two, it makes a few seconds' worth
    of trials. Without a time limit, a seed gives the same bits for any number of `workers`.

    `start` is a packing of any number of balls to search from. Ctrl-C returns the best packing so
    far, with `stop == "interrupted"`.
    """
    return run_search(
        problem,
        seed=seed,
        iterations=iterations,
        time_limit=time_limit,
        target=target,
        start=start,
        workers=workers,
        progress=progress,
    )


def default_iterations(problem: Problem) -> int:
    """Enough for small problems; for others, about equal work whatever their size."""
    k, dim = problem.k, problem.container.dim
    walls = len(problem.container._frame.offsets)
    cost = k * (dim / 2) ** 2 * max(1, k / 100) ** 0.5 * (1 + walls / 40)
    if problem.objective == "volume":  # a trial hardens the largest balls and refills the rest
        return int(np.clip(min(1e5 / cost, 1500, 40 * k * k), 8, None))
    return int(np.clip(8e5 / cost, 16, 40 * k * k))


def run_search(
    problem: Problem,
    *,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    target: float | None = None,
    start: Packing | None = None,
    workers: int | None = None,
    progress: bool = False,
    cancel: threading.Event | None = None,
) -> Result:
    """`pack` for threads that Ctrl-C does not reach: setting `cancel` interrupts it."""
    started = time.perf_counter()
    checks.instance("problem", problem, Problem)
    seed, seconds = checks.seed(seed), checks.time_limit(time_limit)
    threads = checks.workers(workers)
    goal = math.inf if target is None else checks.number("target", target)
    if iterations is not None:
        budget = checks.integer("iterations", iterations, limit=_ENDLESS - 1)
    else:
        budget = default_iterations(problem) if time_limit is None else _ENDLESS
    instance = Instance(problem)
    first = None if start is None else instance.to_frame(*_start_balls(problem, start))

    with progress_bar(progress, "pack") as show:

        def watch(done: int, value: float) -> bool:
            fraction = max(done / budget, (time.perf_counter() - started) / seconds)
            show(fraction, f"best {value * instance.unit:.12g}" if value >= 0 else "none yet")
            return cancel is not None and cancel.is_set()

        solution, interrupted, done, history = _core.search(
            instance.compiled,
            seed=seed,
            iterations=budget,
            seconds=seconds - (time.perf_counter() - started),
            target=goal / instance.unit if instance.unit > 0 else math.inf,
            workers=threads,
            start=first,
            watch=watch,
        )

    stop: StopReason = "time_limit"
    if interrupted:
        stop = "interrupted"
    elif solution.value * instance.unit >= goal * (1 - 1e-15):
        stop = "target"
    elif solution.value >= instance.compiled.ceiling:
        stop = "bound"
    elif done == budget:
        stop = "iterations"
    return finish(
        problem,
        *instance.to_user(solution),
        stop=stop,
        seed=seed,
        elapsed=time.perf_counter() - started,
        iterations=done,
        history=np.reshape(history, (-1, 2)) * [1, instance.unit],
    )


def _start_balls(problem: Problem, start: Packing) -> tuple[Floats, Floats]:
    dim = problem.container.dim
    checks.instance("start", start, Packing)
    if start.container.dim != dim or not len(start.radii):
        raise InputError(
            f"start must hold at least one ball in {dim} dimensions, "
            f"got {len(start.radii)} in {start.container.dim}"
        )
    return (
        checks.floats("start.centers", start.centers),
        checks.floats("start.radii", start.radii),
    )

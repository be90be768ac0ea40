"""The global search. Its method is described in docs/search.md."""

import math
import time
from dataclasses import replace

import numpy as np

from malfatti.compiled import _core
from malfatti.containers.container import frame_of
from malfatti.errors import InputError
from malfatti.feasibility.strict_result import finishing_time, strict_result
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.protocols import StopReason
from malfatti.search.checkpoints import Checkpoints
from malfatti.search.core_problem import CoreProblem
from malfatti.support import checks, interrupts
from malfatti.support.cancellation import cancelled
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath
from malfatti.support.progress import progress_bar
from malfatti.writers.output_file import checkpoint_file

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
    checkpoint: FilePath | None = None,
) -> Result:
    """Search for the best packing.

    The search ends after `iterations` trials, after `time_limit` seconds or on reaching the value
    `target`, whichever comes first. Given neither of the first two, it makes a few seconds' worth
    of trials. Without a time limit, a seed gives the same bits for any number of `workers`.

    `start` is a packing of any number of balls to search from. Ctrl-C returns the best packing so
    far, with `stop == "interrupted"`. `checkpoint` names a file, in any format of `Packing.save`,
    that holds the best packing of at most a minute ago, and in the end the result.
    """
    started = time.perf_counter()
    checks.instance("problem", problem, Problem)
    seed, seconds = checks.seed(seed), checks.time_limit(time_limit)
    threads = checks.workers(workers)
    goal = math.inf if target is None else checks.number("target", target)
    if iterations is not None:
        budget = checks.integer("iterations", iterations, limit=_ENDLESS - 1)
    else:
        budget = default_iterations(problem) if time_limit is None else _ENDLESS
    core = CoreProblem(problem)
    first = None if start is None else core.to_frame(*_start_balls(problem, start))
    file = checkpoint_file(checkpoint, problem.container)
    checkpoints = None if file is None else Checkpoints(file, problem, start)

    def seconds_left() -> float:
        return seconds - (time.perf_counter() - started)

    def result_of(summary: _core.SearchSummary, stop: StopReason) -> Result:
        return strict_result(
            problem,
            *core.to_user(core.with_room(summary.best)),
            stop=stop,
            seed=seed,
            elapsed=time.perf_counter() - started,
            iterations=summary.iterations,
            history=np.reshape(summary.history, (-1, 2)) * [1, core.unit],
        )

    with interrupts.held() as ctrl_c:
        with progress_bar(progress, "pack") as show:

            def watch(now: _core.SearchSummary) -> bool:
                fraction = max(now.iterations / budget, (time.perf_counter() - started) / seconds)
                best = f"best {now.value * core.unit:.12g}" if now.value >= 0 else "none yet"
                show(fraction, best)
                if ctrl_c.is_set() or cancelled():
                    return True
                if checkpoints is not None:
                    value = now.value * core.unit if now.value >= 0 else -math.inf
                    checkpoints.offer(value, lambda: result_of(now, "interrupted"), seconds_left())
                return False

            summary, interrupted = _core.search(
                core.compiled,
                seed=seed,
                iterations=budget,
                seconds=seconds_left() - finishing_time(problem, seconds),
                target=goal / core.unit if core.unit > 0 else math.inf,
                workers=threads,
                start=first,
                watch=watch,
            )

        stop: StopReason = "time_limit"
        if interrupted:
            stop = "interrupted"
        elif summary.value * core.unit >= goal * (1 - 1e-15):
            stop = "target"
        elif summary.value >= core.compiled.ceiling:
            stop = "bound"
        elif summary.iterations == budget:
            stop = "iterations"
        result = result_of(summary, stop)
        if file is not None and file is not checkpoint:
            file.save_or_warn(result)
        # Ctrl-C may have just missed the search, and a caller's loop must still hear of it.
        return replace(result, stop="interrupted") if ctrl_c.is_set() else result


def default_iterations(problem: Problem) -> int:
    """Enough for small problems; for others, about equal work whatever their size."""
    k, dim = problem.k, problem.container.dim
    walls = frame_of(problem.container).walls.planes.count  # the other kinds are few, or indexed
    cost = k * (dim / 2) ** 2 * max(1, k / 100) ** 0.5 * (1 + walls / 40)
    if problem.objective == "volume":  # a trial hardens the largest balls and refills the rest
        return int(np.clip(min(1e5 / cost, 1500, 40 * k * k), 8, None))
    work = 8e5 if problem.objective == "radii" else 4e5  # tied radii settle more slowly
    return int(np.clip(work / cost, 16, 40 * k * k))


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

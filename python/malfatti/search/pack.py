"""The global search. Its method is described in docs/search.md."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from malfatti.bounds.upper_bound import upper_bound
from malfatti.compiled import _core
from malfatti.containers.container import geometry_of
from malfatti.errors import InputError
from malfatti.feasibility.strict_result import finishing_time, strict_result
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.protocols import StopReason
from malfatti.search.callbacks import Callback
from malfatti.search.checkpoints import Checkpoints
from malfatti.search.core_problem import CoreProblem
from malfatti.search.operators import checked_operators
from malfatti.search_statistics import OperatorStatistics, Statistics
from malfatti.support import checks, interrupts
from malfatti.support.cancellation import cancelled
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath
from malfatti.support.progress import progress_bar
from malfatti.writers.output_file import checkpoint_file, finished

_MOST_TRIALS = 2**62 - 1  # one more means "endless" to the core
TARGET_ROUNDING = 1e-12  # relative: published values are rounded, and so are ours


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
    patience: int | None = None,
    callback: Callable[[Result], object] | None = None,
    without: str | Iterable[str] = (),
) -> Result:
    """Search for the best packing.

    The search ends after `iterations` trials, after `time_limit` seconds, after `patience` trials
    without a gain, or within rounding of the value `target`, whichever comes first. Given none of
    the first three, it makes a few seconds' worth of trials. Without a time limit, a seed gives the
    same bits for any number of `workers`.

    `callback(best)` gets each new best `Result`, a few times a second at most, and ends the search
    by returning true. `without` names operators to leave out, as `result.statistics` lists them.

    `start` is a packing of any number of balls to search from. Ctrl-C returns the best packing so
    far, with `stop == "interrupted"`. `checkpoint` names a file, in any format of `Packing.save`,
    that holds the best packing of at most a minute ago, and in the end the result.
    """
    started = time.perf_counter()
    checks.instance("problem", problem, Problem)
    seed, seconds = checks.seed(seed), checks.time_limit(time_limit)
    threads = checks.workers(workers)
    goal = math.inf if target is None else checks.number("target", target)
    goal *= 1 - TARGET_ROUNDING
    if patience is not None:
        patience = checks.integer("patience", patience, limit=_MOST_TRIALS)
    if iterations is not None:
        iterations = checks.integer("iterations", iterations, limit=_MOST_TRIALS)
    elif time_limit is None and patience is None:
        iterations = default_iterations(problem)
    left_out = checked_operators(without)
    caller = callback if isinstance(callback, Callback) else Callback(callback)
    core = CoreProblem(problem)
    first = None if start is None else core.to_frame(*_start_balls(problem, start))
    file = checkpoint_file(checkpoint, problem.container)
    checkpoints = None if file is None else Checkpoints(file, problem, start)

    def seconds_left() -> float:
        return seconds - (time.perf_counter() - started)

    def result_of(summary: _core.SearchSummary) -> Result:
        return strict_result(
            problem,
            *core.to_user(core.with_room(summary.best, seconds_left())),
            stop=_true_reason(problem, summary.stop, summary.value * core.unit),
            seed=seed,
            elapsed=time.perf_counter() - started,
            iterations=summary.iterations,
            history=np.reshape(summary.history, (-1, 2)) * [1, core.unit],
            statistics=Statistics(OperatorStatistics(*row) for row in summary.statistics),
            polish_skipped=summary.polish_skipped,
        )

    with interrupts.held() as ctrl_c:
        with progress_bar(progress, "pack") as show:

            def watch(now: _core.SearchSummary) -> StopReason | None:
                value = now.value * core.unit if now.value >= 0 else -math.inf
                spent = (time.perf_counter() - started) / seconds
                show(
                    max(now.iterations / (iterations or math.inf), spent),
                    f"best {value:.12g}" if value >= 0 else "none yet",
                )
                if ctrl_c.is_set() or cancelled():
                    return "interrupted"
                if checkpoints is not None:
                    checkpoints.offer(value, lambda: result_of(now), seconds_left())
                return "callback" if caller.offer(value, lambda: result_of(now)) else None

            summary = _core.search(
                core.compiled,
                seed=seed,
                iterations=iterations,
                patience=patience,
                seconds=seconds_left() - finishing_time(problem, seconds),
                target=goal / core.unit if core.unit > 0 else math.inf,
                workers=threads,
                start=first,
                without=left_out,
                watch=watch,
            )

        result = finished(result_of(summary), file, checkpoint)
        caller(result)
        # Ctrl-C may have just missed the search, and a caller's loop must still hear of it.
        return replace(result, stop="interrupted") if ctrl_c.is_set() else result


def _true_reason(problem: Problem, stop: StopReason, value: float) -> StopReason:
    """The core's bound holds for flattened curves, and the true ones may hold more."""
    if stop == "bound" and geometry_of(problem.container).walls.cover.count:
        return "bound" if value >= upper_bound(problem).value * (1 - 1e-10) else "converged"
    return stop


def default_iterations(problem: Problem) -> int:
    """Enough for small problems; for others, about equal work whatever their size."""
    k, dim = problem.k, problem.container.dim
    # The other kinds of wall are few, or indexed; and so are planes, once they are many.
    walls = min(geometry_of(problem.container).search_frame.walls.planes.count, 400)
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

"""The local solver."""

import time

from numpy.typing import ArrayLike

from malfatti.compiled import _core
from malfatti.contacts import no_contacts
from malfatti.containers.container import periods_of
from malfatti.feasibility.strict_result import finishing_time, is_feasible, strict_result
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.protocols import StopReason
from malfatti.search.core_problem import CoreProblem
from malfatti.support import checks


def refine(
    problem: Problem,
    centers: ArrayLike,
    radii: ArrayLike,
    *,
    time_limit: float | None = None,
    workers: int | None = None,
) -> Result:
    """Climb from any start, feasible or not, to a strictly feasible KKT point with multipliers.

    A start that is already a tight packing keeps its arrangement, and a feasible start never loses
    more than a rounding error. After `time_limit` seconds or Ctrl-C it returns the packing reached,
    which is feasible, and `stop` says so. Large problems use `workers` threads, by default all
    cores. Without a time limit, the bits do not depend on them.
    """
    started = time.perf_counter()
    checks.instance("problem", problem, Problem)
    points, sizes = checks.balls(centers, radii, problem.container.dim, problem.k)
    start = periods_of(problem.container).wrapped(points), sizes
    seconds, threads = checks.time_limit(time_limit), checks.workers(workers)
    deadline = started + seconds - finishing_time(problem, seconds)
    core = CoreProblem(problem)
    solution, interrupted = _core.refine(
        core.compiled, *core.to_frame(*start), max(deadline - time.perf_counter(), 0.0), threads
    )
    unfinished: StopReason = "stalled" if time.perf_counter() < deadline else "time_limit"
    stop: StopReason = "converged" if solution.converged else unfinished
    # The core counts a start as infeasible if it has no room for rounding, but it may need none.
    kept = not solution.feasible and is_feasible(problem, *start)
    found = (
        (*start, no_contacts(problem.container))
        if kept
        else core.to_user(core.with_room(solution, deadline - time.perf_counter()))
    )
    return strict_result(
        problem,
        *found,
        start=start,
        stop="interrupted" if interrupted else stop,
        elapsed=time.perf_counter() - started,
    )

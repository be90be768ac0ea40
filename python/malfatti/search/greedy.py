"""The greedy packing."""

import time

from malfatti.compiled import _core
from malfatti.feasibility.strict_result import strict_result
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.search.core_problem import CoreProblem
from malfatti.support import checks


def greedy(problem: Problem) -> Result:
    """Place each ball in turn as the largest that fits, heaviest weight first.

    For "equal" and "scale", finds the largest size at which all balls fit when placed in turn.
    Ctrl-C returns the balls placed so far, and the others with radius 0.
    """
    started = time.perf_counter()
    core = CoreProblem(checks.instance("problem", problem, Problem))
    solution, interrupted = _core.greedy(core.compiled)
    return strict_result(
        problem,
        *core.to_user(solution),
        stop="interrupted" if interrupted else "converged",
        elapsed=time.perf_counter() - started,
    )

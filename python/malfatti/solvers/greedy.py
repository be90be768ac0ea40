"""The greedy packing."""

import time

from malfatti import _core, checks
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.solvers.finish import finish
from malfatti.solvers.instance import Instance


def greedy(problem: Problem) -> Result:
    """Place each ball in turn as the largest that fits, heaviest weight first.

    For "equal" and "scale", finds the largest size at which all balls fit when placed in turn.
    Ctrl-C returns the balls placed so far, and the others with radius 0.
    """
    started = time.perf_counter()
    instance = Instance(checks.instance("problem", problem, Problem))
    solution, interrupted = _core.greedy(instance.compiled)
    return finish(
        problem,
        *instance.to_user(solution),
        stop="interrupted" if interrupted else "converged",
        elapsed=time.perf_counter() - started,
    )

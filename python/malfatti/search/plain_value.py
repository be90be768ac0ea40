"""What the plain packing that a search begins with is worth."""

import math

from malfatti.compiled import _core
from malfatti.problem import Problem
from malfatti.search.core_problem import CoreProblem


def plain_value(problem: Problem, seed: int) -> float:
    """Much cheaper than `pack`, as nothing is polished or checked. Negative if there is none."""
    core = CoreProblem(problem)
    summary, interrupted = _core.search(
        core.compiled,
        seed=seed,
        iterations=0,
        seconds=0.0,
        target=math.inf,
        workers=1,
        start=None,
        watch=lambda _: False,
    )
    if interrupted:
        raise KeyboardInterrupt
    return summary.value * core.unit

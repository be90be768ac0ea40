"""What the plain packing that a search begins with is worth."""

from malfatti.compiled import _core
from malfatti.problem import Problem
from malfatti.search.core_problem import CoreProblem


def plain_value(problem: Problem, seed: int) -> float:
    """Much cheaper than `pack`, as nothing is polished or checked. Negative if there is none."""
    core = CoreProblem(problem)
    summary = _core.search(core.compiled, seed=seed, iterations=0, seconds=0.0)
    if summary.stop == "interrupted":
        raise KeyboardInterrupt
    return summary.value * core.unit

"""What the solvers need to know of a problem's objective."""

import math

import numpy as np

from malfatti.problem import Problem
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats
from malfatti.support.wording import volume_name

ASK_FIT = (
    "For balls of given sizes use `fit`, which allows for the rounding of an exact fit, "
    "and places as many as it can"
)


def is_tied(problem: Problem) -> bool:
    """Whether all radii follow one variable s, as `ratios * s`."""
    return problem.objective in ("equal", "scale")


def power_of(problem: Problem) -> int:
    """The power of the radii in the objective."""
    return problem.container.dim if problem.objective == "volume" else 1


def size_range(problem: Problem) -> tuple[float, float]:
    """What the radius bounds leave for s."""
    sized = problem.ratios > 0
    if np.any(problem.min_radius[~sized] > 0):
        return math.inf, 0.0
    return (
        float(np.max(problem.min_radius[sized] / problem.ratios[sized])),
        float(np.min(problem.max_radius[sized] / problem.ratios[sized])),
    )


def value_at(problem: Problem, radii: Floats) -> float:
    if is_tied(problem):
        sized = problem.ratios > 0
        return float(np.min(radii[sized] / problem.ratios[sized]))
    terms = ball_volumes(radii, problem.container.dim) if problem.objective == "volume" else radii
    return math.fsum((problem.weights * terms).tolist())


def slopes_at(problem: Problem, radii: Floats) -> Floats:
    """The derivatives of a weighted objective by the radii."""
    if problem.objective != "volume":
        return problem.weights
    dim = problem.container.dim
    at_zero = np.full(problem.k, 2.0 if dim == 1 else 0.0)
    slopes: Floats = np.divide(dim * ball_volumes(radii, dim), radii, out=at_zero, where=radii > 0)
    return problem.weights * slopes


def value_name(problem: Problem) -> str:
    """What the value of a problem measures."""
    weighted = np.any(problem.weights != 1)
    return {
        "volume": f"{'weighted' if weighted else 'total'} {volume_name(problem.container.dim)}",
        "radii": f"{'weighted ' if weighted else ''}sum of radii",
        "equal": "common radius",
        "scale": "scale",
    }[problem.objective]


def demands(problem: Problem) -> str:
    """What makes a problem's packings hard to come by, for messages."""
    bounded = ["all radii at least min_radius"] if problem.min_radius.any() else []
    spaced = [f"a spacing of {problem.spacing:g}"] if problem.spacing else []
    return " and ".join(bounded + spaced) or "all balls inside"

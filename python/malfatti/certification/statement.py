"""What was proven, in words that can go into a paper."""

from decimal import Decimal

import numpy as np

from malfatti.certification.attempt import Proven
from malfatti.certification.decimals import context
from malfatti.containers.container import geometry_of
from malfatti.problem import Problem
from malfatti.support.wording import count


def statement(proven: Proven) -> str:
    rattlers = len(proven.balance.rattlers)
    measured = "all radii and all centres" + (" but the rattlers'" if rattlers else "")
    better = f" by more than a relative {proven.gap:.0e}" if proven.gap else ""
    bound = (
        f"The coordinates are feasible as written, and no packing within {proven.radius:.0e} of "
        f"them (Euclidean, over {measured}) is better{better}."
    )
    if proven.distance is None:
        kind = f"It is not proven a strict maximum, as {_why_not_strict(proven)}."
    else:
        apart = f", apart from {count(rattlers, 'rattler')}," if rattlers else ""
        near = f"within {proven.distance:.0e} of them in every coordinate"
        kind = f"A strict local maximum{apart} lies {near}."
    return f"{bound} {kind}{_on_floats(proven.balance.unknowns.problem)}"


def _why_not_strict(proven: Proven) -> str:
    if proven.turns:
        return "it is free to rotate"
    if proven.slides:
        return "some balls can slide"
    spare = len(proven.balance.forces) - len(proven.balance.held)
    if spare > 0:
        return "it has redundant contacts"
    if spare < 0:
        return "only the curve of a wall holds it"
    return "its contacts are nearly dependent, or something touches that carries no force"


def _on_floats(problem: Problem) -> str:
    """Whoever typed 2.2 should know that the digits from the 17th on are not those of 2.2."""
    walls = geometry_of(problem.container).walls
    data = [
        *(walls.planes.b, walls.planes.A, walls.rounds.table(), walls.obstacles.table()),
        *(problem.ratios, problem.weights, problem.min_radius, problem.max_radius),
        np.array([problem.spacing, problem.margin]),
    ]
    for numbers in data:
        for number in np.unique(np.abs(numbers)).tolist():
            if Decimal(repr(number)) != Decimal(number):
                return (
                    " The problem's numbers are taken as the floats that they are: "
                    f"{number!r} is about {context(21).create_decimal_from_float(number):g}."
                )
    return ""

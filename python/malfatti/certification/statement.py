"""What was proven, in words that can go into a paper."""

from decimal import Decimal

import numpy as np

from malfatti.certification.attempt import Proven
from malfatti.certification.decimals import context
from malfatti.containers.container import geometry_of
from malfatti.problem import Problem
from malfatti.support.wording import count, gaps_text


def statement(proven: Proven) -> str:
    problem, rattlers = proven.balance.unknowns.problem, len(proven.balance.rattlers)
    measured = "all radii and all centres" + (" but the rattlers'" if rattlers else "")
    better = f" by more than a relative {proven.gap:.0e}" if proven.gap else ""
    bound = (
        "The solved coordinates are feasible as written, and no packing within "
        f"{proven.radius:.0e} of them (Euclidean, over {measured}){_terms(problem)} is "
        f"better{better}."
    )
    if proven.distance is None:
        doubt = "A smaller gain is not ruled out, and it" if proven.gap else "It"
        kind = f"{doubt} is not proven a strict maximum, as {_why_not_strict(proven)}."
    else:
        apart = f", apart from {count(rattlers, 'rattler')}," if rattlers else ""
        near = f"within {proven.distance:.0e} of them in every coordinate"
        kind = f"A strict local maximum{apart} lies {near}."
    return f"{bound} {kind}{_on_floats(problem)}"


def _terms(problem: Problem) -> str:
    """A file may bring these with it, and without them the statement is false."""
    bounded = problem.min_radius.any() or np.isfinite(problem.max_radius).any()
    terms = ["the radius bounds" if bounded else "", gaps_text(problem.spacing, problem.margin)]
    return f" that keeps {' and '.join(filter(None, terms))}" if any(terms) else ""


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

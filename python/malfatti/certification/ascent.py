"""From a packing that is no local maximum to a better one."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from malfatti.certification import deadline
from malfatti.certification.decimals import exactly, floats, shortened
from malfatti.certification.newton import Balance
from malfatti.errors import PackingNotFound
from malfatti.objective import value_at
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.search.refine import refine
from malfatti.support.checks import Floats

GAIN = 1e-11  # relative; a smaller one may be the solver's rounding
_LENGTHS = (1e-3, 1e-2, 1e-1, 0.5)  # in units; from a shorter step the solver may slide back
_SHORT = 1e-2
_MOTIONS = 2


@dataclass(frozen=True, eq=False)
class Ascent:
    """`refine` reaches `improved` from the given centres and radii plus `direction`."""

    direction: Floats
    improved: Result
    leapt: bool = False  # the step was long enough to have left a local maximum


def refined(problem: Problem, centers: Floats, radii: Floats) -> Result | None:
    try:
        seconds = deadline.check()
        result = refine(
            problem, centers, radii, time_limit=None if math.isinf(seconds) else seconds
        )
    except PackingNotFound:
        return None
    if result.stop == "interrupted":
        raise KeyboardInterrupt
    if result.stop == "time_limit":
        raise deadline.OutOfTime
    return result


@exactly
def off_the_saddle(balance: Balance, rising: Floats, given: Packing) -> Ascent | None:
    """The shortest step along a rising flex from which `refine` ends above the balance."""
    unknowns, problem = balance.unknowns, balance.unknowns.problem
    saddle, start = floats(unknowns.table(balance.x)), np.column_stack([given.centers, given.radii])
    for length, motion, way in itertools.product(_LENGTHS, rising.T[:_MOTIONS], (1, -1)):
        x = balance.x.copy()
        x[balance.held] += shortened(way * length * motion / np.abs(motion).max())
        direction = floats(unknowns.table(x)) - start
        pushed = start + direction
        result = refined(problem, pushed[:, :-1], pushed[:, -1])
        if result is not None and result.value > value_at(problem, saddle[:, -1]) * (1 + GAIN):
            return Ascent(direction, result, leapt=length > _SHORT)
    return None

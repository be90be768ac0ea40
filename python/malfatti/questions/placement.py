"""Filling one container from a list of parts, for `fit` and for each sheet of `nest`."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from malfatti.packing import Packing, Result
from malfatti.questions.budget import Budget, Ladder
from malfatti.questions.counting import Counting
from malfatti.questions.sizes import FitSpace
from malfatti.questions.subsets import Selection
from malfatti.support.checks import Floats, Ints

_FOR_ALL: Ladder = ((0.0, 1 / 100), (0.95, 1 / 25), (0.986, 1 / 6), (0.995, 1 / 2))
_FEWEST_SPREAD_FIRST = 5000  # parts; for so many, a start of the search is quicker than a filling


class Placement(NamedTuple):
    parts: Ints  # of the list, one for each ball
    packing: Packing
    impossible: bool = False  # whether it is proven that not all fit


def place(
    space: FitSpace,
    radii: Floats,
    values: Floats,
    budget: Budget,
    on_gain: Callable[[Placement], None] = lambda placement: None,
) -> Placement:
    """All of these parts, or else the most valuable ones found."""
    order = np.lexsort((-values, -radii))
    order = order[radii[order] <= space.largest_radius]
    some_too_large = len(order) < len(radii)
    if not len(order) or not space.has_room:
        return Placement(order[:0], space.empty(), some_too_large or space.rules_out(radii))

    def gained(parts: Ints, packing: Packing) -> None:
        on_gain(Placement(order[parts], packing))

    if radii[order[0]] == radii[order[-1]]:
        found = _place_equal(space, radii[order], budget, gained)
    else:
        found = _place_unequal(space, radii[order], values[order], budget, gained)
    return Placement(order[found.parts], found.packing, found.impossible or some_too_large)


def _place_equal(
    space: FitSpace, radii: Floats, budget: Budget, gained: Callable[[Ints, Packing], None]
) -> Placement:
    counting = Counting(
        space,
        float(radii[0]),
        budget,
        len(radii),
        lambda packing: gained(np.arange(len(packing.radii)), packing),
    )
    counting.construct()
    counting.climb()
    return Placement(np.arange(counting.found), counting.best, counting.upper < len(radii))


def _place_unequal(
    space: FitSpace,
    radii: Floats,
    values: Floats,
    budget: Budget,
    gained: Callable[[Ints, Packing], None],
) -> Placement:
    impossible = space.rules_out(radii)
    selection = Selection(space, radii, values, budget, gained)

    def try_all(ladder: Ladder) -> Result | None:
        if impossible or selection.complete or not budget.effort:
            return None
        budget.show(f"trying all {len(radii):,}")
        result = budget.try_for(space.problem_for(radii), space.target, None, ladder, share=0.5)
        if (packing := space.at_true_size(result)) is not None:
            selection.keep(np.arange(len(radii)), packing)
        elif result is not None:
            selection.salvage(result)
        return result

    if len(radii) >= _FEWEST_SPREAD_FIRST:
        try_all(_FOR_ALL[:1])
        if impossible and math.isfinite(budget.seconds):  # The filling may be cut off early.
            selection.spread_loosely()
    if not selection.complete:
        selection.fill_greedily()
    if not budget.spent:
        miss = try_all(_FOR_ALL if budget.iterations is None else ((0.0, 1.0),))
        impossible = impossible or (
            not selection.complete and budget.proves_below(miss, space.least_scale)
        )
    effort = 1.0
    while budget.effort and not (selection.complete or budget.spent):
        selection.anneal(effort)
        if not selection.enumerate(effort):
            selection.repack(effort)
        selection.top_up()
        if not budget.by_the_clock or budget.spent:
            break
        effort *= 2
        try_all(((0.0, effort / 100), (0.97, effort / 4)))
    return Placement(selection.chosen, selection.packing, impossible)

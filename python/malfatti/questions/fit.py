"""Do these balls fit? And if not, which of them?"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container
from malfatti.packing import Packing
from malfatti.questions.answers import Fit
from malfatti.questions.budget import Budget, spending
from malfatti.questions.count import Counting
from malfatti.questions.sizes import TOLERANCE, FitSpace, checked_radii, shaved_share
from malfatti.questions.subsets import Selection
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats


class _Placement(NamedTuple):
    parts: Sequence[int]
    packing: Packing
    impossible: bool


def fit(
    container: Container,
    radii: ArrayLike,
    *,
    values: ArrayLike | None = None,
    names: Sequence[str] | None = None,
    spacing: float = 0.0,
    margin: float = 0.0,
    tolerance: float = TOLERANCE,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Fit:
    """Place balls of these radii: all, or else the subset of largest volume or `values`.

    Up to 12 parts, every better subset is tried; a longer list is filled greedily. `names` follow
    the parts into pictures and files. The other options are those of `count`.
    """
    space, sizes = FitSpace.checked(container, spacing, margin, tolerance), checked_radii(radii)
    labels = checks.names(names, len(sizes))
    given = None if values is None else _checked_values(values, len(sizes))
    # Relative volumes, since true ones may overflow in high dimension.
    worth = (sizes / sizes.max()) ** container.dim if given is None else given
    order = np.lexsort((-worth, -sizes))
    with spending("fit", seed, iterations, time_limit, workers, progress) as budget:
        if np.ptp(sizes):
            found = _place_unequal(space, sizes[order], worth[order], budget)
        else:
            found = _place_equal(space, sizes, budget)
        parts = order[list(found.parts)]
        placed, as_given = np.sort(parts), np.argsort(parts)
        left_out = np.setdiff1d(order, placed)
        gains = ball_volumes(sizes[placed], container.dim) if given is None else given[placed]
        return Fit(
            container,
            found.packing.centers[as_given],
            found.packing.radii[as_given],
            spacing=spacing,
            margin=margin,
            names=labels and tuple(labels[i] for i in placed),
            placed=placed,
            left_out=left_out,
            left_out_names=labels and tuple(labels[i] for i in left_out),
            impossible=found.impossible,
            value=math.fsum(gains.tolist()),
            shaved=shaved_share(found.packing, sizes[parts]),
            stop=budget.stop(settled=not len(left_out)),
            elapsed=budget.elapsed,
        )


def _place_equal(space: FitSpace, radii: Floats, budget: Budget) -> _Placement:
    counting = Counting(space, float(radii[0]), budget, len(radii))
    counting.lay_rows()
    packing = counting.climb()
    return _Placement(range(counting.found), packing, counting.upper < len(radii))


def _place_unequal(space: FitSpace, radii: Floats, values: Floats, budget: Budget) -> _Placement:
    impossible, everything = space.rules_out(radii), range(len(radii))
    if not space.has_room:
        return _Placement((), space.empty(), impossible)
    problem, selection = space.problem_for(radii), Selection(space, radii, values, budget)
    if not impossible:
        budget.show(f"trying all {len(radii):,}")
        result = budget.search(problem, space.target, share=0.5)
        if (packing := space.at_true_size(result)) is not None:
            return _Placement(everything, packing, False)
        if result is not None:
            selection.salvage(result)
        impossible = budget.proves_below(result, space.least_scale)
    selection.choose()
    if len(selection.chosen) == len(radii):
        return _Placement(everything, selection.packing, False)
    effort = 1.0
    while budget.by_the_clock and not impossible and not budget.spent:
        effort *= 2
        result = budget.search(problem, space.target, effort=effort)
        if (packing := space.at_true_size(result)) is not None:
            return _Placement(everything, packing, False)
    return _Placement(selection.chosen, selection.packing, impossible)


def _checked_values(given: ArrayLike, k: int) -> Floats:
    values = np.atleast_1d(checks.floats("values", given))
    if values.shape != (k,) or np.any(values < 0):
        raise checks.refuse("values", values, f"{k} non-negative numbers, one for each radius")
    if math.isinf(sum(values.tolist())):
        raise checks.refuse("values", values, "small enough for their sum to be a float")
    return values

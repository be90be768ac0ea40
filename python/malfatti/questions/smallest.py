"""In how small a container do these balls fit?

Without gaps, scaling the container is scaling the balls, and one search answers. Otherwise two
steps alternate: the container closes in on an arrangement until it is tight, and a search in one
just smaller looks for a better arrangement.
"""

import math
from collections.abc import Sequence

from numpy.typing import ArrayLike

from malfatti.bounds.upper_bound import upper_bound
from malfatti.containers.container import Container
from malfatti.packing import Result
from malfatti.questions.answers import Smallest
from malfatti.questions.budget import GLANCE, Budget, spending
from malfatti.questions.families import Family, Scaled, Sized, Stretched
from malfatti.questions.sizes import TOLERANCE, FitSpace, checked_radii, shaved_share
from malfatti.support import checks

# All of these are relative to the scale.
_ROUGH = 0.02  # where glances hand over to tightening
_IMPROVEMENT = 1e-7  # the least that a search is asked for
_TIGHT = 1e-12
_TIGHT_FOR_ROWS = 1e-4  # each step lays and checks very many balls
_BOUND_PRECISION = 1e-7
_ROUNDING = 1e-12
_MOST_ROUNDS = 4  # of a budget that is not the clock's


def smallest(
    container: Container,
    radii: ArrayLike,
    *,
    along: int | str | None = None,
    names: Sequence[str] | None = None,
    spacing: float = 0.0,
    margin: float = 0.0,
    tolerance: float = TOLERANCE,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Smallest:
    """The smallest copy of the container that was found to hold balls of these radii.

    It is scaled about the origin, with its obstacles; the gaps stay as given. With `along`, an axis
    such as 0 or "x", only that side of a box or the height of a cylinder changes, and
    `PackingNotFound` is raised if a ball is too wide. Only then can radii be shaved. The other
    options are those of `fit`.
    """
    space, sizes = FitSpace.checked(container, spacing, margin, tolerance), checked_radii(radii)
    labels = checks.names(names, len(sizes))
    family = Scaled(space, sizes) if along is None else Stretched(space, sizes, along)
    with spending("smallest", seed, iterations, time_limit, workers, progress) as budget:
        if isinstance(family, Scaled) and not spacing and not margin:
            best, lower = _by_one_search(family, budget)
        else:
            best, lower = _Closing(family, budget).run()
        return Smallest(
            best.packing.container,
            best.packing.centers,
            best.packing.radii,
            spacing=spacing,
            margin=margin,
            names=labels,
            scale=best.scale,
            lower=lower,
            along=family.axis if isinstance(family, Stretched) else None,
            shaved=shaved_share(best.packing, sizes),
            stop=budget.stop(settled=best.scale <= lower * (1 + 2 * _BOUND_PRECISION)),
            elapsed=budget.elapsed,
        )


def _by_one_search(family: Scaled, budget: Budget) -> tuple[Sized, float]:
    problem = family.given.problem_for(family.radii)
    bound = upper_bound(problem).value
    budget.show("searching")
    effort = math.inf if budget.by_the_clock else 1.0
    result = budget.search(problem, bound * (1 - 1e-9), effort=effort, share=0.95)
    if result is None or result.value <= 0:
        return family.ample(budget), (1 - _ROUNDING) / bound
    return family.to_true_size(Sized(1.0, result), result.value), (1 - _ROUNDING) / bound


class _Closing:
    def __init__(self, family: Family, budget: Budget) -> None:
        self._family, self._budget = family, budget
        self._best = family.ample(budget)
        self._value = 1.0  # how much larger the balls of the best could be
        self._lower = self._lower_bound()
        self._rows_only = budget.keeps_to_rows(
            family.space(self._best.scale).problem_for(family.radii)
        )

    def run(self) -> tuple[Sized, float]:
        self._close_in_roughly()
        self._tighten()
        rounds, effort = 0, 1.0
        while not self._budget.spent and not self._rows_only:
            scale = self._best.scale * (1 - _IMPROVEMENT)
            if scale <= self._lower:
                break
            rounds += 1
            if improved := self._search(scale, effort, warm=True):
                self._tighten()
            if self._budget.by_the_clock:
                effort *= 1 if improved else 1.5
            elif not improved or rounds == _MOST_ROUNDS:
                break
        self._unshave()
        return self._best, self._lower

    def _lower_bound(self) -> float:
        """Bisection on the inequalities, with at most a fifth of the time."""
        family, budget = self._family, self._budget
        low, high = family.too_small, self._best.scale
        while high > low * (1 + _BOUND_PRECISION) and not budget.spent:
            if budget.elapsed > budget.seconds / 5:
                break
            scale = math.sqrt(low) * math.sqrt(high)
            low, high = (scale, high) if family.rules_out(scale) else (low, scale)
        return low * (1 - _ROUNDING)

    def _close_in_roughly(self) -> None:
        low = self._lower
        while self._best.scale > low * (1 + _ROUGH) and not self._budget.spent:
            scale = min(math.sqrt(low) * math.sqrt(self._best.scale), 1.25 * low)
            if not self._search(scale, GLANCE / 2, warm=False):
                low = scale

    def _search(self, scale: float, effort: float, *, warm: bool) -> bool:
        """A warm search has no target, or it would come back with every trifling gain."""
        family, space = self._family, self._family.space(scale)
        if not space.has_room:
            return False
        result = self._budget.search(
            space.problem_for(family.radii),
            None if warm else space.target,
            family.carried(self._best, space, scale) if warm else None,
            effort=effort,
            share=0.5 if warm else 0.1,
        )
        return self._offer(space, scale, result)

    def _tighten(self) -> None:
        from scipy.optimize import brentq

        known: dict[float, float] = {}

        def slack(scale: float) -> float:
            if self._budget.spent:
                return 0.0  # a root, which ends the iteration
            if scale not in known:
                space, result = self._refined(scale)
                self._offer(space, scale, result)
                known[scale] = (0.0 if result is None else result.value) - space.target
            return known[scale]

        high, step = self._best.scale, max(self._value - 1, _IMPROVEMENT)
        known[high] = max(self._value - self._family.given.target, _TIGHT)
        while slack(low := max(high / (1 + step), self._lower)) > 0 and low > self._lower:
            high, step = low, min(8 * step, 1.0)
        if slack(low) < 0:
            precision = _TIGHT_FOR_ROWS if self._rows_only else _TIGHT
            brentq(slack, low, high, xtol=precision * low, maxiter=60, disp=False)

    def _refined(self, scale: float) -> tuple[FitSpace, Result | None]:
        family, space = self._family, self._family.space(scale)
        if not space.has_room:
            return space, None
        start = family.carried(self._best, space, scale)
        return space, self._budget.first(space.problem_for(family.radii), start)

    def _offer(self, space: FitSpace, scale: float, result: Result | None) -> bool:
        if result is None or result.value < space.target or scale >= self._best.scale:
            return False
        packing = space.at_true_size(result)
        if packing is None:
            return False
        self._best, self._value = Sized(scale, packing), result.value
        self._budget.show(f"scale {scale:.9g}, at least {self._lower:.6g}")
        return True

    def _unshave(self) -> None:
        """Tightening used up the tolerance. A little more room gives the balls their size back."""
        family, best = self._family, self._best
        if not (shaved := shaved_share(best.packing, family.radii)):
            return
        if isinstance(family, Scaled):
            self._best = family.to_true_size(best, 1 - shaved)
        elif isinstance(family, Stretched) and not self._budget.spent:
            # An exact fit has a round length, and is better shaved than made longer.
            length = best.scale * family.side
            rounded = float(f"{length:.6g}")
            is_round = abs(rounded / length - 1) < 1e-9
            scale = rounded / family.side if is_round else best.scale * (1 + 1e-9)
            space, result = self._refined(scale)
            if (packing := space.at_true_size(result)) is not None:
                self._best = Sized(scale, packing)

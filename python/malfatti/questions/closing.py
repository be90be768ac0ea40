"""Closing a container in on balls of given sizes.

Two steps alternate. The container is tightened on an arrangement, by the secant method on the size
of the balls that it holds; and a search in one just smaller looks for a better arrangement.
"""

import math
from collections.abc import Callable

import numpy as np

from malfatti.packing import Result
from malfatti.questions.budget import GLANCE, Budget
from malfatti.questions.families import Family, Scaled, Sized, Stretched
from malfatti.questions.sizes import shaved_share

# All of these are relative to the scale.
PROVEN = 1e-7  # a bound this near settles the question
_ROUGH = 0.03  # where glances hand over to tightening
_IMPROVEMENT = 1e-7  # the least that a search is asked for
_TIGHT = 1e-9
_BOUND_PRECISION = 1e-3
_ROUNDING = 1e-12
_AIM = 1 + 1e-11  # for the size of the balls, so that rounding does not shave them
_MOST_STEPS = 30  # of one tightening
_MOST_ROUNDS = 4  # of a budget that is not the clock's
# The searches of the default. An arrangement suits only lengths near the one that it was found at,
# so short searches find that length for the long one.
_EFFORTS = GLANCE / 2, GLANCE, 0.5
_PATIENCE = 0.15  # for equal balls; unlike sizes gain late, as they cool


class Closing:
    """`best` only improves, and `report` hears of each. No scale below `lower` holds the balls."""

    def __init__(
        self, family: Family, budget: Budget, start: Sized, report: Callable[[Sized], object]
    ) -> None:
        self._family, self._budget, self._report = family, budget, report
        self.best, self.lower = start, family.too_small * (1 - _ROUNDING)
        self._unproven = math.inf  # the least scale that the inequalities did not rule out
        report(start)

    @property
    def settled(self) -> bool:
        return self.best.scale <= self.lower * (1 + 2 * PROVEN)

    def run(self) -> None:
        self.bound(_BOUND_PRECISION)
        self.construct()
        if not self._family.keeps_to_rows(self._budget):
            self.approach(_TIGHT)
            self._search_on()
        self._try_to_prove()
        self.unshave()

    def bound(self, precision: float) -> None:
        """Bisection on the inequalities, with at most a fifth of the time that is left."""
        budget, low = self._budget, self.lower
        high, end = min(self.best.scale, self._unproven), budget.elapsed + budget.remaining / 5
        while high > low * (1 + precision) and not budget.spent and budget.elapsed < end:
            scale = math.sqrt(low) * math.sqrt(high)
            if self._family.rules_out(scale):
                low, self.lower = scale, scale * (1 - _ROUNDING)
            else:
                high = self._unproven = scale

    def construct(self) -> None:
        for sized in self._family.constructed(self.best, self.lower, self._budget.part(share=0.5)):
            self.offer(sized)

    def approach(self, precision: float) -> None:
        """Glances from scratch, each where the last suggests, and then the best is tightened."""
        low, stride = self.lower, _ROUGH
        scale = max(self.best.scale / (1 + 2 * _ROUGH), low)
        glances: list[tuple[float, Sized, float]] = []
        while not self._budget.spent and not self.settled:
            result = self._attempt(scale, None, GLANCE / 8, share=0.2)
            guess = self._suggested(scale, 0.0 if result is None else result.value)
            if result is not None and result.value > 0:
                glances.append((max(guess, scale), Sized(scale, result), result.value))
                if abs(guess / scale - 1) < _ROUGH and abs(result.value - 1) > _TIGHT:
                    break
            if self.best.scale > scale:
                low = scale
            else:  # A ball that spans the container hides how much room the others have.
                guess, stride = min(guess, scale / (1 + stride)), 2 * stride
            if (high := self.best.scale) <= low * (1 + 2 * _ROUGH):
                break
            is_news = low * (1 + _ROUGH) < guess < high
            scale = guess if is_news else math.sqrt(low) * math.sqrt(high)
        before = self.best
        if glances:
            self.tighten(*min(glances, key=lambda glance: glance[0])[1:], precision)
        if self.best is before:
            self.tighten(before, None, precision)

    def tighten(self, arrangement: Sized, value: float | None, precision: float = _TIGHT) -> None:
        """`value` is the size that its balls have, over their true size, if that is known."""
        low, probe, target = self.lower, precision, self._family.given.target
        scale, fits = arrangement.scale, value is None or value >= target
        low = low if fits else max(low, scale)
        known: list[tuple[float, float]] = []
        for _ in range(_MOST_STEPS):
            # A size of just 1 says nothing, as it may be that of a ball which spans the container.
            if value and not target <= value <= 1 + _TIGHT:
                known.append((scale, value))
            high = self.best.scale
            if high <= low * (1 + 2 * precision) or self._budget.spent:
                break
            scale = self._secant(known) if known else high
            if scale > high * (1 - precision):
                scale, probe = max(high * (1 - probe), (low + high) / 2), min(100 * probe, 0.5)
            if scale <= low:
                scale = (low + high) / 2
            result = self._attempt(scale, arrangement, None)
            value = None if result is None else result.value
            if self.best.scale <= scale:
                arrangement, fits = self.best, True
            else:
                low, probe = scale, precision
                # A step too far may trap a ball in a corner, so an arrangement that fits is kept.
                if result is not None and not fits:
                    arrangement = Sized(scale, result)

    def search(
        self, effort: float, patience: float | None, precision: float = _TIGHT, *, warm: bool = True
    ) -> float:
        """The share that it gains. It has no target, or it would come back with every trifle."""
        before = self.best.scale
        scale = before * (1 - _IMPROVEMENT)
        result = self._attempt(scale, self.best if warm else None, effort, patience, share=0.5)
        if result is not None and self.best.scale <= scale:
            self.tighten(Sized(scale, result), result.value, precision)
        return 1 - self.best.scale / before

    def offer(self, sized: Sized) -> None:
        if sized.scale < self.best.scale:
            self.best = sized
            self._report(sized)
            self._budget.show(f"scale {sized.scale:.9g}, at least {self.lower:.6g}")

    def unshave(self) -> None:
        """A little more room gives shaved balls their size, and an exact fit a round length."""
        family, best = self._family, self.best
        shaved = shaved_share(best.packing, family.radii)
        if isinstance(family, Scaled) and shaved:
            self.best = family.to_true_size(best.packing.centers, 1 / (1 - shaved), best.scale)
        elif isinstance(family, Stretched) and not self._budget.spent:
            length = best.scale * family.side
            rounded = float(f"{length:.6g}")
            is_round = abs(rounded / length - 1) < 3 * _TIGHT
            scale = rounded / family.side if is_round else best.scale * (1 + _TIGHT)
            if (is_round or shaved) and (space := family.space(scale)) is not None:
                start = family.carried(best, space, scale)
                packing = space.placed(start.centers, family.radii) if is_round else None
                if packing is None:
                    result = self._budget.first(space.problem_for(family.radii), start)
                    packing = space.at_true_size(result)
                self.best = best if packing is None else Sized(scale, packing)

    def _try_to_prove(self) -> bool:
        """The bound is rough, unless it is near enough to settle the question."""
        if self.best.scale <= self.lower * (1 + 2 * _BOUND_PRECISION):
            self.bound(PROVEN)
        return self.settled

    def _search_on(self) -> None:
        budget, rounds, effort = self._budget, 0, 1.0
        if budget.iterations is None and not budget.by_the_clock:
            # Unlike sizes end denser by cooling from scratch than by reheating a glance.
            is_equal = not np.ptp(self._family.radii)
            for effort in _EFFORTS:
                if not budget.spent and not self._try_to_prove():
                    self.search(effort, _PATIENCE if is_equal else None, warm=is_equal)
            return
        while not budget.spent and not self._try_to_prove():
            gain = self.search(effort, None)
            rounds += 1
            if budget.by_the_clock:
                effort *= 1 if gain else 1.5
            elif not gain or rounds == _MOST_ROUNDS:
                break

    def _attempt(
        self,
        scale: float,
        start: Sized | None,
        effort: float | None,
        patience: float | None = None,
        share: float = 1.0,
    ) -> Result | None:
        """A search at this scale; or without `effort`, the start refined. What fits is offered."""
        family, budget = self._family, self._budget
        if (space := family.space(scale)) is None:
            return None
        problem = space.problem_for(family.radii)
        carried = None if start is None else family.carried(start, space, scale)
        if effort is None:
            result = budget.first(problem, carried)
        else:
            result = budget.search(
                problem, None, carried, effort=effort, patience=patience, share=share
            )
        fits = result is not None and result.value >= space.target
        if fits and (packing := space.at_true_size(result)) is not None:
            self.offer(Sized(scale, packing))
        return result

    def _suggested(self, scale: float, value: float) -> float:
        return float(scale * (_AIM / min(max(value, 0.1), 1e3)) ** (1 / self._family.power))

    def _secant(self, known: list[tuple[float, float]]) -> float:
        (earlier, was), (scale, value) = known[-2:][0], known[-1]
        if (scale - earlier) * (value - was) <= 0:
            return self._suggested(scale, value)
        return scale + (_AIM - value) * (scale - earlier) / (value - was)

"""Choosing the parts to place, when not all fit.

A greedy filling gives the first choice, and annealing exchanges its parts for others. A short list
is then enumerated, and a long one repacked. Parts of one radius are one kind, of which the most
valuable are taken first.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.packing import Packing, Result
from malfatti.questions.budget import Budget, Ladder
from malfatti.questions.placer import Placer
from malfatti.questions.sizes import FitSpace
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats, Ints

_FIRST_TIER = 0.72  # of the container, for the parts that are worth most for their volume
_LOOSE_PER_AXIS = 0.8  # so a density of 0.64 in the plane, and 0.51 in space
# The moves of one annealing grow with the balls placed, until each has become dear.
_MOVES_PER_BALL = 200
_MOST_MOVES_TIMES_BALLS = 150_000
_FEWEST_MOVES = 20
_MOST_ANNEALINGS = 3
_LEAST_GAIN = 1e-3
_MOST_REPACKED = 1000
_REPACKING_EFFORT = 1 / 50
_FOR_AN_UPGRADE: Ladder = ((0.0, 1 / 100), (0.993, 1 / 30))
_LEAST_ROOM = 2e-3  # of the volume placed
_MOST_EFFORT_REPACKING = 0.12
_MOST_SUBSETS = 4096  # as of 12 different parts
_FOR_A_SUBSET: Ladder = ((0.0, 1 / 1000), (0.93, 1 / 250), (0.965, 1 / 60), (0.985, 1 / 10))
_MOST_EFFORT_ENUMERATING = 2.5


class Selection:
    """The most valuable parts found, `chosen`, with their `packing` in the same order.

    The radii must descend, and the values of equal ones too. `on_gain` hears of each better choice.
    """

    def __init__(
        self,
        space: FitSpace,
        radii: Floats,
        values: Floats,
        budget: Budget,
        on_gain: Callable[[Ints, Packing], None] = lambda parts, packing: None,
    ) -> None:
        self._space, self._radii, self._values, self._budget = space, radii, values, budget
        self._on_gain, self._placer = on_gain, Placer(space, budget)
        self._volumes = np.maximum((radii / radii[0]) ** space.container.dim, 1e-30)
        self._kinds = np.flatnonzero(np.diff(radii, prepend=np.inf))  # where each begins
        self._counts = np.diff(self._kinds, append=len(radii))
        self.chosen: Ints = np.empty(0, np.int64)
        self.packing = space.empty()
        self._value = 0.0

    @property
    def complete(self) -> bool:
        return len(self.chosen) == len(self._radii)

    def fill_greedily(self) -> None:
        """The largest part that fits goes into the largest hole. By value, the best go first."""
        nothing = np.empty(0, np.int64), np.empty((0, self._space.container.dim))
        worth = self._values / self._volumes
        whole = geometry_of(self._space.container).cheap_volume
        if whole and np.ptp(worth) > 1e-6 * worth.max():
            order = np.argsort(-worth, kind="stable")
            taken = np.cumsum(ball_volumes(self._radii[order], self._space.container.dim))
            best = np.sort(order[: 1 + np.count_nonzero(taken < _FIRST_TIER * whole)])
            self.offer(*self._filled(*self._filled(*nothing, best)))
        if not len(self.chosen) or not self._budget.spent:
            self.offer(*self._filled(*nothing))

    def spread_loosely(self) -> None:
        """The best parts, as few as a start of the search surely holds: a first answer in haste."""
        space, dim = self._space, self._space.container.dim
        whole = geometry_of(space.container).cheap_volume
        if not whole:
            return
        order = np.argsort(-np.round(np.log1p(self._values / self._volumes), 6), kind="stable")
        taken = np.cumsum(ball_volumes(self._radii[order], dim))
        parts = np.sort(order[: 1 + np.count_nonzero(taken < _LOOSE_PER_AXIS**dim * whole)])
        start = self._budget.first(space.problem_for(self._radii[parts]))
        if (packing := space.at_true_size(start)) is not None:
            self.offer(*self._filled(parts, packing.centers))
        elif start is not None:
            self.salvage(start)

    def salvage(self, miss: Result) -> None:
        """The balls of a failed search are too small for their own parts, but may hold others."""
        parts: list[int] = []
        places = miss.radii.tolist()
        for part, radius in enumerate(self._radii.tolist()):
            if len(parts) < len(places) and radius <= places[len(parts)]:
                parts.append(part)
        self.offer(*self._filled(np.array(parts, np.int64), miss.centers[: len(parts)]))

    def anneal(self, effort: float = 1.0) -> None:
        """Again and again, for as long as that gains."""
        budget = self._budget
        for _ in range(_MOST_ANNEALINGS):
            k, before = len(self.chosen), self._value
            usual = min(_MOVES_PER_BALL * k, _MOST_MOVES_TIMES_BALLS / max(k, 1))
            moves = int(effort * budget.effort * (budget.iterations or usual))
            if budget.spent or self.complete or not k or moves < min(_FEWEST_MOVES, k):
                return
            found = self._placer.exchange(
                self._radii, self._values, self.chosen, self.packing.centers, moves, share=0.5
            )
            self.offer(*self._filled(*found))
            if self._value <= before * (1 + _LEAST_GAIN):
                return

    def enumerate(self, effort: float = 1.0) -> bool:
        """Tries every better subset of a short list, and returns whether it got through.

        If some balls fit, so do as many smaller ones in their places; and if they do not, nor do
        larger ones. So subsets go by rising volume, and the largest parts of each go first.
        """
        if np.log2(self._counts + 1).sum() > math.log2(_MOST_SUBSETS) + 1e-9:
            return False
        budget, used = self._budget, self._budget.used
        counts = np.array(list(itertools.product(*(range(n + 1) for n in self._counts))))
        counts = counts[np.argsort(counts @ self._volumes[self._kinds], kind="stable")]
        totals = np.append(0.0, np.cumsum(self._values))
        values = (totals[self._kinds + counts] - totals[self._kinds]).sum(axis=1)
        larger = counts.cumsum(axis=1)  # how many are at least as large as each kind
        is_open = np.ones(len(counts), dtype=bool)
        known = [self.packing]
        ladder = tuple((needed, effort * each) for needed, each in _FOR_A_SUBSET)
        for at in range(len(counts)):
            if not is_open[at] or values[at] <= self._value * (1 + 1e-12):
                continue
            if budget.spent or budget.has_used(used + effort * _MOST_EFFORT_ENUMERATING):
                return False
            ends = zip(self._kinds, self._kinds + counts[at], strict=True)
            parts = np.concatenate([np.arange(*each) for each in ends])
            for k in np.unique(larger[at][larger[at] > 0]):
                packing = self._place(self._radii[parts[:k]], known, ladder)
                if packing is None:
                    is_open &= np.any(larger < np.minimum(larger[at], k), axis=1)
                    break
            else:
                assert packing is not None
                self.keep(parts, packing)
        return True

    def repack(self, effort: float = 1.0) -> None:
        """The search packs the chosen parts more tightly, and the room goes to better ones."""
        space, budget, k = self._space, self._budget, len(self.chosen)
        if budget.spent or self.complete or not 0 < k <= _MOST_REPACKED:
            return
        problem = space.problem_for(self._radii[self.chosen])
        tightest = budget.search(problem, None, effort=effort * _REPACKING_EFFORT, share=0.25)
        if tightest is None:
            return
        ladder = tuple((needed, effort * each) for needed, each in _FOR_AN_UPGRADE)
        used, share = budget.used, max(tightest.value**space.container.dim - 1, _LEAST_ROOM)
        while share >= _LEAST_ROOM and not (
            budget.spent or budget.used > used + effort * _MOST_EFFORT_REPACKING
        ):
            parts = self._upgraded(share * self._volumes[self.chosen].sum())
            if not self._is_better(parts):
                share, used = (
                    2 * share,
                    used - _MOST_EFFORT_REPACKING / 3,
                )  # No part fits in so little.
                continue
            result = budget.try_for(
                space.problem_for(self._radii[parts]), space.target, tightest, ladder, 0.25
            )
            if result is not None and space.at_true_size(result) is not None:
                self.offer(*self._filled(parts, result.centers))
                tightest, share = (
                    result,
                    max(result.value**space.container.dim - 1, share / 2, _LEAST_ROOM),
                )
            else:
                share /= 2

    def _upgraded(self, room: float) -> Ints:
        """The chosen parts after the best additions and exchanges that add no more volume."""
        taken = np.zeros(len(self._radii), dtype=bool)
        taken[self.chosen] = True
        # The last entry stands for taking nothing out.
        volumes, values = np.append(self._volumes, 0.0), np.append(self._values, 0.0)
        while not taken.all():
            out, spare = np.append(np.flatnonzero(taken), -1), np.flatnonzero(~taken)
            spare = spare[:: 1 + len(spare) // _MOST_REPACKED]
            growth = volumes[spare] - volumes[out, None]
            gains = np.where(growth <= room, values[spare] - values[out, None], 0.0)
            i, j = np.unravel_index(gains.argmax(), gains.shape)
            if gains[i, j] <= 0:
                break
            taken[spare[j]], room = True, room - growth[i, j]
            if out[i] >= 0:
                taken[out[i]] = False
        return np.flatnonzero(taken)

    def top_up(self) -> None:
        """Leaves no hole that takes another part."""
        self.offer(*self._filled(self.chosen, self.packing.centers))

    def offer(self, parts: Ints, centers: Floats) -> None:
        order = np.argsort(parts)
        kinds = self._kinds[np.searchsorted(self._kinds, parts[order], side="right") - 1]
        parts = kinds + np.arange(len(kinds)) - np.searchsorted(kinds, kinds)
        if self._is_better(parts):
            packing = self._space.placed(centers[order], self._radii[parts])
            if packing is not None:
                self.keep(parts, packing)

    def _filled(
        self, parts: Ints, centers: Floats, among: Ints | None = None
    ) -> tuple[Ints, Floats]:
        spare = np.delete(np.arange(len(self._radii)), parts) if among is None else among
        added, centers = self._placer.fill(centers, self._radii[parts], self._radii[spare])
        return np.append(parts, spare[added]), centers

    def _place(self, radii: Floats, known: list[Packing], ladder: Ladder) -> Packing | None:
        space, k = self._space, len(radii)
        for each in known:
            if len(each.radii) >= k and np.all(radii <= each.radii[:k]):
                return space.packing(each.centers[:k], radii)
        result = self._budget.try_for(space.problem_for(radii), space.target, None, ladder)
        if (packing := space.at_true_size(result)) is not None:
            known.append(packing)
        return packing

    def _is_better(self, parts: Ints) -> bool:
        """Of two subsets of one value, that with more parts is the better."""
        value = math.fsum(self._values[parts].tolist())
        return (value, len(parts)) > (self._value, len(self.chosen))

    def keep(self, parts: Ints, packing: Packing) -> None:
        if self._is_better(parts):
            self.chosen, self.packing = parts, packing
            self._value = math.fsum(self._values[parts].tolist())
            self._on_gain(parts, packing)
            self._budget.show(f"{len(parts):,} of {len(self._radii):,} placed")

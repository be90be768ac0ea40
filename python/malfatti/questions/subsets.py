"""Choosing the parts to place, when not all fit.

If some balls fit, so do as many smaller ones in their places; and if they do not, nor do larger
ones. So each search settles many subsets.
"""

import itertools
import math
from typing import TypeAlias

import numpy as np

from malfatti.packing import Packing, Result
from malfatti.questions.budget import GLANCE, Budget
from malfatti.questions.sizes import FitSpace
from malfatti.support.checks import Floats

Efforts: TypeAlias = tuple[tuple[float, float], ...]
Subset: TypeAlias = tuple[int, ...]  # ascending, and so by falling radius

_MOST_PARTS_ENUMERATED = 12
# Searches in turn: the scale that those before must have reached to earn each, and its effort.
_FOR_A_RUN = ((0.0, GLANCE / 4),)
_FOR_ONE_PART = (*_FOR_A_RUN, (0.96, GLANCE))
_FOR_A_SUBSET = ((0.0, GLANCE / 2), (0.945, 1 / 8), (0.97, 1 / 4), (0.982, 1.0), (0.988, 1.0))
_NEXT_SIZE = 0.95  # after a part fails, a long list goes on with those below this share of it


class Selection:
    """The most valuable subset found, `chosen`, with its `packing`. The radii must descend."""

    def __init__(self, space: FitSpace, radii: Floats, values: Floats, budget: Budget) -> None:
        self._space, self._radii, self._values, self._budget = space, radii, values, budget
        self._volumes = np.maximum((radii / radii[0]) ** space.container.dim, 1e-30)
        self.chosen: Subset = ()
        self.packing = space.empty()
        self._fitted: list[Packing] = []
        self._failed: list[Floats] = []

    def salvage(self, miss: Result) -> None:
        """The balls of a failed search are too small for their own parts, but may hold others."""
        parts: list[int] = []
        places = miss.radii.tolist()
        for part, radius in enumerate(self._radii.tolist()):
            if radius <= places[len(parts)]:
                parts.append(part)
        self._offer(
            tuple(parts), self._space.packing(miss.centers[: len(parts)], self._radii[parts])
        )

    def choose(self) -> None:
        self._fill_greedily()
        if len(self._radii) <= _MOST_PARTS_ENUMERATED:
            self._try_all_better()

    def _fill_greedily(self) -> None:
        """By value for their volume, in runs that double until one fails."""
        worth = self._values / self._volumes
        # Without values all are worth the same but for rounding, and the largest go first.
        waiting = np.argsort(
            -(worth / (worth.max() or 1)).astype(np.float32), kind="stable"
        ).tolist()
        taken: Subset = ()
        packing, run = None, 1
        while waiting and not self._budget.spent:
            more = tuple(sorted([*taken, *waiting[:run]]))
            efforts = _FOR_ONE_PART if len(more) == len(taken) + 1 else _FOR_A_RUN
            if (found := self._place(more, packing, efforts)) is not None:
                taken, packing, waiting, run = more, found, waiting[run:], 2 * run
            elif min(run, len(waiting)) > 1:
                run = max(min(run, len(waiting)) // 4, 1)
            else:
                too_large = _NEXT_SIZE * self._radii[waiting[0]]
                waiting, run = [part for part in waiting if self._radii[part] < too_large], 1

    def _try_all_better(self) -> None:
        """The less there is in a subset, the more its failure settles. So they go by rising volume,
        and the largest parts of each are tried alone first."""
        parts = range(len(self._radii))
        subsets = [each for n in parts for each in itertools.combinations(parts, n + 1)]
        self._failed = []  # those were only glanced at
        for subset in sorted(subsets, key=lambda each: self._volumes[list(each)].sum()):
            if self._budget.spent:
                return
            is_better = self._rank(subset) > self._rank(self.chosen)
            if not is_better or self._must_fail(self._radii[list(subset)]):
                continue
            packing = None
            for n in range(len(subset)):
                if (packing := self._place(subset[: n + 1], packing, _FOR_A_SUBSET)) is None:
                    break

    def _place(self, subset: Subset, start: Packing | None, efforts: Efforts) -> Packing | None:
        radii = self._radii[list(subset)]
        packing = self._in_known_places(radii)
        if packing is None and not self._must_fail(radii):
            packing = self._search(radii, start, efforts)
            if packing is None:
                self._failed.append(radii)
            else:
                self._fitted.append(packing)
        if packing is not None:
            self._offer(subset, packing)
        return packing

    def _search(self, radii: Floats, start: Packing | None, efforts: Efforts) -> Packing | None:
        space, budget = self._space, self._budget
        if budget.spent or space.rules_out(radii):
            return None
        problem, reached = space.problem_for(radii), 0.0
        for needed, effort in efforts:
            if reached < needed or budget.spent:
                break
            result = budget.search(problem, space.target, start, effort=effort, share=0.25)
            if (packing := space.at_true_size(result)) is not None:
                return packing
            # The next starts afresh: a near miss is seldom near a hit.
            start, reached = None, max(reached, 0.0 if result is None else result.value)
        return None

    def _in_known_places(self, radii: Floats) -> Packing | None:
        n = len(radii)
        for known in self._fitted:
            if len(known.radii) >= n and np.all(radii <= known.radii[:n]):
                return self._space.packing(known.centers[:n], radii)
        return None

    def _must_fail(self, radii: Floats) -> bool:
        return any(
            len(failed) <= len(radii) and (failed <= radii[: len(failed)]).all()
            for failed in reversed(self._failed)
        )

    def _rank(self, subset: Subset) -> tuple[float, int]:
        """Of two subsets of one value, that with more parts is the better."""
        return math.fsum(self._values[list(subset)].tolist()), len(subset)

    def _offer(self, subset: Subset, packing: Packing) -> None:
        if self._rank(subset) > self._rank(self.chosen):
            self.chosen, self.packing = subset, packing
            self._budget.show(f"{len(subset):,} of {len(self._radii):,} placed")

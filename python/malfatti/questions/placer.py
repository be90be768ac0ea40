"""The core's constructions for balls at their true size, in the user's units."""

import numpy as np

from malfatti.compiled import _core
from malfatti.containers.container import geometry_of, periods_of
from malfatti.questions.budget import Budget
from malfatti.questions.sizes import FitSpace
from malfatti.search.core_problem import rounding_allowance
from malfatti.support.checks import Floats, Ints

_ALLOWANCES = 3  # for the core's own rounding, the way back, and the check in floats
_TIGHT = 1 - 3e-11  # within the default tolerance, with room for rounding
_LEAST_SECONDS = 0.3  # for a first answer, even if the budget is spent
_CHAINS = 2


class Placer:
    """Balls keep a little room for rounding. If `tight`, they are instead a little smaller, so that
    they find the places that hold them exactly; `FitSpace.placed` then decides whether they do."""

    def __init__(self, space: FitSpace, budget: Budget) -> None:
        self._space, self._budget = space, budget
        frame = geometry_of(space.container).search_frame
        self._frame = frame.inset(space.margin - space.spacing / 2)
        self._spare = _ALLOWANCES * rounding_allowance(self._frame)

    def lattice(self, radius: float, most: int, *, tight: bool) -> Floats:
        size = float(self._sizes(np.array(radius), tight))
        return self._to_user(
            _core.best_layout(self._frame.compiled, size, most, self._seconds(), self._interrupted)
        )

    def deposit(self, radius: float, most: int, *, tight: bool) -> Floats:
        size = float(self._sizes(np.array(radius), tight))
        return self._to_user(
            _core.deposit(self._frame.compiled, size, most, self._seconds(), self._interrupted)
        )

    def fill(
        self, centers: Floats, radii: Floats, spare: Floats, *, tight: bool = False
    ) -> tuple[Ints, Floats]:
        """Which of the descending `spare` radii go into the holes, and all the centres."""
        parts, filled = _core.fill_holes(
            self._frame.compiled,
            self._frame.to_frame(centers, radii)[0],
            self._sizes(radii, tight),
            self._sizes(spare, tight),
            self._seconds() if not len(radii) else self._budget.remaining,
            self._interrupted,
        )
        return parts, np.vstack([centers, self._to_user(filled[len(radii) :])])

    def exchange(
        self, radii: Floats, values: Floats, parts: Ints, centers: Floats, moves: int, share: float
    ) -> tuple[Ints, Floats]:
        """The best choice that annealing finds from this one, in `share` of the time left."""
        budget = self._budget
        parts, found = _core.exchange_parts(
            self._frame.compiled,
            self._sizes(radii, tight=False),
            values / (values.max() or 1),
            parts.tolist(),
            self._frame.to_frame(centers, radii)[0],
            moves,
            budget.next_seed(),
            budget.workers if budget.by_the_clock else _CHAINS,
            budget.workers,
            max(share * budget.remaining, 1e-3),
            self._interrupted,
        )
        return parts, self._to_user(found)

    def _sizes(self, radii: Floats, tight: bool) -> Floats:
        padded = (radii * (_TIGHT if tight else 1) + self._space.spacing / 2) / self._frame.scale
        return padded if tight else padded + self._spare

    def _to_user(self, centers: Floats) -> Floats:
        return periods_of(self._space.container).wrapped(
            self._frame.origin + self._frame.scale * centers
        )

    def _seconds(self) -> float:
        return max(self._budget.remaining, _LEAST_SECONDS)

    def _interrupted(self) -> bool:
        self._budget.keep_checkpoint()
        return self._budget.ctrl_c.is_set()

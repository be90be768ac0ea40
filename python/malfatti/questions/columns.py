"""Equal balls in a long, narrow box or cylinder: the best short stretch, repeated.

Lattices do badly there. The stretch is found by a search in a periodic container, where a few balls
stand for the whole column. That finds zigzags, helices and the buckled rows of narrow strips.
"""

from dataclasses import replace

import numpy as np

from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.containers.periodic import PeriodicBox
from malfatti.containers.rounds import Cylinder
from malfatti.containers.walls.periods import MAX_PERIODIC_DIM
from malfatti.packing import Packing, Result
from malfatti.questions.budget import Budget
from malfatti.questions.sizes import FitSpace
from malfatti.support.checks import Floats

_LEAST_ASPECT = 12  # of the length over the width; the usual search copes with a shorter one
_MOST_PER_DIAMETER = 9  # balls along one diameter of length; in a wider column lattices do well
_MOST_IN_STRETCH = 16
_TRIALS = 12
_GAIN = 2e-4  # the least that a stretch must add to the balls for each length
_ROOM = 1e-9  # in the scale, for the rounding of many stretches
_SECANT_STEPS = 12


def repeated_stretch(space: FitSpace, radius: float, budget: Budget, known: int) -> Packing | None:
    """More than the `known` number of balls, if this is such a column and it finds them."""
    column = _Column.of(space, radius, budget)
    if column is None or known * (2 * radius + space.spacing) > _MOST_PER_DIAMETER * column.length:
        return None
    best, density = None, known / column.length
    for k in range(2, _MOST_IN_STRETCH + 1):
        if not budget.spent and (found := column.shorter_than(k / density / (1 + _GAIN), k)):
            best, density = found, k / periods_of(found.container).shortest
    centers = None if best is None else column.tiled(best)
    if centers is None or not known < len(centers) <= space.most_balls:
        return None
    return space.placed(centers, np.full(len(centers), radius))


class _Column:
    def __init__(self, space: FitSpace, radius: float, budget: Budget, axis: int) -> None:
        self._space, self._radius, self._budget, self._axis = space, radius, budget, axis
        self._lower, upper = geometry_of(space.container).extent()
        self._sides = upper - self._lower
        self.length = float(self._sides[axis])

    @staticmethod
    def of(space: FitSpace, radius: float, budget: Budget) -> "_Column | None":
        container, geometry = space.container, geometry_of(space.container)
        is_box = geometry.is_box and geometry.walls.flat and 1 < container.dim <= MAX_PERIODIC_DIM
        if not is_box and not (isinstance(container, Cylinder) and not container.periodic):
            return None
        sides = np.ptp(geometry.extent(), axis=0)
        if sides.max() < _LEAST_ASPECT * np.sort(sides)[-2]:
            return None
        return _Column(space, radius, budget, int(sides.argmax()))

    def shorter_than(self, period: float, k: int) -> Result | None:
        """The shortest stretch found for k balls, if that is shorter than `period`."""
        best = self._packed(period, k, None)
        if best is None or best.value < 1 + _ROOM:
            return None
        low, low_value = 0.0, 0.0
        for _ in range(_SECANT_STEPS):
            # The scale is concave in the period, so false position would creep; this halves too.
            trial = period - (period - low) * max(
                (best.value - 1 - 2 * _ROOM) / (best.value - low_value), 0.02 * (not low)
            )
            found = self._packed(trial, k, best)
            if found is not None and found.value >= 1 + _ROOM:
                best, period = found, trial
            else:
                low, low_value = trial, 0.0 if found is None else found.value
            if best.value < 1 + 1e-7 and low:
                break
        return best

    def tiled(self, stretch: Result) -> Floats:
        """Repeated from whichever ball at the floor lets the most in, facing either way."""
        axis, period = self._axis, periods_of(stretch.container).shortest
        reach = (self._radius + self._space.margin) * (1 + _ROOM)
        span, own = self.length - 2 * reach, stretch.centers[:, axis]
        phases = [np.mod(way * (own - first), period) for first in own for way in (1, -1)]
        heights = max(phases, key=lambda each: np.floor((span - each) / period).sum())
        repeats = np.arange(int(span / period) + 1)
        centers = np.tile(stretch.centers, (len(repeats), 1))
        centers[:, axis] = (repeats[:, None] * period + heights).ravel()
        centers = centers[centers[:, axis] <= span]
        centers[:, axis] += reach
        return centers if isinstance(self._space.container, Cylinder) else centers + self._lower

    def _packed(self, period: float, k: int, start: Result | None) -> Result | None:
        if period < 2 * self._radius + self._space.spacing:
            return None
        cell: Container
        if isinstance(tube := self._space.container, Cylinder):
            cell = Cylinder(tube.radius, period, periodic=True)
        else:
            sides = np.array(self._sides)
            sides[self._axis] = period
            cell = PeriodicBox(sides, self._axis)
        space = replace(self._space, container=cell)
        problem = space.problem_for(np.full(k, self._radius))
        if start is None:
            return self._budget.glance(problem, None, _TRIALS)
        centers = np.array(start.centers)
        centers[:, self._axis] *= period / periods_of(start.container).shortest
        return self._budget.first(problem, space.packing(centers, start.radii))

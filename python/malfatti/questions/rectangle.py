"""The rectangle of least area, with both sides free.

In a rectangle, gaps only pad the circles and move the walls. So one search in a rectangle of any
size tells the area that its shape needs, and only the shape is left to choose.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from malfatti.containers import resizing
from malfatti.containers.container import Container, geometry_of
from malfatti.errors import InputError
from malfatti.questions.budget import GLANCE, Budget
from malfatti.questions.closing import Closing
from malfatti.questions.families import Sized, Stretched
from malfatti.questions.sizes import FitSpace
from malfatti.support.checks import Floats

_SHAPES, _FINALISTS = 10, 3
_LONGEST = 12.0  # times the width; longer ones lose too much along the walls, unless in rows
_MOST_SEARCHED = 500  # more circles do about as well in any shape
_TURNS = 8  # of the shape, for one arrangement
_SPARE = 1 + 1e-11  # on the width, for rounding
_ROUNDING = 1e-12


class _Draft(NamedTuple):
    """Padded circles at these centres fit the rectangle from the origin to `sides`."""

    sides: Floats
    centers: Floats


class LeastRectangle:
    """A scale is a factor of the given area. The longer side stays along the same axis."""

    def __init__(self, space: FitSpace, radii: Floats, report: Callable[[Sized], object]) -> None:
        geometry = geometry_of(space.container)
        if space.container.dim != 2 or not (geometry.is_box and geometry.walls.flat):
            raise InputError(
                "along='xy' is for a rectangle along the axes, with four walls and no obstacles; "
                "give one axis to cut any other container"
            )
        self._space, self._radii, self._report = space, radii, report
        self._corner, self._given = geometry.extent()[0], np.ptp(geometry.extent(), axis=0)
        self._long = int(self._given.argmax())
        self._padded = radii + space.spacing / 2
        self._border = 2 * space.margin - space.spacing  # a true side, less the padded one
        self._found: list[Sized] = []

    @property
    def lower(self) -> float:
        """By area. Equal circles in a rectangle need a hexagon each (Fejes Tóth)."""
        least = self._radii * self._space.least_scale + self._space.spacing / 2
        filled = float(least @ least) * (math.pi if np.ptp(least) else math.sqrt(12))
        narrowest = 2 * float(least.max())
        if self._border >= 0:
            area = (math.sqrt(max(filled, narrowest**2)) + self._border) ** 2
        else:
            area = max(filled, narrowest**2) * (1 + self._border / narrowest) ** 2
        return area / float(self._given.prod()) * (1 - _ROUNDING)

    def run(self, budget: Budget) -> Sized:
        padded = self._padded
        if np.ptp(padded):
            closing = self._closing(2 * math.sqrt(padded @ padded), None, budget)
            closing.construct()
        else:
            rows = self._rows()
            closing = self._closing(rows.sides[1], rows, budget)
        closing.unshave()
        self._keep(closing.best)
        if 1 < len(self._radii) <= _MOST_SEARCHED:
            effort = 1.0
            while not budget.spent:
                self._search_shapes(effort, budget)
                if not budget.by_the_clock:
                    break
                effort *= 2
        elif np.ptp(padded):
            closing.run()
            self._keep(closing.best)
        return self._found[-1]

    def _search_shapes(self, effort: float, budget: Budget) -> None:
        padded = self._padded
        longest = min(float(padded @ padded) * 1.2 / padded.max() ** 2, _LONGEST)
        drafts = [
            self._searched(aspect, None, effort * GLANCE / 2, budget)
            for aspect in np.geomspace(1, longest, _SHAPES)
            if not budget.spent
        ]
        finalists = []
        for draft in sorted(filter(None, drafts), key=self._area)[:_FINALISTS]:
            better = self._searched(draft.sides[0] / draft.sides[1], draft, effort / 8, budget)
            finalists.append(self._turned(better or draft, budget))
        if finalists:
            best = min(finalists, key=self._area)
            closing = self._closing(best.sides[1], best, budget)
            closing.tighten(closing.best, None)
            closing.unshave()
            self._keep(closing.best)

    def _searched(
        self, aspect: float, start: _Draft | None, effort: float | None, budget: Budget
    ) -> _Draft | None:
        """Without `effort`, the start is only refined."""
        width = math.sqrt(
            4 * float(self._padded @ self._padded) / aspect
            if start is None
            else start.sides.prod() / aspect
        )
        sides = np.array([aspect * width, width])
        bare = FitSpace(self._rectangle(sides), 0.0, 0.0, self._space.tolerance)
        problem, carried = bare.problem_for(self._padded), None
        if start is not None:
            carried = bare.packing(self._corner + start.centers * sides / start.sides, self._padded)
        if effort is None:
            result = budget.first(problem, carried)
        else:
            result = budget.search(problem, None, carried, effort=effort, share=0.1)
        if result is None or result.value <= 0:
            return None
        centers, reach = result.centers / result.value, self._padded[:, None]
        centers -= (centers - reach).min(axis=0)
        return _Draft((centers + reach).max(axis=0), centers)

    def _turned(self, draft: _Draft, budget: Budget) -> _Draft:
        """The best shape for this arrangement, by steps that halve when neither way gains."""
        step = 0.04
        for _ in range(_TURNS):
            for way in (step, -step):
                if budget.spent:
                    return draft
                aspect = draft.sides[0] / draft.sides[1] * math.exp(way)
                tried = self._searched(aspect, draft, None, budget)
                if tried is not None and self._area(tried) < self._area(draft) * (1 - 1e-9):
                    draft, step = tried, way
                    break
            else:
                step /= 3
        return draft

    def _rows(self) -> _Draft:
        """For equal circles, the best of square rows, staggered ones, and those of two lengths."""
        radius, k = float(self._padded[0]), len(self._padded)
        rows = np.tile(np.arange(1, 2 * math.isqrt(k) + 2), 3)
        staggered, short = np.repeat([[0, 1, 1], [0, 0, 1]], len(rows) // 3, axis=1)
        columns, rise = -((k + short * (rows // 2)) // -rows), np.sqrt(4 - staggered)
        sides = radius * np.array([2 * columns + staggered - short, 2 + rise * (rows - 1)])
        best = (sides + self._border).prod(axis=0).argmin()
        row, column = np.divmod(np.arange(rows[best] * columns[best]), columns[best])
        centers = np.column_stack([2 * column + staggered[best] * (row % 2), rise[best] * row])
        centers = radius * (centers[column < columns[best] - short[best] * (row % 2)][:k] + 1)
        order = np.argsort(-sides[:, best], kind="stable")
        return _Draft(sides[order, best], centers[:, order])

    def _closing(self, width: float, draft: _Draft | None, budget: Budget) -> Closing:
        """For the length alone, at this padded width."""
        width = width * _SPARE + self._border
        strip = resizing.with_length(self._space.container, 1 - self._long, width)
        family = Stretched(replace(self._space, container=strip), self._radii, self._long)
        closing = Closing(family, budget, family.ample(budget), self._keep)
        if draft is not None:
            scale = (draft.sides[0] * _SPARE + self._border) / family.side
            centers = (draft.centers * _SPARE + self._border / 2)[:, [self._long, 1 - self._long]]
            space = family.space(scale)
            if space and (packing := space.placed(self._corner + centers, self._radii)):
                closing.offer(Sized(scale, packing))
        return closing

    def _keep(self, sized: Sized) -> None:
        packing = sized.packing
        scale = float(
            (np.ptp(geometry_of(packing.container).extent(), axis=0) / self._given).prod()
        )
        if not self._found or scale < self._found[-1].scale * (1 - 1e-8):
            self._found = [Sized(scale, packing)]
            self._report(self._found[-1])

    def _rectangle(self, sides: Floats) -> Container:
        strip = resizing.with_length(self._space.container, 0, float(sides[0]))
        return resizing.with_length(strip, 1, float(sides[1]))

    def _area(self, draft: _Draft) -> float:
        return float((draft.sides + self._border).prod())

"""The cell bound, for sums of radii and for area in the plane.

The power cells of k circles cut a convex polygon of m sides into convex polygons, each around its
circle. By Euler's formula they have few sides, and a cell of n sides around a circle of radius r
has an area of at least n tan(π / n) r². Prices on area and on sides then bound each circle by
itself. See docs/bounds.md.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from malfatti.bounds.room import allowance
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS, TINY

# Cells come in classes. Each counts the fewest sides in it, and the least area for the most.
_SIDES = np.unique(np.round(np.geomspace(3, 2000, 50)))
_AREAS = np.append((_SIDES[1:] - 1) * np.tan(math.pi / (_SIDES[1:] - 1)), math.pi)
_ELLIPSES = 100  # Each is an eighth narrower than the last.


def most_sides(k: int, corners: int) -> int:
    """Of k >= 2 convex cells that fill a polygon, all together."""
    return 6 * k + corners - (8 if k == 2 else 9)


def best_polygon(k: int, areas: dict[int, float]) -> tuple[float, int]:
    """The area and the cells' sides in the polygon that allows equal circles least.

    `areas` is by number of corners. Any choice gives a bound.
    """

    def squared_radius(corners: int) -> float:
        mean = most_sides(k, corners) / k
        return areas[corners] / (mean * math.tan(math.pi / mean))

    corners = min(areas, key=squared_radius)
    return areas[corners], most_sides(k, corners)


@dataclass(frozen=True)
class Cells:
    """Groups of `counts` circles, each worth `weights` rᵖ with r between `low` and `high`. With
    `pad` added to their radii, they lie in cells that have `area` and `sides` between them."""

    counts: Ints
    weights: Floats
    low: Floats
    high: Floats
    power: int
    pad: float
    area: float
    sides: int

    def prices(self, known: float) -> Floats:
        """Good prices for all the area and all the sides, given a bound that is `known`."""
        return known * _minimise(lambda shares: self._dual(known * shares))

    def bound(self, prices: Floats) -> float:
        """On Σ w rᵖ. It holds for any prices that are not negative."""
        # Were rounding to pick a radius or a class wrongly, it would be by less than this too.
        largest = self.weights * self.high**self.power
        largest += prices[0] / self.area * _AREAS[0] * (self.high + self.pad) ** 2
        largest += prices[1] / self.sides * _SIDES[-1]
        magnitude = float(self.counts @ largest + prices.sum())
        return self._dual(prices)[0] + (allowance(2) + len(self.counts) * EPS) * magnitude

    def _dual(self, prices: Floats) -> tuple[float, Floats]:
        """The value when each circle takes the radius and cell that pay it best, and its slopes."""
        weights, low, high = self.weights[:, None], self.low[:, None], self.high[:, None]
        rents = prices[0] / self.area * _AREAS
        if self.power == 1:
            radii = np.clip(weights / (2 * rents + TINY) - self.pad, low, high)
        else:
            radii = np.where(
                weights * (high + low) > rents * (high + low + 2 * self.pad), high, low
            )
        squares = (radii + self.pad) ** 2
        profits = weights * radii**self.power - rents * squares - prices[1] / self.sides * _SIDES
        groups, best = np.arange(len(profits)), profits.argmax(axis=1)
        area, sides = (
            self.counts @ (_AREAS[best] * squares[groups, best]),
            self.counts @ _SIDES[best],
        )
        value = float(prices.sum() + self.counts @ profits[groups, best])
        return value, np.array([1 - area / self.area, 1 - sides / self.sides])


def _minimise(convex: Callable[[Floats], tuple[float, Floats]]) -> Floats:
    """Over two positive numbers of about 1, by the ellipsoid method, which kinks do not stall."""
    point, shape = np.full(2, 0.5), 4 * np.eye(2)
    best, least = point, math.inf
    for _ in range(_ELLIPSES):
        if point.min() <= 0:
            slope = -np.eye(2)[point.argmin()]
        else:
            value, slope = convex(point)
            if value < least:
                best, least = point, value
        reach = float(slope @ shape @ slope)
        if not 0 < reach < math.inf:
            break
        step = shape @ slope / math.sqrt(reach)
        point, shape = point - step / 3, 4 / 3 * (shape - 2 / 3 * np.outer(step, step))
    return best

"""How many balls of one radius a container can hold, at most, by the classical inequalities.

Each inequality is a function from radii (in the frame) to counts, rounded up. If it allows fewer
than j balls of radius r, then the j-th largest ball of any packing is smaller than r.
See docs/bounds.md.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from malfatti.bounds.room import allowance
from malfatti.support.checks import Floats, Ints

Count: TypeAlias = Callable[[Floats], Floats]


class Capacity(ABC):
    """The inequalities that hold in one container with its gaps, by name, in units of `scale`.

    No radius exceeds `inradius`. The balls of any packing are still disjoint with `pad` added to
    each radius, and then have no more volume than one ball of radius `room`.
    """

    def __init__(self, dim: int, scale: float, inradius: float, pad: float, room: float) -> None:
        self.dim, self.scale, self.inradius, self.pad, self.room = dim, scale, inradius, pad, room
        self.counts: dict[str, Count] = {"volume": self._volume}
        self._known_caps: dict[int, tuple[float, str]] = {}

    @abstractmethod
    def cells(self, k: int) -> tuple[float, int] | None:
        """The most area and sides that the cells of k padded circles have, if that is known."""

    def radius_range(self, smallest: Floats, largest: Floats) -> tuple[Floats, Floats]:
        """The user's bounds on radii in the frame, rounded outward."""
        with np.errstate(over="ignore"):
            low, high = smallest / self.scale, largest / self.scale
        return np.nextafter(low, 0), np.nextafter(high, np.inf)

    def most_points(self) -> tuple[float, str]:
        """How many balls of radius 0 can keep the spacing, and the inequality that says so."""
        if self.pad == 0:
            return math.inf, "volume"
        counts = (
            (float(_most(count, np.zeros(1))[0]), name) for name, count in self.counts.items()
        )
        return min(counts)

    def most_balls(self, radius: float) -> float:
        """How many balls of this radius, in the frame, can fit."""
        if radius > self.inradius:
            return 0.0
        with np.errstate(divide="ignore"):
            return min(float(_most(count, np.array([radius]))[0]) for count in self.counts.values())

    def cap(self, rank: int) -> tuple[float, str]:
        """A bound on the rank-th largest radius, and the inequality that gives it."""
        if rank in self._known_caps:
            return self._known_caps[rank]
        best = self.inradius, "inradius"
        for name, count in self.counts.items():
            low, high = best[0] * 1e-7, best[0] * (1 - 1e-10)
            for _ in range(8):
                radii = np.geomspace(low, high, 33)
                excluded = np.flatnonzero(_most(count, radii) < rank)
                if len(excluded) == 0:
                    break
                low, high = radii[max(excluded[0] - 1, 0)], radii[excluded[0]]
                best = float(high), name
        self._known_caps[rank] = best
        return best

    def caps(self, ranks: Ints) -> Floats:
        """Bounds for many ranks at once, read off one grid of radii."""
        radii = np.geomspace(self.cap(int(ranks.max()))[0], self.inradius, 2048)
        most = np.min([_most(count, radii) for count in self.counts.values()], axis=0)
        first_excluded = np.searchsorted(-np.minimum.accumulate(most), -ranks, side="right")
        return np.append(radii, self.inradius)[first_excluded]

    def _volume(self, radii: Floats) -> Floats:
        return (self.room / (radii + self.pad)) ** self.dim


def rankin_count(spread: Floats, dim: int) -> Floats:
    """j points within R of one point, at least 2q apart, have (2q)² ≤ 2R² j / (j - 1).

    `spread` is (R / q)².
    """
    crowding = spread / 2 * (1 + allowance(dim))
    counts = np.full(len(spread), np.inf)
    np.divide(1, 1 - crowding, out=counts, where=crowding < 1)
    return counts


def _most(count: Count, radii: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return count(radii) * (1 + 1e-12)

"""The inequalities that hold where axes wrap. Balls reach across those faces, so none is a wall.

See docs/bounds.md.
"""

import math
from fractions import Fraction

import numpy as np

from malfatti.bounds.capacity import Capacity, rankin_count
from malfatti.bounds.room import allowance
from malfatti.containers.geometry import Geometry
from malfatti.support.ball_volume import unit_ball_root
from malfatti.support.checks import Floats
from malfatti.support.exact import round_down
from malfatti.support.rounding import EPS

_LEAST_PAD = 1e-100  # so that it can be squared
_DENSEST = {
    2: ("Thue", math.pi / math.sqrt(12)),
    3: ("Kepler", math.pi / math.sqrt(18)),
    8: ("Viazovska", math.pi**4 / 384),
}


class PeriodicCapacity(Capacity):
    """Of a box or a cylinder. Each length is exact until it is rounded outward, once."""

    def __init__(self, geometry: Geometry, spacing: float, margin: float) -> None:
        walls, scale = geometry.walls, geometry.frame.scale

        def in_frame(length: float, less: float = 0.0) -> float:
            return -round_down((Fraction(less) - Fraction(length)) / Fraction(scale))

        # A larger spacing rules out one ball no more than this does.
        spacing = min(spacing, 2 * walls.periods.shortest)
        pad = -in_frame(-spacing) / 2
        pad = pad if pad > _LEAST_PAD else 0.0
        self._periods = np.array([in_frame(side) for side in walls.periods.sides if side])
        # From the middle to each pair of flat walls, or to the round one, less the margin.
        flat = walls.planes.b[walls.planes.count // 2 :] / 2
        self._halves = np.array([in_frame(half, margin) for half in (*flat, *walls.rounds.radii)])
        own = in_frame(walls.periods.shortest, spacing) / 2
        inradius = max(float(self._halves.min(initial=own)), EPS)

        # The shares of the bounding box that a cylinder and the hexagonal prism around it take.
        share, tile = (math.pi / 4, math.sqrt(3) / 2) if walls.rounds.count else (1.0, 1.0)
        widths = np.repeat(2 * (self._halves + pad), 2 if walls.rounds.count else 1)
        box = math.prod([*self._periods.tolist(), *widths.tolist()]) * (1 + allowance(walls.dim))
        room = (share * box) ** (1 / walls.dim) / unit_ball_root(walls.dim)
        super().__init__(walls.dim, scale, inradius, pad, room)
        self._box = box

        self.counts["own image"] = self._own_image
        self.counts["Rankin"] = self._rankin
        axes = range(len(self._periods) + len(flat))
        self.counts["single file"] = lambda radii: np.min(
            [self._single_file(axis, radii) for axis in axes], axis=0
        )
        if self.dim in _DENSEST:
            name, density = _DENSEST[self.dim]
            self.counts[name] = lambda radii: density * tile / share * self._volume(radii)
        if self.dim == 2 and len(self._halves):
            self.counts["Oler"] = self._oler

    def cells(self, k: int) -> tuple[float, int] | None:
        """A strip's packing repeats to one of a torus, where cells have six sides on average."""
        return (self._box, 6 * k) if self.dim == 2 else None

    def _own_image(self, radii: Floats) -> Floats:
        return np.where(2 * (radii + self.pad) > self._periods.min() * (1 + 4 * EPS), 0.0, np.inf)

    def _spans(self, radii: Floats) -> Floats:
        """How far a centre can be from the nearest image of another: along each axis that wraps,
        and then between walls."""
        wrapping = np.broadcast_to(self._periods / 2, (len(radii), len(self._periods)))
        return np.hstack([wrapping, 2 * np.maximum(self._halves - radii[:, None], 0)])

    def _rankin(self, radii: Floats) -> Floats:
        """Points on a circle are no further apart, in the mean square, than on half its length."""
        squares = (self._spans(radii) / 2 / (radii + self.pad)[:, None]) ** 2
        return rankin_count(squares.sum(axis=1), self.dim)

    def _single_file(self, axis: int, radii: Floats) -> Floats:
        """Centres that cannot be far apart across an axis must be so along it."""
        spans, diameters = self._spans(radii), 2 * (radii + self.pad)
        across = np.sum((np.delete(spans, axis, axis=1) / diameters[:, None]) ** 2, axis=1)
        steps = diameters * np.sqrt(np.maximum(1 - across - 32 * EPS, 0))
        wraps = axis < len(self._periods)
        lengths = self._periods[axis] if wraps else spans[:, axis]
        counts = np.full(len(radii), np.inf)
        np.divide(lengths, steps, out=counts, where=steps > 0)
        return counts if wraps else counts + 1

    def _oler(self, radii: Floats) -> Floats:
        """For many periods of a strip, so that its ends do not count."""
        diameters = 2 * (radii + self.pad)
        rows = 2 / math.sqrt(3) * self._spans(radii)[:, 1] / diameters + 1
        counts: Floats = self._periods[0] / diameters * rows
        return counts

"""Closed curves of straight pieces and circular arcs."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from malfatti.support.checks import Floats

TURN = 2 * math.pi
_AXES = np.array([(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)])


@dataclass(frozen=True, eq=False)
class Loop:
    """The container lies on its left. Piece i runs from corner i to the next.

    A whole circle has one corner and one piece.
    """

    corners: Floats
    sweeps: Floats  # the angle that each piece turns through, anticlockwise; 0 if it is straight
    centers: Floats  # of the arcs
    radii: Floats

    @classmethod
    def polygon(cls, corners: Floats) -> Self:
        return cls(corners, np.zeros(len(corners)), np.zeros(corners.shape), np.zeros(len(corners)))

    @property
    def is_circle(self) -> bool:
        return len(self.corners) == 1

    @property
    def area(self) -> float:
        """Negative for a hole."""
        if self.is_circle:
            return float(self.sweeps[0] / 2 * self.radii[0] ** 2)
        x, y = (self.corners - self.corners[0]).T
        bulges = self.radii**2 * _angle_less_sine(self.sweeps)
        return math.fsum([*(x[:-1] * y[1:] - x[1:] * y[:-1]).tolist(), *bulges.tolist()]) / 2

    def placed(self, origin: Floats, scale: float = 1.0) -> Self:
        """With each point x at `origin + scale * x`."""
        corners, centers = origin + scale * self.corners, origin + scale * self.centers
        return replace(self, corners=corners, centers=centers, radii=scale * self.radii)

    def split(self, widest: float) -> "Loop":
        """The same curve, with no arc that turns through more than this angle."""
        counts = np.maximum(np.ceil(np.abs(self.sweeps) / widest - 1e-9), 1).astype(np.int64)
        piece = np.repeat(np.arange(len(counts)), counts)
        sweeps = (self.sweeps / counts)[piece]
        turned = sweeps * (np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece])
        arms = (self.corners - self.centers)[piece] @ [1, 1j]
        steps = arms * np.expm1(1j * turned)
        corners = self.corners[piece] + np.column_stack([steps.real, steps.imag])
        return Loop(corners, sweeps, self.centers[piece], self.radii[piece])

    def extreme_points(self) -> Floats:
        """The corners, and where an arc runs along an axis."""
        x, y = (self.corners - self.centers).T
        ahead = np.sign(self.sweeps)[:, None] * (
            TURN / 4 * np.arange(4) - np.arctan2(y, x)[:, None]
        )
        piece, axis = np.nonzero(ahead % TURN < np.abs(self.sweeps)[:, None])
        return np.vstack(
            [self.corners, self.centers[piece] + self.radii[piece, None] * _AXES[axis]]
        )


def extent_of(loops: list[Loop]) -> tuple[Floats, Floats]:
    points = np.vstack([loop.extreme_points() for loop in loops])
    return points.min(axis=0), points.max(axis=0)


def _angle_less_sine(angles: Floats) -> Floats:
    """By its series where it would cancel, as for a short arc of a huge circle."""
    squares = angles**2
    series = angles**3 / 6 * (1 - squares / 20 * (1 - squares / 42 * (1 - squares / 72)))
    return np.where(squares < 0.01, series, angles - np.sin(angles))

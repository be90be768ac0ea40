"""The pieces of a curve, as the lines, arcs, ellipses and splines that drawing formats know."""

import itertools
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from malfatti.containers.shapes.curves import Curve
from malfatti.support.checks import Floats

_ALIKE = 1e-9  # relative
_SHALLOW = 1 - 1e-6  # of a weight: beyond this the centre of an ellipse is lost in rounding


@dataclass(frozen=True, eq=False)
class Piece:
    """A rational Bézier curve whose end weights are 1."""

    points: Floats
    weights: Floats

    @property
    def degree(self) -> int:
        return len(self.points) - 1

    @property
    def kind(self) -> Literal["line", "arc", "ellipse", "polynomial", "rational"]:
        if self.degree == 1:
            return "line"
        if np.abs(self.weights - 1).max() < 1e-14:
            return "polynomial"
        if self.degree > 2 or self.weights[1] > 1:
            return "rational"
        first, second = np.hypot(*np.diff(self.points, axis=0).T)
        slack = _ALIKE * first + 8 * np.spacing(np.abs(self.points).max())
        misfit = abs(math.cos(self.sweep / 2) - self.weights[1]) * first
        if max(abs(first - second), misfit) <= slack:
            return "arc"
        return "ellipse" if self.weights[1] < _SHALLOW else "rational"

    @property
    def sweep(self) -> float:
        """How far its tangent turns, anticlockwise; 0 for a line."""
        (a, b), (c, d) = np.diff(self.points, axis=0)[[0, -1]].tolist()
        return math.atan2(a * d - b * c, a * c + b * d)

    @property
    def radius(self) -> float:
        """Of an arc."""
        return math.dist(self.points[0], self.points[-1]) / abs(2 * math.sin(self.sweep / 2))

    def ellipse(self) -> tuple[Floats, Floats, float]:
        """The centre, the major semi-axis as a vector, and the length of the minor one."""
        (start, apex, end), w = self.points, self.weights[1]
        inward = ((start + end) / 2 - apex) / (1 - w * w)
        conjugate = np.column_stack([w * inward, (end - start) / 2 / math.sqrt(1 - w * w)])
        directions, lengths, _ = np.linalg.svd(conjugate)
        return apex + inward, lengths[0] * directions[:, 0], float(lengths[1])

    def is_on_ellipse_of(self, other: "Piece") -> bool:
        """And runs the same way round."""
        (center, major, minor), theirs = self.ellipse(), other.ellipse()
        axis_error = min(math.dist(major, way * theirs[1]) for way in (1, -1))
        error = math.dist(center, theirs[0]) + axis_error + abs(minor - theirs[2])
        return error <= _ALIKE * math.hypot(*major) and self.sweep * other.sweep > 0


def pieces_of(curve: Curve, origin: Floats) -> list[Piece]:
    """Measured from `origin`."""
    points = curve.points - origin
    pieces = (
        Piece(points[i : j + 1], curve.weights[i : j + 1])
        for i, j in itertools.pairwise(curve.joints.tolist())
    )
    return [piece for piece in pieces if np.ptp(piece.points, axis=0).any()]

"""Coordinates along the container's walls, for the proof tree.

A box fits a ball that slides along a wall only if an axis runs along that wall; in a thin triangle
this saves most of the tree. It also brings mirror symmetries onto the axes.
"""

import itertools

import numpy as np
from scipy.linalg import qr

from malfatti.bounds.enclosure import Enclosure, round_up
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_NORMAL_GRID = 2.0**-44


class WallAxes:
    """The enclosure turned by the exactly orthogonal matrix nearest to `basis`.

    Every ball in the container keeps `normals @ z + r <= offsets` in the turned coordinates.
    """

    def __init__(self, enclosure: Enclosure) -> None:
        dim = enclosure.dim
        # Near walls that many others run alongside come first. The last axis faces the first wall.
        pressing = enclosure.normals / enclosure.offsets[:, None]
        prominence = np.sum(pressing @ (pressing.T @ pressing) * pressing, axis=1)
        self.basis: Floats = qr(enclosure.normals.T * prominence, pivoting=True)[0][:, ::-1]

        skew = np.linalg.norm(self.basis.T @ self.basis - np.eye(dim)) + dim * (dim + 4) * EPS
        radius = np.linalg.norm(np.maximum(enclosure.upper, -enclosure.lower))
        drift = 2 * skew * radius
        middle = (enclosure.upper + enclosure.lower) / 2 @ self.basis
        half = (enclosure.upper - enclosure.lower) / 2 @ np.abs(self.basis) + drift
        self._lower, self._upper = middle - half, middle + half

        # On a grid, normals that are mirror images up to rounding become so exactly.
        turned = enclosure.normals @ self.basis
        self.normals = np.round(turned / _NORMAL_GRID) * _NORMAL_GRID
        snapping = np.abs(self.normals - turned) @ (np.abs(middle) + half)
        self.offsets = round_up(enclosure.offsets + drift + 2 * snapping)

    def symmetries(self) -> tuple[list[int], list[tuple[int, int]]]:
        """The axes that can be reversed and the neighbours that can be exchanged, with the walls
        mapping onto themselves to the last bit."""
        walls = np.column_stack([self.normals, self.offsets])
        known = set(map(tuple, walls.tolist()))

        def preserves(images: Floats) -> bool:
            return all(tuple(wall.tolist()) in known for wall in images)

        columns = np.arange(walls.shape[1])
        axes = range(len(self.basis))
        mirrors = [a for a in axes if preserves(np.where(columns == a, -walls, walls))]
        swaps = [
            (a, b)
            for a, b in itertools.pairwise(axes)
            if preserves(walls[:, columns + (columns == a) - (columns == b)])
        ]
        return mirrors, swaps

    def box(self, symmetric: list[int]) -> tuple[Floats, Floats]:
        """A bounding box that is unchanged by reversing or exchanging the given axes."""
        lower, upper = self._lower.copy(), self._upper.copy()
        reach = np.max(np.maximum(upper, -lower)[symmetric], initial=0)
        lower[symmetric], upper[symmetric] = -reach, reach
        return lower, upper

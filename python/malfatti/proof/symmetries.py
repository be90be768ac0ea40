"""The symmetries of a proof's walls, and where they allow the first balls to be put.

A symmetry must map every kind of wall onto itself, to the last bit. See docs/bounds.md.
"""

import itertools

import numpy as np

from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats


class Symmetries:
    """`mirrors` are the axes that can be reversed, `swaps` the neighbours that can be exchanged,
    and `spins` the axes among which any rotation is allowed."""

    def __init__(self, walls: Walls) -> None:
        rounds, obstacles = walls.rounds, walls.obstacles
        tables = [
            np.column_stack([walls.planes.A, walls.planes.b]),
            np.column_stack([rounds.centers, rounds.radii, rounds.axes]),
            np.column_stack([obstacles.centers, obstacles.radii]),
        ]
        known = [set(map(tuple, table.tolist())) for table in tables]

        def preserves(a: int, b: int, sign: int) -> bool:
            """Whether exchanging axes a and b does, or reversing one if they are the same."""
            for table, rows in zip(tables, known, strict=True):
                images = table.copy()
                images[:, [a, b]] = sign * table[:, [b, a]]
                if not all(tuple(image.tolist()) in rows for image in images):
                    return False
            return True

        axes = range(walls.dim)
        self.mirrors = [a for a in axes if preserves(a, a, -1)]
        self.swaps = [
            (a, b)
            for a, b in itertools.pairwise(axes)
            if b not in rounds.axes and preserves(a, b, 1)
        ]
        self.spins = [
            a
            for a in range(rounds.axes.min() if rounds.count else 0)
            if not any(table[:, a].any() for table in tables)
        ]
        self._spin_radius = rounds.radii.min(initial=np.inf)

    def boxes(self, lower: Floats, upper: Floats, balls: int) -> tuple[Floats, Floats]:
        """A row for each ball's centre, given a box that holds the container.

        Some image of every packing keeps these, with the first centre descending along `swaps`.
        """
        lower, upper = np.tile(lower, (balls, 1)), np.tile(upper, (balls, 1))
        symmetric = [*self.mirrors, *itertools.chain(*self.swaps)]
        reach = np.max(np.maximum(upper, -lower)[:, symmetric], initial=0)
        lower[:, symmetric], upper[:, symmetric] = -reach, reach
        lower[:, self.spins], upper[:, self.spins] = -self._spin_radius, self._spin_radius
        lower[0, self.mirrors] = 0
        for ball, axis in enumerate(self.spins[:balls]):
            lower[ball, self.spins[ball:]] = 0
            upper[ball, [later for later in self.spins if later > axis]] = 0
        return lower, upper

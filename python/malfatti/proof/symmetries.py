"""The symmetries of a proof's walls, and where they allow the first balls to be put.

A symmetry must map every kind of wall onto itself, to the last bit. See docs/bounds.md.
"""

import itertools
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats

Motion: TypeAlias = tuple[tuple[int, int], ...]  # for each axis, the one it comes from and a sign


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
        self.spin_radius = rounds.radii.min(initial=np.inf)
        self._dim = walls.dim

    def motions(self) -> Iterator[Motion]:
        """All that the mirrors and swaps combine to, but for standing still."""
        found: list[Motion] = [tuple((axis, 1) for axis in range(self._dim))]
        steps = [(a, a, -1) for a in self.mirrors] + [(a, b, 1) for a, b in self.swaps]
        seen = set(found)
        for motion in found:
            for a, b, sign in steps:
                moved = list(motion)
                moved[a], moved[b] = motion[b], (motion[a][0], sign * motion[a][1])
                if (image := tuple(moved)) not in seen:
                    seen.add(image)
                    found.append(image)
                    yield image

    def boxes(self, lower: Floats, upper: Floats, balls: int) -> tuple[Floats, Floats]:
        """A row for each ball's centre, given a box that holds the container.

        Some image of every packing keeps these, with the first centre descending along `swaps`.
        """
        lower, upper = np.tile(lower, (balls, 1)), np.tile(upper, (balls, 1))
        symmetric = [*self.mirrors, *itertools.chain(*self.swaps)]
        reach = np.max(np.maximum(upper, -lower)[:, symmetric], initial=0)
        lower[:, symmetric], upper[:, symmetric] = -reach, reach
        lower[:, self.spins], upper[:, self.spins] = -self.spin_radius, self.spin_radius
        lower[0, self.mirrors] = 0
        for ball, axis in enumerate(self.spins[:balls]):
            lower[ball, self.spins[ball:]] = 0
            upper[ball, [later for later in self.spins if later > axis]] = 0
        return lower, upper

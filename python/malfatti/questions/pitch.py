"""The most circles on a triangular or square pitch, as tube sheets and plantings need.

The offset of the lattice is found by branch and bound. Clearance changes no faster than position,
so for a cell of offsets each site is inside for all of them, outside for all, or in doubt.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from malfatti.containers.container import frame_of, refuse_periodic
from malfatti.errors import InputError
from malfatti.packing import Packing
from malfatti.questions.budget import Budget
from malfatti.questions.constructions import rounding_in
from malfatti.questions.sizes import FitSpace
from malfatti.support import checks
from malfatti.support.checks import Floats, Ints

# The step from one row to the next, in pitches: along the row, and across.
_ROW_STEPS = {"triangular": (0.5, math.sqrt(0.75)), "square": (0.0, 1.0)}
_QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
# A row that just fails to fit stays in doubt along a whole line of offsets. So only some cells are
# split at once, and the work is limited. Both are counted in doubtful sites.
_SPLIT_AT_ONCE, _FEWEST_CELLS = 2_000, 16
_WORK, _WORK_PER_SITE = 1_000_000, 2_000


def on_a_pitch(space: FitSpace, radius: float, pitch: str, budget: Budget) -> Packing:
    """Centres a diameter plus the spacing apart, in rows along x or y, at the best offset."""
    if not isinstance(pitch, str) or pitch not in _ROW_STEPS:
        raise checks.refuse("pitch", pitch, "'triangular' or 'square'")
    if space.container.dim != 2:
        raise InputError(
            f"pitch is for circles in the plane, but the container is {space.container.dim}-D"
        )
    refuse_periodic(space.container, "pitch")
    if not space.has_room or space.least_size(radius) > 1:
        return space.empty()
    rows = np.array([(1.0, 0.0), _ROW_STEPS[pitch]])
    bases = [rows, rows[:, ::-1]] if pitch == "triangular" else [rows]
    lattices = [_Lattice(space, radius, basis) for basis in bases]
    best, most = lattices[0], 0
    for lattice in lattices:
        if (found := lattice.search(most, budget)) > most:
            best, most = lattice, found
    return best.packing() if most else space.empty()


class _Cells(NamedTuple):
    """Cells of offsets of one size. The site `sites[i]` is in doubt for the cell `owners[i]`."""

    depth: int
    middles: Floats
    sure: Ints
    owners: Ints
    sites: Ints

    @property
    def most(self) -> Ints:
        return self.sure + np.bincount(self.owners, minlength=len(self.sure))

    def only(self, cells: Ints) -> "_Cells":
        numbers = np.full(len(self.sure), -1)
        numbers[cells] = np.arange(len(cells))
        owners = numbers[self.owners]
        kept = owners >= 0
        return _Cells(
            self.depth, self.middles[cells], self.sure[cells], owners[kept], self.sites[kept]
        )


class _Lattice:
    """Lengths are those of the container's frame."""

    def __init__(self, space: FitSpace, radius: float, basis: Floats) -> None:
        self._space, self._radius, self._basis = space, radius, basis
        self._frame = frame = frame_of(space.container)
        self._clearance = frame.compiled.clearance
        self._rounding, shave = rounding_in(space.container), space.tolerance * radius / 2
        # What the tolerance cannot pay for rounding, the pitch and the margin must.
        spare = 0.0 if self._rounding < shave / 2 else self._rounding
        self._pitch = 2 * radius + space.spacing + spare
        self._needed = (radius + space.margin + (spare or -shave)) / frame.scale
        self._finest = max(shave / 4, spare) / frame.scale
        self._steps = basis * self._pitch / frame.scale
        # This rectangle of offsets tiles the plane as bricks do, so it holds every placement.
        self._half_cell = np.abs(self._steps).max(axis=0) / 2
        self._indices = self._sites_in_reach()
        self._sites = self._indices @ self._steps
        self._offset = np.zeros(2)

    def search(self, most: int, budget: Budget) -> int:
        """The count at the best offset, if it is more than `most`."""
        sites = np.arange(len(self._sites))
        whole = _Cells(0, np.zeros((1, 2)), np.zeros(1, np.int64), 0 * sites, sites)
        cells, most = self._judged(whole, most)
        waiting, work = [cells], _WORK + _WORK_PER_SITE * min(len(cells.sites), 5_000)
        while waiting and work > 0:
            # Each dive begins at the largest cells that are left, and follows the best of them.
            cells = waiting.pop(min(range(len(waiting)), key=lambda i: waiting[i].depth))
            while len(hopeful := np.flatnonzero(cells.most > most)):
                if (budget.spent and most) or self._reach(cells.depth) < self._finest:
                    break
                hopeful = hopeful[np.argsort(-cells.most[hopeful], kind="stable")]
                doubts = np.cumsum((cells.most - cells.sure)[hopeful])
                first = max(int(np.searchsorted(doubts, _SPLIT_AT_ONCE)), _FEWEST_CELLS)
                if len(hopeful) > first:
                    waiting.append(cells.only(hopeful[first:]))
                cells = self._split(cells.only(hopeful[:first]))
                work -= len(cells.sites) + _SPLIT_AT_ONCE
                cells, most = self._judged(cells, most)
        return most

    def packing(self) -> Packing:
        """Row by row, and centred so that the circles keep as far from the walls as they can."""
        indices = self._indices[self._clearance(self._sites + self._offset) >= self._needed]
        if len(indices) > self._space.most_balls:
            raise self._too_many()
        indices = indices[np.lexsort(indices.T)]
        middle = indices[len(indices) // 2]
        anchor = self._centred(indices @ self._steps) + middle @ self._steps
        anchor = self._frame.origin + self._frame.scale * anchor
        arms, radii = (indices - middle) @ self._basis, np.full(len(indices), self._radius)
        grid = 2.0 ** math.floor(math.log2(self._radius) - 24)  # an exact fit has short numbers
        for start, pitch, tolerance in (
            (anchor, self._pitch + self._rounding, 0.0),
            (np.round(anchor / grid) * grid, self._pitch, 0.0),
            (anchor, self._pitch, self._space.tolerance),
        ):
            packing = replace(self._space, tolerance=tolerance).placed(start + pitch * arms, radii)
            if packing is not None:
                return packing
        centers = anchor + self._pitch * arms
        kept = self._space.shrunk_to_fit(centers, radii)
        whole = kept >= radii * (1 - self._space.tolerance)
        return self._space.packing(centers[whole], kept[whole])

    def _reach(self, depth: int) -> float:
        """From the middle of a cell to its corners."""
        return math.hypot(*self._half_cell) / 2.0**depth

    def _sites_in_reach(self) -> Floats:
        """Blocks of sites are quartered, so that a thin shape costs no more than it holds."""
        frame, reach = self._frame, self._reach(0)
        span = math.hypot(*(frame.upper - frame.lower)) / math.hypot(*self._steps[0])
        if span > 2.0**50:
            raise self._too_many()
        size = 2 ** math.ceil(math.log2(4 * span + 8))
        middles = np.full((1, 2), 0.5)
        diagonal = float(np.linalg.norm(_QUARTERS @ self._steps, axis=1).max()) / 2
        while size > 1:
            middles = (middles[:, None] + _QUARTERS * size / 4).reshape(-1, 2)
            size //= 2
            slack = self._clearance(middles @ self._steps) - self._needed
            blur = reach + diagonal * (size - 1)
            middles = middles[slack >= -blur]
            if max(np.sum(slack > blur) * float(size) ** 2, len(middles) / 4) > (
                self._space.most_balls
            ):
                raise self._too_many()
        return middles

    def _split(self, cells: _Cells) -> _Cells:
        middles = cells.middles[:, None] + _QUARTERS * self._half_cell / 2.0 ** (cells.depth + 1)
        owners = (4 * cells.owners[:, None] + np.arange(4)).ravel()
        sure, sites = cells.sure.repeat(4), cells.sites.repeat(4)
        return _Cells(cells.depth + 1, middles.reshape(-1, 2), sure, owners, sites)

    def _judged(self, cells: _Cells, most: int) -> tuple[_Cells, int]:
        """The cells with fewer doubts, and the best count so far, which may be at their middles."""
        depth, middles, sure, owners, sites = cells
        slack = self._clearance(self._sites[sites] + middles[owners]) - self._needed
        counts = sure + np.bincount(owners[slack >= 0], minlength=len(sure))
        if counts.max() > most:
            most, self._offset = int(counts.max()), middles[counts.argmax()]
        reach = self._reach(depth)
        sure = sure + np.bincount(owners[slack >= reach], minlength=len(sure))
        doubt = np.abs(slack) < reach
        # Of cells with the same bound, those that come nearest to it are to be split first.
        misses = np.bincount(owners[doubt], np.maximum(-slack[doubt], 0), len(sure))
        cells = _Cells(depth, middles, sure, owners[doubt], sites[doubt])
        return cells.only(np.argsort(misses, kind="stable")), most

    def _centred(self, sites: Floats) -> Floats:
        """A compass search from the best offset, on the least clearance of these sites."""
        offset, step = self._offset, self._reach(1)
        sites = sites[self._clearance(sites + offset) < self._needed + 4 * step]
        ways = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), *_QUARTERS])
        for _ in range(60 if len(sites) else 0):
            tried = offset + step * ways
            gaps = self._clearance((tried[:, None] + sites).reshape(-1, 2)).reshape(len(ways), -1)
            # The second term centres it along one axis where the other is tight already.
            tightest = gaps.min(axis=1)
            offset = tried[np.lexsort((-np.sqrt(np.abs(gaps)).sum(axis=1), -tightest))[0]]
            step /= 2
        return offset

    def _too_many(self) -> InputError:
        return InputError(
            f"the pitch has more sites for radius {self._radius:g} than the "
            f"{self._space.most_balls:,} that a packing can hold; check the units, or count in a "
            "part of the container"
        )

"""Inequalities freed of the scale their rows came in, and the frame that they give."""

from dataclasses import dataclass

import numpy as np

from malfatti.containers import limits
from malfatti.containers.frame import Frame
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support import exact
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS

# A wall beyond this cannot touch a container of legal size, and would overflow the sums.
_REMOTE = 1e10 * limits.MAX_COORDINATE


class ScaledRows:
    """The rows of A x <= b that can matter, each scaled by a power of two, which is exact."""

    def __init__(self, A: Floats, b: Floats) -> None:
        largest = np.abs(A).max(axis=1)
        if (absurd := np.flatnonzero((largest == 0) & (b < 0))).size:
            row = absurd[0]
            raise InputError(f"the container is empty: row {row} asks for 0 <= {b[row]:g}")
        exponents = np.frexp(largest)[1] - 1
        with np.errstate(over="ignore"):
            A, b = np.ldexp(A, -exponents[:, None]), np.ldexp(b, -exponents)
            self.rows: Ints = np.flatnonzero((largest > 0) & (b < _REMOTE))
            self.remote: Floats = A[b >= _REMOTE]
            self.A: Floats = A[self.rows]
            self.b: Floats = b[self.rows]
            self._norms: Floats = np.linalg.norm(self.A, axis=1)
            row_norms = np.ldexp(self._norms, exponents[self.rows])
        if np.any(b < -_REMOTE):
            raise limits.out_of_range()
        if not np.isfinite(row_norms).all():
            raise InputError("a row of A is too long for double precision; rescale it")
        self.normals: Floats = self.A / self._norms[:, None]
        self.dim = A.shape[1]

    def distances(self, steps: list[Floats]) -> Floats:
        """From the point `sum(steps)` to each wall, without cancellation; negative outside."""
        return exact.slack(self.A, self.b, steps) / self._norms


@dataclass(frozen=True, eq=False)
class CheckedPolytope:
    """A checked polytope, with its vertices and volume where they came for free."""

    A: Floats
    b: Floats
    frame: Frame
    vertices: Floats | None = None
    volume: float | None = None


def make_frame(
    walls: ScaledRows, center: Floats, inradius: float, box: tuple[Floats, Floats]
) -> Frame:
    """`box` is the bounding box, measured from `center`."""
    limits.check_size(inradius, float(np.abs(center + np.array(box)).max()))
    lower, upper = np.array(box) / inradius
    # Rounding moves a wall by eps times the container's length, which moves a sharp tip further.
    widths = upper - lower
    margin = 8 * EPS * (walls.dim + widths.max()) * widths
    lower, upper = lower - margin, upper + margin

    with np.errstate(over="ignore"):
        offsets = walls.distances([center]) / inradius
    reach = np.maximum(walls.normals * lower, walls.normals * upper).sum(axis=1)
    near = np.flatnonzero(offsets <= reach + 1e-3)
    kept = near[_tightest_of_parallel(walls.normals[near], offsets[near])]
    return Frame(
        origin=center,
        scale=inradius,
        walls=Walls.of(walls.dim, planes=Planes(walls.normals[kept], offsets[kept])),
        wall_numbers=walls.rows[kept],
        lower=lower,
        upper=upper,
    )


def _tightest_of_parallel(normals: Floats, offsets: Floats) -> Ints:
    """One wall for each direction, where directions that differ by rounding count as one."""
    # Along a generic line, equal normals end up side by side.
    order = np.argsort(normals @ np.cos(np.arange(1.0, normals.shape[1] + 1) ** 2))
    turns = np.abs(np.diff(normals[order], axis=0)).max(axis=1) > 2 * EPS
    direction = np.empty(len(order), dtype=np.int64)
    direction[order] = np.concatenate([[0], np.cumsum(turns)])
    by_offset = np.argsort(offsets, kind="stable")
    return np.sort(by_offset[np.unique(direction[by_offset], return_index=True)[1]])

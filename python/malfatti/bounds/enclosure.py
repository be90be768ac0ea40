"""A container in its solver frame, with every rounding error pushed outward.

`Frame` is rounded, so nothing may be proven from it. Here its origin and scale are taken as exact
by definition, the walls are derived again from A and b, and the box and the inradius are certified
by weak duality: multipliers y ≥ 0 give (yᵀA) z ≤ yᵀb however roughly they were computed, and what
yᵀA misses of the wanted direction is charged to the bound. See docs/bounds.md.
"""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from malfatti.containers.container import Container, geometry_of
from malfatti.errors import InputError
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS, TINY

_OFFSET_BITS = 42
_TIGHT_BOX_WORK = 3e7


@dataclass(frozen=True, eq=False)
class Enclosure:
    """What holds exactly for each ball in the container.

    With centre `origin + scale * z` and radius `scale * r`: `normals @ z + r <= offsets`,
    `lower + r <= z <= upper - r` and `r <= inradius`.
    """

    origin: Floats
    scale: float
    normals: Floats
    offsets: Floats
    lower: Floats
    upper: Floats
    inradius: float

    @property
    def dim(self) -> int:
        return len(self.origin)

    def radius_range(self, smallest: Floats, largest: Floats) -> tuple[Floats, Floats]:
        """The user's bounds on radii in the frame, rounded outward."""
        with np.errstate(over="ignore"):
            low, high = smallest / self.scale, largest / self.scale
        return np.nextafter(low, 0), np.nextafter(high, np.inf)


@functools.lru_cache(maxsize=8)
def enclose(container: Container) -> Enclosure:
    hull = geometry_of(container).hull
    frame, planes = hull.frame, hull.walls.planes
    # Leaving rows out only enlarges the container, and powers of two scale the rest exactly.
    rows, limits = planes.A[frame.wall_numbers], planes.b[frame.wall_numbers]
    exponents = np.frexp(np.abs(rows).max(axis=1))[1]
    rows, limits = np.ldexp(rows, -exponents[:, None]), np.ldexp(limits, -exponents)
    lengths = np.linalg.norm(rows, axis=1)
    normals = rows / lengths[:, None]

    error = (container.dim + 8) * EPS
    cancellation = error * (np.abs(limits) + np.abs(rows) @ np.abs(frame.origin))
    offsets = (limits - rows @ frame.origin + cancellation) / lengths / frame.scale

    sides = _certify_box(normals, offsets, np.concatenate([frame.upper, -frame.lower]))
    upper, lower = sides[: container.dim], -sides[container.dim :]
    reach = np.maximum(upper, -lower)
    offsets = round_up(offsets + error * (np.abs(normals) @ reach))
    inradius = min(_certify_inradius(normals, offsets, reach), np.min(upper - lower) / 2)
    return Enclosure(
        frame.origin, frame.scale, normals, offsets, lower, upper, float(inradius) * (1 + 4 * EPS)
    )


def round_up(values: Floats) -> Floats:
    """Onto a coarser grid, so that walls which are mirror images end up with the same offset."""
    mantissas, exponents = np.frexp(values * (1 + 4 * EPS))
    rounded: Floats = np.ldexp(np.ceil(np.ldexp(mantissas, _OFFSET_BITS)), exponents - _OFFSET_BITS)
    return rounded


def _combine(
    multipliers: Floats, normals: Floats, offsets: Floats, directions: Floats
) -> tuple[Floats, Floats]:
    """Levels and misses such that `directions @ z <= levels + misses @ abs(z)` within the walls."""
    # The error also covers the distance from the rounded normals to the true ones.
    error = (np.count_nonzero(multipliers, axis=1) + normals.shape[1] + 16) * EPS
    levels = multipliers @ offsets + error * (multipliers @ np.abs(offsets))
    misses = np.abs(multipliers @ normals - directions)
    misses += error[:, None] * (multipliers @ np.abs(normals) + misses) + TINY
    return levels, misses


def _certify_box(normals: Floats, offsets: Floats, estimates: Floats) -> Floats:
    """Upper bounds on z, then on -z."""
    dim = normals.shape[1]
    directions = np.vstack([np.eye(dim), -np.eye(dim)])
    sides = np.full(2 * dim, np.inf)
    aligned = np.count_nonzero(normals, axis=1) == 1
    walls, axes = np.nonzero(normals * aligned[:, None])
    np.minimum.at(sides, axes + dim * (normals[walls, axes] < 0), offsets[walls] * (1 + 4 * EPS))

    for find_multipliers in (_tight_multipliers, _rough_multipliers):
        if np.all(sides <= 1.001 * estimates):
            break
        multipliers = find_multipliers(normals, offsets, directions, estimates)
        if multipliers is None:
            continue
        levels, misses = _combine(multipliers, normals, offsets, directions)
        miss = misses.sum(axis=1)
        if miss.max() < 0.5:  # Then |z|∞ ≤ max(levels) + |z|∞ / 2.
            sides = np.minimum(sides, (levels + 2 * miss * levels.max()) * (1 + (dim + 8) * EPS))
    if not np.all(np.isfinite(sides)):
        raise InputError("the container is too thin for any bound to survive rounding")
    return sides


def _tight_multipliers(
    normals: Floats, offsets: Floats, directions: Floats, estimates: Floats
) -> Floats | None:
    """Multipliers that reproduce each estimated side of the box, if that is quick."""
    if normals.size * directions.size > _TIGHT_BOX_WORK:
        return None
    return np.array(
        [
            _non_negative(np.vstack([normals.T, offsets / side]), np.append(direction, 1.0))
            for direction, side in zip(directions, estimates, strict=True)
        ]
    )


def _rough_multipliers(
    normals: Floats, offsets: Floats, directions: Floats, estimates: Floats
) -> Floats:
    """Multipliers of any sign for all sides at once, lifted by positive ones that cancel."""
    signed = directions @ np.linalg.pinv(normals)
    balance = 1 / offsets + _non_negative(normals.T, -(1 / offsets) @ normals)
    lift = np.max(-signed / balance, axis=1, keepdims=True)
    multipliers: Floats = np.maximum(signed + lift * balance, 0)
    return multipliers


def _certify_inradius(normals: Floats, offsets: Floats, reach: Floats) -> float:
    """The walls that touch the inscribed ball balance, which leaves Σ y · r ≤ yᵀ offsets."""
    dim = normals.shape[1]
    touching = offsets <= 1.001 * offsets.min()
    normals, offsets = normals[touching], offsets[touching]
    system = np.vstack([normals.T, np.ones(len(offsets)), offsets / offsets.min()])
    multipliers = _non_negative(system, np.append(np.zeros(dim), [1.0, 1.0]))
    if not multipliers.any():
        return np.inf
    levels, misses = _combine(multipliers[None], normals, offsets, np.zeros((1, dim)))
    error = (np.count_nonzero(multipliers) + dim + 8) * EPS
    return float((levels[0] + misses[0] @ reach) / multipliers.sum() * (1 + error))


def _non_negative(matrix: Floats, wanted: Floats) -> Floats:
    try:
        return np.maximum(nnls(matrix, wanted)[0], 0)
    except RuntimeError:  # It did not converge. Zeros certify nothing, and the caller sees that.
        return np.zeros(matrix.shape[1])

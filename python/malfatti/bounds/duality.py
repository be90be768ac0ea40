"""The bounding box and the inradius of `normals @ z <= offsets`, certified by weak duality.

Multipliers y ≥ 0 give (yᵀA) z ≤ yᵀb however roughly they were computed, and what yᵀA misses of the
wanted direction is charged to the bound. The origin must be inside. See docs/bounds.md.
"""

import numpy as np
from scipy.optimize import nnls

from malfatti.errors import InputError
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS, TINY

_TIGHT_BOX_WORK = 3e7
_MOST_TOUCHING = 2_000  # walls for each dimension; the solver's time grows as their square


def certify_box(normals: Floats, offsets: Floats, estimates: Floats) -> Floats:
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


def certify_inradius(normals: Floats, offsets: Floats, reach: Floats) -> float:
    """The walls that touch the inscribed ball balance, which leaves Σ y · r ≤ yᵀ offsets."""
    dim = normals.shape[1]
    touching = np.flatnonzero(offsets <= 1.001 * offsets.min())
    if len(touching) > (most := _MOST_TOUCHING * dim):  # Any of them give a bound.
        ends = np.append(normals[touching].argmin(axis=0), normals[touching].argmax(axis=0))
        touching = touching[
            np.append(ends, np.random.default_rng(0).permutation(len(touching))[:most])
        ]
    normals, offsets = normals[touching], offsets[touching]
    system = np.vstack([normals.T, np.ones(len(offsets)), offsets / offsets.min()])
    multipliers = _non_negative(system, np.append(np.zeros(dim), [1.0, 1.0]))
    if not multipliers.any():
        return np.inf
    levels, misses = _combine(multipliers[None], normals, offsets, np.zeros((1, dim)))
    error = (np.count_nonzero(multipliers) + dim + 8) * EPS
    return float((levels[0] + misses[0] @ reach) / multipliers.sum() * (1 + error))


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


def _non_negative(matrix: Floats, wanted: Floats) -> Floats:
    try:
        return np.maximum(nnls(matrix, wanted)[0], 0)
    except RuntimeError:  # It did not converge. Zeros certify nothing, and the caller sees that.
        return np.zeros(matrix.shape[1])

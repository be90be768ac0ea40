"""Six-fold bond order, and the balls that break it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from malfatti.analysis.neighbours import Bonds, nearest_bonds, voronoi_bonds
from malfatti.analysis.rattlers import Mask
from malfatti.containers.frame import Frame
from malfatti.support.checks import Floats

# The criterion of ten Wolde, Ruiz-Montero and Frenkel, with its usual thresholds.
_ALIGNED = 0.7
_SOLID_BONDS = 7
_LEGENDRE = np.array([231.0, 0, -315, 0, 105, 0, -5]) / 16  # of degree 6
_BLOCK = 100_000  # bonds handled at once


class BondOrder(NamedTuple):
    local: Floats
    overall: float
    defective: Mask
    neighbours: NDArray[np.int64]  # how many each ball has


def bond_order(frame: Frame, centers: Floats) -> BondOrder:
    """Each ball gets the mean of its bonds' harmonics, scaled so that one bond has length 1."""
    k, dim = centers.shape
    if not k:
        return BondOrder(np.empty(0), math.nan, np.empty(0, bool), np.empty(0, np.int64))
    bonds = voronoi_bonds(frame, centers) if dim == 2 else nearest_bonds(frame, centers)
    counts = np.bincount(bonds.ball, minlength=k)
    means = np.zeros((k, 1 if dim == 2 else 7), dtype=complex)
    for block in _blocks(bonds):
        arms = bonds.points[bonds.point[block]] - centers[bonds.ball[block]]
        balls, starts = np.unique(bonds.ball[block], return_index=True)
        means[balls] += np.add.reduceat(_harmonics(arms), starts, axis=1).T / counts[balls, None]
    local = np.linalg.norm(means, axis=1)
    overall = float(np.linalg.norm(means[counts > 0].mean(axis=0))) if counts.any() else math.nan
    if dim == 2:
        defective = (counts > 6) | ((counts < 6) & ~bonds.at_wall)
    else:
        directions = means.view(float) / np.where(local > 0, local, np.inf)[:, None]
        needed = np.minimum(_SOLID_BONDS, counts)
        defective = (_aligned_bonds(bonds, directions) < needed) & ~bonds.at_wall
    return BondOrder(np.where(counts > 0, local, np.nan), overall, defective, counts)


def _harmonics(arms: Floats) -> NDArray[Any]:
    """A row for exp(6iθ), or for each spherical harmonic of degree 6 with m from 0 to 6.

    Those of negative m mirror the others, which therefore count twice.
    """
    units = arms.T / np.linalg.norm(arms, axis=1)
    around = units[0] + 1j * units[1]
    if len(units) == 2:
        return np.asarray(around[None] ** 6)
    rows, power = np.empty((7, len(arms)), dtype=complex), np.ones(len(arms), dtype=complex)
    for m in range(7):
        weight = math.sqrt((2 if m else 1) * math.factorial(6 - m) / math.factorial(6 + m))
        slopes = np.polyder(_LEGENDRE, m)
        rows[m] = np.polyval(weight * slopes, units[2]) * power
        power *= around
    return rows


def _aligned_bonds(bonds: Bonds, directions: Floats) -> NDArray[np.int64]:
    """How many of each ball's neighbours have nearly its own orientation."""
    aligned = np.zeros(len(bonds.ball), dtype=bool)
    for block in _blocks(bonds):
        own, other = directions[bonds.ball[block]], directions[bonds.owners[bonds.point[block]]]
        aligned[block] = np.einsum("ij,ij->i", own, other) > _ALIGNED
    return np.bincount(bonds.ball[aligned], minlength=len(directions))


def _blocks(bonds: Bonds) -> list[slice]:
    return [slice(start, start + _BLOCK) for start in range(0, len(bonds.ball), _BLOCK)]

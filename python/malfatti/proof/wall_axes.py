"""Coordinates along the container's walls, for the proof tree.

A box fits a ball that slides along a wall only if an axis runs along that wall; in a thin triangle
this saves most of the tree. It also brings symmetries onto the axes.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.linalg import qr

from malfatti.bounds.enclosure import Enclosure, round_up
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

# On a grid, walls that are mirror images up to rounding become so exactly.
_NORMAL_GRID = 2.0**-44
_LENGTH_GRID = 2.0**-36
_FARTHEST_PIVOT = 4  # in units of the container's reach


class WallAxes:
    """The enclosure, seen from `pivot` and turned by the orthogonal matrix nearest to `basis`.

    In these coordinates every ball in the container keeps to `walls` exactly, with the normals
    counted as of unit length, and has its centre between `lower` and `upper`.
    """

    def __init__(self, enclosure: Enclosure) -> None:
        dim, rounds, obstacles = enclosure.dim, enclosure.rounds, _within_reach(enclosure)
        normals, offsets = _cutting_planes(enclosure)
        curved = rounds.count + obstacles.count > 0
        self.pivot = pivot = _pivot(rounds, obstacles, enclosure.reach)
        self.basis: Floats = np.eye(dim)  # A cylinder must stay along the axes.
        if np.all(rounds.axes == dim):
            self.basis = _basis(
                normals, offsets, np.vstack([rounds.centers, obstacles.centers]) - pivot
            )

        self._skew = np.linalg.norm(self.basis.T @ self.basis - np.eye(dim)) + dim * (dim + 4) * EPS
        drift = 2 * self._skew * np.linalg.norm(enclosure.reach + np.abs(pivot))
        middle = ((enclosure.upper + enclosure.lower) / 2 - pivot) @ self.basis
        half = (enclosure.upper - enclosure.lower) / 2 @ np.abs(self.basis) + drift
        self.lower: Floats = middle - half
        self.upper: Floats = middle + half

        turned = normals @ self.basis
        snapped = np.round(turned / _NORMAL_GRID) * _NORMAL_GRID
        offsets = offsets + drift + 2 * (np.abs(snapped - turned) @ (np.abs(middle) + half))
        # Seen from a pivot an offset may be near zero, where only a fixed grid evens it out.
        offsets = _ceil(offsets - normals @ pivot + drift) if curved else round_up(offsets)
        self.walls = Walls.of(
            dim,
            planes=Planes(snapped, offsets),
            rounds=self._turned(rounds),
            obstacles=self._turned(obstacles),
        )

    def to_frame(self, points: Floats) -> Floats:
        return points @ self.basis.T + self.pivot

    def _turned(self, given: Rounds) -> Rounds:
        arms = (given.centers - self.pivot) * given.curved_axes(np.arange(given.count))
        centers = np.round(arms @ self.basis / _LENGTH_GRID) * _LENGTH_GRID
        errors = 4 * self._skew * (np.linalg.norm(arms, axis=1) + np.abs(given.radii))
        errors += math.sqrt(len(self.basis)) * _LENGTH_GRID * 0.6
        radii = _ceil(given.radii + errors) if given.inside else -_ceil(errors - given.radii)
        return replace(given, centers=centers, radii=radii)


def _ceil(lengths: Floats) -> Floats:
    return np.ceil(lengths / _LENGTH_GRID) * _LENGTH_GRID


def _within_reach(enclosure: Enclosure) -> Rounds:
    """The obstacles that meet the box. Leaving a wall out is always sound."""
    centers, radii = enclosure.obstacles.centers, enclosure.obstacles.radii
    beyond = np.linalg.norm(centers - np.clip(centers, enclosure.lower, enclosure.upper), axis=1)
    near = beyond <= np.maximum(radii, 0)
    return Rounds.spheres(centers[near], radii[near], inside=False)


def _cutting_planes(enclosure: Enclosure) -> tuple[Floats, Floats]:
    """Without those that miss the smallest sphere, as they would only hide its symmetries."""
    rounds, kept = enclosure.rounds, enclosure.own
    if len(spheres := np.flatnonzero(rounds.axes == enclosure.dim)):
        sphere = spheres[rounds.radii[spheres].argmin()]
        reach = enclosure.normals @ rounds.centers[sphere] + rounds.radii[sphere]
        kept = kept & (enclosure.offsets < reach - _LENGTH_GRID)
    return enclosure.normals[kept], enclosure.offsets[kept]


def _pivot(rounds: Rounds, obstacles: Rounds, reach: Floats) -> Floats:
    """Every symmetry keeps the mean centre of the round walls, and that of the obstacles."""
    pivot = np.zeros(len(reach))
    for kind in (obstacles, rounds):
        counts = kind.curved_axes(np.arange(kind.count)).sum(axis=0)
        mean = kind.centers.sum(axis=0) / np.maximum(counts, 1)
        if np.abs(mean).max() <= _FARTHEST_PIVOT * reach.max():
            pivot = np.where(counts > 0, mean, pivot)
    return pivot


def _basis(normals: Floats, offsets: Floats, arms: Floats) -> Floats:
    """The last axis faces the first wall. Those that meet no normal and no centre come first."""
    # Near walls that many others run alongside come first, and the centres after all planes.
    pressing = normals / offsets[:, None]
    prominence = np.sum(pressing @ (pressing.T @ pressing) * pressing, axis=1)
    arms = arms * (np.abs(arms).max(axis=1) > _LENGTH_GRID)[:, None]
    weight = 1e-3 * prominence.min(initial=1.0) / np.abs(arms).max(initial=1.0)
    basis: Floats = qr(np.hstack([normals.T * prominence, arms.T * weight]), pivoting=True)[0]
    return basis[:, ::-1]

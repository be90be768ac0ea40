"""The balls that no contact force can hold, and the count of contacts that would fix the others."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malfatti.contacts import multipliers_per_force
from malfatti.containers.container import frame_of, geometry_of, periods_of
from malfatti.packing import Packing, Result
from malfatti.support.checks import Floats, Ints
from malfatti.touching import Touching

Mask = NDArray[np.bool_]

_STRAIGHT = (1e-6, 1e-4)  # radians; the square of a smaller angle is lost in Newton's matrix
_TRACE = 1e-6
_NEWTON_STEPS = 60
_BLOCK = 4_000_000  # numbers handled at once


class Backbone(NamedTuple):
    held: Mask
    counted: bool  # whether contacts were only counted, since no forces balance on them


def backbone(packing: Packing, found: Touching, gap: float) -> Backbone:
    tolerance = float(np.clip(gap, *_STRAIGHT))
    held = _pruned(packing, found, gap, lambda normals: _can_carry(normals, tolerance))
    if isinstance(packing, Result) and packing.point != "feasible" and len(packing.contacts):
        return Backbone(_loaded(packing, held), False)
    if held.any():
        return Backbone(held, False)
    # An isostatic network that lacks one weak contact unravels wholly under that test. Studies of
    # jamming therefore ask only for n + 1 contacts a ball.
    held = _pruned(packing, found, gap, lambda u: np.full(u.shape[:2], u.shape[1] > u.shape[2]))
    return Backbone(held, bool(held.any()))


def _loaded(packing: Result, held: Mask) -> Mask:
    """At a KKT point the multipliers say which balls carry force, as they do for `certify`."""
    rows = packing.contacts
    forces = rows["multiplier"] / multipliers_per_force(packing.problem, packing.centers, rows)

    def largest(kinds: list[str], column: str = "ball") -> Floats:
        own, most = np.isin(rows["kind"], kinds), np.zeros(len(held))
        np.maximum.at(most, rows[column][own], forces[own])
        return most

    pushes = np.maximum(largest(["wall", "pair"]), largest(["pair"], "other"))
    # An interior-point method leaves traces of force on idle contacts. A force as weak as those
    # counts only if the geometry allows it, and if no bound on the ball's radius dwarfs it.
    is_weak_but_real = held & (pushes > _TRACE * largest(["max_radius"]))
    return np.asarray((pushes > _TRACE * forces.max()) | is_weak_but_real)


def _pruned(packing: Packing, found: Touching, gap: float, keep: Callable[[Floats], Mask]) -> Mask:
    """The balls that still have contacts, once those that fail `keep` are dropped recursively.

    It gets the normals of balls with equally many contacts, of shape (balls, contacts, n).
    """
    k, pairs = len(packing.radii), len(found.pair_arms)
    lengths = np.linalg.norm(found.pair_arms, axis=1, keepdims=True)
    along = found.pair_arms / np.where(lengths > 0, lengths, np.inf)
    # A contact has an end at each of its balls. The ends are sorted by ball.
    balls = np.concatenate([found.pairs.first, found.pairs.second, found.balls])
    order = np.argsort(balls, kind="stable")
    others = np.concatenate([found.pairs.second, found.pairs.first, found.balls])[order]
    contact = np.append(np.arange(pairs), np.arange(pairs + len(found.balls)))[order]
    normals = np.concatenate([along, -along, _wall_normals(packing, found, gap)])[order]
    balls = balls[order]
    starts = np.searchsorted(balls, np.arange(k + 1))

    alive, doubtful = np.ones(pairs + len(found.balls), dtype=bool), np.unique(balls)
    while len(doubtful):
        counts = starts[doubtful + 1] - starts[doubtful]
        ends = np.arange(counts.sum()) + np.repeat(starts[doubtful + 1] - counts.cumsum(), counts)
        ends = ends[alive[contact[ends]]]
        degrees = np.unique(balls[ends], return_counts=True)[1]
        degrees, idle = np.repeat(degrees, degrees), [ends[:0]]
        for degree in np.unique(degrees):
            table = ends[degrees == degree].reshape(-1, degree)
            blocks = min(len(table), 1 + table.size * normals.shape[1] ** 2 // _BLOCK)
            for block in np.array_split(table, blocks):
                idle.append(block[~keep(normals[block])])
        dropped = np.concatenate(idle)
        alive[contact[dropped]] = False
        doubtful = np.unique(others[dropped])
    return np.bincount(balls[alive[contact]], minlength=k) > 0


def _wall_normals(packing: Packing, found: Touching, gap: float) -> Floats:
    """A ball that fills a round wall touches it all round, and is in balance by that alone."""
    walls = geometry_of(packing.container).walls
    rounds = found.walls - walls.planes.count
    own = np.flatnonzero((rounds >= 0) & (rounds < walls.rounds.count))
    farthest = 2 * walls.rounds.radii[rounds[own]] - found.distances[own]
    reach = packing.radii[found.balls[own]] * (1 + max(gap, 1e-12)) + packing.margin
    normals = found.outward.copy()
    normals[own[farthest <= reach]] = 0.0
    return normals


def _can_carry(normals: Floats, tolerance: float) -> Mask:
    """For balls with the normals u, (balls, contacts, n): which can push in a balance of forces.

    At a maximum of the sum of log(1 - u.x), the numbers 1 / (1 - u.x) are positive forces in
    balance. Newton's method finds it for all balls at once. If there is none, x runs off in a way
    that the ball can move, and the forces of the contacts that this opens fall to zero. A ridge in
    the matrix ends that, and lets contacts pass as opposite, or as lying in one plane, if they miss
    that by an angle below `tolerance`.
    """
    carries = np.zeros(normals.shape[:2], dtype=bool)
    rows, forces = np.arange(len(normals)), np.ones(carries.shape)
    ridge = tolerance**2 * np.eye(normals.shape[2])
    for _ in range(_NEWTON_STEPS):
        pushes = forces[..., None] * normals
        steps = np.linalg.solve(pushes.mT @ pushes + ridge, -pushes.sum(axis=1)[..., None])
        changes = (pushes @ steps)[..., 0]
        # The forces times 1 + changes are in balance, but for what the ridge takes.
        balanced = changes.min(axis=1) > -0.5
        is_loose = tolerance * np.linalg.norm(steps, axis=(1, 2)) > 0.1
        leaves = ~balanced & (changes.max(axis=1) < -0.1)
        carries[rows] = ~leaves[:, None] & (~is_loose[:, None] | (forces > tolerance**0.5))
        forces = forces / (1 - changes / np.maximum(2 * changes.max(axis=1, keepdims=True), 1))
        going = ~(balanced | leaves)
        rows, normals, forces = rows[going], normals[going], forces[going]
        if not len(rows):
            break
    return carries


def isostatic_count(packing: Packing, found: Touching, held: Mask) -> int:
    """One contact for each coordinate and one for the common scale, less the free rigid motions.

    Those are the shifts and turns of all held balls together that no touched wall resists.
    """
    if not held.any():
        return 0
    dim, frame = packing.container.dim, frame_of(packing.container)
    centers = (packing.centers - frame.origin) / frame.scale
    walled = np.setdiff1d(np.arange(dim), periods_of(packing.container).axes)

    def velocities(balls: Ints) -> Floats:
        fields = [np.broadcast_to(shift, (len(balls), dim)) for shift in np.eye(dim)]
        for i, j in itertools.combinations(walled, 2):
            turn = np.zeros((len(balls), dim))
            turn[:, i], turn[:, j] = -centers[balls, j], centers[balls, i]
            fields.append(turn)
        return np.stack(fields, axis=2)

    def rank(matrix: Floats) -> int:
        return int(np.linalg.matrix_rank(matrix, tol=1e-5)) if matrix.size else 0

    moving, at_wall = velocities(np.flatnonzero(held)), held[found.balls]
    resisted = np.einsum("cd,cdm->cm", found.outward[at_wall], velocities(found.balls[at_wall]))
    free = rank(moving.reshape(-1, moving.shape[2])) - rank(resisted)
    return dim * int(held.sum()) + 1 - free

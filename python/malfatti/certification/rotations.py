"""The rotations that leave the contacts of a group of balls as they are.

Of all the turned copies of a packing, take the nearest to x. It is as good, satisfies the same
contacts' constraints, is no further away, and differs from x at right angles to every rotation of
x. So the proof need only treat steps d with G d = 0, where the rows of G are those rotations.
"""

import itertools

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from malfatti.certification.constraints import Kind
from malfatti.certification.decimals import Decimals, ExactMatrix, decimals, floats, shortened
from malfatti.certification.newton import Balance
from malfatti.containers.container import geometry_of
from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats, Ints


def rotations(balance: Balance) -> ExactMatrix:
    """G, with rows of about length 1 or less."""
    unknowns, contacts = balance.unknowns, balance.contacts
    walls = geometry_of(unknowns.problem.container).walls
    pair = contacts.kinds == Kind.PAIR
    at_wall = ~pair & ~np.isin(contacts.kinds, (Kind.LEAST, Kind.MOST))
    links = np.ones(pair.sum()), (contacts.balls[pair], contacts.others[pair])
    groups = connected_components(sparse.coo_array(links, shape=(unknowns.k,) * 2))[1]

    rows = [contacts.functions.linear.only(np.empty(0, dtype=np.int64))]
    for group in np.unique(groups[contacts.balls[contacts.kinds == Kind.ROUND]]):
        balls = np.flatnonzero(groups == group)
        touched = np.unique(contacts.others[at_wall & np.isin(contacts.balls, balls)])
        axes, center = _symmetric_axes(walls, touched)
        columns = balls[:, None] * unknowns.dim + axes
        arms = balance.x[columns] - decimals(center[axes]) * unknowns.per_unit
        arms = arms * shortened(1 / max(float(np.linalg.norm(floats(arms))), 1.0))
        for p, q in itertools.combinations(range(len(axes)), 2):
            entries: Decimals = np.append(-arms[:, q], arms[:, p])
            at = np.append(columns[:, p], columns[:, q])
            rows.append(ExactMatrix(np.zeros_like(at), at, entries, (1, unknowns.count)))
    return ExactMatrix.stacked(rows)


def _symmetric_axes(walls: Walls, touched: Ints) -> tuple[Ints, Floats]:
    """Coordinates, and a centre, such that any rotation among them keeps each of these walls."""
    flat = touched < walls.planes.count
    curved, own = walls.rounds.joined(walls.obstacles), touched[~flat] - walls.planes.count
    centers = curved.centers[own]
    free = np.all((curved.curved_axes(own) > 0) & (centers == centers[0]), axis=0)
    return np.flatnonzero(free & ~walls.planes.A[touched[flat]].any(axis=0)), centers[0]

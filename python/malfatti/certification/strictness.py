"""The proof that, with as many contacts as unknowns, a strict local maximum lies by the balance.

The symbols are those of docs/certificates.md.
"""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from malfatti.certification.ceiling import REACH, curvature_bounds
from malfatti.certification.constraints import Kind
from malfatti.certification.decimals import exactly, floats, largest, rounded, total
from malfatti.certification.definiteness import least_eigenvalue
from malfatti.certification.newton import Balance
from malfatti.containers.container import geometry_of
from malfatti.support.rounding import EPS, TINY
from malfatti.verification.overlaps import find_overlaps


@exactly
def distance_to_strict_maximum(balance: Balance) -> Decimal | None:
    """At least the distance from x, in the unknowns. None if that is not proven."""
    unknowns, contacts, held = balance.unknowns, balance.contacts, balance.held
    count = len(contacts.kinds)
    # A ball that is no rattler must be held in every coordinate, and a stand-in is no true wall.
    coordinates = (unknowns.k - len(balance.rattlers)) * unknowns.dim
    if (
        count != len(held)
        or np.count_nonzero(held < unknowns.sizes[0]) != coordinates
        or not np.isin(np.delete(unknowns.size_of, balance.rattlers), held).all()
        or np.any(contacts.kinds == Kind.TANGENT)
    ):
        return None
    square = least_eigenvalue(balance.jacobian().nearest()[:, held], np.ones(count))
    h, h_gaps = curvature_bounds(balance)
    if not (square > 0 and h.is_finite() and h_gaps.is_finite()):
        return None

    # The true planes differ from ours by at most this, in the gaps at x and in the Jacobian.
    padded = largest(unknowns.radii(balance.x)) + Decimal(unknowns.problem.margin)
    slop = count * contacts.slop * (padded * unknowns.per_unit + largest(unknowns.rates))
    sigma = Decimal(math.sqrt(square) * 0.999) - slop
    if sigma <= 0:
        return None
    eta = rounded(2 * Fraction(total(balance.gaps()) + slop) / Fraction(sigma), 3, "ROUND_UP")
    imbalance = total(balance.imbalance()) + slop * total(balance.forces) + 2 * h * eta
    proven = (
        eta <= REACH
        and 4 * h_gaps * eta <= sigma
        and 2 * imbalance < sigma * min(balance.forces)
        and _sizes_are_clear(balance, eta)
        and _balls_are_clear(balance, eta)
    )
    return eta if proven else None


def _sizes_are_clear(balance: Balance, eta: Decimal) -> bool:
    """Whether each bound that is no contact holds within `eta` of x."""
    unknowns, contacts = balance.unknowns, balance.contacts
    at_least, at_most = (
        set(contacts.balls[contacts.kinds == kind].tolist()) for kind in (Kind.LEAST, Kind.MOST)
    )
    moves = np.isin(unknowns.sizes, balance.held)
    for size, x in enumerate(balance.x[unknowns.sizes]):
        low, high = (Fraction((x + way * eta) * unknowns.size_unit) for way in (-1, 1))
        if not moves[size]:
            low = high = Fraction(x * unknowns.size_unit)
        if size not in at_least and low < unknowns.least[size]:
            return False
        if size not in at_most and (most := unknowns.most[size]) is not None and high > most:
            return False
    return True


def _balls_are_clear(balance: Balance, eta: Decimal) -> bool:
    """The same for pairs and walls: balls of floats that hold the true ones break only contacts."""
    unknowns, contacts = balance.unknowns, balance.contacts
    problem, table = unknowns.problem, floats(unknowns.table(balance.x))
    moved = float(eta * unknowns.unit * (1 + largest(unknowns.rates)))
    centers = table[:, :-1]
    radii = table[:, -1] + 4 * (EPS * np.abs(table).sum(axis=1) + moved + TINY)
    walls = geometry_of(problem.container).walls
    pairs = find_overlaps(centers, radii, problem.spacing)
    crossed = walls.protrusions(centers, radii, np.zeros(unknowns.dim), margin=problem.margin)

    # The squared constraint of a round wall also has the root with r + margin > R.
    inside = contacts.kinds == Kind.ROUND
    room = walls.rounds.radii[contacts.others[inside] - walls.planes.count]
    if np.any((radii[contacts.balls[inside]] + problem.margin) * (1 + 4 * EPS) >= room):
        return False
    at_wall = np.isin(contacts.kinds, (Kind.PLANE, Kind.ROUND, Kind.OBSTACLE))
    return all(
        found.complete
        and set(zip(found.balls.tolist(), found.others.tolist(), strict=True))
        <= set(zip(contacts.balls[own].tolist(), contacts.others[own].tolist(), strict=True))
        for found, own in ((pairs, contacts.kinds == Kind.PAIR), (crossed, at_wall))
    )

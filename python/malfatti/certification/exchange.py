"""Mending the set of contacts one at a time, as an active-set method does.

Nearly regular packings have gaps and forces of 1e-10 and less, which no linear program in floats
resolves, but Newton's method does.
"""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from malfatti.certification.decimals import floats, largest, magnified, shortened, zeros
from malfatti.certification.flexes import flexes
from malfatti.certification.least_squares import least_squares
from malfatti.certification.loosening import loosened
from malfatti.certification.newton import Balance, solved
from malfatti.certification.rotations import rotations

_EXCHANGES = 40
_WORK = 12_000  # exchanges times contacts: each exchange solves all the equations again
_NO_FORCE = 1e-20  # a smaller force is the error of Newton's method
_CAGE = 1e-5  # in units; contacts that buckle no further gain too little for `refine` to see


def exchanged(guess: Balance, target: Decimal) -> tuple[Balance, Decimal]:
    """A balance with positive forces and no overlap, or else the one that came nearest."""
    seen, reached = set[bytes](), list[tuple[Balance, Decimal]]()
    following: Balance | None = guess
    limit = min(_EXCHANGES, 2 + _WORK // len(guess.rows))
    while following is not None and len(seen) < limit and following.rows.tobytes() not in seen:
        seen.add(following.rows.tobytes())
        guess = following
        balance, error = solved(guess, target)
        if error > target:
            following = _without_contradiction(replace(guess, x=balance.x))
        elif balance.forces.min() < _NO_FORCE:
            following, error = _without_idle(balance), Decimal("inf")
        else:
            balance, error = loosened(balance, error, target)
            following = _with_overlap(balance) if error > target else _buckled(balance)
        reached.append((balance, max(error, target)))
    return min(reversed(reached), key=lambda each: each[1])


def _without_contradiction(balance: Balance) -> Balance | None:
    """Shift force away from the contacts that want to open, until one has none."""
    jacobian, exact = balance.jacobian().nearest(), balance.gaps()
    gaps = magnified(exact, largest(exact))
    left_over = gaps - jacobian @ least_squares(jacobian)(gaps)
    opening = np.flatnonzero(left_over > 1e-4)
    if not len(opening):
        return None
    forces = floats(balance.forces)
    first = opening[np.argmin(forces[opening] / left_over[opening])]
    forces -= left_over * forces[first] / left_over[first]
    rows, forces = np.delete(balance.rows, first), np.delete(forces, first)
    return replace(balance, rows=rows, forces=shortened(forces))


def _without_idle(balance: Balance) -> Balance | None:
    """Those with no force go, and the one that pulls most."""
    forces = floats(balance.forces)
    kept = (np.abs(forces) >= _NO_FORCE) & (forces > forces.min())
    if not kept.any():
        return None
    return replace(balance, rows=balance.rows[kept], forces=balance.forces[kept])


def _with_overlap(balance: Balance) -> Balance:
    return _with_contact(balance, int(np.argmin(balance.near.functions.values(balance.x))))


def _buckled(balance: Balance) -> Balance | None:
    """If a motion gains and is stopped at once, the balance where it stops."""
    rising = flexes(balance, rotations(balance)).rising
    if not rising.size:
        return None
    functions, held = balance.near.functions, balance.held
    jacobian, gaps = functions.jacobian(balance.x).nearest(), floats(functions.values(balance.x))
    rates = jacobian[:, held] @ rising[:, 0]
    # A rattler gives way.
    rates[abs(jacobian[:, np.setdiff1d(np.arange(len(balance.x)), held)]).sum(axis=1) > 0] = 0.0
    stops = []
    for way in (1, -1):
        closing = np.flatnonzero(way * rates < -1e-8)
        if not len(closing):
            return None
        lengths = gaps[closing] / np.abs(rates[closing])
        stops.append((lengths.min(), way, int(closing[np.argmin(lengths)])))
    length, way, row = max(stops)
    if length > _CAGE:
        return None
    x = balance.x.copy()
    x[held] += shortened(way * length * rising[:, 0])
    return _with_contact(replace(balance, x=x), row)


def _with_contact(balance: Balance, row: int) -> Balance:
    at = int(np.searchsorted(balance.rows, row))
    forces = np.insert(balance.forces, at, zeros(1))
    return replace(balance, rows=np.insert(balance.rows, at, row), forces=forces)

"""Finding which constraints are contacts. A wrong choice can only make the proof fail."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from malfatti.certification import programs
from malfatti.certification.constraints import Constraints
from malfatti.certification.decimals import Decimals, floats, largest, magnified, shortened
from malfatti.certification.exchange import exchanged
from malfatti.certification.loosening import loosened
from malfatti.certification.newton import Balance, solved
from malfatti.certification.unknowns import Unknowns
from malfatti.support.checks import Ints
from malfatti.support.rounding import EPS

_TOUCHING = 1e-9  # in units


def balances(
    unknowns: Unknowns, near: Constraints, target: Decimal
) -> Iterator[tuple[Balance, Decimal]]:
    """Ever better guesses at the stationary point at `unknowns.start`, each with its error.

    Floats cannot tell a contact from a gap of 1e-17. If the equations then contradict each other,
    a linear program magnified to the size of the contradiction chooses again.
    """
    x = unknowns.start
    doubt = max(_TOUCHING, 100 * EPS * float(largest(x)))
    gaps = floats(near.functions.values(x))
    if gaps.min(initial=0.0) < -10 * doubt:
        return
    guess = _loaded(unknowns, near, x, np.flatnonzero(gaps < doubt))
    guess = guess or _chosen_again(unknowns, near, x, Decimal(10 * doubt))
    if guess is None:
        return
    balance, error = solved(guess, target)
    if error > target:
        yield loosened(balance, error, target)
        balance = _chosen_again(unknowns, near, balance.x, error) or guess
    yield exchanged(balance, target)


def _loaded(unknowns: Unknowns, near: Constraints, x: Decimals, touching: Ints) -> Balance | None:
    jacobian = near.functions.only(touching).jacobian(x).nearest()
    forces = programs.balancing_forces(jacobian, floats(unknowns.slopes(x)))
    if forces is None:
        return None
    return Balance(unknowns, near, x, touching[forces > 0], shortened(forces[forces > 0]))


def _chosen_again(
    unknowns: Unknowns, near: Constraints, x: Decimals, doubt: Decimal
) -> Balance | None:
    jacobian, gaps = near.functions.jacobian(x).nearest(), near.functions.values(x)
    slopes = floats(unknowns.slopes(x))
    touching = programs.linearised_contacts(jacobian, magnified(gaps, doubt), slopes)
    return None if touching is None else _loaded(unknowns, near, x, touching)

"""Opening the constraints that touch without force, as those of rattlers may."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from malfatti.certification.decimals import magnified, power_of_ten, shortened
from malfatti.certification.newton import Balance, solved
from malfatti.certification.programs import opening_step
from malfatti.support.checks import Ints

_NUDGE = Decimal("1e-7")  # in units; its square is below any gap that it opens
_TIGHT = 0.1  # of the step


def loosened(balance: Balance, error: Decimal, target: Decimal) -> tuple[Balance, Decimal]:
    """What still overlaps counts as an error."""
    everything = np.arange(len(balance.x))
    balance = _nudged(balance, np.setdiff1d(everything, balance.held), _NUDGE)
    if error <= target < (overlap := _overlap(balance)):
        # Held balls may have to slide too, or a rattler's cage may be far smaller than the nudge.
        length = min(power_of_ten(overlap.adjusted() + 3), _NUDGE)
        slid, slid_error = solved(_nudged(balance, everything, length), target)
        if max(slid_error, _overlap(slid)) <= target:
            return slid, target
    return balance, max(error, _overlap(balance))


def _overlap(balance: Balance) -> Decimal:
    return -min(balance.others.values(balance.x), default=Decimal(0))


def _nudged(balance: Balance, movable: Ints, length: Decimal) -> Balance:
    if not len(movable):
        return balance
    kept = balance.jacobian().nearest()[:, movable]
    jacobian = balance.others.jacobian(balance.x).nearest()[:, movable]
    gaps, sizes = magnified(balance.others.values(balance.x), length), abs(jacobian)
    # Only what is in a tight spot moves, or what contacts tie to that.
    moving = (sizes[gaps < _TIGHT].sum(axis=0) > 0) | (abs(kept).sum(axis=0) > 0)
    rows = np.flatnonzero((sizes @ moving.astype(float) > 0) & (gaps < sizes.sum(axis=1) + 1))
    if not len(rows):
        return balance
    if (step := opening_step(jacobian[rows][:, moving], gaps[rows], kept[:, moving])) is None:
        return balance
    x = balance.x.copy()
    x[movable[moving]] += shortened(step) * length
    return replace(balance, x=x)

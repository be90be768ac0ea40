"""Which packings are dominated, and which are best for some weight vector.

Balls are interchangeable, so a packing stands for all its relabellings. Some relabelling of p
dominates q exactly when p, sorted, dominates q, sorted; and the best relabelling for given weights
puts the largest weight on the largest ball. Hence every row here is sorted, largest ball first.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from malfatti.support.checks import Floats

Mask: TypeAlias = NDArray[np.bool_]

# Radii that agree to this share of the inradius count as equal. Otherwise the last digit of one
# ball would save a packing that is plainly worse in another.
_RESOLUTION = 2.0**-24
_MOOCORE_DIMENSIONS = 31
_TIE = 1e-8
_SMALLEST_WEIGHT = 1e-4  # as a share of the largest


def descending(values: Floats) -> Floats:
    return np.sort(values)[..., ::-1]


def nondominated(radii: Floats, *, keep_repeats: bool) -> Mask:
    """The rows that no other dominates, and of equal rows all or the first. Unit: the inradius."""
    rows, first, copies = np.unique(
        np.round(radii / _RESOLUTION), axis=0, return_index=True, return_inverse=True
    )
    if 2 <= rows.shape[1] <= _MOOCORE_DIMENSIONS:
        import moocore

        kept = moocore.is_nondominated(rows, maximise=True)
    else:
        kept = np.array([np.all(rows >= row, axis=1).sum() == 1 for row in rows])
    mask: Mask = kept[copies.ravel()]
    return mask if keep_repeats else mask & np.isin(np.arange(len(radii)), first)


def supported(volumes: Floats) -> Mask:
    """The rows that no other beats for some vector of positive weights.

    Falling weights are a mixture of the vectors (1, ..., 1, 0, ..., 0), so a weighted sum is the
    same mixture of a row's running totals. A linear program finds each row's best mixture.
    """
    totals = np.cumsum(volumes / volumes.max(), axis=1)
    return np.array([_can_lead(totals - row) for row in totals])


def _can_lead(leads: Floats) -> bool:
    """Whether some mixture of the columns makes no row of `leads` positive."""
    from scipy.optimize import linprog  # slow to import

    count, k = leads.shape
    beaten = np.all(leads >= -_TIE, axis=1) & (leads[:, -1] > _TIE / _SMALLEST_WEIGHT)
    if beaten.any():
        return False
    # Minimise the largest lead. The last share of the mixture is the smallest weight.
    solution = linprog(
        np.append(np.zeros(k), 1.0),
        A_ub=np.column_stack([leads, -np.ones(count)]),
        b_ub=np.zeros(count),
        A_eq=np.append(np.ones(k), 0.0)[None],
        b_eq=[1.0],
        bounds=[(0.0, None)] * (k - 1) + [(_SMALLEST_WEIGHT, None), (None, None)],
        options={"primal_feasibility_tolerance": _TIE / 10},
    )
    return solution.fun is not None and solution.fun <= _TIE

"""The proof that no packing near a balance is worth much more.

The symbols are those of docs/certificates.md. Scalars are exact decimals; only the norms and the
least eigenvalue come from floats, as proven bounds.
"""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from scipy import sparse

from malfatti.certification import deadline
from malfatti.certification.decimals import (
    Decimals,
    ExactMatrix,
    exactly,
    floats,
    power_of_ten,
    total,
    zeros,
)
from malfatti.certification.definiteness import least_eigenvalue, norm_bound
from malfatti.certification.flexes import Slides
from malfatti.certification.newton import Balance
from malfatti.certification.quadratics import Quadratics

REACH = Decimal("0.001")  # no step is longer, in units
_PENALTIES = [10**exponent for exponent in range(1, 16, 2)]


@dataclass(frozen=True)
class Ceiling:
    """No packing within `radius` of x, in the held unknowns, gains more than `excess`."""

    radius: Decimal
    excess: Decimal  # in the objective times `gain`


@exactly
def ceiling(balance: Balance, rotations: ExactMatrix, slides: Slides) -> Ceiling | None:
    functions, forces, Z = balance.contacts.functions, balance.forces, slides.vectors
    weakest = min(forces)
    if weakest <= 0:
        return None
    J = ExactMatrix.stacked([balance.jacobian(), rotations])
    C, s = balance.curvature(REACH)
    h, h_gaps = curvature_bounds(balance)
    gaps = balance.gaps()
    e_value = total(balance.imbalance()) + total(forces * gaps)
    e_value += 3 * total(C.T @ (s[:, None] * (C @ Z)))
    e_gaps = total(gaps) + total(J @ Z) + _bending(functions, Z)
    if not (h.is_finite() and h_gaps.is_finite()):
        return None

    rest = np.setdiff1d(balance.held, slides.pivots)
    rows = sparse.vstack([J.nearest(), C.nearest()], format="csr")[:, rest]
    for kappa in _PENALTIES:
        deadline.check()
        weights = np.append(np.full(J.shape[0], float(kappa)), floats(-s))
        gamma = Decimal(least_eigenvalue(rows, weights))
        if gamma > 0:
            break
    else:
        return None

    # The parts of a step along the slides and across them are at most `spread` times as long.
    spread = 1 + (math.isqrt(math.ceil(total(Z * Z))) + 1 if Z.size else 0)
    for exponent in range(REACH.adjusted(), -60, -1):
        radius = power_of_ten(exponent)
        rho = spread * radius
        if (
            rho <= REACH
            and 3 * kappa * (e_value + h * rho**2) <= weakest**2
            and 27 * kappa * (h_gaps * rho) ** 2 <= gamma
        ):
            return Ceiling(radius, e_value + 3 * kappa * e_gaps**2)
    return None


def curvature_bounds(balance: Balance) -> tuple[Decimal, Decimal]:
    """h and h'. They bound the quadratic parts of the Lagrangian and of all gaps together."""
    functions, (C, s) = balance.contacts.functions, balance.curvature(REACH)
    return (
        Decimal(norm_bound(C.nearest(), floats(s))),
        Decimal(norm_bound(functions.forms.nearest(), floats(functions.weights))),
    )


def _bending(functions: Quadratics, Z: Decimals) -> Decimal:
    """At least the quadratic part of the gaps, after a step Z a with |a| <= 1."""
    moved, bending = functions.forms @ Z, Decimal(0)
    for column in moved.T:
        squares = np.flatnonzero(column != 0)
        products = zeros(functions.count, Z.shape[1])
        terms = (functions.weights * column)[squares, None] * moved[squares]
        np.add.at(products, functions.owners[squares], terms)
        bending += total(products)
    return bending

"""The motions that keep every contact to first order, sorted by what they do at second order."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from scipy import linalg, sparse

from malfatti.certification import deadline
from malfatti.certification.decimals import (
    Decimals,
    ExactMatrix,
    correction,
    largest,
    shortened,
    zeros,
)
from malfatti.certification.least_squares import least_squares, null_space
from malfatti.certification.newton import Balance
from malfatti.support.checks import Floats, Ints

MAX_FLEXES = 64
_LEVEL = 1e-9  # a smaller curvature counts as none


@dataclass(frozen=True, eq=False)
class Flexes:
    """Columns over the held unknowns: those that gain, best first, and those that do not matter."""

    rising: Floats
    level: Floats


@dataclass(frozen=True, eq=False)
class Slides:
    """Straight level motions, as columns over all unknowns. The rows `pivots` are the identity."""

    vectors: Decimals
    pivots: Ints


def flexes(balance: Balance, rotations: ExactMatrix) -> Flexes:
    rows = ExactMatrix.stacked([balance.jacobian(), rotations]).nearest()[:, balance.held]
    basis = null_space(rows, MAX_FLEXES)
    curvatures, vectors = np.linalg.eigh(basis.T @ (balance.half_hessian() @ basis))
    motions = basis @ vectors
    return Flexes(motions[:, curvatures > _LEVEL][:, ::-1], motions[:, abs(curvatures) <= _LEVEL])


def slides(balance: Balance, rotations: ExactMatrix, level: Floats, target: Decimal) -> Slides:
    """The level flexes to many digits, as far as they turn out to be level."""
    held, count = balance.held, level.shape[1]
    vectors = zeros(len(balance.x), count)
    if not count:
        return Slides(vectors, held[:0])
    pivots = linalg.qr(level.T, pivoting=True)[2][:count]
    vectors[held] = shortened(level @ np.linalg.inv(level[pivots]))
    vectors[held[pivots]] = shortened(np.eye(count))
    rest = np.delete(np.arange(len(held)), pivots)

    rows, (forms, weights) = (
        ExactMatrix.stacked([balance.jacobian(), rotations]),
        balance.curvature(),
    )
    matrix = sparse.vstack([rows.nearest()[:, held], balance.half_hessian()], format="csr")
    solve, least = least_squares(matrix[:, rest]), Decimal("inf")
    while True:
        deadline.check()
        bent = forms.T @ (weights[:, None] * (forms @ vectors))
        residual = np.vstack([rows @ vectors, bent[held]])
        error = largest(residual)
        if error <= target or 2 * error > least:
            return Slides(vectors, held[pivots])
        vectors[held[rest]] -= correction(solve, residual)
        least = error

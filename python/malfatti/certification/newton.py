"""Solving the contact equations to many digits: exact residuals, and steps in floats."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np
from scipy import sparse

from malfatti.certification import deadline
from malfatti.certification.constraints import NEAR, Constraints
from malfatti.certification.decimals import (
    Decimals,
    ExactMatrix,
    Sparse,
    correction,
    floats,
    largest,
)
from malfatti.certification.least_squares import DAMPING, saddle_solver
from malfatti.certification.quadratics import Quadratics
from malfatti.certification.unknowns import Unknowns
from malfatti.support.checks import Ints

_PATIENCE = 3  # steps without a gain
_SETTLED = 1e-14  # after a shorter step, the matrix in floats is the same


@dataclass(frozen=True, eq=False)
class Balance:
    """A point, and forces on some contacts. Both are guesses, whose errors the proof measures."""

    unknowns: Unknowns
    near: Constraints
    x: Decimals
    rows: Ints  # the contacts among `near`, in rising order
    forces: Decimals

    @cached_property
    def contacts(self) -> Constraints:
        return self.near.only(self.rows)

    @cached_property
    def others(self) -> Quadratics:
        return self.near.functions.only(np.delete(np.arange(len(self.near.kinds)), self.rows))

    @cached_property
    def held(self) -> Ints:
        """The unknowns that the contacts or the objective depend on. All others are loose."""
        return np.union1d(self.contacts.functions.unknowns, self.unknowns.valued)

    @property
    def rattlers(self) -> Ints:
        held = self.held[self.held < self.unknowns.sizes[0]] // self.unknowns.dim
        return np.setdiff1d(np.arange(self.unknowns.k), held)

    def gaps(self) -> Decimals:
        return self.contacts.functions.values(self.x)

    def jacobian(self) -> ExactMatrix:
        return self.contacts.functions.jacobian(self.x)

    def imbalance(self) -> Decimals:
        """The gradient of the Lagrangian."""
        imbalance: Decimals = self.unknowns.slopes(self.x) + self.jacobian().T @ self.forces
        return imbalance

    def curvature(self, reach: Decimal = Decimal(0)) -> tuple[ExactMatrix, Decimals]:
        """C and s. For a step d up to `reach`, the Lagrangian rises by at most s.(C d)^2 more than
        its gradient says."""
        functions, sizes = self.contacts.functions, self.unknowns.sizes
        ones = np.full(len(sizes), Decimal(1), object)
        picks = ExactMatrix(np.arange(len(sizes)), sizes, ones, (len(sizes), len(self.x)))
        bends = self.unknowns.bends(np.abs(self.x) + reach)[sizes]
        loads = functions.weights * self.forces[functions.owners]
        return ExactMatrix.stacked([functions.forms, picks]), np.append(loads, bends)

    def half_hessian(self) -> Sparse:
        """Of the Lagrangian in the held unknowns, in floats."""
        forms, weights = self.curvature()
        rows = forms.nearest()[:, self.held]
        return sparse.csr_array(rows.T @ sparse.diags_array(floats(weights)) @ rows)


def solved(balance: Balance, target: Decimal) -> tuple[Balance, Decimal]:
    """The best balance that Newton's method reaches, and its largest residual.

    Damping lets it pass over redundant contacts and free motions (stabilised SQP).
    """
    held = balance.held
    best, least = balance, Decimal("inf")
    solve, moved, idle = None, np.inf, 0
    while True:
        deadline.check()
        residual = np.append(balance.imbalance()[held], balance.gaps())
        error = largest(residual)
        idle = 0 if 2 * error < least else idle + 1
        if not idle:
            best, least = balance, error
        if least <= target or idle == _PATIENCE:
            return best, least
        if solve is None or moved > _SETTLED:
            jacobian = balance.jacobian().nearest()[:, held]
            solve = saddle_solver(2 * balance.half_hessian(), jacobian, max(DAMPING, float(error)))
        step = correction(solve, residual)
        moved = float(largest(step[: len(held)]))
        if not moved < NEAR:
            return best, least
        x = balance.x.copy()
        x[held] -= step[: len(held)]
        balance = replace(balance, x=x, forces=balance.forces - step[len(held) :])

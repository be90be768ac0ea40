"""Solving one evaluator's KKT system by least squares, from a point that is nearly a solution.

The unknowns are z = (y, m) and the residual is `kkt_residual`. Its Jacobian K is singular wherever
a ball is loose or a contact is redundant, which is nearly always, and `least_squares` converges
only linearly on a singular matrix. So both kinds of step are regularised by a small δ:

- A small system gains the rows δ (z - z₀) and takes dense, exact steps.
- A large one can only be solved by LSMR, which needs a preconditioner. It is written in w, where
  z = z₀ + P w and P is the inverse of K(z₀) with δ on its diagonal. Then K P is nearly I.
  Here δ follows the residual, or errors in the start would send loose balls far away.
"""

import numpy as np
from scipy.optimize import OptimizeResult, least_squares, nnls
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, splu

from malfatti.stationarity.formulation import Evaluator
from malfatti.stationarity.multiplier_program import MultiplierProgram
from malfatti.support.checks import Floats

_DENSE_UNKNOWNS = 120
_DELTA = 1e-8
_RESTARTS = 12
_PROGRESS = 0.9  # a restart must leave less than this share of the residual


def solve_system(
    model: Evaluator, y: Floats, row_lengths: Floats, tolerance: float
) -> tuple[Floats, Floats, float]:
    """The variables, the multipliers and the largest residual."""
    system = _System(model, tolerance)
    small = model.variable_count + model.constraint_count <= _DENSE_UNKNOWNS
    z = np.concatenate([y, _first_multipliers(model, y, row_lengths, small)])
    residual = system.residual(z)
    for _ in range(_RESTARTS):
        if np.abs(residual).max() <= tolerance:
            break
        z = system.dense_steps(z) if small else system.sparse_steps(z)
        before, residual = residual, system.residual(z)
        if np.linalg.norm(residual) > _PROGRESS * np.linalg.norm(before):
            break
    return *system.split(z), float(np.abs(residual).max())


class _System:
    def __init__(self, model: Evaluator, tolerance: float) -> None:
        self.model, self.tolerance = model, tolerance

    def split(self, z: Floats) -> tuple[Floats, Floats]:
        return z[: self.model.variable_count], z[self.model.variable_count :]

    def residual(self, z: Floats) -> Floats:
        return self.model.kkt_residual(*self.split(z))

    def jacobian(self, z: Floats) -> csr_array:
        return self.model.kkt_jacobian(*self.split(z))

    def stop_when_solved(self, intermediate_result: OptimizeResult) -> None:
        residual = intermediate_result.fun[
            : self.model.variable_count + self.model.constraint_count
        ]
        if np.abs(residual).max() <= self.tolerance:
            raise StopIteration

    def dense_steps(self, start: Floats) -> Floats:
        damping = _DELTA * np.eye(len(start))

        def residual(step: Floats) -> Floats:
            return np.concatenate([self.residual(start + step), _DELTA * step])

        def jacobian(step: Floats) -> Floats:
            return np.vstack([self.jacobian(start + step).toarray(), damping])

        solution = least_squares(
            residual,
            np.zeros(len(start)),
            jacobian,
            ftol=1e-3,
            xtol=None,
            gtol=1e-15,
            max_nfev=30,
            callback=self.stop_when_solved,
        )
        return start + solution.x

    def sparse_steps(self, start: Floats) -> Floats:
        delta = max(float(np.abs(self.residual(start)).max()), _DELTA / 100)
        shifts = np.full(len(start), delta)
        shifts[: self.model.variable_count] *= -1  # the objective is maximised
        factors = splu((self.jacobian(start) + diags_array(shifts)).tocsc())

        def residual(w: Floats) -> Floats:
            return self.residual(start + factors.solve(w))

        def jacobian(w: Floats) -> "LinearOperator[np.float64]":  # generic only from SciPy 1.17
            matrix = self.jacobian(start + factors.solve(w))
            return LinearOperator(
                matrix.shape,
                matvec=lambda v: matrix @ factors.solve(v),
                rmatvec=lambda v: factors.solve(matrix.T @ v, "T"),  # type: ignore[call-overload]
                dtype=np.float64,
            )

        solution = least_squares(
            residual,
            np.zeros(len(start)),
            jacobian,
            ftol=1e-2,
            xtol=None,
            gtol=1e-15,
            max_nfev=6,
            tr_solver="lsmr",
            tr_options={"regularize": False, "maxiter": 20},
            callback=self.stop_when_solved,
        )
        return start + factors.solve(solution.x)


def _first_multipliers(model: Evaluator, y: Floats, row_lengths: Floats, small: bool) -> Floats:
    """Multipliers m ≥ 0 that balance ∇F with little force on constraints that have slack."""
    if not small:
        return MultiplierProgram(model, y, row_lengths, np.ones(len(y))).multipliers
    # `nnls` is dense, but is done before `linprog` has checked its arguments.
    slack = np.maximum(-model.constraints(y), 0)
    matrix = np.vstack([model.jacobian(y).toarray().T, np.diag(slack)])
    target = np.concatenate([model.gradient(y), np.zeros(len(slack))])
    return nnls(matrix, target, maxiter=30 * len(slack))[0]

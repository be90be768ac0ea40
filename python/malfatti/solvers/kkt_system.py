"""Solving one evaluator's KKT system by least squares, from a point that is nearly a solution.

The unknowns are z = (y, m) and the residual is `kkt_residual`. Its Jacobian K is singular wherever
a ball is loose or a contact is redundant, which is nearly always, and `least_squares` converges
only linearly on a singular matrix. So both kinds of step are regularised by a small δ:

- A small system gains the rows δ (z - z₀) and takes dense, exact steps.
- A large one can only be solved by LSMR, which needs a preconditioner. It is written in w, where
  z = z₀ + P w and P is the inverse of K(z₀) with δ on its diagonal. Then K P is nearly I.
"""

import numpy as np
from scipy.optimize import OptimizeResult, least_squares, nnls
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.sparse.linalg import LinearOperator, splu

from malfatti.checks import Floats
from malfatti.formulation import Evaluator

_DENSE_UNKNOWNS = 120
_DELTA = 1e-8
_RESTARTS = 8
_RIDGE = 1e-5  # the least slack that a multiplier is charged for


def solve_system(
    model: Evaluator, y: Floats, row_lengths: Floats, tolerance: float
) -> tuple[Floats, Floats, float]:
    """The variables, the multipliers and the largest residual. `row_lengths` is `Scaled`'s."""
    system = _System(model, tolerance)
    small = model.variable_count + model.constraint_count <= _DENSE_UNKNOWNS
    z = np.concatenate([y, _first_multipliers(model, y, row_lengths, small)])
    residual = system.residual(z)
    for _ in range(_RESTARTS):
        if np.abs(residual).max() <= tolerance:
            break
        z = system.dense_steps(z) if small else system.sparse_steps(z)
        before, residual = residual, system.residual(z)
        if np.linalg.norm(residual) > np.linalg.norm(before) / 2:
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
        solution = least_squares(
            lambda step: np.concatenate([self.residual(start + step), _DELTA * step]),
            np.zeros(len(start)),
            lambda step: np.vstack([self.jacobian(start + step).toarray(), damping]),
            ftol=1e-3,
            xtol=None,
            gtol=1e-15,
            max_nfev=30,
            callback=self.stop_when_solved,
        )
        return start + solution.x

    def sparse_steps(self, start: Floats) -> Floats:
        shifts = np.full(len(start), _DELTA)
        shifts[: self.model.variable_count] *= -1  # the objective is maximised
        factors = splu((self.jacobian(start) + diags_array(shifts)).tocsc())

        def preconditioned(w: Floats) -> LinearOperator[np.float64]:
            matrix = self.jacobian(start + factors.solve(w))
            return LinearOperator(
                matrix.shape,
                matvec=lambda v: matrix @ factors.solve(v),
                rmatvec=lambda v: factors.solve(matrix.T @ v, "T"),
                dtype=np.float64,
            )

        solution = least_squares(
            lambda w: self.residual(start + factors.solve(w)),
            np.zeros(len(start)),
            preconditioned,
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
    """The m ≥ 0 that minimises ‖Jᵀm - ∇F‖² + ‖slack ∘ m‖²: the KKT system with y held fixed."""
    gradient, jacobian = model.gradient(y), model.jacobian(y)
    charges = np.maximum(-model.constraints(y), 0) + _RIDGE * row_lengths
    if small:
        matrix = np.vstack([jacobian.toarray().T, np.diag(charges)])
        target = np.concatenate([gradient, np.zeros(len(charges))])
        return nnls(matrix, target, maxiter=30 * len(charges))[0]
    rows = diags_array(1 / charges) @ jacobian
    return np.maximum(rows @ _imbalance(rows, gradient), 0) / charges


def _imbalance(rows: csr_array, gradient: Floats) -> Floats:
    """The residual d of that problem, which minimises ‖(R d)₊‖² / 2 + ‖d‖² / 2 - ∇Fᵀd.

    SciPy has no direct method for sparse non-negative least squares. This dual form is piecewise
    quadratic, so Newton's method ends once it has found the rows that push.
    """

    def energy(d: Floats) -> float:
        pushes = np.maximum(rows @ d, 0)
        return float((pushes @ pushes + d @ d) / 2 - gradient @ d)

    d = np.zeros(len(gradient))
    pushing = np.ones(rows.shape[0], bool)
    for _ in range(30):
        normal = (rows[pushing].T @ rows[pushing] + eye_array(len(d))).tocsc()
        factors = splu(normal, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        step, lowest = factors.solve(gradient) - d, energy(d)
        fraction = next((t for t in 0.5 ** np.arange(60) if energy(d + t * step) < lowest), 0.0)
        d = d + fraction * step
        previous, pushing = pushing, rows @ d > 0
        if fraction == 0 or np.array_equal(previous, pushing):
            break
    return d

"""The linear programme for the multipliers that come nearest to making a point stationary:

    min |c|ᵀm + boxᵀ|e|  subject to  Jᵀm + e = ∇F, m ≥ 0.

An evaluator of only the near constraints may be unable to balance ∇F, hence the imbalance e. In the
dual, max ∇Fᵀd subject to J d ≤ |c|, its price confines the step to |d| ≤ box.
"""

import numpy as np
from scipy.sparse import csc_array, csr_array

from malfatti.stationarity.formulation import Evaluator
from malfatti.support.checks import Floats

TOLERANCE = 1e-9  # of lengths, forces and the gap, in the units of `UnitlessProblem`

_SIMPLEX_VARIABLES = 1000  # above this, the interior-point method is faster


class MultiplierProgram:
    """The programme at y, solved. `lengths` are `UnitlessProblem.row_lengths`."""

    def __init__(self, model: Evaluator, y: Floats, lengths: Floats, box: Floats) -> None:
        from scipy.optimize import linprog  # slow to import

        overlaps = model.constraints(y) / lengths
        solution = linprog(  # type: ignore[call-overload]  # the stubs omit sparse matrices
            np.concatenate([np.abs(overlaps), box, box]),
            A_eq=_columns(model.jacobian(y), lengths),
            b_eq=model.gradient(y),
            method="highs-ipm" if len(y) > _SIMPLEX_VARIABLES else "highs-ds",
            options={
                "primal_feasibility_tolerance": TOLERANCE,
                "dual_feasibility_tolerance": TOLERANCE,
            },
        )
        if solution.x is None or solution.fun is None:
            raise RuntimeError(f"linprog found no multipliers: {solution.message}")
        forces, imbalance = np.split(np.maximum(solution.x, 0), [len(lengths)])
        self.value = model.objective(y)
        self.overlap = float(overlaps.max())
        self.gap = max(float(solution.fun), 0.0)
        self.multipliers = forces / lengths
        self.step: Floats = solution.eqlin.marginals
        self.unbalanced = imbalance.reshape(2, -1).sum(axis=0) > 10 * TOLERANCE


def _columns(jacobian: csr_array, lengths: Floats) -> csc_array:
    """[Jᵀ, I, -I] with J's rows divided by `lengths`; `hstack` outlasts a small solve."""
    rows, variables = jacobian.shape
    slopes = jacobian.data / np.repeat(lengths, np.diff(jacobian.indptr))
    parts = (
        np.concatenate([slopes, np.repeat([1.0, -1.0], variables)]),
        np.concatenate([jacobian.indices, np.tile(np.arange(variables), 2)]),
        np.concatenate([jacobian.indptr, jacobian.nnz + 1 + np.arange(2 * variables)]),
    )
    return csc_array(parts, shape=(variables, rows + 2 * variables))

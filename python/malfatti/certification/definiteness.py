"""Proven bounds on the eigenvalues of C' diag(s) C, from arithmetic in floats.

C and s are the floats nearest to exact numbers, and the bounds hold for those numbers. A sum of m
products, in any order and fused or not, is off by at most m EPS times the sum of their sizes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from malfatti.certification.decimals import Sparse
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_SAFETY = 1.001  # covers the rounding of sums of up to 1e12 sizes
_RANGE = 1e50  # with no larger factor, all underflow together loses less than _UNDERFLOW
_UNDERFLOW = 1e-150
_EXTRA_ROUNDINGS = 8  # of three factors, two products, and two subtractions
_DENSE = 0.2  # the share of entries above which a dense factor is quicker


def norm_bound(rows: Sparse, weights: Floats) -> float:
    """At least the 2-norm of |C|' |diag(s)| |C|, and so of C' diag(s) C."""
    if not _in_range(rows, weights):
        return np.inf
    return float(_row_sums(rows, weights).max(initial=0.0) * _SAFETY + _UNDERFLOW)


def least_eigenvalue(rows: Sparse, weights: Floats) -> float:
    """A positive lower bound on the eigenvalues of M = C' diag(s) C, or 0 if none is found.

    For any R, M - shift = R R' + E, so no eigenvalue is below the shift less the norm of E. As E is
    symmetric, that is at most its largest row sum.
    """
    if not _in_range(rows, weights):
        return 0.0
    matrix: Any = rows.T @ (sparse.diags_array(weights) @ rows)
    size = matrix.shape[0]
    identity: Any = sparse.eye_array(size)
    if matrix.nnz > _DENSE * size * size:
        matrix = matrix.toarray()
    if (unshifted := _cholesky(matrix)) is None:
        return 0.0
    shift = 0.7 * _estimate(unshifted[1], size)
    shifted = matrix - shift * identity
    if not 0 < shift < _RANGE or (found := _cholesky(shifted)) is None:
        return 0.0
    factor = found[0]
    left_over = abs(shifted - factor @ factor.T).sum(axis=1)
    terms = np.bincount(rows.indices, minlength=size) + (factor != 0).sum(axis=1) + _EXTRA_ROUNDINGS
    sizes = _row_sums(rows, weights) + shift + abs(factor) @ abs(factor).sum(axis=0)
    error = float(np.max(left_over + terms * EPS * sizes)) * _SAFETY + _UNDERFLOW
    return (shift - error) / _SAFETY if error < shift else 0.0


def _in_range(rows: Sparse, weights: Floats) -> bool:
    return bool(np.all(np.abs(rows.data) < _RANGE) and np.all(np.abs(weights) < _RANGE))


def _row_sums(rows: Sparse, weights: Floats) -> Floats:
    sizes = abs(rows)
    return np.asarray(sizes.T @ (np.abs(weights) * sizes.sum(axis=1)))


def _cholesky(matrix: Any) -> tuple[Any, Callable[[Floats], Floats]] | None:
    """R with R R' near the matrix, and a solver; None if it does not look positive definite."""
    try:
        if isinstance(matrix, np.ndarray):
            lower = linalg.cholesky(matrix, lower=True)
            return lower, lambda vector: linalg.cho_solve((lower, True), vector)
        options = {"SymmetricMode": True}
        lu = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
    except (linalg.LinAlgError, RuntimeError):
        return None
    pivots = lu.U.diagonal()
    if not np.all(pivots > 0):
        return None
    return sparse.csr_array(lu.L @ sparse.diags_array(np.sqrt(pivots)))[lu.perm_r], lu.solve


def _estimate(solve: Callable[[Floats], Floats], size: int) -> float:
    """The least eigenvalue, by inverse iteration."""
    vector = np.random.default_rng(0).standard_normal(size)
    for _ in range(12):
        vector = solve(vector / np.linalg.norm(vector))
    return 1 / float(np.linalg.norm(vector))

"""Sparse solves in floats, for systems that may be singular. No proof rests on them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from malfatti.certification import deadline
from malfatti.certification.decimals import Sparse
from malfatti.support.checks import Floats

# Singular values below this count as zero. It amplifies rounding by its inverse, and slows
# refinement by its ratio to the others; this leaves five digits a step on both sides.
DAMPING = 1e-11


def saddle_solver(
    hessian: Sparse | None, jacobian: Sparse, damping: float = DAMPING
) -> Callable[[Floats], Floats]:
    """Applies the inverse of [[H - damping, J'], [J, damping]]."""
    deadline.check()
    rows, columns = jacobian.shape
    corner = sparse.diags_array(np.full(columns, -damping))
    blocks: Any = [
        [corner if hessian is None else corner + hessian, jacobian.T],
        [jacobian, sparse.diags_array(np.full(rows, damping))],
    ]
    return splu(sparse.block_array(blocks, format="csc")).solve


def least_squares(matrix: Sparse) -> Callable[[Floats], Floats]:
    """Gives the shortest x that brings `matrix @ x` nearest to a vector, or to each column."""
    solve, columns = saddle_solver(None, matrix), matrix.shape[1]

    def shortest(wanted: Floats) -> Floats:
        return solve(np.concatenate([np.zeros((columns, *wanted.shape[1:])), wanted]))[:columns]

    return shortest


def null_space(matrix: Sparse, limit: int) -> Floats:
    """Orthonormal columns that `matrix` sends to zero: all there are, or `limit` of them."""
    solve, (rows, columns) = saddle_solver(None, matrix), matrix.shape
    random, width = np.random.default_rng(0), 4
    while True:
        deadline.check()
        block = random.standard_normal((columns, width))
        for _ in range(2):
            block = -DAMPING * solve(np.vstack([block, np.zeros((rows, width))]))[:columns]
        vectors, sizes, _ = np.linalg.svd(block, full_matrices=False)
        found: Floats = vectors[:, sizes > 1e-3]
        if found.shape[1] < width or width >= limit:
            return found
        width = min(4 * width, limit)

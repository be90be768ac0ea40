"""Arrays of decimals that add and multiply without rounding. Every float is such a decimal."""

import decimal
import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from malfatti.support.checks import Floats, Ints

Decimals: TypeAlias = NDArray[np.object_]
Sparse: TypeAlias = sparse.csr_array

_P = ParamSpec("_P")
_R = TypeVar("_R")


def context(digits: int = decimal.MAX_PREC, rounding: str = "ROUND_HALF_EVEN") -> decimal.Context:
    """One that owes nothing to the caller's settings."""
    traps: list[type[decimal.DecimalException]] = [decimal.InvalidOperation, decimal.DivisionByZero]
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, 1, 0, [], traps)


def exactly(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Within this function, an operator that would round a decimal raises instead."""

    @functools.wraps(function)
    def run(*args: _P.args, **options: _P.kwargs) -> _R:
        with decimal.localcontext(context()) as active:
            active.traps[decimal.Inexact] = True
            return function(*args, **options)

    return run


def decimals(values: ArrayLike) -> Decimals:
    floats = np.asarray(values, dtype=np.float64)
    return np.array(list(map(Decimal, floats.ravel().tolist())), object).reshape(floats.shape)


def shortened(values: ArrayLike) -> Decimals:
    """Near these floats, with a third of their digits: for numbers that we are free to choose."""
    floats = np.asarray(values, dtype=np.float64)
    near = [Decimal(repr(value)) for value in floats.ravel().tolist()]
    return np.array(near, object).reshape(floats.shape)


def zeros(*shape: int) -> Decimals:
    return np.full(shape, Decimal(0), object)


def floats(values: Decimals) -> Floats:
    """The nearest ones."""
    return values.astype(np.float64)


def power_of_ten(exponent: int) -> Decimal:
    return Decimal((0, (1,), exponent))


def total(values: Decimals) -> Decimal:
    """The sum of the sizes: at least any norm of a vector or matrix, and it needs no root."""
    return sum(_sizes(values), Decimal(0))


def largest(values: Decimals) -> Decimal:
    return max(_sizes(values), default=Decimal(0))


def _sizes(values: Decimals) -> list[Decimal]:
    return [abs(value) for value in values.ravel().tolist()]


def rounded(value: Fraction | Decimal, digits: int, rounding: str) -> Decimal:
    above, below = value.as_integer_ratio()
    return context(digits, rounding).divide(above, below)


def magnified(values: Decimals, length: Decimal) -> Floats:
    """About `values / length`, and just that for a power of ten."""
    return floats(values * power_of_ten(-length.adjusted())).clip(-1e100, 1e100)


def correction(solve: Callable[[Floats], Floats], residual: Decimals) -> Decimals:
    """A linear solve in floats, for a residual that may lie far below their range."""
    exponent = largest(residual).adjusted()
    step = solve(floats(residual * power_of_ten(-exponent)))
    # Noise far below the residual would only lengthen the decimals.
    return np.asarray(shortened(np.where(np.abs(step) > 1e-30, step, 0.0)) * power_of_ten(exponent))


@dataclass(frozen=True, eq=False)
class ExactMatrix:
    """Sparse. Entries in the same place add up."""

    rows: Ints
    columns: Ints
    entries: Decimals
    shape: tuple[int, int]

    @classmethod
    def stacked(cls, parts: Sequence["ExactMatrix"]) -> "ExactMatrix":
        starts = np.cumsum([0, *(part.shape[0] for part in parts)])
        return cls(
            np.concatenate([part.rows + start for part, start in zip(parts, starts, strict=False)]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.entries for part in parts]),
            (int(starts[-1]), parts[0].shape[1]),
        )

    def __matmul__(self, other: Decimals) -> Decimals:
        product = zeros(self.shape[0], *other.shape[1:])
        np.add.at(product, self.rows, (other[self.columns].T * self.entries).T)
        return product

    @property
    def T(self) -> "ExactMatrix":
        return ExactMatrix(self.columns, self.rows, self.entries, self.shape[::-1])

    def only(self, rows: Ints) -> "ExactMatrix":
        """These distinct rows, in this order."""
        numbers = renumbering(rows, self.shape[0])[self.rows]
        kept = numbers >= 0
        shape = len(rows), self.shape[1]
        return ExactMatrix(numbers[kept], self.columns[kept], self.entries[kept], shape)

    def nearest(self) -> Sparse:
        """In floats, with each entry rounded once."""
        places, place = np.unique(self.rows * self.shape[1] + self.columns, return_inverse=True)
        sums = zeros(len(places))
        np.add.at(sums, place, self.entries)
        return sparse.csr_array((floats(sums), np.divmod(places, self.shape[1])), shape=self.shape)


def renumbering(kept: Ints, count: int) -> Ints:
    """For each of `count` items its position in `kept`, or -1."""
    numbers = np.full(count, -1, dtype=np.int64)
    numbers[kept] = np.arange(len(kept))
    if np.count_nonzero(numbers >= 0) < len(kept):
        raise ValueError("a repeated row would lose its entries")
    return numbers

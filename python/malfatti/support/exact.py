"""Floats as Python integers over one power of two, which add and multiply without rounding."""

import math
import sys
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from malfatti.support.checks import Floats
from malfatti.support.rounding import SMALLEST

Integers: TypeAlias = NDArray[np.object_]
Digits: TypeAlias = NDArray[np.object_]  # each prints as the number that a text file wrote


def to_ratio(written: object) -> tuple[int, int]:
    """A finite decimal, with an exponent after e or d, or a fraction such as 1/3."""
    above, slash, below = str(written).strip().lower().replace("d", "e").partition("/")
    if not above.partition("e")[0].strip("+-0."):
        return 0, 1  # whatever its exponent
    if slash:
        return int(Decimal(above)), int(Decimal(below))
    return Decimal(above).as_integer_ratio()


def to_fraction(written: object) -> Fraction:
    return Fraction(*to_ratio(written))


def as_integers(values: Floats) -> tuple[Integers, int]:
    """Integers and a shift >= 0 such that `values == integers / 2**shift` exactly."""
    mantissas, exponents = np.frexp(values)
    exponents = np.where(mantissas == 0, 53, exponents - 53).astype(np.int64)
    shift = -int(exponents.min(initial=0))
    digits = np.ldexp(mantissas, 53).astype(np.int64).astype(object)
    return digits << (exponents + shift).astype(object), shift


def round_down(value: Fraction) -> float:
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, -math.inf)


def exact_sum(first: Floats, second: Floats) -> list[Fraction]:
    return [Fraction(a) + Fraction(b) for a, b in zip(first.tolist(), second.tolist(), strict=True)]


def signed_area(ring: Floats) -> Fraction:
    """Of a polygon, positive if its corners run anticlockwise."""
    integers, shift = as_integers(ring)
    x, y = integers.T
    return Fraction(x @ np.roll(y, -1) - y @ np.roll(x, -1), 2 << 2 * shift)


def excess_over_root(length: Fraction, square: Fraction) -> float:
    """`length - sqrt(square)`. The sign is exact, also where the difference underflows."""
    above, below = square.as_integer_ratio()
    root = Fraction(math.isqrt(above * below << 128), below << 64)
    # Written so that the rounding of the root does not cancel.
    excess = (length * length - square) / (length + root) if length > 0 else length - root
    size = max(float(min(abs(excess), Fraction(sys.float_info.max))), SMALLEST)
    return 0.0 if excess == 0 else size if excess > 0 else -size


def slack(A: Floats, b: Floats, steps: list[Floats]) -> Floats:
    """`b - A @ sum(steps)`, rounded once. The sum may hold more digits than a float does."""
    rows, row_shift = as_integers(np.column_stack([b, A]))
    terms, shift = as_integers(np.array(steps))
    exact = (rows[:, 0] << shift) - rows[:, 1:] @ terms.sum(axis=0)
    return np.array(exact / (1 << (row_shift + shift)), dtype=np.float64)


def null_vector(rows: list[list[int]]) -> list[int]:
    """The shortest integer vector orthogonal to n - 1 independent rows of length n.

    Bareiss's elimination: every division is exact, so the numbers stay as short as determinants.
    """
    dim = len(rows) + 1
    pivots: list[int] = []
    previous = 1
    for i in range(dim - 1):
        row = rows[i]
        column = next(j for j, entry in enumerate(row) if entry)
        pivot = row[column]
        rows = [
            other
            if other is row
            else [
                (pivot * x - other[column] * y) // previous for x, y in zip(other, row, strict=True)
            ]
            for other in rows
        ]
        pivots.append(column)
        previous = pivot
    (free,) = set(range(dim)).difference(pivots)
    vector = [previous] * dim
    for row, column in zip(rows, pivots, strict=True):
        vector[column] = -row[free]
    divisor = math.gcd(*vector)
    return [entry // divisor for entry in vector]

"""The volume of the unit ball, between two fractions."""

import math
from fractions import Fraction


def unit_ball_volume(dim: int, digits: int) -> tuple[Fraction, Fraction]:
    """Bounds that agree to more than `digits` digits."""
    factor = math.prod((Fraction(2, n) for n in range(dim, 1, -2)), start=Fraction(1 + dim % 2))
    one = 10 ** (digits + 12)
    (fifth, first_error), (small, second_error) = _arccot(5, one), _arccot(239, one)
    pi, error = 16 * fifth - 4 * small, 16 * first_error + 4 * second_error  # Machin's formula
    low, high = (factor * Fraction(pi + way * error, one) ** (dim // 2) for way in (-1, 1))
    return low, high


def _arccot(x: int, one: int) -> tuple[int, int]:
    """`one` times arctan(1/x), and a bound on its error: under 1 for each term and for the tail."""
    result, terms, power = 0, 0, one // x
    while power:
        result += (-1) ** terms * (power // (2 * terms + 1))
        terms, power = terms + 1, power // (x * x)
    return result, terms + 1

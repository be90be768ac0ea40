"""Decimals near a balance that are feasible exactly as they are written."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from malfatti.certification.constraints import Kind
from malfatti.certification.decimals import (
    Decimals,
    context,
    decimals,
    exactly,
    floats,
    largest,
    power_of_ten,
    shortened,
    total,
)
from malfatti.certification.newton import Balance
from malfatti.certification.programs import inward_step
from malfatti.certification.unknowns import Unknowns
from malfatti.verification.written import is_feasible_as_written

_GUARD = 3  # digits beyond those asked for, of which opening the contacts spends one or two


@dataclass(frozen=True, eq=False)
class Written:
    table: Decimals  # a row for each ball: its centre and its radius
    worth: Decimal  # as `Unknowns.worth`


@exactly
def written(balance: Balance, digits: int, error: Decimal) -> Written | None:
    """`error` is how far the balance may overlap, in units."""
    unknowns, problem = balance.unknowns, balance.unknowns.problem
    for x, place in _candidates(balance, digits, error):
        sizes = _sizes(unknowns, x, place)
        radii = sizes[unknowns.size_of - unknowns.sizes[0]] * unknowns.ratios
        if np.any(radii < decimals(problem.min_radius)):
            continue
        if np.any(radii > (most := decimals(problem.max_radius))):
            continue
        if problem.objective == "scale":
            # Rounded up, so that the balls with the exact ratios fit too.
            radii = np.minimum(_to_place(radii, place, "ROUND_CEILING"), most)
        table = np.column_stack([_to_place(unknowns.centers(x), place, "ROUND_HALF_EVEN"), radii])
        if is_feasible_as_written(problem.container, table, problem.spacing, problem.margin):
            return Written(table, unknowns.worth(sizes))
    return None


def _candidates(balance: Balance, digits: int, error: Decimal) -> Iterator[tuple[Decimals, int]]:
    """Points, each with the exponent of the last place to write."""
    unknowns, near, x = balance.unknowns, balance.near, balance.x
    place = unknowns.unit.adjusted() - digits - _GUARD - len(str(unknowns.dim)) // 2
    place -= _leverage(unknowns, x)
    yield x, place  # Round numbers, such as a quarter, stay round.

    # Whatever is tight opens by more than rounding can close it.
    step = np.zeros(len(x))
    step[unknowns.sizes] = -1 / floats(unknowns.rates[unknowns.rates > 0]).min()
    tight = near.only(np.flatnonzero(floats(near.functions.values(x)) < 1e-12))
    bound = np.isin(tight.kinds, (Kind.LEAST, Kind.MOST))
    if np.any(tight.kinds == Kind.LEAST):
        found = inward_step(tight.functions.jacobian(x).nearest(), np.where(bound, 0.0, 1.0))
        step = step if found is None else found
    place -= max(math.floor(math.log10(np.abs(step).max(initial=1.0))), 0)
    blur = (math.isqrt(unknowns.dim) + 5) * power_of_ten(place) * unknowns.per_unit
    yield x + shortened(step) * (blur + 2 * error), place


def _leverage(unknowns: Unknowns, x: Decimals) -> int:
    """The digits that the value loses beyond the sizes', as when a tiny ball has a great weight."""
    value = unknowns.gain * unknowns.worth(x[unknowns.sizes] * unknowns.size_unit)
    return max(total(unknowns.slopes(x)).adjusted() - value.adjusted() - 1, 0)


def _sizes(unknowns: Unknowns, x: Decimals, place: int) -> Decimals:
    """Rounded, and then brought within their bounds."""
    place -= largest(unknowns.ratios).adjusted() + (unknowns.problem.objective == "scale")
    step = power_of_ten(place)
    sizes = _to_place(x[unknowns.sizes] * unknowns.size_unit, place, "ROUND_HALF_EVEN")
    for i, (least, most) in enumerate(zip(unknowns.least, unknowns.most, strict=True)):
        if most is not None and sizes[i] > most:
            sizes[i] = math.floor(most / Fraction(step)) * step
        if sizes[i] < least:
            sizes[i] = math.ceil(least / Fraction(step)) * step
        if least == most == float(least):
            sizes[i] = Decimal(float(least))  # A fixed radius takes all the digits of its float.
    return sizes


def _to_place(values: Decimals, place: int, rounding: str) -> Decimals:
    rounder, step = context(rounding=rounding), power_of_ten(place)
    # Adding zero takes the sign off a negative zero.
    kept = [rounder.quantize(value, step) + 0 for value in values.ravel().tolist()]
    return np.array(kept, object).reshape(values.shape)

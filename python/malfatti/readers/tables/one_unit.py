"""Bringing the numbers of a table into one unit."""

from typing import NamedTuple

import numpy as np

from malfatti.readers import units
from malfatti.readers.source import at_line
from malfatti.support.checks import Floats
from malfatti.support.exact import Digits, to_fraction


class StatedUnits(NamedTuple):
    of_columns: list[str | None]  # from headings and titles
    of_cells: dict[tuple[int, int], str]
    is_length: list[bool]  # for each column

    @property
    def all(self) -> list[str]:
        return sorted({*filter(None, self.of_columns), *self.of_cells.values()})


def convert(
    values: Floats, digits: Digits, lines: list[int], stated: StatedUnits, axes: list[int]
) -> str:
    """Convert the values and their digits in place, and return their unit."""
    _check_bare_cells(values, lines, stated)
    target, present = _target(lines, stated, axes), stated.all
    units.agree_on(target)
    if present == [target]:
        return target
    for (i, j), cell in np.ndenumerate(digits):
        unit = stated.of_cells.get((i, j)) or stated.of_columns[j]
        unit = unit or (present[0] if stated.is_length[j] else target)
        if unit != target and 0 < abs(values[i, j]) < 1e300:
            exact = to_fraction(cell) * units.factor(unit, target)
            digits[i, j], values[i, j] = exact, float(exact)
    return target


def _target(lines: list[int], stated: StatedUnits, axes: list[int]) -> str:
    """The container's unit, or else that of the coordinates, of the headings, or of the cells."""
    headed, present = stated.of_columns, stated.all
    of_axes = [headed[j] for j in axes]
    candidates: list[list[str | None]] = [[units.of_container()], of_axes, headed, [*present]]
    targets = next(found for each in candidates if (found := {unit for unit in each if unit}))
    if len(targets) > 1:
        first = next(iter(stated.of_cells.values()), None)
        row = next((i for (i, _), unit in stated.of_cells.items() if unit != first), 0)
        raise at_line(
            lines[row],
            f"the units {' and '.join(present)} are mixed, so it is ambiguous which is the "
            f"container's; name that one in each heading, as in 'radius ({present[-1]})', and "
            "cells that name another are converted",
        )
    return targets.pop()


def _check_bare_cells(values: Floats, lines: list[int], stated: StatedUnits) -> None:
    """The unit of the other headings serves a column that has none. That of a cell never does."""
    if any(stated.of_columns) and len(stated.all) == 1:
        return
    with_units = {j for _, j in stated.of_cells}
    for (i, j), value in np.ndenumerate(values):
        is_bare = not stated.of_columns[j] and (i, j) not in stated.of_cells
        if value and is_bare and (stated.is_length[j] or j in with_units):
            others = " and ".join(map(units.shown, stated.all))
            raise at_line(
                lines[i],
                f"{value:g} has no unit, beside numbers in {others}; "
                "write one in its cell, or in its heading",
            )

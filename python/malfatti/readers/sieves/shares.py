"""From the shares in a sieve table to the amount in each class of sizes."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from malfatti.beds.sieve import Basis
from malfatti.errors import InputError
from malfatti.readers.sieves.headings import SHARES, Kind
from malfatti.readers.sieves.rows import Rows, ambiguous, option_name
from malfatti.readers.source import at_line
from malfatti.readers.tables.lines import show_lines
from malfatti.support.checks import Floats

_ROUNDING = 0.02  # of the whole sample: labs round to whole percents, and lose some dust
_BY_NUMBER = re.compile(r"(?i)by (?:number|count)|(?:number|count)[- ](?:based|weighted|distrib)")


class Classes(NamedTuple):
    """By rising size. The pan has a `low` of 0, and what is above the top sieve no `high`."""

    low: Floats
    high: Floats
    shares: Floats
    kind: Kind
    notes: tuple[str, ...] = ()

    @property
    def are_sized(self) -> np.ndarray:
        return (self.low > 0) & np.isfinite(self.high)

    def curve(self) -> tuple[Floats, Floats]:
        """The diameters, and the cumulative shares of the classes that have both limits."""
        low, high, shares = (each[self.are_sized] for each in self[:3])
        diameters, sums = np.union1d(low, high), np.cumsum(np.append(0.0, shares))
        return diameters, sums[np.searchsorted(high, diameters, side="right")]


def read_classes(rows: Rows, *, is_named: bool) -> tuple[Classes, Basis, int]:
    """From the best column of shares, which is returned too. The others must bear it out."""
    columns = rows.header.columns
    found = [j for kind in SHARES for j, column in enumerate(columns) if column.kind == kind]
    found = [j for j in found if any(row.cells[2 + j] for row in rows.table.rows)] or found
    found = [j for j in found if columns[j].kind != "share"] or found
    j, others = found[0], found[1:]
    kind = _kind(rows, j, is_named=is_named)
    classes, by = _classes(rows, j, kind), _basis(rows, j, kind, is_named=is_named)
    for other in others:
        if columns[other].by not in (None, by) or _contradicts(rows, other, classes):
            doubt = (
                f"which to read of {columns[j].text!r} and {columns[other].text!r}, which differ"
            )
            raise ambiguous(rows.header, doubt, j, option_name(columns[j]), sizes=rows.sizes)
    if kind in ("retained", "share") and not is_named:
        _check_are_amounts(rows, j, kind)
    return classes, by, j


def _kind(rows: Rows, j: int, *, is_named: bool) -> Kind:
    column, sizes = rows.header.columns[j], rows.header.columns[rows.sizes[0]]
    if column.kind == "cumulative":  # only one of the two can rise with the size
        values = rows.numbers(j)[0]
        values = values[~np.isnan(values) & (rows.high > 0)]
        return "oversize" if len(values) and values[0] > values[-1] else "passing"
    is_single = (rows.low == rows.high) & (rows.low > 0)
    if column.kind != "share" or not is_single.any():
        return column.kind
    if not is_single.all():  # beside a pan, single sizes are sieves
        return "retained"
    # Nothing stays on the top sieve of a stack, while no one lists a size that is absent.
    if not is_named and (sizes.words & {"sieve", "opening"} or not rows.numbers(j)[0][-1] > 0):
        doubt = f"whether {column.text!r} was retained on these sieves, or is of just these sizes"
        raise ambiguous(rows.header, doubt, j, "retained", option_name(column), sizes=rows.sizes)
    return "share"


def _basis(rows: Rows, j: int, kind: Kind, *, is_named: bool) -> Basis:
    """What passes a sieve or stays on it is weighed, unless the table says otherwise."""
    column, sizes = rows.header.columns[j], rows.header.columns[rows.sizes[0]]
    if column.by:
        return column.by
    is_sieved = column.kind not in ("share", "cumulative") or "sieve" in sizes.words
    is_sieved |= bool(np.any(rows.high == 0))
    is_doubted = "number" in column.words or any(map(_BY_NUMBER.search, rows.table.titles))
    if is_named or (is_sieved and not is_doubted):
        return "mass"
    name = {"oversize": "_cumulative_retained", "share": ""}.get(kind, f"_{kind}")
    doubt = f"whether {column.text!r} is by mass or by number"
    raise ambiguous(rows.header, doubt, j, f"mass{name}", f"number{name}", sizes=rows.sizes)


def _classes(rows: Rows, j: int, kind: Kind) -> Classes:
    values, total = rows.numbers(j)
    if not np.nansum(values):
        raise at_line(rows.header.line, f"{rows.header.columns[j].text!r} has no share above 0")
    blank = [rows.lines[i] for i in np.flatnonzero(np.isnan(values) & (rows.high > 0))]
    if kind in ("passing", "oversize"):
        found, taken = _from_cumulative(rows, j, values, kind), "skipped"
    else:
        found, taken = _from_amounts(rows, j, np.nan_to_num(values), total, kind), "taken as 0"
    notes = (f"the blank share in {show_lines(sorted(blank))} is {taken}",) if blank else ()
    return found._replace(notes=notes)


def _whole(rows: Rows, j: int, largest: float) -> float | None:
    """1 or 100, or None for amounts such as grams. A workbook stores 95% as 0.95."""
    column = rows.header.columns[j]
    has_signs = any(row.cells[2 + j].endswith("%") for row in rows.table.rows)
    if "relative" in column.words or has_signs or (column.by is None and largest <= 100):
        return 1.0 if largest <= 1 + _ROUNDING and not has_signs else 100.0
    return None


def _from_cumulative(rows: Rows, j: int, values: Floats, kind: Kind) -> Classes:
    text, largest = rows.header.columns[j].text, float(np.nanmax(values))
    whole = _whole(rows, j, largest) or largest
    if largest > whole * (1 + _ROUNDING):
        raise at_line(rows.lines[np.nanargmax(values)], f"{largest:g} is more than 100%")
    whole = max(whole, largest)
    sizes = rows.high if kind == "passing" else rows.low
    kept = np.flatnonzero(~np.isnan(values) & (sizes > 0) & np.isfinite(sizes))
    kept = kept[np.argsort(sizes[kept], kind="stable")]
    passing = values[kept] / whole if kind == "passing" else 1 - values[kept] / whole
    steps, widths = np.diff(passing), np.diff(sizes[kept])
    for i in np.flatnonzero((steps < 0) | ((widths == 0) & (steps != 0))):
        raise at_line(
            rows.lines[kept[i + 1]],
            f"{text!r} has {values[kept[i + 1]]:g} here, and {values[kept[i]]:g} in line "
            f"{rows.lines[kept[i]]}, but no less passes a wider sieve, and each size has one "
            "share; if the column is something else, name it with --columns (columns= in Python) "
            "as passing, retained or cumulative_retained",
        )
    low, high = np.append(0.0, sizes[kept]), np.append(sizes[kept], np.inf)
    # A range states both limits of its class.
    ranges = rows.low[kept] < rows.high[kept]
    if kind == "passing":
        low[:-1][ranges] = np.maximum(low[:-1], rows.low[kept])[ranges]
    else:
        high[1:][ranges] = np.minimum(high[1:], rows.high[kept])[ranges]
    return Classes(low, high, np.diff(passing, prepend=0.0, append=1.0), kind)


def _from_amounts(rows: Rows, j: int, values: Floats, total: float | None, kind: Kind) -> Classes:
    low, high, amount = rows.low, rows.high, float(values.sum())
    text = rows.header.columns[j].text
    for i in np.flatnonzero(
        (low[1:] < high[:-1]) | ((low[1:] == low[:-1]) & (high[1:] == high[:-1]))
    ):
        first, second = sorted(rows.lines[i : i + 2])
        raise at_line(second, f"its sizes repeat or overlap those in line {first}")
    sums = [np.isclose(2 * each[-1], each.sum(), rtol=1e-9, atol=0) for each in (low, values)]
    if len(low) > 3 and all(sums) and rows.lines[-1] == max(rows.lines):
        raise at_line(rows.lines[-1], "this adds up the other rows; write Total for its size")
    if total is not None and rows.total and abs(amount - total) > _ROUNDING * total:
        raise at_line(
            rows.total.line,
            f"the total is {total:g}, and {text!r} adds up to {amount:g}; correct or remove it",
        )
    if kind == "retained":
        high = np.where(low == high, np.append(low[1:], np.inf), high)
    column = rows.header.columns[j]
    whole = _whole(rows, j, amount) if column.by is None or "relative" in column.words else None
    if whole is None or abs(amount - whole) <= _ROUNDING * whole:
        return Classes(low, high, values / amount, kind)
    if amount < whole and kind == "retained" and low[0] > 0 and "relative" in column.words:
        shares = np.append(whole - amount, values) / whole  # the rest is in the pan
        return Classes(np.append(0.0, low), np.append(low[0], high), shares, kind)
    if "relative" in column.words:
        raise at_line(
            rows.header.line,
            f"{text!r} adds up to {amount:g}, and not to {whole:g}; add what is missing, or if it "
            "is cumulative, name it with --columns (columns= in Python) as passing or "
            "cumulative_retained",
        )
    return Classes(low, high, values / amount, kind)


def _check_are_amounts(rows: Rows, j: int, kind: Kind) -> None:
    """Labs head a running sum "retained" too. A total, or a sum of 100, shows that it is none."""
    column, (values, total) = rows.header.columns[j], rows.numbers(j)
    values = values[~np.isnan(values)]
    in_order = values[np.argsort(rows.lines)] if len(values) == len(rows.lines) else values
    if j == 0 and column.by == "number" and in_order.tolist() == list(range(1, len(values) + 1)):
        doubt = f"whether {column.text!r} counts grains, or only numbers the rows"
        raise ambiguous(rows.header, doubt, j, "number", sizes=rows.sizes)
    if total is not None or np.isclose(values.sum(), [1, 100], rtol=_ROUNDING, atol=0).any():
        return
    steps = np.diff(values)
    falls = np.all(steps <= 0) and (kind == "retained" or values[0] in (1, 100))
    rises = np.all(steps >= 0) and values[-1] in (1, 100)
    if len(values) > 2 and steps.any() and (falls or rises):
        doubt = f"whether {column.text!r}, which only grows towards one end, is cumulative"
        names = option_name(column), "cumulative_retained" if falls else "passing"
        raise ambiguous(rows.header, doubt, j, *names, sizes=rows.sizes)


def _contradicts(rows: Rows, j: int, classes: Classes) -> bool:
    """Whether the column gives another grading, however it is meant."""
    column = rows.header.columns[j]
    meanings: dict[Kind, tuple[Kind, ...]] = {
        "retained": ("retained", "oversize"),
        "cumulative": ("passing", "oversize"),
    }
    diameters, own = classes.curve()
    for kind in meanings.get(column.kind, (column.kind,)):
        with suppress(InputError):
            sizes, theirs = _classes(rows, j, kind).curve()
            if not len(sizes) or not len(diameters):
                return False
            # A washed sample loses its fines, so only the shapes between the sieves must agree.
            theirs = np.interp(diameters, sizes, theirs) - np.interp(diameters[0], sizes, theirs)
            if np.abs(own * theirs[-1] - theirs * own[-1]).max() <= _ROUNDING * theirs[-1]:
                return False
    return True

"""The rows of a sieve table: their sizes in one unit, their shares, and the lines to skip."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import numerals
from malfatti.readers.numerals import is_number
from malfatti.readers.sieves.headings import SHARES, Column, Header
from malfatti.readers.source import at_line
from malfatti.readers.tables import lines
from malfatti.readers.tables.grid import Grid, Row
from malfatti.readers.tables.headings import parse_heading, sizes_mentioned
from malfatti.readers.tables.table import TextTable
from malfatti.support.checks import Floats

_PAN = re.compile(r"(?i)(?:\w+ )?(?:pan|receiver|base|bottom|fines|\w*boden|\w*schale|fond)\b\D*")
_TOTAL = re.compile(r"(?i)(?:totals?|totale|sum|summe|gesamt)\b\D*|[Σ∑]")
_BLANK = re.compile(r"[-—]*")
_OPEN = re.compile(r"(?P<below><=?|≤)?(?P<above>>=?|≥|\+)? ?(?P<size>.+)")
_RANGE = re.compile(r"(.+?) ?(?:-|—|to|bis|\.\.\.?|…) ?(.+)|-(.+?) ?\+(.+)")
_AMOUNT_UNIT = re.compile(r"(?<=\d) ?(?:%|g)$")


@dataclass(frozen=True, eq=False)
class Rows:
    """By rising size. A single size has `low == high`, the pan 0 for both, and "> 4" no end."""

    header: Header
    sizes: list[int]  # the columns that they are from
    low: Floats
    high: Floats
    table: TextTable  # the two limits, and then all the cells of the file
    total: Row | None
    unit_note: str
    notes: list[str]

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.table.rows]

    def numbers(self, j: int) -> tuple[Floats, float | None]:
        """The shares in a column, with NaN for a blank, and their total if the file has one."""
        cells = [Row(line, cells[2:]) for line, cells in self.table.rows]
        cells += [self.total] if self.total and self.total.cells[j] else []
        bare = [(line, _AMOUNT_UNIT.sub("", each[j])) for line, each in cells]
        for line, cell in bare:
            if not _BLANK.fullmatch(cell) and (not is_number(cell) or numerals.split_unit(cell)[1]):
                raise numerals.not_a_number(cell, line)
        blank = np.array([bool(_BLANK.fullmatch(cell)) for _, cell in bare])
        # The sizes stay beside them, since they may show the decimal mark.
        limits = [*(row.cells[:2] for row in self.table.rows), ["0", "0"]]
        rows = [
            Row(line, [*ends, "0" if is_blank else cell])
            for (line, cell), ends, is_blank in zip(bare, limits, blank, strict=False)
        ]
        table = replace(self.table, rows=rows, names=["diameter", "diameter", "value"])
        values = table.numbers([2]).values[:, 0]
        for i in np.flatnonzero(~(np.isfinite(values) & (values >= 0) & (values < 1e100))):
            raise at_line(bare[i][0], f"a share must be finite and not negative, got {bare[i][1]}")
        values[blank] = np.nan
        count = len(self.low)
        return values[:count], float(values[count]) if len(values) > count else None


def ambiguous(header: Header, doubt: str, j: int, *names: str, sizes: list[int]) -> InputError:
    """With the --columns that give column j each of these names."""
    base = ["skip"] * len(header.columns)
    for i, name in zip(sizes, ["from", "to"] if sizes[1:] else ["diameter"], strict=False):
        base[i] = name
    if j in sizes:
        shares = [i for kind in SHARES for i, c in enumerate(header.columns) if c.kind == kind]
        base[shares[0]] = option_name(header.columns[shares[0]])
    examples = " or ".join(",".join([*base[:j], name, *base[j + 1 :]]) for name in names)
    return at_line(
        header.line,
        f"it is ambiguous {doubt}; say it in the heading, or with --columns (columns= in Python), "
        f"as in {examples}",
    )


def option_name(column: Column) -> str:
    if column.kind == "share":
        return column.by or "mass"
    name = {"oversize": "cumulative_retained", "cumulative": "passing"}.get(column.kind)
    return "number_" * (column.by == "number") + (name or column.kind)


def read_rows(grid: Grid, header: Header, *, is_named: bool) -> Rows:
    sizes = _size_columns(header)
    rows, total, skipped = _sorted_lines(grid, header, sizes)
    titles = [" ".join(row.cells) for row in [*header.titles, *grid.comments]]
    titles += filter(lines.states_all_units, (" ".join(row.cells) for row in header.rows))
    own = [numerals.split_unit(cell)[1] for row in rows for cell in row.cells[:2] if cell != "0"]
    stated = [header.columns[j].unit for j in (sizes[0], sizes[-1])]
    stated = [unit or stated[0] or stated[1] for unit in stated]
    if not stated[0] and own and all(own):  # as 2 mm and 600 µm
        stated = [own[0], own[0]]
    table = TextTable(
        rows,
        names=["diameter", "diameter"],
        units=[*stated, None],
        header_line=header.line,
        titles=titles,
        head=None,
        separator=grid.separator,
        header=None,
        is_named_by_user=True,
        notes=(),
    )
    limits = replace(table, rows=[Row(line, cells[:2]) for line, cells in rows]).numbers(
        [0, 1], lengths=True
    )
    first = header.columns[sizes[0]]
    if not is_named:
        _check_are_diameters(header, sizes, rows, titles, has_unit=limits.unit is not None)
    low, high = limits.values.T * (2 if "radius" in first.words else 1)
    for i in np.flatnonzero(~((low >= 0) & (high >= 0) & np.isfinite(low + high))):
        raise at_line(rows[i].line, "a size must be finite and not negative")
    if np.all((high <= low) | (low == 0)) and np.any((high > 0) & (high < low)) and sizes[1:]:
        low, high = high, low  # the columns go from coarse to fine
    high = np.where((high == 0) & (low > 0), np.inf, high)
    low, high = np.minimum(low, high), np.maximum(low, high)
    order = np.lexsort((high, low))
    notes = [*grid.notes, *lines.show_skipped(skipped), *limits.notes]
    table = replace(table, rows=[rows[i] for i in order])
    return Rows(header, sizes, low[order], high[order], table, total, limits.unit_note, notes)


def _size_columns(header: Header) -> list[int]:
    columns = header.columns
    single, starts, ends = (
        [j for j, column in enumerate(columns) if column.kind == kind]
        for kind in ("size", "from", "to")
    )
    # Beside a size, a bare "min" and "max" are the limits of a specification.
    if len(starts) == len(ends) == 1 and (columns[starts[0]].unit or not single):
        return [*starts, *ends]
    if not single:
        raise at_line(
            header.line,
            "no column holds the openings, and a sieve's number depends on its standard; add a "
            "column such as 'opening (mm)', or name it with --columns (columns= in Python), as in "
            "diameter,passing",
        )
    single = [j for j in single if columns[j].unit] or single
    single = [j for j in single if columns[j].words & {"opening", "diameter"}] or single
    single = [j for j in single if columns[j].words != {"sieve"} or columns[j].unit] or single
    single = [j for j in single if columns[j].unit != "in"] or single  # often holds "No. 4"
    if len({columns[j].unit for j in single}) < len(single):
        both = " and ".join(repr(columns[j].text) for j in single)
        raise ambiguous(header, f"which of {both} to read", single[0], "diameter", sizes=single[:1])
    return single[:1]


def _check_are_diameters(
    header: Header, sizes: list[int], rows: list[Row], titles: list[str], *, has_unit: bool
) -> None:
    column = header.columns[sizes[0]]
    has_decimals = any(re.search(r"^0?[.,]\d|[.,]\d\d", row.cells[0]) for row in rows)
    odd = None if column.unit else parse_heading(column.text).odd_unit
    doubt = None
    # The coarsest sieve is listed first, and has the lowest number.
    whole = [int(row.cells[0]) for row in rows if re.fullmatch("[1-9][0-9]{0,8}", row.cells[0])]
    is_stack = any(each.kind in ("retained", "oversize") for each in header.columns)
    may_be_mesh = "sieve" in column.words or (is_stack and whole == sorted(whole))
    is_length = has_unit or has_decimals or column.words & {"opening", "diameter", "radius"}
    if may_be_mesh and not is_length:
        doubt = "openings or the numbers of sieves"
    if odd:
        doubt = f"lengths, since {odd!r} is not a known unit"
    if not column.words & {"radius", "diameter"} and "radius" in sizes_mentioned(" ".join(titles)):
        doubt = "diameters or radii"
    if doubt:
        doubt = f"whether the numbers under {column.text!r} are {doubt}"
        raise ambiguous(header, doubt, sizes[0], "from" if sizes[1:] else "diameter", sizes=sizes)


def _sorted_lines(
    grid: Grid, header: Header, sizes: list[int]
) -> tuple[list[Row], Row | None, lines.Skipped]:
    """Each row begins with its two limits, where "0" is none."""
    width = len(header.columns)
    shares = [j for j, column in enumerate(header.columns) if column.kind in SHARES]
    comments = {row.line for row in grid.comments} - {header.line}
    skipped: lines.Skipped = defaultdict(list)
    skipped["comment"] = sorted(comments)
    skipped["title"] = [row.line for row in header.titles if row.line not in comments]
    rows: list[Row] = []
    total, note = None, None
    for line, given in header.rows:
        cells = [*given, *[""] * width][:width]
        written = [cells[j] for j in sizes]
        limits = _limits(written)
        has_share = any(re.search(r"\d", cells[j]) for j in shares)
        is_sum = any(map(_TOTAL.fullmatch, cells)) or line in grid.totals
        if _TOTAL.fullmatch(cells[0]) or (is_sum and not (limits and has_share)):
            total = total or Row(line, cells)
            skipped["total"].append(line)
        elif (is_pan := any(map(_PAN.fullmatch, cells)) and _lacks_opening(limits)) or (
            limits and (has_share or not re.match(r"[^\W\d]", given[0]))
        ):
            if end := note or total:
                raise at_line(
                    end.line,
                    f"this is no row of the table, which goes on in line {line}; keep one sample "
                    "to a file, with no text among its rows",
                )
            if len(given) > width and re.match(r"[-+.]?\d", given[width]):
                raise at_line(line, f"expected {width} cells as in the header, got {len(given)}")
            rows.append(Row(line, [*(("0", "0") if is_pan else limits or ()), *cells]))
        elif has_share and not _is_note(given, written[0]):
            raise _not_a_size(written[0], line)
        else:
            note = note or Row(line, given)
            skipped["note"].append(line)
    if not rows:
        raise at_line(header.line, "no row below the header has a size and a share")
    return rows, total, skipped


def _is_note(cells: list[str], size: str) -> bool:
    """As "Fineness modulus" or "D50" below the table, and unlike a row with a damaged size."""
    is_worded = any(re.search(r"[^\W\d]{3}|^(?:D\d\d|C[ucz]|FM)\b", cell) for cell in cells)
    return is_worded and not re.match(r"(?i)[-+<>.]?\d|no\b|#", size)


def _lacks_opening(limits: tuple[str, str] | None) -> bool:
    return limits is None or limits[0] == "0"


def _not_a_size(cell: str, line: int) -> InputError:
    if re.match(r"(?i)(?:no\.?|#) ?\d|\d+ ?mesh", cell):
        return at_line(line, f"{cell!r} is the number of a sieve; give its opening instead")
    cause = f"{cell!r} is not a size" if cell else "the size is missing"
    return at_line(line, f"{cause}; write a length, a range such as 2-4, Pan or Total")


def _limits(cells: list[str]) -> tuple[str, str] | None:
    """From 2, "2-4 mm", "-4+2", "< 2" or "> 4", or from two cells, of which one may be blank."""
    if len(cells) == 2:
        low, high = ("0" if _BLANK.fullmatch(cell) or cell == "inf" else cell for cell in cells)
        return (low, high) if is_number(low) and is_number(high) and any(cells) else None
    if both := re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", cells[0]):  # 4.75 mm (No. 4)
        metric = [part for part in both.groups() if numerals.split_unit(part)[1] in ("mm", "µm")]
        return (metric[0], metric[0]) if len(metric) == 1 else None
    found = _OPEN.fullmatch(cells[0])
    if found and is_number(size := found["size"]):
        return "0" if found["below"] else size, "0" if found["above"] else size
    ends = _RANGE.fullmatch(cells[0])
    if ends is None or not all(map(is_number, pair := list(filter(None, ends.groups())))):
        return None
    unit = numerals.split_unit(pair[1])[1]
    if unit and not numerals.split_unit(pair[0])[1]:
        pair[0] += f" {unit}"
    return pair[0], pair[1]

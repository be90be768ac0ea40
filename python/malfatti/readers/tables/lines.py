"""What each line below the header is: a row, or a line to skip and to report."""

import math
import re
from collections import defaultdict
from statistics import mode
from typing import Literal, TypeAlias

from malfatti.readers import units
from malfatti.readers.numerals import is_number
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns
from malfatti.readers.tables.grid import Grid, Row
from malfatti.readers.tables.headings import GAUGE, Role, has_word, sizes_mentioned, words_of

Kind: TypeAlias = Literal["title", "comment", "section title", "total", "repeated header", "note"]
Skipped: TypeAlias = dict[Kind, list[int]]

MISSING = re.compile(r'n/?a|null|none|tb[ad]|missing|unknown|[-?*"]+|#.+[!?A]|=\(.*', re.IGNORECASE)
_TOTAL = "(?:sub|grand)?totals?|totale|sum|summe|gesamt|zwischensumme|итого"
_ANY_TOTAL = re.compile(_TOTAL, re.IGNORECASE)
_LISTED_LINES = 5


def show_lines(lines: list[int]) -> str:
    """As in "lines 2, 4"; a long list is cut short."""
    more = len(lines) - _LISTED_LINES
    listed = ", ".join(map(str, lines[:_LISTED_LINES]))
    return f"line{'s' * (len(lines) > 1)} {listed}" + (f" and {more:,} more" if more > 0 else "")


def show_skipped(skipped: Skipped) -> list[str]:
    kinds = [
        f"the {kind}{'s' * (len(lines) > 1)} in {show_lines(sorted(lines))}"
        for kind, lines in skipped.items()
        if lines
    ]
    return [f"skipped {' and '.join(kinds)}"] if kinds else []


def states_all_units(text: str) -> bool:
    """As "All dimensions in mm", which holds for the whole table wherever it stands."""
    opening = re.match(r"(?i)\W*(?:note\W+)?(?:all|dimensions|sizes|diameters|units?)\b", text)
    return bool(opening and units.in_titles([text]))


def has_side_note(cells: list[str], names: list[str]) -> bool:
    """Whether the cells beyond the header are a remark, and not pushed there by a stray comma."""
    beyond = cells[len(names) :]
    if not beyond or not beyond[0]:
        return bool(beyond)
    last = columns.roles(names)[-1]
    return (
        last not in ("index", "unknown")
        and is_number(cells[len(names) - 1])
        and not any(re.match(r"[-+.]?\d", cell) or units.named(cell) for cell in beyond)
    )


def sort_lines(
    grid: Grid, body: list[Row], names: list[str] | None, header: Row | None, *, is_list: bool
) -> tuple[list[Row], Skipped]:
    """The rows, all of one width, and the lines that are something else.

    Only a list has sections and totals. Among points, such a line may begin another ring.
    """
    width = mode(len(row.cells) for row in body[:100]) if names is None else len(names)
    roles = columns.roles(names) if names else []
    sizes = [j for j, role in enumerate(roles) if role in ("radius", "diameter", "ratio")]
    sizes = sizes or [j for j, role in enumerate(roles) if role == "area"]
    rows: list[Row] = []
    skipped: Skipped = defaultdict(list)
    end = next((line for line, cells in reversed(body) if any(map(is_number, cells))), 0)
    for row in body:
        line, cells = row
        if is_list and header and cells == header.cells:
            skipped["repeated header"].append(line)
            continue
        if names and len(cells) > width and has_side_note(cells, names):
            skipped["note"].append(line)
            del cells[width:]
            if not any(cells):
                continue
        if line in grid.totals or (width > 1 and _is_labelled_total(cells, sizes)):
            if not is_list:
                label = next(filter(None, cells))
                raise at_line(line, f"{label!r} is not a point or a ball; remove the row")
            skipped["total"].append(line)
        elif is_list and line > end and len(cells) == 1 and states_all_units(cells[0]):
            skipped["note"].append(line)
        elif is_list and names and width > 1 and _is_section(row, sizes, rows[-1:]):
            skipped["section title"].append(line)
        elif len(cells) > width or (len(cells) < width and names is None):
            raise at_line(line, f"expected {width} cells as in the other rows, got {len(cells)}")
        else:
            cells += [""] * (width - len(cells))
            rows.append(row)
    if not rows:
        raise at_line(body[0].line, "the table has no rows but titles and totals")
    if is_list and _ends_with_total(rows, roles, ask=header is not None and names is header.cells):
        skipped["total"].append(rows.pop().line)
    return rows, skipped


def _is_labelled_total(cells: list[str], sizes: list[int]) -> bool:
    """A part may be called "Total seal", but then it has a size."""
    label = cells[0] or next(filter(None, cells), "")
    # The first two tests are quick, and spare a long table the third.
    if label[:1].isdigit() or not _ANY_TOTAL.search(label):
        return False
    if not has_word(words := words_of(label), _TOTAL):
        return False
    lacks_size = bool(sizes) and not any(j < len(cells) and is_number(cells[j]) for j in sizes)
    return lacks_size or all(re.fullmatch(f"{_TOTAL}|grand|sub", word) for word in words)


def _is_section(row: Row, sizes: list[int], previous: list[Row]) -> bool:
    """One cell of text, unless it looks like a row that is damaged or has lost its size."""
    filled = [j for j, cell in enumerate(row.cells) if cell]
    if len(filled) != 1:
        return False
    (j,) = filled
    text = row.cells[j]
    if is_number(text) or MISSING.fullmatch(text) or re.search(r"[,;|\t]\d|\d +\d+$", text):
        return False
    if re.search(r"\d", text):
        names = [re.sub(r"\d+", "", each.cells[j]) for each in previous if j < len(each.cells)]
        if j in sizes or re.sub(r"\d+", "", text) in names:
            return False
    words = words_of(text)
    states_unit = units.in_titles([text]) or has_word(words, f"{GAUGE}|inch|inches|imperial|metric")
    if states_unit or sizes_mentioned(text) or re.search(r"m[2²]|\bsq\b", text):
        raise at_line(
            row.line,
            f"{text!r} may change what the numbers mean; say that in the header or in each cell, "
            "and remove the line",
        )
    return True


def _ends_with_total(rows: list[Row], roles: list[Role], *, ask: bool) -> bool:
    """Whether the last row sums the others, and lacks a name of its own.

    Where no row has a name, it may as well be a part; with `ask`, that is refused.
    """
    *others, (line, last) = rows
    sizes = {"radius", "diameter"}.intersection(roles) or {"area"}
    counted = [j for j, role in enumerate(roles) if role in (*sizes, "quantity")]
    filled = [j for j in counted if last[j]]
    if len(others) < 2 or not any(_is_sum(last[j], others, j) for j in filled):
        return False
    labels = [
        j
        for j, role in enumerate(roles)
        if role in ("index", "unknown")
        and all(row.cells[j] for row in others)
        and (role == "index" or not is_number(others[0].cells[j]))
    ]
    if any(has_word(words_of(last[j]), _TOTAL) for j in labels):
        return True
    if labels and last[labels[0]]:
        return False
    sums_all = all(_is_sum(last[j], others, j) for j in filled)
    has_size = any(roles[j] != "quantity" for j in filled)
    if sums_all and (labels or (not has_size and len(counted) > 1)):
        return True
    if labels:
        raise at_line(line, "it is ambiguous whether this is a part or a total; name or remove it")
    if ask and sums_all and len(filled) > 1:
        raise at_line(
            line,
            "it is ambiguous whether this is a part or the total of the others; remove it, or to "
            "read it as a part, name the columns with --columns (columns= in Python)",
        )
    return False


def _is_sum(cell: str, rows: list[Row], j: int) -> bool:
    try:
        total, *terms = (float(c.replace(",", ".")) for c in [cell, *(r.cells[j] for r in rows)])
    except ValueError:
        return False
    return math.isclose(total, sum(terms), rel_tol=1e-9)

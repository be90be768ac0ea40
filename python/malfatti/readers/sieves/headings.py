"""The header of a sieve table, and what each of its columns holds."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Literal, NamedTuple, TypeAlias

from malfatti.beds.sieve import Basis
from malfatti.errors import InputError
from malfatti.readers import documents, units
from malfatti.readers.numerals import is_number
from malfatti.readers.source import at_line
from malfatti.readers.tables import spreadsheet
from malfatti.readers.tables.grid import Grid, Row, split_text
from malfatti.readers.tables.headings import parse_heading, words_of

Kind: TypeAlias = Literal[
    "size", "from", "to", "mesh", "passing", "cumulative", "oversize", "retained", "share", "other"
]
# "oversize" is retained and cumulative; "cumulative" does not say which way. The best come first.
SHARES: tuple[Kind, ...] = ("passing", "oversize", "cumulative", "retained", "share")

_MAX_TITLES = 100
_WORDS = {
    "sieve": r"sieves?|screens?|sieb|tamis|tamiz|mesh",
    "opening": r"openings?|apertures?|\w*weite|\w*öffnung|ouverture|abertura",
    "size": r"sizes?|class|range|\w*größe|taille",
    "mesh": r"no|nr|num|number|#|designation|tyler|phi",
    "from": r"from|lower|low|[rd]?min|minimum|von",
    "to": r"to|upper|high|[rd]?max|maximum|bis",
    "passing": r"pass|passing|passed|through|finer|smaller|less|under|undersize|below|cdf|"
    r"\w*durchgang\w*|passants?",
    "retained": r"retained|ret|residue|\w*rückstand\w*|refus",
    "coarser": r"coarser|larger|greater|over|oversize|above",
    "cumulative": r"cum|cumul\w*|accum\w*|total|\w*summe\w*",
    "mass": r"mass|masse|weight|wt|gewicht|vol|volume|q3|g|gm|kg|grams?|lbs?",
    "number": r"number|counts?|qty|quantity|anzahl|q0|n",
    "relative": r"percent|percentage|pct|fractions?|shares?|proportion|frequency|anteil",
    # The limits of a specification, the weighings of the sieves themselves, and densities.
    "other": r"specs?|specifications?|specified|required|requirements?|target|empty|tare|gross|"
    r"density|pdf",
}
_NAMED = (
    r"skip|id|name|from|to|size|opening|diameter|d|radius|r|mass|number|count|qty|"
    r"(?:(?:mass|number)_)?(?:passing|retained|cumulative_retained)"
)
NAMES = "diameter, radius, from, to, passing, retained, cumulative_retained, mass, number or skip"


@dataclass(frozen=True)
class Column:
    text: str
    kind: Kind
    words: frozenset[str]  # those keys of `_WORDS` that the heading has
    unit: str | None = None

    @property
    def by(self) -> Basis | None:
        if {"mass", "number"} <= self.words:
            return None
        return "mass" if "mass" in self.words else "number" if "number" in self.words else None


class Header(NamedTuple):
    line: int
    columns: list[Column]
    titles: list[Row]
    rows: list[Row]


def parse_column(text: str) -> Column:
    found = words_of(text)
    words = {name for name, each in _WORDS.items() if any(re.fullmatch(each, w) for w in found)}
    words |= {"relative"} if "%" in text else set()
    words |= {"number"} if re.search(r"(?i)\b(?:no|nr)\.? of\b", text) else set()
    if iso := re.search(r"\b([Qq])[03]\b", text):  # ISO 9276: Q is cumulative, and q its density
        words.add("passing" if iso[1] == "Q" else "other")
    unit = None if "%" in text else units.in_heading(text) or units.named(text.strip("()[] "))
    words |= {noun} if (noun := parse_heading(text).noun) in ("radius", "diameter") else set()
    return Column(text, _kind(text, words, unit), frozenset(words), unit)


def _kind(text: str, words: set[str], unit: str | None) -> Kind:
    is_directed = words & {"passing", "retained", "coarser"}
    if unit and "other" in words and words & {"mass", "number"}:  # as "q3 (1/mm)"
        return "other"
    if unit or not (is_directed or words & {"mass", "relative", "cumulative"}):
        if len(ends := words & {"from", "to"}) == 1 or (unit and is_directed):
            return "to" if ends == {"to"} or "passing" in words else "from"
        if not unit and "mesh" in words and (words & {"sieve", "size"} or "number" not in words):
            return "mesh"
        if unit or words & {"sieve", "opening", "size", "radius", "diameter"}:
            return "size"
    is_tare = "+" in text or ("sieve" in words and not is_directed)
    if is_tare or words & {"other", "from", "to"}:
        return "other"
    if "passing" in words:
        return "passing" if len(is_directed) == 1 else "other"
    if "coarser" in words or {"retained", "cumulative"} <= words:
        return "oversize"
    if "retained" in words or "cumulative" in words:
        return "retained" if is_directed else "cumulative"
    if words == {"size", "relative"} and "%" not in text:  # "size fraction"
        return "size"
    return "share" if words & {"mass", "number", "relative"} else "other"


def named_columns(names: str) -> list[Column] | None:
    """From the names that a user gives, as in "skip,diameter_mm,passing"; None for any others."""
    given = re.split(r"\s*,\s*|\s+", names.strip())
    if not all(re.fullmatch(rf"(?i)(?:{_NAMED})(?:_(?:{units.SPELLING}))?", n) for n in given):
        return None
    return [parse_column(name) for name in given]


def grids(document: object) -> Iterator[Grid]:
    """Each way to cut it into cells. Ranges such as "2 - 4" would mislead a count of numbers."""
    if not isinstance(document, str):
        grid = documents.as_grid(document)
        yield spreadsheet.with_shown_digits(grid) if grid.is_workbook else grid
        return
    text = re.sub(r"(?m)^#(?=\d)", "No. ", document)  # a sieve's number, and no comment
    yield from (split_text(text, separator=each) for each in ";\t,|" if each in text)
    yield split_text(re.sub(r"(?<=\S)  +", "\t", text), separator="\t")
    yield split_text(text, separator=" ")


def has_number(row: Row) -> bool:
    return any(is_number(cell.rstrip("% ")) for cell in row.cells)


def find_header(grid: Grid) -> Header | None:
    """The first that names sizes and shares, in up to three rows right above a row of numbers."""
    comments = [row for row in grid.comments[:_MAX_TITLES] if not has_number(row)]
    block: list[Row] = []
    for row in sorted([*grid.rows[:_MAX_TITLES], *comments]):
        if not has_number(row) and not _may_be_row(row):
            block += [row] * (sum(map(_is_heading, row.cells)) > 0 and len(row.cells) > 1)
            continue
        lines, block = _header_rows(block), []
        columns = [parse_column(text) for text in _joined(lines)]
        kinds = {column.kind for column in columns}
        if kinds & {"size", "from", "mesh"} and kinds.intersection(SHARES):
            titles = [each for each in [*grid.rows, *grid.comments] if each.line < row.line]
            rows = [each for each in grid.rows if each.line >= row.line]
            return Header(lines[0].line, columns, sorted(t for t in titles if t not in lines), rows)
    return None


def _may_be_row(row: Row) -> bool:
    """One without a share, whose size is a range."""
    return len(row.cells) <= 2 and bool(re.match(r"[<>≤≥+-]? ?[\d.,]+ ?(?:-|$)", row.cells[0]))


def _is_heading(cell: str) -> bool:
    column = parse_column(cell)
    return bool(column.words or column.unit)


def _header_rows(block: list[Row]) -> list[Row]:
    """A row above the last belongs to the header if most of its cells are headings."""
    start = len(block) - 1
    while start > max(len(block) - 3, 0):
        cells = list(filter(None, block[start - 1].cells))
        if 2 * sum(map(_is_heading, cells)) <= len(cells):
            break
        start -= 1
    return block[start:]


def _joined(rows: list[Row]) -> list[str]:
    """A heading that spans several columns is written only in the first."""
    names: list[str] = []
    for row in reversed(rows):
        below, names, spanning = names, [], ""
        for upper, lower in zip_longest(row.cells, below, fillvalue=""):
            spanning = upper or (spanning if lower else "")
            names.append(f"{spanning} {lower}".strip())
    return names


def bare_header(grid: Grid, width: int) -> Header | None:
    """For columns that the user names: the rows start with the first of this width and a number."""
    for i, row in enumerate(grid.rows[:_MAX_TITLES]):
        if has_number(row) and len(row.cells) == width:
            above = grid.rows[:i]
            if damaged := [each for each in above if all(map(is_number, each.cells))]:
                raise at_line(damaged[0].line, f"expected {width} cells, as --columns says")
            names = _joined([each for each in above[-2:] if len(each.cells) > 1])
            return Header(row.line, list(map(parse_column, names)), above, grid.rows[i:])
    return None


def renamed(header: Header, given: list[Column]) -> Header:
    """The file's headings still say what the names leave open: unit, basis and percentage."""
    own = [*header.columns, *[parse_column("")] * len(given)]
    columns = []
    for new, old in zip(given, own, strict=False):
        kept = old.words & {"relative", None if new.by else old.by}
        columns.append(replace(new, unit=new.unit or old.unit, words=new.words | kept))
    return header._replace(columns=columns)


def grading_line(document: object) -> int | None:
    """The line of a header that surely is a sieve table's. A parts list may have masses too."""
    with suppress(InputError):
        for header in filter(None, map(find_header, grids(document))):
            is_sure = any(
                column.kind in ("passing", "oversize", "retained")
                or (column.kind == "share" and column.by and "relative" in column.words)
                or (column.kind in ("size", "mesh") and "sieve" in column.words)
                for column in header.columns
            )
            nouns = [parse_heading(column.text).noun for column in header.columns]
            return header.line if is_sure and "quantity" not in nouns else None
    return None

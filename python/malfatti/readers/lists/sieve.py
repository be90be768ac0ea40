"""Sieve tables: sizes with the shares that pass them, stay on them, or have them."""

import warnings

import numpy as np

from malfatti.beds.sieve import Sieve
from malfatti.errors import InputError
from malfatti.readers import source, units
from malfatti.readers.lists.parts import check_sheet_and_encoding, parse_list
from malfatti.readers.sieves import headings
from malfatti.readers.sieves.headings import SHARES, Column, Header, find_header
from malfatti.readers.sieves.rows import read_rows
from malfatti.readers.sieves.shares import Classes, read_classes
from malfatti.readers.tables.columns import Columns
from malfatti.readers.tables.grid import Grid
from malfatti.readers.tables.spreadsheet import PartsSheet
from malfatti.support import checks
from malfatti.support.paths import FilePath
from malfatti.support.wording import count

_MEANINGS = {"passing": "passing", "oversize": "retained, cumulative", "retained": "retained"}


def read_sieve(
    path: FilePath,
    *,
    columns: Columns = None,
    sheet: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
) -> Sieve:
    """A table of sizes with their shares: passing, retained, or by mass or number.

    `columns` stands in for its header, as in "skip,diameter,passing". The other options are those
    of `read_parts`. What is in the pan or above the top sieve has no known size, and is left out
    with a warning. docs/formats.md has the rules.
    """
    given = None if columns is None else _named(columns)
    check_sheet_and_encoding(sheet, encoding)
    with units.shared_by_files(unit), source.naming(path):
        wanted = PartsSheet(sheet, find_header)
        grid, header = _table(parse_list(source.read_bytes(path), path, wanted, encoding), given)
        rows = read_rows(grid, header, is_named=given is not None)
        classes, by, j = read_classes(rows, is_named=given is not None)
        diameters, cumulative = classes.curve()
        if not cumulative.any():
            raise InputError(
                "all of it is in the pan or above the top sieve, where it has no known size; add a "
                "row with a size that nothing passes, and one that all passes"
            )
        discrete = bool(np.all(classes.low == classes.high))
        sieve = Sieve(
            diameters, cumulative / cumulative[-1], by=by, discrete=discrete, unit=units.agreed()
        )
    texts = [repr(column.text) for column in header.columns]
    used = [*rows.sizes, j]
    ignored = ", ".join(text for i, text in enumerate(texts) if i not in used and text != "''")
    what = f"just {count(len(diameters), 'size')}" if discrete else "a grading"
    meaning = _MEANINGS.get(classes.kind, "of each size" if discrete else "in each range")
    reading = (
        f"{what} with diameters from {diameters[0]:g} to {diameters[-1]:g}{rows.unit_note}, from "
        f"{' and '.join(texts[i] for i in rows.sizes)}, with {texts[j]} as the {by} {meaning}"
    )
    others = [f"{ignored} ignored"] * bool(ignored and given is None)
    source.tell(path, "; ".join([reading, *others, *rows.notes, *classes.notes]))
    if left_out := _left_out(classes, diameters[0], diameters[-1]):
        warnings.warn(f"{path}: {left_out}", stacklevel=2)
    return sieve


def _named(columns: object) -> list[Column]:
    names = ",".join(map(str, columns)) if isinstance(columns, list | tuple) else str(columns)
    given = headings.named_columns(names) or []
    kinds = [column.kind for column in given if column.kind != "other"]
    sizes = sorted(kind for kind in kinds if kind not in SHARES)
    if sizes not in (["size"], ["from", "to"]) or len(kinds) != len(sizes) + 1:
        rule = f"one size or range, and one share, among the names {headings.NAMES}"
        raise checks.refuse("columns", columns, rule)
    return given


def _table(document: object, given: list[Column] | None) -> tuple[Grid, Header]:
    grids = list(headings.grids(document))
    for grid in grids:
        if header := find_header(grid):
            if given is None:
                return grid, header
            if len(header.columns) == len(given):
                return grid, headings.renamed(header, given)
    if given is None:
        raise InputError(
            "found no header that names sizes and shares above a row of numbers; add one such as "
            "'opening (mm),% passing' or 'diameter,mass fraction', or give it with --columns "
            "(columns= in Python), as in diameter,passing"
        )
    for grid in grids:
        if header := headings.bare_header(grid, len(given)):
            return grid, headings.renamed(header, given)
    raise InputError(
        f"--columns names {count(len(given), 'column')}, and no row of numbers has so many"
    )


def _left_out(classes: Classes, smallest: float, largest: float) -> str:
    ends = (
        (classes.low == 0, f"passes the finest sieve, {smallest:g}", "nothing"),
        (np.isinf(classes.high), f"stays on the coarsest sieve, {largest:g}", "everything"),
    )
    found = [
        (f"{100 * share:.3g}% {where}", f"a size that {what} passes")
        for rows, where, what in ends
        if (share := classes.shares[rows].sum()) > 1e-12
    ]
    if not found:
        return ""
    return (
        f"{', and '.join(each for each, _ in found)}. That has no known size and is left out; to "
        f"keep it, add a row with {', and one with '.join(advice for _, advice in found)}"
    )

"""Lists of numbers, ranges of integers and names of columns, as they are typed."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import documents, source, units
from malfatti.readers.lengths import Length, in_shared_unit
from malfatti.readers.lists.areas import circle_radii
from malfatti.readers.lists.per_ball import read_list, read_weight_rows
from malfatti.readers.sieves.headings import named_columns
from malfatti.readers.tables.area_units import split_area_unit
from malfatti.readers.tables.columns import columns_with, parse_layout
from malfatti.readers.tables.sizes import Purpose
from malfatti.readers.tables.table import parse_table
from malfatti.support import checks
from malfatti.support.checks import Floats

_MAX_INTEGERS = 1_000_000
_RANGE = re.compile(r"(\d{1,19})(?:\.\.(\d{1,19})(?::(\d{1,19}))?)?")
_NOT_TABLES = (".ine", ".ext", ".off", ".wkt", ".geojson", ".pac", ".json", ".npz", ".dxf", ".svg")


def is_file(text: str) -> bool:
    path = os.path.expanduser(text)  # noqa: PTH111 (pathlib raises if it is long)
    return os.path.exists(path) and not os.path.isdir(path)  # noqa: PTH110, PTH112


def _typed_rows(option: str, text: str) -> Floats:
    """Rows such as "1,2,3; 3,2,1"."""
    rows = [re.split(r"\s*,\s*|\s+", row.strip(" []()")) for row in text.split(";")]
    try:
        return checks.floats(option, [[float(word) for word in row] for row in rows], finite=False)
    except ValueError:
        rule = "numbers joined by commas, as in 3,2,1, or a file that exists"
        raise checks.refuse(option, text.strip(), rule) from None


def typed_list(option: str, text: str) -> Floats:
    if re.fullmatch(r"\s*\d+,\d+(?:[; ]+\d+,\d+)+\s*", text):
        raise checks.refuse(option, text.strip(), "one list with decimal points, as in 1.5,2.5")
    return _typed_rows(option, text).ravel()


def parsed_length(option: str, text: str) -> Length:
    if (found := Length.parse(text)) is None:
        raise checks.refuse(option, text.strip(), "a length, as in 2.5 or 50mm or 1/2in")
    return found


def length(option: str, text: str) -> float:
    """In the container's unit."""
    typed = parsed_length(option, text)
    with source.naming(f"{option} {text.strip()}"):
        return in_shared_unit([typed])[0]


def typed_lengths(option: str, text: str) -> Floats:
    """A list that may name units, as in 12mm,1/2in; in the container's unit."""
    lengths = [Length.parse(word) for word in text.split(",")]
    if not all(lengths) or not any(each and each.unit for each in lengths):
        return typed_list(option, text)
    with source.naming(f"{option} {text.strip()}"):
        return np.array(in_shared_unit(list(filter(None, lengths))))


def typed_areas(option: str, text: str) -> Floats:
    """The radii of circles with these areas, which may name units, as in 900mm2."""
    numbers, stated = zip(*map(split_area_unit, text.split(",")), strict=True)
    try:
        areas = typed_list(option, ",".join(numbers))
    except InputError:
        raise checks.refuse(option, text.strip(), "areas, as in 900,400 or 9cm2,400mm2") from None
    if not np.all(np.isfinite(areas) & (areas > 0)):
        raise checks.refuse(option, text.strip(), "positive numbers")
    with source.naming(f"{option} {text.strip()}"):
        radii, unit = circle_radii(areas, [*stated, *[None] * (len(areas) - len(stated))])
        units.agree_on(unit, areas=True)
    return radii


def weight_rows(text: str, k: int, columns: Mapping[str | None, str]) -> Floats:
    if is_file(text):
        return read_weight_rows(text, k, columns=columns.get(text))
    return _typed_rows("--weights", text)


def point(option: str, text: str | None) -> Floats | None:
    """Coordinates, typed or in a file."""
    if text is not None and is_file(text):
        with source.naming(text):
            return parse_table(documents.as_grid(documents.read_document(text))).values.ravel()
    return None if text is None else _typed_rows(option, text).ravel()


def integers(option: str, text: str) -> list[int]:
    """Integers and ranges with both ends and an optional step, such as "3,5..8,10..100:10"."""
    values: list[int] = []
    for word in text.split(","):
        found = _RANGE.fullmatch(word.strip())
        if found is None:
            rule = "whole numbers or ranges, as in 5 or 20..100 or 3,5,10..100:10"
            raise checks.refuse(option, text.strip(), rule)
        first, last, step = int(found[1]), int(found[2] or found[1]), int(found[3] or 1)
        if last < first or step == 0:
            raise checks.refuse(option, word, "a range that rises, by a step of at least 1")
        if len(values) + (last - first) // step >= _MAX_INTEGERS:
            raise checks.refuse(option, text, f"at most the limit of {_MAX_INTEGERS:,} numbers")
        values += range(first, last + 1, step)
    return values


def ball_options(
    weights: str | None,
    ratios: str | None,
    min_radius: str | None,
    max_radius: str | None,
    columns: Mapping[str | None, str],
    k: int | None,
) -> dict[str, Any]:
    """The keyword arguments of `Problem`. `columns` is from `columns_by_file`."""

    def listed(option: str, text: str | None, purpose: Purpose) -> Floats | None:
        if text is None:
            return None
        if is_file(text):
            numbers = read_list(text, purpose, columns=columns.get(text), k=k)
        elif purpose in ("min", "max"):
            numbers = typed_lengths(option, text)
        else:
            numbers = typed_list(option, text)
        return numbers.squeeze() if purpose in ("min", "max") else numbers

    return {
        "weights": listed("--weights", weights, "weight"),
        "ratios": listed("--ratios", ratios, "ratio"),
        "min_radius": listed("--min-radius", min_radius, "min"),
        "max_radius": listed("--max-radius", max_radius, "max"),
    }


def columns_by_file(
    texts: Sequence[str] | None,
    container: str | Sequence[str] | None,
    packings: Sequence[str] = (),
    lists: Sequence[str | None] = (),
) -> dict[str | None, str]:
    """Which file each --columns is for: the one before `=`, or the only one that it can suit."""
    containers, tables = (
        [text for text in dict.fromkeys(each) if text and is_file(text)]
        for each in ([container] if isinstance(container, str) else container or (), lists)
    )
    chosen: dict[str | None, str] = {}
    for text in texts or ():
        file, _, names = text.rpartition("=")
        # The names of a sieve table are for a list, as are "diameter" and "qty".
        layout = parse_layout("diameter" if named_columns(names) else names)
        assert layout is not None
        if file:
            same = os.path.realpath(os.path.expanduser(file))  # noqa: PTH111
            files = [
                each
                for each in (*containers, *packings, *tables)
                if os.path.realpath(os.path.expanduser(each)) == same  # noqa: PTH111
            ]
        elif columns_with(layout.names, "coefficient"):
            files = containers
        elif not columns_with(layout.names, "axis"):
            files = tables
        elif columns_with(layout.names, "radius", "diameter"):
            files = list(packings) or tables
        else:
            others = [c for c in containers if not (packings and c.lower().endswith(_NOT_TABLES))]
            files = [*packings, *others]
        if not files:
            raise InputError(f"--columns {text} suits none of the files that this command reads")
        if len(files) > 1 and not file:
            raise InputError(
                f"--columns {text} could be for {' or '.join(files)}; say which, as in "
                f"--columns {files[0]}={text}"
            )
        for each in files:
            if chosen.setdefault(each, names) != names:
                raise InputError(f"--columns is given twice for {each}")
    return chosen

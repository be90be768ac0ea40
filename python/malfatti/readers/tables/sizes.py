"""Which column of a list holds its sizes, ratios or weights."""

import re
from typing import Literal, NoReturn, TypeAlias

from malfatti.readers import numerals
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns
from malfatti.readers.tables.headings import Heading, Role, has_word, sizes_mentioned, words_of
from malfatti.readers.tables.table import TextTable, check_radii_match_diameters

Purpose: TypeAlias = Literal["ratio", "min", "max", "size", "weight"]

_OWN_HEADINGS: dict[Purpose, tuple[Role, ...]] = {
    "ratio": ("ratio",),
    "weight": ("weight", "value"),
}
_VAGUE_SIZE = r"sizes?|widths?|bores?|gauges?|lengths?|areas?|volumes?|circumferences?|perimeters?"
_SHARE = "passing|retained|finer|fractions?|shares?|cumulative|frequency|durchgang|rückstand"
_PERCENTAGE = r"(?:by)?(?:mass|weight|wt|vol|volume|number)?(?:percent|percentage|pct)?"
SIEVE_ADVICE = (
    "`malfatti bed --sieve FILE` (read_sieve in Python) fills a container from it. For parts, give "
    "a column qty, or for one of each size, skip the shares with --columns (columns= in Python)"
)


def example_headers(purpose: Purpose) -> tuple[str, str]:
    return ("id,weight", "weight,qty") if purpose == "weight" else ("id,radius", "diameter,qty")


def chosen_columns(table: TextTable, purpose: Purpose) -> tuple[list[int], Role]:
    """The columns of the list, and what they hold: "value" if the file does not say."""
    names, numeric = table.names or [], table.numeric_columns()
    for wanted in _OWN_HEADINGS.get(purpose, ()):
        if found := columns.columns_with(names, wanted):
            if len(found) > 1 and not table.is_named_by_user:
                _refuse_choice(table, found)
            return found, wanted
    if purpose != "weight":
        check_is_no_sieve(table, numeric)
        if found := _size_columns(table, purpose, numeric):
            _check_is_length(table, found[0])
            return found, table.headings[found[0]].noun
    others = [j for j in numeric if j not in columns.columns_with(names, "index", "quantity")]
    if len(others) != 1:
        raise at_line(
            table.header_line,
            f"the header {', '.join(names)} does not say which column to read; "
            + columns.advice(*example_headers(purpose)),
        )
    if purpose == "weight":
        return others, "value"
    _check_is_no_area(table, others[0], purpose)
    _check_is_length(table, others[0])
    return others, _unnamed_size(table, others[0], purpose)


def _size_columns(table: TextTable, purpose: Purpose, numeric: list[int]) -> list[int]:
    """All radii and diameters are ranked together, by their qualifiers."""
    headings = table.headings
    opposite = {"min": "max", "max": "min"}.get(purpose)  # one table may hold both bounds
    sizes = [
        j
        for j, heading in enumerate(headings)
        if heading.noun in ("radius", "diameter") and opposite not in heading.qualifiers
    ]
    sizes = [j for j in sizes if j in numeric] or sizes
    own = [j for j in sizes if not headings[j].is_other_size]
    if rivals := [j for j in numeric if _may_be_outer_size(headings[j])]:
        own = [j for j in own if "outer" in headings[j].qualifiers]
        if sizes and not own:
            _refuse_choice(table, sorted([*sizes, *rivals]), rivals[0])
    if sizes and not own and not all("derived" in headings[j].qualifiers for j in sizes):
        raise at_line(
            table.header_line,
            f"{table.quoted(sizes)} is not the outer size of a part, and no other column is; if "
            f"it is the size to pack, {table.advice(sizes[0], headings[sizes[0]].noun)}",
        )
    own = [j for j in own if "outer" in headings[j].qualifiers] or own
    own = [j for j in own if purpose in headings[j].qualifiers] or own
    own = [j for j in own if not headings[j].qualifiers & {"min", "max"}] or own
    radii, diameters = ([j for j in own if headings[j].noun == n] for n in ("radius", "diameter"))
    if len(radii) == len(diameters) == 1 and len({headings[j].qualifiers for j in own}) == 1:
        check_radii_match_diameters(table.numbers([*radii, *diameters]), 0, 1)
    elif len(own) > 1 and not table.is_named_by_user:
        _refuse_choice(table, own)
    return radii or diameters


def _may_be_outer_size(heading: Heading) -> bool:
    """As "Outside (mm)", which does not say whether it is a radius or a diameter."""
    is_bare = "unknown" not in heading.qualifiers or has_word(heading.words, "size|dimension")
    return heading.noun == "unknown" and "outer" in heading.qualifiers and is_bare


def _refuse_choice(table: TextTable, found: list[int], example: int | None = None) -> NoReturn:
    nouns = [table.headings[j].noun for j in found if table.headings[j].noun != "unknown"]
    raise at_line(
        table.header_line,
        f"it is ambiguous which to read of {table.quoted(found)}; name that one with --columns "
        "(columns= in Python), and write skip for the others, as in "
        + table.renamed(found[0] if example is None else example, nouns[0], skip=found),
    )


def _check_is_length(table: TextTable, j: int) -> None:
    if table.names and (odd := table.headings[j].odd_unit):
        raise at_line(
            table.header_line,
            f"{table.quoted([j])} gives its numbers in {odd!r}, which is not one known unit of "
            "length; convert them, or if they are lengths as they stand, "
            + table.advice(j, "diameter", "radius"),
        )


def _check_is_no_area(table: TextTable, j: int, purpose: Purpose) -> None:
    """Advice to call it a radius or a diameter would lead to a wrong answer."""
    text = table.headings[j].text or " ".join(table.titles)
    if has_word(words_of(text), "areas?") and not sizes_mentioned(text):
        advice = (
            f"if each is the area of a circle, {table.advice(j, 'area')}"
            if purpose == "size"
            else "convert them to radii, since only a parts list (--sizes) takes areas"
        )
        raise at_line(table.header_line, f"the numbers under {text!r} seem to be areas; {advice}")


def check_is_no_sieve(table: TextTable, numeric: list[int]) -> None:
    if len(numeric) < 2 or columns.columns_with(table.names or [], "quantity"):
        return
    for j, heading in enumerate(table.headings):
        percentage = re.search("%|percent|pct", heading.text, re.IGNORECASE) and re.fullmatch(
            _PERCENTAGE, heading.core.strip("%()[] ")
        )
        is_share = percentage or has_word(heading.words, _SHARE)
        if is_share and heading.noun not in ("radius", "diameter") and any(table.column(j)):
            raise at_line(
                table.header_line,
                f"this is a sieve table: {heading.text!r} gives each size's share of a mixture, "
                f"and not a number of parts; {SIEVE_ADVICE}",
            )


def _unnamed_size(table: TextTable, j: int, purpose: Purpose) -> Role:
    """Without a heading the numbers are radii, unless the file gives cause for doubt."""
    heading = table.headings[j]
    if heading.noun in ("radius", "diameter") and not heading.is_other_size:
        return heading.noun
    signed = [numerals.has_diameter_sign(cell) for cell in table.column(j)]
    if all(signed) and not heading.is_other_size:
        return "diameter"
    sizes = sizes_mentioned(" ".join(table.titles))
    # Above a single column, several words are rather a title than a heading.
    is_title = (
        table.width == 1
        and len(heading.words) > 1
        and not re.fullmatch(r"\S+ *[(\[].*|\S+", heading.text)
    )
    vague = has_word(heading.words, _VAGUE_SIZE) or (
        heading.noun == "unknown" and not is_title and heading.core not in ("min", "max")
    )
    # These are not sizes in a parts list.
    vague |= purpose == "size" and heading.noun in ("value", "weight", "ratio")
    labels = " ".join(cell for row in table.rows[:100] for cell in row.cells)
    vague |= any(signed) or "diameter" in sizes_mentioned(labels)
    if len(sizes) > 1 or sizes_mentioned(heading.text) or (vague and not sizes):
        under = f" under {heading.text!r}" if heading.text else ""
        raise at_line(
            table.header_line,
            f"it is ambiguous whether the numbers{under} are radii or diameters; "
            + table.advice(j, "radius", "diameter"),
        )
    return sizes.pop() if sizes else "value"

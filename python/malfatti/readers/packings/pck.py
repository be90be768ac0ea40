"""Packomania's .pck files: the largest radius, the author, then each ball's centre and radius."""

import re
from dataclasses import replace

from malfatti.containers.container import Container
from malfatti.readers.numerals import NUMBER, Numbers, is_number
from malfatti.readers.packings import balls
from malfatti.readers.stated_balls import Balls
from malfatti.readers.tables.columns import Layout, axis_names
from malfatti.readers.tables.grid import split_text
from malfatti.readers.tables.table import parse_table


def parse_pck(text: str, container: Container, layout: Layout | None) -> Balls:
    text, largest = _without_heading(text)
    table, dim = parse_table(split_text(text), layout), container.dim
    if largest is not None and not table.names and table.values.shape[1] == dim + 1:
        reading = f".pck rows of {axis_names(dim)},r"  # this layout has no index
        return Balls(table.take(list(range(dim))), table.take(dim), reading)
    found = balls.from_table(table, container)
    if found.sizes is None and largest is not None:
        return replace(found, sizes=largest, reading=f"{found.reading}, under their radius")
    return found


def _without_heading(text: str) -> tuple[str, Numbers | None]:
    """Blank the lines of the largest radius and the author, and return that radius."""
    heading = re.match(r"\s*+(\S++)[ \t]*\n(\s*+.*[^\W\d_]{2}.*)?", text)
    if heading is None or not NUMBER.fullmatch(heading[1]):
        return text, None
    # A first ball with a NaN has letters too, but is no author.
    words = (heading[2] or "").split()
    end = heading.end(1) if len(words) > 1 and all(map(is_number, words)) else heading.end()
    return "\n" * text.count("\n", 0, end) + text[end:], Numbers.of(heading[1], 1)

"""Qhull's input: the number of columns, the number of rows, and the rows.

They are points, or for qhalf half-spaces `a offset` with a·x + offset <= 0. Nothing in the file
tells the two apart, unless it starts with a point inside (`n 1` and its coordinates) or names rbox.
"""

import contextlib
from itertools import islice, takewhile

import numpy as np

from malfatti.containers import limits
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.readers.numerals import NUMBER, to_float
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns
from malfatti.readers.tables.grid import Row
from malfatti.support.checks import Floats
from malfatti.support.wording import count


def parse_qhull(text: str, hull: bool) -> tuple[Polytope, str] | None:
    """The container and what it was read as; None if the text is not in this format."""
    lines = (
        Row(line, words)
        for line, content in enumerate(text.split("\n"), start=1)
        if (words := list(takewhile(NUMBER.fullmatch, content.split())))
    )
    rows = list(islice(lines, 2))
    if len(rows) < 2 or len(rows[0].cells) > 2 or not all(map(str.isdigit, rows[0].cells)):
        return None
    rows += islice(lines, limits.MAX_NUMBERS // 2)
    first = rows[0]
    dim, body = len(rows[1].cells), _counted_rows(rows[2:])
    if first.cells == [str(dim), "1"] and body and len(body[0].cells) == dim + 1:
        return _from_halfspaces(_values(body))
    body = _counted_rows(rows)
    if not body or len(first.cells) == len(body[0].cells):  # `2 4` may be a vertex: see the table
        return None
    values = _values(body)
    width = values.shape[1]
    by_rbox = "rbox" in text.split("\n", first.line)[first.line - 1].lower()
    halfspaces = None
    if width > 2 and not by_rbox:
        with contextlib.suppress(InputError):
            halfspaces = _from_halfspaces(values)
    if halfspaces is None:
        points = Polytope.from_vertices(values, hull=hull or by_rbox)
        return points, f"Qhull's input of {count(len(values), 'point')}"
    if np.linalg.matrix_rank(values - values[0]) < width:
        return halfspaces
    normal = ",".join(f"a{j}" for j in range(1, width))
    raise at_line(
        first.line,
        f"in Qhull's format it is ambiguous whether these are points in dimension {width} or "
        f"half-spaces in dimension {width - 1}; say which with --columns "
        f"{columns.axis_names(width)} or --columns {normal},offset (columns= in Python)",
    )


def _counted_rows(rows: list[Row]) -> list[Row]:
    """The rows after the two counts, which may share a line; none if the counts do not hold."""
    start = 1 if rows and len(rows[0].cells) == 2 else 2
    body = rows[start:]
    counts = [word for row in rows[:start] for word in row.cells]
    widths = {len(row.cells) for row in body}
    holds = len(widths) == 1 and counts == [str(*widths), str(len(body))] and widths != {1}
    return body if holds else []


def _values(rows: list[Row]) -> Floats:
    values = np.array([[to_float(word, line) for word in words] for line, words in rows])
    if (bad := np.flatnonzero(~np.isfinite(values).all(axis=1))).size:
        raise at_line(rows[bad[0]].line, "a number is not finite")
    return values


def _from_halfspaces(values: Floats) -> tuple[Polytope, str]:
    reading = f"Qhull's input of {count(len(values), 'half-space')}"
    return Polytope(values[:, :-1], 0.0 - values[:, -1]), reading

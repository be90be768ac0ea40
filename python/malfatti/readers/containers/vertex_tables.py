"""A container from a table: which columns are coordinates, and whether rows are inequalities."""

import re

import numpy as np

from malfatti.containers.container import remembering
from malfatti.containers.maps import MapPlacement
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.readers.containers import degrees
from malfatti.readers.polygons import Concave, Found, from_points, unit_and_factor
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns
from malfatti.readers.tables.columns import Layout
from malfatti.readers.tables.table import Table
from malfatti.support.checks import Floats


def from_table(table: Table, concave: Concave, layout: Layout | None) -> Found:
    if (bad := np.argwhere(~np.isfinite(table.values))).size:
        row, column = bad[0]
        raise InputError(f"{table.place(row)}: {table.values[row, column]} is not a finite number")
    if table.values.shape[1] == 1 and len(np.unique(table.values)) > 2 and concave != "hull":
        raise InputError(
            f"{table.place(0)}: there is one column of numbers, so one is missing, or this is an "
            "interval with more than its two ends"
        )
    if layout is None or layout.first_line is None:
        _check_first_line(table, has_header=table.names is not None and layout is None)
    if concave == "outline":
        _check_one_ring(table)
    units.agree_on(table.unit, is_containers=True)
    names = table.names or []
    axes, indices = columns.axes(names), columns.columns_with(names, "index")
    others = [j for j in range(len(names)) if j not in axes + indices]
    if any(re.fullmatch(r"a\d+", columns.core(names[j])) for j in others):
        return _from_inequalities(table, names, others)
    if not axes:
        points = table.values[:, others] if indices and others else _without_index(table)
        dropped = " after an index" * (points.shape != table.values.shape)
        return from_points(points, concave, dropped + table.note)
    for j in others:
        if j > 0 or not _counts_rows(table.values[:, 0]):
            raise InputError(
                f"it is ambiguous whether the column {names[j]!r} is a coordinate; name it z, x3 "
                "or skip, in the file or with --columns (columns= in Python)"
            )
    if columns.is_geographic(names):
        return _from_degrees(table.values[:, axes], concave)
    return from_points(table.values[:, axes], concave, table.note)


def _from_degrees(points: Floats, concave: Concave) -> Found:
    advice = "name the columns x and y, in the file or with --columns, if they hold lengths"
    if points.shape[1] != 2:
        raise InputError(f"a map takes longitude and latitude, and no other axis; {advice}")
    center, note = degrees.projection_for(points, advice)
    unit, factor = unit_and_factor("m", 1.0)
    placement = MapPlacement(factor=factor, center=center)
    found = from_points(placement.to_plane(points), concave, f" in {unit}, {note}")
    container = remembering(found.container, placement=placement)
    return found._replace(container=container, names_dimension=False)


def _from_inequalities(table: Table, names: list[str], chosen: list[int]) -> Found:
    last, *normal = columns.by_number(names, chosen)
    form = re.fullmatch(
        r"(b|offset)(?:,a\d+)+", ",".join(columns.core(names[j]) for j in [last, *normal])
    )
    if form is None or len({columns.core(names[j]) for j in normal}) < len(normal):
        raise InputError(
            f"the header {', '.join(names)} is neither a1, a2, ..., b for inequalities a·x <= b, "
            "nor x, y, ... for vertices; mend it, or give one with --columns (columns= in Python)"
        )
    A, ends = table.values[:, normal], table.values[:, last]
    b, rule = (ends, "a·x <= b") if form[1] == "b" else (0.0 - ends, "a·x + offset <= 0")
    return Found(Polytope(A, b), f"{len(b):,} inequalities {rule}{table.note}")


def _check_first_line(table: Table, *, has_header: bool) -> None:
    """Two numbers above the vertices can only be their dimension and their count."""
    count, width = table.values.shape
    if table.head and len(table.head.cells) == 2:
        if sorted(table.head.cells) != sorted([str(width), str(count)]):
            raise at_line(table.head.line, f"expected {width} cells as in the other rows, got 2")
    elif table.lines and table.digits is not None and not (table.head or has_header) and count > 3:
        cells = table.digits[0].tolist()
        if table.separator == " " and cells in (["2", str(count - 1)], [str(count - 1), "2"]):
            head = "dim,count" if cells[0] == "2" else "count,dim"
            raise at_line(
                table.lines[0],
                f"it is ambiguous whether {' '.join(cells)} is a vertex, or the dimension and the "
                f"count as in Qhull's format; say which with --columns /x,y or "
                f"--columns {head}/x,y (columns= in Python)",
            )


def _check_one_ring(table: Table) -> None:
    """Blank lines often part an outer ring from its holes, and joining them might not show."""
    if table.lines is None:
        return
    steps = np.diff(table.lines)
    starts = np.flatnonzero(steps > steps.min(initial=10**9)) + 1
    if len(starts) and np.diff([0, *starts, len(table.lines)]).min() >= 3:
        raise InputError(
            f"{table.place(int(starts[0]))}: it is ambiguous whether another ring begins after the "
            "break; remove the break, or give holes as WKT or as JSON with 'outer' and 'holes'"
        )


def _counts_rows(column: Floats) -> bool:
    return column[0] in (0, 1) and bool(np.all(np.diff(column) == 1))


def _without_index(table: Table) -> Floats:
    """A first column that counts the rows may also be x, as in (0, 0), (1, 5), (2, 1)."""
    values = table.values
    count, width = values.shape
    if width == 1 or (width == 2 and count > 2) or not _counts_rows(values[:, 0]):
        return values
    if _only_first_is_whole(table) or np.linalg.matrix_rank(values - values[0]) < width:
        return values[:, 1:]
    if table.lines is None:
        return values  # a program wrote this array, and programs need no index
    raise InputError(
        f"{table.place(0)}: it is ambiguous whether the first column, which counts the rows, is an "
        "index or a coordinate; "
        + columns.advice(f"index,{columns.axis_names(width - 1)}", columns.axis_names(width))
    )


def _only_first_is_whole(table: Table) -> bool:
    """Whether a text writes its first column as integers, and no other."""
    if table.lines is None or table.digits is None:
        return False
    whole = np.array([[str(cell).isdigit() for cell in row] for row in table.digits[:100]])
    return bool(whole[:, 0].all() and not whole[:, 1:].any())

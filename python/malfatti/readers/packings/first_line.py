"""Packings that start with their count and one more number.

Lai and others write `k side` above the centres of unit balls in a square or cube about the origin,
`k R` above those of unit balls in a disc or sphere of that enclosing radius, and `k radius` above
the centres of equal balls in any container. Above rows of two numbers, that line looks like one
more centre.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.containers.rounds import Ball
from malfatti.errors import InputError
from malfatti.readers.numerals import Numbers, to_float
from malfatti.readers.pac import ball_around, box_around
from malfatti.readers.packings import balls
from malfatti.readers.stated_balls import Balls
from malfatti.readers.tables import columns
from malfatti.readers.tables.columns import Layout
from malfatti.readers.tables.table import Table
from malfatti.support.checks import Floats
from malfatti.support.exact import to_fraction

_LOOSE = 1e-3  # relative: how well a published number may be expected to match its centres


def stated_container(table: Table, layout: Layout | None) -> Container | None:
    """The square or cube of a `k side` file, or the disc or sphere of a `k R` file."""
    named = layout.first_line if layout else None
    if named is None and _may_start_with_head(table, layout):
        table = table.with_first_row_as_head()
    if table.head is None:
        return None
    axes = columns.axes(table.names or []) or list(range(table.values.shape[1]))
    if named is None and len(table.head.cells) == 2:
        centers, size = table.values[:, axes], _last(table)
        fills = {"side": _fills_cube(centers, size), "enclosing": _fills_ball(centers, size)}
        named = ["count", next((name for name in fills if fills[name]), "skip")]
    line, cells = table.head
    for name, cell in zip(named or (), cells, strict=False):
        if name in ("side", "enclosing"):
            cell = cell.replace(",", ".")
            if not 1e-150 < to_float(cell, line) < 1e150:
                return None
            origin = [Fraction(0)] * len(axes)
            if name == "enclosing":
                return ball_around(origin, to_fraction(cell), [cell])
            return box_around(origin, [to_fraction(cell) / 2] * len(axes), [cell])
    return None


def from_table(table: Table, container: Container, layout: Layout | None) -> Balls:
    named = layout.first_line if layout else None
    if named is None and _may_start_with_head(table, layout) and _is_head(table, container):
        table = table.with_first_row_as_head()
    found = balls.from_table(table, container)
    if table.head is None:
        return found
    line, cells = table.head
    named = named or _meanings(table, found, container)
    reading = f"{found.reading}; line {line} is {','.join(named)}"
    if {"side", "enclosing"} & set(named) and "radius" not in named and found.sizes is None:
        found = replace(found, sizes=Numbers.of("1", line))
        reading += ", and the radii are 1"
    elif "radius" in named and found.sizes is None:
        found = replace(found, sizes=Numbers.of(cells[named.index("radius")], line))
    return replace(found, reading=reading, centered="side" in named)


def _last(table: Table) -> float:
    assert table.head is not None
    return to_float(table.head.cells[-1].replace(",", "."), table.head.line)


def _may_start_with_head(table: Table, layout: Layout | None) -> bool:
    if table.head or table.digits is None or table.lines is None or (table.names and not layout):
        return False
    count, cells = str(len(table.values) - 1), table.digits[0].tolist()
    return (
        len(cells) == 2
        and count != "0"
        and (cells[0] == count or cells == ["2", count] or _stands_out(table, 1))
    )


def _stands_out(table: Table, j: int) -> bool:
    """Whether the first cell of a column counts the others, and alone is written as an integer."""
    assert table.digits is not None
    first, *rest = map(str, table.digits[:, j])
    return first == str(len(rest)) and not any(cell.lstrip("+-").isdigit() for cell in rest)


def _is_head(table: Table, container: Container) -> bool:
    """Whether the first row, which could be a count and a size, is one rather than a ball."""
    (first, size), rest = table.values[0], table.values[1:]
    if container.dim != 2:
        return False
    if not balls.are_inside(container, table.values) and (
        balls.are_inside(container, rest) or _fills_cube(rest, size) or _fills_ball(rest, size)
    ):
        return True
    is_side = np.abs(rest).max() + 1 <= size / 2 * (1 + _LOOSE)
    is_radius = 0 < size <= min(_least_distance(rest) / 2, container.inradius) * (1 + _LOOSE)
    is_radius = is_radius and balls.are_inside(container, rest, size * (1 - _LOOSE))
    is_dim = (first, size) in ((2, len(rest)), (len(rest), 2))
    fitting = {
        "dim": is_dim,
        "side": is_side,
        "enclosing": _fills_ball(rest, size),
        "radius": is_radius,
    }
    if any(fitting.values()) or _stands_out(table, 0) or _stands_out(table, 1):
        other = next((name for name, fits in fitting.items() if fits), "skip")
        head = f"count,{other}" if first == len(rest) else f"{other},count"
        raise InputError(
            f"{table.place(0)}: it is ambiguous whether this line is a ball or counts the "
            f"{len(rest)} below it; say which with --columns /x,y or --columns {head}/x,y "
            "(columns= in Python), or add the header 'x y' above a ball"
        )
    return False


def _meanings(table: Table, found: Balls, container: Container) -> list[str]:
    """What the numbers above the rows are."""
    assert table.head is not None
    line, cells = table.head
    count, dim = str(len(table.values)), str(container.dim)
    if len(cells) == 1:
        return ["count"]
    if cells == [dim, count]:
        return ["dim", "count"]
    size = _last(table)
    if cells[0] == count:
        lower, upper = geometry_of(container).extent()
        centers = found.centers.values
        if found.sizes is not None:
            return ["count", "skip"]
        about_origin = np.abs(centers).max() <= size / 2
        if _fills_cube(centers, size) or (
            geometry_of(container).is_box
            and np.allclose(upper - lower, size, rtol=_LOOSE, atol=0)
            and about_origin
            and size >= 2
        ):
            return ["count", "side"]
        if _is_enclosing(centers, size, container):
            return ["count", "enclosing"]
        if 0 < size <= container.inradius * (1 + _LOOSE) and cells[1] != dim:
            return ["count", "radius"]
    names = "index," * found.guessed_index + columns.axis_names(container.dim)
    raise InputError(
        f"line {line}: it is ambiguous what {' '.join(cells)} above the {count} rows means; say so "
        f"with --columns count,radius/{names}, or side, enclosing, dim or skip for radius "
        "(columns= in Python)"
    )


def _fills_cube(centers: Floats, side: float) -> bool:
    """Whether unit balls at these centres just reach the walls of a cube about the origin."""
    return bool(abs(float(np.abs(centers).max()) + 1 - side / 2) <= _LOOSE * side < np.inf)


def _fills_ball(centers: Floats, radius: float) -> bool:
    """The same for a ball about the origin."""
    with np.errstate(over="ignore"):
        reach = float(np.linalg.norm(centers, axis=1).max()) + 1
    return bool(abs(reach - radius) <= _LOOSE * radius < np.inf)


def _is_enclosing(centers: Floats, size: float, container: Container) -> bool:
    """Several balls as large as a round container, or as their own spread, would make no sense."""
    is_own = isinstance(container, Ball) and abs(container.radius - size) <= _LOOSE * size
    if len(centers) == 1:
        return is_own and _fills_ball(centers, size)
    return _fills_ball(centers, size) or (is_own and size >= 2)


def _least_distance(centers: Floats) -> float:
    from scipy.spatial import KDTree

    points = centers[np.isfinite(centers).all(axis=1)]
    return float(np.asarray(KDTree(points).query(points, 2)[0])[:, 1].min(initial=np.inf))

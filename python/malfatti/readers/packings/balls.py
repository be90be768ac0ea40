"""Which columns of a table are the centres, and which are the radii."""

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.errors import InputError
from malfatti.readers.stated_balls import Balls
from malfatti.readers.tables import columns
from malfatti.readers.tables.table import Table, check_radii_match_diameters
from malfatti.support.checks import Floats
from malfatti.verification.origins import FRAMES, frame_origin


def from_table(table: Table, container: Container) -> Balls:
    dim, names = container.dim, table.names or []
    roles = columns.roles(names)
    if set(columns.LENGTHS).intersection(roles):
        return _by_heading(table, names, dim)
    headed = roles[:1] == ["index"]
    start = int(headed or _starts_with_index(table, container))
    width, axes = table.values.shape[1], columns.axis_names(dim)
    if width - start not in (dim, dim + 1):
        raise InputError(
            f"{table.place(0)}: {width} columns, but a ball in dimension {dim} takes {dim} "
            "coordinates, with an optional index before and radius after; if there are others, "
            + columns.advice(f"{axes},r,skip")
        )
    sized = width - start > dim
    return Balls(
        table.take(list(range(start, start + dim))),
        table.take(width - 1) if sized else None,
        f"rows of {'index,' * start}{axes}{',r' * sized}{table.note}",
        guessed_index=bool(start) and not headed,
    )


def _by_heading(table: Table, names: list[str], dim: int) -> Balls:
    header = ", ".join(names)
    named = columns.columns_with(names, "index", *columns.LENGTHS)
    others = [j for j in range(len(names)) if j not in named]
    numbered = others[:1] == [0] and len(others) > dim and _is_numbering(table.values[:, 0])
    axes = columns.axes(names) or others[numbered:]
    if len(axes) != dim:
        raise InputError(
            f"the header {header} has {len(axes)} coordinates, but the dimension is {dim}"
        )
    radii, diameters = (columns.columns_with(names, size) for size in ("radius", "diameter"))
    if len(sizes := radii or diameters) > 1:
        raise InputError(f"the header {header} names the radius twice")
    if radii and diameters:
        check_radii_match_diameters(table, radii[0], diameters[0])
    doubtful = [names[j] for j in others if j > 0 or not _is_numbering(table.values[:, 0])]
    if not sizes and (doubtful := [*doubtful, *table.ignored]):
        raise InputError(
            f"it is ambiguous whether the column {doubtful[0]!r} is the radius; name it radius, "
            "diameter or skip, in the file or with --columns (columns= in Python)"
        )
    unused = [repr(name) for j, name in enumerate(names) if j not in axes + sizes and name]
    taken = dict(zip(axes, columns.axis_names(dim).split(","), strict=True))
    taken |= dict.fromkeys(sizes, "r" if radii else "diameter")
    reading = f"rows of {','.join(taken[j] for j in sorted(taken))}{table.note}"
    return Balls(
        table.take(axes),
        table.take(sizes[0]) if sizes else None,
        f"{reading}; {', '.join(unused)} ignored" if unused else reading,
        are_diameters=not radii and bool(diameters),
        are_degrees=dim == 2 and columns.is_geographic(names),
    )


def _is_numbering(column: Floats) -> bool:
    whole = np.isfinite(column) & (column == np.round(column)) & (column >= 0)
    return bool(whole.all()) and len(np.unique(column)) == len(column)


def _starts_with_index(table: Table, container: Container) -> bool:
    """With n + 1 columns, `index x y` and `x y r` differ in where they put the centres."""
    values, dim = table.values, container.dim
    if values.shape[1] not in (dim + 1, dim + 2) or not _is_numbering(values[:, 0]):
        return False
    if values.shape[1] == dim + 2:
        return True
    counts = values[:, 0].min() <= 1 and np.ptp(values[:, 0]) == len(values) - 1
    if np.any(values[:, -1] <= 0) or not are_inside(container, values[:, :-1]):
        return bool(counts) or (len(values) > 1 and are_inside(container, values[:, 1:]))
    if counts and are_inside(container, values[:, 1:]):
        axes = columns.axis_names(dim)
        raise InputError(
            f"{table.place(0)}: it is ambiguous whether the first column, which counts the rows, "
            "is an index, a coordinate or the radius; "
            + columns.advice(f"index,{axes}", f"{axes},r", f"r,{axes}")
        )
    return False


def are_inside(container: Container, centers: Floats, radius: float = 0.0) -> bool:
    """Whether balls at these centres are clear of the walls in some frame."""
    centers = centers[np.isfinite(centers).all(axis=1)]
    clearance = np.full(len(centers), max(radius, 1e-9 * container.inradius))
    return any(
        not len(
            geometry_of(container)
            .walls.protrusions(centers, clearance, frame_origin(container, frame))
            .sizes
        )
        for frame in FRAMES
    )

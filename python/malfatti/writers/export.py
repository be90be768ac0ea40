"""Writing a packing in the format that the file's suffix names."""

import warnings
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from malfatti.containers.container import Container, geometry_of, periods_of, refuse_periodic
from malfatti.containers.rounds import Ball
from malfatti.errors import InputError
from malfatti.protocols import PackingLike
from malfatti.support import checks
from malfatti.support.paths import FilePath, as_path
from malfatti.verification.origins import FrameName, default_frame, frame_name, frame_origin
from malfatti.writers import packing_json
from malfatti.writers.atomic import atomic_write, check_writable
from malfatti.writers.dxf import dxf_bytes, require_ezdxf
from malfatti.writers.feasible_digits import as_written, require_feasible
from malfatti.writers.geojson import geojson_bytes
from malfatti.writers.lammps import lammps_bytes
from malfatti.writers.names import csv_cell
from malfatti.writers.packing_npz import npz_bytes
from malfatti.writers.simulation_box import simulation_of
from malfatti.writers.svg import svg_bytes
from malfatti.writers.units import unit_name, unit_named
from malfatti.writers.vtk import legacy_vtk_bytes, vtp_bytes
from malfatti.writers.xyz import xyz_bytes

DRAWINGS = (".svg", ".dxf")
SIMULATIONS = {
    **dict.fromkeys((".data", ".lmp"), lammps_bytes),
    **dict.fromkeys((".xyz", ".extxyz"), xyz_bytes),
    ".vtp": vtp_bytes,
    ".vtk": legacy_vtk_bytes,
}
_SUFFIXES = (".json", ".csv", ".npz", ".pck", *DRAWINGS, ".geojson", *SIMULATIONS)
AUTHOR = "malfatti"
_Rows: TypeAlias = Sequence[Sequence[float] | Sequence[Decimal]]  # each a centre and a radius


def write_packing(
    packing: PackingLike,
    path: FilePath,
    *,
    frame: FrameName | None = None,
    author: str = AUTHOR,
    unit: str | None = None,
) -> None:
    """Write .json (everything, bit for bit), .csv, .npz, .pck, or in 2-D .svg, .dxf or .geojson.

    For simulations in 2-D and 3-D, write LAMMPS data (.data, .lmp), extended XYZ (.xyz, .extxyz) or
    VTK (.vtp, .vtk).

    `frame` is as in `read_packing`, and `author` is the second line of a .pck file. `unit`, such as
    "mm", says what the coordinates are in, and gives a drawing its true size. By default it is
    the container's.
    """
    container = packing.container
    check_export(path, container, frame=frame, author=author, unit=unit)
    suffix = as_path(path).suffix.lower()
    if suffix == ".json":
        packing_json.save(packing, path)
        return
    require_feasible(packing)
    frame = default_frame(path, container) if frame is None else frame_name(frame)
    origin = frame_origin(container, frame)
    unit = container.unit if unit is None else unit
    if suffix == ".geojson":
        content = geojson_bytes(packing, origin, unit)
    elif suffix in SIMULATIONS:
        content = SIMULATIONS[suffix](simulation_of(packing, unit and unit_name(unit)))
    elif suffix in DRAWINGS:
        draw = svg_bytes if suffix == ".svg" else dxf_bytes
        content = draw(packing, origin, None if unit is None else unit_named(unit))
    elif suffix == ".npz":
        content = npz_bytes(packing, origin, frame)
    else:
        rows = np.column_stack(as_written(packing, origin)).tolist()
        if suffix == ".pck":
            content = pck_bytes(rows, partial(np.format_float_positional, trim="0"), author)
        else:
            content = csv_bytes(rows, repr, container.dim, packing.names)
    with atomic_write(path) as file:
        file.write(content)


def check_export(
    path: FilePath,
    container: Container,
    *,
    frame: FrameName | None = None,
    author: str = AUTHOR,
    unit: str | None = None,
) -> None:
    """Fail now, before a long search, if `write_packing` would refuse these arguments."""
    suffix = as_path(path).suffix.lower()
    check_writable(path)
    if suffix not in _SUFFIXES:
        raise InputError(f"cannot write {path}: the name must end in {', '.join(_SUFFIXES)}")
    if frame is not None and frame_name(frame) != "container" and suffix == ".json":
        raise InputError(f"cannot write {path} in another frame: JSON keeps the container's own")
    if suffix != ".json" and not _is_name(author):
        raise checks.refuse("author", author, "a name on one line")
    if unit is not None:
        stated = unit_named(unit)
        if container.unit is not None and stated != unit_named(container.unit):
            warnings.warn(
                f"{path} is labelled {unit}, but its numbers stay in the container's "
                f"{container.unit}; read_container(..., unit={unit!r}) converts them",
                stacklevel=1,
            )
    if suffix == ".geojson" and frame is not None and frame_name(frame) != "container":
        raise InputError(f"cannot write {path} in another frame: a map keeps its own")
    if suffix in (*DRAWINGS, ".geojson") and container.dim != 2:
        raise InputError(
            f"cannot write {path}: it holds circles, and these are {container.dim}-D balls"
        )
    if suffix in SIMULATIONS and frame is not None and frame_name(frame) != "container":
        raise InputError(f"cannot write {path} in another frame: it holds its own box")
    if suffix in SIMULATIONS and container.dim not in (2, 3):
        raise InputError(
            f"cannot write {path}: it is for 2-D and 3-D, and these are {container.dim}-D balls"
        )
    if suffix == ".geojson":
        refuse_periodic(container, f"cannot write {path}: GeoJSON", "use .dxf or .svg")
    if suffix == ".dxf":
        require_ezdxf()
    if suffix in (".csv", ".pck") and periods_of(container).count:
        warnings.warn(
            f"{path} holds no container, and so does not say which axes wrap; .json, .npz, .xyz "
            "and .data do",
            stacklevel=1,
        )
    elif suffix == ".pck" and not _is_unit_container(container):
        # From this line, so that a file that is checked several times gives one warning.
        warnings.warn(
            f"{path} keeps your lengths and holds no container, while Packomania's records "
            "are for a unit container, such as a square of side 1 or a disc of radius 1",
            stacklevel=1,
        )


def _is_unit_container(container: Container) -> bool:
    if isinstance(container, Ball):
        return container.radius == 1
    geometry = geometry_of(container)
    lower, upper = geometry.extent()
    return geometry.is_box and bool(np.isclose((upper - lower).max(), 1, rtol=1e-12, atol=0))


def _is_name(author: object) -> bool:
    return isinstance(author, str) and author.isprintable() and any(map(str.isalpha, author))


def csv_bytes(
    rows: _Rows, show: Callable[[Any], str], dim: int, names: Sequence[str] | None
) -> bytes:
    axes = list("xyz"[:dim]) if dim <= 3 else [f"x{j + 1}" for j in range(dim)]
    lines = [",".join([*axes, "r"]), *(",".join(map(show, row)) for row in rows)]
    if names is not None:
        cells = ["name", *map(csv_cell, names)]
        lines = [f"{line},{cell}" for line, cell in zip(lines, cells, strict=True)]
    return "\n".join([*lines, ""]).encode()


def pck_bytes(rows: _Rows, show: Callable[[Any], str], author: str) -> bytes:
    """The largest radius, the author, then the balls by rising radius. `show` uses no exponent."""
    balls = sorted(rows, key=lambda row: row[-1])
    lines = [" ".join(map(show, row)) for row in balls]
    return "\n".join([show(balls[-1][-1] if balls else 0.0), author, *lines, ""]).encode()

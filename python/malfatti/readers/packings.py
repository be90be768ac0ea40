"""Other people's packings: which format a file has, which frame it is in, and whether it fits."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.errors import InputError
from malfatti.packing import Packing
from malfatti.problem import MAX_BALLS
from malfatti.readers import documents, first_line, pac, packing_arrays, packing_json, pck, source
from malfatti.readers.balls import Balls
from malfatti.readers.columns import Columns, Layout, axis_names, parse_layout, refuse_layout
from malfatti.readers.grid import Grid
from malfatti.readers.linear_program import from_constraints
from malfatti.readers.table import parse_table
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path
from malfatti.support.wording import ball_name, count
from malfatti.verification import Verification, verify
from malfatti.verification.origins import FrameName, default_frame, frame_name, frame_origin
from malfatti.verification.written import verify_written
from malfatti.writers.feasible_digits import trimmed


@dataclass(frozen=True, eq=False)
class CheckedFile:
    """`report` judges the file's own numbers, in `frame`; `packing` is in the container's frame.

    `has_radii` is false if the file has only centres, so that the common radius was computed.
    `guessed_index` is true if its first column was dropped, although no heading said to.
    """

    packing: Packing
    report: Verification
    frame: FrameName
    has_radii: bool
    guessed_index: bool


def read_packing(
    path: FilePath,
    container: Container | None = None,
    *,
    frame: FrameName | None = None,
    columns: Columns = None,
) -> Packing:
    """The balls in a table or a Packomania, .pac, JSON, NPY or NPZ file. They may overlap.

    The container may be left out if the file states one. `columns` stands in for a table's header,
    as in "r,x,y". Without radii, the balls get the largest common radius.

    `frame` says where the file's origin is: "container" (the container's own), or the middle
    ("centered") or lowest corner ("corner") of its bounding box. The default is "container", but
    "centered" for a box where the format says so. A warning says if another frame would fit.
    """
    checked = check_file(path, container, frame=frame, columns=columns)
    if checked.report.hint:
        warnings.warn(f"{path}: {checked.report.hint}", stacklevel=2)
    return checked.packing


def check_file(
    path: FilePath,
    container: Container | None = None,
    *,
    frame: FrameName | None = None,
    columns: Columns = None,
) -> CheckedFile:
    """Read and verify a packing. The container may be left out if the file holds one."""
    if container is not None:
        checks.instance("container", container, Container)
    frame, layout = None if frame is None else frame_name(frame), parse_layout(columns)
    is_given = container is not None
    with source.naming(path):
        document = documents.read_document(path)
        frame = frame or _stated_frame(document)
        balls, container = _read(document, container, as_path(path).suffix.lower(), layout)
        if frame is None and balls.centered:
            frame = "centered" if is_given and geometry_of(container).is_box else "container"
        frame = frame or default_frame(path, container)
        if (k := len(balls.centers.values)) > MAX_BALLS:
            raise InputError(f"it has {k:,} balls, above the limit of {MAX_BALLS:,}")
        given = 0.0 if balls.sizes is None else balls.sizes.values / (1 + balls.are_diameters)
        centers, radii = checks.balls(balls.centers.values, given, container.dim, finite=False)
    origin = frame_origin(container, frame)
    if balls.sizes is None:
        radii = _largest_common_radius(container, centers, origin)
    source.tell(path, _reading(balls, container, frame, radii, is_given))
    report = _verdict(balls, container, centers, radii, frame)
    centers = centers + origin if origin.any() else centers
    if report.ok and (origin.any() or report.reading == "written"):
        # Rounding the digits, or the sum, must not spoil a feasible packing.
        radii = trimmed(container, centers, radii, np.zeros(container.dim), np.zeros(k))
    packing = Packing(container, centers, radii)
    return CheckedFile(packing, report, frame, balls.sizes is not None, balls.guessed_index)


def _read(
    document: Any, container: Container | None, suffix: str, layout: Layout | None
) -> tuple[Balls, Container]:
    if isinstance(document, str) and (suffix == ".pac" or pac.is_pac(document)):
        refuse_layout(layout, "a .pac file")
        stated = pac.parse_pac(document)
        rows = stated.balls
        dim = rows.values.shape[1] - 1
        centers, reading = rows.take(list(range(1, dim + 1))), f".pac rows of r,{axis_names(dim)}"
        balls = Balls(centers, rows.take(0), reading, centered=stated.is_centered)
        return balls, container or stated.container()
    if isinstance(document, str) and suffix == ".pck":
        container = _required(container)
        return pck.parse_pck(document, container, layout), container
    if isinstance(document, str | Grid):
        table = parse_table(documents.as_grid(document), layout, counted=True)
        container = _required(container or first_line.stated_container(table, layout))
        return first_line.from_table(table, container, layout), container
    container = _required(container or _own_container(document))
    return packing_arrays.from_document(document, container, layout), container


def _required(container: Container | None) -> Container:
    if container is None:
        raise InputError("it does not say what the container is; give one (--container)")
    return container


def _own_container(document: Any) -> Container | None:
    if packing_json.is_ours(document):
        return packing_json.from_dict(document).container
    return from_constraints(document) if isinstance(document, dict) else None


def _stated_frame(document: Any) -> FrameName | None:
    """Our own NPZ export says which frame it is in."""
    if not isinstance(document, dict) or "malfatti_format" not in document:
        return None
    packing_json.check_version(np.asarray(document["malfatti_format"]).tolist())
    return frame_name(str(document.get("frame")))


def _reading(
    balls: Balls, container: Container, frame: FrameName, radii: Floats, is_given: bool
) -> str:
    reading = count(len(radii), ball_name(container.dim))
    if not is_given:
        reading += " with their container"
    if frame != "container":
        reading += f" in the frame {frame!r}"
    if balls.sizes is None and len(radii):
        return f"{reading}: {balls.reading}; no radii, so each got {radii[0]:.6g}"
    return f"{reading}: {balls.reading}"


def _verdict(
    balls: Balls, container: Container, centers: Floats, radii: Floats, frame: FrameName
) -> Verification:
    if balls.sizes is None or balls.sizes.digits is None or balls.centers.digits is None:
        return verify(container, centers, radii, frame=frame)
    digits = np.column_stack(
        [balls.centers.digits, np.broadcast_to(balls.sizes.digits, len(radii))]
    )
    return verify_written(
        container, centers, radii, digits, frame=frame, are_diameters=balls.are_diameters
    )


def _largest_common_radius(container: Container, centers: Floats, origin: Floats) -> Floats:
    """One radius for each ball; zero if a centre is outside, which `verify` then reports."""
    from scipy.spatial import KDTree

    points = centers[np.isfinite(centers).all(axis=1)]
    zeros = np.zeros(len(points))
    outside = len(geometry_of(container).walls.protrusions(points, zeros, origin).sizes)
    if outside or not 0 < len(np.unique(points, axis=0)) == len(points):
        return np.zeros(len(centers))
    apart = float(np.asarray(KDTree(points).query(points, 2)[0])[:, 1].min())
    radius = min(apart / 2, container.inradius)
    radius -= (
        geometry_of(container)
        .walls.protrusions(points, zeros + radius, origin)
        .sizes.max(initial=0.0)
    )
    return np.full(
        len(centers), trimmed(container, points, zeros + max(radius, 0), origin, zeros)[0]
    )

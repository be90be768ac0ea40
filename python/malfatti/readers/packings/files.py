"""Other people's packings: which format a file has, which frame it is in, and whether it fits."""

import warnings
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from malfatti.containers.container import (
    Container,
    frame_of,
    geometry_of,
    original_of,
    refuse_periodic,
)
from malfatti.containers.limits import show_point
from malfatti.errors import InputError
from malfatti.packing import Packing
from malfatti.problem import MAX_BALLS, Problem
from malfatti.readers import documents, pac, source, units
from malfatti.readers.containers import maps
from malfatti.readers.linear_program import from_constraints
from malfatti.readers.numerals import Numbers
from malfatti.readers.own_files import Saved, saved_with
from malfatti.readers.packings import arrays, first_line, pck
from malfatti.readers.simulations.files import parse_snapshot, refuse_vtk
from malfatti.readers.stated_balls import Balls
from malfatti.readers.tables.columns import (
    Columns,
    Layout,
    advice,
    axis_names,
    parse_layout,
    refuse_layout,
)
from malfatti.readers.tables.grid import Grid
from malfatti.readers.tables.table import parse_table
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path
from malfatti.support.wording import ball_name, count, gaps_text
from malfatti.verification import Verification, verify
from malfatti.verification.origins import FrameName, default_frame, frame_name, frame_origin
from malfatti.verification.written import verify_written
from malfatti.writers.export import DRAWINGS
from malfatti.writers.feasible_digits import trimmed, wrapped_with_blur


@dataclass(frozen=True, eq=False)
class CheckedFile:
    """`report` judges the file's own numbers, in `frame`; `packing` is in the container's frame.

    `has_radii` is false if the file has only centres, so that the common radius was computed.
    `guessed_index` is true if its first column was dropped, although no heading said to.
    `problem` is the one that it was saved with.
    """

    packing: Packing
    report: Verification
    frame: FrameName
    has_radii: bool
    guessed_index: bool
    problem: Problem | None


def read_packing(
    path: FilePath,
    container: Container | None = None,
    *,
    frame: FrameName | None = None,
    columns: Columns = None,
    spacing: float | None = None,
    margin: float | None = None,
) -> Packing:
    """The balls in a table or a Packomania, .pac, JSON, NumPy, LAMMPS or extended XYZ file.

    They may overlap. The container may be left out if the file states one. `columns` stands in for
    a table's header, as in "r,x,y". Without radii, the balls get the largest common radius.

    `frame` says where the file's origin is: "container" (the container's own), or the middle
    ("centered") or lowest corner ("corner") of its bounding box. The default is "container", but
    "centered" for a box where the format says so. A warning says if another frame would fit.

    `spacing` and `margin` are the gaps that the balls are to keep: by default those that the file
    records, or else none.
    """
    checked = check_file(
        path, container, frame=frame, columns=columns, spacing=spacing, margin=margin
    )
    if checked.report.hint:
        warnings.warn(f"{path}: {checked.report.hint}", stacklevel=2)
    return checked.packing


def check_file(
    path: FilePath,
    container: Container | None = None,
    *,
    frame: FrameName | None = None,
    columns: Columns = None,
    spacing: float | None = None,
    margin: float | None = None,
) -> CheckedFile:
    """Read and verify a packing. The container may be left out if the file holds one."""
    if container is not None:
        checks.instance("container", container, Container)
    given = {"spacing": spacing, "margin": margin}
    gaps = {name: checks.length(name, gap) for name, gap in given.items() if gap is not None}
    file = _open(path, container, None if frame is None else frame_name(frame), columns)
    balls, centers, radii, origin = file.balls, file.centers, file.radii, file.origin
    gaps = {"spacing": file.saved.spacing, "margin": file.saved.margin} | gaps
    if balls.sizes is None:
        radii = _largest_common_radius(file.container, centers, origin, **gaps)
    source.tell(path, _reading(file, radii, is_given=container is not None))
    _warn_of_what_is_dropped(path, file, gaps)
    report = _verdict(file, radii, **gaps)
    centers = centers + origin if origin.any() else centers
    centers, rounded = wrapped_with_blur(file.container, centers)
    if report.ok and (origin.any() or rounded.any() or report.reading == "written"):
        # Rounding the digits, or the sum, must not spoil a feasible packing.
        radii = trimmed(
            file.container, centers, radii, np.zeros_like(origin), np.zeros_like(radii), **gaps
        )
    packing = Packing(file.container, centers, radii, names=file.saved.names, **gaps)
    return CheckedFile(
        packing,
        report,
        file.frame,
        balls.sizes is not None,
        balls.guessed_index,
        file.saved.problem,
    )


def container_in(path: FilePath, columns: Columns = None) -> Container:
    """The container that a packing's file states."""
    return _open(path, None, None, columns).container


def with_obstacles(container: Container, path: FilePath, columns: Columns = None) -> Container:
    """The container without the balls in a file, exactly as they stand there."""
    refuse_periodic(container, "--obstacles")
    file = _open(path, container, None, columns)
    centers = file.centers + file.origin
    with source.naming(path):
        if file.balls.sizes is None:
            raise InputError(
                f"obstacles need radii, and it was read as {file.balls.reading}; "
                + advice(f"{axis_names(container.dim)},r")
            )
        pierced = container.without(centers, file.radii)
    source.tell(path, f"obstacles, {_reading(file, file.radii, is_given=True)}")
    _warn_of_what_is_dropped(path, file, {})
    depths = geometry_of(container).walls.protrusions(
        centers, np.zeros(len(centers)), np.zeros(container.dim)
    )
    if len(idle := np.unique(depths.balls[depths.sizes >= file.radii[depths.balls]])):
        warnings.warn(
            f"{path}: the container is clear of {count(len(idle), 'obstacle')}, the first at "
            f"{show_point(centers[idle[0]])}; is the file measured from the container's origin?",
            stacklevel=2,
        )
    return pierced


class _File(NamedTuple):
    """`centers` are measured from `origin`, that of `frame`. Radii that it lacks are zero."""

    balls: Balls
    centers: Floats
    radii: Floats
    container: Container
    frame: FrameName
    origin: Floats
    saved: Saved


def _open(
    path: FilePath, given: Container | None, frame: FrameName | None, columns: Columns
) -> _File:
    layout, suffix = parse_layout(columns), as_path(path).suffix.lower()
    with units.shared_by_files(None if given is None else given.unit), source.naming(path):
        if suffix in DRAWINGS:
            raise InputError("a drawing is read only as a container; give balls as CSV or JSON")
        refuse_vtk(suffix)
        document = documents.read_document(path)
        if maps.is_geojson(document):
            placement = None if given is None else original_of(given).placement
            document = maps.as_circles(document, placement)
        if snapshot := parse_snapshot(document, layout):
            saved, container = snapshot.saved, given or snapshot.container()
            balls = snapshot.placed_in(container, align=frame is None or given is None)
        else:
            saved = saved_with(document)
            balls, container = _read(document, given or saved.container, suffix, layout)
        balls = _on_the_plane(balls, container)
        frame = frame or saved.frame
        if frame is None and balls.centered:
            frame = "centered" if given and geometry_of(container).is_box else "container"
        frame = frame or default_frame(path, container)
        if (k := len(balls.centers.values)) > MAX_BALLS:
            raise InputError(f"it has {k:,} balls, above the limit of {MAX_BALLS:,}")
        sizes = 0.0 if balls.sizes is None else balls.sizes.values / (1 + balls.are_diameters)
        centers, radii = checks.balls(balls.centers.values, sizes, container.dim, finite=False)
    return _File(balls, centers, radii, container, frame, frame_origin(container, frame), saved)


def _on_the_plane(balls: Balls, container: Container) -> Balls:
    """A table's longitudes and latitudes are projected as those of the container were."""
    placement, centers = original_of(container).placement, balls.centers.values
    if placement is None or placement.center is None:
        if balls.are_degrees:
            raise InputError(
                "it is in longitude and latitude, and the container is not; name the columns x "
                "and y, in the file or with --columns, if they hold lengths"
            )
        return balls
    if balls.are_degrees:
        return replace(balls, centers=Numbers(placement.to_plane(centers), None))
    if len(centers) and np.abs(centers - placement.center).max() < 0.5:
        raise InputError(
            "its centres look like longitude and latitude, as the container's are; name the "
            "columns lon and lat, in the file or with --columns"
        )
    return balls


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
    if container is None and isinstance(document, dict):
        container = from_constraints(document)
    container = _required(container)
    return arrays.from_document(document, container, layout), container


def _required(container: Container | None) -> Container:
    if container is None:
        raise InputError("it does not say what the container is; give one (--container)")
    return container


def _reading(file: _File, radii: Floats, *, is_given: bool) -> str:
    reading = count(len(radii), ball_name(file.container.dim))
    if not is_given:
        reading += " with their container"
    if file.frame != "container":
        reading += f" in the frame {file.frame!r}"
    reading += f": {file.balls.reading}"
    if gaps := gaps_text(file.saved.spacing, file.saved.margin):
        reading += f", with {gaps}"
    if file.balls.sizes is None and len(radii):
        reading += f"; no radii, so each got {radii[0]:.6g}"
    return reading


def _warn_of_what_is_dropped(path: FilePath, file: _File, gaps: dict[str, float]) -> None:
    """A packing that is taken up again easily loses an option that it was made with."""
    dropped = [
        f"{name} {getattr(file.saved, name):.12g}"
        for name, gap in gaps.items()
        if gap == 0 < getattr(file.saved, name)
    ]
    if file.saved.container and not geometry_of(file.container).walls.obstacles.count:
        obstacles = geometry_of(file.saved.container).walls.obstacles.count
        dropped += [count(obstacles, "obstacle")] * (obstacles > 0)
    if dropped:
        warnings.warn(
            f"{path} was saved with {' and '.join(dropped)}, which this problem does not have",
            stacklevel=4,
        )


def _verdict(file: _File, radii: Floats, spacing: float, margin: float) -> Verification:
    balls = file.balls
    options: dict[str, Any] = {"frame": file.frame, "spacing": spacing, "margin": margin}
    if balls.sizes is None or balls.sizes.digits is None or balls.centers.digits is None:
        return verify(file.container, file.centers, radii, **options)
    digits = np.column_stack(
        [balls.centers.digits, np.broadcast_to(balls.sizes.digits, len(radii))]
    )
    return verify_written(
        file.container, file.centers, radii, digits, are_diameters=balls.are_diameters, **options
    )


def _largest_common_radius(
    container: Container, centers: Floats, origin: Floats, spacing: float, margin: float
) -> Floats:
    """One radius for each ball; zero if a centre is outside, which `verify` then reports."""
    from scipy.spatial import KDTree

    walls, points = geometry_of(container).walls, centers[np.isfinite(centers).all(axis=1)]
    zeros = np.zeros(len(points))
    outside = len(walls.protrusions(points, zeros, origin, margin=margin).sizes)
    if outside or not 0 < len(np.unique(points, axis=0)) == len(points):
        return np.zeros(len(centers))
    periods = walls.periods
    inside = periods.wrapped(points)
    tree = KDTree(inside, boxsize=periods.sides if periods.count else None)
    apart = min(float(np.asarray(tree.query(inside, 2)[0])[:, 1].min()), periods.shortest)
    # The frame's scale, unlike the inradius, is never an underestimate.
    radius = max(min((apart - spacing) / 2, frame_of(container).scale), 0.0)
    radius -= walls.protrusions(points, zeros + radius, origin, margin=margin).sizes.max(initial=0)
    radii = trimmed(
        container, points, zeros + max(radius, 0), origin, zeros, spacing=spacing, margin=margin
    )
    return np.full(len(centers), radii[0])

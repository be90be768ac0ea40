"""Other people's packings: which columns are what, and which frame they are in."""

import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.packing import Packing
from malfatti.problem import MAX_BALLS
from malfatti.readers import columns, documents, packing_json, source
from malfatti.readers.numerals import NUMBER, is_number, to_float
from malfatti.readers.table import Table, parse_table
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path
from malfatti.verification import Verification, verify
from malfatti.verification.origins import FRAMES, FrameName, default_frame, frame_name, frame_origin
from malfatti.writers.feasible_digits import trimmed

_Balls = tuple[Floats, Floats | None]  # centres, and radii if the file has them


@dataclass(frozen=True, eq=False)
class CheckedFile:
    """`report` judges the file's own numbers, in `frame`; `packing` is in the container's frame.

    `has_radii` is false if the file has only centres, so that the common radius was computed.
    """

    packing: Packing
    report: Verification
    frame: FrameName
    has_radii: bool


def read_packing(
    path: FilePath, container: Container, *, frame: FrameName | None = None
) -> Packing:
    """The balls in a table or a Packomania, JSON, NPY or NPZ file. They may overlap.

    `frame` says where the file's origin is: "container" (the container's own), or the middle
    ("centered") or lowest corner ("corner") of its bounding box. The default is "container", but
    "centered" for a .pck file of a box. A warning says if another frame would fit. Without radii,
    the balls get the largest common radius.
    """
    checked = check_file(path, container, frame=frame)
    if checked.report.hint:
        warnings.warn(f"{path}: {checked.report.hint}", stacklevel=2)
    return checked.packing


def check_file(
    path: FilePath, container: Container | None = None, *, frame: FrameName | None = None
) -> CheckedFile:
    """Read and verify a packing. The container may be left out if the file holds one."""
    if container is not None:
        checks.instance("container", container, Container)
    frame = None if frame is None else frame_name(frame)
    with source.naming(path):
        document = documents.read_document(path)
        container = container or _own_container(document)
        frame = frame or _stated_frame(document) or default_frame(path, container)
        centers, given = _balls(document, container, as_path(path).suffix.lower())
        if len(centers) > MAX_BALLS:
            raise InputError(f"it has {len(centers):,} balls, above the limit of {MAX_BALLS:,}")
        centers, radii = checks.balls(
            centers, 0.0 if given is None else given, container.dim, finite=False
        )
    origin, nothing = frame_origin(container, frame), np.zeros(len(centers))
    if given is None:
        radii = _largest_common_radius(container, centers, origin)
    report = verify(container, centers, radii, frame=frame)
    if origin.any():
        centers = centers + origin
        if report.ok:  # rounding the sum must not spoil a feasible packing
            radii = trimmed(container, centers, radii, np.zeros(container.dim), nothing)
    return CheckedFile(Packing(container, centers, radii), report, frame, given is not None)


def _stated_frame(document: Any) -> FrameName | None:
    """Our own NPZ export says which frame it is in."""
    if not isinstance(document, dict) or "malfatti_format" not in document:
        return None
    packing_json.check_version(np.asarray(document["malfatti_format"]).tolist())
    return frame_name(str(document.get("frame")))


def _own_container(document: Any) -> Container:
    if packing_json.is_ours(document):
        return packing_json.from_dict(document).container
    if isinstance(document, dict) and {"A", "b"} <= set(document):
        return Polytope(
            documents.numbers("A", document["A"]), documents.numbers("b", document["b"])
        )
    raise InputError("it does not say what the container is; give one (--container)")


def _balls(document: Any, container: Container, suffix: str) -> _Balls:
    if isinstance(document, str):
        text, stated = _without_pck_heading(document) if suffix == ".pck" else (document, None)
        table = parse_table(text)
        if stated is not None and not table.names and table.values.shape[1] == container.dim + 1:
            return table.values[:, :-1], table.values[:, -1]  # this layout has no index
        centers, radii = _from_table(table, container)
        return centers, stated if radii is None else radii
    if packing_json.is_ours(document):
        saved = packing_json.from_dict(document)
        return saved.centers, saved.radii
    if not isinstance(document, dict):
        return _from_table(documents.as_table("the balls", document), container)

    sizes = documents.find(document, "radii|radius|r")
    radii = None if sizes is None else documents.numbers("radii", sizes).squeeze()
    rows = documents.find(document, "centers|centres|positions|points|coordinates|coords")
    if rows is None and columns.axes(list(document)):
        return _from_table(documents.from_columns(document), container)
    if rows is None:
        rows = documents.find(document, "circles|balls|spheres|pieces")
    if rows is None:
        rows = documents.only_table(document, "'centers' and 'radii', or one list of rows")
    if isinstance(rows, dict):
        return _balls(rows, container, suffix)
    table = documents.as_table("centers", rows)
    if radii is not None and table.names is None:
        return table.values, radii
    centers, listed = _from_table(table, container)
    return centers, radii if listed is None else listed


def _without_pck_heading(text: str) -> tuple[str, Floats | None]:
    """Blank the lines of the largest radius and the author, and return that radius."""
    heading = re.match(r"\s*+(\S++)[ \t]*\n(\s*+.*[^\W\d_]{2}.*)?", text)
    if heading is None or not NUMBER.fullmatch(heading[1]):
        return text, None
    # A first ball with a NaN has letters too, but is no author.
    words = (heading[2] or "").split()
    end = heading.end(1) if len(words) > 1 and all(map(is_number, words)) else heading.end()
    return "\n" * text.count("\n", 0, end) + text[end:], np.array(to_float(heading[1], 1))


def _from_table(table: Table, container: Container) -> _Balls:
    dim, values, names = container.dim, table.values, table.names or []
    roles = [columns.role(name) for name in names]
    if {"axis", "radius", "diameter"}.intersection(roles):
        return _by_heading(values, names, dim)
    if roles[:1] == ["index"] or _starts_with_index(table, container):
        values = values[:, 1:]
    if values.shape[1] not in (dim, dim + 1):
        raise InputError(
            f"{table.place(0)}: {table.values.shape[1]} columns, but a ball in dimension {dim} "
            f"takes {dim} coordinates, with an optional index before and radius after"
        )
    return values[:, :dim], values[:, dim] if values.shape[1] > dim else None


def _by_heading(values: Floats, names: list[str], dim: int) -> _Balls:
    header = ", ".join(names)
    others = columns.columns_with(names, "unknown", "coefficient")
    axes = columns.axes(names) or others
    if len(axes) != dim:
        raise InputError(
            f"the header {header} has {len(axes)} coordinates, but the dimension is {dim}"
        )
    radii, diameters = (columns.columns_with(names, size) for size in ("radius", "diameter"))
    if len(radii or diameters) > 1:
        raise InputError(f"the header {header} names the radius twice")
    if radii or diameters:
        return values[:, axes], values[:, radii[0]] if radii else values[:, diameters[0]] / 2
    for j in others:
        if j > 0 or not _is_numbering(values[:, 0]):
            raise InputError(
                f"it is ambiguous whether the column {names[j]!r} is the radius; "
                "name it r, or remove it"
            )
    return values[:, axes], None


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
    if np.any(values[:, -1] <= 0) or not _inside(container, values[:, :-1]):
        return bool(counts) or (len(values) > 1 and _inside(container, values[:, 1:]))
    if counts and _inside(container, values[:, 1:]):
        raise InputError(
            f"{table.place(0)}: it is ambiguous whether the first column, which counts the rows, "
            "is an index or a coordinate; add a header such as 'index,x,y' or 'x,y,r'"
        )
    return False


def _inside(container: Container, centers: Floats) -> bool:
    """Whether the centres are clear of the walls in some frame."""
    centers = centers[np.isfinite(centers).all(axis=1)]
    clearance = np.full(len(centers), 1e-9 * container.inradius)
    return any(
        not len(
            geometry_of(container)
            .walls.protrusions(centers, clearance, frame_origin(container, frame))
            .sizes
        )
        for frame in FRAMES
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

"""Writing a packing in the format that the file's suffix names."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.errors import InputError
from malfatti.protocols import PackingLike
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path
from malfatti.verification.origins import FrameName, default_frame, frame_name, frame_origin
from malfatti.writers import packing_json
from malfatti.writers.atomic import atomic_write, check_writable
from malfatti.writers.feasible_digits import as_written, require_feasible


@dataclass(frozen=True, eq=False)
class _Export:
    """What goes into a file; `centers` are measured from `origin`."""

    container: Container
    frame: FrameName
    origin: Floats
    centers: Floats
    radii: Floats
    author: str

    @property
    def rows(self) -> list[list[float]]:
        rows: list[list[float]] = np.column_stack([self.centers, self.radii]).tolist()
        return rows

    @property
    def outline(self) -> Floats:
        return geometry_of(self.container).outline() - self.origin


def write_packing(
    packing: PackingLike,
    path: FilePath,
    *,
    frame: FrameName | None = None,
    author: str = "malfatti",
) -> None:
    """Write .json (everything, bit for bit), .csv, .npz, .pck, or in 2-D .svg or .dxf.

    `frame` is as in `read_packing`, and `author` is the second line of a .pck file.
    """
    container = packing.container
    check_export(path, container, frame=frame)
    suffix = as_path(path).suffix.lower()
    if suffix == ".json":
        packing_json.save(packing, path)
        return
    if not isinstance(author, str) or not author.isprintable() or not any(map(str.isalpha, author)):
        raise checks.refuse("author", author, "a name on one line")
    require_feasible(packing)
    frame = default_frame(path, container) if frame is None else frame_name(frame)
    origin = frame_origin(container, frame)
    export = _Export(container, frame, origin, *as_written(packing, origin), author)
    content = _WRITERS[suffix](export)
    with atomic_write(path) as file:
        file.write(content)


def check_export(path: FilePath, container: Container, *, frame: FrameName | None = None) -> None:
    """Fail now, before a long search, if `write_packing` would refuse these arguments."""
    suffix = as_path(path).suffix.lower()
    check_writable(path)
    if suffix != ".json" and suffix not in _WRITERS:
        raise InputError(f"cannot write {path}: the name must end in .json, {', '.join(_WRITERS)}")
    if frame is not None and frame_name(frame) != "container" and suffix == ".json":
        raise InputError(f"cannot write {path} in another frame: JSON keeps the container's own")
    if suffix in (".svg", ".dxf") and container.dim != 2:
        raise InputError(
            f"cannot write {path}: it holds circles, and these are {container.dim}-D balls"
        )
    if suffix == ".dxf":
        _ezdxf()


def _csv(export: _Export) -> bytes:
    dim = export.container.dim
    axes = list("xyz"[:dim]) if dim <= 3 else [f"x{j + 1}" for j in range(dim)]
    lines = [",".join([*axes, "r"]), *(",".join(map(repr, row)) for row in export.rows)]
    return "\n".join([*lines, ""]).encode()


def _pck(export: _Export) -> bytes:
    """The largest radius, the author, then the balls by rising radius, without exponents."""
    rows = [[export.radii.max(initial=0.0)], *sorted(export.rows, key=lambda row: row[-1])]
    lines = [" ".join(np.format_float_positional(x, trim="0") for x in row) for row in rows]
    return "\n".join([lines[0], export.author, *lines[1:], ""]).encode()


def _npz(export: _Export) -> bytes:
    buffer = io.BytesIO()
    np.savez(
        buffer,
        malfatti_format=packing_json.VERSION,
        centers=export.centers,
        radii=export.radii,
        frame=export.frame,
        **geometry_of(export.container).walls.stored(),
    )
    return buffer.getvalue()


def _svg(export: _Export) -> bytes:
    outline = export.outline
    lower, upper = outline.min(axis=0), outline.max(axis=0)
    size = float(np.max(upper - lower))
    width, height = (upper - lower + size / 25).tolist()
    left, top = float(lower[0]) - size / 50, -float(upper[1]) - size / 50
    pixels = 800 / max(width, height)
    corners = " ".join(f"{x!r},{y!r}" for x, y in outline.tolist())
    # A line as wide as the small circles would hide them.
    hairline = min(size / 800, float(np.median(export.radii)) / 10) if len(export.radii) else 0.0
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{pixels * width:.0f}" '
        f'height="{pixels * height:.0f}" viewBox="{left!r} {top!r} {width!r} {height!r}">',
        f'<g transform="scale(1,-1)" fill="#cfe0f3" stroke="navy" stroke-width="{hairline:.3g}">',
        f'<polygon points="{corners}" fill="none" stroke="black" stroke-width="{size / 500:.3g}"/>',
        *(f'<circle cx="{x!r}" cy="{y!r}" r="{r!r}"/>' for x, y, r in export.rows),
        "</g>\n</svg>\n",
    ]
    return "\n".join(lines).encode()


def _dxf(export: _Export) -> bytes:
    drawing = _ezdxf().new(units=0)
    space = drawing.modelspace()
    for layer in ("CONTAINER", "CIRCLES"):
        drawing.layers.add(layer)
    outline = export.outline
    space.add_lwpolyline(outline.tolist(), close=True, dxfattribs={"layer": "CONTAINER"})
    for x, y, r in export.rows:
        if r > 0:  # CAD programs reject a circle of no size
            space.add_circle((x, y), r, dxfattribs={"layer": "CIRCLES"})
    lower, upper = outline.min(axis=0), outline.max(axis=0)
    drawing.set_modelspace_vport(1.1 * float(np.max(upper - lower)), ((lower + upper) / 2).tolist())
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()


def _ezdxf() -> ModuleType:
    try:
        import ezdxf
    except ImportError:
        raise InputError("writing DXF needs ezdxf: pip install 'malfatti[dxf]'") from None
    return ezdxf


_WRITERS: dict[str, Callable[[_Export], bytes]] = {
    ".csv": _csv,
    ".npz": _npz,
    ".pck": _pck,
    ".svg": _svg,
    ".dxf": _dxf,
}

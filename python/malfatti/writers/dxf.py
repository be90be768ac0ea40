"""A packing as a DXF drawing. CAD programs work in double precision, so nothing is moved."""

import io
from collections.abc import Sequence
from types import ModuleType
from typing import Any

import numpy as np

from malfatti.containers.container import geometry_of, original_of
from malfatti.containers.shapes.loops import TURN, extent_of
from malfatti.errors import InputError
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.writers import images
from malfatti.writers.dxf_curves import add_loop
from malfatti.writers.feasible_digits import as_written
from malfatti.writers.names import dxf_text, font_size
from malfatti.writers.units import Unit

_NO_UNIT = 0
_CAPITALS = 0.7  # their height, by which DXF measures text, over the font size
_GREY = 8  # in the AutoCAD colour index


def dxf_bytes(packing: PackingLike, origin: Floats, unit: Unit | None) -> bytes:
    """Centres are measured from `origin`."""
    drawing = require_ezdxf().new(units=_NO_UNIT if unit is None else unit.dxf_code)
    space = drawing.modelspace()
    geometry = geometry_of(packing.container)
    outline = [loop.placed(-origin) for loop in geometry.region().outline]
    drawing.layers.add("CONTAINER")
    curves = original_of(packing.container).curves
    for curve in curves:
        add_loop(space, curve, origin, {"layer": "CONTAINER"})
    for loop in () if curves else outline:
        if loop.is_circle:
            space.add_circle(loop.centers[0].tolist(), loop.radii[0], {"layer": "CONTAINER"})
        else:
            loop = loop.split(TURN / 2)  # a bulge grows without bound as its arc closes
            points = np.column_stack([loop.corners, np.tan(loop.sweeps / 4)]).tolist()
            space.add_lwpolyline(points, "xyb", close=True, dxfattribs={"layer": "CONTAINER"})

    obstacles = geometry.walls.obstacles
    circles = {"CIRCLES": as_written(packing, origin, images.image_blur(packing.container))}
    drawing.layers.add("CIRCLES")
    if geometry.walls.periods.count:
        circles[images.LAYER] = images.images_of(packing.container, *circles["CIRCLES"], origin)
        drawing.layers.add(images.LAYER, color=_GREY)
    if obstacles.count:
        circles = {"OBSTACLES": (obstacles.centers - origin, obstacles.radii)} | circles
        drawing.layers.add("OBSTACLES", color=_GREY)
    for layer, columns in circles.items():
        for x, y, r in np.column_stack(columns).tolist():
            if r > 0:  # CAD programs reject a circle of no size
                space.add_circle((x, y), r, dxfattribs={"layer": layer})
    if packing.names is not None:
        _add_names(drawing, packing.names, *circles["CIRCLES"])
    lower, upper = extent_of(outline)
    drawing.set_modelspace_vport(1.1 * float(np.max(upper - lower)), ((lower + upper) / 2).tolist())
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()


def _add_names(drawing: Any, names: Sequence[str], centers: Floats, radii: Floats) -> None:
    """On a layer of their own, which a cutter can leave out."""
    from ezdxf.enums import TextEntityAlignment

    drawing.layers.add("NAMES")
    for name, center, radius in zip(names, centers.tolist(), radii.tolist(), strict=True):
        if name and radius > 0:
            style = {"layer": "NAMES", "height": _CAPITALS * font_size(name, radius)}
            text = drawing.modelspace().add_text(dxf_text(name), dxfattribs=style)
            text.set_placement(center, align=TextEntityAlignment.MIDDLE_CENTER)


def require_ezdxf() -> ModuleType:
    try:
        import ezdxf
    except ImportError:
        raise InputError("writing DXF needs ezdxf: pip install 'malfatti[dxf]'") from None
    return ezdxf

"""A packing as a DXF drawing. CAD programs work in double precision, so nothing is moved."""

import io
from types import ModuleType

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.errors import InputError
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.writers.feasible_digits import as_written
from malfatti.writers.units import Unit

_NO_UNIT = 0


def dxf_bytes(packing: PackingLike, origin: Floats, unit: Unit | None) -> bytes:
    """Centres are measured from `origin`."""
    drawing = require_ezdxf().new(units=_NO_UNIT if unit is None else unit.dxf_code)
    space = drawing.modelspace()
    for layer in ("CONTAINER", "CIRCLES"):
        drawing.layers.add(layer)
    outline = geometry_of(packing.container).outline() - origin
    space.add_lwpolyline(outline.tolist(), close=True, dxfattribs={"layer": "CONTAINER"})
    for x, y, r in np.column_stack(as_written(packing, origin)).tolist():
        if r > 0:  # CAD programs reject a circle of no size
            space.add_circle((x, y), r, dxfattribs={"layer": "CIRCLES"})
    lower, upper = outline.min(axis=0), outline.max(axis=0)
    drawing.set_modelspace_vport(1.1 * float(np.max(upper - lower)), ((lower + upper) / 2).tolist())
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()


def require_ezdxf() -> ModuleType:
    try:
        import ezdxf
    except ImportError:
        raise InputError("writing DXF needs ezdxf: pip install 'malfatti[dxf]'") from None
    return ezdxf

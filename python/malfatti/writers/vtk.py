"""A packing as VTK poly data: a vertex with a radius for each ball, and the box as field data."""

import base64

import numpy as np

from malfatti.writers.simulation_box import Simulation

_XML_TYPES = {"f": "Float64", "i": "Int64"}
_SCALARS = "SCALARS radius double 1\nLOOKUP_TABLE default"


def vtp_bytes(simulation: Simulation) -> bytes:
    k = len(simulation.radii)
    text = " ".join(map(str, f"{simulation.note}\0".encode()))
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="PolyData" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
        "<PolyData>\n<FieldData>",
        *(_xml_array(name, values) for name, values in _fields(simulation).items()),
        f'<Array type="String" Name="malfatti" NumberOfTuples="1" format="ascii">{text}</Array>',
        f'</FieldData>\n<Piece NumberOfPoints="{k}" NumberOfVerts="{k}">',
        f'<PointData Scalars="radius">\n{_xml_array("radius", simulation.radii)}\n</PointData>',
        f"<Points>\n{_xml_array('center', simulation.centers)}\n</Points>\n<Verts>",
        _xml_array("connectivity", np.arange(k, dtype=np.int64)),
        _xml_array("offsets", np.arange(1, k + 1, dtype=np.int64)),
        "</Verts>\n</Piece>\n</PolyData>\n</VTKFile>\n",
    ]
    return "\n".join(lines).encode()


def legacy_vtk_bytes(simulation: Simulation) -> bytes:
    """Its binary numbers are big-endian."""
    k, fields = len(simulation.radii), _fields(simulation)
    blocks = {
        **{f"{name} 1 {len(each)} double": each.astype(">f8") for name, each in fields.items()},
        f"POINTS {k} double": simulation.centers.astype(">f8"),
        f"VERTICES {k} {2 * k}": np.column_stack([np.ones(k), np.arange(k)]).astype(">i4"),
        f"POINT_DATA {k}\n{_SCALARS}": simulation.radii.astype(">f8"),
    }
    head = (
        f"# vtk DataFile Version 3.0\nmalfatti {simulation.note}\nBINARY\nDATASET POLYDATA\n"
        f"FIELD FieldData {len(fields)}\n"
    )
    parts = (b"%s\n%s\n" % (title.encode(), each.tobytes()) for title, each in blocks.items())
    return head.encode() + b"".join(parts)


def _fields(simulation: Simulation) -> dict[str, np.ndarray]:
    """The bounds are in VTK's order: the lower and the upper of x, then of y and of z."""
    bounds = np.column_stack([simulation.lower, simulation.upper]).ravel()
    return {"bounds": bounds, "periodic": np.array(simulation.wraps, dtype=np.int64)}


def _xml_array(name: str, values: np.ndarray) -> str:
    kind, width = values.dtype.kind, values.shape[1] if values.ndim > 1 else 1
    data = values.astype(f"<{kind}8").tobytes()
    return (
        f'<DataArray type="{_XML_TYPES[kind]}" Name="{name}" NumberOfComponents="{width}" '
        f'NumberOfTuples="{len(values)}" format="binary">'
        f"{base64.b64encode(len(data).to_bytes(8, 'little') + data).decode()}</DataArray>"
    )

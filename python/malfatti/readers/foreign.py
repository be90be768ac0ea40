"""Formats that are not read: known by their suffix or their first bytes, and refused by name."""

import re

from malfatti.errors import InputError

_TO_GEOJSON = "convert it to GeoJSON in metres, with QGIS or `ogr2ogr -t_srs ...`"
_TO_DXF = "export the face to be packed as DXF"
_MESH = f"{_TO_DXF}, or a convex solid as OFF"
_TRACE = "trace its outline, as Inkscape can, and save that as SVG"
# The name, the suffixes, how a file begins, and what to do.
_FORMATS = (
    ("DWG", ".dwg", rb"AC10\d\d\0", "save the drawing as DXF"),
    ("KML", ".kml .kmz", rb"(?s).{0,400}<kml\b", _TO_GEOJSON),
    ("GPX", ".gpx", rb"(?s).{0,400}<gpx\b", _TO_GEOJSON),
    ("GML", ".gml", None, _TO_GEOJSON),
    ("TopoJSON", ".topojson", rb'\s*\{\s*"type"\s*:\s*"Topology"', _TO_GEOJSON),
    ("a shapefile", ".shp .shx .dbf .prj", rb"\0\0\x27\x0a|(?s:PK\x03\x04.*\.shp)", _TO_GEOJSON),
    ("a GeoPackage", ".gpkg", None, _TO_GEOJSON),
    ("STL", ".stl", rb"\s*solid\b.*\s+facet\s", _MESH),
    ("a mesh", ".obj .ply .3mf .gltf .glb", rb"ply\s+format\s", _MESH),
    ("STEP", ".step .stp", rb"\s*ISO-10303-21;", _TO_DXF),
    ("IGES", ".iges .igs", None, _TO_DXF),
    ("a CAD program's own format", ".sldprt .ipt .f3d .fcstd .3dm .skp .dgn", None, _TO_DXF),
    ("PDF", ".pdf", rb"%PDF-\d", "open it in Inkscape, and save it as SVG"),
    ("PostScript", ".eps .ps", rb"%!PS", "open it in Inkscape, and save it as SVG"),
    ("a drawing program's own format", ".ai .cdr .lbrn .lbrn2", None, "export it as SVG or DXF"),
    ("a picture", ".png .jpg .jpeg .gif .bmp .tif .tiff .webp", rb"\x89PNG|\xff\xd8\xff", _TRACE),
)


def refuse_by_start(data: bytes) -> None:
    for name, _, start, advice in _FORMATS:
        if start and re.match(start, data[:1000]):
            raise InputError(f"{name} is not read; {advice}")


def refuse_by_suffix(suffix: str) -> None:
    """For a file that could not be read. One that can may have any name."""
    for name, suffixes, _, advice in _FORMATS:
        if suffix in suffixes.split():
            raise InputError(f"{name} is not read; {advice}") from None

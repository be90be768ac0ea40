"""Maps as GIS programs save them, and formats that are refused by their name."""

import json
import sys

import pytest

import malfatti as mf
from malfatti.readers import units
from malfatti.readers.packings.files import with_obstacles


def feature(kind, coordinates, **properties):
    geometry = kind and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def plot(left, right, bottom=0, top=40, **properties):
    ring = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]
    return feature("Polygon", [ring], **properties)


@pytest.fixture
def save(write):
    def save(*features, crs=None):
        system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
        document = {"type": "FeatureCollection", "features": features, **system}
        return write("a.geojson", json.dumps(document))

    return save


def test_adjoining_plots_are_joined_or_chosen_by_name(save):
    path = save(plot(0, 60, name="west"), plot(60, 100, name="east"))
    assert mf.read_container(path).volume == pytest.approx(4000)
    assert mf.read_container(path, layer="West").volume == pytest.approx(2400)
    with pytest.raises(mf.InputError, match="'north'; it has 1 named 'west', 1 named 'east'"):
        mf.read_container(path, layer="north")


def test_an_area_on_another_is_not_guessed(save):
    with pytest.raises(mf.InputError, match=r"'field' and one named 'pond' overlap.*--layer"):
        mf.read_container(save(plot(0, 60, name="field"), plot(9, 20, 9, 20, name="pond")))


def test_what_is_no_area_is_skipped_and_said(save, caplog):
    caplog.set_level("INFO", "malfatti")
    hilly = feature("Polygon", [[[0, 0, 5], [10, 0, 7], [10, 6], [0, 6, 9], [0, 0, 5]]])
    others = feature(None, None), feature("Point", [1, 1]), feature("LineString", [[0, 0], [3, 1]])
    assert mf.read_container(save(hilly, *others)).volume == pytest.approx(60)
    assert "skipped 1 feature without a geometry, 1 point, 1 open line" in caplog.text


def test_an_open_line_is_closed_only_on_request(save):
    path = save(feature("LineString", [[0, 0], [10, 0], [10, 6]]))
    with pytest.raises(mf.InputError, match=r"open.*\(0, 0\).*\(10, 6\).*--outline"):
        mf.read_container(path)
    assert mf.read_container(path, outline=True).volume == pytest.approx(30)


def test_the_unit_of_the_coordinate_system(save, monkeypatch):
    path = save(plot(980_000, 980_100, 0, 50), crs="urn:ogc:def:crs:EPSG::2263")
    with units.shared_by_files():
        assert mf.read_container(path).vertices[:, 0].min() == 980_000
        assert units.of_container() == "ft"
    with units.shared_by_files("m"):
        assert mf.read_container(path).inradius == pytest.approx(25 * 1200 / 3937)
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.warns(UserWarning, match=r"not known.*malfatti\[maps\]"):
        mf.read_container(path)


def test_degrees_and_stretched_maps(save):
    for crs in (None, "EPSG:4258"):
        field = mf.read_container(save(plot(10, 10.0018, 60, 60.0009), crs=crs))
        assert field.volume == pytest.approx(10_071, abs=1)
    with pytest.warns(UserWarning, match="Mercator"):
        mf.read_container(save(plot(0, 9), crs="EPSG:3857"))


def test_points_with_a_size_are_obstacles(save):
    box = mf.Polytope.box([30, 10])
    for size in ({"radius": 5}, {"Diameter": 10}):
        path = save(feature("Point", [15, 5, 300], height=12, **size))
        assert with_obstacles(box, path) == box.without((15, 5), 5)
    with pytest.raises(mf.InputError, match="property 'radius' or 'diameter'"):
        with_obstacles(box, save(feature("Point", [15, 5])))


@pytest.mark.parametrize("row", ['"{}",{}', "{1};{0}", '{1}\t"{0}"'])
def test_a_table_with_a_column_of_wkt(write, row):
    shapes = {"north": "POLYGON ((0 0,50 0,50 30,0 30,0 0))", "b": "POLYGON ((0 0,9 0,0 -2,0 0))"}
    lines = [
        "Plots, 2020",
        "",
        row.format("WKT", "name"),
        *(row.format(wkt, name) for name, wkt in shapes.items()),
    ]
    path = write("a.csv", "\n".join(lines))
    assert mf.read_container(path).volume == pytest.approx(1509)
    assert mf.read_container(path, layer="north").volume == pytest.approx(1500)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.xml", '<?xml version="1.0"?>\n<kml></kml>', "KML is not read.*GeoJSON"),
        ("a", b"\0\0\x27\x0a\0\0", "shapefile is not read"),
        ("a.stl", bytes(84), "STL is not read.*DXF"),
        ("a.txt", "solid a\nfacet normal 0 0 1\n", "STL is not read"),
        ("a.stp", "ISO-10303-21;\nHEADER;", "STEP is not read"),
        ("a.dxf", b"%PDF-1.7", "PDF is not read"),
    ],
)
def test_other_formats_are_refused_by_name(write, name, content, cause):
    with pytest.raises(mf.InputError, match=cause):
        mf.read_container(write(name, content))

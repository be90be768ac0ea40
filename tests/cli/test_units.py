"""A unit is carried from every file and typed length to the answer, and never guessed."""

import json
import math
from pathlib import Path

import ezdxf
import numpy as np
import pyproj
import pytest

import malfatti as mf

QUICK = "--iterations 3"
FIELD = [[10, 60], [10.0018, 60], [10.0018, 60.0009], [10, 60.0009], [10, 60]]
EARTH = pyproj.Geod(ellps="WGS84")


def plate(code):
    drawing = ezdxf.new(units=0)
    drawing.modelspace().add_lwpolyline([(0, 0), (4, 0), (4, 3), (0, 3)], close=True)
    drawing.header["$INSUNITS"] = code
    drawing.saveas("plate.dxf")


def svg(head="", size="px"):
    page = f'width="288{size}" height="144{size}" viewBox="0 0 28.8 14.4"'
    body = '<path d="M0 0H28.8V14.4H0Z" fill="none" stroke="red"/>'
    Path("a.svg").write_text(f'{head}<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>')


def save_feature(name, kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    Path(name).write_text(json.dumps(feature))


@pytest.mark.parametrize(
    ("line", "size", "radius"),
    [
        ("plate.dxf --diameter 25.4 --unit mm", "101.6 x 76.2 mm", 12.7),
        ("plate.dxf --diameter 25.4mm", "4 x 3 in", 0.5),
        ("box:4inx3in --diameter 25.4mm", "4 x 3 in", 0.5),
        ("box:4x3in --radius 1/2in", "4 x 3 in", 0.5),
        ("box:4inx76.2mm --radius 0.5in --unit cm", "10.16 x 7.62 cm", 1.27),
    ],
)
def test_lengths_are_converted_and_the_answer_names_the_unit(run, line, size, radius):
    plate(1)
    outcome = run(f"count {line} {QUICK}")
    assert outcome.out.startswith("12 circles fit")
    assert f"The container measures {size}." in outcome.out
    assert "warning" not in outcome.err
    fields = run(f"count {line} {QUICK} --json").json
    assert (fields["unit"], fields["radii"][0]) == (size.split()[-1], pytest.approx(radius))


def test_gaps_lists_bounds_and_the_tolerance_take_units(run):
    fit = f"fit box:1mx1m --diameters 10cm,4in --spacing 3mm --margin 1cm {QUICK} --json"
    fields = run(fit).json
    assert (fields["radii"], fields["spacing"], fields["margin"]) == ([0.05, 0.0508], 0.003, 0.01)
    assert run(f"pack disc:1m -k 1 --max-radius 5cm {QUICK} --json").json["radii"] == [0.05]
    Path("a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="4cm" height="2cm" viewBox="0 0 4 2">'
        '<ellipse cx="2" cy="1" rx="2" ry="1"/></svg>'
    )
    assert "at most 0.01" in run(f"count a.svg --radius 9mm --tolerance 0.1mm {QUICK}").err


def test_a_containers_unit_is_assumed_only_with_a_warning(run):
    Path("parts.csv").write_text("diameter (in),qty\n12,2\n")
    outcome = run(f"fit box:600x400 --sizes parts.csv {QUICK}")
    assert "assumed to measure 600 x 400 in" in outcome.err
    assert "The container measures 600 x 400 in." in outcome.out
    assert "warning" not in run(f"fit box:600x400 --sizes parts.csv --unit mm {QUICK}").err
    outcome = run(f"smallest disc --sizes parts.csv {QUICK}")
    assert "warning" not in outcome.err
    assert "24 x 24 in" in outcome.out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("count box:9x9 --radius 1in --spacing 1mm", "--unit"),
        ("fit box:9x9 --radii 2,1in --unit mm", "only some of its numbers have a unit"),
        ("count box:9x9 --radius 1furlong", "a length, as in"),
        ("count box:9x9 --radius 1 --unit px", "one of nm"),
        ("count plate.dxf --radius 1mm", "the unknown unit 99"),
        ("count a.svg --radius 1mm", "--dpi"),
        ("count a.svg --radius 1 --unit mm", "--dpi"),
        ("count plate.dxf --radius 1 --dpi 96", "sized in pixels"),
        ("count box:9x9 --radius 1 --coordinates planar", "from a map"),
    ],
)
def test_what_is_no_length_never_meets_one(run, line, cause):
    plate(99)
    svg(size="")
    assert cause in run(line, 2).err


def test_pixels_get_their_size_from_the_dpi_or_the_program(run):
    svg("<!-- Generator: Adobe Illustrator 16.0.0 -->")
    assert mf.read_container("a.svg").unit is None
    assert mf.read_container("a.svg").volume == pytest.approx(28.8 * 14.4)
    assert mf.read_container("a.svg", unit="in").volume == pytest.approx(4 * 2)
    assert mf.read_container("a.svg", unit="in", dpi=96).volume == pytest.approx(3 * 1.5)
    assert mf.read_container("a.svg", dpi=25.4).unit == "mm"


def test_python_converts_parts_to_the_containers_unit(run):
    plate(1)
    Path("parts.csv").write_text("diameter (mm)\n50.8\n")
    container = mf.read_container("plate.dxf").without((0, 0), 1)
    assert mf.read_parts("parts.csv").unit == "mm"
    parts = mf.read_parts("parts.csv", unit=container.unit)
    assert (parts.radii.tolist(), parts.unit) == ([1], "in")
    Path("balls.csv").write_text("x (mm),y (mm),r (mm)\n50.8,50.8,25.4\n")
    assert mf.read_packing("balls.csv", container).radii.tolist() == [1]


@pytest.mark.parametrize("name", ["field.geojson", "field.wkt", "field.csv"])
def test_degrees_are_projected_to_metres(run, name):
    save_feature("field.geojson", "Polygon", [FIELD])
    Path("field.wkt").write_text(f"SRID=4326;POLYGON(({','.join(f'{x} {y}' for x, y in FIELD)}))")
    Path("field.csv").write_text("lat,lon\n" + "\n".join(f"{y},{x}" for x, y in FIELD))
    field = mf.read_container(name)
    assert field.unit == "m"
    assert field.volume == pytest.approx(EARTH.polygon_area_perimeter(*zip(*FIELD, strict=True))[0])


def test_geojson_comes_out_on_the_map_that_went_in(run):
    save_feature("field.geojson", "Polygon", [FIELD])
    save_feature("oak.geojson", "Point", oak := [10.0005, 60.0003], radius=15)
    given = "field.geojson --obstacles oak.geojson"
    run(f"pack {given} -k 7 --objective equal {QUICK} -o trees.geojson")
    trees = json.loads(Path("trees.geojson").read_text())["features"]
    places = [tree["geometry"]["coordinates"] for tree in trees]
    radius = trees[0]["properties"]["radius"]
    apart = min(EARTH.inv(*p, *q)[2] for i, p in enumerate(places) for q in places[:i])
    assert apart == pytest.approx(2 * radius, rel=1e-6)
    assert min(EARTH.inv(*oak, *place)[2] for place in places) > (15 + radius) * (1 - 1e-6)
    assert run(f"verify trees.geojson --container {given}").out.startswith("PASS")


def test_obstacles_in_a_table_must_say_that_they_are_degrees(run):
    save_feature("field.geojson", "Polygon", [FIELD])
    Path("oak.csv").write_text("10.0009,60.00045,45\n")
    line = f"count field.geojson --radius 15 --obstacles oak.csv {QUICK}"
    assert "lon and lat" in run(line, 2).err
    assert run(f"{line} --columns lon,lat,r --json").json["count"] == 0


def test_a_projected_map_keeps_its_system(run):
    Path("a.wkt").write_text("SRID=2263;POLYGON((1000 0,1100 0,1100 50,1000 50,1000 0))")
    run(f"count a.wkt --radius 7.6 --unit m {QUICK} -o a.geojson")
    saved = json.loads(Path("a.geojson").read_text())
    assert saved["crs"]["properties"]["name"] == "EPSG:2263"
    assert [each["properties"]["unit"] for each in saved["features"]] == ["m", "m"]
    assert all(1024 < each["geometry"]["coordinates"][0] < 1076 for each in saved["features"])
    assert run("verify a.geojson --container a.wkt --unit m").out.startswith("PASS")


def test_a_large_map_is_read_only_as_told(run):
    ring = [[6.001, 46], [10.001, 46], [8, 47.5], [6.001, 46]]
    save_feature("land.geojson", "Polygon", [ring])
    with pytest.raises(mf.InputError, match=r"look like longitude and latitude.*--coordinates"):
        mf.read_container("land.geojson")
    assert mf.read_container("land.geojson", coordinates="planar").volume == pytest.approx(3)
    area = EARTH.polygon_area_perimeter(*zip(*ring, strict=True))[0]
    land = mf.read_container("land.geojson", coordinates="degrees", unit="km")
    assert math.isclose(land.volume * 1e6, area, rel_tol=1e-3)
    save_feature("land.geojson", "Polygon", [(np.array(ring) * (8, 1)).tolist()])
    with pytest.raises(mf.InputError, match="no flat map"):
        mf.read_container("land.geojson", coordinates="degrees")


def test_a_saved_packing_keeps_its_unit(run):
    run(f"count box:4x3in --radius 0.5 {QUICK} -o a.json")
    assert mf.load("a.json").container.unit == "in"
    run("verify a.json -o a.dxf")
    assert ezdxf.readfile("a.dxf").units == 1
    assert run(f"count a.json --diameter 25.4mm {QUICK}").out.startswith("12 circles")
    assert (
        "it is in inches and the container in mm"
        in run("verify a.json --container box:4x3mm", 2).err
    )

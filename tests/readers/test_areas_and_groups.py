import math

import numpy as np
import pytest

import malfatti as mf
from malfatti.writers.parts import write_parts


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "parts.csv").write_text(text, encoding="utf-8")
        return mf.read_parts(tmp_path / "parts.csv", **options)

    return read


@pytest.mark.parametrize(
    ("text", "options", "areas", "unit"),
    [
        ("name,area\nA,900\nB,400", {}, [900, 400], None),
        ("Area\n900\n400", {}, [900, 400], None),
        ("name;Area (mm²);qty\nA;900,5;2", {}, [900.5, 900.5], "mm"),
        ("name,area_cm2\nA,9\nB,4", {"unit": "mm"}, [900, 400], "mm"),
        ("name,area in sq in\nA,1\nB,2", {"unit": "mm"}, [645.16, 1290.32], "mm"),
        ("name,area [m^2]\nA,9\nB,4", {}, [9, 4], "m"),
        ("name,area (ha)\nA,9\nB,4", {}, [9e4, 4e4], "m"),
        ("name,area,qty\nA,9 cm²,1\nB,400 mm2,1", {}, [9, 4], "cm"),
        ("name,area,unit\nA,9,cm2\nB,400,mm2", {"unit": "mm"}, [900, 400], "mm"),
        ("Areas in cm²\nname,area\nA,9\nB,4", {"unit": "mm"}, [900, 400], "mm"),
        ("name,area\n,cm²\nA,9\nB,4", {"unit": "mm"}, [900, 400], "mm"),
        ("name,area\nA,900\nB,400\n,1300", {}, [900, 400], None),
        ("A,900\nB,400", {"columns": "name,area"}, [900, 400], None),
        ("name,d,area\nA,2,900\nB,2,400", {"columns": "name,skip,area"}, [900, 400], None),
        ("name,d (mm),area (cm2)\nA,20,3.1\nB,40,12.6", {}, [100 * math.pi, 400 * math.pi], "mm"),
        ("cable,OD,area\nA,2,1.5\nB,2,2.5", {}, [math.pi, math.pi], None),
        ("name,d,area\nA,2,kitchen\nB,2,hall", {}, [math.pi, math.pi], None),
    ],
)
def test_areas(read, text, options, areas, unit):
    parts = read(text, **options)
    assert math.pi * parts.radii**2 == pytest.approx(areas, rel=1e-12)
    assert parts.unit == unit


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,diameter,area\nA,12,900\nB,8,400", "name,diameter,skip or name,skip,area"),
        ("name,area (mm)\nA,900\nB,400", "which is a length"),
        ("name,area\nA,900 mm\nB,400 mm", "'900 mm' is not an area"),
        ("name,area\nA,900\nB,-400", "line 3: '-400' is not an area"),
        ("name,area\nA,900\nB,0", "line 3: the size of a part must be positive"),
        ("name,area,qty\nA,9 cm2,1\nB,400,1", "only some"),
        ("name,surface area\nA,900\nB,400", "'name,area'"),
        ("name,area (barn)\nA,900\nB,400", "seem to be areas"),
        ("cable,area (mm2)\nA,1.5\nB,2.5", "conductor"),
        ("name,area,area (cm2)\nA,900,9\nB,400,4", "ambiguous which"),
    ],
)
def test_areas_that_are_refused(read, text, cause):
    with pytest.raises(mf.InputError) as refusal:
        read(text)
    assert cause in str(refusal.value)


JOB = "name,d,Thickness (mm),material,batch\na,9,6,Steel,1\nb,8,6.0,steel,2\nc,7,10,brass,2\n"


def test_groups(read):
    parts = read(JOB, group="material,thickness,batch")
    assert parts.groups == ("Steel, 6, 1", "Steel, 6, 2", "brass, 10, 2")
    parts = read("d,qty,thickness\n9,2,6 mm\n8,1,6\n7,1,3", group="Thickness")
    assert parts.groups == ("6 mm", "6 mm", "6 mm", "3")
    assert read("9,x\n8,y", columns="d,group", group="group").groups == ("x", "y")
    plain = read("name,d,material\na,9,304\nb,8,316")
    assert (plain.groups, plain.traits) == (None, {"material": ("304", "316")})


@pytest.mark.parametrize(
    ("text", "group", "cause"),
    [
        (JOB, "colour", "no column is called 'colour'.*'material'"),
        (JOB, 2, "heading of a column"),
        ("d,thickness,qty\n9,6,1\n8,,1", "thickness", "line 3: 'thickness' is empty"),
    ],
)
def test_groups_that_are_refused(read, text, group, cause):
    with pytest.raises(mf.InputError, match=cause):
        read(text, group=group)


def test_a_written_list_is_read_back(tmp_path):
    names = ("=1+1", 'a, "b"', "#2", "007", "007", "unused")
    radii, values = np.array([1 / 3, 0.25, 0.125, 1e-3, 1e-3, 9]), np.arange(6.0).clip(0, 3)
    traits = {"Thickness (in)": ("1/4", "1/4", "@x", "0.5", "0.5", "1")}
    path = tmp_path / "rest.csv"
    write_parts(path, range(5), radii, "in", names=names, values=values, traits=traits)
    assert '"\'=1+1",' in path.read_text()
    parts = mf.read_parts(path, group="thickness")
    assert (parts.names, parts.groups, parts.unit) == (
        names[:5],
        traits["Thickness (in)"][:5],
        "in",
    )
    assert (parts.radii.tolist(), parts.values.tolist()) == (radii[:5].tolist(), [0, 1, 2, 3, 3])

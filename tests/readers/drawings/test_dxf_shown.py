"""What a CAD program shows of a DXF file, also of one that breaks the rules."""

import numpy as np
import pytest
from ezdxf import xclip

import malfatti as mf
from malfatti.containers.container import geometry_of
from malfatti.readers import units

PLATE = [(0, 0), (100, 0), (100, 60), (0, 60)]
CORNERS = " ".join(f"10 {x} 20 {y}" for x, y in PLATE)
POLYLINE = (
    "0 POLYLINE 66 1 70 1 " + "".join(f"0 VERTEX 10 {x} 20 {y} " for x, y in PLATE) + "0 SEQEND"
)
R12 = "0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 0 ENDSEC"


def dxf(entities, before="", end="0 EOF"):
    return "\n".join(f"{before} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC {end}".split())


def lines(form):
    edges = zip(PLATE, PLATE[1:] + PLATE[:1], strict=True)
    return " ".join(form.format(*start, *end) for start, end in edges)


@pytest.mark.parametrize(
    "text",
    [
        dxf(lines("0 LINE 10 {0} 11 {2} 20 {1} 21 {3}")),
        dxf(lines("0 LINE 10 {0} 20 {1} 30 0 11 {2} 21 {3} 31 1e-6")),
        dxf(f"0 LWPOLYLINE 8 0 90 4 70 1 {CORNERS}", R12),
        dxf(f"0 LWPOLYLINE 90 4 70 1 {CORNERS} 0 MTEXT 10 0 20 0 1 A"),
        dxf(POLYLINE, "0 SECTION 2 TABLES 0 TABLE 2 DWGMGR 70 0 0 ENDTAB 0 ENDSEC"),
        dxf(POLYLINE, end=""),
        dxf(POLYLINE, end="0 EOF and more"),
    ],
    ids=["order", "z", "no subclass", "no version", "unknown table", "no EOF", "trailer"],
)
def test_what_cad_programs_overlook(write, text):
    assert mf.read_container(write("a.dxf", text)) == mf.Polytope.from_vertices(PLATE)


def test_a_new_entity_under_an_old_version_keeps_its_mirroring(write):
    entity = f"0 LWPOLYLINE 100 AcDbEntity 100 AcDbPolyline 90 4 70 1 {CORNERS} 210 0 220 0 230 -1"
    container = mf.read_container(write("a.dxf", dxf(entity, R12)))
    assert np.ravel(geometry_of(container).extent()).tolist() == [-100, 0, 0, 60]


def test_a_bad_number_is_named_by_its_line(write):
    with pytest.raises(mf.InputError, match="line 8 has '1,5' in place of a number"):
        mf.read_container(write("a.dxf", dxf("0 CIRCLE 40 1,5")))


@pytest.mark.parametrize(
    ("name", "page", "encoding"),
    [
        ("Контур", 1251, "cp1251"),
        ("外形", 932, "cp932"),
        ("A–1", 1252, "cp1252"),
        ("Tür", 1251, "utf-8"),
    ],
)
def test_layer_names_in_their_code_page(write, name, page, encoding):
    header = f"0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_{page} 0 ENDSEC"
    text = dxf(f"0 CIRCLE 8 {name} 10 0 20 0 40 2 0 CIRCLE 10 0 20 0 40 1", header)
    assert mf.read_container(write("a.dxf", text.encode(encoding)), layer=name) == mf.Ball(2, 2)


def test_a_closed_spline_through_fit_points(space, read_dxf):
    space.add_spline([(0, 0), (50, -10), *PLATE[1:]]).closed = True
    assert read_dxf().volume == pytest.approx(9234, abs=1.5)


def test_a_spline_with_fourfold_knots(space, read_dxf):
    controls = np.roll(np.repeat(PLATE, 4, axis=0), -2, axis=0)
    space.add_open_spline(controls.tolist(), knots=np.repeat(range(5), 4).tolist())
    assert read_dxf().volume == pytest.approx(6000)


@pytest.mark.parametrize("end", [6.283, 6.2832])
def test_an_ellipse_whose_whole_turn_is_rounded(space, read_dxf, end):
    space.add_lwpolyline(PLATE, close=True)
    space.add_ellipse((50, 30), (20, 0), 0.5, 0, end)
    assert read_dxf().volume == pytest.approx(6000 - 200 * np.pi, abs=0.5)


def test_a_hatch_counts_only_alone(space, read_dxf, told):
    paths = space.add_hatch().paths
    paths.add_polyline_path(PLATE)
    half = paths.add_edge_path()
    half.add_line((10, 30), (30, 30))
    half.add_arc((20, 30), 10, 180, 360, ccw=False)
    paths.add_edge_path().add_ellipse((70, 30), (10, 0), 0.5)
    assert read_dxf().volume == pytest.approx(6000 - 100 * np.pi, abs=0.6)
    space.add_circle((0, 0), 1)
    assert read_dxf() == mf.Ball(2)
    assert told().endswith("skipped 1 HATCH")


@pytest.fixture
def insert(space):
    """Two holes in a plate, by a block."""
    space.add_lwpolyline(PLATE, close=True, dxfattribs={"layer": "CUT"})
    block = space.doc.blocks.new("holes")
    for x in (0, 40):
        block.add_circle((x, 0), 5, {"layer": "CUT"})
    return space.add_blockref("holes", (30, 30), {"layer": "OLD"})


def test_a_frozen_layer_hides_a_whole_insert_and_one_that_is_off_does_not(space, insert, read_dxf):
    layer = space.doc.layers.add(insert.dxf.layer)
    layer.off()
    assert read_dxf().volume == pytest.approx(6000 - 50 * np.pi)
    layer.freeze()
    assert read_dxf().volume == read_dxf(layer="CUT").volume == 6000


def test_a_clipped_insert(insert, read_dxf, told):
    clip = xclip.XClip(insert)
    clip.set_block_clipping_path([(-9, -9), (9, 9)])
    assert read_dxf() == mf.Polytope.from_vertices(PLATE).without((30, 30), 5)
    assert told().endswith("skipped 1 outside a clip")
    clip.set_block_clipping_path([(0, -9), (9, 9)])
    with pytest.raises(mf.InputError, match=r"XCLIP.*hides a part of the CIRCLE"):
        read_dxf()
    clip.disable_clipping()
    assert read_dxf().volume == pytest.approx(6000 - 50 * np.pi)


def test_paper_space_is_read_if_only_one_layout_has_curves(space, read_dxf, told):
    space.doc.layout("Layout1").add_lwpolyline(PLATE, close=True)
    assert read_dxf().volume == 6000
    assert "paper space 'Layout1'" in told()
    space.doc.layouts.new("B").add_circle((0, 0), 1)
    with pytest.raises(mf.InputError, match=r"paper space.*'Layout1', 'B'"):
        read_dxf()


def test_line_types(space, read_dxf, told):
    space.doc.linetypes.add("FOLD", [3, 2, -1])
    space.add_circle((0, 0), 100)
    inner = space.add_circle((0, 0), 70, {"linetype": "CENTER"})
    assert read_dxf() == mf.Ball(2, 100)
    assert told().endswith("skipped 1 of the line type 'CENTER'")
    inner.dxf.linetype = "BYLAYER"
    inner.dxf.layer = space.doc.layers.add("inner", linetype="FOLD").dxf.name
    with pytest.raises(mf.InputError, match=r"'FOLD'.*--line-type continuous"):
        read_dxf()
    assert read_dxf(line_type="continuous") == mf.Ball(2, 100)
    assert read_dxf(line_type="all") == mf.Ball(2, 100).without((0, 0), 70)


def test_colours_come_from_the_entity_its_layer_or_its_insert(space, insert, read_dxf):
    space.doc.layers.add("CUT", color=1)
    own, by_block = insert.block()
    own.rgb, by_block.dxf.color, insert.dxf.color = (0, 0x12, 0x34), 0, 5
    with pytest.warns(UserWarning, match="1 in red, 1 in #001234, 1 in blue"):
        read_dxf()
    assert read_dxf(line_color="red").volume == 6000
    assert read_dxf(line_color="red,blue") == mf.Polytope.from_vertices(PLATE).without((70, 30), 5)


@pytest.mark.parametrize(("code", "mm"), [(3, 1609344), (8, 2.54e-5), (16, 1e5), (21, 304.8006096)])
def test_rare_units(space, read_dxf, code, mm):
    space.add_circle((0, 0), 1)
    space.doc.header["$INSUNITS"] = code
    with units.shared_by_files("mm"):
        assert read_dxf().radius == pytest.approx(mm, rel=1e-9)

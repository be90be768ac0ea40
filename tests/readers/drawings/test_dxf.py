"""DXF drawings as CAD programs write them."""

import itertools
import sys

import numpy as np
import pytest

import malfatti as mf
from cases import ELL
from malfatti.containers.container import geometry_of


def square(half, x=0, y=0):
    return [(x - half, y - half), (x + half, y - half), (x + half, y + half), (x - half, y + half)]


def extent(container):
    return np.ravel(geometry_of(container).extent()).tolist()


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_full_circles_stay_exact(space, read_dxf, told, fmt):
    space.add_circle((1, 2), 5)
    assert read_dxf(fmt) == mf.Ball(2, 5, (1, 2))
    space.add_lwpolyline([(0, 1, 1), (2, 1, 1)], "xyb", close=True)
    space.add_arc((1, 4), 0.5, 30, 100)
    space.add_arc((1, 4), 0.5, 100, 30)
    assert read_dxf(fmt) == mf.Ball(2, 5, (1, 2)).without([(1, 1), (1, 4)], [1, 0.5])
    assert told().endswith("a DXF drawing: a disc with 2 round obstacles, 10 x 10")


def test_a_convex_ring_is_a_polytope_and_any_other_an_outline(space, read_dxf):
    space.add_polyline2d(square(9), close=True)
    assert read_dxf() == mf.Polytope.from_vertices(square(9))
    space.add_polyline3d([(x, y, 7) for x, y in ELL], close=True)
    assert read_dxf() == mf.Outline(square(9), [ELL])


def test_loops_nest_into_holes_and_islands(space, read_dxf, told):
    for half in (2, 10, 1, 5):
        space.add_lwpolyline(square(half), close=True)
    space.add_circle((30, 0), 4)
    space.add_circle((30, 0), 2)
    space.add_lwpolyline(square(1, 30), close=True)
    space.add_circle((8, 8), 1)
    container = read_dxf(tolerance=1e-3)
    assert "in 4 parts with 3 holes and 1 round obstacle" in told()
    for x, is_inside in {0: 0, 1.5: 1, 3: 0, 7: 1, 20: 0, 27: 1, 28.5: 0, 30: 1}.items():
        assert mf.verify(container, [(x, 0)], [0.4]).ok == is_inside


def test_loose_curves_are_chained_in_any_order_and_direction(space, read_dxf, told):
    edges = list(itertools.pairwise([*ELL, ELL[0]]))
    for i in (3, 0, 5, 1, 4, 2, 0):
        space.add_line(*edges[i][:: 1 if i % 2 else -1])
    space.add_line((1, 1), (1, 1))
    space.add_lwpolyline(ELL[2:] + ELL[:2], close=True)
    space.add_text("part 7")
    assert read_dxf().volume == mf.Outline(ELL).volume
    assert told().endswith("skipped 2 drawn twice, 1 TEXT, 1 of no length")


@pytest.mark.parametrize("gap", [0.05, -0.05], ids=["short", "overshooting"])
def test_an_open_loop_is_named_with_its_gap(space, read_dxf, told, gap):
    space.add_lwpolyline(
        [(0, gap), (0, 10), (10, 10), (10, 0), (gap, 0)], dxfattribs={"layer": "P"}
    )
    cause = rf"open.* 0.0707 between \(0, {gap}\).*LWPOLYLINE.*'P'.*\({gap}, 0\).*--tolerance"
    with pytest.raises(mf.InputError, match=cause):
        read_dxf()
    assert read_dxf(tolerance=0.1).volume == pytest.approx(100, abs=0.01)
    assert "closed 1 gap of up to 0.0707" in told()


def test_mirrored_entities(space, read_dxf):
    mirrored = {"extrusion": (0, 0, -1)}
    space.add_arc((10, 0), 5, -90, 90, dxfattribs=mirrored)
    space.add_lwpolyline([(10, 5), (8, 0), (10, -5)], dxfattribs=mirrored)
    space.add_circle((12, 1), 1, dxfattribs=mirrored)
    container = read_dxf()
    assert extent(container) == pytest.approx([-15, -5, -8, 5], abs=1e-3)
    assert geometry_of(container).walls.obstacles.table().tolist() == [[1, -12, 1]]


def test_blocks_are_placed_scaled_and_repeated(space, read_dxf):
    hole = space.doc.blocks.new("hole", base_point=(1, 0))
    hole.add_circle((2, 0), 0.5)
    space.doc.blocks.new("row").add_blockref("hole", (0, 0)).grid((1, 2), (0, 3))
    space.add_lwpolyline(square(20), close=True, dxfattribs={"layer": "P"})
    space.add_blockref("row", (5, 0), {"rotation": 90, "xscale": -2, "yscale": 2, "layer": "P"})
    space.add_blockref("hole", (-9, 9), {"xscale": 3, "layer": "P"})
    walls = geometry_of(read_dxf()).walls
    assert walls.obstacles.table() == pytest.approx(np.array([[1, 5, -2], [1, 5, -8]]))
    ellipse = walls.segments.rings[1]
    assert [*ellipse.min(0), *ellipse.max(0)] == pytest.approx([-7.5, 8.5, -4.5, 9.5], abs=4e-3)


def test_blocks_that_swell_are_refused_before_they_are_written_out(space, read_dxf):
    space.doc.blocks.new("b0").add_circle((0, 0), 1)
    for i in range(1, 40):
        block = space.doc.blocks.new(f"b{i}")
        for x in (0, 1):
            block.add_blockref(f"b{i - 1}", (x, 0))
    space.add_blockref("b39", (0, 0))
    with pytest.raises(mf.InputError, match="limit of 200,000"):
        read_dxf()
    space.doc.blocks["b0"].add_blockref("b5", (0, 0))
    with pytest.raises(mf.InputError, match="contains itself"):
        read_dxf()


def test_layers(space, read_dxf, told):
    space.add_lwpolyline(ELL, close=True, dxfattribs={"layer": "Tür"})
    space.add_circle((1, 1), 0.5, {"layer": "Holes"})
    space.add_line((0, 0), (9, 9), {"layer": "guide"})
    space.doc.layers.add("guide").off()
    part = mf.Outline(ELL).without((1, 1), 0.5)
    assert read_dxf() == part
    assert "skipped 1 on the hidden layer 'guide'" in told()

    space.add_lwpolyline(square(50), close=True)
    with pytest.raises(mf.InputError, match=r"ambiguous.*'Tür'.*'0'.*--layer"):
        read_dxf()
    assert read_dxf(layer="tür, holes") == read_dxf(layer=["Tür", "Holes"]) == part
    assert read_dxf(layer="Tür") == mf.Outline(ELL)
    assert read_dxf(layer="all").inradius > 20
    with pytest.raises(mf.InputError, match=r"layer 'door'.*'Tür'"):
        read_dxf(layer="door")


@pytest.mark.parametrize(
    ("corner", "sign"), [((297, 210), "paper"), ((50, 40), "text"), ((5, 2), "text")]
)
def test_what_may_be_a_frame_is_not_guessed(space, read_dxf, corner, sign):
    space.add_lwpolyline([(0, 0), (corner[0], 0), corner, (0, corner[1])], close=True)
    space.add_lwpolyline(np.add(ELL, 9), close=True)
    if sign == "text":
        space.add_mtext("Scale 1:1")
    with pytest.raises(mf.InputError, match=f"frame.*{sign}.*--layer all"):
        read_dxf()
    assert len(read_dxf(layer="all").rings) == 2


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda s: s.add_circle((9, 0), 2), r"cross each other at \(10, "),
        (lambda s: s.add_lwpolyline(square(2, 8, 8), close=True), "run along each other"),
        (lambda s: [s.add_line((0, 0), p) for p in square(1)], r"curves meet at \(0, 0\)"),
        (
            lambda s: s.add_lwpolyline([(0, 0), (2, 2), (2, 0), (0, 2)], close=True),
            r"itself at \(1, 1\)",
        ),
        (
            lambda s: s.add_lwpolyline(
                [(0, 0, 0.1), (2, 2, 0), (2, 0, 0), (0, 2, 0)], "xyb", close=True
            ),
            "itself",
        ),
        (lambda s: s.add_circle((0, 0), 1, {"extrusion": (0, 1, 1)}), "CIRCLE.*xy plane"),
        (lambda s: s.add_line((0, 0, 0), (1, 1, 1)), "LINE.*xy plane"),
        (lambda s: s.add_circle((0, np.nan), 1), "CIRCLE.*NaN"),
        (lambda s: s.add_blockref("lost", (0, 0)), "block 'lost'"),
    ],
)
def test_refusals(space, read_dxf, draw, cause):
    space.add_lwpolyline(square(10), close=True)
    draw(space)
    with pytest.raises(mf.InputError, match=cause):
        read_dxf()


def tags(*pairs):
    return "".join(f"{code}\n{value}\n" for code, value in pairs)


BARE = tags(
    *[(0, "SECTION"), (2, "ENTITIES"), (0, "CIRCLE"), (8, 0), (10, 1), (20, 1), (40, 0.5)],
    *[(0, "LWPOLYLINE"), (100, "AcDbEntity"), (8, 0), (100, "AcDbPolyline"), (90, 3), (70, 1)],
    *[(10, 0), (20, 0), (10, 5), (20, 0), (42, 0.3), (10, 0), (20, 5), (0, "ENDSEC"), (0, "EOF")],
)


def test_only_a_unit_that_the_file_states_is_reported(space, read_dxf, write, told):
    mf.read_container(write("no suffix", BARE.replace("\n", " \r\n")))
    assert told().endswith("5 x 5; curves flattened inward by at most 0.0005")
    space.add_circle((0, 0), 1)
    space.doc.units = 1
    assert read_dxf().radius == 1
    assert told().endswith("2 x 2 in")


def test_damaged_files(write, check_damaged, monkeypatch):
    check_damaged(mf.read_container, "a.dxf", BARE.encode())
    for content, cause in [
        (BARE[:-20], "damaged DXF"),
        (b"AC1032\0\0", "DWG"),
        ("x,y", "not a DXF"),
    ]:
        with pytest.raises(mf.InputError, match=cause):
            mf.read_container(write("a.dxf", content))
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    monkeypatch.delitem(sys.modules, "malfatti.readers.drawings.dxf.walk")
    with pytest.raises(mf.InputError, match=r"malfatti\[dxf\]"):
        mf.read_container(write("a.dxf", BARE))

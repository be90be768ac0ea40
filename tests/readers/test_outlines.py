"""`read_container` on formats other than drawings, and packings in round containers."""

import json

import numpy as np
import pytest

import malfatti as mf
from cases import ELL, TRIANGLE_1

HOLE = [(0.5, 0.5), (1, 0.5), (1, 1)]
PIERCED = mf.Outline(ELL, [HOLE])


def rows(ring, between="\n"):
    return between.join(f"{x} {y}" for x, y in [*ring, ring[0]])


COUNTED = f"6\n{rows(ELL)}\nH 3\n{rows(HOLE)}\nend"
FILES = {
    "a.wkt": f"POLYGON (({rows(ELL, ',')}), ({rows(HOLE, ',')}))",
    "a.geojson": json.dumps(
        {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ELL, HOLE]}}
    ),
    "a.json": json.dumps({"name": "L", "outer": ELL, "holes": [HOLE]}),
    "b.json": json.dumps({"vertices": [{"y": y, "x": x} for x, y in ELL], "Holes": [HOLE]}),
    "a.txt": COUNTED,
    "b.txt": COUNTED.replace(".", ",").replace(" ", "\t").replace("\n", "\r\n"),
}


@pytest.mark.parametrize("name", FILES)
def test_rings_are_outlines(write, check_damaged, name):
    path = write(name, FILES[name])
    assert mf.read_container(path) == PIERCED
    with pytest.raises(mf.InputError, match="not convex"):
        mf.read_polytope(path)
    check_damaged(mf.read_container, name, FILES[name].encode())


@pytest.mark.parametrize(
    "text",
    [
        f"POLYGON (({rows(TRIANGLE_1, ',')}))",
        json.dumps({"outer": TRIANGLE_1, "holes": []}),
        rows(TRIANGLE_1),
    ],
)
def test_a_convex_ring_is_still_a_polytope(write, text):
    container = mf.read_container(write("a", text))
    assert isinstance(container, mf.Polytope)
    assert container == mf.read_polytope(write("a", text))


def test_a_bare_list_is_an_outline_only_on_request(write):
    path = write("a.csv", f"x y\n{rows(ELL)}")
    with pytest.raises(mf.InputError, match=r"not convex: vertex 3.*--outline.*--hull"):
        mf.read_container(path)
    assert mf.read_container(path, outline=True) == mf.Outline(ELL)
    assert mf.read_container(path, hull=True) == mf.read_polytope(path, hull=True)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", {}, r"itself at \(1, 1\)"),
        (f"LINESTRING ({rows(ELL, ',')[:-4]})", {}, r"open.*\(0, 0\).*\(0, 3\)"),
        (COUNTED.removesuffix("end"), {}, "must be `end`"),
        (COUNTED.replace("H 3", "H 5"), {}, "line 9: the count is 5, and 3 corners"),
        (COUNTED + "\n3", {}, "follows `end`"),
        (json.dumps({"outer": ELL, "cutouts": [HOLE]}), {}, "'cutouts'"),
        (json.dumps({"outer": ELL, "obstacles": {"radii": [1]}}), {}, "--obstacles"),
        (json.dumps({"A": [[1], [-1]], "b": [1, 1], "obstacles": [[0, 0.1]]}), {}, "--obstacles"),
        (f"x y\n{rows(ELL)}\n\n{rows(HOLE)}", {"outline": True}, "line 10.*another ring"),
        ("x y z\n0 0 0\n1 0 0\n0 1 0\n0 0 1", {"outline": True}, "rows of x and y"),
        (rows(ELL), {"outline": True, "hull": True}, "not both"),
        (rows(ELL), {"layer": "0"}, "only a DXF or SVG"),
        (rows(ELL), {"tolerance": 0}, "tolerance"),
    ],
)
def test_refusals(write, text, options, cause):
    with pytest.raises(mf.InputError, match=cause):
        mf.read_container(write("a", text), **options)


@pytest.mark.parametrize("name", ["a.json", "a.npz"])
def test_a_saved_packing_gives_its_whole_container(tmp_path, name):
    container = mf.Polytope.cube(2).without((0, 0), 0.2)
    mf.Packing(container, [(0.5, 0.5)], [0.25]).save(tmp_path / name)
    assert mf.read_container(tmp_path / name) == container
    with pytest.raises(mf.InputError, match="read_container"):
        mf.read_polytope(tmp_path / name)


@pytest.mark.parametrize(("kind", "center"), [("Circle", [1, 2]), ("Sphere", [1, 2, 0])])
def test_a_pac_file_with_a_round_container(write, kind, center):
    place = " ".join(map(str, center))
    path = write("a.pac", f"#CONTAINER\n{kind}\n1\n3 {place}\n#CONTENT\n{kind}\n1\n2.5 {place}\n")
    packing = mf.read_packing(path)
    assert packing.container == mf.read_container(path) == mf.Ball(len(center), 3, center)
    assert (packing.centers.tolist(), packing.radii.tolist()) == ([center], [2.5])


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("is_given", [False, True])
def test_unit_balls_under_their_enclosing_radius(write, dim, is_given):
    centers = np.zeros((3, dim))
    centers[:, 0] = -2.0, 0.0, 2.0
    path = write("a.txt", "3 3.0\n" + "\n".join(" ".join(map(str, row)) for row in centers))
    packing = mf.read_packing(path, mf.Ball(dim, 3) if is_given else None)
    assert (packing.container, packing.radii.tolist()) == (mf.Ball(dim, 3), [1, 1, 1])


def test_a_slight_dent_is_kept_and_the_rounding_of_a_straight_side_is_not(write):
    dented = mf.read_container(write("dent.wkt", "POLYGON((0 0,5 6e-09,10 0,10 10,0 10,0 0))"))
    assert not mf.verify(dented, [(5, 5)], [5]).ok
    straight = mf.read_container(write("side.wkt", "POLYGON((0 0,0.1 0.3,0.3 0.9,-1 1,0 0))"))
    assert isinstance(straight, mf.Polytope)

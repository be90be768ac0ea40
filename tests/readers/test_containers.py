"""`read_polytope` and `parse_container`: each format, as people and programs write it."""

import io
import json
import pickle

import numpy as np
import pytest

import malfatti as mf
from cases import TRIANGLE_1
from malfatti.readers import source
from malfatti.readers.containers.text import parse_container

T = mf.Polytope.from_vertices(TRIANGLE_1)
RING = [[2, 2], [4, 19], [24, 8], [2, 2]]
POLYGON = {"type": "Polygon", "coordinates": [RING]}
TETRAHEDRON_OFF = "OFF\n4 4 6\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 1 2\n3 0 1 3\n3 0 2 3\n3 1 2 3\n"
DENTED_OFF = """OFF 5 6 9
0 0 0\n1 0 0\n0 1 0\n0 0 1\n.2 .2 .2
3 0 1 2\n3 0 1 3\n3 0 2 3\n3 1 2 4\n3 2 3 4\n3 1 3 4
"""


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def npz(**arrays):
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


TEXTS = {
    "plain.csv": "2,2\n4,19\n24,8\n",
    "header.csv": "X, Y\n2, 2\n4, 19\n24, 8",
    "swapped.csv": "y,x\n2,2\n19,4\n8,24\n",
    "title.csv": "Triangle 1, from the survey\n\nx (mm),y (mm)\n2,2\n\n4,19\n24,8\n,\n",
    "pandas.csv": ",0,1\n0,2,2\n1,4,19\n2,24,8\n",
    "r.csv": '"","x","y"\n"1",2,2\n"2",4,19\n"3",24,8\n',
    "labels.csv": "A,2,2\nB,4,19\nC,24,8\n",
    "remarks.csv": "id,x,y,note\n7,2,2,gate\n8,4,19,\n9,24,8,oak\n",
    "decimal commas.csv": "x;y\n2,0;2,0\n4,0;19,0\n2,4e1;8,0\n",
    "inequalities.csv": "a1,a2,b\n3,-11,-16\n11,20,424\n-17,2,-30\n",
    "tabs.tsv": "vertex\tx\ty\n1\t2\t2\n2\t4\t19\n3\t24\t8\n",
    "index.txt": "  1   2.0   2.0\n  2   4.0  19.0\n  3  24.0   8.0\n",
    "count.txt": "3\n2 2\n4 19\n24 8\n",
    "area.txt": "Area: 181 m\n2 2\n4 19\n24 8\n",
    "closed ring.txt": "3\n2 2\n4 19\n24 8\n2 2\n",
    "qhull.txt": "2 rbox 4 D2\n4\n2 2\n4 19\n9 9\n24 8\n",
    "qhalf.txt": "2 1\n9 9\n3 3\n3 -11 16\n11 20 -424\n-17 2 30\n",
    "turned inequalities.csv": "b,a2,a1\n-16,-11,3\n424,20,11\n-30,2,-17\n",
    "units.csv": "x,y\nmm,mm\n2,2\n4,1.9 cm\n24,8\n",
    "fortran.dat": "# x y\n2d0 2d0\n4d0 1.9D+1  # the top\n48/2 8\n",
    "tuples.txt": "(2, 2),\n(4, 19),\n(24, 8)\n",
    "rows.json": json.dumps(TRIANGLE_1),
    "vertices.json": json.dumps({"name": "T", "Vertices": TRIANGLE_1}),
    "records.json": json.dumps([{"x": x, "y": y} for x, y in TRIANGLE_1]),
    "columns.json": json.dumps({"x": [2, 4, 24], "y": [2, 19, 8]}),
    "walls.json": json.dumps({"A": T.A.tolist(), "b": T.b.tolist()}, indent=1),
    "polygon.geojson": json.dumps(POLYGON),
    "collection.geojson": json.dumps(
        {"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": POLYGON}]}
    ),
    "polygon.wkt": "POLYGON ((2 2, 4 19,\n 24 8, 2 2))",
    "postgis.txt": "SRID=25832;MultiPolygon Z(((2 2 5,4 19 5,24 8 5,2 2 5)))\n",
    "walls.ine": "T\nH-representation\nbegin\n3 3 integer\n-16 -3 11\n424 -11 -20\n-30 17 -2\nend",
    "lrs.ine": "*T\nbegin\n***** 3 rational\n-16/3 -1 11/3 424\n-11 -20 -30 17 -2\nend\nvolume",
    "points.ext": "V-representation\nbegin\n4 3 real\n1 2. 2.\n1 4 19\n1 9 9\n2 48 16\nend\n",
}
BINARIES = {
    "rows.npy": npy(np.array(TRIANGLE_1, dtype=">i2", order="F")),
    "records.npy": npy(np.array(TRIANGLE_1, dtype=[("x", "f4"), ("y", "f4")])),
    "vertices.npz": npz(vertices=TRIANGLE_1),
    "unnamed.npz": npz(arr_0=TRIANGLE_1),
    "walls.npz": npz(A=T.A, b=T.b),
}
SAVED_AS = {
    "UTF-8": str.encode,
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16, CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "upper case": lambda text: text.upper().encode(),
    "typeset minus": lambda text: text.replace("-1", "−1").encode(),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_files_give_the_triangle_however_they_are_saved(write, name):
    for how, encode in SAVED_AS.items():
        assert mf.read_polytope(write(name, encode(TEXTS[name]))) == T, how


@pytest.mark.parametrize("name", BINARIES)
def test_numpy_files_give_the_triangle(write, name):
    assert mf.read_polytope(write(name, BINARIES[name])) == T


def test_a_title_in_a_legacy_code_page(write):
    assert mf.read_polytope(write("t.csv", "Fläche\n2;2\n4;19\n24;8\n".encode("cp1252"))) == T


def test_a_first_column_that_counts_may_be_x(write):
    container = mf.read_polytope(write("t.csv", "0,0\n1,5\n2,1\n"))
    assert container.vertices.tolist() == [[0, 0], [2, 1], [1, 5]]


def test_lrs_nonnegative_adds_the_walls_of_the_orthant(write):
    path = write("t.ine", "nonnegative\nbegin\n1 3 integer\n12 -3 -4\nend\n")
    assert mf.read_polytope(path).inradius == pytest.approx(1)


def test_off_with_colours_comments_and_a_bent_face(write):
    corners = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
    corners[7] = (0.999999, 1, 1)
    vertices = "".join(f"{x} {y} {z} 1 0 0 1\n" for x, y, z in corners)
    faces = ["0 1 3 2", "4 5 7 6", "0 1 5 4", "2 3 7 6", "0 2 6 4", "1 3 7 5"]
    text = f"# a cube\nCOFF\n8 6 12\n{vertices}" + "".join(f"4 {f} .5 .5 .5\n" for f in faces)
    assert mf.read_polytope(write("cube.off", text)).volume == pytest.approx(1, abs=1e-6)


def test_off_in_two_dimensions(write):
    assert mf.read_polytope(write("t.off", "nOFF\n2\n3 1 3\n2 2\n4 19\n24 8\n3 0 1 2\n")) == T


def test_hull_reaches_every_format(write):
    assert mf.read_polytope(write("t.off", DENTED_OFF), hull=True).volume == pytest.approx(1 / 6)
    assert mf.read_polytope(write("t.csv", "2,2\n9,9\n4,19\n24,8"), hull=True) == T
    assert mf.read_polytope(write("t.wkt", "POLYGON((2 2,9 9,4 19,24 8))"), hull=True) == T


@pytest.mark.parametrize("seed", range(10))
def test_random_tables_read_back_bit_for_bit(write, seed):
    rng = np.random.default_rng(seed)
    dim = 2 + seed % 3
    points = rng.normal(size=(dim + 1, dim)) * 10.0 ** rng.integers(-9, 9)
    separator, mark = [(",", "."), (";", ","), ("\t", ","), (" ", "."), ("|", ".")][seed % 5]
    rows = [[repr(x).replace(".", mark) for x in point] for point in points.tolist()]
    if rng.random() < 0.5:
        rows = [[str(i), *row] for i, row in enumerate(rows, start=1)]
    path = write("t.txt", "\n".join(map(separator.join, rows)))
    assert sorted(mf.read_polytope(path).vertices.tolist()) == sorted(points.tolist())


REFUSED = [
    ("t.csv", "", "the file is empty"),
    ("t.csv", "x,y\n", "line 1: expected a table of numbers"),
    ("t.csv", "x,y\n2,2\n4,l9\n24,8\n", "line 3: 'l9' is not a number"),
    ("t.csv", "n/a,2\n4,19\n24,8\n0,9\n", "line 1: 'n/a' is not a number"),
    ("t.csv", "x,y\n2,2\n4,\n24,8\n", "line 3: a number is missing"),
    ("t.csv", "2,2\n4,19,1\n24,8\n", "line 2: expected 2 cells"),
    ("t.csv", "2,2\n4,NaN\n24,8\n", "line 2: nan is not a finite number"),
    ("t.csv", "x\n2\n4\n24\n", "line 2: there is one column"),
    ("t.csv", "x;y\n0;0\n1.200;0\n0;900\n", "line 3: '1.200' is ambiguous"),
    ("t.csv", 'x,y\n5,0\n"1,200",0\n0,9\n', "line 3: .*thousands"),
    ("t.csv", "x,y,depth\n2,2,1\n4,19,3\n24,8,2\n", "ambiguous whether the column 'depth'"),
    ("t.txt", "1 0 0\n2 1 0\n3 1 1\n4 0 1\n", "line 1: it is ambiguous .* index or a coordinate"),
    ("t.txt", "4\n2 2\n4 19\n24 8\n", "line 1: a lone 4"),
    ("t.csv", "0,0\n2,0\n2,1\n1,1\n1,2\n0,2\n", "not convex: vertex 3"),
    ("t.csv", b"\x1f\x8b\x08\x00", "not a text file"),
    ("t.json", '{"vertices":\n [[2, 2],]}', "line 2: not valid JSON"),
    ("t.json", '{"name": "表示", "A": 1}'.encode("cp932"), "save the file as UTF-8"),
    ("t.json", '{"A": [[1, 0]]}', "A but no b"),
    ("t.json", '{"A": [[1]], "b": [1], "A_eq": [[1]], "b_eq": [0]}', "equations in 'A_eq'"),
    ("t.json", '{"A": [[1]], "b": [1], "senses": [">"]}', "'senses' is not read"),
    ("t.json", '{"A": [[1, 1]], "b": [1], "bounds": [0, 0, 1, 1]}', "bounds must be 1 or 2 pairs"),
    ("t.json", json.dumps({"vertices": RING, "holes": [RING]}), "it has 'holes'"),
    ("t.csv", "a1,a2\n2,2\n4,19\n24,8\n", "neither a1, a2, ..., b"),
    ("t.csv", "x (m),y (mm)\n2,2\n4,19\n24,8\n", "the units m and mm are mixed"),
    ("t.json", '{"b": [1], "b": [2]}', "'b' appears twice"),
    ("t.json", '{"vertices": [[2, 2], [4, "n/a"], [24, 8]]}', "must be a number, got 'n/a'"),
    ("t.json", "[[2, 2], [4, true], [24, 8]]", "must be a number, got True"),
    ("t.json", '{"side": 3}', "expected 'vertices', or 'A' and 'b'; its keys are 'side'"),
    ("t.json", "[" * 100_000, "nested too deeply"),
    ("t.geojson", '{"type": "Point", "coordinates": [0, 0]}', "must be 'Polygon'"),
    ("t.wkt", "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1))", "hole"),
    ("t.wkt", "POLYGON ((0 0, 9 0,\n 0 9", "line 2: a bracket"),
    ("t.wkt", "POLYGON EMPTY", "empty"),
    ("t.ine", "begin\n2 2 integer\n1 1\n1 -1\n", "'end' is missing"),
    ("t.ine", "begin\n3 2 integer\n1 1\n1 -1\nend\n", "line 5: 3 rows of 2 take 6 numbers"),
    ("t.ine", "begin\n2 2 rational\n1/0 1\n1 -1\nend\n", "line 3: '1/0' is not a number"),
    ("t.ine", "begin\n2 2 integer\n1 1\n1 -1\nend\nlinearity 1 1\n", "flat"),
    ("t.ine", "linearity 1 3\nbegin\n2 2 integer\n1 1\n1 -1\nend\n", "line 1: .*row 3"),
    ("t.ine", "begin\n2 2 integer\n-2 1\n1 -1\nend\n", "empty"),
    ("t.ext", "begin\n2 3 integer\n1 0 0\n0 1 2\nend\n", r"line 4: .*unbounded.*\(1, 2\)"),
    ("t.off", TETRAHEDRON_OFF[:22], "ends where a vertex should be"),
    ("t.off", TETRAHEDRON_OFF.replace("3 1 2 3", "3 1 2 4"), "line 10: expected a face"),
    ("t.off", "OFF\n1000000000000 1 0\n", "above the limit"),
    ("t.off", DENTED_OFF, "not convex: vertex 4"),
    ("t.npy", npy(np.array([{}])), "pickled objects, which are never opened"),
    ("t.npz", npz(vertices=np.array([{}])), "pickled objects, which are never opened"),
    ("t.npy", pickle.dumps(TRIANGLE_1), "a pickle is never opened"),
    ("t.npy", npy(np.eye(3)).replace(b"(3, 3), }     ", b"(3, 999999), }"), "too short"),
    ("t.npy", npy(np.eye(3) * 1j), "real numbers"),
]


@pytest.mark.parametrize(("name", "content", "cause"), REFUSED, ids=[row[2] for row in REFUSED])
def test_a_bad_file_is_refused_with_its_name_and_the_cause(write, name, content, cause):
    path = write(name, content)
    with pytest.raises(mf.InputError, match=cause) as refusal:
        mf.read_polytope(path)
    assert str(refusal.value).startswith(f"{path}: ")


@pytest.mark.parametrize("name", [*TEXTS, *BINARIES])
def test_damage_gives_a_container_or_a_message(check_damaged, name):
    check_damaged(mf.read_polytope, name, BINARIES.get(name) or TEXTS[name].encode())


def test_a_damaged_mesh_gives_a_container_or_a_message(check_damaged):
    check_damaged(mf.read_polytope, "t.off", TETRAHEDRON_OFF.encode())


def test_a_huge_table_is_refused_before_its_numbers_are_read(write):
    with pytest.raises(mf.InputError, match="more cells than the limit of 4,000,000"):
        mf.read_polytope(write("t.csv", ("1," * 900 + "oops\n") * 5_000))


def test_paths_that_are_no_file(tmp_path):
    for path, cause in (tmp_path / "gone.csv", "No such file"), (tmp_path, "cannot read it"):
        with pytest.raises(mf.InputError, match=cause):
            mf.read_polytope(path)
    with pytest.raises(mf.InputError, match="path must be the name of a file"):
        mf.read_polytope(3)


def test_the_size_limit_holds_for_files_and_for_what_they_unpack_to(write, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 2**20)
    for path in write("t.csv", "1,2\n" * 300_000), write("t.npz", npz(A=np.zeros((10**5, 2)))):
        with pytest.raises(mf.InputError, match="larger than the limit of 1 MiB"):
            mf.read_polytope(path)


@pytest.mark.parametrize(
    ("text", "container"),
    [
        ("Square", mf.Polytope.cube(2)),
        ("triangle", mf.Polytope.regular_polygon(3)),
        ("cube", mf.Polytope.cube(3)),
        ("cube:5", mf.Polytope.cube(5)),
        ("simplex:4", mf.Polytope.simplex(4)),
        ("polygon:7", mf.Polytope.regular_polygon(7)),
        ("box:2x1.5", mf.Polytope.box([2, 1.5])),
        ("2,2 4,19 24,8", T),
        ("(2, 2), (4, 19), (24, 8)", T),
        ("2 2; 4 19; 24 8", T),
        ("POLYGON((2 2,4 19,24 8,2 2))", T),
        ("-1,0 1,0 0,1", mf.Polytope.from_vertices([(-1, 0), (1, 0), (0, 1)])),
    ],
)
def test_a_container_by_name_or_inline(text, container):
    assert parse_container(text) == container


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sqare", "not a file that exists.*square, triangle"),
        ("cube:x", "a whole number"),
        ("box:2y1", "joined by x"),
        ("0,0 1,0 1", "the vertex '1' must be as many numbers"),
    ],
)
def test_a_bad_name_is_refused(text, cause):
    with pytest.raises(mf.InputError, match=cause):
        parse_container(text)


@pytest.mark.parametrize(
    ("text", "columns", "other_columns", "other_volume"),
    [
        ("3\n4\n-1 0 0\n0 -1 0\n1 0 -2\n0 1 -1\n", "a1,a2,offset", "x,y,z", 1 / 3),
        ("2 4\n0 0\n2 0\n2 1\n0 1\n", "dim,count/x,y", "/x,y", 5),
        ("1 0 0\n2 2 0\n3 2 1\n4 0 1\n", "index,x,y", "x,y,z", 2 / 3),
    ],
)
def test_columns_settle_a_file_with_two_readings(write, text, columns, other_columns, other_volume):
    path = write("t.txt", text)
    with pytest.raises(mf.InputError, match=f"line 1: .*ambiguous.*{columns}"):
        mf.read_polytope(path)
    assert mf.read_polytope(path, columns=columns).inradius == pytest.approx(0.5)
    assert mf.read_polytope(path, columns=other_columns, hull=True).volume == pytest.approx(
        other_volume
    )


def test_qhull_files_with_one_reading(write):
    corners = "".join(f"{x} {y} {z}\n" for x in (0, 1) for y in (0, 1) for z in (0, 1))
    assert mf.read_polytope(write("t.txt", f"3 8\n{corners}")).volume == pytest.approx(1)
    walls = mf.read_polytope(write("t.txt", "3\n4\n1 0 -1\n-1 0 -1\n0 1 -1\n0 -1 -1\n"))
    assert (walls.dim, walls.volume) == (2, 4)


@pytest.mark.parametrize(
    "bounds",
    [
        {"bounds": [[0, None], [0, 9]], "A_eq": None},
        {"bounds": [0, None], "A_eq": []},
        {"lb": [0, 0]},
        {"bounds": {"lb": 0, "ub": [9, None]}},
    ],
)
def test_the_bounds_of_a_linear_program_are_walls(write, bounds):
    program = {"A_ub": [[3, 4], [-1, 0], [0, -1]], "b_ub": [12, 5, 5]} | bounds
    assert mf.read_polytope(write("t.json", json.dumps(program))).inradius == pytest.approx(1)


def test_degrees_that_no_flat_map_holds_are_refused(write):
    path = write("t.csv", "lat,lon\n2,2\n19,4\n8,24\n")
    with pytest.raises(mf.InputError, match=r"t.csv: .*no flat map.*--columns"):
        mf.read_polytope(path)
    assert mf.read_polytope(path, columns="y,x") == T


def test_columns_are_refused_where_there_are_none(write):
    with pytest.raises(mf.InputError, match="--columns is for a table, and this is a WKT polygon"):
        mf.read_polytope(write("t.wkt", TEXTS["polygon.wkt"]), columns="x,y")

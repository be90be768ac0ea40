"""`read_packing`: which columns are what, and which frame they are in."""

import json
from functools import partial

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from malfatti.readers.packings import files as packings
from malfatti.readers.packings.files import check_file

SQUARE = mf.Polytope.cube(2)
BALLS = [[0.75, 0.25, 0.125], [0.5, 0.75, 0.1875], [0.25, 0.25, 0.25]]
CENTERS, RADII = [ball[:2] for ball in BALLS], [ball[2] for ball in BALLS]
PAC = "#PACKING\n#CONTAINER\n{}\n1\n{}\n#CONTENT\n{}\n3\n"


def lines(pattern):
    return "".join(
        pattern.format(i=i, x=x, y=y, r=r, d=2 * r, cx=x - 0.5, cy=y - 0.5) + "\n"
        for i, (x, y, r) in enumerate(BALLS, start=1)
    )


def rows_of(packing):
    return np.c_[packing.centers, packing.radii].tolist()


TEXTS = {
    "plain.csv": lines("{x},{y},{r}"),
    "header.csv": "x,y,r\n" + lines("{x},{y},{r}"),
    "reordered.csv": "Radius,ID,center_y,center_x\n" + lines("{r},{i},{y},{x}"),
    "diameters.tsv": "x\ty\tdiameter (mm)\n" + lines("{x}\t{y}\t{d}"),
    "decimal commas.csv": lines("{x};{y};{r}").replace(".", ","),
    "index.txt": "My best packing\n\n" + lines("  {i}  {x}  {y}  {r}"),
    "packomania.pck": "0.25\nThe Author\n" + lines("{cx} {cy} {r}"),
    "comment.txt": "# k value\n" + lines("{x} {y} {r}"),
    "own names.csv": "count,width,height,radius\n" + lines("{i},{x},{y},{r}"),
    "count.txt": "3 0.5625\n" + lines("{x} {y} {r}"),
    "radius first.pac": PAC.format("SquareAA", "0.5 0.5 0.5", "Circle") + lines("{r} {x} {y}"),
    "centred.pac": PAC.format("Circle", "9 0 0", "Circle") + lines("{r} {cx} {cy}"),
    "pair.json": json.dumps([CENTERS, RADII]),
    "triple.json": json.dumps({"result": [CENTERS, RADII, 0.5625]}),
    "diameters.json": json.dumps({"centers": CENTERS, "diameters": [2 * r for r in RADII]}),
    "rows.json": json.dumps(BALLS),
    "pieces.json": json.dumps({"score": 0.5625, "pieces": BALLS}),
    "keys.json": json.dumps({"centres": CENTERS, "radii": RADII}),
    "numbered keys.json": json.dumps({"centers_3": CENTERS, "radii_3": RADII}),
    "nested.json": json.dumps({"best": {"centers": CENTERS, "radii": RADII}}),
    "records.json": json.dumps([{"center": ball[:2], "radius": ball[2]} for ball in BALLS]),
    "columns.json": json.dumps(dict(zip("xyr", np.transpose(BALLS).tolist(), strict=True))),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", TEXTS)
def test_every_layout_gives_the_same_balls(write, name):
    text = TEXTS[name]
    for content in text, text.upper().replace("\n", "\r\n").encode("utf-16"):
        assert rows_of(mf.read_packing(write(name, content), SQUARE)) == BALLS


def test_numpy_files(tmp_path):
    np.save(tmp_path / "rows.npy", np.float32(BALLS))
    np.savez(tmp_path / "keys.npz", centers=CENTERS, radii=RADII)
    for name in "rows.npy", "keys.npz":
        assert rows_of(mf.read_packing(tmp_path / name, SQUARE)) == BALLS


@pytest.mark.parametrize("pattern", ["{x} {y}", "{i} {x} {y}"])
def test_without_radii_the_balls_get_the_largest_common_one(write, pattern):
    checked = check_file(write("p.txt", lines(pattern)), SQUARE)
    assert (checked.has_radii, checked.report.ok) == (False, True)
    assert rows_of(checked.packing) == [[*center, 0.25] for center in CENTERS]


def test_five_circles_in_packomanias_layout(write):
    r = (2**0.5 - 1) / 2
    a = 0.5 - r
    centers = [(-a, -a), (a, -a), (0, 0), (-a, a), (a, a)]
    path = write(
        "p.txt", "".join(f"{i + 1} {x:.30f} {y:.30f}\n" for i, (x, y) in enumerate(centers))
    )
    with pytest.warns(UserWarning, match="frame='centered'"):
        mf.read_packing(path, SQUARE)
    packing = mf.read_packing(path, SQUARE, frame="centered")
    assert packing.radii == pytest.approx([r] * 5, abs=1e-15)
    assert mf.verify(SQUARE, packing.centers, packing.radii).ok


def test_the_dimension_says_whether_a_fourth_column_is_z_or_the_radius(write):
    path = write("p.txt", lines("{i} {x} {y} {r}"))
    assert mf.read_packing(path, SQUARE).centers.tolist() == CENTERS
    assert mf.read_packing(path, mf.Polytope.cube(3)).centers.tolist() == BALLS


def test_a_pck_file_may_give_one_radius_for_all(write):
    packing = mf.read_packing(write("p.pck", "0.125\nThe Author\n" + lines("{cx} {cy}")), SQUARE)
    assert rows_of(packing) == [[*center, 0.125] for center in CENTERS]


def test_the_corner_frame(write):
    centered = mf.Polytope.regular_polygon(4)
    packing = mf.read_packing(write("p.csv", lines("{x},{y},0.1")), centered, frame="corner")
    assert packing.centers == pytest.approx(np.subtract(CENTERS, 0.5))


def test_the_verdict_is_on_the_numbers_of_the_file(write):
    checked = check_file(write("p.csv", "1e-30,0,0.5\n"), SQUARE, frame="centered")
    assert str(checked.report.violations[0]) == "ball 0 crosses wall 2 by 1e-30"


def test_moving_to_the_containers_frame_keeps_a_feasible_packing_so(write):
    path = write("p.csv", "-0.1,0,0.1\n0.1,0,0.1\n")
    assert (0.5 + 0.1) - (0.5 - 0.1) < 0.2
    packing = mf.read_packing(path, SQUARE, frame="centered")
    assert_strictly_feasible(packing)
    assert packing.radii == pytest.approx([0.1, 0.1], abs=1e-15)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.csv", "NaN,0.5,0.1\n0.25,0.25,0.1\n"),
        ("p.pck", "0.1\nnan 0 0.1\n0.25 0.25 0.1\n"),
        ("p.json", "[[0.5, 0.5, null], [0.25, 0.25, 0.1]]"),
    ],
)
def test_a_nan_is_read_and_fails_verification(write, name, text):
    report = check_file(write(name, text), SQUARE).report
    assert (report.k, [each.kind for each in report.violations]) == (2, ["not_finite"])


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("p.csv", "0.5\n0.25\n", "line 1: "),
        ("p.csv", "0.1,0.2,0.3,0.4,0.5\n", "line 1: 5 columns, but a ball in dimension 2"),
        ("p.csv", "x,y,z,r\n1,1,1,1\n", "has 3 coordinates, but the dimension is 2"),
        ("p.csv", "x,y,size\n1,1,0.5\n", "ambiguous whether the column 'size' is the radius"),
        ("p.csv", "x,y,r,radius\n1,1,1,1\n", "names the radius twice"),
        ("p.csv", "x,y,r,diameter\n1,1,1,3\n", "line 2: the radius 1 is not half the diameter 3"),
        ("p.csv", "x,y,bend radius\n1,1,1\n", "whether the column 'bend radius' is the radius"),
        ("p.csv", "id,x,y,r\n1,1,1,1\nTotal,,,1\n", "line 3: 'Total' is not a point"),
        (
            "p.txt",
            "1 5 0.5\n2 7 0.5\n",
            "line 1: it is ambiguous .* index, a coordinate or the radius",
        ),
        ("p.json", '{"centers": [[1, 1]], "radii": [1, 2]}', r"radii must have shape \(1,\)"),
        ("p.json", '{"centers_1": [[1, 1]], "centers_2": [[2, 2]]}', "ambiguous which to read"),
        ("p.json", '[{"x": 1, "y": 1, "r": 1}, {"x": 3, "y": 3}]', r"\[1\] has no 'r'"),
        ("p.json", '{"centers": [[1, 1]], "sizes": [1]}', "whether 'sizes' holds the radii"),
        ("p.json", '[{"x": 1, "y": 1, "size": 1}]', "whether the column 'size' is the radius"),
        ("p.txt", "2 1.5\n5 5\n8 8\n", "line 1: .*a ball or counts .*count,radius/x,y"),
        ("p.txt", "0.7 2\n5.0 5.0\n8.0 8.0\n", "line 1: .*a ball or counts"),
        ("p.txt", "2 77.5\n1 5 -1\n2 8 -3\n", "line 1: it is ambiguous what 2 77.5"),
        (
            "p.pac",
            PAC.format("SquareAA", "5 0 0", "Square") + "1 0 0 0\n" * 3,
            "line 7: .*not balls",
        ),
        ("p.pac", PAC.format("SquareAA", "5 0 0", "Circle") + "1 0 0\n", "line 8: the count is 3"),
        ("p.json", '{"score": 2.6}', "expected 'centers' and 'radii'"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(write, name, text, cause):
    with pytest.raises(mf.InputError, match=f"{name}: .*{cause}"):
        mf.read_packing(write(name, text), mf.Polytope.box([10, 10]))


def test_a_table_does_not_say_what_its_container_is(write):
    with pytest.raises(mf.InputError, match="does not say what the container is"):
        check_file(write("p.csv", TEXTS["plain.csv"]))


def test_too_many_balls_are_refused(write, monkeypatch):
    monkeypatch.setattr(packings, "MAX_BALLS", 2)
    with pytest.raises(mf.InputError, match="3 balls, above the limit of 2"):
        mf.read_packing(write("p.csv", TEXTS["plain.csv"]), SQUARE)


@pytest.mark.parametrize("name", TEXTS)
def test_damage_gives_a_packing_or_a_message(check_damaged, name):
    check_damaged(partial(mf.read_packing, container=SQUARE), name, TEXTS[name].encode())


@pytest.mark.parametrize("separator", ",;\t ")
@pytest.mark.parametrize("junk", ["n/a", "?", "-", "0.2x", "#N/A", "NULL", "1.2.3", "*****", ""])
def test_a_row_with_a_bad_cell_is_never_taken_for_a_title(write, separator, junk):
    for column in range(3):
        rows = [list(map(str, ball)) for ball in BALLS]
        rows[0][column] = junk
        with pytest.raises(mf.InputError, match="line 1: "):
            mf.read_packing(write("p.txt", "\n".join(map(separator.join, rows))), SQUARE)


def test_columns_name_any_order(write):
    rows = [[r, 7, y, x] for x, y, r in BALLS]
    for path in write("p.txt", lines("{r} 7 {y} {x}")), write("p.json", json.dumps(rows)):
        assert rows_of(mf.read_packing(path, SQUARE, columns="r,skip,y,x")) == BALLS


@pytest.mark.parametrize(
    ("kind", "shape", "fits"),
    [
        ("Circle", "1.9999999999999999 0 0", False),
        ("Circle", "2 0.00000000000000000001 0", False),
        ("Circle", "2.0000000000000001 0.0000000000000001 0", True),
        ("RectangleAA", "1.99999999999999999999 1 0 0", False),
        ("RectangleAA", "2.00000000000000000001 1 0 0", True),
    ],
)
def test_a_files_container_is_judged_as_written(write, kind, shape, fits):
    text = f"#PACKING\n#CONTAINER\n{kind}\n1\n{shape}\n#CONTENT\nCircle\n2\n1 -1 0\n1 1 0\n"
    assert check_file(write("a.pac", text)).report.ok == fits


def test_a_first_lines_container_is_judged_as_written(write):
    assert not check_file(write("a.txt", "2 1.9999999999999999\n-1 0\n1 0\n")).report.ok


def test_a_pac_file_states_its_container_exactly(write):
    rows = "0.1 -0.2 0\n0.1 0 0\n0.1 0.2 0\n"
    checked = check_file(write("p.pac", PAC.format("RectangleAA", "0.3 0.1 0 0", "Circle") + rows))
    assert (checked.report.ok, checked.report.reading) == (True, "written")
    assert checked.packing.container.volume == pytest.approx(0.12)
    with pytest.raises(mf.InputError, match="line 3: its container is a Hexagon"):
        mf.read_packing(write("p.pac", PAC.format("Hexagon", "1 0 0", "Circle") + rows))


@pytest.mark.parametrize("head", ["4 4.0", "4\n4"])
@pytest.mark.parametrize("container", [None, mf.Polytope.box([4, 4]), mf.Polytope.box([5, 4])])
def test_a_count_and_a_side_stand_above_unit_circles(write, head, container):
    checked = check_file(write("p.txt", f"{head}\n-1 -1\n1 -1\n-1 1\n1 1\n"), container)
    assert (checked.report.ok, checked.packing.radii.tolist()) == (True, [1] * 4)
    assert checked.packing.container.inradius == 2


def test_a_count_and_a_radius_stand_above_centres(write):
    packing = mf.read_packing(write("p.txt", "3 0.125\n" + lines("{i} {x} {y}")), SQUARE)
    assert rows_of(packing) == [[*center, 0.125] for center in CENTERS]


def test_columns_tell_a_first_ball_from_a_count(write):
    path, box = write("p.txt", "2 1.5\n5 5\n8 8\n"), mf.Polytope.box([10, 10])
    assert mf.read_packing(path, box, columns="count,radius/x,y").radii.tolist() == [1.5, 1.5]
    assert mf.read_packing(path, box, columns="/x,y").centers.tolist() == [[2, 1.5], [5, 5], [8, 8]]

"""LAMMPS data files, LAMMPS dumps and extended XYZ, as other programs write them."""

import logging

import ase
import ase.io
import numpy as np
import pytest

import malfatti as mf
from malfatti.readers.packings.files import check_file

CENTERS, RADII = [[1, 1, 1], [3, 1, 1]], [1, 0.75]
BOX = mf.Polytope.box([4, 2, 2])
DATA = """Two grains

2 atoms
1 atom types
0 4 xlo xhi
0 2 ylo yhi
0 2 zlo zhi

Atoms # sphere

2 1 1.5 2500 3 1 1 0 0 0 # the small one
1 1 2.0 2500 1 1 1 0 0 0

Velocities

1 0 0 0 0 0 0
2 0 0 0 0 0 0
"""
XYZ = """2
Lattice="4 0 0 0 2 0 0 0 2" Properties=species:S:1:pos:R:3:radius:R:1 pbc="T F F"
Si 1 1 1 1
Si 3 1 1 0.75
"""


def dump(
    names="id type x y z radius",
    rows="1 1 1 1 1 1\n2 1 3 1 1 0.75",
    flags="ff ff ff",
    box="0 4\n0 2\n0 2",
    step=0,
):
    return (
        f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS {flags}\n{box}\n"
        f"ITEM: ATOMS {names}\n{rows}\n"
    )


@pytest.fixture
def read(write):
    return lambda text, *given, **options: mf.read_packing(write("a.txt", text), *given, **options)


@pytest.mark.parametrize(
    ("text", "container"),
    [
        (dump(), BOX),
        (dump().replace("\n", " \r\n"), BOX),
        (dump("diameter zs ys xs id", "1.5 .5 .5 .75 7\n2 .5 .5 .25 3"), BOX),
        (dump(flags="xy xz yz ff ff ff", box="0 4 0\n0 2 0\n0 2 0"), BOX),
        (dump("xu yu zu radius", "-7 1 3 1\n7 1 1 .75", "pp pp pp"), mf.PeriodicBox([4, 2, 2])),
        (
            dump("x y z radius", "-1 1.1 0 1\n1 1.1 0 .75", "pp ff pp", "-2 2\n0.1 2.1\n-1 1"),
            mf.PeriodicBox([4, 2, 2], "xz"),
        ),
        (XYZ, mf.PeriodicBox([4, 2, 2], "x")),
        (XYZ.replace(' pbc="T F F"', ""), mf.PeriodicBox([4, 2, 2])),
        (XYZ.replace('"T F F"', "[False, False, False]"), BOX),
    ],
)
def test_the_box_becomes_the_container(read, text, container):
    packing = read(text)
    assert packing.container == container
    assert (packing.centers.tolist(), packing.radii.tolist()) == (CENTERS, RADII)


def test_a_box_with_walls_stays_where_it_is_or_moves_onto_the_given_one(read):
    text = dump("x y z radius", "11 1 1 1\n13 1 1 .75", box="10 14\n0 2\n0 2")
    assert read(text).centers[:, 0].tolist() == [11, 13]
    assert read(text).container.vertices.min(axis=0).tolist() == [10, 0, 0]
    assert read(text, BOX).centers.tolist() == CENTERS
    assert read(text, BOX, frame="container").centers[:, 0].tolist() == [11, 13]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DATA, "does not say which axes wrap"),
        (DATA.replace(" # sphere", ""), "does not say which axes wrap"),
        (dump(flags=""), "does not say which axes wrap"),
        (dump(flags="pp pp fm"), "only hugs the atoms"),
        (XYZ.replace("Lattice", "Cell"), "has no box"),
    ],
)
def test_a_boundary_is_never_guessed(read, text, cause):
    with pytest.raises(mf.InputError, match=f"{cause}.*--container"):
        read(text)
    packing = read(text, BOX)
    assert (packing.centers.tolist(), packing.radii.tolist()) == (CENTERS, RADII)


def test_the_last_frame_is_read_and_named(read, tmp_path, caplog):
    early = dump(rows="1 1 1 1 1 0.1\n2 1 3 1 1 0.1")
    frames = [ase.Atoms("CO", CENTERS, cell=[4, 2, 2], pbc=[1, 1, 0]) for _ in range(3)]
    for scale, frame in zip((0.1, 0.2, 1), frames, strict=True):
        frame.set_array("radius", scale * np.array(RADII))
    ase.io.write(tmp_path / "ase.xyz", frames)
    with caplog.at_level(logging.INFO, "malfatti"):
        assert read(early + dump(step=500)).radii.tolist() == RADII
        packing = mf.read_packing(tmp_path / "ase.xyz")
    assert (packing.radii.tolist(), packing.container) == (RADII, mf.PeriodicBox([4, 2, 2], "xy"))
    assert "the last of 2 frames of a LAMMPS dump, at timestep 500" in caplog.text
    assert "the last of 3 frames of extended XYZ" in caplog.text


def test_a_run_in_the_plane_gives_circles(read):
    text = dump("x y z radius", "1 1 0 1\n3 1 0 .75", "pp pp pp", "0 4\n0 2\n-0.5 0.5")
    assert read(text).container == mf.PeriodicBox([4, 2])
    with pytest.raises(mf.InputError, match="dimension is 2"):
        read(dump(rows="1 1 1 1 1 1\n2 1 3 1 0.9 0.75"), mf.Polytope.box([4, 2]))


def test_sizes_under_other_names_or_none(read):
    with pytest.raises(mf.InputError, match=r"'c_r' is the radius.* as in id,skip,x,y,z,r"):
        read(dump("id type x y z c_r"))
    assert read(dump("id type x y z c_r"), columns="id,skip,x,y,z,r").radii.tolist() == RADII
    across_a_face = dump("x y z", "0.25 1 1\n3.75 1 1", "pp ff ff")
    assert read(across_a_face).radii == pytest.approx([0.25, 0.25])


def test_a_stated_unit_is_kept(read, write):
    text = "ITEM: UNITS\nsi\n" + dump()
    assert read(text).container.unit == "m"
    with pytest.raises(mf.InputError, match="it is in m and the container in mm"):
        read(text, mf.read_container(write("box.dump", dump()), unit="mm"))


@pytest.mark.parametrize(
    ("flags", "side", "radius", "ok"),
    [
        ("ff ff ff", "0.6", "0.3", True),
        ("ff ff ff", "1.99999999999999999", "1", False),
        ("pp pp pp", "1.99999999999999999", "1", False),
    ],
)
def test_no_verdict_as_written_rests_on_a_rounded_box(write, flags, side, radius, ok):
    rows = f"{radius} 1 1 {radius}\n{radius} 3 1 {radius}"
    text = dump("x y z radius", rows, flags, f"0 {side}\n0 4\n0 2")
    report = check_file(write("a.dump", text)).report
    assert (report.ok and report.reading == "written") == ok


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (dump(flags="xy xz yz pp pp pp", box="0 4 1\n0 2 0\n0 2 0"), "line 5: .* triclinic"),
        (DATA.replace("zhi", "zhi\n0.5 0 0 xy xz yz"), "line 8: .* triclinic"),
        (XYZ.replace("0 0 0 2 0", "0 0 1 2 0"), "line 2: .* triclinic"),
        (DATA.replace("sphere", "full"), "line 9: its atom_style is full"),
        (DATA.replace("Atoms # sphere", "Masses\n\n1 1\n\nAtoms"), "ambiguous what its atom_style"),
        (DATA.replace("1.5", "1,5"), "line 11: '1,5' is not a number"),
        (DATA.replace("2 atoms", "3 atoms"), "the count is 3 atoms, and 2 lines follow"),
        (dump() + dump()[:-16], "line 21: the count is 2 atoms, and 1 line"),
        (dump() + dump()[:30], "the last frame ends without"),
        (dump(rows="1 1 1 1 1\n2 1 3 1 1 1 1"), "line 10: expected 6 columns, got 5"),
        (dump(rows="1 1 1 1 1 1\n2 1 3 1 1 1_0"), "line 11: '1_0' is not a number"),
        (dump("id type vx vy vz radius"), "line 9: none of the columns"),
        (dump("id x y z radius diameter"), "line 10: the radius 1 is not half"),
        (dump(box="4 0\n0 2\n0 2"), "line 6: each side of the box must be positive"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(mf.InputError, match=message):
        read(text, BOX)


def test_a_table_keeps_its_reading_under_these_suffixes(write):
    for name in "a.xyz", "a.data":
        assert mf.read_packing(write(name, "2\n1 1 1 1\n3 1 1 0.75\n"), BOX).radii.tolist() == RADII


@pytest.mark.parametrize(("name", "text"), [("a.data", DATA), ("a.xyz", XYZ), ("a.dump", dump())])
def test_damaged_files_get_a_message(check_damaged, name, text):
    check_damaged(
        lambda path: mf.read_packing(path, BOX if text is DATA else None), name, text.encode()
    )

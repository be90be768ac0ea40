"""Text passes as written, or as floats if it is their own print."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import malfatti as mf
from malfatti.readers.packings.files import check_file
from malfatti.support import findings


@pytest.mark.parametrize(
    ("side", "rows", "ok", "reading"),
    [
        (1, "0.5,0.5,0.50000000000000005", False, "written"),
        (1, "0.5,0.5,0.5000000000000000000000000000000000000001", False, "written"),
        (1, "0.1,0.1,0.1\n0.3,0.1,0.1", True, "written"),  # as floats they overlap
        (1, "1/6,1/6,1/6\n1/2,1/6,1/6\n5/6,1/6,1/6", True, "written"),
        (0.3, "0.15,0.15,0.15", True, "floats"),  # the wall is the float below 0.3
        (0.3, "0.1500,15e-2,0.15", True, "floats"),
        (0.3, ",".join([f"{0.15:.18e}"] * 3), True, "written"),
        (0.2, ",".join([f"{0.1:.17g}"] * 3), True, "floats"),
        (0.2, "0.10000000000000001,0.1,0.100000000000000011", False, "written"),
    ],
)
def test_the_verdict_and_its_reading(write, side, rows, ok, reading):
    checked = check_file(write("p.csv", f"x,y,r\n{rows}\n"), mf.Polytope.box([side, side]))
    assert (checked.report.ok, checked.report.to_dict()["reading"]) == (ok, reading)
    assert ("as the floats" in repr(checked.report)) == (reading == "floats")
    if ok:
        assert mf.verify(checked.packing.container, checked.packing.centers, checked.packing.radii)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.json", '{"centers": [[0.5, 0.5]], "radii": [0.50000000000000005]}'),
        ("p.json", '[{"x": 0.5, "y": 0.5, "diameter": 1.0000000000000001}]'),
        ("p.pck", "0.50000000000000005\nAn Author\n0 0\n"),
        ("p.csv", "x (m);y (m);r (mm)\n0,5;0,5;500,00000000000005\n"),
    ],
)
def test_every_text_format_keeps_its_digits(write, name, text):
    report = check_file(write(name, text), mf.Polytope.cube(2)).report
    assert [each.size for each in report.violations] == pytest.approx([5e-17] * 4, rel=1e-9, abs=0)


def test_a_number_that_vanishes_as_a_float_is_refused(write):
    with pytest.raises(mf.InputError, match=r"line 1: .* too small for double precision"):
        check_file(write("p.csv", "0.5,0.5,-1e-999999999\n"), mf.Polytope.cube(2))


@pytest.mark.parametrize("seed", range(5))
def test_it_finds_what_plain_fractions_find(write, seed):
    rng = np.random.default_rng(seed)
    grid = [(10 + 20 * i, 10 + 20 * j, 10) for i in range(5) for j in range(5)]
    rows = [[f"{n * 10**23 + int(rng.integers(-1, 2))}e-25" for n in ball] for ball in grid]
    balls = [[Fraction(cell) for cell in row] for row in rows]
    overlaps = {
        (i, j)
        for (i, (x, y, r)), (j, (u, v, s)) in itertools.combinations(enumerate(balls), 2)
        if (x - u) ** 2 + (y - v) ** 2 < (r + s) ** 2
    }
    crossings = sum(gap < r for x, y, r in balls for gap in (x, y, 1 - x, 1 - y))
    report = check_file(write("p.csv", "\n".join(map(",".join, rows))), mf.Polytope.cube(2)).report
    assert {each.balls for each in report.violations if each.kind == "overlap"} == overlaps
    assert report.count == len(overlaps) + crossings


def test_balls_far_below_the_spacing_of_floats(write, monkeypatch):
    """As floats they are one heap, in which the search for pairs stops early."""
    monkeypatch.setattr(findings, "_BUDGET", 1)
    rows = [f"0.5{2 * i:029},0.5,1e-30\n" for i in range(30)]
    assert check_file(write("p.csv", "".join(rows)), mf.Polytope.cube(2)).report.ok
    rows.append(f"0.5{59:029},0.5,1e-30\n")
    report = check_file(write("p.csv", "".join(rows)), mf.Polytope.cube(2)).report
    assert [each.balls for each in report.violations] == [(29, 30)]


def test_a_packing_that_fits_only_as_written_can_be_saved(write, tmp_path):
    packing = mf.read_packing(write("p.csv", "0.1,0.5,0.1\n0.3,0.5,0.1\n"), mf.Polytope.cube(2))
    packing.save(tmp_path / "p.json")
    assert packing.radii == pytest.approx([0.1, 0.1], abs=1e-15)

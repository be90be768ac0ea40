"""Sieve tables as labs write them, and the law of sizes that they give."""

import logging
import warnings

import numpy as np
import openpyxl
import pytest
from scipy.integrate import quad

import malfatti as mf
from malfatti.cli.parsing import columns_by_file

# One sand in many spellings: 20, 50 and 30% of its mass lie between 0.5, 1, 2 and 4 mm.
OPENINGS, PASSING = [0.5, 1, 2, 4], [0, 0.2, 0.7, 1]
SAND = {
    "passing": "Sieve size (mm),% passing\n4,100\n2,70\n1,20\n0.5,0\n",
    "rising fractions": "d_mm,fraction finer\n0.5,0\n1,0.2\n2,0.7\n4,1\n",
    "signs": "% finer,Opening [mm]\n100%,4\n70 %,2\n20%,1\n0%,0.5\n",
    "retained": "Opening (mm),% retained\n4,0\n2,30\n1,50\n0.5,20\nPan,0\nTotal,100\n",
    "grams": "Sieve (mm),Mass retained (g)\n4,-\n2,150\n1,250\n0.5,100\npan,0\n",
    "mass beside a pan": "Sieve (mm),Mass (g)\n4,0\n2,150 g\n1,250 g\n0.5,100 g\n0,0\n",
    "cumulative": "Size (mm),Cum. % retained\n4,0\n2,30\n1,80\n0.5,100\nPan,100\n",
    "no direction": "Sieve (mm),Cumulative %\n4,0\n2,30\n1,80\n0.5,100\n",
    "ranges": "Size range (mm),wt %\n0.5 - 1,20\n1 - 2,50\n2 - 4,30\n",
    "falling ranges": "Size fraction,Mass\n>4 mm,0\n4–2 mm,3\n2–1 mm,5\n1 mm–500 µm,2\n<0.5 mm,0\n",
    "mill": "Size (mm),Mass %\n+4,0\n-4+2,30\n-2+1,50\n-1+0.5,20\n",
    "cumulative ranges": "Size (mm),% passing\n0.5-1,20\n1-2,70\n2-4,100\n",
    "from and to": "from (mm),to (mm),mass fraction\n0.5,1,0.2\n1,2,0.5\n2,4,0.3\n",
    "two sieves": "Passing (mm),Retained on (mm),Mass\n,4,0\n4,2,3\n2,1,5\n1,0.5,2\n0.5,,0\n",
    "micrometres": "Aperture (µm)\tPassing (%)\n4000\t100\n2000\t70\n1000\t20\n500\t0\n",
    "units in cells": "IS Sieve,% Finer\n4 mm,100\n2 mm,70\n1 mm,20\n500 micron,0\n",
    "both names": "Sieve,% passing\n4 mm (No. 5),100\n2 mm (No. 10),70\nNo. 18 (1 mm),20\n"
    "No. 35 (500 µm),0\n",
    "ISO": "Size (mm),q3 (1/mm),Q3\n0.5,0,0\n1,0.4,0.2\n2,0.5,0.7\n4,0.15,1\n",
    "laser": "Size (mm),Volume below\n0.5,0\n1,20\n2,70\n4,100\n",
    "summed": "No.,Opening (mm),Retained (g)\n5,4,0\n10,2,3\n18,1,5\n35,0.5,2\nTotal,7.5,10\n",
    "radii": "radius (mm),% finer by mass\n2,100\n1,70\n0.5,20\n0.25,0\n",
    "German": "Siebweite [mm];Rückstand [g];Durchgang in %\n4;0;100\n2;1,5;70\n1;2,5;20\n0,5;1;0\n",
    "aligned": "Sieve size (mm)   % passing\n  4     100\n  2     70\n  1     20\n  0.5   0\n",
    "NumPy": "# d_mm passing\n4 100\n2 70\n1 20\n0.5 0\n",
    "JSON": '{"opening_mm": [4, 2, 1, 0.5], "passing": [100, 70, 20, 0]}',
    "two header rows": "Sieve,,Cumulative\nNo.,Opening,retained\n,mm,%\n5,4,0\n10,2,30\n18,1,80\n"
    "35,0.5,100\n",
    "specification": "Sieve (mm),% passing,Min,Max,Spec % passing\n4,100,95,100,98\n2,70,50,90,60\n"
    "1,20,10,40,30\n0.5,0,0,5,2\n",
    "retained is cumulative": "Size (mm),% Retained,% Passing\n4,0,100\n2,30,70\n1,80,20\n"
    "0.5,100,0\n",
    "report": "Sieve analysis\nSample mass (g),500\n\n"
    "Sieve No.,Opening (mm),Empty sieve (g),Sieve + soil (g),Retained (g),% retained,% finer\n"
    "#5,4,400,400,0,0,100\n#10,2,390,540,150,30,70\n#18,1,380,630,250,50,20\n"
    "#35,0.5,370,470,100,20,0\nPan,-,300,300,0,0,\n,,,Total,500,100\n\nD50,1.5\nTested by,AB\n",
}


@pytest.fixture
def read(write):
    def read(text, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return mf.read_sieve(write("sand.csv", text), **options)

    return read


@pytest.mark.parametrize("name", SAND)
def test_one_sand_in_many_spellings(read, name):
    sieve = read(SAND[name], unit="mm")
    assert (sieve.by, sieve.discrete, sieve.unit) == ("mass", False, "mm")
    assert sieve.diameters.tolist() == OPENINGS
    assert sieve.passing([*OPENINGS, 2**0.5]) == pytest.approx([*PASSING, 0.45])


def test_units_are_kept_or_converted(read):
    assert read(SAND["micrometres"]).unit == "µm"
    assert read(SAND["units in cells"]).diameters.tolist() == OPENINGS
    assert read(SAND["passing"], unit="cm").diameters.tolist() == [0.05, 0.1, 0.2, 0.4]
    assert read("diameter,mass\n1,1\n").unit is None


@pytest.mark.parametrize(
    ("heading", "by", "small"), [("mass fraction", "mass", 8 / 11), ("Number %", "number", 0.25)]
)
def test_discrete_sizes(read, heading, by, small):
    sieve = read(f"diameter,{heading}\n2,0.75\n1,0.25\n")
    assert (sieve.by, sieve.discrete) == (by, True)
    assert sieve.radii_at([0, small - 1e-9, small + 1e-9, 1]).tolist() == [0.5, 0.5, 1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Opening,% passing\n4,90\n2,50\n1,10\n",
        "Opening,Retained (g)\n4,5\n2,20\n1,20\nPan,5\n",
        "Opening,% retained\n4,10\n2,40\n1,40\n<1,10\n",
        "Size,Mass %\n0-1,10\n1-2,40\n2-4,40\n>4,10\n",
    ],
)
def test_what_has_no_size_is_left_out_aloud(write, text):
    with pytest.warns(UserWarning, match="10% passes the finest sieve, 1, and 10% stays on the"):
        sieve = mf.read_sieve(write("sand.csv", text))
    assert sieve.passing([1, 2, 4]) == pytest.approx([0, 0.5, 1])


def test_the_reading_names_columns_and_skipped_lines(read, caplog):
    with caplog.at_level(logging.INFO, "malfatti"):
        read(SAND["report"])
    for part in "'% finer' as the mass passing", "titles in lines 1, 2", "notes in lines 12, 13":
        assert part in caplog.text


@pytest.mark.parametrize(
    ("text", "message", "columns", "passing_2"),
    [
        ("diameter,fraction\n2,0.5\n4,0.5\n", "line 1: .* by mass or by number", "d,number", 1 / 9),
        ("d,mass (g),count\n2,1,5\n4,3,5\n", "which to read", "d,mass,skip", 0.25),
        ("Sizes by number\nd,% finer\n1,0\n2,40\n4,100\n", "mass or by", "d,mass_passing", 0.4),
        ("Sieve,% retained\n4,0\n2,60\n1,40\n", "numbers of sieves", "diameter,retained", 0.4),
        ("Sieve (mm),mass %\n4,0\n2,60\n1,40\n", "retained on these", "d,retained", 0.4),
        ("d,retained (g)\n4,0\n2,30\n1,50\n", "is cumulative", "d,cumulative_retained", 0.4),
        ("d,% retained\n4,0\n2,60\n1,100\n", "adds up to 160", "d,cumulative_retained", 0.4),
        ("d,% passing\n4,0\n2,60\n1,100\n", "line 3: .* no less", "d,cumulative_retained", 0.4),
        ("d,passing A,passing B\n4,1,1\n2,.2,.4\n1,0,0\n", "differ", "d,skip,passing", 0.4),
        ("Size,% retained\n1,40\n2,60\n4,0\n", "numbers of sieves", "d,retained", 0.4),
        ("Size (mm),mass\n4,0\n2,6\n1,4\n", "retained on these", "d,retained", 0.4),
        ("d,mass\n1,0\n2,0.4\n4,1\n", "is cumulative", "d,passing", 0.4),
        ("4,100\n2,40\n1,0\n", "no header", "diameter,passing", 0.4),
        ("size (phi),% finer\n4,100\n2,40\n1,0\n", "no column holds the", "d,passing", 0.4),
    ],
)
def test_two_readings_are_refused_until_columns_decide(read, text, message, columns, passing_2):
    with pytest.raises(mf.InputError, match=f"sand.csv: .*{message}.*--columns"):
        read(text)
    assert read(text, columns=columns).passing(2) == pytest.approx(passing_2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Sieve No.,% passing\n4,100\n10,40\n", "line 1: no column holds the openings"),
        ('Sieve,% passing\n3/8",100\n#4,40\n', "line 3: 'No. 4' is the number of a sieve"),
        ("d,retained (g)\n4,0\n2,6\n1,4\nTotal,20\n", "line 5: the total is 20"),
        ("d,retained (g)\n4,0\n2,6\n1,4\n,10\n", "line 5: the size is missing"),
        ("d,retained (g)\n4,0\n2,6\n1,4\n7,10\n", "line 5: this adds up the other rows"),
        ("d,mass\n1-3,1\n2-4,1\n", "line 3: its sizes repeat or overlap those in line 2"),
        ("d,mass\n1,1\n2,-1\n", "line 3: a share must be finite and not negative"),
        ("d,mass\n1,1\n2,n/a\n", "line 3: 'n/a' is not a number"),
        ("d,mass\n1,1\nSample B\n2,1\n", "line 3: this is no row of the table"),
        ("d,% passing\n4,100\n2,40,5\n", "line 3: expected 2 cells"),
        ("d,% passing\n4,140\n2,40\n", "line 2: 140 is more than 100%"),
        ("d,% passing\n4,100\n", "no known size"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(mf.InputError, match=message):
        read(text)


def test_a_workbook_with_percent_cells_and_another_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.title, book.active["A1"], book.active["A2"] = "Mould", "diameter", 100
    sheet = book.create_sheet("Grading")
    sheet.append([None, "Opening (mm)", "% passing"])
    for opening, share in zip(OPENINGS, PASSING, strict=True):
        sheet.append([None, opening, share])
        sheet.cell(sheet.max_row, 3).number_format = "0%"
    book.save(path := tmp_path / "lab.xlsx")
    assert mf.read_sieve(path).cumulative == pytest.approx(PASSING)
    with pytest.raises(mf.InputError, match="no header"):
        mf.read_sieve(path, sheet="Mould")


@pytest.mark.filterwarnings("ignore:.*no known size")
@pytest.mark.parametrize("name", ["report", "falling ranges", "two sieves", "German"])
def test_damaged_tables_get_a_message(check_damaged, name):
    check_damaged(mf.read_sieve, f"{name}.csv", SAND[name].encode())


@pytest.mark.parametrize("name", ["passing", "retained", "ranges", "report", "rising fractions"])
def test_as_a_parts_list_it_is_sent_to_bed(write, name):
    with pytest.raises(mf.InputError, match=r"this is a sieve table.*malfatti bed --sieve"):
        mf.read_parts(write("sand.csv", SAND[name]))


def test_the_command_line_gives_a_sieve_its_columns(write):
    path = str(write("sand.csv", SAND["passing"]))
    assert columns_by_file(["d,passing"], "box:9x9", lists=[path]) == {path: "d,passing"}


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("by", ["mass", "number"])
def test_the_law_agrees_with_quadrature(by, dim):
    sizes, shares = [1, 2, 3, 10], [0, 30, 30, 100]
    sieve = mf.Sieve(sizes, shares, by=by)

    def below(diameter, power):
        def integral(end):
            classes = ((1, 2, 30), (3, 10, 70))
            return sum(
                share / np.log(b / a) * quad(lambda d: d ** (power - 1), a, np.clip(end, a, b))[0]
                for a, b, share in classes
            )

        return integral(diameter) / integral(10)

    quantiles = np.linspace(0, 1, 41)
    radii = sieve.radii_at(quantiles, dim)
    assert [below(2 * r, -dim * (by == "mass")) for r in radii] == pytest.approx(quantiles)
    probes = [0, 1, 1.3, 2.5, 7, 10, 20]
    expected = [below(d, dim * (by == "number")) for d in probes]
    assert sieve.passing(probes, dim) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("diameters", "cumulative", "message"),
    [
        ([1, 2], [0.1, 1], "has no size"),
        ([1, 2], [0, 0.9], "1, or 100, at the largest"),
        ([1, 2, 3], [0, 2, 1], "never fall"),
        ([0, 1], [0, 1], "diameters must be"),
        ([1, 1], [0, 1], "all different"),
        ([1, 2], [1], "one for each diameter"),
    ],
)
def test_a_sieve_checks_its_arguments(diameters, cumulative, message):
    with pytest.raises(mf.InputError, match=message):
        mf.Sieve(diameters, cumulative)

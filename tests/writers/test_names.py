"""Names reach every format that can hold them, and stay text there."""

import csv
import io
import json
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from matplotlib.figure import Figure

import malfatti as mf

NAMES = ("=1+1", '<a href="x">&', "%%d^J", r"$\oops$", "Ø 5, lid", "-2")


def named(dim=2, names=NAMES):
    centers = np.ones((len(names), dim))
    centers[:, 0] += 2 * np.arange(len(names))
    return mf.Packing(mf.Polytope.box([12] + [2] * (dim - 1)), centers, 1, names=names)


def test_json_keeps_them_in_a_version_that_older_releases_refuse(tmp_path):
    named().save(path := tmp_path / "p.json")
    assert mf.load(path).names == mf.read_packing(path).names == NAMES
    assert json.loads(path.read_text())["version"] == 2


def test_csv_holds_no_formula_and_reads_back(tmp_path):
    named().save(path := tmp_path / "p.csv")
    cells = [row["name"] for row in csv.DictReader(io.StringIO(path.read_text("utf-8")))]
    assert cells == ["'=1+1", *NAMES[1:-1], "'-2"]
    assert np.array_equal(mf.read_packing(path, named().container).centers, named().centers)


def test_csv_holds_no_formula_when_split_at_semicolons(tmp_path):
    named(names=("x;=1+1;", 'y; "@z')).save(path := tmp_path / "p.csv")
    cells = [cell for line in path.read_text().splitlines() for cell in line.split(";")[1:]]
    assert cells == ["'=1+1", '"', '\' ""@z"']


def test_svg_holds_no_markup(tmp_path):
    named(names=(*NAMES[:-1], "a\0\nb")).save(path := tmp_path / "p.svg")
    texts = ElementTree.parse(path).findall(".//{*}text")
    assert [text.text for text in texts] == [*NAMES[:-1], "a  b"]


def test_dxf_holds_no_control_code(tmp_path):
    named().save(path := tmp_path / "p.dxf")
    texts = [each.dxf.text for each in ezdxf.readfile(path).query("TEXT[layer=='NAMES']")]
    assert texts == [*NAMES[:2], "%%%%%%d^ J", r"$\U+005Coops$", *NAMES[4:]]
    assert mf.read_container(path, layer="CONTAINER").volume == 24


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_pictures_show_them_unasked_and_not_as_mathematics(dim):
    figure = Figure(figsize=(14, 14))
    ax = named(dim).plot(figure.add_subplot(projection="3d" if dim == 3 else None))
    figure.savefig(io.BytesIO(), dpi=20)
    assert sorted(text.get_text() for text in ax.texts) == sorted(NAMES)

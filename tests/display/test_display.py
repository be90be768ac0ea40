import base64
import math
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from matplotlib import pyplot

import malfatti as mf
from cases import KINDS


def words(packing):
    return " ".join(repr(packing).split())


def test_a_packing_prints_its_sizes_and_its_few_balls():
    packing = mf.Packing(mf.Polytope.box([4, 2]), [(1, 1), (3, 0.5)], [1, 0.5])
    assert repr(packing).splitlines() == [
        "2 circles in a 4 x 2 rectangle",
        f"  area   {1.25 * math.pi:.10g} (49.09% of the container)",
        "  radii  0.5 to 1 (sum 1.5)",
        "",
        "  ball  radius  centre",
        "  0     1       (1, 1)",
        "  1     0.5     (3, 0.5)",
    ]


@pytest.mark.parametrize(
    ("objective", "options", "value"),
    [
        ("volume", {}, "6 (total length)"),
        ("volume", {"weights": [2]}, "12 (weighted length)"),
        ("radii", {}, "3 (sum of radii)"),
        ("equal", {}, "3 (common radius)"),
        ("scale", {"ratios": [2]}, "1.5 (scale)"),
    ],
)
def test_a_result_says_what_its_value_measures(objective, options, value):
    text = words(mf.pack(mf.Problem(mf.Polytope.box([6]), 1, objective, **options), seed=7))
    assert text.startswith("1 interval in an interval of length 6")
    for expected in (f"value {value}", "point stationary", "seed 7"):
        assert expected in text


def test_the_text_does_not_grow_with_k_or_dimension():
    many = mf.Packing(mf.Polytope.cube(2), np.full((10_000, 2), 0.5), 0.0)
    high = mf.Packing(mf.Polytope.cube(60), np.full((1, 60), 0.5), 0.5)
    assert repr(many).startswith("10,000 circles")
    assert len(repr(many)) < 200
    assert "(0.5, 0.5, 0.5, 0.5, ...)" in repr(high)


def test_a_costly_volume_is_not_asked_for():
    cube = mf.Polytope.cube(30)
    cut = mf.Polytope(np.vstack([cube.A, np.ones(30)]), np.append(cube.b, 25))
    assert "of the container" not in repr(mf.Packing(cut, np.full((1, 30), 0.5), 0.5))


def test_noise_about_zero_is_hidden_but_small_units_are_not():
    square = mf.Polytope.cube(2)
    assert "(0, 0.5)" in repr(mf.Packing(square, [(-2e-17, 0.5)], 0.5))
    assert "(2e-17, 3e-17)" in repr(mf.Packing(square, [(2e-17, 3e-17)], 1e-17))


def test_packings_from_bad_files_print():
    square = mf.Polytope.cube(2)
    assert "1 not finite" in words(mf.Packing(square, [(0, 0), (1, 1)], [1, math.nan]))
    assert words(mf.Packing(square, np.empty((0, 2)), [])).startswith("0 circles")


@pytest.mark.parametrize("dim", [1, 2, 3, 5])
def test_a_notebook_gets_the_facts_and_one_picture(dim):
    result = mf.greedy(mf.Problem(mf.Polytope.cube(dim), 1, "radii"))
    figures = pyplot.get_fignums()
    page = ET.fromstring(re.sub(r"(<img[^>]*)>", r"\1/>", result._repr_html_()))
    assert "0.5 (sum of radii)" in [cell.text for cell in page.iter("td")]
    (image,) = page.iter("img")
    assert base64.b64decode(image.get("src").split(",")[1]).startswith(b"\x89PNG")
    assert pyplot.get_fignums() == figures


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("disc", "circle in a disc of radius 3"),
        ("4-ball", "ball in a 4-D ball of radius 0.1"),
        ("drum", "sphere in a cylinder of radius 2 and height 3"),
        ("semicircle", "circle in a semicircle of radius 1"),
        ("annulus", "circle in a ring of outer radius 2 and inner radius 0.8"),
        ("pierced cube", "sphere in a cube of side 1 with 2 obstacles"),
        ("star with a hole", "circle in an outline with 13 edges and 1 hole"),
        ("islands", "circle in an outline of 2 parts with 7 edges"),
    ],
)
def test_the_heading_names_the_container(name, heading):
    result = mf.greedy(mf.Problem(KINDS[name], 1))
    assert repr(result).splitlines()[0] == f"1 {heading}"
    assert f"<b>1 {heading}</b>" in result._repr_html_()
    assert "of the container" in repr(result)


def test_gaps_are_shown_where_there_are_any():
    assert "margin 0.25 ball" in words(mf.Packing(KINDS["disc"], [(10, -4)], 1, margin=0.25))
    text = words(mf.greedy(mf.Problem(KINDS["disc"], 2, "equal", spacing=0.5)))
    assert "spacing 0.5 point" in text

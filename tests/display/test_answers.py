"""What the answers say and save, on packings that are made by hand."""

import json
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot

import malfatti as mf
from malfatti.display.containers import container_name
from malfatti.readers.containers.text import parse_container

NONE = np.empty(0, dtype=np.int64)
ENDED = {"shaved": 0.0, "stop": "iterations", "elapsed": 1.0}
ADVICE = "--time-limit 60 (time_limit=60 in Python)"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("box:10x10", "a 10 x 10 square"),
        ("box:80mmx20mm", "an 80 x 20 mm rectangle"),
        ("box:110x18", "a 110 x 18 rectangle"),
        ("box:3x2x1", "a 3 x 2 x 1 box"),
        ("box:2x2x2", "a cube of side 2"),
        ("cube:8", "an 8-D cube of side 1"),
        ("0,0 4,3 1,7 -3,4", "a 5 x 5 square"),
        ("0,0 4,0 0,3", "a triangle"),
        ("0,0 2,1 4,0 2,-1", "a quadrilateral"),
        ("triangle", "an equilateral triangle of side 1"),
        ("polygon:6", "a regular hexagon of side 1"),
        ("polygon:500", "a polygon with 500 sides"),
        ("simplex:3", "a tetrahedron"),
        ("semicircle:2", "a semicircle of radius 2"),
        ("quadrant:2in", "a quarter circle of radius 2 in"),
        ("annulus:2x1", "a ring of outer radius 2 and inner radius 1"),
        ("POLYGON((0 0,9 0,9 6,0 6,0 0),(1 1,2 1,2 2,1 1))", "a 9 x 6 rectangle with 1 hole"),
    ],
)
def test_containers_have_everyday_names(text, name):
    assert container_name(parse_container(text)) == name


def test_a_shape_that_is_nearly_an_everyday_one_is_not_named_so():
    disc = mf.Ball(2, 2)
    assert container_name(disc.without((0.1, 0), 1)) == "a disc of radius 2 with 1 obstacle"
    cap = disc & mf.Polytope.from_vertices([(-9, 0.1), (9, 0.1), (0, 9)])
    assert "round wall" in container_name(cap)


def sheet(radii, names=None, stock="box:10mmx4mm", **fields):
    """The circles in a row."""
    centers = [(2 * sum(radii[:i]) + radius, 2) for i, radius in enumerate(radii)]
    plain = {"left_out": NONE, "left_out_names": None, "impossible": False, "value": 1.0} | ENDED
    placed = np.arange(len(radii))
    return mf.Fit(
        parse_container(stock), centers, radii, names=names, placed=placed, **plain | fields
    )


def job(*sheets, **fields):
    plain = {"stock": (0,) * len(sheets), "groups": None, "left_out": NONE, "left_out_names": None}
    plain |= {"left_out_radii": np.empty(0), "lower": 2, "stop": "iterations", "elapsed": 1.0}
    return mf.Nest(sheets=sheets, **plain | fields)


def test_fit_says_sizes_and_the_remnant():
    rest = {"left_out": np.arange(1, 5), "left_out_radii": np.array([6, 9, 6, 6.0])}
    answer = sheet([1], **rest, left_out_names=("", "lid", "", ""), compact=0, remnant=8 - 1e-13)
    assert "Left out: 1 x lid (diameter 18 mm), 3 x diameter 12 mm." in answer.answer
    assert answer.answer.endswith("along x, the parts leave a remnant of length 8 mm.")
    assert (answer.to_dict()["compact"], answer.to_dict()["remnant"]) == (0, 8 - 1e-13)


def test_only_an_open_answer_says_how_to_search_on():
    count = mf.Count(mf.Ball(2, 3), [(0, 0)], 1, upper=7, **ENDED)
    assert ADVICE in repr(count)
    for closed in ({"stop": "time_limit"}, {"stop": "interrupted"}, {"upper": 1, "stop": "bound"}):
        assert ADVICE not in repr(replace(count, **closed))
    assert ADVICE not in repr(sheet([1]))
    assert replace(count, pitch="square").answer == (
        "1 circle fits on a square pitch; no more than 7 can, in any arrangement."
    )


def test_nest_merges_sheets_that_are_alike():
    full, last = sheet([2, 2, 1]), sheet([2], compact=0, remnant=6.0)
    answer = job(full, full, sheet([1, 2, 2]), full, last, groups=("6", "6", "6", "10", "10"))
    assert answer.utilization == pytest.approx(40 * np.pi / 200)
    assert [" ".join(line.split()) for line in repr(answer).splitlines()[:6]] == [
        "All 13 circles fit on 5 sheets, with a yield of 62.8%; no fewer than 2 can hold them.",
        "",
        "sheet stock group yield remnant parts",
        "1-3 10 x 4 mm rectangle 6 70.7% 3 each 2 x diameter 4, 1 x diameter 2",
        "4 10 x 4 mm rectangle 10 70.7% 3 2 x diameter 4, 1 x diameter 2",
        "5 10 x 4 mm rectangle 10 31.4% 6 mm 1 1 x diameter 4",
    ]
    assert ADVICE in repr(answer)
    assert ADVICE not in repr(job(full, full))
    assert len(json.loads(json.dumps(answer.to_dict()))["sheets"]) == 5


def test_sheets_are_drawn_to_one_scale_and_text_stays_text():
    name = r"<b>$\x$"
    answer = job(sheet([2], [name]), sheet([2], stock="box:40mmx8mm"), groups=(name, name))
    figure = answer.plot()
    figure.canvas.draw()
    first, second = (discs.get_window_extent().width for discs in figure.axes[0].collections)
    assert first == pytest.approx(second)
    assert name in [text.get_text() for text in figure.axes[0].texts]
    pyplot.close(figure)
    figures = pyplot.get_fignums()
    assert "<b>" not in answer._repr_html_()
    assert pyplot.get_fignums() == figures


def test_a_job_without_sheets(tmp_path):
    answer = job(left_out=np.arange(1), left_out_radii=np.array([9.0]), lower=0)
    assert answer.answer == "No part was placed on any sheet.\nLeft out: 1 x diameter 18."
    assert (answer.utilization, answer.save(tmp_path / "job.svg")) == (0, [])
    pyplot.close(answer.plot())


def test_no_stale_sheet_stays_among_the_new_ones(tmp_path):
    for name in ("job-03.json", "job-04.json", "job-2024.json"):
        (tmp_path / name).write_text("earlier")
    with pytest.warns(UserWarning, match=r"\.old was added to .*job-04.json"):
        job(sheet([1]), sheet([1]), sheet([1])).save(tmp_path / "job.json")
    paths = job(sheet([1]), sheet([2])).save(tmp_path / "job.json")
    assert [mf.load(path).radii.tolist() for path in paths] == [[1], [2]]
    names = sorted(path.name for path in tmp_path.iterdir())
    assert names == ["job-01.json", "job-02.json", "job-04.json.old", "job-2024.json"]

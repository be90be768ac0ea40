"""An export keeps the page and the curves of the drawing that its container came from."""

import io
import math
import pickle
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import resvg_py
import shapely
from matplotlib.image import imread

import malfatti as mf

LOOPS = {
    "arcs": "M60 100H130A30 30 0 0 1 130 160H60A50 50 0 0 0 60 100Z",
    "ellipses": "M60 100H130A45 20 70 0 1 130 160H60A20 40 10 0 1 60 100Z",
    "béziers": "M60 100C90 70 120 130 150 100Q180 130 150 160H60Z",
}


def drawing(loop, page='width="210mm" height="297mm" viewBox="0 0 210 297"'):
    hole = '<ellipse cx="100" cy="135" rx="9" ry="5" transform="rotate(20 100 135)"/>'
    group = f'<g fill="none" stroke="black" stroke-width="2"><path d="{loop}"/>{hole}</g>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{group}</svg>'


def ink(svg):
    png = resvg_py.svg_to_bytes(svg_string=svg, dpi=96)
    return imread(io.BytesIO(bytes(png)))[..., 3] > 0.05


def nothing_in(container):
    return mf.Packing(container, np.empty((0, 2)), [])


def shape(outline):
    return shapely.Polygon(outline.rings[0], outline.rings[1:])


@pytest.mark.parametrize(
    "page",
    [
        'width="210mm" height="297mm" viewBox="0 0 210 297"',
        'width="4in" height="3in" viewBox="30 50 180 170"',
        'width="500" height="300" viewBox="0 0 200 200" preserveAspectRatio="xMaxYMin"',
    ],
)
@pytest.mark.parametrize("loop", LOOPS)
def test_an_svg_overlays_its_input(write, tmp_path, loop, page):
    given = drawing(LOOPS[loop], page)
    nothing_in(mf.read_container(write("in.svg", given))).save(tmp_path / "out.svg")
    saved = (tmp_path / "out.svg").read_text()
    theirs, ours = ink(given), ink(saved)
    assert ours.shape == theirs.shape
    assert ours.sum() > 30
    assert not np.any(ours & ~theirs)  # our line is the thinner
    assert len(saved) < 2500  # curves, and not their hundreds of chords


@pytest.mark.parametrize("suffix", [".svg", ".dxf"])
@pytest.mark.parametrize("loop", LOOPS)
def test_the_curves_read_back_the_same(write, tmp_path, loop, suffix):
    given = write("in.svg", drawing(LOOPS[loop]))
    coarse = pickle.loads(pickle.dumps(mf.read_container(given, tolerance=1)))
    nothing_in(coarse).save(saved := tmp_path / f"out{suffix}")
    before, after = (mf.read_container(path, tolerance=1e-3) for path in (given, saved))
    assert shapely.hausdorff_distance(shape(before), shape(after)) < 2e-3
    assert after.unit == "mm"


def test_a_dxf_keeps_bulges_ellipses_splines_and_its_unit(tmp_path):
    given = ezdxf.new(units=10)
    space = given.modelspace()
    space.add_lwpolyline([(0, 0, 0), (100, 0, 1), (100, 60, 0), (0, 60, 0)], "xyb", close=True)
    space.add_ellipse((30, 30), (10, 0), 0.5)
    corners = [(60, 20), (80, 10), (90, 40), (70, 50), (55, 40), (60, 20)]
    space.add_rational_spline(corners, [1, 2, 0.5, 3, 1, 1], degree=4)
    given.saveas(tmp_path / "in.dxf")
    container = mf.read_container(tmp_path / "in.dxf")
    nothing_in(container).save(tmp_path / "out.dxf")

    saved = ezdxf.readfile(tmp_path / "out.dxf")
    polyline, ellipse, spline = saved.modelspace()
    assert np.allclose(polyline.get_points("xyb"), space[0].get_points("xyb"))
    assert (ellipse.dxf.center, ellipse.dxf.ratio) == ((30, 30, 0), pytest.approx(0.5))
    assert (spline.dxf.degree, saved.units) == (4, 10)
    assert mf.read_container(tmp_path / "out.dxf").volume == pytest.approx(container.volume)

    nothing_in(container).save(tmp_path / "out.svg")  # which has no such spline
    assert mf.read_container(tmp_path / "out.svg").volume == pytest.approx(container.volume)


def test_a_scaled_container_has_scaled_curves_and_a_page_of_its_own(write, tmp_path):
    container = mf.read_container(write("in.svg", drawing(LOOPS["arcs"])))
    found = mf.smallest(container, [1, 1], iterations=2)
    found.save(saved := tmp_path / "out.svg")
    assert ElementTree.parse(saved).getroot().get("width") != "210mm"
    expected = container.volume * found.scale**2
    assert math.isclose(mf.read_container(saved).volume, expected, rel_tol=1e-3)


def test_another_label_than_the_containers_unit_is_warned_of(write, tmp_path):
    container = mf.read_container(write("in.svg", drawing(LOOPS["arcs"])))
    with pytest.warns(UserWarning, match="labelled in, but its numbers stay in the container's mm"):
        nothing_in(container).save(tmp_path / "out.dxf", unit="in")

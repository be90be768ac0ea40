"""Periodic cells, colours by value and hidden spheres, judged by their pixels."""

import math

import numpy as np
import pytest
from matplotlib import colormaps

import malfatti as mf
from malfatti.containers.container import geometry_of
from malfatti.plot import spheres
from malfatti.plot.contacts import contact_segments
from plot_tools import colors_at, pixels

RED = (255, 0, 0)


@pytest.mark.parametrize(
    ("dim", "options"), [(2, {}), (3, {"view": "slice"}), (4, {"view": "slice"})]
)
def test_a_ball_at_a_corner_shows_in_all_four(dim, options):
    packing = mf.Packing(mf.PeriodicBox([1] * dim), [[-3.0] * dim], 0.3)
    points = [(0.1, 0.1), (0.9, 0.1), (0.9, 0.9), (0.1, 0.9), (0.5, 0.5), (-0.1, 0.1)]
    *corners, middle, beyond = colors_at(packing.plot(color="red", **options), points)
    assert np.all(np.array(corners) == RED)
    assert np.all(middle == 255)
    assert 100 < beyond[1] < 230


def test_a_slice_cuts_a_ball_from_beyond_a_face():
    packing = mf.Packing(mf.PeriodicBox([2, 2, 2]), [(1, 1, 0.1)], 0.5)
    ax = packing.plot(color="red", view="slice", through=(0, 0, 1.8))
    assert colors_at(ax, [(1.37, 1), (1.43, 1)])[:, 1].tolist() == [0, 255]


def test_an_interval_comes_back_at_the_other_end():
    ax = mf.Packing(mf.PeriodicBox([6]), [0.2], 1).plot(color="red")
    assert colors_at(ax, [(x, 0.1) for x in (1.1, 1.3, 5.1, 5.3)])[:, 1].tolist() == [
        0,
        255,
        255,
        0,
    ]


def test_faces_that_wrap_are_dashed_and_walls_are_not():
    ax, along = mf.PeriodicBox([1, 1], "x").plot(), np.linspace(0.05, 0.95, 200)
    image = pixels(ax).max(axis=2)

    def inked(points):
        x, y = ax.transData.transform(points).astype(int).T
        return np.mean(np.min([image[y + i, x + i] for i in (-1, 0, 1)], axis=0) < 140)

    assert inked(np.column_stack([along, 0 * along])) == 1
    assert 0.4 < inked(np.column_stack([0 * along, along])) < 0.9
    assert "periodic along x" in ax.get_title()


def test_in_space_only_the_edges_of_walls_are_whole():
    edges = spheres._dashed(geometry_of(mf.PeriodicBox([1, 1, 1], "xy")))[0]
    lengths = np.abs(edges[:, 1] - edges[:, 0]).sum(axis=0)
    assert lengths == pytest.approx([4, 4, 2.2], abs=0.05)


def test_a_contact_across_a_face_does_not_cross_the_cell():
    packing = mf.Packing(mf.PeriodicBox([10, 10]), [(0.5, 5), (18.5, 5)], 1)
    halves = contact_segments(packing).round(9).tolist()
    assert sorted(halves) == [[[0.5, 5], [-0.5, 5]], [[8.5, 5], [9.5, 5]]]
    assert [[10.5, 5], [9.5, 5]] in contact_segments(packing, plane=[0, 1]).round(9).tolist()


ROW = mf.Packing(mf.Polytope.box([6, 4]), [(1, 1), (3, 1), (5, 1)], [0.5, 1, 0.7])


def test_values_become_colours_with_a_bar():
    ax = ROW.plot(color=[10.5, 20.5, math.nan], cmap="gray", color_label="stress")
    low, high, unknown = colors_at(ax, ROW.centers)
    assert (low.tolist(), high.tolist(), unknown.tolist()) == ([0] * 3, [255] * 3, [154, 165, 177])
    (bar,) = ax.child_axes
    assert (bar.get_ylabel(), bar.get_ylim()) == ("stress", (10.5, 20.5))


def test_three_numbers_are_one_colour_unless_they_have_a_scale():
    assert np.all(colors_at(ROW.plot(color=np.array([1, 0, 0])), ROW.centers) == RED)
    values = np.array([1.0, 0.0, 0.5])
    drawn = colors_at(ROW.plot(color=values, color_range=(0, 2)), ROW.centers)
    assert drawn == pytest.approx(255 * colormaps["viridis"](values / 2)[:, :3], abs=1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"color": [5, 6]}, "3 numbers, one a ball"),
        ({"color": ["a", "b", "c"]}, "3 numbers, one a ball"),
        ({"color": [5, 6, 7], "cmap": "nope"}, "colour map"),
        ({"color": [5, 6, 7], "color_range": (2, 1)}, "two rising numbers"),
        ({"cmap": "gray"}, "a value for each ball"),
        ({"contacts": True, "gap": -1}, "gap must be"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(mf.InputError, match=cause):
        ROW.plot(**options)


def test_leaving_out_hidden_spheres_changes_no_pixel(monkeypatch):
    random = np.random.default_rng(0)
    radii = random.uniform(0.02, 0.07, 2_500)
    packing = mf.Packing(mf.PeriodicBox([1, 1, 1]), random.random((2_500, 3)), radii)
    drawn, shaded = [], spheres._shaded
    monkeypatch.setattr(spheres, "_MAX_LAYERS", 3)
    monkeypatch.setattr(spheres, "_shaded", lambda *a: drawn.append(len(a[1])) or shaded(*a))
    quick = pixels(packing.plot())
    monkeypatch.setattr(spheres, "_FEW", math.inf)
    assert np.mean(np.abs(quick - pixels(packing.plot())) > 40) < 1e-4
    assert drawn[0] < drawn[-1] / 2

"""Histories, fronts, studies and sweeps."""

import dataclasses
import math

import numpy as np
import pytest
from matplotlib import pyplot

import malfatti as mf

SQUARE = mf.Polytope.cube(2)


def with_history(*history):
    result = mf.greedy(mf.Problem(SQUARE, 1, "radii"))
    return dataclasses.replace(result, history=np.reshape(history, (-1, 2)), elapsed=8.0)


def test_a_history_lasts_until_the_search_ends():
    ax = with_history((1, 0.3), (2, 0.4), (4, 0.5)).plot(history=True)
    assert ax.lines[0].get_xydata().tolist() == [[1, 0.3], [2, 0.4], [4, 0.5], [8, 0.5]]
    assert ax.get_ylim()[0] < 0.3
    assert ax.get_ylabel() == "best sum of radii"


def test_a_stopgap_does_not_flatten_the_histories():
    ax = with_history((1, 0.1), (2, 0.48), (4, 0.49)).plot(history=True)
    with_history((1, 0.1), (2, 0.49), (4, 0.5)).plot(ax, history=True)
    assert ax.get_ylim() == pytest.approx((0.48, 0.5), abs=0.002)


def test_a_result_without_a_history_is_one_point():
    assert with_history().plot(history=True).lines[0].get_xydata()[0] == pytest.approx([8, 0.5])


def test_the_curve_for_two_balls_is_the_exact_front_both_ways():
    curve, rings = mf.pareto_front(SQUARE, 2, points=10).plot().lines
    radii = np.sqrt(curve.get_xydata() / math.pi)
    radii = radii[~np.isnan(radii[:, 0])]
    assert radii.sum(axis=1) == pytest.approx(2 - math.sqrt(2))
    assert radii[::-1, ::-1] == pytest.approx(radii)
    assert rings.get_xydata().max(axis=0) == pytest.approx([math.pi / 4] * 2)


def test_a_ternary_plot_puts_a_share_at_its_height():
    front = mf.pareto_front(SQUARE, 3, points=4, iterations=5)
    (dots,) = front.plot().collections
    heights = np.asarray(dots.get_offsets())[:, 1] / (math.sqrt(3) / 2)
    assert np.sort(heights * dots.get_array()).tolist() == pytest.approx(
        np.sort(np.repeat(front.volumes, 2))
    )


@pytest.mark.parametrize("k", [1, 5])
def test_parallel_coordinates_have_a_line_for_each_packing(k):
    front = mf.pareto_front(SQUARE, k, points=3, iterations=5)
    lines = [path.vertices[:, 1].tolist() for path in front.plot().collections[0].get_paths()]
    assert sorted(lines) == sorted(front.volumes.tolist())


@pytest.mark.parametrize("place", ["new", "subplot", "rectangle"])
def test_a_study_shows_values_and_shortfalls_of_either_sign(place):
    study = mf.study(mf.Polytope.box([2]), [1, 2, 4], "equal", records={1: 2.0, 4: 0.2})
    given = {
        "new": lambda: None,
        "subplot": lambda: pyplot.figure().add_subplot(1, 2, 2),
        "rectangle": lambda: pyplot.figure().add_axes((0.1, 0.1, 0.8, 0.8)),
    }[place]()
    ax = study.plot(given)
    ax.figure.draw_without_rendering()
    _, below = ax.figure.axes
    assert ax.lines[0].get_ydata() == pytest.approx([1, 0.5, 0.25])
    assert below.lines[0].get_xydata().ravel() == pytest.approx([1, 0.5, 4, -0.25])
    assert below.get_ylim()[0] < -0.25 < 0.5 < below.get_ylim()[1]
    assert below.get_position().y1 < ax.get_position().y0


def test_a_sheet_has_a_panel_for_each_set_of_radii_and_no_titles_collide():
    sweep = mf.sweep(SQUARE, 5, 4, iterations=1)
    first, second, *others = sweep.rows
    rows = [
        dataclasses.replace(second, centers=first.centers, radii=first.radii / 2),
        first,
        *(
            dataclasses.replace(row, centers=first.centers[::-1], radii=first.radii[::-1])
            for row in others
        ),
    ]
    figure = dataclasses.replace(sweep, rows=tuple(rows)).plot()
    figure.draw_without_rendering()
    left, right = (ax.title for ax in figure.axes)
    assert figure.get_suptitle() == "2 distinct packings from 4 weight vectors"
    assert left.get_text().endswith("and 2 other vectors")
    assert not left.get_window_extent().overlaps(right.get_window_extent())

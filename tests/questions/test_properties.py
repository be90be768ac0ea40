"""Seeded properties that any sensible answer has."""

import math

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

import malfatti as mf
from malfatti.containers.container import frame_of

box = mf.Polytope.box
BRIEF = {"iterations": 1, "workers": 1}


def ell(length, width):
    return mf.Outline(
        [(0, 0), (length, 0), (length, width), (width, width), (width, length), (0, length)]
    )


def squares(sides):
    corners = 5.0 * np.column_stack(np.divmod(np.arange(len(sides)), 40))
    return mf.Outline.from_shape(shapely.multipolygons(shapely.box(*corners.T, *corners.T + sides)))


def largest_hole(packing, samples=30_000):
    """By random points, and so a little too small."""
    frame = frame_of(packing.container)
    points = frame.compiled.sample(samples, 0)
    room = frame.scale * frame.compiled.clearance(points)
    distances = cdist(frame.origin + frame.scale * points, packing.centers)
    return np.minimum(room, (distances - packing.radii).min(axis=1)).max()


@pytest.mark.parametrize(
    "shape",
    [
        lambda s: mf.Ball(2, 42 * s),
        lambda s: ell(100 * s, 43 * s),
        lambda s: mf.Cylinder(7.9 * s, 16 * s),
    ],
    ids=["disc", "ell", "drum"],
)
def test_a_larger_container_holds_no_fewer(shape):
    scales = np.sort(np.random.default_rng(0).uniform(1, 1.01, 4))
    counts = np.array([mf.count(shape(scale), 0.5).count for scale in scales])
    assert np.all(counts >= 0.995 * np.maximum.accumulate(counts))


@pytest.mark.parametrize("radius", [0.5, 0.55, 0.75, 0.9])
def test_a_narrow_pipe_holds_a_zigzag(radius):
    rise = math.sqrt(1 - (2 * radius - 1) ** 2)
    assert mf.count(mf.Cylinder(radius, 4000), 0.5).count >= int(3999 / rise)


@pytest.mark.parametrize("width", [1.05, 1.5])
def test_a_narrow_channel_holds_a_zigzag(width):
    rise = math.sqrt(1 - (width - 1) ** 2)
    assert mf.count(ell(3000, width), 0.5).count >= 5995 / rise
    ring = mf.Ball(2, 1000 + width / 2).without([(0, 0)], 1000 - width / 2)
    assert mf.count(ring, 0.5).count >= 2000 * math.pi / rise - 3


def test_a_strip_two_wide_holds_more_than_two_rows():
    assert mf.count(box([1000, 2]), 0.5).count >= 2010  # 2,011 is the best known


def test_each_of_many_parts_is_filled():
    assert mf.count(squares(np.full(300, 3.0)), 0.5, **BRIEF).count == 300 * 9
    assert mf.count(squares(np.linspace(1, 1.6, 600)), 0.5, **BRIEF).count == 600


@pytest.mark.parametrize(("side", "known"), [(8, 68), (9, 86), (10, 106)])
def test_rows_may_mix_square_and_staggered_steps(side, known):
    assert mf.count(box([side, side]), 0.5, **BRIEF).history[0, 1] == known


def test_no_hole_is_left_that_takes_another_ball(kind):
    radius = kind.inradius * (0.17 if kind.dim == 2 else 0.37)
    assert largest_hole(mf.count(kind, radius, **BRIEF)) < radius


@pytest.mark.parametrize("seed", range(3))
def test_no_hole_is_left_that_takes_another_part(seed):
    radii = np.random.default_rng(seed).lognormal(-1.2, 0.6, 400)
    answer = mf.fit(ell(9, 4), radii, iterations=5, workers=1)
    assert largest_hole(answer) < radii[answer.left_out].min()


@pytest.mark.parametrize("seed", range(2))
def test_a_longer_list_is_worth_no_less(seed):
    radii = np.random.default_rng(seed).uniform(0.7, 1.5, 40)
    short, longer, longest = (mf.fit(box([6, 4]), radii[:k]).value for k in (8, 16, 40))
    assert longer >= 0.99 * short
    assert longest >= 0.99 * longer


def test_an_oversize_part_costs_no_other():
    radii = np.append(60, np.random.default_rng(0).uniform(0.1, 0.5, 6000))
    answer = mf.fit(box([100, 100]), radii)
    assert (answer.left_out.tolist(), answer.impossible) == ([0], True)


def test_repeated_sizes_are_enumerated_as_kinds():
    assert mf.fit(box([1210, 810]), np.repeat([300, 200, 150], [4, 6, 10])).value >= 753_982


@pytest.mark.parametrize("container", [mf.Ball(2, 3.4), box([5.5, 4.2]), ell(6, 2.6)])
def test_the_three_questions_agree(container):
    k = mf.count(container, 0.5).count
    assert mf.fit(container, np.full(k, 0.5)).fits
    assert mf.smallest(container, np.full(k, 0.5)).scale <= 1.003
    assert mf.smallest(container, np.full(k + 2, 0.5)).scale > 1


@pytest.mark.parametrize(
    ("question", "radii"), [(mf.count, 0.5), (mf.fit, np.linspace(0.5, 1.2, 30))]
)
def test_the_history_rises_to_the_answer_which_is_saved(question, radii, tmp_path):
    answer = question(mf.Ball(2, 3.4), radii, iterations=30, checkpoint=tmp_path / "a.json")
    seconds, values = answer.history.T
    assert np.all(np.diff(seconds) >= 0)
    assert np.all(np.diff(values) >= 0)
    assert values[-1] == (answer.count if question is mf.count else answer.value)
    assert np.array_equal(mf.load(tmp_path / "a.json").centers, answer.centers)

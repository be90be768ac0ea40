import numpy as np
import pytest

import malfatti as mf
from cases import ELL, assert_strictly_feasible
from malfatti.containers.container import geometry_of

box = mf.Polytope.box
QUICK = {"iterations": 20, "workers": 1}


@pytest.mark.parametrize("gap", [0, 0.3])
def test_every_kind_is_scaled_until_it_is_tight(kind, gap):
    radii = [1, 2, 1.5]
    answer = mf.smallest(kind, radii, spacing=gap, margin=gap / 2, iterations=8, workers=1)
    assert type(answer.container) is type(kind)
    assert answer.container.inradius == pytest.approx(answer.scale * kind.inradius, rel=1e-3)
    assert (answer.radii.tolist(), answer.spacing, answer.margin) == (radii, gap, gap / 2)
    assert 0 < answer.lower <= answer.scale
    assert_strictly_feasible(answer)
    larger = answer.radii * (1 + 1e-6)
    assert not mf.verify(answer.container, answer.centers, larger, spacing=gap, margin=gap / 2).ok


def test_known_discs():
    assert mf.smallest(mf.Ball(2), range(1, 11), workers=1).scale == pytest.approx(22.000193, 1e-7)
    gapped = mf.smallest(mf.Ball(2), [1] * 3, spacing=1, margin=0.25, **QUICK)
    assert gapped.scale == pytest.approx(np.sqrt(3) + 1.25, 1e-9)


def test_scaling_is_about_the_origin():
    answer = mf.smallest(mf.Ball(2, 1, (10, 0)), [3], **QUICK)
    assert answer.container.center == pytest.approx([30, 0])
    assert answer.answer.startswith("1 circle fits in a disc of radius 3 (diameter 6)")


@pytest.mark.parametrize(
    ("make", "along"), [(lambda x: box([x, 4.5]), 0), (lambda z: mf.Cylinder(2.1, z), "z")]
)
def test_a_length_agrees_with_count(make, along):
    answer = mf.smallest(make(3), [1] * 9, along=along, iterations=100, workers=1)
    assert answer.container == make(answer.length)
    assert (answer.scale * 3, answer.shaved) == (pytest.approx(answer.length), 0)
    assert_strictly_feasible(answer)
    below, above = (make(answer.length * factor) for factor in (1 - 1e-5, 1 + 1e-5))
    assert mf.count(below, 1, iterations=100, workers=1).count < 9
    assert mf.count(above, 1, iterations=100, workers=1).count >= 9


@pytest.mark.parametrize(("width", "radius", "k", "length"), [(0.2, 0.1, 3, 0.6), (4, 1, 4, 4)])
def test_a_strip_that_is_filled_exactly(width, radius, k, length):
    answer = mf.smallest(box([width, 7]), [radius] * k, along="y", **QUICK)
    assert answer.length == length
    assert answer.lower <= answer.scale
    assert_strictly_feasible(answer)


def test_a_ball_wider_than_the_strip():
    with pytest.raises(mf.PackingNotFound, match=r"needs a width of 2\.2") as raised:
        mf.smallest(box([9, 2]), [1], along=0, margin=0.1)
    assert raised.value.impossible


def test_every_kind_is_cut_off(kind):
    radii = kind.inradius * np.array([0.2, 0.3, 0.25])
    answer = mf.smallest(kind, radii, along=0, margin=radii[0] / 4, iterations=4, workers=1)
    assert 0 < answer.lower <= answer.scale < 1
    start = geometry_of(kind).extent()[0][0]
    last = np.max(answer.centers[:, 0] + radii) + answer.margin
    assert answer.length == pytest.approx(last - start, 1e-6)
    assert mf.verify(kind, answer.centers, radii * (1 - 1e-9), margin=answer.margin).ok
    assert_strictly_feasible(answer)


def test_an_offcut_is_cut_through_its_hole(tmp_path):
    offcut = mf.Outline([(0, 0), (20, 0), (20, 6), (0, 6)], [[(1, 2), (9, 2), (9, 4), (1, 4)]])
    answer = mf.smallest(offcut, [1] * 6, along="x", **QUICK)
    assert (answer.length, answer.container.volume) == (pytest.approx(6), pytest.approx(26))
    assert answer.answer.startswith("6 circles fit in a length of 6 along x;")
    answer.save(tmp_path / "cut.json")
    assert mf.load(tmp_path / "cut.json").container == answer.container


def test_an_outline_cannot_grow():
    with pytest.raises(mf.PackingNotFound, match=r"full length of 4.*only a box") as raised:
        mf.smallest(mf.Outline(ELL), [0.7] * 9, along="x", **QUICK)
    assert raised.value.impossible


def test_a_box_grows_past_its_obstacles_and_says_so():
    pierced = box([3, 2]).without([(1, 1)], 0.5)
    answer = mf.smallest(pierced, [1, 1], along="x", **QUICK)
    assert "a length of 5.5 with 1 obstacle;" in answer.answer
    assert "with 1 obstacle, at scale" in mf.smallest(pierced, [1], **QUICK).answer


def test_balls_that_cannot_pass_each_other_have_the_largest_at_the_ends():
    """This is problem 222 of Project Euler, whose answer is 1,590,933 micrometres."""
    answer = mf.smallest(mf.Cylinder(50, 1), range(30, 51), along="z", iterations=2, workers=1)
    assert answer.length == pytest.approx(1590.933, abs=5e-4)
    assert_strictly_feasible(answer)


@pytest.mark.parametrize(
    ("radii", "gaps", "area"),
    [
        ([1], {"margin": 1}, 16),
        ([1] * 6, {}, 24),
        ([1] * 4, {"spacing": 1, "margin": 2}, 81),
        ([1] * 11, {}, 16 * (1 + np.sqrt(3))),  # the fewest for which staggered rows are best
        ([2, 1], {}, 4 * (3 + np.sqrt(8))),
    ],
)
def test_the_rectangle_of_least_area(radii, gaps, area):
    answer = mf.smallest(box([2, 3]), radii, along="xy", **gaps, **QUICK)
    assert answer.container.volume == pytest.approx(area, 1e-6)
    assert (answer.along, answer.length, answer.scale) == ("xy", None, pytest.approx(area / 6))
    assert answer.lower <= answer.scale
    assert_strictly_feasible(answer)


def test_two_free_sides_do_no_worse_than_a_square():
    radii = np.random.default_rng(0).uniform(1, 3, 7)
    free, square = (mf.smallest(box([1, 1]), radii, along=way, **QUICK) for way in ("xy", None))
    assert free.container.volume <= square.container.volume


@pytest.mark.parametrize(("container", "k"), [(box([2, 3, 4]), 3400), (mf.Ball(2), 5001)])
def test_more_balls_need_no_smaller_container_and_count_agrees(container, k):
    fewer, more = (mf.smallest(container, [0.5] * n, workers=1) for n in (k, k + 50))
    assert 0.999 < more.scale / fewer.scale < 1.02
    assert more.density > 0.6
    assert mf.count(more.container, 0.5, workers=1).count >= 0.995 * (k + 50)


@pytest.mark.parametrize("options", [{}, {"spacing": 0.1}, {"along": "y"}, {"along": "xy"}])
def test_history_checkpoint_and_bits(options, tmp_path):
    radii, names, path = [3, 1, 2, 2, 1.5], list("abcde"), tmp_path / "best.json"
    one, two = (
        mf.smallest(box([7, 7]), radii, names=names, workers=n, checkpoint=path, **options)
        for n in (1, 2)
    )
    assert np.array_equal(one.centers, two.centers)
    assert one.history[-1, 1] == one.scale
    assert np.all(np.diff(one.history[:-1, 1]) < 0)
    assert mf.load(path).names == tuple(names)


@pytest.mark.parametrize(
    ("container", "along"),
    [
        (mf.Cylinder(1, 1, periodic=True), "x"),
        (box([1, 1]), "z"),
        (box([1, 1]), 2),
        (box([1, 1, 1]), "xy"),
        (mf.Ball(2), "xy"),
        (mf.PeriodicBox([1, 1]), "xy"),
        (box([3, 3]).without([(1, 1)], 0.5), "xy"),
    ],
)
def test_refusals_name_along(container, along):
    with pytest.raises(mf.InputError, match="along"):
        mf.smallest(container, [0.1], along=along)

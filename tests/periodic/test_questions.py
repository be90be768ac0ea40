"""`count`, `fit` and `smallest` in containers that wrap, where the answers are known."""

import math

import pytest

import malfatti as mf
from cases import PERIODIC, assert_strictly_feasible

TORUS = PERIODIC["torus"]
BRIEF = {"iterations": 20, "workers": 1}


@pytest.mark.parametrize(
    ("container", "radius", "gaps", "most"),
    [
        (TORUS, 0.5, {}, 1),
        (TORUS, 0.501, {}, 0),
        (TORUS, 0.45, {"spacing": 0.2}, 0),
        (TORUS, 0.01, {"spacing": 1.5}, 0),
        (TORUS, 0.35, {"margin": 1e9}, 2),
        (TORUS, 0.25, {}, 4),
        (mf.PeriodicBox([10]), 0.5, {"spacing": 0.25}, 8),
        (mf.PeriodicBox([4, 2 * math.sqrt(3)]), 0.5, {}, 16),
        (mf.PeriodicBox([1, 1, 1]), 0.35, {}, 4),
        (mf.PeriodicBox([1, 9], axes="x"), 0.5, {"margin": 4}, 1),
        (mf.PeriodicBox([1, 9], axes="x"), 0.5, {"margin": 4.5}, 0),
        (mf.Cylinder(0.5, 7.9, periodic=True), 0.5, {}, 7),
        (mf.Cylinder(1.6, 9.7, periodic=True), 1, {}, 6),
    ],
    ids=repr,
)
def test_count_finds_and_proves_the_known_number(container, radius, gaps, most):
    found = mf.count(container, radius, **gaps, **BRIEF)
    assert (found.count, found.upper) == (most, most)
    if most:
        assert_strictly_feasible(found)


@pytest.mark.parametrize("name", PERIODIC)
def test_the_three_answers_agree(name):
    container = PERIODIC[name]
    radius = 0.8 * container.inradius
    options = {"spacing": radius / 10, "margin": radius / 10, "iterations": 3, "workers": 1}
    counted = mf.count(container, radius, **options)
    assert 0 < counted.count <= counted.upper
    assert mf.fit(container, [radius] * (counted.upper + 1), **options).impossible
    radii = [radius / 2, radius / 4, radius / 5]
    fitted, least = mf.fit(container, radii, **options), mf.smallest(container, radii, **options)
    assert fitted.fits
    assert least.lower <= least.scale <= 1
    for answer in (counted, fitted, least):
        assert_strictly_feasible(answer)


def test_a_ball_that_meets_itself_is_left_out():
    found = mf.fit(TORUS, [0.51, 0.3, 0.2], **BRIEF)
    assert (found.impossible, found.left_out.tolist()) == (True, [0])


@pytest.mark.parametrize(
    ("container", "k", "options", "scale"),
    [
        (TORUS, 1, {}, 2),
        (TORUS, 2, {}, 2 * math.sqrt(2)),
        (TORUS, 1, {"spacing": 0.5, "margin": 100}, 2.5),
        (mf.PeriodicBox([1, 10], axes="x"), 1, {"margin": 19}, 4),
        (mf.PeriodicBox([1, 8], axes="x"), 1, {"along": "x", "margin": 3, "spacing": 1}, 3),
        (mf.PeriodicBox([2, 1], axes="x"), 3, {"along": "y", "margin": 3}, 8 + 2 * math.sqrt(3)),
        (mf.PeriodicBox([2, 1]), 4, {"along": "y", "margin": 3}, 4 * math.sqrt(3)),
        (mf.Cylinder(1.6, 1, periodic=True), 4, {"along": "z"}, 6.4),
    ],
    ids=repr,
)
def test_smallest_finds_and_proves_the_known_scale(container, k, options, scale):
    found = mf.smallest(container, [1] * k, **options, **BRIEF)
    assert_strictly_feasible(found)
    assert found.scale == pytest.approx(scale, rel=1e-8)
    assert scale * (1 - 1e-6) <= found.lower <= scale


def test_no_length_helps_a_ball_that_meets_itself_sideways():
    with pytest.raises(mf.PackingNotFound, match=r"impossible.*width of 1\.1,.*has 1$"):
        mf.smallest(TORUS, [0.4], along="x", spacing=0.3)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("ring", "a periodic interval of length 2.5"),
        ("thin torus", "a periodic 0.3 x 2.1 box"),
        ("strip", "a box of 3 x 1.1 that is periodic along x"),
        ("slab", "a box of 2 x 0.7 x 1.5 that is periodic along x and z"),
        ("tube", "a periodic cylinder of radius 1 and height 3"),
    ],
)
def test_a_packing_says_which_axes_wrap(name, words):
    container = PERIODIC[name]
    heading = repr(mf.Packing(container, [[0] * container.dim], [0])).splitlines()[0]
    assert heading.endswith(f" in {words}")


def test_the_smallest_container_is_called_periodic():
    tube = mf.Cylinder(1, 4, periodic=True)
    assert "a periodic 2 x 2 box, at scale 2;" in mf.smallest(TORUS, [1], **BRIEF).answer
    assert "a periodic cylinder of radius 1 and" in mf.smallest(tube, [1], **BRIEF).answer
    assert "a periodic height of 4;" in mf.smallest(tube, [1, 1], along="z", **BRIEF).answer

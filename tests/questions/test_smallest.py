import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible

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


@pytest.mark.parametrize(
    ("container", "along"),
    [
        (mf.Ball(2), 0),
        (mf.Cylinder(1, 1), "x"),
        (box([1, 1]), "z"),
        (box([1, 1]), 2),
        (box([3, 3]).without([(1, 1)], 0.5), 0),
    ],
)
def test_along_is_for_boxes_and_cylinders(container, along):
    with pytest.raises(mf.InputError, match="along"):
        mf.smallest(container, [0.1], along=along)

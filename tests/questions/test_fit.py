import itertools

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from malfatti.questions.budget import spending
from malfatti.questions.sizes import TOLERANCE, FitSpace
from malfatti.questions.subsets import Selection

box = mf.Polytope.box
QUICK = {"iterations": 20, "workers": 1}


def test_every_kind_places_what_it_can(kind):
    radii = kind.inradius * np.array([0.2, 3, 0.3, 0.1])
    answer = mf.fit(kind, radii, names=list("abcd"), spacing=radii[3], margin=radii[3], **QUICK)
    assert (answer.fits, answer.impossible) == (False, True)
    assert (answer.placed.tolist(), answer.names) == ([0, 2, 3], ("a", "c", "d"))
    assert np.array_equal(answer.radii, radii[answer.placed])
    assert_strictly_feasible(answer)


@pytest.mark.parametrize(
    ("sides", "radii", "shaved"),
    [([0.6, 0.2], [0.1] * 3, True), ([800, 800], [200] * 4, False), ([4, 2], [1, 0.2, 1], False)],
)
def test_exact_fits(sides, radii, shaved):
    answer = mf.fit(box(sides), radii, workers=1)
    assert (answer.fits, answer.impossible, answer.shaved > 0) == (True, False, shaved)
    assert_strictly_feasible(answer)


@pytest.mark.parametrize("seed", range(3))
def test_the_subset_is_that_of_trying_all(seed):
    rng, sheet = np.random.default_rng(seed), box([5, 4])
    radii, values = rng.uniform(0.7, 1.6, 7), rng.uniform(1, 5, 7)

    def fits(mask):
        problem = mf.Problem(sheet, int(mask.sum()), "scale", ratios=radii[mask])
        return mf.pack(problem, target=1, iterations=40, workers=1).value >= 1

    masks = np.array(list(itertools.product([False, True], repeat=7)))
    best = next(filter(fits, masks[np.argsort(-(masks @ values))]))
    answer = mf.fit(sheet, radii, values=values, iterations=200, workers=1)
    assert answer.placed.tolist() == np.flatnonzero(best).tolist()
    assert answer.value == pytest.approx(values[best].sum())


def test_largest_first_is_not_always_best():
    assert mf.fit(box([10]), [3, 2.5, 2.4], **QUICK).placed.tolist() == [1, 2]


def test_of_equal_parts_the_most_valuable_are_placed():
    answer = mf.fit(box([4, 2]), [1] * 4, values=[1, 7, 2, 5], **QUICK)
    assert (answer.placed.tolist(), answer.value, answer.impossible) == ([1, 3], 12, True)


def test_not_found_is_not_impossible():
    answer = mf.fit(mf.Ball(2, 5), [1] * 20, **QUICK)
    assert (answer.fits, answer.impossible) == (False, False)
    assert "not proven impossible" in answer.answer


def test_a_long_list_fills_the_container():
    radii = np.random.default_rng(0).uniform(0.3, 1.5, 80)
    answer = mf.fit(box([12, 8]), radii, **QUICK)
    assert answer.density > 0.75
    assert np.array_equal(answer.radii, radii[answer.placed])
    assert_strictly_feasible(answer)


@pytest.mark.parametrize("margin", [0, 5])
def test_nothing_fits(margin):
    answer = mf.fit(mf.Ball(2), [2, 3], names=["a", "b"], margin=margin)
    assert (len(answer.radii), answer.impossible) == (0, True)
    assert answer.answer.endswith("Left out: 1 x b (diameter 6), 1 x a (diameter 4).")


@pytest.mark.parametrize(
    "options", [{"radii": []}, {"radii": [1, 0]}, {"values": [1]}, {"names": "ab"}]
)
def test_refusals_name_the_argument(options):
    with pytest.raises(mf.InputError, match=next(iter(options))):
        mf.fit(mf.Ball(2), **{"radii": [1, 2]} | options)


@pytest.mark.parametrize(("sides", "least"), [([20, 20], 0.6), ([4, 4, 4], 0.45)])
def test_the_hasty_first_answer_to_a_long_list_fills_the_container(sides, least):
    radii = np.sort(np.random.default_rng(0).uniform(0.1, 0.4, 5000))[::-1].copy()
    space = FitSpace(box(sides), 0.0, 0.0, TOLERANCE)
    with spending("", 0, None, None, 1, False) as budget:
        selection = Selection(space, radii, radii ** len(sides), budget)
        selection.spread_loosely()
    assert_strictly_feasible(selection.packing)
    assert selection.packing.radii == pytest.approx(radii[selection.chosen])
    assert selection.packing.density > least

import signal

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from malfatti import problem
from malfatti.questions import budget

box = mf.Polytope.box
QUICK = {"iterations": 20, "workers": 1}


def test_every_kind_keeps_its_gaps_and_the_true_size(kind):
    radius, spacing, margin = kind.inradius * np.array([0.4, 0.05, 0.1])
    answer = mf.count(kind, radius, spacing=spacing, margin=margin, iterations=4, workers=1)
    assert 2 <= answer.count <= answer.upper
    assert (answer.spacing, answer.margin) == (spacing, margin)
    assert np.all((radius * (1 - 1e-10) <= answer.radii) & (answer.radii <= radius))
    assert_strictly_feasible(answer)


@pytest.mark.parametrize(
    ("container", "radius", "known"),
    [
        (box([6, 6]), 1, 9),
        (box([800, 800]), 200, 4),
        (box([7]), 0.5, 7),
        (mf.Polytope.from_vertices(5e6 + box([6, 6]).vertices), 1, 9),
        (mf.Ball(2, 3), 1, 7),
        (mf.Ball(3, 0.7), 0.7, 1),
        (box([0.6, 0.2]), 0.1, 3),
    ],
)
def test_exact_fits(container, radius, known):
    answer = mf.count(container, radius, **QUICK)
    assert answer.count == known <= answer.upper
    assert answer.shaved == (radius - answer.radii.min()) / radius <= 1e-10
    assert ("shaved" in repr(answer)) == (answer.shaved > 0)
    assert_strictly_feasible(answer)


def test_no_tolerance_shaves_nothing():
    assert mf.count(box([0.6, 0.2]), 0.1, tolerance=0, **QUICK).radii.tolist() == [0.1] * 2
    assert mf.count(box([6, 6]), 1, tolerance=0, **QUICK).radii.tolist() == [1] * 9


def test_a_loose_tolerance_is_used_to_the_full():
    answer = mf.count(box([5.99, 2]), 1, tolerance=0.005, **QUICK)
    assert (answer.count, answer.shaved) == (3, pytest.approx(0.0017, abs=1e-4))


@pytest.mark.parametrize(("radius", "margin"), [(1.001, 0), (0.6, 0.5), (0.1, 3), (1e300, 0)])
def test_none_fits(radius, margin):
    answer = mf.count(mf.Ball(2), radius, margin=margin)
    assert (answer.count, answer.upper, answer.proved) == (0, 0, True)
    assert answer.centers.shape == (0, 2)


def test_the_search_beats_plain_rows_and_claims_no_proof():
    answer = mf.count(mf.Ball(2, 5), 1, iterations=200, workers=1)
    assert (answer.count, answer.proved, answer.stop) == (19, False, "iterations")
    assert answer.answer == f"19 circles fit; no more than {answer.upper} can."


def test_a_proof_closes_the_gap_that_the_inequalities_leave(monkeypatch):
    monkeypatch.setattr(budget, "_PROOF_SECONDS", 1e4)
    square = box([3.9, 3.9])
    assert mf.upper_bound(mf.Problem(square, 3, "equal")).value > 1
    answer = mf.count(square, 1, **QUICK)
    assert (answer.count, answer.proved, answer.stop) == (2, True, "bound")


def test_many_balls_lie_in_rows():
    assert mf.count(box([100, 60]), 0.5, workers=1).count >= 35 * 100 + 34 * 99


def test_more_than_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(problem, "MAX_BALLS", 50)
    with pytest.raises(mf.InputError, match=r"at least 50 balls .* limit"):
        mf.count(box([100, 100]), 1)


def test_workers_change_no_bit():
    one, two = (mf.count(mf.Ball(2, 4.3), 1, iterations=40, workers=n) for n in (1, 2))
    assert np.array_equal(one.centers, two.centers)


@pytest.mark.parametrize(
    ("question", "radii", "options"),
    [
        (mf.count, 1, {}),
        (mf.fit, np.linspace(0.9, 1.17, 30), {"iterations": 2000}),
        (mf.smallest, np.linspace(1, 1.3, 30), {"spacing": 0.1}),
    ],
)
def test_ctrl_c_and_the_clock_end_the_whole_call(question, radii, options, monkeypatch):
    disc, calls = mf.Ball(2, 6.1), []
    with monkeypatch.context() as clock:  # on which each search takes as long as all may
        clock.setattr(budget.Budget, "elapsed", property(lambda self: 1e4 * self.searches))
        assert question(disc, radii, time_limit=1e4, workers=1, **options).stop == "time_limit"

    def interrupted_at_the_third(*arguments, **budgets):
        calls.append(budgets)
        if len(calls) == 3:
            signal.raise_signal(signal.SIGINT)
        return mf.pack(*arguments, **budgets)

    monkeypatch.setattr(budget, "pack", interrupted_at_the_third)
    answer = question(disc, radii, time_limit=1e4, workers=1, **options)
    assert (answer.stop, len(calls)) == ("interrupted", 3)
    assert len(answer.radii) > 0
    assert_strictly_feasible(answer)


@pytest.mark.parametrize(
    "options", [{"radius": 0}, {"tolerance": -1}, {"spacing": -1}, {"time_limit": 0}]
)
def test_refusals_name_the_argument(options):
    with pytest.raises(mf.InputError, match=next(iter(options))):
        mf.count(mf.Ball(2), **{"radius": 5} | options)

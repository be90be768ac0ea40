"""What ends a search, and what it says of itself."""

import json
import math

import pytest

import malfatti as mf
from experiment_tools import bits
from malfatti.search import operators

SQUARE = mf.Polytope.cube(2)
PROBLEM = mf.Problem(SQUARE, 30, "radii")
ENDLESS = 10**12


def by_name(result):
    return {row.name: row for row in result.statistics}


@pytest.mark.parametrize(
    ("k", "radius"), [(2, 1 / (2 + 2**0.5)), (5, (2**0.5 - 1) / 2), (9, 1 / 6)]
)
def test_the_exact_optimum_is_a_target_that_fires(k, radius):
    problem = mf.Problem(SQUARE, k, "equal")
    result = mf.pack(problem, target=radius)
    assert result.stop == "target"
    assert radius * (1 - 1e-12) <= result.value < radius
    assert mf.pack(problem, target=radius * (1 + 3e-12), iterations=200).stop == "iterations"


def test_patience_ends_a_search_with_the_same_bits_for_any_workers():
    one, three = (mf.pack(PROBLEM, patience=400, workers=n) for n in (1, 3))
    assert (one.stop, three.stop) == ("patience", "patience")
    assert one.iterations == three.iterations > 400
    assert bits([one]) == bits([three])


def test_patience_counts_from_the_last_gain_and_lifts_the_default_budget():
    problem = mf.Problem(SQUARE, 4, "equal")
    assert mf.pack(problem).iterations < 2000 <= mf.pack(problem, patience=2000).iterations
    assert mf.pack(problem, patience=2000, iterations=50).stop == "iterations"
    patient = mf.pack(PROBLEM, patience=300, iterations=ENDLESS)
    reached = mf.pack(PROBLEM, target=patient.value, iterations=ENDLESS)
    assert patient.iterations >= reached.iterations + 300


def test_a_callback_sees_rising_feasible_packings_and_the_result():
    seen = []
    result = mf.pack(PROBLEM, iterations=3000, callback=seen.append)
    values = [best.value for best in seen]
    assert values == sorted(set(values))
    assert values[-1] == pytest.approx(result.value, rel=1e-12)
    assert all(mf.verify(SQUARE, best.centers, best.radii).ok for best in seen)
    assert bits([result]) == bits([mf.pack(PROBLEM, iterations=3000)])


def test_a_callback_that_returns_true_ends_the_search_and_is_called_no_more():
    seen = []
    result = mf.pack(PROBLEM, iterations=ENDLESS, callback=lambda best: not seen.append(best))
    assert (result.stop, len(seen), result.point) == ("callback", 1, "stationary")
    assert result.value >= seen[0].value * (1 - 1e-12)


def test_an_error_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        mf.pack(PROBLEM, iterations=ENDLESS, callback=lambda best: 1 / 0)


def test_a_new_reason_to_stop_is_saved_in_version_3(tmp_path):
    for options, version in [({"patience": 20}, 3), ({"iterations": 20}, 1)]:
        result = mf.pack(PROBLEM, **options)
        result.save(tmp_path / "a.json")
        assert json.loads((tmp_path / "a.json").read_text())["version"] == version
        assert mf.load(tmp_path / "a.json").stop == result.stop


def test_statistics_account_for_the_trials_the_gains_and_the_time():
    result = mf.pack(PROBLEM, iterations=500, workers=1)
    rows = by_name(result)
    assert sum(row.calls for name, row in rows.items() if name in operators.OPERATORS) >= 500
    assert sum(row.improved_best for row in rows.values()) >= len(result.history) > 1
    assert all(row.accepted <= row.calls for row in rows.values())
    assert rows["heat"].accepted > 0
    # The last gain is timed by another clock, within the work that the rows cover.
    assert 0.5 * result.history[-1, 0] < math.fsum(row.seconds for row in rows.values())
    assert math.fsum(row.seconds for row in rows.values()) < result.elapsed
    assert repr(result.statistics).split()[:4] == ["operator", "or", "phase", "calls"]


def test_counts_do_not_depend_on_the_workers():
    def counts(workers):
        rows = mf.pack(PROBLEM, iterations=400, workers=workers).statistics
        return [(row.name, row.calls, row.accepted, row.improved_best) for row in rows]

    assert counts(1) == counts(3)


def test_without_leaves_out_what_it_names():
    assert "heat" in by_name(mf.pack(PROBLEM, iterations=100))
    assert "heat" not in by_name(mf.pack(PROBLEM, iterations=100, without="heat"))


@pytest.mark.parametrize("objective", ["volume", "radii", "equal", "scale"])
def test_a_search_without_any_operator_still_gives_a_packing(objective):
    ratios = range(1, 9) if objective == "scale" else None
    problem = mf.Problem(SQUARE, 8, objective, ratios=ratios)
    result = mf.pack(problem, iterations=40, without=operators.OPERATORS)
    assert (result.stop, result.point) == ("iterations", "stationary")
    assert set(by_name(result)) & set(operators.OPERATORS) <= {"random"}


def test_a_retired_operator_only_warns():
    with pytest.warns(UserWarning, match="'deflate' is retired"):
        result = mf.pack(PROBLEM, iterations=20, without="deflate")
    assert bits([result]) == bits([mf.pack(PROBLEM, iterations=20)])


def test_an_unknown_operator_is_refused_with_the_list():
    with pytest.raises(mf.InputError, match=r"got 'hardening'\. They are: .*heat"):
        mf.pack(PROBLEM, without=["heat", "hardening"])


@pytest.mark.parametrize("option", [{"patience": 0}, {"callback": 3}, {"without": 3}])
def test_bad_controls_are_named(option):
    with pytest.raises(mf.InputError, match=f"^{next(iter(option))} must"):
        mf.pack(PROBLEM, **option)


def test_a_skipped_polish_is_reported():
    rows = mf.pack(mf.Problem(SQUARE, 1000, "equal"), target=0.001)
    assert (rows.polish_skipped, rows.point) == (True, "feasible")
    assert "`refine`" in repr(rows)
    assert not mf.pack(PROBLEM, iterations=10).polish_skipped


@pytest.mark.parametrize("seconds", [1e-3, 1.5])
def test_a_trial_that_is_dropped_among_very_many_balls_loses_no_packing(seconds):
    problem = mf.Problem(mf.Polytope.cube(2), 200_000, "radii")
    result = mf.pack(problem, time_limit=seconds)
    assert result.stop == "time_limit"
    assert result.density > 0.89

import csv
import json

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from experiment_tools import bits, press_ctrl_c, sql
from malfatti.experiments.study import rounds as module

SQUARE = mf.Polytope.cube(2)


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.sqlite"


def study(k, **options):
    return mf.study(SQUARE, k, "radii", **{"iterations": 5} | options)


def test_each_row_is_the_best_of_packs_runs():
    for row in study([12, 9], seeds=[3, 8, 5]).rows:
        runs = [mf.pack(row.problem, seed=seed, iterations=5) for seed in (3, 5, 8)]
        assert row.values == tuple(run.value for run in runs)
        assert bits([row]) == bits([max(runs, key=lambda run: run.value)])


def test_more_seeds_and_a_wider_range_add_only_the_missing_runs(store):
    calls = [(range(5, 8), 2), (range(5, 8), 2), (range(4, 9), 3), (6, 1)]
    studies = [study(k, seeds=seeds, store=store) for k, seeds in calls]
    counts = [(each.computed, each.resumed) for each in studies]
    assert counts == [(6, 0), (0, 6), (9, 6), (0, 1)]
    assert bits(studies[2].rows) == bits(study(range(4, 9), seeds=3).rows)
    assert sql(store, "SELECT DISTINCT package_version FROM runs") == [(mf.__version__,)]


def test_budgets_are_not_confused(store):
    budgets = [{}, {"iterations": 6}, {"time_limit": 9}, {"iterations": None, "time_limit": 0.01}]
    assert [study(7, store=store, **budget).computed for budget in budgets] == [1] * 4
    assert [study(7, store=store, **budget).rows[0].runs for budget in budgets] == [1] * 4
    assert sql(store, "SELECT count(*) FROM runs") == [(4,)]


def test_an_interrupted_run_is_returned_but_not_stored(monkeypatch, store):
    with monkeypatch.context() as patch:
        press_ctrl_c(patch, module, at_search=3)
        cut = study(range(10, 15), rounds=1, store=store, workers=1)
    assert (cut.interrupted, cut.computed) == (True, 2)
    assert [(row.k, row.runs) for row in cut.rows] == [(10, 1), (11, 1), (12, 0)]
    assert_strictly_feasible(cut.best[12])
    assert sql(store, "SELECT k FROM runs") == [(10,), (11,)]
    assert study(range(10, 15), store=store).computed == 3


def test_neighbour_rounds_gain_and_resume(store):
    ks = range(20, 26)
    plain = study(ks, store=store)
    rounds = study(ks, rounds=2, store=store, workers=2)
    assert (rounds.computed, rounds.resumed) == (20, 6)
    gains = np.array([rounds.best[k].value - plain.best[k].value for k in ks])
    assert gains.min() >= 0 < gains.max()
    assert bits(rounds.rows) == bits(study(ks, rounds=2, workers=1).rows)
    assert study(ks, rounds=2, store=store).computed == 0
    assert bits(study(ks, store=store).rows) == bits(plain.rows)

    more = study(ks, seeds=2, rounds=2, store=store)
    assert all(more.best[k].value >= rounds.best[k].value for k in ks)


def test_a_round_starts_each_k_from_both_neighbours_best(monkeypatch):
    best, search, starts = study([8, 9, 12], seeds=2).best, module.pack, []

    def recording(problem, *, start, **options):
        if start is not None:
            starts.append((problem.k, *bits([start])))
        return search(problem, start=start, **options)

    monkeypatch.setattr(module, "pack", recording)
    study([8, 9, 12], seeds=2, rounds=1)
    pairs = [(8, 9), (9, 8), (9, 12), (12, 9)]
    assert sorted(starts) == sorted((k, *bits([best[other]])) for k, other in pairs)


def test_a_k_that_cannot_be_packed_stops_no_other():
    result = study([2, 4, 40], min_radius=0.2, iterations=30)
    assert list(result.best) == [2, 4]
    assert [failure.k for failure in result.failures] == [40]
    assert "Failed: k = 40, seed 0" in repr(result)


def test_a_smaller_k_takes_the_first_ratios(store):
    def scale(ks, ratios):
        return mf.study(SQUARE, ks, "scale", ratios=ratios, iterations=20, store=store)

    assert scale([1, 2], [1, 2]).best[2].value == pytest.approx((2 - np.sqrt(2)) / 3)
    assert scale([1, 2, 3], [1, 2, 3]).computed == 1
    assert scale([1], [1]).computed == 0
    with pytest.raises(mf.InputError, match="its ratios is"):
        scale([3], [1, 2, 4])


def test_records_csv_and_export(tmp_path):
    (tmp_path / "records.csv").write_text("k,value\n1,0.5\n2,0.6\n")
    result = study([1, 2, 3], iterations=30, records=tmp_path / "records.csv")
    shortfall = 1 - (2 - np.sqrt(2)) / 0.6
    assert [row.shortfall for row in result.rows[:2]] == pytest.approx([0, shortfall], abs=1e-12)
    assert json.loads(json.dumps(result.to_dict()))["rows"][2]["shortfall"] is None

    result.to_csv(tmp_path / "best.csv")
    lines = list(csv.DictReader((tmp_path / "best.csv").read_text().splitlines()))
    assert {int(line["k"]): float(line["value"]) for line in lines} == {
        row.k: row.value for row in result.rows
    }
    assert study(3, iterations=30, records=tmp_path / "best.csv").rows[0].shortfall == 0

    paths = result.export(tmp_path / "new" / "folder")
    assert [path.name for path in paths] == ["k1.json", "k2.json", "k3.json"]
    assert bits(map(mf.load, paths)) == bits(result.rows)


@pytest.mark.parametrize(
    ("k", "options", "message"),
    [
        ([], {}, "k must be"),
        ("20..30", {}, "k must be"),
        ([3, 2.5], {}, "k must be an integer"),
        (range(1, 10**12), {}, "limit"),
        (range(1, 2000), {"seeds": 1000}, "limit"),
        (3, {"seeds": 0}, "seeds"),
        (3, {"rounds": -1}, "rounds"),
        (3, {"time_limit": 0}, "time_limit"),
        ([2, 3], {"weights": [1, 2]}, "largest k = 3"),
        (3, {"records": {3: 0}}, r"records\[3\]"),
        (3, {"records": "no such file.csv"}, "no such file.csv"),
    ],
)
def test_bad_input_is_refused_before_a_store_is_made(k, options, message, store):
    with pytest.raises(mf.InputError, match=message):
        study(k, store=store, **options)
    assert not store.exists()


@pytest.mark.parametrize(
    ("record", "sign"), [(3.0, "above the upper bound"), (1 / 6, "far below the 0.333333")]
)
def test_a_table_for_another_problem_is_warned_of(record, sign):
    with pytest.warns(UserWarning, match=f"the record for k = 2, .* is {sign}"):
        mf.study(mf.Ball(2), 2, "scale", ratios=[1, 2], iterations=20, records={2: record})

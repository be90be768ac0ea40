import csv
import dataclasses
import json
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import malfatti as mf
from cases import PENTAGON, TRIANGLE_1, TRIANGLE_2, assert_strictly_feasible
from experiment_tools import bits, press_ctrl_c, sql
from malfatti.experiments.sweep import jobs as module

T1 = mf.Polytope.from_vertices(TRIANGLE_1)
FIVE = mf.Polytope.from_vertices(PENTAGON)


@pytest.mark.parametrize(
    ("vertices", "weights", "values", "area"),
    [
        (
            TRIANGLE_1,
            [[0.3, 0.3, 0.4], [0.4, 0.3, 0.3], [0.5, 0.1, 0.4]],
            [50.821774, 50.821774, 61.758810],
            134.5504197,
        ),
        (TRIANGLE_2, [[0.5, 0.1, 0.4], [0.5, 0.3, 0.2]], [1.174456, 1.170860], 3.1944912),
    ],
)
def test_the_five_weight_vectors_of_enkhbat_and_battur(vertices, weights, values, area):
    sweep = mf.sweep(mf.Polytope.from_vertices(vertices), 3, weights)
    assert [row.value for row in sweep.rows] == pytest.approx(values, abs=1e-6)
    assert sweep.best.volume == pytest.approx(area, abs=1e-7)
    for row, vector in zip(sweep.rows, weights, strict=True):
        assert row.weights.tolist() == vector
        assert row.value == pytest.approx(np.pi * row.radii**2 @ vector, rel=1e-14)
        assert row.accepted
        assert not row.dominated
        assert_strictly_feasible(row)


def test_relabelled_rows_keep_their_verdict_and_their_contacts():
    for row in mf.sweep(FIVE, 4, 5, iterations=100).rows:
        verdict = mf.dual_gap(row.problem, row.centers, row.radii)
        assert (row.gap, row.accepted) == (pytest.approx(verdict.gap, abs=1e-9), verdict.accepted)
        assert len(row.contacts) >= 12
        for kind, i, j, _ in row.contacts:
            if kind == "pair":
                assert i < j
                room = np.linalg.norm(row.centers[i] - row.centers[j]) - row.radii[j]
            else:
                room = (FIVE.b[j] - FIVE.A[j] @ row.centers[i]) / np.linalg.norm(FIVE.A[j])
            assert room == pytest.approx(row.radii[i], abs=1e-8)


def test_no_row_would_gain_from_anothers_packing():
    rows = mf.sweep(FIVE, 6, 16, iterations=3).rows
    areas = np.sort([np.pi * row.radii**2 for row in rows])
    for row in rows:
        assert row.value >= np.max(areas @ np.sort(row.weights)) * (1 - 1e-9)


def test_the_kkt_system_is_solved_where_the_search_left_a_residual(monkeypatch):
    def stopping_short(problem, **options):
        result = mf.pack(problem, **options)
        short = {"radii": result.radii * 0.9999, "value": result.value * 0.9999**2}
        return dataclasses.replace(result, **short, kkt_residual=1e-4)

    monkeypatch.setattr(module, "pack", stopping_short)
    (row,) = mf.sweep(T1, 3, [[0.4, 0.3, 0.3]], iterations=20).rows
    assert (row.accepted, row.value) == (True, pytest.approx(50.821774, abs=1e-6))
    assert row.kkt_residual < 1e-9


def test_a_dominated_row_is_marked(monkeypatch):
    search = module.pack

    def keeping_weightless_balls_small(problem, **options):
        limits = np.where(problem.weights > 0, T1.inradius, 0.5)
        capped = mf.Problem(T1, 2, weights=problem.weights, max_radius=limits)
        return dataclasses.replace(search(capped, **options), problem=problem)

    monkeypatch.setattr(module, "pack", keeping_weightless_balls_small)
    rows = mf.sweep(T1, 2, [[1, 1], [0, 1], [1, 3]]).rows
    assert [row.dominated for row in rows] == [False, True, False]


def test_the_bits_do_not_depend_on_who_computes():
    def sweep(**options):
        rows = mf.sweep(FIVE, 5, 5, seed=7, iterations=60, **options).rows
        return bits(rows), [row.gap for row in rows]

    alone = sweep(workers=1)
    assert sweep(workers=3) == alone
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert sweep(executor=pool) == alone


def test_a_failed_row_is_reported_and_stops_no_other(monkeypatch, tmp_path):
    def dual_gap(problem, *arguments, **options):
        if problem.weights[0] == 7:
            raise FloatingPointError("no luck, again")
        return mf.dual_gap(problem, *arguments, **options)

    monkeypatch.setattr(module, "dual_gap", dual_gap)
    sweep = mf.sweep(T1, 2, [[1, 1], [2, 7], [3, 1]], iterations=20)
    assert [row.index for row in sweep.rows] == [0, 2]
    assert "Failed: weights 2 7: FloatingPointError: no luck" in repr(sweep)
    assert json.loads(json.dumps(sweep.to_dict()))["failures"][0]["index"] == 1

    sweep.to_csv(tmp_path / "sweep.csv")
    lines = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert [line["weight_2"] for line in lines] == ["1.0", "7.0", "1.0"]
    assert [line["error"] for line in lines] == ["", "FloatingPointError: no luck, again", ""]
    assert float(lines[2]["radius_1"]) == sweep.rows[1].radii[0]

    with pytest.raises(mf.PackingNotFound, match="no luck"):
        _ = mf.sweep(T1, 2, [[2, 7]], iterations=20).best


def test_ctrl_c_keeps_finished_rows_and_the_store_resumes(monkeypatch, tmp_path):
    store = tmp_path / "sweep.sqlite"
    options = {"iterations": 40, "workers": 1}
    with monkeypatch.context() as patch:
        press_ctrl_c(patch, module, at_search=3)
        cut = mf.sweep(FIVE, 5, 6, store=store, **options)
    assert cut.interrupted
    assert sorted(row.accepted for row in cut.rows) == [False, True, True]
    assert all(row.accepted or row.stop == "interrupted" for row in cut.rows)
    assert sql(store, "SELECT count(*) FROM runs") == [(2,)]
    json.dumps(cut.to_dict(), allow_nan=False)

    resumed = mf.sweep(FIVE, 5, 8, store=store, **options)
    assert (resumed.resumed, resumed.interrupted) == (2, False)
    assert sql(store, "SELECT count(*) FROM runs") == [(8,)]
    assert bits(resumed.rows) == bits(mf.sweep(FIVE, 5, 8, **options).rows)

    with pytest.raises(mf.InputError, match="its k is 5, not 4"):
        mf.sweep(FIVE, 4, 6, store=store)
    with pytest.raises(mf.InputError, match="its kind is 'sweep', not 'study'"):
        mf.study(FIVE, 5, store=store)

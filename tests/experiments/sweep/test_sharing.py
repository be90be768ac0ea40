"""Full searches for some vectors, and brief ones from their packings for the others."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import malfatti as mf
from cases import PENTAGON, assert_strictly_feasible
from experiment_tools import bits, press_ctrl_c, sql
from malfatti.experiments.sweep import effort, jobs
from malfatti.experiments.sweep.effort import Effort

FIVE = mf.Polytope.from_vertices(PENTAGON)
K, TRIALS = 6, 48
VECTORS = np.random.default_rng(1).dirichlet(np.ones(K), 16)


@pytest.fixture(autouse=True)
def _sharing_in_small_problems(monkeypatch):
    monkeypatch.setattr(effort, "_LEAST_COORDINATES", 0)


@pytest.fixture
def store(tmp_path):
    return tmp_path / "sweep.sqlite"


def sweep(vectors=VECTORS, **options):
    workers = {} if "executor" in options else {"workers": 1}
    return mf.sweep(FIVE, K, vectors, iterations=TRIALS, **workers | options)


def kinds(store):
    """How many full searches a store has, and how many brief ones."""
    return sql(store, "SELECT sum(round = 0), sum(round = 1) FROM runs")[0]


def test_a_fraction_of_the_trials_finds_what_full_searches_do():
    strip = mf.Polytope.from_vertices([(0, 0), (1.6, 0), (1.6, 1), (0, 1)])
    shared, thorough = (
        mf.sweep(strip, 8, 20, iterations=120, thorough=each) for each in (False, True)
    )
    assert [row.iterations for row in thorough.rows] == [120] * 20
    assert sum(row.iterations for row in shared.rows) < 0.6 * 120 * 20
    for row, full in zip(shared.rows, thorough.rows, strict=True):
        assert row.value >= full.value * (1 - 1e-9)
        assert row.accepted
        assert_strictly_feasible(row)
    assert any(mf.greedy(row.problem).value < row.value * (1 - 1e-4) for row in shared.rows[4:])


def test_the_bits_do_not_depend_on_who_computes(store):
    alone = bits(sweep(store=store).rows)
    assert kinds(store)[1] >= 4
    assert bits(sweep(workers=3).rows) == alone
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert bits(sweep(executor=pool).rows) == alone


def test_any_part_of_a_store_resumes_to_the_same_bits(monkeypatch, store):
    whole = bits(sweep().rows)
    with monkeypatch.context() as patch:
        press_ctrl_c(patch, jobs, at_search=9)
        cut = sweep(VECTORS[:10], store=store)
    assert cut.interrupted
    finished = sum(row.stop != "interrupted" for row in cut.rows)
    assert sum(kinds(store)) == finished == len(cut.rows) - 1

    longer = sweep(store=store)
    assert (longer.resumed, bits(longer.rows)) == (finished, whole)
    sql(store, "DELETE FROM runs WHERE id % 3 = 0")
    assert bits(sweep(store=store).rows) == whole

    backwards = sweep(VECTORS[::-1], store=store)
    assert (backwards.resumed, sum(kinds(store))) == (16, 16)
    assert all(row.accepted for row in backwards.rows)


def test_full_searches_in_a_store_are_kept_and_brief_ones_do_not_pass_for_them(store):
    sweep(store=store)
    full, brief = kinds(store)
    thorough = sweep(store=store, thorough=True)
    assert (thorough.resumed, kinds(store)) == (full, (16, brief))
    sql(store, "DELETE FROM runs WHERE round = 1")
    again = sweep(store=store)
    assert (again.resumed, bits(again.rows), kinds(store)) == (16, bits(thorough.rows), (16, 0))


def test_if_the_first_wave_fails_the_next_is_searched_in_full(monkeypatch):
    def pack(problem, **options):
        if problem.weights[0] in VECTORS[:4]:
            raise FloatingPointError
        return mf.pack(problem, **options)

    monkeypatch.setattr(jobs, "pack", pack)
    done = sweep(VECTORS[:6])
    assert [failure.index for failure in done.failures] == [0, 1, 2, 3]
    assert [row.iterations for row in done.rows] == [TRIALS] * 2


def test_a_brief_search_goes_on_only_while_it_gains():
    problem = mf.Problem(FIVE, K, weights=np.arange(K, 0, -1))
    run = jobs.Run(K, 0, 200, None, input="0")
    best = mf.pack(problem, iterations=200)
    poor = mf.Packing(FIVE, best.centers, best.radii / 2)
    idle, gaining = (
        jobs.search_briefly(problem, run, 1e-5, start, 4, workers=1).result
        for start in (best, poor)
    )
    assert idle.iterations == 4
    assert 16 <= gaining.iterations < 200
    assert np.all(np.diff(gaining.history, axis=0) >= 0)
    assert gaining.history[-1, 1] == pytest.approx(gaining.value)


def test_effort_goes_to_unusual_weights_on_balls_that_matter_and_follows_finds():
    vectors = np.linspace([1, 0.5, 0.2], [1, 0.4, 0.2], 12)[
        np.random.default_rng(0).permutation(12)
    ]
    vectors[[6, 9]] = [1, 0.05, 0.05]  # the first of these covers the second
    vectors[7] = vectors[0] * [1, 1, 0]
    plan = Effort(mf.Problem(FIVE, 3), vectors, 800, thorough=False)
    first, second = plan.waves()
    assert plan.outliers(second, 0, set(first), np.array([1, 0.5, 1e-9])) == {6}
    assert plan.outliers(second, 0, set(first), np.array([1, 0.5, 0.5])) == {6, 7}
    assert plan.outliers(second, 3, set(first), np.array([1, 0.5, 1e-9])) > {6}
    assert [plan.brief_trials(second, finds) for finds in (0, 1, 9)] == [100, 200, 400]

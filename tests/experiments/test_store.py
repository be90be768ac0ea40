import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from experiment_tools import bits, sql, stored_runs, wait_until
from malfatti.experiments import store as store_module

SQUARE = mf.Polytope([[-1, 0], [0, -1], [1, 0], [0, 1]], [0, 0, 1, 1])
PREAMBLE = f"import malfatti as mf; D = mf.Polytope({SQUARE.A.tolist()}, {SQUARE.b.tolist()})\n"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.sqlite"


def study(store, ks=range(5, 17), iterations=3):
    return mf.study(SQUARE, ks, "radii", iterations=iterations, store=store, workers=1)


def study_in_a_process(store, ks, iterations, before=""):
    call = f"mf.study(D, {ks}, 'radii', iterations={iterations}, store={str(store)!r}, workers=1)"
    command = [sys.executable, "-c", f"{PREAMBLE}{before}\n{call}"]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True)


@posix_only
def test_after_kill_9_no_finished_run_is_lost_or_repeated(store):
    ks = range(10, 26)
    # The last run never ends, so the kill comes mid-study however late it is.
    endless = (
        "from malfatti.experiments.study import rounds as module; search = module.pack\n"
        "module.pack = lambda problem, **options: "
        "search(problem, **options | ({'iterations': 10**12} if problem.k == 25 else {}))"
    )
    with study_in_a_process(store, ks, 60, before=endless) as process:
        try:
            wait_until(lambda: stored_runs(store) >= 3)
        finally:
            process.kill()
    finished = sql(store, "SELECT * FROM runs")
    assert 3 <= len(finished) < len(ks)

    rerun = study(store, ks, 60)
    assert (rerun.resumed, rerun.computed) == (len(finished), len(ks) - len(finished))
    assert sql(store, "SELECT * FROM runs")[: len(finished)] == finished
    assert sql(store, "SELECT k FROM runs ORDER BY k") == [(k,) for k in ks]
    assert bits(rerun.rows) == bits(study(None, ks, 60).rows)


@posix_only
def test_a_full_disk_is_named_and_earlier_runs_stay(store):
    quota = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))"
    with study_in_a_process(store, range(5, 17), 3, before=quota) as process:
        message = process.communicate()[1].splitlines()[-1]
    assert f"InputError: cannot use the store {store}" in message
    assert "disk is full" in message
    kept = stored_runs(store)
    assert 0 < kept < 12
    assert study(store).resumed == kept


@pytest.fixture(params=["SELECT k FROM runs", "UPDATE runs SET k = k RETURNING k"])
def notebook(request, store):
    """A connection that is half-way through the store's rows."""
    study(store, [3, 4])
    with closing(sqlite3.connect(store)) as db:
        cursor = db.execute(request.param)
        yield lambda: (cursor.close(), db.rollback())


def test_a_reader_delays_no_run_and_every_row_arrives(store, notebook, monkeypatch):
    waits = []

    def close_the_cursor(seconds):
        waits.append(len(list(store.with_name("runs.sqlite-waiting").iterdir())))
        notebook()

    monkeypatch.setattr(
        store_module, "time", SimpleNamespace(monotonic=lambda: 0, sleep=close_the_cursor)
    )
    with pytest.warns(UserWarning, match="close its cursor.*to add 4 finished runs"):
        assert study(store, range(3, 9)).computed == 4
    assert waits == [4]
    assert sql(store, "SELECT k FROM runs ORDER BY k") == [(k,) for k in range(3, 9)]
    assert list(store.parent.iterdir()) == [store]


def test_runs_outlast_a_reader_that_never_leaves(store, notebook, monkeypatch):
    monkeypatch.setattr(store_module, "_LAST_WAIT", 0)
    with pytest.warns(UserWarning, match="another program") as said:
        first = study(store, range(3, 9))
    assert "runs.sqlite-waiting keeps 4 finished runs" in str(said[-1].message)
    notebook()
    folder = store.with_name("runs.sqlite-waiting")
    copy = shutil.copytree(folder, store.with_name("copy"))
    for _ in range(2):  # the second time as after a crash between the commit and the tidying up
        again = study(store, range(3, 9))
        assert (again.computed, again.resumed, folder.exists()) == (0, 6, False)
        assert bits(again.rows) == bits(first.rows)
        assert stored_runs(store) == 6
        shutil.copytree(copy, folder)
    store.unlink()
    assert mf.study(SQUARE, 5, "equal", iterations=3, store=store).resumed == 0
    assert stored_runs(store) == 1


def truncate(path):
    path.write_bytes(path.read_bytes()[:-6000])


def wipe_a_page(path):
    data = path.read_bytes()
    path.write_bytes(data[:-8192] + b"\xff" * 4096 + data[-4096:])


def change_a_digit(path):
    sql(path, "UPDATE runs SET packing = replace(packing, '0.', '1.') WHERE k = 15")


@pytest.mark.parametrize("damage", [truncate, wipe_a_page, change_a_digit])
def test_a_damaged_store_is_named_left_alone_and_recovered(damage, store, tmp_path):
    whole = study(store)
    damage(store)
    damaged = store.read_bytes()
    with pytest.raises(mf.InputError, match=r"runs\.sqlite is damaged.*recover_store"):
        study(store)
    kept = mf.recover_store(store, tmp_path / "new.sqlite")
    assert store.read_bytes() == damaged
    assert 6 <= kept < 12
    rerun = study(tmp_path / "new.sqlite")
    assert rerun.resumed == kept
    assert bits(rerun.rows) == bits(whole.rows)
    with pytest.raises(mf.InputError, match="exists already"):
        mf.recover_store(store, tmp_path / "new.sqlite")


def test_random_damage_gives_the_right_answer_or_a_message(store):
    whole = study(store, [3, 4])
    data, random, refused = store.read_bytes(), np.random.default_rng(0), 0
    for place in random.choice(np.flatnonzero(list(data)), 60):
        store.write_bytes(data[:place] + bytes([data[place] ^ 0x95]) + data[place + 1 :])
        try:
            assert bits(study(store, [3, 4]).rows) == bits(whole.rows)
        except mf.InputError:
            refused += 1
    assert refused > 30


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"container": mf.Polytope.box([1, 2])}, "its container has other walls"),
        ({"objective": "equal"}, "its objective is 'radii', not 'equal'"),
        ({"max_radius": 0.2}, "its max_radius is None, not 0.2"),
    ],
)
def test_a_store_for_another_problem_is_refused(other, message, store):
    study(store, [3])
    with pytest.raises(mf.InputError, match=f"runs.sqlite is for a different problem: {message}"):
        mf.study(**{"container": SQUARE, "k": 3, "objective": "radii"} | other, store=store)


def test_other_files_are_refused_and_untouched(store, tmp_path):
    study(store, [3])
    sql(store, "PRAGMA user_version = 4")
    sql(tmp_path / "other.db", "CREATE TABLE runs (distance)")
    (tmp_path / "best.csv").write_text("k,value\n1,0.5\n")
    (tmp_path / "one.txt").write_text("1")
    for name, message in [
        ("runs.sqlite", "has version 4"),
        ("other.db", "not a malfatti store"),
        ("best.csv", "not a malfatti store"),
        ("one.txt", "not a malfatti store"),
    ]:
        before = (tmp_path / name).read_bytes()
        with pytest.raises(mf.InputError, match=message):
            study(tmp_path / name, [3])
        assert (tmp_path / name).read_bytes() == before
    for path in (tmp_path, tmp_path / "missing" / "runs.sqlite"):
        with pytest.raises(mf.InputError, match="writable file"):
            study(path, [3])


def test_a_store_of_version_1_still_opens(store):
    """The fixture is what the first release wrote. Never regenerate it."""
    with closing(sqlite3.connect(store)) as db:
        db.executescript(Path(__file__).with_name("store_version_1.sql").read_text())
    result = study(store, [1, 2, 3], iterations=20)
    assert (result.resumed, result.computed) == (2, 1)
    assert result.best[2].value == pytest.approx(2 - np.sqrt(2), abs=1e-12)
    assert_strictly_feasible(result.best[2])


PIERCED = mf.Polytope.cube(2).without((0.5, 0.5), 0.1)
GAPS = {"spacing": 0.1, "margin": 0.05}


def study_in(container, store, k=(2,), **gaps):
    return mf.study(container, k, "equal", iterations=5, store=store, workers=1, **gaps)


def test_a_store_of_version_2_still_opens(store):
    """The fixture is what the first release with this version wrote. Never regenerate it."""
    with closing(sqlite3.connect(store)) as db:
        db.executescript(Path(__file__).with_name("store_version_2.sql").read_text())
    result = study_in(PIERCED, store, [1, 2, 3], **GAPS)
    assert (result.resumed, result.computed, result.best[2].spacing) == (2, 1, 0.1)
    assert_strictly_feasible(result.best[2])


@pytest.mark.parametrize(
    ("container", "gaps", "version", "cause"),
    [
        (mf.Polytope.cube(2), {}, 1, None),
        (PIERCED, {}, 2, "other obstacles"),
        (mf.Ball(2), {}, 2, "other walls"),
        (mf.Polytope.cube(2), {"spacing": 0.1}, 2, "its spacing is"),
        (mf.Polytope.cube(2), {"margin": 0.1}, 2, "its margin is"),
    ],
)
def test_a_store_knows_its_obstacles_and_gaps(tmp_path, container, gaps, version, cause):
    first, recovered, plain = (tmp_path / name for name in "abc")
    study_in(container, first, **gaps)
    assert mf.recover_store(first, recovered) == 1
    assert study_in(container, recovered, **gaps).resumed == 1
    assert [sql(path, "PRAGMA user_version") for path in (first, recovered)] == [[(version,)]] * 2
    if cause:
        study_in(mf.Polytope.cube(2), plain)
        with pytest.raises(mf.InputError, match=cause):
            study_in(container, plain, **gaps)
        with pytest.raises(mf.InputError, match=cause):
            study_in(mf.Polytope.cube(2), recovered)


def test_the_last_runs_are_recovered_after_the_others_were_deleted(store, tmp_path):
    mf.study(SQUARE, 1, seeds=150, iterations=1, store=store)
    sql(store, "DELETE FROM runs WHERE id <= 148")
    sql(store, "VACUUM")
    assert mf.recover_store(store, tmp_path / "new.sqlite") == 2

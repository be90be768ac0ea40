"""Solvers in their processes. Each start costs a second, so one benchmark serves many tests."""

import csv
import json
import os
import signal
import subprocess
import sys
import threading
import time

import matplotlib.pyplot as plt
import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from experiment_tools import sql, stored_runs, wait_until

SQUARE = mf.Polytope.cube(2)
FOUR = mf.Instance("four", mf.Problem(SQUARE, 4, "equal"), 0.25, "the grid")
GRID = np.array([(0.25, 0.25), (0.25, 0.75), (0.75, 0.25), (0.75, 0.75)])
AMPLE = {"seeds": 1, "time_limit": 600}  # seconds that no test waits for


def grid(problem, seed, time_limit):
    print("what a solver prints must not reach the channel")
    return GRID, np.full(4, 0.25)


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as stat:  # noqa: PTH123
            return stat.read().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_each_fault_is_a_row_and_the_rest_goes_on(tmp_path):
    def rising(problem, seed, time_limit):
        yield GRID, 0.1
        time.sleep(1)
        yield GRID, 0.25
        time.sleep(600)  # never waited for, as the target is reached

    def killed(problem, seed, time_limit):
        yield GRID, 0.2
        os.kill(os.getpid(), signal.SIGKILL)

    solvers = {
        "grid": grid,
        "rising": rising,
        "=boasts$": lambda problem, seed, time_limit: (GRID * 0.8 + 0.1, np.full(4, 0.3)),
        "three": lambda problem, seed, time_limit: (GRID[:3], np.full(3, 0.25)),
        "nan": lambda problem, seed, time_limit: (GRID * np.nan, np.full(4, 0.25)),
        "number": lambda problem, seed, time_limit: 0.25,
        "silent": lambda problem, seed, time_limit: None,
        "raises": lambda problem, seed, time_limit: 1 / 0,
        "killed": killed,
    }
    store = tmp_path / "runs.sqlite"
    run = mf.benchmark([FOUR], solvers, store=store, **AMPLE)
    rows = {row.solver: row for row in run.rows}
    assert {name: (row.status, row.reached) for name, row in rows.items()} == {
        "grid": ("ok", True),
        "rising": ("ok", True),
        "=boasts$": ("overlap", False),
        "three": ("wrong_count", False),
        "nan": ("invalid", False),
        "number": ("invalid", False),
        "silent": ("no_packing", False),
        "raises": ("crashed", False),
        "killed": ("crashed", False),
    }
    assert 0 < rows["=boasts$"].value <= 0.2  # its centres are 0.4 apart
    assert_strictly_feasible(rows["=boasts$"].packing)
    assert rows["rising"].history[:, 1].tolist() == [0.1, 0.25]
    assert rows["rising"].seconds_to_target == rows["rising"].history[1, 0] >= 1
    assert (rows["killed"].value, rows["three"].value) == (0.2, None)
    assert "signal 9" in rows["killed"].message
    assert rows["raises"].message == "ZeroDivisionError: division by zero"
    assert "three on four, seed 0: wrong_count (it gave 3 balls, not 4)" in repr(run)

    again = mf.benchmark([FOUR], solvers, store=store, **AMPLE)
    assert (again.computed, again.resumed) == (0, 9)
    assert again.to_dict()["rows"] == json.loads(json.dumps(run.to_dict()))["rows"]
    assert again.rows[0].packing.centers.tolist() == GRID.tolist()
    assert sql(store, "PRAGMA user_version") == [(3,)]
    assert mf.recover_store(store, tmp_path / "copy.sqlite") == 9

    run.to_csv(tmp_path / "rows.csv")
    lines = list(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))
    assert [line["solver"] for line in lines[:3]] == ["grid", "rising", "'=boasts$"]
    figure = run.plot()
    figure.canvas.draw()
    assert len(figure.axes) == 3
    plt.close(figure)


def test_a_solver_that_hangs_is_killed_with_its_children(tmp_path):
    note = tmp_path / "pid"

    def hangs(problem, seed, time_limit):
        note.write_text(str(subprocess.Popen(["sleep", "600"]).pid))
        time.sleep(600)

    grace = 0.1
    while not note.exists() or not note.read_text():  # until the machine has had time to get there
        grace *= 3
        (row,) = mf.benchmark([FOUR], [hangs], seeds=1, time_limit=0.01, grace=grace).rows
        assert (row.status, row.value, row.solver) == ("timeout", None, "hangs")
    wait_until(lambda: not is_running(int(note.read_text())))


def test_a_generator_that_ignores_the_limit_is_ended_at_its_next_packing():
    def endless(problem, seed, time_limit):
        while True:
            yield GRID, 0.2

    (row,) = mf.benchmark([FOUR], [endless], seeds=1, time_limit=0.2, grace=600).rows
    assert (row.status, row.value) == ("ok", 0.2)


def test_built_in_solvers_a_file_and_commands(tmp_path):
    (tmp_path / "helper.py").write_text(f"CENTERS = {GRID.tolist()}")
    (tmp_path / "mine.py").write_text(
        "from helper import CENTERS\ndef solve(*run):\n    return CENTERS, 0.25"
    )
    (tmp_path / "build.py").write_text(
        "import sys, malfatti as mf\n"
        "_, posed, seed, output = sys.argv\n"
        "mf.pack(mf.load(posed).problem, seed=int(seed), iterations=50).save(output)"
    )
    (tmp_path / "grid.csv").write_text("x,y,r\n" + "".join(f"{x},{y},0.2\n" for x, y in GRID))
    solvers = [
        "malfatti:without=heat",
        "scipy",
        f"mine={tmp_path}/mine.py:solve",
        f"build={sys.executable} {tmp_path}/build.py {{problem}} {{seed}} {{output}}.json",
        f"text=cp {tmp_path}/grid.csv {{output}}",
        "sh -c 'echo no licence >&2; exit 3' {output}",
    ]
    rows = mf.benchmark([FOUR], solvers, **AMPLE).rows
    assert [row.solver for row in rows[2:]] == ["mine", "build", "text", "sh"]
    assert [(row.status, row.reached) for row in rows[:4]] == [("ok", True)] * 4
    assert (rows[4].value, rows[5].status) == (0.2, "crashed")
    assert rows[5].message.endswith("sh ended with exit code 3: no licence")


def test_a_store_runs_again_only_what_has_changed(tmp_path):
    def computed(instance, solver, **options):
        options = AMPLE | {"store": tmp_path / "runs.sqlite"} | options
        return mf.benchmark([instance], {"mine": solver}, **options).computed

    def with_radius(radius):
        return lambda problem, seed, time_limit: (GRID, radius)

    assert computed(FOUR, with_radius(0.2)) == 1
    assert computed(FOUR, with_radius(0.2), seeds=2) == 1
    assert computed(FOUR, with_radius(0.1)) == 1
    other = mf.Instance("four", mf.Problem(SQUARE, 4, "equal", spacing=1e-12), 0.25)
    assert computed(other, with_radius(0.2)) == 1
    with pytest.raises(mf.InputError, match="its kind is 'benchmark', not 'study'"):
        mf.study(SQUARE, 3, store=tmp_path / "runs.sqlite")


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_script_without_a_main_guard_resumes_after_its_end(tmp_path, ending):
    script, store, note = tmp_path / "script.py", tmp_path / "runs.sqlite", tmp_path / "pid"
    script.write_text(f"""
import os, pathlib, time
import malfatti as mf

def solve(problem, seed, time_limit):
    note = pathlib.Path({str(note)!r})
    if seed == 1 and not note.exists():
        note.write_text(str(os.getpid()))
        time.sleep(600)
    return {GRID.tolist()}, 0.25

four = mf.Instance("four", mf.Problem(mf.Polytope.cube(2), 4, "equal"), 0.25)
run = mf.benchmark([four], [solve], seeds=2, time_limit=600, workers=1, store={str(store)!r})
print(run.computed, run.resumed, run.interrupted)
""")
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as first:
        try:
            wait_until(lambda: note.exists() and note.read_text() and stored_runs(store) == 1)
        finally:
            first.send_signal(ending)
        assert first.communicate()[0] == ("1 0 True\n" if ending == signal.SIGINT else "")
    wait_until(lambda: not is_running(int(note.read_text())))
    assert subprocess.check_output([sys.executable, script], text=True) == "1 1 False\n"


def test_runs_go_to_dask_workers():
    from distributed import Client

    local = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with Client(threads_per_worker=1, **local) as client:
        solvers = {"grid": lambda problem, seed, time_limit: (GRID, 0.25)}
        run = mf.benchmark([FOUR], solvers, executor=client.get_executor(pure=False), **AMPLE)
    assert [(row.status, row.reached) for row in run.rows] == [("ok", True)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"instances": []}, "at least one Instance"),
        ({"instances": [FOUR, FOUR]}, "two instances are called 'four'"),
        ({"instances": [FOUR.problem]}, "must be a Instance"),
        ({"instances": "slow"}, "'quick', 'standard' or 'large'"),
        ({"solvers": ["ipopt"]}, "a function, or one of"),
        ({"solvers": ["malfatti:without=magic"]}, "must name operators"),
        ({"solvers": ["missing.py:solve"]}, "there is no file missing.py"),
        ({"solvers": ["no-such-program {output}"]}, "no program"),
        ({"solvers": ["scipy", "scipy"]}, "two solvers are called"),
        ({"solvers": {"a": lambda p, s, t, lock=threading.Lock(): None}}, "cannot be sent"),  # noqa: B008
        ({"seeds": 0}, "seeds must"),
        ({"time_limit": 0}, "time_limit must"),
        ({"tolerance": 1}, "tolerance must"),
        ({"seeds": 10**6, "solvers": ["malfatti", "scipy"]}, "beyond the limit"),
    ],
)
def test_refusals_name_the_cause(options, cause):
    with pytest.raises(mf.InputError, match=cause):
        mf.benchmark(**{"instances": [FOUR]} | options)


def test_a_best_value_that_nothing_can_reach_is_warned_of():
    with pytest.warns(UserWarning, match="no packing can reach the best value of side"):
        mf.benchmark([mf.Instance("side", FOUR.problem, 4.0)], [grid], **AMPLE)

"""The best packing on disk during a run, and Ctrl-C at the moments that could lose it."""

import importlib
import math
import shutil
import signal
from types import SimpleNamespace

import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from experiment_tools import bits
from malfatti.search import checkpoints
from malfatti.writers import output_file

SQUARE = mf.Polytope.cube(2)
PROBLEM = mf.Problem(SQUARE, 30, "radii")
START = mf.greedy(PROBLEM)
ENDLESS = 10**12


@pytest.fixture
def after_each_save(monkeypatch):
    """Make checkpoints always due, and call a function with the path after each."""
    monkeypatch.setattr(checkpoints, "_LONGEST_PAUSE", 0)
    write = output_file.write_packing

    def after_each_save(then):
        def spy(packing, path):
            write(packing, path)
            then(path)

        monkeypatch.setattr(output_file, "write_packing", spy)

    return after_each_save


@pytest.mark.parametrize(
    "solve",
    [
        lambda path: mf.pack(PROBLEM, iterations=ENDLESS, workers=1, checkpoint=path),
        lambda path: mf.prove(PROBLEM, start=START, workers=1, checkpoint=path).packing,
    ],
    ids=["pack", "prove"],
)
def test_the_file_holds_a_feasible_packing_and_then_the_result(solve, after_each_save, tmp_path):
    seen = []

    def look(path):
        seen.append(mf.load(path))
        if len(seen) == 1:
            signal.raise_signal(signal.SIGINT)

    after_each_save(look)
    result = solve(tmp_path / "best.json")
    during, last = seen
    assert_strictly_feasible(during)
    assert 0 < during.value <= result.value
    assert bits([last]) == bits([result])


def test_checkpoints_change_no_bit(after_each_save, tmp_path):
    saves = []
    after_each_save(saves.append)
    iterations = 200
    while len(saves) < 2:  # until a run is long enough for one before the last
        saves.clear()
        iterations *= 2
        kept = mf.pack(PROBLEM, iterations=iterations, checkpoint=tmp_path / "best.csv")
    assert bits([kept]) == bits([mf.pack(PROBLEM, iterations=iterations)])


def test_a_bad_checkpoint_is_refused_before_the_search(tmp_path):
    with pytest.raises(mf.InputError, match="does not exist"):
        mf.pack(PROBLEM, iterations=ENDLESS, checkpoint=tmp_path / "missing" / "best.json")
    with pytest.raises(mf.InputError, match="must end in"):
        mf.prove(PROBLEM, checkpoint=tmp_path / "best.txt")


def test_a_folder_that_goes_away_costs_a_warning(after_each_save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").mkdir()

    def remove(path):
        shutil.rmtree("out")
        signal.raise_signal(signal.SIGINT)

    after_each_save(remove)
    with pytest.warns(UserWarning, match=r"cannot write out/best.csv.*is in .*best.rescued.json"):
        result = mf.pack(PROBLEM, iterations=ENDLESS, workers=1, checkpoint="out/best.csv")
    assert bits([mf.load("best.rescued.json")]) == bits([result])


class Disk:
    """Stands for the file and the clock. Each save takes `cost` seconds."""

    is_stream = False

    def __init__(self, monkeypatch, cost):
        self.now, self.cost, self.saves = 0.0, cost, []
        monkeypatch.setattr(checkpoints, "time", SimpleNamespace(perf_counter=lambda: self.now))

    def save_or_warn(self, packing):
        self.now += self.cost
        self.saves.append((self.now, packing))
        return True


@pytest.mark.parametrize(("cost", "share"), [(0.001, 0.002), (0.5, 0.04), (20, 0.7)])
def test_a_checkpoint_is_under_a_minute_old_and_cheap(monkeypatch, cost, share):
    disk = Disk(monkeypatch, cost)
    keeper = checkpoints.Checkpoints(disk, PROBLEM)
    while disk.now < 600:
        disk.now += 0.05
        keeper.offer(disk.now, lambda: disk.now, math.inf)
        assert disk.now - (disk.saves[-1][1] if disk.saves else 0) < 60 - cost
    assert cost * len(disk.saves) < share * 600


def test_nothing_is_saved_twice_or_across_the_time_limit(monkeypatch):
    disk = Disk(monkeypatch, 2)
    keeper = checkpoints.Checkpoints(disk, PROBLEM)
    for value, seconds_left in [(-math.inf, 99), (1, 99), (1, 99), (2, 1), (3, 99)]:
        disk.now += 100
        keeper.offer(value, lambda value=value: value, seconds_left)
    assert [value for _, value in disk.saves] == [1, 3]


def test_a_start_is_not_replaced_by_a_worse_packing(monkeypatch):
    disk = Disk(monkeypatch, 0)
    keeper = checkpoints.Checkpoints(disk, PROBLEM, START)
    for value in (0.5 * START.value, 0.9 * START.value):
        disk.now += 100
        keeper.offer(value, pytest.fail, math.inf)
    ((_, saved),) = disk.saves
    assert saved.value == pytest.approx(START.value, rel=1e-12)


def test_ctrl_c_just_after_the_search_loses_nothing_and_leaves_no_handler(monkeypatch):
    module = importlib.import_module("malfatti.search.pack")
    finish = module.strict_result

    def interrupted(*arguments, **options):
        signal.raise_signal(signal.SIGINT)
        return finish(*arguments, **options)

    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    monkeypatch.setattr(module, "strict_result", interrupted)
    assert mf.pack(PROBLEM, iterations=1).stop == "interrupted"
    assert mf.prove(mf.Problem(SQUARE, 5)).stop == "interrupted"
    assert {number: signal.getsignal(number) for number in handlers} == handlers

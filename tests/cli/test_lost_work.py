"""Signals, files that cannot be written and streams that are closed: the result survives."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from experiment_tools import wait_until

pty = pytest.importorskip("pty")

MALFATTI = [sys.executable, "-m", "malfatti"]
ENDLESS = "square -k 30 --objective radii --workers 1 -o best.json"
COMMANDS = {
    "pack": "pack square -k 2 -o out/a.csv",
    "prove": "prove square -k 1 -o out/a.csv",
    "sweep": "sweep square -k 2 --weights 1 --csv out/a.csv",
    "pareto": "pareto square -k 2 --points 2 --csv out/a.csv",
    "study": "study square -k 2 --csv out/a.csv",
    "verify": "verify one.csv --container square -o out/a.csv",
    "plot": "plot one.csv --container square -o out/a.svg",
}
SOLVERS = {name: name for name in ("pack", "prove", "sweep", "study")} | {"pareto": "pareto_front"}


@pytest.fixture(autouse=True)
def _files(run):
    Path("out").mkdir()
    Path("one.csv").write_text("x,y,r\n0.5,0.5,0.5\n")
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # also under `nohup`
    yield
    signal.signal(signal.SIGHUP, before)


def after(monkeypatch, owner, name, then):
    call = getattr(owner, name)

    def followed(*arguments, **options):
        result = call(*arguments, **options)
        then()
        return result

    monkeypatch.setattr(owner, name, followed)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("command", COMMANDS)
def test_signals_in_the_middle_of_a_save(run, monkeypatch, command, number):
    after(monkeypatch, os, "fsync", lambda: [signal.raise_signal(number) for _ in range(3)])
    assert "wrote out/a." in run(COMMANDS[command], 128 + number).err
    assert [path.stem for path in Path("out").iterdir()] == ["a"]
    assert signal.getsignal(number) == signal.SIG_DFL


@pytest.mark.parametrize("command", SOLVERS)
def test_a_signal_between_the_search_and_the_save(run, monkeypatch, command):
    after(monkeypatch, mf, SOLVERS[command], lambda: signal.raise_signal(signal.SIGTERM))
    assert run(COMMANDS[command], 143).out
    assert Path("out/a.csv").exists()


def test_an_ignored_hangup_stays_ignored(run, monkeypatch):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    after(monkeypatch, os, "fsync", lambda: signal.raise_signal(signal.SIGHUP))
    run(COMMANDS["pack"], 0)


@pytest.mark.parametrize(
    ("command", "number"),
    [
        ("pack --time-limit 600", signal.SIGTERM),
        ("prove", signal.SIGHUP),
        ("pack --time-limit 600", signal.SIGKILL),
    ],
)
def test_a_process_that_is_ended_leaves_its_best_packing(command, number):
    line = [*MALFATTI, *f"{command} {ENDLESS}".split()]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        try:
            wait_until(Path("best.json").exists)
            process.send_signal(number)
            printed = process.communicate(timeout=120)[0]
        finally:
            process.kill()
    assert_strictly_feasible(mf.load("best.json"))
    if number != signal.SIGKILL:
        assert (process.returncode, "interrupted" in printed) == (128 + number, True)


@pytest.mark.parametrize(
    ("output", "file"), [("-o best.json", "best.json"), ("", "malfatti.rescued.json")]
)
def test_a_terminal_that_closes(output, file):
    screen, terminal = pty.openpty()
    line = f"pack square -k 30 --objective radii --workers 1 --time-limit 600 {output}"
    process = subprocess.Popen(
        [*MALFATTI, *line.split()],
        stdout=terminal,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120"},
    )
    os.close(terminal)
    try:
        shown = b""
        while b"best " not in shown:
            shown += os.read(screen, 65536)
        os.close(screen)
        process.send_signal(signal.SIGHUP)
        assert process.wait(120) == 129
    finally:
        process.kill()
    assert mf.load(file).stop == "interrupted"


@pytest.mark.parametrize(
    ("ending", "code", "file"),
    [
        ("-o a.json >&- 2>&- <&-", 0, "a.json"),
        (">&-", 2, "malfatti.rescued.json"),
        ("--json >/dev/full 2>/dev/full", 2, "malfatti.rescued.json"),
    ],
)
def test_streams_that_are_closed_or_full(ending, code, file):
    if "full" in ending and not Path("/dev/full").exists():
        pytest.skip("needs /dev/full")
    line = ["sh", "-c", f'"$@" pack square -k 1 {ending}', "sh", *MALFATTI]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == code
    assert mf.load(file).radii == pytest.approx([0.5])
    assert "2>" in ending or done.stderr.startswith("error: cannot write to standard output")


@pytest.mark.parametrize("command", SOLVERS)
def test_a_folder_that_goes_away(run, monkeypatch, command):
    Path("a.rescued.json").write_text("an earlier one")
    after(monkeypatch, mf, SOLVERS[command], lambda: shutil.rmtree("out"))
    spare = Path("a.rescued-2.json").absolute()
    message = run(COMMANDS[command], 2).err
    assert "cannot write out/a.csv" in message
    assert f"is in {spare} instead" in message
    assert '"radii"' in json.dumps(json.loads(spare.read_text()))
    assert Path("a.rescued.json").read_text() == "an earlier one"


def test_a_locked_file(run, monkeypatch):
    replace = Path.replace

    def locked(draft, target):
        if target.name == "a.csv":
            raise PermissionError(errno.EACCES, "in use by another program")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", locked)
    assert "out/a.rescued.json" in run(COMMANDS["pack"], 2).err
    assert_strictly_feasible(mf.load("out/a.rescued.json"))


def test_a_picture_that_was_the_only_file(run, monkeypatch):
    after(monkeypatch, mf, "pack", lambda: shutil.rmtree("out"))
    assert "a.rescued.json" in run("pack square -k 2 --plot out/a.png", 2).err
    assert_strictly_feasible(mf.load("a.rescued.json"))

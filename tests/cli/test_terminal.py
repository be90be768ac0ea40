"""What only a process of its own shows: a terminal, Ctrl-C, a closed pipe and the imports."""

import json
import os
import re
import select
import signal
import subprocess
import sys

import pytest

import malfatti as mf
from cases import assert_strictly_feasible

pty = pytest.importorskip("pty")

MALFATTI = [sys.executable, "-m", "malfatti"]
PATIENCE = 120  # seconds; only so that a failure does not hang


def interrupt(line, progress, folder):
    """Send Ctrl-C once the progress bar matches, and return the JSON that is printed."""
    screen, terminal = pty.openpty()
    answer = folder / "stdout"
    with answer.open("wb") as stdout:
        process = subprocess.Popen(
            [*MALFATTI, *line.split(), "--workers", "1", "--json"],
            cwd=folder,
            stdout=stdout,
            stderr=terminal,
            env=os.environ | {"TERM": "xterm", "COLUMNS": "120"},
            # A test run in the background inherits an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    os.close(terminal)
    shown, sent = b"", False
    try:
        while select.select([screen], [], [], PATIENCE)[0] and (more := read(screen)):
            shown += more
            if not sent and re.search(progress, shown):
                process.send_signal(signal.SIGINT)
                sent = True
        assert process.wait(PATIENCE) == 130, shown[-2000:]
    finally:
        process.kill()
        os.close(screen)
    assert b"Traceback" not in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l"), "the cursor stays hidden"
    return json.loads(answer.read_text())


def read(screen):
    try:
        return os.read(screen, 65536)
    except OSError:  # how Linux says that the other end has closed
        return b""


def test_ctrl_c_keeps_the_best_packing(tmp_path):
    line = "pack square -k 40 --objective radii --time-limit 60 -o best.json"
    fields = interrupt(line, rb"best \d", tmp_path)
    saved = mf.load(tmp_path / "best.json")
    assert (fields["stop"], fields["value"]) == ("interrupted", saved.value)
    assert_strictly_feasible(saved)


def test_ctrl_c_keeps_a_valid_bound(tmp_path):
    fields = interrupt("prove square -k 9 --objective radii --time-limit 60", rb"gap \d", tmp_path)
    assert (fields["stop"], fields["proved"]) == ("interrupted", False)
    assert fields["upper"] > 1.5  # nine circles of radius 1/6


def test_ctrl_c_keeps_the_finished_runs(tmp_path):
    line = "study square -k 10..300 --objective radii --time-limit 0.2 --csv best.csv"
    fields = interrupt(line, rb"[1-9]\d*/291", tmp_path)
    assert fields["interrupted"]
    assert 0 < len(fields["rows"]) == len((tmp_path / "best.csv").read_text().splitlines()) - 1


def test_a_reader_that_leaves_does_not_stop_the_picture(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    line = [*MALFATTI, "pack", "square", "-k", "1", "--plot", "a.svg"]
    done = subprocess.run(line, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"wrote a.svg\n")


def test_starting_loads_no_library_that_only_some_commands_need():
    code = "import sys, malfatti.cli.pack; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "malfatti.cli.pack" in loaded
    assert not {"matplotlib", "distributed", "ezdxf", "moocore"}.intersection(loaded)

"""Runs the command line in this process, in an empty folder."""

import json
import shlex
from dataclasses import dataclass

import pytest

from malfatti.cli import main


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        """Standard output, which must be one strict JSON object and nothing else."""
        fields = json.loads(self.out, parse_constant=pytest.fail)
        assert isinstance(fields, dict)
        return fields


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """`run(line, code=0)` asserts the exit code, or one of several. An exception fails the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")

    def run(line, code=0):
        with pytest.raises(SystemExit) as stopped:
            main(shlex.split(line))
        outcome = Outcome(stopped.value.code or 0, *capsys.readouterr())
        assert outcome.code in (code if isinstance(code, tuple) else (code,)), outcome.err
        return outcome

    return run

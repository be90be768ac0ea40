"""`certify` can be ended, also within a linear program."""

import numpy as np
import pytest

import malfatti as mf
from malfatti.certification import deadline, long_programs


def program(size=60):
    rng = np.random.default_rng(0)
    rows = {"A_ub": rng.uniform(0, 1, (size, size)), "b_ub": np.ones(size)}
    return {"c": -rng.uniform(0, 1, size), "bounds": (0, None), **rows}


def test_out_of_time_is_undecided():
    best = mf.pack(mf.Problem(mf.Polytope.cube(2), 5, "equal"), iterations=20)
    late = mf.certify(best, time_limit=1e-9)
    assert not late.certified
    assert late.reason == "Undecided: the time limit of 1e-09 s was reached."
    assert mf.certify(best, time_limit=1e9).certified


def test_a_long_program_gives_the_same_bits_in_a_child(monkeypatch):
    here = long_programs.solve({}, **program())
    monkeypatch.setattr(long_programs, "_PATIENCE", 1e-9)
    there = long_programs._in_a_child(program())
    for status, x in (there, long_programs.solve({}, **program())):
        assert status == here[0] == 0
        assert np.array_equal(x, here[1])


def test_the_time_limit_kills_a_child_that_never_answers(monkeypatch):
    monkeypatch.setattr(long_programs, "_CHILD", "import threading; threading.Event().wait()")
    with deadline.after(0.2), pytest.raises(deadline.OutOfTime):
        long_programs._in_a_child(program())

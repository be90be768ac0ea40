import random
from fractions import Fraction

import pytest

import malfatti as mf
from malfatti.cli.report import bound_text, print_json
from malfatti.support.wording import rounded_up


def test_a_printed_bound_is_still_a_bound():
    pick = random.Random(0)
    for _ in range(1000):
        value = pick.random() * 10.0 ** pick.randint(-30, 30)
        assert Fraction(value) <= Fraction(rounded_up(value, 10)) <= value * (1 + 1.001e-9)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2, "3 (why; at most 50% more)"),
        (3, "3 (why; optimal to within 0)"),
        (0, "3 (why)"),
    ],
)
def test_the_room_below_a_bound(value, text):
    assert bound_text(mf.Bound(3.0, "why"), value) == text


def test_json_has_null_for_what_is_not_finite(capsys):
    print_json({"a": [1.0, float("inf")], "b": {"c": float("nan")}})
    assert capsys.readouterr().out == '{"a": [1.0, null], "b": {"c": null}}\n'


@pytest.mark.parametrize(
    "command", ["pack", "sweep", "pareto", "prove", "certify", "verify", "plot", "study", "paper"]
)
def test_every_command_has_help_with_an_example(run, command):
    words = run(f"{command} --help").out.split()
    assert "Example:" in words
    assert "--json" in words


def test_version(run):
    assert run("--version").out == f"malfatti {mf.__version__}\n"

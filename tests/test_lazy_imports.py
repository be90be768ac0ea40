"""What a new process loads. benchmarks/start_up.py has the times."""

import ast
import importlib
import inspect
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import malfatti as mf
from malfatti.cli.app import _COMMANDS

HEAVY = {"numpy", "scipy", "shapely", "matplotlib", "malfatti.experiments"}


def loaded_by(code, given=b""):
    report = "import atexit, sys; atexit.register(lambda: print('\\nLOADED', *sys.modules))\n"
    done = subprocess.run([sys.executable, "-c", report + code], input=given, capture_output=True)
    assert b"Traceback" not in done.stderr
    printed, _, modules = done.stdout.decode().rpartition("LOADED")
    return printed + done.stderr.decode(), set(modules.split())


def loaded_by_command(line):
    return loaded_by(f"from malfatti.cli import main; main({line.split()})")


def test_the_package_alone_loads_nothing_and_still_lists_its_names():
    printed, modules = loaded_by("import malfatti; print(set(malfatti.__all__) - {*dir(malfatti)})")
    assert printed.strip() == "set()"
    assert not modules & HEAVY


def test_the_names_are_those_that_a_type_checker_sees():
    imports = ast.walk(ast.parse(Path(mf.__file__).read_text()))
    homes = {
        each.name: node.module
        for node in imports
        if isinstance(node, ast.ImportFrom) and node.module != "typing"
        for each in node.names
    }
    starred = {}
    exec("from malfatti import *", starred)
    assert set(homes) == set(mf.__all__) == set(starred) - {"__builtins__"}
    for name, module in homes.items():
        assert starred[name] is getattr(importlib.import_module(module), name)
    with pytest.raises(AttributeError, match="no attribute 'Nets'"):
        mf.Nets  # noqa: B018


def test_a_pickle_loads_what_it_needs():
    packing = mf.Packing(mf.Ball(2, 3), [(0, 0)], 1)
    code = "import pickle; print(pickle.load(sys.stdin.buffer))"
    assert loaded_by(code, pickle.dumps(packing))[0].startswith("1 circle in a disc of radius 3")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("--help", "How few sheets"),
        ("count --help", "--pitch"),
        ("nest --help", "--available"),
        ("fit disc --no-such", "No such option"),
        ("smallest", "Missing argument"),
        ("cuont", "No such command"),
    ],
)
def test_help_and_usage_errors_load_no_numerics(line, expected):
    printed, modules = loaded_by_command(line)
    assert expected in printed
    assert not modules & HEAVY


def test_a_count_in_a_box_loads_only_what_it_needs():
    printed, modules = loaded_by_command("count box:10x10 --diameter 5")
    assert printed.startswith("4 circles fit")
    assert not modules & {"shapely", "matplotlib", "malfatti.experiments", "malfatti.analysis"}


@pytest.mark.parametrize("name", _COMMANDS)
def test_the_list_of_commands_has_the_first_sentence_of_each(name):
    module, summary = _COMMANDS[name]
    command = getattr(importlib.import_module(f"malfatti.cli.{module}"), name)
    assert inspect.getdoc(command).splitlines()[0] == summary

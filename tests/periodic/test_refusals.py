"""What does not support a periodic container says so by name."""

import pytest

import malfatti as mf
from cases import PERIODIC
from malfatti.cli import main

CALLS = {
    "prove": lambda found: mf.prove(found.problem),
    "certify": mf.certify,
    "solve_kkt": lambda found: mf.solve_kkt(found.problem, found.centers, found.radii),
    "dual_gap": lambda found: mf.dual_gap(found.problem, found.centers, found.radii),
    "sweep": lambda found: mf.sweep(found.container, 2, 3),
}


@pytest.mark.parametrize("name", ["torus", "strip", "tube"])
@pytest.mark.parametrize("function", CALLS)
def test_a_function_refuses_by_name(name, function):
    found = mf.greedy(mf.Problem(PERIODIC[name], 2))
    with pytest.raises(mf.InputError, match=f"^{function} does not support a periodic container; "):
        CALLS[function](found)


@pytest.mark.parametrize(
    "line",
    [
        "prove given.json -k 2 -o best.json",
        "certify given.json -o best.pck",
        "sweep given.json -k 2 --store runs.sqlite",
    ],
)
def test_a_command_refuses_by_name_and_writes_nothing(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    mf.greedy(mf.Problem(PERIODIC["torus"], 2)).save("given.json")
    with pytest.raises(SystemExit, match="2"):
        main(line.split())
    assert f"{line.split()[0]} does not support a periodic container" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["given.json"]

"""Bad input: exit code 2, a message that names the cause, and nothing else."""

import random
from pathlib import Path

import pytest

import malfatti as mf


@pytest.fixture
def files(run):
    Path("corners.csv").write_text("0,0\n1,0\n0,1\n")
    Path("balls.csv").write_text("x,y,r\n0.25,0.25,0.25\n0.75,0.75,0.25\n")
    Path("garbage.json").write_bytes(b"{\x00\xff")
    return {path: path.read_bytes() for path in Path().iterdir()}


def assert_refused(run, files, line, cause):
    done = run(f"{line} --json", 2)
    assert cause in done.err
    assert done.out == ""
    assert set(Path().iterdir()) == set(files)
    assert all(path.read_bytes() == content for path, content in files.items())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("pack square", "number of balls"),
        ("pack square -k 0", "k must be"),
        ("pack square -k 2.5", "-k"),
        ("pack square -k 1000000000", "limit"),
        ("pack sqare -k 2", "'sqare'"),
        ('pack "[bold]x[/]" -k 2', "[bold]x[/]"),
        ('pack "0,0 1,1 2,2" -k 2', "flat"),
        ('pack "0,0 2,0 2,1 1,1 1,2 0,2" -k 2', "--hull"),
        ("pack square -k 2 --objective area", "'area'"),
        ("pack square -k 2 --weights -1,2", "non-negative"),
        ("pack square -k 2 --weights 1,x", "--weights"),
        ("pack square -k 2 --time-limit nan", "time_limit"),
        ("pack square -k 2 --labels", "--plot"),
        ("pack square -k 2 --frame centered", "--start"),
        ("pack square --start missing.csv", "missing.csv"),
        ("prove square -k 2 --gap 0", "gap"),
        ("prove square -k 3 --start balls.csv", "--start"),
        ("sweep square -k 3 --weights 1,2", "k = 3"),
        ("sweep square -k 3 --weights 5 --divisions 2", "not both"),
        ("sweep square -k 30 --divisions 100", "limit"),
        ("sweep square -k 2 --store balls.csv", "store"),
        ("pareto square -k 2 --points 0", "points"),
        ("study square -k 5..2", "rises"),
        ("study square -k 2-5", "20..100"),
        ("study square -k 1..99999999999", "limit"),
        ("study square -k 2 --records missing.csv --export new/folder", "missing.csv"),
        ("verify balls.csv", "--container"),
        ("verify garbage.json --container square", "garbage.json"),
        ("verify balls.csv --container square --frame middle", "'middle'"),
        ("plot balls.csv --container square --color nope", "colour"),
        ("plot balls.csv --container square --history", "no history"),
        ("plot balls.csv --container square --view slice", "dimensions"),
        ("paper --divisions 0", "divisions"),
    ],
)
def test_bad_input(run, files, line, cause):
    assert_refused(run, files, line, cause)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("pack square -k 2 -o missing/a.json", "does not exist"),
        ("pack square -k 2 -o .", "folder"),
        ("pack square -k 2 -o a.txt", "must end in"),
        ("pack square -k 2 --plot a.jpg", "must end in"),
        ("pack cube -k 2 -o a.svg", "3-D"),
        ("pack square -k 2 -o a.svg --plot ./a.svg", "something else"),
        ("pack corners.csv -k 2 -o corners.csv", "something else"),
        ("prove square -k 2 -o missing/a.json", "does not exist"),
        ("sweep square -k 2 --csv missing/a.csv", "does not exist"),
        ("sweep square -k 2 --store a.db --csv a.db", "something else"),
        ("pareto square -k 2 -o a.npz", "must end in"),
        ("pareto square -k 2 --plot missing/a.png", "does not exist"),
        ("study square -k 2 --export balls.csv", "cannot make the folder"),
        ("study square -k 2 --export new --format doc", "must end in"),
        ("study square -k 2 --records balls.csv --csv balls.csv", "something else"),
        ("paper --plot missing/a.pdf", "does not exist"),
    ],
)
def test_a_bad_output_path_fails_before_the_search(run, files, monkeypatch, line, cause):
    def searched(*args, **options):
        pytest.fail("the search began")

    for name in ("pack", "prove", "sweep", "pareto_front", "study"):
        monkeypatch.setattr(mf, name, searched)
    assert_refused(run, files, line, cause)


@pytest.mark.parametrize(
    "line",
    [
        "pack '{}' -k 1",
        "pack square -k 2 --iterations 1 --weights='{}'",
        "pack square -k 2 --iterations 1 --max-radius='{}'",
        "sweep square -k 2 --iterations 1 --weights='{},'",
        "study square -k 1 --iterations 1 --seeds='{},x'",
    ],
)
def test_mistyped_text_never_gives_a_traceback(run, line):
    pieces = ["0", "1", "2,", "-", ".", ",", " ", ";", "e", "nan", "..", ":", "(", "]", "é", "~"]
    pick = random.Random(0)
    refused = 0
    for _ in range(25):
        text = "".join(pick.choices(pieces, k=pick.randint(0, 6)))
        refused += run(line.format(text), (0, 2)).code == 2
    assert refused > 15

from pathlib import Path

import pytest


def test_a_table_of_records_with_a_solver_from_a_file(run):
    Path("grids.csv").write_text("k,value\n1,0.5\n4,0.25\n")
    Path("mine.py").write_text(
        "def solve(problem, seed, time_limit):\n    return [(0.5, 0.5)], 0.5"
    )
    line = (
        "bench grids.csv --container square --objective equal --solver mine.py:solve "
        "--solver ours=malfatti --seeds 1 --time-limit 600 --store runs.sqlite"
    )
    out = run(f"{line} --csv rows.csv --plot bench.svg").out
    assert "mine.py:solve on grids/4, seed 0: wrong_count" in out
    assert len(Path("rows.csv").read_text().splitlines()) == 5
    assert Path("bench.svg").exists()
    fields = run(f"{line} -k 4 --json").json
    assert (fields["computed"], fields["resumed"]) == (0, 2)
    assert [row["reached"] for row in fields["rows"]] == [False, True]


def test_instances_are_listed_from_suites_and_files(run):
    Path("mine.py").write_text(
        "import malfatti as mf\nOWN = [mf.Instance('own', mf.Problem(mf.Ball(2), 3))]"
    )
    listed = run("bench quick mine.py:OWN --only equal-disc --only o?n --list --json").json
    assert [each["name"] for each in listed["instances"]] == [
        "equal-disc/64",
        "equal-disc/257",
        "own",
    ]
    assert "Packomania" in run("bench quick --list").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("slow", "is not a suite"),
        ("quick --only nothing", "matches no instance"),
        ("quick -k 5", "describe a table of records"),
        ("table.csv", "--container square --objective equal"),
        ("broken.py:X", "failed with ZeroDivisionError"),
        ("quick --plot a.txt", ".png"),
    ],
)
def test_refusals(run, line, cause):
    Path("table.csv").write_text("k,value\n1,0.5\n")
    Path("broken.py").write_text("1 / 0")
    assert cause in run(f"bench {line}", 2).err


def test_pack_takes_patience_without_and_statistics(run):
    line = "pack square -k 12 --objective radii --patience 30 --without heat,lattice --statistics"
    fields = run(f"{line} --json").json
    names = {row["name"] for row in fields["statistics"]}
    assert fields["stop"] == "patience"
    assert names & {"heat", "lattice", "random"} == {"random"}
    assert "improved best" in run(line).out

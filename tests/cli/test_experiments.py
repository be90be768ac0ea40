"""`sweep`, `pareto`, `study`, `prove` and `paper`."""

import csv
import json
import math
from pathlib import Path

import pytest

import malfatti as mf
from cases import assert_strictly_feasible

TRIANGLE = '"2,2 4,19 24,8"'
BEST_AREA = 134.5504196557
EQUAL_IN_A_SQUARE = {2: 1 - math.sqrt(0.5), 4: 0.25, 5: (math.sqrt(2) - 1) / 2}


def read_csv(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_sweep_writes_its_table_its_best_and_its_sheet(run):
    line = f'sweep {TRIANGLE} -k 3 --weights ".3,.3,.4; .4,.3,.3" --weights .5,.1,.4'
    done = run(f"{line} --csv rows.csv -o best.json --plot sheet.svg")
    assert "Upper bound" in done.out
    values = [float(row["value"]) for row in read_csv("rows.csv")]
    assert values == pytest.approx([50.821774, 50.821774, 61.758810])
    assert mf.load("best.json").volume == pytest.approx(BEST_AREA)
    assert "1 distinct packing from 3" in Path("sheet.svg").read_text()


@pytest.mark.parametrize(
    ("option", "rows"), [("--weights 3", 3), ("--divisions 4", 5), ("--weights w.csv", 2)]
)
def test_sweep_takes_weights_in_each_form_and_resumes(run, option, rows):
    Path("w.csv").write_text("1,2\n3,1\n")
    line = f"sweep square -k 2 {option} --iterations 5 --store runs.sqlite --json"
    first, second = run(line).json, run(line).json
    assert (len(first["rows"]), first["resumed"], second["resumed"]) == (rows, 0, rows)
    assert first["upper_bound"]["value"] >= first["best"]["volume"]


def test_a_thorough_sweep_searches_every_vector_in_full(run):
    line = "sweep square -k 2 --weights 5 --iterations 1000 --store runs.sqlite --json"
    assert run(line).json["resumed"] == 0
    assert run(f"{line} --thorough").json["resumed"] == 4


def test_pareto_follows_the_exact_front(run):
    front = run("pareto square -k 2 --points 8 -o a.json --csv a.csv --plot a.svg --json").json
    assert len(front["packings"]) == len(read_csv("a.csv")) == 8
    for packing in front["packings"]:
        assert sum(packing["radii"]) == pytest.approx(2 - math.sqrt(2))
    assert json.loads(Path("a.json").read_text())["volumes"] == front["volumes"]
    assert "area of ball 0" in Path("a.svg").read_text()


def test_study_adds_only_the_missing_runs(run):
    line = "study square --objective equal --iterations 50 --store runs.sqlite --json"
    assert run(f"{line} -k 2,4 --seeds 2").json["computed"] == 4
    Path("records.csv").write_text("k,value\n4,0.5\n")
    outputs = "--records records.csv --csv best.csv --export out/best --format csv --plot a.svg"
    done = run(f"{line} -k 2,4..5 --seeds 0..1 {outputs}").json
    assert (done["computed"], done["resumed"]) == (2, 4)
    rows = {int(row["k"]): row for row in read_csv("best.csv")}
    assert {k: float(row["value"]) for k, row in rows.items()} == pytest.approx(EQUAL_IN_A_SQUARE)
    assert float(rows[4]["shortfall"]) == pytest.approx(0.5)
    assert "shortfall" in Path("a.svg").read_text()
    run("verify out/best/k5.csv --container square")
    assert "different problem" in run(f"{line} -k 2 --max-radius 0.1", 2).err


def test_study_reads_steps_and_rounds(run):
    done = run("study square -k 1,2..7:2 --iterations 1 --rounds 1 --json").json
    assert [row["k"] for row in done["rows"]] == [1, 2, 4, 6]
    assert done["computed"] == 4 + 2 * 3


def test_a_failed_run_is_reported_beside_the_others(run):
    done = run("study square -k 4..5 --objective equal --min-radius 0.24 --csv best.csv", 1)
    assert "k = 5" in done.out
    assert [row["k"] for row in read_csv("best.csv")] == ["4"]


def test_study_runs_on_a_scheduler(run):
    distributed = pytest.importorskip("distributed")
    line = "study square -k 3..4 --objective radii --iterations 5 --json"
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = run(f"{line} --scheduler {cluster.scheduler_address}").json
        assert cluster.scheduler.n_tasks >= 2
    local = run(line).json
    assert [row["radii"] for row in remote["rows"]] == [row["radii"] for row in local["rows"]]


def test_prove_encloses_the_known_optimum(run):
    proof = run(f"prove {TRIANGLE} -k 3 --gap 1e-6 -o best.json --json").json
    assert proof["proved"]
    assert proof["lower"] == pytest.approx(BEST_AREA, rel=1e-10)
    assert BEST_AREA <= proof["upper"] <= BEST_AREA * (1 + 1.001e-6)
    assert_strictly_feasible(mf.load("best.json"))
    assert "\nProved\n" in run(f"prove {TRIANGLE} -k 3 --start best.json").out


def test_a_proof_that_runs_out_of_time_is_the_answer_no(run):
    assert "Not proved" in run("prove square -k 15 --objective radii --time-limit 0.1", 1).out


def test_paper_prints_the_five_cases(run):
    done = run("paper --divisions 1 --plot figures.svg")
    rows = {line.split()[0]: line for line in done.out.splitlines() if line}
    expected = {
        "1.1": "127.8364 42.078429 50.821774 134.5504197 stationary",
        "1.2": "134.5031 50.807399 50.821774 134.5504197 stationary",
        "1.3": "114.4831 46.175530 61.758810 134.5504197 stationary",
        "2.1": "3.1948 1.174456 1.174456 3.1944912 stationary",
        "2.2": "2.3214 0.721302 1.170860 3.1944912 not stationary: gap 0.233059",
    }
    assert {case: " ".join(rows[case].split()[4:]) for case in expected} == expected
    assert "Figure 2" in Path("figures.svg").read_text()


def test_paper_as_json(run):
    fields = run("paper --divisions 3 --json").json
    assert [case["stationary"] for case in fields["cases"]] == [True] * 4 + [False]
    areas = [sweep["best"]["volume"] for sweep in fields["sweeps"]]
    assert areas == pytest.approx([BEST_AREA, 3.1944912])

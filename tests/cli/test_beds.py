import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible

SAND = "Sieve (mm),% passing\n1,0\n2,10\n4,70\n8,100\n"


def test_a_bed_from_a_sieve_in_another_unit(run, write):
    write("sand.csv", SAND)
    outcome = run("bed cylinder:1.5x4 --unit cm --sieve sand.csv --porosity 0.45 -o bed.json")
    assert "porosity  0.45" in outcome.out
    laid = mf.load("bed.json")
    assert laid.container.unit == "cm"
    assert 0.05 <= laid.radii.min() < 0.2 < laid.radii.max() <= 0.4
    run("verify bed.json")


def test_a_cell_of_fibres_as_json(run, write):
    outcome = run("bed periodic:80x80 --diameter 7 --density 0.6 --spacing 0.35 --seed 3 --json")
    assert (outcome.json["stop"], outcome.json["seed"]) == ("target", 3)
    laid = mf.load(write("cell.json", outcome.out))
    assert (laid.radii.tolist(), laid.spacing) == ([3.5] * 100, 0.35)
    assert_strictly_feasible(laid)


def test_a_list_keeps_its_names(run, write):
    write("parts.csv", "name,diameter,qty\nlarge,3,2\nsmall,1,5\n")
    assert run("bed disc:5 --sizes parts.csv --json").json["names"] == ["large"] * 2 + ["small"] * 5


@pytest.mark.parametrize(
    ("law", "quartiles"),
    [
        ("lognormal:2,0.3", 2 * np.exp(0.3 * np.array([-0.6745, 0.6745]))),
        ("normal:2,0.2", [2 - 0.1349, 2 + 0.1349]),
        ("uniform:1,3", [1.5, 2.5]),
        ("bidisperse:1.4,1", [1, 1.4]),
    ],
)
def test_named_laws_are_of_diameters(run, law, quartiles):
    radii = run(f"bed periodic:60x60 --law {law} --density 0.3 --json").json["radii"]
    assert 2 * np.quantile(radii, [0.25, 0.75]) == pytest.approx(quartiles, rel=0.01)


def test_jam(run):
    fields = run("jam periodic:1x1 -k 40 --law bidisperse:1,1.4 --json").json
    assert (fields["point"], len(set(fields["radii"]))) == ("stationary", 2)
    assert run("jam disc --ratios 1,1 --json").json["radii"] == pytest.approx([0.5, 0.5])


def test_a_density_out_of_reach_is_a_no(run):
    assert "so ask for" in run("bed box:8x8x8 --diameter 1 --density 0.7", code=1).err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("bed square --density 0.5", "give the sizes in one way"),
        ("bed square --diameter 0.1 --law uniform:1,2 --density 0.5", "in one way"),
        ("bed square --diameter 0.1", "say how many"),
        ("bed square --diameters 0.1,0.2 --density 0.5", "all the balls of a list"),
        ("bed square --diameter 0.1 --porosity 40", "--porosity must be a share"),
        ("bed square --diameter 0.1 --porosity 0.4 --density 0.6", "not both"),
        ("bed square --law gauss:1,2 --density 0.5", "one of lognormal:MEDIAN,SIGMA"),
        ("bed square --law lognormal:0.3 --density 0.5", "lognormal:MEDIAN,SIGMA"),
        ("bed square --law normal:1,0.5 --density 0.5", "above 3 deviations"),
        ("jam square", "-k 1000"),
        ("jam square --ratios 1,2 --law uniform:1,2", "in one way"),
    ],
)
def test_refusals(run, line, cause):
    assert cause in run(line, code=2).err

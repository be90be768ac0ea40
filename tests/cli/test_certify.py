"""`malfatti certify`"""

from decimal import Context, Decimal
from pathlib import Path

import pytest

FIVE = "0.207106781186547524400844362105"  # (sqrt(2) - 1) / 2
ROUNDED = "x,y,r\n" + "".join(
    f"{x},{y},0.20711\n"
    for x, y in [(0.5, 0.5), *((x, y) for x in (0.20711, 0.79289) for y in (0.20711, 0.79289))]
)


@pytest.mark.parametrize("name", ["digits.csv", "digits.pck"])
def test_verify_checks_the_last_digit(run, name):
    Path("theirs.csv").write_text(ROUNDED)
    assert FIVE in run(f"certify theirs.csv --container square -o {name}").out
    assert "exactly as written" in run(f"verify {name} --container square").out
    again = run(f"certify {name} --container square").out
    assert FIVE in again
    assert "not feasible" not in again

    text = Path(name).read_text()
    radius = text.replace(",", " ").split()[-1]
    assert radius.startswith(FIVE[:-1])
    larger = Context(prec=50).add(Decimal(radius), Decimal("1e-31"))
    Path(name).write_text(text.replace(radius, str(larger)))
    run(f"verify {name} --container square", code=1)
    out = run(f"certify {name} --container square").out
    assert f"{name} itself is not feasible as written" in out
    assert "no more than the rounding of floats" in out


def test_our_json_brings_its_problem_and_options_change_it(run):
    asked = "box:3x2 -k 4 --objective radii --weights 4,3,3,3 --max-radius 0.9 --spacing 0.25"
    value = run(f"pack {asked} --iterations 10 --workers 1 -o a.json --json").json["value"]
    found = run("certify a.json --digits 40 --json --plot a.png").json
    assert float(found["value"]) == pytest.approx(value, rel=1e-10)
    assert len(found["value"]) == 41
    assert Path("a.png").stat().st_size
    assert "It breaks" in run("certify a.json --max-radius 0.4", code=1).out


def test_a_saddle_leads_to_a_maximum(run):
    Path("row.csv").write_text("x,y,r\n1,1.1,1\n3,1.1,1\n5,1.1,1\n")
    out = run("certify row.csv --container box:6x2.2 -o no.csv --improved up.json", code=1).out
    assert "saddle" in out
    assert not Path("no.csv").exists()
    assert "2.2 is about 2.20000000000000017764" in run("certify up.json --json").json["reason"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--container square", "add --objective"),
        ("--container square --objective radii -o b.json", "must end in .csv or .pck"),
        ("--container square --objective radii -o a.csv", "uses that file for something else"),
        ("--container square --objective radii --digits 0", "digits must be"),
        ("--container square --objective scale", "needs --ratios"),
        ('--container "0,0 1,0 1,1 .5,.9 0,1" --outline --objective radii', "an outline"),
    ],
)
def test_refusals(run, options, message):
    Path("a.csv").write_text("x,y,r\n0.3,0.3,0.3\n0.8,0.8,0.1\n")
    assert message in run(f"certify a.csv {options}", code=2).err

"""--unit and --author, on every command that saves a packing."""

from pathlib import Path

import pytest

COMMANDS = [
    "pack square -k 1 -o k1.{}",
    "prove square -k 1 -o k1.{}",
    "sweep square -k 1 --weights 1 -o k1.{}",
    "study square -k 1 --export . --format {}",
    "verify one.csv --container square -o k1.{}",
]


@pytest.mark.parametrize("line", COMMANDS)
def test_they_reach_the_file_or_are_refused(run, line):
    Path("one.csv").write_text("x,y,r\n0.5,0.5,0.5\n")
    run(f"{line.format('csv')} --unit mm")
    assert "Packomania" in run(f"{line.format('csv')} --author Me", 2).err
    refused = run(f"{line.format('svg')} --unit mile", 2)
    assert (refused.out, "unit must be one of" in refused.err) == ("", True)
    run(f"{line.format('svg')} --unit mm")
    assert 'width="1.04mm"' in Path("k1.svg").read_text()
    run(f"{line.format('pck')} --author 'A Name'")
    assert Path("k1.pck").read_text().splitlines()[1] == "A Name"

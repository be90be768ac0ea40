"""The picture of what a file was read as."""

import ezdxf
import matplotlib.pyplot as plt
import numpy as np
import pytest

import malfatti as mf
from malfatti.cli import main


@pytest.fixture
def part(tmp_path):
    drawing = ezdxf.new(units=4, setup=True)
    space = drawing.modelspace()
    space.add_lwpolyline([(0, 0, 0), (100, 0, 1), (100, 60, 0), (0, 60, 0)], "xyb", close=True)
    space.add_circle((30, 30), 8)
    space.add_line((-20, 30), (150, 30), dxfattribs={"linetype": "CENTER"})
    drawing.saveas(tmp_path / "part.dxf")
    yield tmp_path / "part.dxf"
    plt.close("all")


def test_it_shows_the_size_and_just_the_skipped_lines(part):
    ax = mf.read_container(part).plot()
    size, skipped = ax.get_title().split("\n")
    assert size.endswith(" x 60 mm")
    assert skipped.startswith("skipped 1 ")
    (line,) = ax.collections[-1].get_segments()
    assert np.array_equal(line, [(-20, 30), (150, 30)])
    assert ax.get_xlim()[0] < -20


def test_every_kind_of_container_can_be_drawn(kind):
    assert kind.plot().get_title().endswith("(no unit)")
    plt.close("all")


def test_the_command_takes_a_drawing_for_a_container(part):
    with pytest.raises(SystemExit) as end:
        main(["plot", str(part)])
    assert end.value.code == 0
    assert part.with_suffix(".png").read_bytes().startswith(b"\x89PNG")

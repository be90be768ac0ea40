"""Each picture of a structure shows the numbers that it stands for."""

import numpy as np
import pytest
from matplotlib import pyplot

import malfatti as mf


@pytest.fixture(autouse=True)
def _no_display():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def grid(container, side):
    centers = (np.indices([side] * container.dim).reshape(container.dim, -1).T + 0.5) / side
    return mf.structure(mf.Packing(container, centers, 0.5 / side))


@pytest.mark.parametrize(
    ("container", "side", "titles"),
    [
        (mf.Polytope.cube(1), 3, "Contacts Symmetry Coordination Pair Porosity"),
        (mf.Polytope.cube(2), 3, "Contacts Bond 1 Symmetry Coordination Pair Porosity"),
        (mf.PeriodicBox([1] * 3), 7, "Rattlers, Bond 0 Coordination Pair"),
        (mf.PeriodicBox([1] * 4), 2, "Contacts Coordination Pair"),
    ],
)
def test_the_sheet_has_what_applies(container, side, titles):
    figure = grid(container, side).plot()
    figure.canvas.draw()
    assert [ax.get_title().split()[0] for ax in figure.axes if ax.get_title()] == titles.split()


def test_charts_and_lines_are_those_of_the_structure():
    found = grid(mf.Polytope.cube(2), 2)
    ax = pyplot.figure().add_subplot()
    assert found.plot("pair_correlation", ax) is ax
    np.testing.assert_array_equal(ax.lines[-1].get_data(), found.pair_correlation())
    assert [bar.get_height() for bar in found.plot("coordination").patches] == [4]
    mirrors = [np.diff(line.get_xydata(), axis=0)[0] for line in found.plot("symmetry").lines]
    assert sorted(round(np.degrees(np.arctan2(y, x))) % 180 for x, y in mirrors) == [0, 45, 90, 135]
    assert len(grid(mf.Polytope.cube(3), 2).plot("symmetry").lines) == 13


def test_refusals_name_their_cause_and_leave_no_figure():
    found = grid(mf.PeriodicBox([1] * 4), 1)
    causes = {"x": "one of", "order": "2 and 3", "symmetry": "walls", "porosity_profile": "wall"}
    for what, cause in causes.items():
        with pytest.raises(mf.InputError, match=cause):
            found.plot(what)
    assert not pyplot.get_fignums()

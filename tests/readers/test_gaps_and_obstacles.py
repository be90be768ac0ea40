"""Whatever is saved or read keeps its obstacles and its gaps."""

from pathlib import Path

import numpy as np
import pytest

import malfatti as mf
from cases import ELL, assert_strictly_feasible
from malfatti.readers.packings.files import check_file

FIXTURES = Path(__file__).parent.parent / "io" / "fixtures"
BOX = mf.Polytope.box([2, 1])


@pytest.mark.parametrize("name", ["a.json", "a.npz"])
def test_our_files_bring_back_the_problem(kind, name, tmp_path):
    gaps = {"spacing": kind.inradius / 7, "margin": kind.inradius / 9}
    result = mf.greedy(mf.Problem(kind, 3, **gaps))
    result.save(tmp_path / name, **({"frame": "corner"} if name == "a.npz" else {}))
    back = mf.read_packing(tmp_path / name)
    assert (back.container, back.spacing, back.margin) == (kind, *gaps.values())
    assert type(back.container) is type(kind)
    assert back.radii == pytest.approx(result.radii, rel=1e-12)
    assert_strictly_feasible(back)


def test_only_a_plain_polytope_has_arrays_that_older_releases_would_take(tmp_path):
    for packing, version in [
        (mf.Packing(BOX, [(1, 0.5)], [0.25]), 1),
        (mf.Packing(BOX, [(1, 0.5)], [0.25], margin=0.1), 2),
        (mf.Packing(BOX.without((0, 0), 0.1), [(1, 0.5)], [0.25]), 2),
    ]:
        packing.save(tmp_path / "a.npz")
        with np.load(tmp_path / "a.npz", allow_pickle=False) as saved:
            assert (saved["malfatti_format"], "A" in saved) == (version, version == 1)


@pytest.mark.parametrize("suffix", [".json", ".npz"])
@pytest.mark.parametrize("name", ["version_2", "version_2_rounds"])
def test_files_of_version_2_still_open(name, suffix):
    """The fixtures are what the first release with this version wrote. Never regenerate them."""
    containers = {
        "version_2": mf.Outline(ELL, [[(2, 0.5), (3, 0.5), (3, 1)]]).without((1, 1), 0.25),
        "version_2_rounds": mf.Cylinder(2, 3),
    }
    checked = check_file(FIXTURES / f"{name}{suffix}")
    packing = checked.packing
    assert (packing.container, packing.spacing, packing.margin) == (containers[name], 0.1, 0.05)
    assert (checked.report.ok, checked.report.k) == (True, 3)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"obstacles_radii": None}, "obstacles_radii"),
        ({"margin": None}, "margin"),
        ({"spacing": -1.0}, "spacing"),
        ({"outline_ring_sizes": [6, 2]}, "sum to 9"),
        ({"outline_corners": 1.0}, "outline_ring_sizes"),
        ({"malfatti_format": 4}, "upgrade"),
    ],
)
def test_a_damaged_npz_is_refused(change, cause, tmp_path):
    with np.load(FIXTURES / "version_2.npz") as saved:
        arrays = {key: value for key, value in (dict(saved) | change).items() if value is not None}
    np.savez(tmp_path / "a.npz", **arrays)
    with pytest.raises(mf.InputError, match=cause):
        mf.read_packing(tmp_path / "a.npz", frame="container")


@pytest.mark.parametrize(
    ("second", "kind"),
    [
        ("0.8,0.3,0.2", None),
        ("0.79999999999999999999,0.3,0.2", "overlap"),
        ("0.8,0.29999999999999999999,0.2", "wall"),
        ("0.59999999999999999999,0.3,0", "overlap"),
    ],
)
def test_gaps_are_judged_as_written(write, second, kind):
    path = write("a.csv", f"x,y,r\n0.3,0.3,0.2\n{second}\n")
    checked = check_file(path, BOX, spacing=0.1, margin=0.1)
    assert [violation.kind for violation in checked.report.violations] == [kind] * bool(kind)
    if kind is None:
        packing = checked.packing
        assert mf.verify(BOX, packing.centers, packing.radii, spacing=0.1, margin=0.1).ok


@pytest.mark.parametrize(
    ("gaps", "radius"), [({"spacing": 0.5}, 0.25), ({"margin": 0.375}, 0.125), ({"spacing": 2}, 0)]
)
def test_the_common_radius_leaves_the_gaps(write, gaps, radius):
    packing = mf.read_packing(write("a.csv", "x,y\n0.5,0.5\n1.5,0.5\n"), BOX, **gaps)
    assert packing.radii.tolist() == [radius, radius]


def test_dropping_what_a_file_was_saved_with_brings_a_warning():
    with pytest.warns(UserWarning, match=r"saved with spacing 0\.1 and 1 obstacle"):
        packing = mf.read_packing(FIXTURES / "version_2.json", mf.Outline(ELL), spacing=0)
    assert (packing.spacing, packing.margin) == (0, 0.05)

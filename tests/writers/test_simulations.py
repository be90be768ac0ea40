"""Files for simulations, judged by ASE, VTK and LAMMPS."""

import functools
import shutil
import subprocess
from fractions import Fraction

import ase.io
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkPolyDataReader
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

import malfatti as mf
from cases import KINDS, PERIODIC, assert_strictly_feasible

CONTAINERS = {name: PERIODIC[name] for name in ("thin torus", "strip", "3-torus", "slab", "tube")}
CONTAINERS |= {name: KINDS[name] for name in ("drum", "sphere")}
CONTAINERS["box"] = mf.Polytope([[-1, 0], [0, -1], [1, 0], [0, 1]], [-0.1, 0.7, 1.3, 0.2])


@functools.cache
def packed(name):
    container = CONTAINERS.get(name) or KINDS[name]
    problem = mf.Problem(container, 4, "scale", ratios=[3, 4, 5, 6], spacing=0.01, margin=0.02)
    return mf.pack(problem, iterations=1, workers=1)


def in_space(packing):
    return np.pad(packing.centers, ((0, 0), (0, 3 - packing.container.dim)))


@pytest.mark.parametrize("suffix", [".data", ".extxyz"])
@pytest.mark.parametrize("name", CONTAINERS)
def test_container_gaps_and_unit_come_back(tmp_path, name, suffix):
    packing = packed(name)
    packing.save(path := tmp_path / f"bed{suffix}", unit="µm")
    back = mf.read_packing(path)
    assert back.container == packing.container
    assert (back.spacing, back.margin, back.container.unit) == (0.01, 0.02, "µm")
    assert np.array_equal(back.centers, packing.centers)
    assert back.radii == pytest.approx(packing.radii, rel=1e-13)
    assert_strictly_feasible(back)
    assert mf.read_container(path) == packing.container


@pytest.mark.parametrize("suffix", [".lmp", ".xyz"])
@pytest.mark.parametrize("name", ["triangle", "disc", "pierced cube"])
def test_a_bounding_box_is_not_taken_for_the_container(tmp_path, name, suffix):
    packed(name).save(path := tmp_path / f"bed{suffix}")
    with pytest.raises(mf.InputError, match="only bounds the container"):
        mf.read_packing(path)
    assert np.array_equal(mf.read_packing(path, KINDS[name]).centers, packed(name).centers)


@pytest.mark.parametrize("side", [0.1, 0.3, 0.7, 1e-7 / 3])
def test_the_digits_are_feasible_in_the_box_as_written(tmp_path, side):
    """Balls that touch each other, their images and the walls to the last bit."""
    centers = [[0, side / 2], [side, side / 2]]
    mf.Packing(mf.PeriodicBox([2 * side, side], "x"), centers, side / 2).save(tmp_path / "a.data")
    lines = [line.split() for line in (tmp_path / "a.data").read_text().splitlines()]
    width, height = (Fraction(words[1]) for words in lines if words[-1:] in (["xhi"], ["yhi"]))
    (d, _, x, y), (e, _, u, _) = (map(Fraction, words[2:6]) for words in lines[-2:])
    assert side * (1 - 1e-13) < d == e <= min(u - x, x + width - u, 2 * y, 2 * (height - y))


@pytest.mark.parametrize(
    ("name", "cell", "pbc"),
    [
        ("slab", [2, 0.7, 1.5], [1, 0, 1]),
        ("strip", [3, 1.1], [1, 0, 0]),
        ("tube", [2, 2, 3], [0, 0, 1]),
    ],
)
def test_ase_and_vtk_read_them(tmp_path, name, cell, pbc):
    packing = packed(name)
    for suffix in ("xyz", "vtp", "vtk"):
        packing.save(tmp_path / f"bed.{suffix}", unit="mm")
    atoms = ase.io.read(tmp_path / "bed.xyz")
    assert np.array_equal(atoms.positions, in_space(packing))
    assert atoms.arrays["radius"] == pytest.approx(packing.radii, rel=1e-13)
    assert (atoms.cell.lengths().tolist()[: len(cell)], atoms.pbc.tolist()) == (cell, pbc)
    assert atoms.info["unit"] == "mm"
    for suffix, reader in ("vtk", vtkPolyDataReader()), ("vtp", vtkXMLPolyDataReader()):
        reader.SetFileName(str(tmp_path / f"bed.{suffix}"))
        reader.Update()
        data, fields = reader.GetOutput(), reader.GetOutput().GetFieldData()
        assert np.array_equal(vtk_to_numpy(data.GetPoints().GetData()), in_space(packing))
        assert np.array_equal(
            vtk_to_numpy(data.GetPointData().GetScalars()), atoms.arrays["radius"]
        )
        assert [data.GetCell(i).GetPointId(0) for i in range(data.GetNumberOfVerts())] == [
            0,
            1,
            2,
            3,
        ]
        assert np.diff(vtk_to_numpy(fields.GetArray("bounds")))[::2].tolist()[: len(cell)] == cell
        assert vtk_to_numpy(fields.GetArray("periodic")).tolist() == pbc
    assert "unit=mm" in fields.GetAbstractArray("malfatti").GetValue(0)


def test_what_the_formats_cannot_hold_is_refused(tmp_path):
    with pytest.raises(mf.InputError, match="these are 4-D balls"):
        mf.Packing(mf.Ball(4), [[0] * 4], 1).save(tmp_path / "a.xyz")
    with pytest.raises(mf.InputError, match="it holds its own box"):
        packed("slab").save(tmp_path / "a.data", frame="centered")
    packed("slab").save(tmp_path / "a.vtp")
    with pytest.raises(mf.InputError, match="VTK is written, and not read"):
        mf.read_packing(tmp_path / "a.vtp")


SCRIPT = """
units lj
dimension {dim}
boundary p p p
atom_style sphere
comm_modify vel yes
read_data jam.data
pair_style gran/hooke 1.0 0.0 0.0 0.0 0.0 0
pair_coeff * *
variable force atom abs(fx)+abs(fy)+abs(fz)
compute force all reduce sum v_force
thermo_style custom step c_force
dump plain all custom 1 plain.dump id type x y z radius
dump_modify plain format float %.17g
dump scaled all custom 1 scaled.dump xs ys zs diameter id
run 0
print "FORCE $(c_force)"
write_data again.data nocoeff
undump plain
compute radius all property/atom radius
variable larger atom 2.002*c_radius
dump radii all custom 1 radii.dump c_radius
undump scaled
run 0
set group all diameter v_larger
run 0
print "FORCE $(c_force)"
"""


@pytest.mark.skipif(shutil.which("lmp") is None, reason="LAMMPS is not installed")
@pytest.mark.parametrize("sides", [[6.1, 5.3], [3.1, 3.3, 3.7]], ids=["2-D", "3-D"])
def test_lammps_finds_no_force_until_the_balls_are_enlarged(tmp_path, sides):
    box, ratios = mf.PeriodicBox(sides), [1, 1.4] * 15
    jam = mf.pack(mf.Problem(box, 30, "scale", ratios=ratios), iterations=1, workers=1)
    jam.save(tmp_path / "jam.data")
    script = SCRIPT.format(dim=box.dim)
    run = subprocess.run(
        ["lmp", "-log", "none"], input=script, cwd=tmp_path, capture_output=True, text=True
    )
    forces = [float(line[6:]) for line in run.stdout.splitlines() if line.startswith("FORCE")]
    assert len(forces) == 2, run.stdout + run.stderr
    assert forces[0] == 0
    assert forces[1] > 1e-4

    for name, given, error in (
        ("plain.dump", None, 0),
        ("scaled.dump", None, 1e-5),
        ("again.data", box, 0),
    ):
        back = mf.read_packing(tmp_path / name, given)
        assert back.container == box
        assert np.abs(back.centers - jam.centers).max() <= error
        assert back.radii == pytest.approx(jam.radii, rel=error + 1e-13)
        assert error or mf.verify(box, back.centers, back.radii)
    with pytest.raises(mf.InputError, match="does not say which axes wrap"):
        mf.read_packing(tmp_path / "again.data")

"""The packings in benchmarks/packings are what their page says they are."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible

FOLDER = Path(__file__).parent.parent / "benchmarks" / "packings"
CONTAINERS = {"radii": mf.Polytope.cube(2), "cube": mf.Polytope.cube(3), "sphere": mf.Ball(3)}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.npz")), ids=lambda path: path.stem)
def test_feasible_and_above_the_table(path):
    kind = path.stem.partition("_")[0]
    container = CONTAINERS[kind]
    with np.load(path) as arrays:
        packing = mf.Packing(container, arrays["centers"], arrays["radii"])
    k = len(packing.radii)
    assert mf.verify(container, packing.centers, packing.radii).ok
    if k <= 1000:
        assert_strictly_feasible(packing)
    page = (FOLDER / "README.md").read_text(encoding="utf-8")
    ours, table = re.search(rf"\[{k}\]\({path.name}\) \| (\S+) \| (\S+)", page).groups()
    value = math.fsum(packing.radii) if kind == "radii" else packing.radii.min()
    assert value == pytest.approx(float(ours), abs=1e-12)
    assert float(ours) > float(table) * (1 + 1e-9)

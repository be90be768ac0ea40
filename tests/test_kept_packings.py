"""The packings in benchmarks/packings are what their page says they are."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible

FOLDER = Path(__file__).parent.parent / "benchmarks" / "packings"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.npz")), ids=lambda path: path.stem)
def test_feasible_and_above_the_table(path):
    square = mf.Polytope.cube(2)
    with np.load(path) as arrays:
        packing = mf.Packing(square, arrays["centers"], arrays["radii"])
    k = len(packing.radii)
    assert mf.verify(square, packing.centers, packing.radii).ok
    if k <= 1000:
        assert_strictly_feasible(packing)
    page = (FOLDER / "README.md").read_text(encoding="utf-8")
    ours, table = re.search(rf"\[{k}\]\({path.name}\) \| (\S+) \| (\S+)", page).groups()
    assert math.fsum(packing.radii) == pytest.approx(float(ours), abs=1e-12)
    assert float(ours) > float(table) * (1 + 1e-9)

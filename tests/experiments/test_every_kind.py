"""The three experiments in each kind of container, with gaps."""

import json

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from experiment_tools import bits

QUICK = {"iterations": 2, "workers": 1}


@pytest.mark.parametrize("share", [0, 0.1], ids=["touching", "with gaps"])
def test_experiments_keep_the_container_and_the_gaps(kind, share, tmp_path):
    gaps = {"spacing": share * kind.inradius, "margin": share * kind.inradius / 2}
    sweep = mf.sweep(kind, 2, [[1, 3], [1, 1], [1, 0]], **gaps, **QUICK)
    front = mf.pareto_front(kind, 2, points=6, **gaps, **QUICK)
    options = {"rounds": 1, "store": tmp_path / "runs.sqlite", **gaps, **QUICK}
    study, resumed = (mf.study(kind, [2, 3], "equal", **options) for _ in range(2))

    assert (sweep.failures, study.failures, resumed.computed) == ((), (), 0)
    assert bits(resumed.rows) == bits(study.rows)
    assert [row.accepted for row in sweep.rows] == [True] * 3
    # The front runs from one large ball to equal ones, unless both fit at full size.
    assert front.packings[0].radii[0] >= 0.7 * kind.inradius
    assert np.ptp(front.volumes, axis=1).min() <= 0.5 * front.volumes.max()
    for packing in (*sweep.rows, *front.packings, *resumed.rows):
        assert (packing.container, packing.spacing, packing.margin) == (kind, *gaps.values())
        assert_strictly_feasible(packing)

    front.to_json(tmp_path / "front.json")
    saved = json.loads((tmp_path / "front.json").read_text())
    if isinstance(kind, mf.Polytope) and not share:
        assert (saved["version"], "spacing" in saved) == (1, False)
    else:
        assert (saved["version"], saved["spacing"], saved["margin"]) == (2, *gaps.values())

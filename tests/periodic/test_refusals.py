"""What does not support a periodic container says so by name."""

import pytest

import malfatti as mf
from cases import PERIODIC

CALLS = {
    "prove": lambda found: mf.prove(found.problem),
    "certify": mf.certify,
    "solve_kkt": lambda found: mf.solve_kkt(found.problem, found.centers, found.radii),
    "dual_gap": lambda found: mf.dual_gap(found.problem, found.centers, found.radii),
    "sweep": lambda found: mf.sweep(found.container, 2, 3),
}


@pytest.mark.parametrize("name", ["torus", "strip", "tube"])
@pytest.mark.parametrize("function", CALLS)
def test_a_function_refuses_by_name(name, function):
    found = mf.greedy(mf.Problem(PERIODIC[name], 2))
    with pytest.raises(mf.InputError, match=f"^{function} does not support a periodic container; "):
        CALLS[function](found)

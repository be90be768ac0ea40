"""Linear programs on the linearised constraints, in floats. No proof rests on them."""

from typing import Any

import numpy as np
from scipy import sparse

from malfatti.certification import long_programs
from malfatti.certification.decimals import Sparse
from malfatti.certification.least_squares import least_squares
from malfatti.support.checks import Floats, Ints

_NO_FORCE = 1e-11  # where the largest pull of the objective is about 1
_TOLERANCE = 1e-9
_FIRM = 1e-6  # a smaller force may owe itself to the error of the coordinates
_AMPLE = (1e-2, 1e-4, 1e-6)  # ever smaller, so that contacts compete less for it
_STEP = 1e3  # the longest that `linearised_contacts` considers


def balancing_forces(jacobian: Sparse, slopes: Floats) -> Floats | None:
    """Forces >= 0 that cancel the objective's pull, on as many contacts as can carry any."""
    if not jacobian.shape[0]:
        return None
    balance = sparse.csr_array(jacobian.T)
    solve = least_squares(balance)
    shortest = solve(-slopes)
    shortest += solve(-slopes - balance @ shortest)
    if np.abs(balance @ shortest + slopes).max() > 100 * _TOLERANCE:
        return None
    if shortest.min() > _FIRM:
        return shortest
    widest = _widest_forces(balance, balance @ shortest)
    if shortest.min() > max(_NO_FORCE, 0 if widest is None else widest.min()):
        return shortest
    return widest


def _widest_forces(balance: Sparse, pull: Floats) -> Floats | None:
    """The mean of solutions, each of which loads contacts that the earlier ones did not."""
    count = balance.shape[1]
    idle, found = np.arange(count), list[Floats]()
    for ample in _AMPLE:
        solution = _minimum(
            np.append(np.zeros(count), -np.ones(len(idle))),
            [(0, None)] * count + [(0, ample)] * len(idle),
            A_eq=sparse.hstack([balance, balance[:, idle]]),
            b_eq=pull,
        )
        if solution is None:
            break
        forces = solution[:count]
        forces[idle] += solution[count:]
        loaded = forces > 10 * _TOLERANCE
        if not loaded[idle].any():
            break
        found.append(np.where(loaded, forces, 0.0))
        if not len(idle := idle[~loaded[idle]]):
            break
    return np.mean(found, axis=0) if found else None


def linearised_contacts(jacobian: Sparse, gaps: Floats, slopes: Floats) -> Ints | None:
    """The constraints that are tight after the best step. The gaps in doubt are about 1."""
    near = np.flatnonzero(gaps < 10 * _STEP)
    step = _minimum(-slopes, (-_STEP, _STEP), A_ub=-jacobian[near], b_ub=gaps[near])
    return None if step is None else near[gaps[near] + jacobian[near] @ step < 1e-6]


def opening_step(jacobian: Sparse, gaps: Floats, kept: Sparse) -> Floats | None:
    """A step of at most 1 that makes the least gap positive, and that `kept` sends to zero."""
    count = jacobian.shape[1]
    solution = _minimum(
        np.append(np.zeros(count), -1),
        [(-1, 1)] * count + [(None, 1)],
        A_ub=sparse.hstack([-jacobian, sparse.csr_array(np.ones((len(gaps), 1)))]),
        b_ub=gaps,
        A_eq=sparse.hstack([kept, sparse.csr_array((kept.shape[0], 1))]),
        b_eq=np.zeros(kept.shape[0]),
    )
    return None if solution is None or solution[-1] <= _TOLERANCE else solution[:-1]


def inward_step(jacobian: Sparse, wanted: Floats) -> Floats | None:
    """The shortest step that opens each constraint by as much as is wanted."""
    count = jacobian.shape[1]
    both_ways = sparse.hstack([-jacobian, jacobian])
    solution = _minimum(np.ones(2 * count), (0, None), A_ub=both_ways, b_ub=-wanted)
    return None if solution is None else solution[:count] - solution[count:]


def _minimum(costs: Floats, bounds: Any, **rows: Any) -> Floats | None:
    options: Any = {f"{side}_feasibility_tolerance": _TOLERANCE for side in ("primal", "dual")}
    # Presolve can call nearly dependent equations infeasible.
    status, x = long_programs.solve(options | {"presolve": False}, c=costs, bounds=bounds, **rows)
    return np.asarray(x) if status == 0 else None

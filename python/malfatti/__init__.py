"""Pack k balls into a convex polytope in any dimension.

The names in `__all__` and `malfatti.reference` are the public interface. All modules are private.
"""

from malfatti.errors import InputError, PackingNotFound
from malfatti.io.containers import read_polytope
from malfatti.io.native import load
from malfatti.io.packings import read_packing
from malfatti.model import Model
from malfatti.packing import Packing, Result
from malfatti.polytope import Polytope
from malfatti.problem import Problem
from malfatti.repairs import Repair, repair
from malfatti.solvers.bounds import Bound, upper_bound
from malfatti.solvers.dual import DualGap, dual_gap
from malfatti.solvers.greedy import greedy
from malfatti.solvers.kkt import solve_kkt
from malfatti.solvers.pack import pack
from malfatti.solvers.refine import refine
from malfatti.verification import Verification, Violation, verify
from malfatti.version import __version__

__all__ = [
    "Bound",
    "DualGap",
    "InputError",
    "Model",
    "Packing",
    "PackingNotFound",
    "Polytope",
    "Problem",
    "Repair",
    "Result",
    "Verification",
    "Violation",
    "__version__",
    "dual_gap",
    "greedy",
    "load",
    "pack",
    "read_packing",
    "read_polytope",
    "refine",
    "repair",
    "solve_kkt",
    "upper_bound",
    "verify",
]

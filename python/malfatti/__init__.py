"""Pack k balls into a convex polytope in any dimension.

The names in `__all__` and `malfatti.reference` are the public interface. All modules are private.
"""

from malfatti.errors import InputError, PackingNotFound
from malfatti.io.containers import read_polytope
from malfatti.io.native import load
from malfatti.io.packings import read_packing
from malfatti.model import Model
from malfatti.polytope import Polytope
from malfatti.problem import Problem
from malfatti.repairs import Repair, repair
from malfatti.solvers.bounds import Bound, upper_bound
from malfatti.solvers.dual import DualGap, dual_gap
from malfatti.verification import Verification, Violation, verify
from malfatti.version import __version__

__all__ = [
    "Bound",
    "DualGap",
    "InputError",
    "Model",
    "PackingNotFound",
    "Polytope",
    "Problem",
    "Repair",
    "Verification",
    "Violation",
    "__version__",
    "dual_gap",
    "load",
    "read_packing",
    "read_polytope",
    "repair",
    "upper_bound",
    "verify",
]

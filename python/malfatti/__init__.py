"""Pack k balls into a convex polytope in any dimension.

The names in `__all__` and `malfatti.reference` are the public interface. All modules are private.
"""

from malfatti.errors import InputError, PackingNotFound
from malfatti.experiments.front import ParetoFront
from malfatti.experiments.pareto import pareto_front
from malfatti.experiments.store import recover_store
from malfatti.experiments.study import study
from malfatti.experiments.study_result import Study, StudyRow
from malfatti.experiments.sweep import sweep
from malfatti.experiments.sweep_result import Sweep, SweepRow
from malfatti.experiments.weights import weight_grid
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
from malfatti.solvers.prove import Proof, prove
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
    "ParetoFront",
    "Polytope",
    "Problem",
    "Proof",
    "Repair",
    "Result",
    "Study",
    "StudyRow",
    "Sweep",
    "SweepRow",
    "Verification",
    "Violation",
    "__version__",
    "dual_gap",
    "greedy",
    "load",
    "pack",
    "pareto_front",
    "prove",
    "read_packing",
    "read_polytope",
    "recover_store",
    "refine",
    "repair",
    "solve_kkt",
    "study",
    "sweep",
    "upper_bound",
    "verify",
    "weight_grid",
]

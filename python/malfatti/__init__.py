"""Pack k balls into a container in any dimension.

The names in `__all__` and `malfatti.reference` are the public interface. All modules are private.
Each name is imported on first use, so that a program waits only for what it needs.
"""

import importlib as _importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from malfatti.analysis.structure import Structure, structure
    from malfatti.beds.bed import Bed, bed
    from malfatti.beds.jam import jam
    from malfatti.beds.sieve import Sieve
    from malfatti.bounds.upper_bound import Bound, upper_bound
    from malfatti.certification.certificate import Certificate
    from malfatti.certification.certify import certify
    from malfatti.containers.container import Container
    from malfatti.containers.outline import Outline
    from malfatti.containers.periodic import PeriodicBox
    from malfatti.containers.polytope import Polytope
    from malfatti.containers.rounds import Ball, Cylinder
    from malfatti.errors import InputError, PackingNotFound
    from malfatti.experiments.benchmark.instance import Instance
    from malfatti.experiments.benchmark.result import Benchmark, BenchmarkRow
    from malfatti.experiments.benchmark.runs import benchmark
    from malfatti.experiments.benchmark.suites import suite
    from malfatti.experiments.pareto.ray_search import pareto_front
    from malfatti.experiments.pareto.result import ParetoFront
    from malfatti.experiments.store import recover_store
    from malfatti.experiments.study.result import Study, StudyRow
    from malfatti.experiments.study.rounds import study
    from malfatti.experiments.sweep.result import Sweep, SweepRow
    from malfatti.experiments.sweep.weighted_sums import sweep
    from malfatti.experiments.sweep.weights import weight_grid
    from malfatti.feasibility.repair import Repair, repair
    from malfatti.packing import Packing, Result
    from malfatti.problem import Problem
    from malfatti.proof.prove import Proof, prove
    from malfatti.questions.answers.count import Count
    from malfatti.questions.answers.fit import Fit
    from malfatti.questions.answers.nest import Nest
    from malfatti.questions.answers.smallest import Smallest
    from malfatti.questions.count import count
    from malfatti.questions.fit import fit
    from malfatti.questions.nest import nest
    from malfatti.questions.smallest import smallest
    from malfatti.readers.containers.files import read_container, read_polytope
    from malfatti.readers.lists.parts import Parts, read_parts
    from malfatti.readers.lists.sieve import read_sieve
    from malfatti.readers.packing_json import load
    from malfatti.readers.packings.files import read_packing
    from malfatti.search.greedy import greedy
    from malfatti.search.pack import pack
    from malfatti.search.refine import refine
    from malfatti.stationarity.dual_gap import DualGap, dual_gap
    from malfatti.stationarity.model import Model
    from malfatti.stationarity.solve_kkt import solve_kkt
    from malfatti.verification import Verification, Violation, verify
    from malfatti.version import __version__

__all__ = [
    "Ball",
    "Bed",
    "Benchmark",
    "BenchmarkRow",
    "Bound",
    "Certificate",
    "Container",
    "Count",
    "Cylinder",
    "DualGap",
    "Fit",
    "InputError",
    "Instance",
    "Model",
    "Nest",
    "Outline",
    "Packing",
    "PackingNotFound",
    "ParetoFront",
    "Parts",
    "PeriodicBox",
    "Polytope",
    "Problem",
    "Proof",
    "Repair",
    "Result",
    "Sieve",
    "Smallest",
    "Structure",
    "Study",
    "StudyRow",
    "Sweep",
    "SweepRow",
    "Verification",
    "Violation",
    "__version__",
    "bed",
    "benchmark",
    "certify",
    "count",
    "dual_gap",
    "fit",
    "greedy",
    "jam",
    "load",
    "nest",
    "pack",
    "pareto_front",
    "prove",
    "read_container",
    "read_packing",
    "read_parts",
    "read_polytope",
    "read_sieve",
    "recover_store",
    "refine",
    "repair",
    "smallest",
    "solve_kkt",
    "structure",
    "study",
    "suite",
    "sweep",
    "upper_bound",
    "verify",
    "weight_grid",
]

# The imports above, as they are made at run time.
_MODULES = {
    "analysis.structure": "Structure structure",
    "beds.bed": "Bed bed",
    "beds.jam": "jam",
    "beds.sieve": "Sieve",
    "bounds.upper_bound": "Bound upper_bound",
    "certification.certificate": "Certificate",
    "certification.certify": "certify",
    "containers.container": "Container",
    "containers.outline": "Outline",
    "containers.periodic": "PeriodicBox",
    "containers.polytope": "Polytope",
    "containers.rounds": "Ball Cylinder",
    "errors": "InputError PackingNotFound",
    "experiments.benchmark.instance": "Instance",
    "experiments.benchmark.result": "Benchmark BenchmarkRow",
    "experiments.benchmark.runs": "benchmark",
    "experiments.benchmark.suites": "suite",
    "experiments.pareto.ray_search": "pareto_front",
    "experiments.pareto.result": "ParetoFront",
    "experiments.store": "recover_store",
    "experiments.study.result": "Study StudyRow",
    "experiments.study.rounds": "study",
    "experiments.sweep.result": "Sweep SweepRow",
    "experiments.sweep.weighted_sums": "sweep",
    "experiments.sweep.weights": "weight_grid",
    "feasibility.repair": "Repair repair",
    "packing": "Packing Result",
    "problem": "Problem",
    "proof.prove": "Proof prove",
    "questions.answers.count": "Count",
    "questions.answers.fit": "Fit",
    "questions.answers.nest": "Nest",
    "questions.answers.smallest": "Smallest",
    "questions.count": "count",
    "questions.fit": "fit",
    "questions.nest": "nest",
    "questions.smallest": "smallest",
    "readers.containers.files": "read_container read_polytope",
    "readers.lists.parts": "Parts read_parts",
    "readers.lists.sieve": "read_sieve",
    "readers.packing_json": "load",
    "readers.packings.files": "read_packing",
    "search.greedy": "greedy",
    "search.pack": "pack",
    "search.refine": "refine",
    "stationarity.dual_gap": "DualGap dual_gap",
    "stationarity.model": "Model",
    "stationarity.solve_kkt": "solve_kkt",
    "verification": "Verification Violation verify",
    "version": "__version__",
}

if not TYPE_CHECKING:  # or a type checker would let any name pass

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names.split():
                globals()[name] = getattr(_importlib.import_module(f"malfatti.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'malfatti' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})

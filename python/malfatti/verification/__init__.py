"""Exact verification, which shares no code with the solvers.

Floats with a known error bound settle the clear cases and pick out the close calls. Python's
integers, which do not round, decide those.
"""

from malfatti.verification.check import verify
from malfatti.verification.report import Verification, Violation

__all__ = ["Verification", "Violation", "verify"]

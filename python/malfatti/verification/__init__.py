"""Exact verification, which shares no code with the solvers.

Floats with a known error bound settle the clear cases and pick out the close calls. Python's
integers, which do not round, decide those.
"""

from malfatti.verification.report import Verification, Violation
from malfatti.verification.verdict import verify

__all__ = ["Verification", "Violation", "verify"]

"""Quadratic functions with exact coefficients, as every constraint is one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from malfatti.certification.decimals import Decimals, ExactMatrix, renumbering
from malfatti.support.checks import Ints


@dataclass(frozen=True, eq=False)
class Quadratics:
    """g(x) = linear x + constants + weighted squares of the entries of (forms x + offsets).

    Each square belongs to the one function that `owners` names.
    """

    linear: ExactMatrix
    constants: Decimals
    forms: ExactMatrix
    offsets: Decimals
    weights: Decimals
    owners: Ints

    @classmethod
    def stacked(cls, parts: Sequence["Quadratics"]) -> "Quadratics":
        starts = np.cumsum([0, *(part.count for part in parts)])
        return cls(
            ExactMatrix.stacked([part.linear for part in parts]),
            np.concatenate([part.constants for part in parts]),
            ExactMatrix.stacked([part.forms for part in parts]),
            np.concatenate([part.offsets for part in parts]),
            np.concatenate([part.weights for part in parts]),
            np.concatenate([part.owners + at for part, at in zip(parts, starts, strict=False)]),
        )

    @property
    def count(self) -> int:
        return len(self.constants)

    @property
    def unknowns(self) -> Ints:
        """Those that any of the functions depends on."""
        return np.union1d(self.linear.columns, self.forms.columns)

    def only(self, rows: Ints) -> "Quadratics":
        owners = renumbering(rows, self.count)[self.owners]
        kept = np.flatnonzero(owners >= 0)
        return Quadratics(
            self.linear.only(rows),
            self.constants[rows],
            self.forms.only(kept),
            self.offsets[kept],
            self.weights[kept],
            owners[kept],
        )

    def values(self, x: Decimals) -> Decimals:
        values: Decimals = self.linear @ x + self.constants
        np.add.at(values, self.owners, self.weights * (self.forms @ x + self.offsets) ** 2)
        return values

    def jacobian(self, x: Decimals) -> ExactMatrix:
        linear, forms = self.linear, self.forms
        slopes = 2 * self.weights * (forms @ x + self.offsets)
        return ExactMatrix(
            np.append(linear.rows, self.owners[forms.rows]),
            np.append(linear.columns, forms.columns),
            np.append(linear.entries, slopes[forms.rows] * forms.entries),
            linear.shape,
        )

"""The compiled evaluator of the paper's problem."""

from typing import Any

from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from malfatti.compiled import _core
from malfatti.stationarity.formulation import Evaluator, Formulation
from malfatti.support.checks import Floats


class Model(Evaluator):
    """A problem's objective, constraints and exact derivatives, for use with any optimiser.

    `y` is (u¹, r₁, ..., uᵏ, r_k), or (u¹, ..., uᵏ, s) for "equal" and "scale", in the container's
    units: `variable_count` numbers. The `constraint_count` constraints, each ≤ 0, are

    - ⟨a, uⁱ⟩ + (rᵢ + margin)‖a‖ - b for a plane, and rᵢ + margin - distance for any other wall,
      for each row (ball, wall) of `walls`, by default all. An edge of an outline cannot tell its
      two sides apart, so centres must start inside.
    - (rᵢ + rⱼ + spacing)² - ‖uⁱ - uʲ‖², for each row (i, j) of `pairs`, by default all i < j
    - in a periodic container, the same with uʲ moved to an image. A row of `pairs` is then i, j,
      and the sides moved along each axis. By default these are all images within one side, and last
      each ball with itself; that suffices while no two centres differ by more than 1.5 sides.
    - min_radius - rᵢ for each ball, or one such bound on s
    - rᵢ - max_radius likewise, if the problem has a `max_radius`

    Every call returns arrays that are the caller's to keep or change, and releases the GIL.
    """

    def _adopt(self, form: Formulation) -> None:
        super()._adopt(form)
        self._compiled = _core.Model(form)

    def objective(self, y: ArrayLike) -> float:
        return self._compiled.objective(self._point(y))

    def gradient(self, y: ArrayLike) -> Floats:
        return self._compiled.gradient(self._point(y))

    def constraints(self, y: ArrayLike) -> Floats:
        return self._compiled.constraints(self._point(y))

    def jacobian(self, y: ArrayLike) -> csr_array:
        parts = self._compiled.jacobian(self._point(y))
        return self._matrix(parts, self.constraint_count, self.variable_count)

    def hessian(self, y: ArrayLike, multipliers: ArrayLike) -> csr_array:
        parts = self._compiled.hessian(self._point(y), self._multipliers(multipliers))
        return csr_array(parts, shape=(self.variable_count, self.variable_count))

    def kkt_residual(self, y: ArrayLike, multipliers: ArrayLike) -> Floats:
        return self._compiled.kkt_residual(self._point(y), self._multipliers(multipliers))

    def kkt_jacobian(self, y: ArrayLike, multipliers: ArrayLike) -> csr_array:
        parts = self._compiled.kkt_jacobian(self._point(y), self._multipliers(multipliers))
        size = self.variable_count + self.constraint_count
        return self._matrix(parts, size, size)

    def _matrix(self, parts: Any, rows: int, columns: int) -> csr_array:
        matrix = csr_array(parts, shape=(rows, columns))
        if self._form.walls.periods.count:  # A ball that meets itself fills its columns twice.
            matrix.sum_duplicates()
        return matrix

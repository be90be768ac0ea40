"""What `pareto_front` returns."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from malfatti.containers.container import Container, geometry_of
from malfatti.experiments import tables
from malfatti.experiments.dominance import Mask
from malfatti.packing import Packing
from malfatti.support.checks import Floats
from malfatti.support.json_values import json_number
from malfatti.support.paths import FilePath
from malfatti.support.wording import count
from malfatti.version import __version__
from malfatti.writers.atomic import write_text
from malfatti.writers.packing_json import version_for
from malfatti.writers.tables import write_csv

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ParetoFront:
    """Packings none of which dominates another, by falling volume of the largest ball.

    `volumes` has a row for each of `packings`, largest ball first; its relabellings are implied.
    `supported` marks the rows that are best, among these, for some vector of positive weights.

    `hypervolume` is the volume that all relabellings dominate, measured from the origin. Unless
    `hypervolume_exact`, it is an estimate with the relative standard error `hypervolume_error`.
    As a product of k volumes it can leave the range of floats; `log10_hypervolume` cannot.
    """

    container: Container
    k: int
    packings: tuple[Packing, ...]
    volumes: Floats
    supported: Mask
    hypervolume: float
    log10_hypervolume: float
    hypervolume_exact: bool
    hypervolume_error: float
    interrupted: bool
    seed: int
    elapsed: float
    spacing: float = 0.0
    margin: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        """The public attributes, as plain values for JSON."""
        return {
            "k": self.k,
            "volumes": self.volumes.tolist(),
            "supported": self.supported.tolist(),
            "hypervolume": json_number(self.hypervolume),
            "log10_hypervolume": json_number(self.log10_hypervolume),
            "hypervolume_exact": self.hypervolume_exact,
            "hypervolume_error": json_number(self.hypervolume_error),
            "packings": [
                {"centers": packing.centers.tolist(), "radii": packing.radii.tolist()}
                for packing in self.packings
            ],
            "interrupted": self.interrupted,
            "seed": self.seed,
            "elapsed": self.elapsed,
        }

    def to_json(self, path: FilePath) -> None:
        """`to_dict()` with the container, its gaps and the format's version, bit for bit."""
        version = version_for(self.container, self.spacing, self.margin)
        document = {
            "format": "malfatti-front",
            "version": version,
            "package_version": __version__,
            "container": geometry_of(self.container).walls.stored(),
            **({"spacing": self.spacing, "margin": self.margin} if version > 1 else {}),
            **self.to_dict(),
        }
        write_text(path, json.dumps(document) + "\n")

    def to_csv(self, path: FilePath) -> None:
        """One line for each packing: volumes, `supported`, radii and centres."""
        lines = []
        for packing, volumes, mark in zip(self.packings, self.volumes, self.supported, strict=True):
            line = tables.numbered("volume", volumes) | {"supported": bool(mark)}
            line |= tables.numbered("radius", packing.radii)
            for i, center in enumerate(packing.centers, start=1):
                line |= tables.numbered(f"center_{i}", center)
            lines.append(line)
        write_csv(path, list(lines[0]), lines)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the front and return the axes."""
        from malfatti.plot.front import plot_front

        return plot_front(self, ax)

    def __repr__(self) -> str:
        size = f"{self.hypervolume:.6g}"
        if abs(self.log10_hypervolume) > 300:
            size = f"10^{self.log10_hypervolume:.2f}"
        if self.hypervolume_exact:
            quality = "exact"
        elif self.hypervolume_error < 1:
            quality = f"an estimate, standard error {self.hypervolume_error:.1%}"
        else:
            quality = "a rough estimate"
        lines = [
            f"Pareto front of {count(len(self.packings), 'packing')}, k = {self.k}",
            f"Supported by a weight vector: {int(self.supported.sum()):,}",
            f"Hypervolume of all relabellings: {size} ({quality})",
        ]
        if self.interrupted:
            lines.append("Interrupted before the end.")
        return "\n".join(lines)

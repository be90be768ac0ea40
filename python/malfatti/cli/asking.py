"""What `count`, `fit`, `nest` and `smallest` share: their budget, and where the answer goes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.region import Region

if TYPE_CHECKING:
    from malfatti.questions.answers.answer import Answer

_Answer = TypeVar("_Answer", bound="Answer")


@dataclass(frozen=True)
class Asking:
    """Each field is an option; see `option_groups`."""

    shave: Annotated[
        float | None,
        opt.option(
            opt.PROBLEM,
            "SHARE",
            "The share of a radius that an exact fit may cost; 1e-10 by default.",
        ),
    ] = None
    seed: opt.Seed = 0
    iterations: opt.Iterations = None
    time_limit: Annotated[
        float | None,
        opt.option(opt.SEARCH, "SECONDS", "Look for a better answer for this long."),
    ] = None
    workers: opt.Workers = None
    output: opt.Output = None
    unit: opt.Unit = None
    author: opt.Author = None
    plot: opt.Plot = None
    labels: opt.Labels = False
    as_json: opt.Json = False

    def check(self) -> None:
        from malfatti.questions.sizes import LOOSEST_TOLERANCE
        from malfatti.support import checks

        if self.labels and self.plot is None:
            raise mf.InputError("--labels needs a picture: add --plot FILE")
        if not 0 <= (self.shave or 0) <= LOOSEST_TOLERANCE:
            raise checks.refuse("--shave", self.shave, f"from 0 to {LOOSEST_TOLERANCE:g}")

    def search_options(self, region: Region) -> dict[str, Any]:
        """The keyword arguments that every question takes."""
        names = "seed", "iterations", "time_limit", "workers"
        options = region.gaps | {name: getattr(self, name) for name in names} | {"progress": True}
        return options if self.shave is None else options | {"tolerance": self.shave}

    def ask(
        self,
        question: Callable[..., _Answer],
        container: "mf.Container",
        region: Region,
        inputs: tuple[str | None, ...],
        table: tuple[str | None, Callable[[str, _Answer], object]] = (None, lambda *_: None),
    ) -> _Answer:
        """Check the outputs, put the question, and save, print and draw its answer.

        `table` is one more file, and what writes it.
        """
        from malfatti.cli.files import check_outputs, deliver
        from malfatti.display.text import LISTED_BALLS
        from malfatti.support import interrupts

        self.check()
        saved, (path, write) = opt.output_file(self.output, self.author), table
        keep = (*inputs, *region.files)
        check_outputs(container, packing=saved, tables=(path,), pictures=(self.plot,), keep=keep)
        with interrupts.held():
            answer = question(**self.search_options(region), checkpoint=saved)
            is_long = len(answer.radii) > LISTED_BALLS
            deliver(
                self.as_json,
                answer.__repr__,
                answer.to_dict,
                packing=(saved, answer),
                files=((path, lambda path: write(path, answer)),),
                pictures=((self.plot, lambda: answer.plot(labels=self.labels or None)),),
                hint="For the centres, add -o FILE or --json." if is_long else None,
            )
        return answer

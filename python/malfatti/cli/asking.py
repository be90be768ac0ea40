"""What `count`, `fit` and `smallest` share: their budget, and where the answer goes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, TypeVar

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.region import Region
from malfatti.display.text import LISTED_BALLS
from malfatti.questions.answers import Answer
from malfatti.questions.sizes import LOOSEST_TOLERANCE, TOLERANCE
from malfatti.support import checks, interrupts

_Answer = TypeVar("_Answer", bound=Answer)


@dataclass(frozen=True)
class Asking:
    """Each field is an option; see `option_groups`."""

    shave: Annotated[
        float,
        opt.option(opt.PROBLEM, "SHARE", "The share of a radius that an exact fit may cost."),
    ] = TOLERANCE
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

    def ask(
        self,
        question: Callable[..., _Answer],
        container: mf.Container,
        region: Region,
        inputs: tuple[str | None, ...],
    ) -> _Answer:
        """Check the outputs, put the question, and save, print and draw its answer."""
        if self.labels and self.plot is None:
            raise mf.InputError("--labels needs a picture: add --plot FILE")
        if not 0 <= self.shave <= LOOSEST_TOLERANCE:
            raise checks.refuse("--shave", self.shave, f"from 0 to {LOOSEST_TOLERANCE:g}")
        saved = opt.output_file(self.output, self.author)
        check_outputs(
            container, packing=saved, pictures=(self.plot,), keep=(*inputs, *region.files)
        )
        with interrupts.held():
            answer = question(
                **region.gaps,
                tolerance=self.shave,
                seed=self.seed,
                iterations=self.iterations,
                time_limit=self.time_limit,
                workers=self.workers,
                progress=True,
            )
            is_long = len(answer.radii) > LISTED_BALLS
            deliver(
                self.as_json,
                answer.__repr__,
                answer.to_dict,
                packing=(saved, answer),
                pictures=((self.plot, lambda: answer.plot(labels=self.labels or None)),),
                hint="For the centres, add -o FILE or --json." if is_long else None,
            )
        return answer

"""`malfatti bed` and `malfatti jam`"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeVar

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.parsing import ball_options
from malfatti.cli.parts import PartOptions
from malfatti.cli.region import Region
from malfatti.cli.report import Exit, print_note, result_fields
from malfatti.cli.size_laws import LawOptions
from malfatti.display.text import LISTED_BALLS
from malfatti.support import checks, interrupts

_Packing = TypeVar("_Packing", bound=mf.Packing)


@dataclass(frozen=True)
class Making:
    """Each field is an option; see `option_groups`."""

    slowness: Annotated[
        float,
        opt.option(
            opt.SEARCH, "N", "Compress as a fluid for N thousand steps: 10 is about 1% denser."
        ),
    ] = 0
    seed: opt.Seed = 0
    time_limit: Annotated[
        float | None, opt.option(opt.SEARCH, "SECONDS", "Stop after this time.")
    ] = None
    workers: opt.Workers = None
    output: opt.Output = None
    unit: opt.Unit = None
    plot: opt.Plot = None
    as_json: opt.Json = False

    def make(
        self,
        maker: Callable[..., _Packing],
        fields: Callable[[_Packing], dict[str, Any]],
        container: mf.Container,
        region: Region,
        inputs: tuple[str | None, ...],
    ) -> _Packing:
        """Check the outputs, make the packing, and save, print and draw it."""
        saved = opt.output_file(self.output, None)
        check_outputs(
            container, packing=saved, pictures=(self.plot,), keep=(*inputs, *region.files)
        )
        with interrupts.held():
            packing = maker(
                **region.gaps,
                slowness=self.slowness,
                seed=self.seed,
                time_limit=self.time_limit,
                workers=self.workers,
                progress=True,
            )
            is_long = len(packing.radii) > LISTED_BALLS
            deliver(
                self.as_json,
                packing.__repr__,
                lambda: fields(packing),
                packing=(saved, packing),
                pictures=((self.plot, packing.plot),),
                hint="For the centres and radii, add -o FILE or --json." if is_long else None,
            )
        return packing


def bed(
    container: opt.Container,
    density: Annotated[
        float | None, opt.option(opt.PROBLEM, "SHARE", "The share of the container to fill.")
    ] = None,
    porosity: Annotated[
        float | None, opt.option(opt.PROBLEM, "SHARE", "Or the share to leave empty.")
    ] = None,
    *,
    balls: PartOptions,
    laws: LawOptions,
    region: Region,
    making: Making,
) -> Exit:
    """A random packing of balls at their true size, such as a packed bed or a cell of fibres.

    With --density or --porosity, give one --diameter, a --law or a --sieve, and it takes as many
    balls as that needs. Otherwise all the balls that you list are placed.

    Example: `malfatti bed cylinder:50x200 --sieve sand.csv --porosity 0.40 -o bed.vtp`
    """
    if density is not None and porosity is not None:
        raise mf.InputError("give --density or --porosity, and not both")
    if porosity is not None and not 0 < porosity < 1:
        raise checks.refuse("--porosity", porosity, "a share between 0 and 1, as in 0.4")
    share = density if porosity is None else 1 - porosity
    named = region.columns_by_file(container, None, (balls.sizes, laws.sieve))
    walls = region.container(container, named)
    sizes, names = _bed_sizes(balls, laws, named, share)
    walls = region.in_shared_unit(walls)

    def lay(**options: Any) -> mf.Bed:
        try:
            laid = mf.bed(walls, sizes, density=share, **options)
        except mf.PackingNotFound as error:
            if not isinstance(error.packing, mf.Bed) or not len(error.packing.radii):
                raise
            print_note(str(error))
            return error.packing
        return laid if laid.left_out else replace(laid, names=names)

    laid = making.make(lay, mf.Bed.to_dict, walls, region, (container, balls.sizes, laws.sieve))
    return Exit.of(yes=not laid.left_out, interrupted=laid.stop == "interrupted")


def _bed_sizes(
    balls: PartOptions, laws: LawOptions, named: dict[str | None, str], share: float | None
) -> tuple[Any, Any]:
    """The argument `radii` of `bed`, and the names of the balls if they have any."""
    listed = any((balls.radii, balls.diameters, balls.areas, balls.sizes, balls.quantities))
    if laws.given == listed:
        raise mf.InputError(
            "give the sizes in one way: --diameter 7, --law lognormal:7,0.3, --sieve FILE or "
            "--sizes FILE"
        )
    parts = None if laws.given else balls.parts(named)
    is_list = parts is not None and (len(parts.radii) > 1 or balls.sizes or balls.quantities)
    if is_list and share is not None:
        raise mf.InputError(
            "all the balls of a list are placed, and they set the density; for --density or "
            "--porosity, give one --diameter, a --law or a --sieve"
        )
    if not is_list and share is None:
        raise mf.InputError("say how many balls: --density 0.6, --porosity 0.4 or --quantities 100")
    if parts is None:
        return laws.read(named, balls.sheet, balls.encoding), None
    return (parts.radii, parts.names) if is_list else (parts.radii[0], None)


def jam(
    container: opt.Container,
    k: Annotated[
        int | None,
        opt.option(opt.PROBLEM, "N", "The number of balls; equal ones by default.", "-k", "--k"),
    ] = None,
    ratios: Annotated[
        str | None, opt.option(opt.PROBLEM, "LIST", "Or their relative radii, or a file of them.")
    ] = None,
    *,
    laws: LawOptions,
    region: Region,
    making: Making,
) -> Exit:
    """A random jammed packing: the balls grow until none can move to make room.

    Their sizes keep the ratios of --ratios, or of -k balls from a --law or a --sieve.

    Example: `malfatti jam periodic:1x1x1 -k 10000 -o jam.data --plot jam.png`
    """
    if laws.given and ratios is not None:
        raise mf.InputError("give the sizes in one way: --ratios, --law or --sieve")
    if k is None and ratios is None:
        raise mf.InputError("give the number of balls, as in -k 1000")
    named = region.columns_by_file(container, None, (ratios, laws.sieve))
    walls = region.in_shared_unit(region.container(container, named))
    if laws.given:
        sizes = laws.read(named, None, None)
    else:
        sizes = ball_options(None, ratios, None, None, named, k)["ratios"]
    result = making.make(
        lambda **options: mf.jam(walls, sizes, k=k, **options),
        result_fields,
        walls,
        region,
        (container, ratios, laws.sieve),
    )
    return Exit.of(interrupted=result.stop == "interrupted")

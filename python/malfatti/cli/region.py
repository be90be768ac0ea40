"""The options that go with a container, on every command that takes one."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import malfatti as mf
from malfatti.cli.options import flag, option
from malfatti.support.wording import size_text

_PANEL = "Container and gaps"
_FOR_FILES = "layer", "line_color", "line_type", "dpi", "coordinates"


@dataclass(frozen=True)
class Region:
    """Each field is an option; see `option_groups`."""

    obstacles: Annotated[
        list[str] | None,
        option(
            _PANEL,
            "FILE",
            "Round obstacles or fixed balls: a packing file with radii, such as rows of x,y,r. "
            "May be repeated.",
        ),
    ] = None
    spacing: Annotated[
        str | None,
        option(_PANEL, "LENGTH", "The least distance between two balls."),
    ] = None
    margin: Annotated[
        str | None,
        option(_PANEL, "LENGTH", "The least distance from a ball to any wall or obstacle."),
    ] = None
    outline: Annotated[
        bool,
        flag(_PANEL, "Join vertices in their order, so that they need not be convex.", "--outline"),
    ] = False
    hull: Annotated[
        bool, flag(_PANEL, "Take the convex hull of vertices that are not convex.", "--hull")
    ] = False
    layer: Annotated[
        str | None,
        option(
            _PANEL,
            "NAMES",
            "A drawing's layers or a map's features to read, joined by commas, or `all`.",
        ),
    ] = None
    line_color: Annotated[
        str | None,
        option(_PANEL, "NAMES", "The colours of a drawing to read, as in `red,0000ff`, or `all`."),
    ] = None
    line_type: Annotated[
        str | None,
        option(_PANEL, "NAMES", "The line types to read, as in `continuous`, or `all`."),
    ] = None
    dpi: Annotated[
        float | None,
        option(_PANEL, "N", "The pixels in an inch, for an SVG whose page is sized in pixels."),
    ] = None
    coordinates: Annotated[
        str | None,
        option(_PANEL, "NAME", "Whether a map is in `degrees`, to be projected, or `planar`."),
    ] = None
    tolerance: Annotated[
        str | None,
        option(
            _PANEL,
            "LENGTH",
            "How far inward a drawing's curves may be flattened, and the widest gap in a loop "
            "to close. By default 1e-4 of its shorter side.",
        ),
    ] = None
    columns: Annotated[
        list[str] | None,
        option(
            _PANEL,
            "NAMES",
            "What the columns of a file are, as in `r,x,y` or `skip,diameter,qty`. With several "
            "files, repeat it as FILE=NAMES.",
        ),
    ] = None

    @property
    def gaps(self) -> dict[str, Any]:
        """As keyword arguments, for a problem of the command's own."""
        return {name: gap or 0.0 for name, gap in self.given_gaps.items()}

    @property
    def given_gaps(self) -> dict[str, Any]:
        """None for one that was not given. Read the container first, for its unit."""
        from malfatti.cli.parsing import length

        gaps = {"spacing": self.spacing, "margin": self.margin}
        return {
            name: None if gap is None else length(f"--{name}", gap) for name, gap in gaps.items()
        }

    @property
    def files(self) -> list[str]:
        return self.obstacles or []

    def columns_by_file(
        self,
        container: str | Sequence[str] | None,
        packing: str | None = None,
        lists: Sequence[str | None] = (),
    ) -> dict[str | None, str]:
        from malfatti.cli.parsing import columns_by_file

        packings = [path for path in (packing, *self.files) if path is not None]
        return columns_by_file(self.columns, container, packings, lists)

    def container(self, text: str, named: dict[str | None, str]) -> "mf.Container":
        """`named` is from `columns_by_file`."""
        from malfatti.readers.containers.text import parse_container

        walls = parse_container(
            text, self.hull, named.get(text), outline=self.outline, **self._file_options
        )
        return self._pierced(walls, named)

    def containers(self, texts: list[str], named: dict[str | None, str]) -> "list[mf.Container]":
        """Where only some are files, the options for drawings and maps are for those."""
        from malfatti.cli.parsing import is_file

        unset: dict[str, Any] = dict.fromkeys((*_FOR_FILES, "tolerance"))
        typed = replace(self, **unset) if any(map(is_file, texts)) else self
        return [(self if is_file(text) else typed).container(text, named) for text in texts]

    def in_shared_unit(self, container: "mf.Container", *, warn: bool = True) -> "mf.Container":
        """Once all is read: a container without a unit gets that of the sizes and the gaps."""
        from malfatti.containers.container import geometry_of, remembering
        from malfatti.readers import units

        if units.were_areas() and container.dim != 2:
            raise mf.InputError(
                f"an area is the size of a circle, and this container is {container.dim}-D; give "
                "radii or diameters"
            )
        self.given_gaps  # noqa: B018 (they may name a unit)
        if container.unit is not None or (unit := units.agreed()) is None:
            return container
        if warn:
            lower, upper = geometry_of(container).extent()
            warnings.warn(
                f"the container has no unit, so it is assumed to measure "
                f"{size_text(upper - lower, unit)}, in the unit of the other lengths; --unit "
                "gives it its own",
                stacklevel=2,
            )
        return remembering(container, unit=unit)

    def container_for(
        self, packing: str, text: str | None, named: dict[str | None, str]
    ) -> "mf.Container | None":
        """For a packing's file; None if that is to have just the container that it states."""
        from malfatti.readers.containers.text import refuse_file_options
        from malfatti.readers.packings.files import container_in

        if text is not None:
            return self.container(text, named)
        refuse_file_options(**self._file_options)
        return (
            self._pierced(container_in(packing, named.get(packing)), named) if self.files else None
        )

    @property
    def _file_options(self) -> dict[str, Any]:
        from malfatti.cli.parsing import parsed_length
        from malfatti.support import checks

        tolerance = None if self.tolerance is None else parsed_length("--tolerance", self.tolerance)
        if tolerance is not None:
            checks.number("tolerance", tolerance.to(None), positive=True)
        return {"tolerance": tolerance} | {name: getattr(self, name) for name in _FOR_FILES}

    def _pierced(self, container: "mf.Container", named: dict[str | None, str]) -> "mf.Container":
        for path in self.files:
            from malfatti.readers.packings.files import with_obstacles

            container = with_obstacles(container, path, named.get(path))
        return container

"""The balls in a JSON, NPY or NPZ file."""

from dataclasses import replace
from typing import Any

from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.readers import documents, packing_json
from malfatti.readers.numerals import Numbers
from malfatti.readers.packings import balls
from malfatti.readers.stated_balls import Balls
from malfatti.readers.tables import columns
from malfatti.readers.tables.columns import Layout


def from_document(document: Any, container: Container, layout: Layout | None) -> Balls:
    if packing_json.is_ours(document):
        columns.refuse_layout(layout, "a packing saved by malfatti")
        saved = packing_json.from_dict(document)
        return Balls(Numbers(saved.centers, None), Numbers(saved.radii, None), "saved by malfatti")
    document = _keyed(document)
    if not isinstance(document, dict):
        return balls.from_table(documents.as_table("the balls", document).named(layout), container)

    rows = documents.find(document, "centers|centres|positions|points|coordinates|coords")
    if rows is None and columns.axes(list(document)):
        return balls.from_table(documents.from_columns(document).named(layout), container)
    if rows is None:
        rows = documents.find(document, "circles|balls|spheres|pieces")
    if rows is None:
        rows = documents.only_table(document, "'centers' and 'radii', or one list of rows")
    if isinstance(_keyed(rows), dict):
        return from_document(rows, container, layout)

    table = documents.as_table("centers", rows).named(layout)
    sizes, name = _sizes(document)
    if sizes is not None and table.names is None:
        found = Balls(Numbers(table.values, table.digits), None, "centres")
    else:
        found = balls.from_table(table, container)
    if found.sizes is not None:
        return found
    if sizes is not None:
        reading = f"{found.reading} and {name}"
        return replace(found, sizes=sizes, are_diameters=name == "diameters", reading=reading)
    for key, value in document.items():
        if columns.role(key.removesuffix("s")) != "index" and documents.is_column(
            value, len(table.values)
        ):
            raise InputError(
                f"it is ambiguous whether {key!r} holds the radii; name it radii or diameters"
            )
    return found


def _keyed(document: Any) -> Any:
    """A function's results as a list, [centres, radii] and perhaps their score, get their names."""
    if not isinstance(document, list) or len(document) not in (2, 3):
        return document
    lists = [each for each in document if isinstance(each, list) and each]
    nested = [each for each in lists if isinstance(each[0], list)]
    flat = [each for each in lists if not isinstance(each[0], list)]
    return {"centers": nested[0], "radii": flat[0]} if len(nested) == len(flat) == 1 else document


def _sizes(document: dict[str, Any]) -> tuple[Numbers | None, str]:
    for name, keys in ("radii", "radii|radius|r"), ("diameters", "diameters?|diams?"):
        if (listed := documents.find(document, keys)) is not None:
            values, digits = documents.with_digits(name, listed)
            return Numbers(values.squeeze(), None if digits is None else digits.squeeze()), name
    return None, ""

"""A packing as GeoJSON: a point with a radius for each circle, on the map that it came from."""

import json

import numpy as np

from malfatti.containers.container import original_of
from malfatti.containers.maps import MapPlacement
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.writers.feasible_digits import as_written, trimmed

_PROJECTION_ERROR = 1e-7  # metres; a point comes back from degrees to within a tenth of this


def geojson_bytes(packing: PackingLike, origin: Floats, unit: str | None) -> bytes:
    placement = original_of(packing.container).placement or MapPlacement()
    centers, radii = as_written(packing, origin)
    if placement.center is not None or placement.factor != 1:
        blur = 4 * np.spacing(np.abs(centers).sum(axis=1) + radii)
        blur += _PROJECTION_ERROR * placement.factor * (placement.center is not None)
        gaps = {"spacing": packing.spacing, "margin": packing.margin}
        radii = trimmed(packing.container, centers, radii, origin, blur, **gaps)
    names = packing.names or [""] * len(radii)
    features = [
        {
            "type": "Feature",
            "properties": {"radius": radius}
            | ({"unit": unit} if unit else {})
            | ({"name": name} if name else {}),
            "geometry": {"type": "Point", "coordinates": point},
        }
        for point, radius, name in zip(
            placement.to_map(centers).tolist(), radii.tolist(), names, strict=True
        )
    ]
    crs = f'"crs": {json.dumps(placement.crs)}, ' if placement.crs else ""
    rows = ",\n".join(map(json.dumps, features))
    return f'{{"type": "FeatureCollection", {crs}"features": [\n{rows}\n]}}\n'.encode()

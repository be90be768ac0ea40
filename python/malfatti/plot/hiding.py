"""Which discs of a pile can be seen. In a large bed most are hidden, and need not be drawn."""

import numpy as np

from malfatti.support.checks import Floats, Ints

_CELLS_PER_RADIUS = 4
_MAX_CELLS = 1_500  # along a side of the grid
_BLOCK = 2_000_000  # cells handled at once
_HALF_DIAGONAL = 0.7072


def visible(centers: Floats, radii: Floats) -> Ints:
    """Of opaque discs that are painted in this order, all that show and a few that do not.

    Each cell of a grid notes the last disc that covers it wholly. A disc is hidden if later ones
    cover every cell that it meets.
    """
    lower, upper = (centers - radii[:, None]).min(axis=0), (centers + radii[:, None]).max(axis=0)
    cell = max(np.median(radii) / _CELLS_PER_RADIUS, (upper - lower).max() / _MAX_CELLS)
    points, sizes = (centers - lower) / cell + 3, radii / cell
    width = int((upper - lower).max() / cell) + 7
    last, shows = np.full(width * width, -1), np.zeros(len(radii), dtype=bool)
    spans = np.ceil(sizes).astype(np.int64)
    for is_covering in (True, False):
        for span in np.unique(spans):
            steps, alike = np.arange(-span, span + 1), np.flatnonzero(spans == span)
            for discs in np.array_split(alike, 1 + len(alike) * len(steps) ** 2 // _BLOCK):
                cells = points[discs, :, None].astype(np.int64) + steps
                squares = (cells + 0.5 - points[discs, :, None]) ** 2
                reach = sizes[discs] + (-_HALF_DIAGONAL if is_covering else _HALF_DIAGONAL)
                within = squares[:, 0, :, None] + squares[:, 1, None, :]
                disc, i, j = np.nonzero(within < np.maximum(reach, 0)[:, None, None] ** 2)
                met, disc = cells[disc, 0, i] * width + cells[disc, 1, j], discs[disc]
                if is_covering:
                    np.maximum.at(last, met, disc)
                else:
                    shows[disc[last[met] <= disc]] = True
    return np.flatnonzero(shows)

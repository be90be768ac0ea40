"""What a picture shows, in pixels."""

import numpy as np


def pixels(ax):
    ax.figure.canvas.draw()
    return np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)


def colors_at(ax, points):
    image = pixels(ax)
    x, y = ax.transData.transform(points).astype(int).T
    return image[y, x]

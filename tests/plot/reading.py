"""Reading what a figure shows."""

import numpy as np
from matplotlib.colors import to_hex, to_rgb


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def warmth(colour):
    """1 for a warm colour, -1 for a cool one and 0 for a grey."""
    red, _, blue = to_rgb(colour)
    return np.sign(red - blue)


def dots(ax):
    """The colours of a map of points."""
    return [to_hex(colour) for colour in ax.collections[0].get_facecolors()]


def row_of(n):
    return np.column_stack([np.arange(n), np.zeros(n)])

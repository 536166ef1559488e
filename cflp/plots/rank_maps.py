"""A heat map over pairs of ranks, with each cell's value written in it."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.typing import ColorType

from cflp.plots.style import RED

#: A cell's (x, y), and what it shows: a ratio, or whether the mechanism is stable.
Cell = tuple[int, int]
Value = Fraction | bool


def _squares(cells: Iterable[Cell], side: float) -> list[np.ndarray]:
    corners = side / 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    return [corners + cell for cell in cells]


def draw_heat(
    ax: Axes, cells: Mapping[Cell, Value], ranges: Sequence[range], scale: Sequence[Value]
) -> None:
    """Shade each cell by its value's place in `scale`. `ranges` has the values of x and of y."""
    xs, ys = ranges
    colours = []
    for (x, y), value in cells.items():
        darkness = scale.index(value) / max(len(scale) - 1, 1)
        colours.append(colormaps["YlGnBu"](0.15 + 0.75 * darkness))
        label = ("yes" if value else "no") if isinstance(value, bool) else str(value)
        size = 8 if len(label) * len(xs) <= 42 else 6
        ink = "white" if darkness > 0.55 else "black"
        ax.text(x, y, label, size=size, color=ink, ha="center", va="center_baseline")
    ax.add_collection(PolyCollection(_squares(cells, 1), fc=colours, ec="white", lw=0.5))
    ax.set(xlim=(xs[0] - 0.5, xs[-1] + 0.5), ylim=(ys[0] - 0.5, ys[-1] + 0.5), facecolor="#f4f4f4")


def outline(ax: Axes, cells: Iterable[Cell], side: float = 0.86, colour: ColorType = RED) -> None:
    """Draw a square round each of these cells."""
    frames = PolyCollection(_squares(cells, side), fc="none", ec=colour, lw=2, clip_on=False)
    ax.add_collection(frames, autolim=False)

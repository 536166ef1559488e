"""Charts of tables: small multiples of curves, and heat maps."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from cflp.plots.style import COLOURS, INK, MARKERS, RED, Picture, picture, styled

_DASHES = ("-", "--", ":", "-.")
_HEAT = sns.color_palette("crest", as_cmap=True)

Cell = tuple[int, int]


def draw_curves(ax: Axes, table: pd.DataFrame, x: str, series: str, order: Sequence[Any]) -> None:
    """One curve of `value` for each series, in a band from `low` to `high` where there is one."""
    for name, curve in table.groupby(series, sort=False):
        index = list(order).index(name)
        published = str(name).startswith("published")
        colour, marker = INK if published else COLOURS[index], MARKERS[index % len(MARKERS)]
        if published:
            errors = [curve["value"] - curve["low"], curve["high"] - curve["value"]]
            ax.errorbar(curve[x], curve["value"], errors, fmt=marker, color=colour, mfc="white",
                        ms=3.5, lw=0.9, capsize=2, label=name, zorder=4)  # fmt: skip
            continue
        style = _DASHES[index % len(_DASHES)]
        ax.plot(curve[x], curve["value"], color=colour, marker=marker, ls=style, label=name)
        if "low" in curve:
            ax.fill_between(curve[x], curve["low"], curve["high"], color=colour, alpha=0.2, lw=0)
    ticks = sorted(set(table[x]))
    if len(ticks) <= 6:
        ax.set_xticks(ticks)
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))


@styled
def curves(
    table: pd.DataFrame,
    title: str,
    ylabel: str,
    series: str,
    rows: str | None = None,
    columns: str | None = None,
    x: str = "n",
    xlabel: str = "number of agents, n",
) -> Picture:
    """A grid of panels, one for each value of the `rows` and `columns` fields."""
    row_names, column_names = (list(table[f].unique()) if f else [None] for f in (rows, columns))
    width, height = max(7.5, 2.7 * len(column_names)), 1.5 + 1.95 * len(row_names)
    figure = picture(width, height, title)
    axes = figure.subplots(len(row_names), len(column_names), squeeze=False)
    order = list(table[series].unique())
    for row, line in zip(row_names, axes, strict=True):
        for column, ax in zip(column_names, line, strict=True):
            panel = table[table[rows] == row] if rows else table
            draw_curves(ax, panel[panel[columns] == column] if columns else panel, x, series, order)
            ax.set_title(",  ".join(str(name) for name in (row, column) if name), size=9)
            ax.grid(axis="y", color="#eeeeee")
        line[0].set_ylabel(ylabel)
    for ax in axes[-1]:
        ax.set_xlabel(xlabel)
    handles = {label: h for ax in axes.flat for h, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    across = len(handles) if sum(len(str(label)) + 8 for label in handles) < 13 * width else 2
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=across)
    figure.suptitle(title, size=11)
    return figure


def draw_heat(
    ax: Axes,
    cells: Mapping[Cell, Fraction | bool],
    ranges: Sequence[range],
    limits: tuple[float, float],
    flagged: Sequence[Cell],
    chosen: Cell,
) -> None:
    """Cells keyed by (x, y), with the flagged ones outlined and the chosen one framed."""
    xs, ys = ranges
    grid = np.array([[float(cells.get((x, y), np.nan)) for x in xs] for y in ys])
    extent = (xs[0] - 0.5, xs[-1] + 0.5, ys[0] - 0.5, ys[-1] + 0.5)
    low, high = limits[0], max(limits[1], limits[0] + 1e-9)
    ax.imshow(grid, _HEAT, aspect="auto", origin="lower", extent=extent, vmin=low, vmax=high,
              interpolation="nearest")  # fmt: skip
    for (x, y), value in cells.items():
        label = ("yes" if value else "no") if isinstance(value, bool) else str(value)
        colour = "white" if float(value) > (low + high) / 2 else "black"
        size = 8 if len(label) * len(xs) <= 42 else 6
        ax.text(x, y, label, ha="center", va="center", size=size, color=colour)
    for x, y in flagged:
        ax.add_artist(Rectangle((x - 0.44, y - 0.44), 0.88, 0.88, fill=False, ec=RED, lw=1.8))
    corner = (chosen[0] - 0.5, chosen[1] - 0.5)
    ax.add_artist(Rectangle(corner, 1, 1, fill=False, ec="black", lw=2.2, clip_on=False))
    ax.set(xticks=xs, yticks=ys, facecolor="#f4f4f4")

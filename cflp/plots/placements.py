"""The picture of a placement: every agent, coloured by the facility that serves them."""

import warnings
from os.path import isfile
from typing import NamedTuple

import numpy as np
from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.text import Text
from matplotlib.ticker import EngFormatter, FuncFormatter

from cflp.plots.style import COLOURS, INK, MARKERS, Picture, picture
from cflp.siting.projection import east_north
from cflp.siting.result import Placement
from cflp.siting.tables.wording import printable

#: At most about this many rows are drawn in the plane.
_MAX_POINTS = 20_000
_BINS = 61


class _Group(NamedTuple):
    """Those whom one facility serves, or the unserved."""

    #: How many agents of each row belong to it.
    counts: np.ndarray
    colour: str
    label: str


def _can_show(font_file: str, words: str) -> bool:
    font = font_manager.get_font(font_file)
    return all(font.get_char_index(ord(letter)) for letter in words)


def _name_axis(label: Text, column: str) -> None:
    """Label an axis with a column's name, in any installed font that has its letters."""
    name, usual_font = printable(column), font_manager.findfont(label.get_fontproperties())
    label.set_text(name)
    if not (lacking := "".join(letter for letter in name if not _can_show(usual_font, letter))):
        return
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda f: ("Sans" not in f.name, f.name))
    for font in fonts:
        # Matplotlib's "Last Resort" has every letter, as a box.
        is_usable = font.weight == 400 and "Last Resort" not in font.name and isfile(font.fname)
        if is_usable and _can_show(font.fname, lacking):
            label.set_fontfamily([*rcParams["font.family"], font.name])
            return
    label.set_text("position")
    warnings.warn(
        f"No installed font can show {name!r}, so its axis says 'position'.", stacklevel=2
    )


def _on_line(ax: Axes, placement: Placement, groups: list[_Group]) -> None:
    x = placement.positions[:, 0]
    edges, below = np.histogram_bin_edges(x[placement.counts.any(axis=1)], _BINS), np.zeros(_BINS)
    for counts, colour, label in groups:
        above = below + np.histogram(x, edges, weights=counts)[0]
        ax.stairs(above, edges, baseline=below, fill=True, color=colour, label=label, lw=0)
        below = above
    for j, site in enumerate(np.array(placement.facilities)):
        ax.axvline(site, color=INK, ls="--", lw=1, label="" if j else "facility")
    _name_axis(ax.xaxis.label, placement.columns[0])
    ax.set_ylabel("agents")
    ax.yaxis.set_major_formatter(EngFormatter(sep="") if below.max() > 1e4 else "{x:g}")
    ax.locator_params(axis="x", nbins=6)


def _in_plane(ax: Axes, placement: Placement, groups: list[_Group]) -> None:
    axes = east_north(placement.columns, placement.positions) if placement.projection else [0, 1]
    points, sites = placement.positions[:, axes], np.array(placement.facilities)[:, axes]
    ax.set_aspect(1)
    if placement.projection:
        east, north = sites[0]
        for longitudes in (points[:, 0], sites[:, 0]):  # The far side of the globe is the seam.
            longitudes[:] = (longitudes - east + 180) % 360 + east - 180
        ax.set_aspect(1 / max(np.cos(np.radians(north)), 0.1))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{(x + 180) % 360 - 180:.8g}"))
    stride, heaviest = len(points) // _MAX_POINTS + 1, placement.counts.max()
    largest_area = 900 if len(points) <= 30 else 250
    for j, (counts, colour, label) in enumerate(groups):
        rows = np.flatnonzero(counts)[::stride]
        area = 3 + largest_area * counts[rows] / heaviest if heaviest > 1 else 25
        x, y = points[rows].T
        if j < len(sites):  # Outlines of different shapes show through each other.
            marker = MARKERS[j % len(MARKERS)]
            ax.scatter(x, y, area, label=label, zorder=2, marker=marker, fc="none", ec=colour)
        else:
            ax.scatter(x, y, area, label=label, lw=0, zorder=1, color=colour)
    ax.plot(*sites.T, "+", ms=11, color=INK, mew=1.6, label="facility", zorder=3)
    _name_axis(ax.xaxis.label, placement.columns[axes[0]])
    _name_axis(ax.yaxis.label, placement.columns[axes[1]])
    ax.locator_params(axis="x", nbins=4)


def draw_placement(placement: Placement) -> Picture:
    """A histogram on the line. In the plane, a map on which a marker's area follows its weight."""
    on_line = len(placement.columns) == 1
    alt = "The agents, coloured by the facility that serves them"
    figure = picture(8, 3.6 if on_line else 5, alt)
    *served, unserved = placement.counts.T
    groups = [
        _Group(counts, COLOURS[j % len(COLOURS)], f"served by facility {j + 1} ({counts.sum():,})")
        for j, counts in enumerate(served)
    ]
    groups.append(_Group(unserved, "#cccccc", f"unserved ({unserved.sum():,})"))
    ax = figure.subplots()
    ax.ticklabel_format(scilimits=(-8, 12))  # Plain numbers, unless they would be very long.
    if on_line:
        _on_line(ax, placement, groups)
        legend = figure.legend(loc="outside right upper")
    else:
        _in_plane(ax, placement, groups)
        legend = figure.legend(loc="outside lower center", ncols=2)
    for handle in legend.legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_sizes([36])
    welfare = format(placement.welfare, ".6g" if placement.welfare < 1e5 else ",.0f")
    # The padding leaves room for a power of ten above the axis.
    ax.set_title(f"{placement.agents:,} agents, welfare {welfare}", loc="left", pad=16)
    return figure

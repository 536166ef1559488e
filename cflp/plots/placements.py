"""The picture of a placement: every agent, coloured by the facility that serves them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.ticker import EngFormatter, FuncFormatter

from cflp.plots.style import COLOURS, INK, MARKERS, Picture, picture
from cflp.siting.projection import latitude_first
from cflp.siting.result import Placement

#: At most about this many rows are drawn in the plane.
_MARKS = 20_000
#: For each facility and then for the unserved: the agents in each row, a colour and a label.
_Groups = list[tuple[np.ndarray, str, str]]


def _on_line(ax: Axes, placement: Placement, groups: _Groups) -> None:
    x = placement.positions[:, 0]
    edges, below = np.histogram_bin_edges(x[placement.counts.any(axis=1)], 61), np.zeros(61)
    for counts, colour, label in groups:
        above = below + np.histogram(x, edges, weights=counts)[0]
        ax.stairs(above, edges, baseline=below, fill=True, color=colour, label=label, lw=0)
        below = above
    for j, site in enumerate(placement.facilities):
        ax.axvline(site, color=INK, ls="--", lw=1, label="" if j else "facility")
    ax.set(xlabel=placement.columns[0], ylabel="agents")
    ax.yaxis.set_major_formatter(EngFormatter(sep="") if below.max() > 1e4 else "{x:g}")


def _in_plane(ax: Axes, placement: Placement, groups: _Groups) -> None:
    points, sites = placement.positions.copy(), np.array(placement.facilities)
    names, aspect = placement.columns, 1.0
    if placement.projection:
        if latitude_first(names):
            points, sites, names = points[:, ::-1], sites[:, ::-1], names[::-1]
        east, north = sites[0]
        for longitudes in (points[:, 0], sites[:, 0]):  # The far side of the globe is the seam.
            longitudes[:] = (longitudes - east + 180) % 360 + east - 180
        aspect = 1 / max(np.cos(np.radians(north)), 0.1)
        ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{(x + 180) % 360 - 180:.8g}"))
    stride, heaviest = len(points) // _MARKS + 1, placement.counts.max()
    for j, (counts, colour, label) in enumerate(groups):
        rows = np.flatnonzero(counts)[::stride]
        area = 3 + 250 * counts[rows] / heaviest if heaviest > 1 else 25
        marker = MARKERS[j % len(MARKERS)] if j < len(sites) else "o"
        look: dict[str, Any] = {"marker": marker, "lw": 0, "zorder": 1 + (j < len(sites))}
        x, y = points[rows].T
        ax.scatter(x, y, area, color=colour, label=label, alpha=0.85, **look)
    ax.plot(*sites.T, "s", ms=12, mfc="none", mec=INK, mew=2, label="facility", zorder=3)
    ax.set(aspect=aspect, xlabel=names[0], ylabel=names[1])
    ax.locator_params(axis="x", nbins=4)


def draw_placement(placement: Placement) -> Picture:
    """A histogram on the line. In the plane, a map on which a mark's area follows its weight."""
    line, m = len(placement.columns) == 1, len(placement.capacities)
    figure = picture(8, 3.6 if line else 5, "The agents, coloured by the facility that serves them")
    colours = [*(COLOURS[j % len(COLOURS)] for j in range(m)), "#cccccc"]
    labels = [*(f"served by facility {j + 1}" for j in range(m)), "unserved"]
    groups = [
        (counts, colour, f"{label} ({counts.sum():,})")
        for counts, colour, label in zip(placement.counts.T, colours, labels, strict=True)
    ]
    ax = figure.subplots()
    (_on_line if line else _in_plane)(ax, placement, groups)
    welfare = format(placement.welfare, ".6g" if placement.welfare < 1e5 else ",.0f")
    ax.set_title(f"{placement.agents:,} agents, welfare {welfare}", loc="left")
    where: Any = "outside right upper" if line else "outside lower center"
    for handle in figure.legend(loc=where, ncols=1 if line else 2).legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_sizes([36])
    return figure

"""Pictures of games: circles are agents, squares are facilities, and a line is a seat."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from cflp.game import Scene, Witness, scenes_of
from cflp.inputs import Position
from cflp.plots.placements import draw_placement
from cflp.plots.style import BLUE, COLOURS, GREY, INK, RED, Picture, picture, styled
from cflp.siting.result import Placement

MAX_SCENES = 12
#: Past this many circles, they are drawn small and without numbers.
_MOST_NUMBERED = 40
#: Inches for a row of marks, between two scenes, and below the last.
_ROW, _GAP, _FOOT = 0.23, 0.4, 0.75

#: A point in the picture.
Spot = tuple[float, float]


@dataclass(frozen=True)
class _Circle:
    """One agent, or several at one position whom one facility serves (None: no facility)."""

    position: Position
    facility: int | None
    agents: list[int]


@dataclass(frozen=True)
class _Layout:
    """Where in the picture each circle and each facility goes."""

    circles: list[_Circle]
    circle_spots: Sequence[Spot]
    facility_spots: Sequence[Spot]


def colour_of(facility: int | None) -> str:
    """A facility's colour, which its agents share. An unserved agent is white."""
    return "white" if facility is None else COLOURS[facility % len(COLOURS)]


def write_on(ax: Axes, spot: Spot, label: str, background: str) -> None:
    """Write a label in the middle of a mark of this colour."""
    ink = "white" if background == BLUE else "black"
    ax.text(*spot, label, ha="center", va="center_baseline", size=7.5, color=ink, zorder=4)


def _circles(scene: Scene, most_apart: int) -> list[_Circle]:
    """Where more than `most_apart` agents share a position, they share circles too."""
    agents_at = defaultdict(list)
    for agent, position in enumerate(scene.game.agents):
        agents_at[position].append(agent)
    served = scene.game.served(scene.profile)
    members = defaultdict(list)
    for position, agents in sorted(agents_at.items()):
        for agent in agents:
            alone = len(agents) <= most_apart or agent == scene.focus
            members[position, served[agent], agent if alone else None].append(agent)
    return [_Circle(position, seat, agents) for (position, seat, _), agents in members.items()]


def _rows(xs: Sequence[float], width: float) -> list[int]:
    """For each mark of this width, the first row on which it overlaps no earlier one."""
    rows: list[int] = []
    for x in xs:
        taken = {row for other, row in zip(xs, rows, strict=False) if abs(other - x) < width}
        rows.append(min(set(range(len(taken) + 1)) - taken))
    return rows


def _draw_agents(ax: Axes, scene: Scene, layout: _Layout) -> None:
    """Draw each circle, joined to the facility that serves it."""
    circles, numbered = layout.circles, len(layout.circles) <= _MOST_NUMBERED
    paths, colours = [], []
    for circle, start in zip(circles, layout.circle_spots, strict=True):
        if circle.facility is not None:
            end = layout.facility_spots[circle.facility]
            by_streets = scene.game.metric == "manhattan" and scene.game.dimension == 2
            paths.append([start, (end[0], start[1]), end] if by_streets else [start, end])
            colours.append(colour_of(circle.facility))
    ax.add_collection(LineCollection(paths, colors=colours, lw=1.4 if numbered else 0.4))
    xs, ys = np.transpose(layout.circle_spots)
    ax.scatter(
        xs,
        ys,
        s=210 if numbered else 14,
        c=[colour_of(circle.facility) for circle in circles],
        edgecolors=[RED if scene.focus in circle.agents else INK for circle in circles],
        linewidths=[2.5 if scene.focus in circle.agents else 0.7 for circle in circles],
        zorder=3,
        clip_on=False,
    )
    if not numbered:
        return
    crowded = {circle.position for circle in circles if len(circle.agents) > 1}
    for circle, spot in zip(circles, layout.circle_spots, strict=True):
        # Beside a circle that says ×2, an agent's number could be misread as a count.
        counted = circle.position in crowded and circle.agents != [scene.focus]
        label = f"×{len(circle.agents)}" if counted else str(circle.agents[0] + 1)
        write_on(ax, spot, label, colour_of(circle.facility))


def _mark_report(ax: Axes, scene: Scene, layout: _Layout, report: Spot) -> None:
    """A cross at the false report, and a dotted line to it from where the liar is."""
    for circle, spot in zip(layout.circles, layout.circle_spots, strict=True):
        if scene.focus in circle.agents:
            ax.plot(*np.transpose([spot, report]), ":", color=RED, zorder=2)
    ax.plot(*report, "X", color=RED, mec="white", ms=11, zorder=5, clip_on=False)


def _line_layout(scene: Scene, inches: float) -> tuple[_Layout, tuple[float, float]]:
    """Agents hang below the line and facilities stand above it. Also gives the rows they span."""
    circles, mark_width = _circles(scene, most_apart=3), _ROW / inches
    xs = np.array([circle.position for circle in circles], dtype=float).tolist()
    ys = np.array(scene.game.facilities, dtype=float).tolist()
    depths = _rows(xs, mark_width) if len(xs) <= _MOST_NUMBERED else [0] * len(xs)
    heights = _rows(ys, mark_width)
    below = [(x, -depth) for x, depth in zip(xs, depths, strict=True)]
    above = [(y, 2 + height) for y, height in zip(ys, heights, strict=True)]
    return _Layout(circles, below, above), (-max(depths) - 0.8, max(heights) + 2.6)


def _on_line(ax: Axes, scene: Scene) -> None:
    layout, rows = _line_layout(scene, ax.figure.bbox.width / ax.figure.dpi)
    _draw_agents(ax, scene, layout)
    for j, spot in enumerate(layout.facility_spots):
        ax.scatter(*spot, s=210, c=colour_of(j), marker="s", ec=INK, lw=0.7, zorder=3)
        write_on(ax, spot, str(scene.game.capacities[j]), colour_of(j))
    if scene.report is not None:
        _mark_report(ax, scene, layout, (np.array(scene.report, dtype=float).item(), 0.9))
    ax.axhline(0, color="#dddddd", lw=1, zorder=0)
    ax.set(xlim=(-0.03, 1.03), ylim=rows, yticks=[])
    ax.spines["left"].set_visible(False)


def _in_plane(ax: Axes, scene: Scene) -> None:
    circles, sites = _circles(scene, most_apart=1), np.array(scene.game.facilities, dtype=float)
    spots, drawn_at = [], Counter[Position]()
    for circle in circles:  # Circles at one position fan out, across the way to the first facility.
        spot = np.array(circle.position, dtype=float)
        axis = np.abs(spot - sites[0]).argmin()
        inward = 1 if spot[axis] < 0.5 else -1
        spot[axis] += 0.075 * drawn_at[circle.position] * inward
        spots.append(tuple(spot))
        drawn_at[circle.position] += 1
    layout = _Layout(circles, spots, sites.tolist())
    _draw_agents(ax, scene, layout)
    for j, site in enumerate(sites):  # Facilities at one site are squares within squares.
        size = 22 + 6 * scene.game.facilities[:j].count(scene.game.facilities[j])
        ax.plot(*site, "s", ms=size, mfc="none", mec=colour_of(j), mew=2, clip_on=False)
    if scene.report is not None:
        _mark_report(ax, scene, layout, tuple(np.array(scene.report, dtype=float)))
    metric = " (Manhattan distance)" if scene.game.metric == "manhattan" else ""
    ax.set(xlim=(-0.08, 1.1), xticks=[0, 0.5, 1], xlabel=f"first coordinate{metric}")
    ax.set(ylim=(-0.08, 1.1), yticks=[0, 0.5, 1], ylabel="second coordinate", aspect="equal")


def draw_scene(ax: Axes, scene: Scene) -> None:
    """Draw one play of a game on the line or in the plane, under its title and score."""
    if scene.game.dimension == 1:
        _on_line(ax, scene)
    elif scene.game.dimension == 2:
        _in_plane(ax, scene)
    else:
        raise ValueError(f"the game has dimension {scene.game.dimension}: only 1 and 2 are drawn")
    ax.set_title(f"{scene.title}: {scene.score}", loc="left", y=1)


def panel_height(scene: Scene, width: float = 8) -> float:
    """The inches that a scene on the line needs, in a figure of this width."""
    _, (lowest_row, highest_row) = _line_layout(scene, width)
    return (highest_row - lowest_row) * _ROW


def scenes_height(scenes: Sequence[Scene]) -> float:
    """The inches that `stack_scenes` needs."""
    return _FOOT + sum(panel_height(scene) + _GAP for scene in scenes) - 0.05


def stack_scenes(figure: Picture, scenes: Sequence[Scene]) -> None:
    """Draw scenes on the line above one another, in the lowest part of the figure."""
    height, bottom = figure.get_figheight(), _FOOT
    for scene in reversed(scenes):
        ax = figure.add_axes((0.03, bottom / height, 0.94, panel_height(scene) / height))
        draw_scene(ax, scene)
        if bottom == _FOOT:
            ax.set(xlabel="position", xticks=np.linspace(0, 1, 6))
        else:
            ax.set_xticks([])
        bottom += panel_height(scene) + _GAP
    add_key(figure, scenes)


def chart_above(scenes: Sequence[Scene], alt: str) -> tuple[Picture, Axes]:
    """A figure of scenes on the line, and empty axes above them."""
    below = scenes_height(scenes)
    height = below + 2.5
    figure = picture(8, height, alt, constrained=False)
    stack_scenes(figure, scenes)
    return figure, figure.add_axes((0.09, (below + 0.55) / height, 0.88, 1.55 / height))


def add_key(figure: Picture, scenes: Sequence[Scene], columns: int = 7) -> None:
    """Say below the scenes what their marks mean. The key names at most four facilities."""

    def entry(label: str, marker: str, face: str, edge: str = INK, width: float = 1) -> Line2D:
        return Line2D(
            [], [], ls="", marker=marker, ms=8, mfc=face, mec=edge, mew=width, label=label
        )

    game = scenes[0].game
    entries = [entry("served agent", "o", GREY), entry("unserved", "o", "white")]
    for j, capacity in enumerate(game.capacities[:4]):
        label = f"facility {j + 1} (k = {capacity})"
        if game.dimension == 1:
            entries.append(entry(label, "s", colour_of(j)))
        else:
            entries.append(entry(label, "s", "none", colour_of(j), 2))
    if any(scene.report is not None for scene in scenes):
        entries.append(entry("false report", "X", RED, "white"))
    spacing = {"borderaxespad": 0.1, "handletextpad": 0.1, "columnspacing": 1}
    figure.legend(handles=entries, loc="lower center", ncols=columns, fontsize=8, **spacing)


def _plane_figure(scenes: Sequence[Scene]) -> Picture:
    width = max(5.4, 4.4 * len(scenes))
    figure = picture(width, 4.5, "; ".join(map(str, scenes)), constrained=False)
    margins = {"left": 0.15 / len(scenes), "right": 0.97, "bottom": 0.18, "top": 0.92}
    axes = figure.subplots(1, len(scenes), squeeze=False, gridspec_kw=margins)[0]
    for ax, scene in zip(axes, scenes, strict=True):
        draw_scene(ax, scene)
    add_key(figure, scenes)
    return figure


@styled
def quadrants(scene: Scene) -> Picture:
    """A scene in the plane, with the four regions around its first facility."""
    figure = _plane_figure([scene])
    x, y = np.array(scene.game.facilities[0], dtype=float)
    regions = [((0, x), (0, y)), ((0, x), (y, 1)), ((x, 1), (0, y)), ((x, 1), (y, 1))]
    for name, shade, (across, up) in zip("₁₂₃₄", (0.85, 0.95, 0.95, 0.85), regions, strict=True):
        figure.axes[0].fill_between(across, *up, color=str(shade), zorder=0)
        figure.axes[0].text(sum(across) / 2, sum(up) / 2, f"A{name}", size=14, ha="center")
    return figure


@styled
def draw(witness: Witness | Placement) -> Picture:
    """Draw a game, a placement, or the games behind any result.

    Circles are agents, in the colour of the facility that serves them, and squares are facilities.
    A game whose equilibria differ in welfare is drawn twice: at its worst and at its best.

    Parameters
    ----------
    witness : Game, Placement, a result, or a list of games and results
        A result is what `optimum` or `worst_case` returns, or a witness from `is_stable` or
        `audit`. Games must be on the line or in the plane.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it by itself; elsewhere, call its `savefig`. It is not known to pyplot.

    Raises
    ------
    ValueError
        If there is no game to show, if there are more than 12, or if one has no positions or more
        than two dimensions.

    Examples
    --------
    >>> import cflp
    >>> figure = cflp.draw(cflp.Game([0, 0.3, 0.4, 0.5, 0.9], [0.3, 0.5], [2, 2]))
    >>> sorted(ax.get_title("left") for ax in figure.axes)
    ['Best equilibrium: welfare 18/5', 'Worst equilibrium: welfare 7/2']
    """
    if isinstance(witness, Placement):
        return draw_placement(witness)
    scenes = scenes_of(witness)
    if not 0 < len(scenes) <= MAX_SCENES:
        raise ValueError(f"there are {len(scenes)} scenes: from 1 to {MAX_SCENES} can be drawn")
    if any(scene.game.dimension > 1 for scene in scenes):
        return _plane_figure(scenes)
    figure = picture(8, scenes_height(scenes), "; ".join(map(str, scenes)), constrained=False)
    stack_scenes(figure, scenes)
    return figure

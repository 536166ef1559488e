"""Pictures of games: circles are agents, squares are facilities, and a line is a seat."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from cflp.game import Scene, scenes_of
from cflp.plots.placements import draw_placement
from cflp.plots.style import COLOURS, GREY, INK, RED, Picture, picture, styled
from cflp.siting.result import Placement

#: Past this many marks, agents are not numbered. At most this many scenes are drawn.
_LABELLED = 40
MAX_SCENES = 12
#: Inches for a row of marks, between two scenes, and below the last.
_ROW, _GAP, _FOOT = 0.23, 0.4, 0.75


def _colour(facility: int | None) -> str:
    return "white" if facility is None else COLOURS[facility % len(COLOURS)]


def _groups(scene: Scene, crowd: int) -> list[tuple[Any, int | None, list[int]]]:
    """(position, facility, agents); where more than `crowd` share a position, they are joined."""
    at: dict[Any, list[int]] = defaultdict(list)
    for agent, position in enumerate(scene.game.agents):
        at[position].append(agent)
    served = scene.game.served(scene.profile)
    groups = defaultdict(list)
    for position, agents in sorted(at.items()):
        for agent in agents:
            alone = len(agents) <= crowd or agent == scene.focus
            groups[position, served[agent], agent if alone else None].append(agent)
    return [(position, facility, agents) for (position, facility, _), agents in groups.items()]


def _levels(xs: Sequence[float], width: float) -> list[int]:
    """For each mark, the first row on which it overlaps no earlier one."""
    levels: list[int] = []
    for x in xs:
        busy = {level for other, level in zip(xs, levels, strict=False) if abs(other - x) < width}
        levels.append(min(set(range(len(busy) + 1)) - busy))
    return levels


def _agents(ax: Axes, scene: Scene, groups: list[Any], spots: Any, seats: Any) -> None:
    """Draw the agents at `spots`, joined to the facilities at `seats`."""
    few = len(groups) <= _LABELLED
    links = [(spot, j) for spot, (_, j, _) in zip(spots, groups, strict=True) if j is not None]
    lines = [[spot, seats[j]] for spot, j in links]
    if scene.game.metric == "manhattan" and scene.game.dimension == 2:
        lines = [[start, (end[0], start[1]), end] for start, end in lines]
    ax.add_collection(
        LineCollection(lines, colors=[_colour(j) for _, j in links], lw=1.4 if few else 0.4)
    )
    ax.scatter(
        [x for x, _ in spots],
        [y for _, y in spots],
        s=210 if few else 14,
        c=[_colour(j) for _, j, _ in groups],
        edgecolors=[RED if scene.focus in agents else INK for *_, agents in groups],
        linewidths=[2.5 if scene.focus in agents else 0.7 for *_, agents in groups],
        zorder=3,
        clip_on=False,
    )
    crowds = {position for position, _, agents in groups if len(agents) > 1}
    for spot, (position, facility, agents) in zip(spots, groups if few else (), strict=False):
        counted = position in crowds and agents != [scene.focus]  # Beside ×2, a 4 would mislead.
        _label(ax, spot, f"×{len(agents)}" if counted else str(agents[0] + 1), facility)


def _label(ax: Axes, spot: Any, label: str, facility: int | None) -> None:
    colour = "white" if facility == 0 else "black"
    ax.text(
        spot[0], spot[1], label, ha="center", va="center_baseline", size=7.5, color=colour, zorder=4
    )


def _line_layout(
    scene: Scene, width: float
) -> tuple[list[Any], list[Any], list[Any], tuple[float, float]]:
    """The groups of agents, where they go, where the facilities go, and the rows that takes."""
    groups = _groups(scene, crowd=3)
    xs, ys = [float(x) for x, *_ in groups], [float(y) for y in scene.game.facilities]
    depths = _levels(xs, _ROW / width) if len(xs) <= _LABELLED else [0] * len(xs)
    heights = _levels(ys, _ROW / width)
    spots = [(x, -depth) for x, depth in zip(xs, depths, strict=True)]
    seats = [(y, 2 + height) for y, height in zip(ys, heights, strict=True)]
    return groups, spots, seats, (-max(depths) - 0.8, max(heights) + 2.6)


def _on_line(ax: Axes, scene: Scene) -> None:
    groups, spots, seats, rows = _line_layout(scene, ax.figure.bbox.width / ax.figure.dpi)
    _agents(ax, scene, groups, spots, seats)
    colours = [_colour(j) for j in range(len(seats))]
    xs, ys = np.transpose(seats)
    ax.scatter(xs, ys, s=210, c=colours, marker="s", ec=INK, lw=0.7, zorder=3)
    for j, (seat, capacity) in enumerate(zip(seats, scene.game.capacities, strict=True)):
        _label(ax, seat, str(capacity), j)
    ax.axhline(0, color="#dddddd", lw=1, zorder=0)
    ax.set(xlim=(-0.03, 1.03), ylim=rows, yticks=[])
    ax.spines["left"].set_visible(False)


def _in_plane(ax: Axes, scene: Scene) -> None:
    groups = _groups(scene, crowd=1)
    seats = np.array(scene.game.facilities, dtype=float)
    spots: list[np.ndarray] = []
    seen: Counter[Any] = Counter()
    for position, *_ in groups:  # Marks at one position fan out, away from the way to a seat.
        spot = np.array(position, dtype=float)
        axis = np.abs(spot - seats[0]).argmin()
        spot[axis] += 0.075 * seen[position] * (1 if spot[axis] < 0.5 else -1)
        spots.append(spot)
        seen[position] += 1
    _agents(ax, scene, groups, spots, seats)
    for j, site in enumerate(seats):
        size = 22 + 6 * scene.game.facilities[:j].count(scene.game.facilities[j])
        ax.plot(*site, "s", ms=size, mfc="none", mec=_colour(j), mew=2, clip_on=False)
    ax.set(xlim=(-0.08, 1.1), ylim=(-0.08, 1.1), aspect="equal", xlabel="first coordinate")
    ax.set(xticks=[0, 0.5, 1], yticks=[0, 0.5, 1], ylabel="second coordinate")


def draw_scene(ax: Axes, scene: Scene) -> None:
    if scene.game.dimension > 2:
        raise ValueError(f"the game has dimension {scene.game.dimension}: only 1 and 2 are drawn")
    (_on_line if scene.game.dimension == 1 else _in_plane)(ax, scene)
    ax.set_title(f"{scene.title}: {scene.score}", loc="left", y=1)
    if scene.game.metric == "manhattan" and scene.game.dimension == 2:
        ax.set_xlabel("first coordinate (Manhattan distance)")


def panel_height(scene: Scene, width: float = 8) -> float:
    """The inches that a scene on the line needs, in a figure of this width."""
    low, high = _line_layout(scene, width)[3]
    return (high - low) * _ROW


def scenes_height(scenes: Sequence[Scene]) -> float:
    """The inches that `stack_scenes` needs."""
    return _FOOT + sum(panel_height(scene) + _GAP for scene in scenes) - 0.05


def stack_scenes(figure: Picture, scenes: Sequence[Scene]) -> None:
    """Draw scenes on the line above one another, in the lowest part of the figure."""
    height, low = figure.get_figheight(), _FOOT
    for scene in reversed(scenes):
        ax = figure.add_axes((0.03, low / height, 0.94, panel_height(scene) / height))
        draw_scene(ax, scene)
        lowest = low == _FOOT
        ax.set(xlabel="position" * lowest, xticks=np.linspace(0, 1, 6 * lowest))
        low += panel_height(scene) + _GAP
    add_key(figure, scenes[0])


def add_key(figure: Picture, scene: Scene, columns: int = 6) -> None:
    solid = scene.game.dimension == 1
    look: dict[str, Any] = {"ms": 8, "ls": "", "mec": INK}
    handles = [
        Line2D([], [], marker="o", mfc=GREY, label="served agent", **look),
        Line2D([], [], marker="o", mfc="white", label="unserved", **look),
    ]
    for j, capacity in enumerate(scene.game.capacities[:4]):
        face = {"mfc": _colour(j)} if solid else {"mfc": "none", "mec": _colour(j), "mew": 2}
        label = f"facility {j + 1} (k = {capacity})"
        handles.append(Line2D([], [], marker="s", label=label, **look | face))
    spacing = {"borderaxespad": 0.1, "handletextpad": 0.1, "columnspacing": 1}
    figure.legend(handles=handles, loc="lower center", ncols=columns, fontsize=8, **spacing)


@styled
def quadrants(scene: Scene) -> Picture:
    """A scene in the plane, with the four regions around its first facility."""
    figure, (x, y) = _plane_figure([scene]), map(float, scene.game.facilities[0])
    regions = [((0, x), (0, y)), ((0, x), (y, 1)), ((x, 1), (0, y)), ((x, 1), (y, 1))]
    for name, shade, (across, up) in zip("₁₂₃₄", (0.85, 0.95, 0.95, 0.85), regions, strict=True):
        figure.axes[0].fill_between(across, *up, color=str(shade), zorder=0)
        figure.axes[0].text(sum(across) / 2, sum(up) / 2, f"A{name}", size=14, ha="center")
    return figure


def _plane_figure(scenes: Sequence[Scene]) -> Picture:
    width = max(5.4, 4.4 * len(scenes))
    figure = picture(width, 4.5, "; ".join(map(str, scenes)), constrained=False)
    margins = {"left": 0.15 / len(scenes), "right": 0.97, "bottom": 0.18, "top": 0.92}
    axes = figure.subplots(1, len(scenes), squeeze=False, gridspec_kw=margins)[0]
    for ax, scene in zip(axes, scenes, strict=True):
        draw_scene(ax, scene)
    add_key(figure, scenes[0])
    return figure


@styled
def draw(witness: Any) -> Picture:
    """Draw a game, a placement or any result with a witness, as a Matplotlib figure."""
    if isinstance(witness, Placement):
        return draw_placement(witness)
    scenes = scenes_of(witness)
    if not 0 < len(scenes) <= MAX_SCENES:
        raise ValueError(f"there are {len(scenes)} scenes: from 1 to {MAX_SCENES} can be drawn")
    if scenes[0].game.dimension > 1:
        return _plane_figure(scenes)
    figure = picture(8, scenes_height(scenes), "; ".join(map(str, scenes)), constrained=False)
    stack_scenes(figure, scenes)
    return figure

"""Pictures that a reader can check by hand: worked games, rank vectors and inequalities."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes

from cflp._support.text import text
from cflp.game import Scene
from cflp.paper.verdicts.findings import Inequality, Ranks
from cflp.plots import games
from cflp.plots.style import BLUE, GREY, INK, RED, Picture, picture, styled

#: Inches across: a picture of this width is legible on a phone.
NARROW = 5.2
#: A game with more distinct positions than this is drawn without its sums.
_MOST_POSITIONS = 10
#: Inches for a line of small print.
_LINE = 0.17


def _writer(scenes: Sequence[Scene]) -> Any:
    """Write numbers as decimals if every coordinate is a short one, and some is not in quarters."""
    points = [p for scene in scenes for p in (*scene.game.agents, *scene.game.facilities)]
    units = {x.denominator for p in points for x in (p if isinstance(p, tuple) else (p,))}
    decimal = max(units) > 4 and all(1000 % unit == 0 for unit in units)

    def write(value: Any) -> str:
        if isinstance(value, tuple):
            return f"({', '.join(map(write, value))})"
        exact = isinstance(value, Fraction) and value.denominator <= 1000 and not decimal
        return str(value) if exact else f"{float(value):.5g}"

    return write


def _sum(terms: Sequence[str]) -> str:
    runs = [(term, len(list(run))) for term, run in groupby(terms)]
    return " + ".join(f"{n} × {term}" if n > 2 else " + ".join([term] * n) for term, n in runs)


def _line_sums(scene: Scene, write: Any) -> list[str]:
    served, gains = scene.game.served(scene.profile), scene.game.utilities(scene.profile)
    seats = (
        sorted((gain for gain, at in zip(gains, served, strict=True) if at == j), reverse=True)
        for j in range(len(scene.game.capacities))
    )
    added = " + ".join(f"({_sum([write(gain) for gain in own]) or 0})" for own in seats)
    return fill(f"Utilities, by facility: {added} = {write(scene.welfare)}", 78).split("\n")


def _tick_labels(marks: Sequence[Any], write: Any) -> list[str]:
    """A label that would touch the one before it goes on a second row."""
    labels, free = [], -1.0
    for x in marks:
        half = 0.009 * len(write(x))
        crowded = x - half < free
        labels.append("\n" * crowded + write(x))
        free = free if crowded else x + half
    return labels


def _worked_line(scenes: Sequence[Scene], write: Any) -> Picture:
    ticks = [sorted({*scene.game.agents, *scene.game.facilities}) for scene in scenes]
    crowded = any("\n" in label for marks in ticks for label in _tick_labels(marks, write))
    sums = [[""] * crowded + _line_sums(scene, write) for scene in scenes]
    panels = [games.panel_height(scene, NARROW) for scene in scenes]
    columns = 4 if len(scenes[0].game.capacities) <= 2 else 3
    low = 0.36 if columns == 4 else 0.55
    height = low + sum(panels) + sum(0.7 + _LINE * len(lines) for lines in sums) - 0.1
    figure = picture(NARROW, height, "; ".join(map(str, scenes)), constrained=False)
    for scene, marks, lines, panel in list(zip(scenes, ticks, sums, panels, strict=True))[::-1]:
        figure.text(0.03, low / height, "\n".join(lines), size=8.5, va="bottom")
        low += _LINE * len(lines) + 0.3
        ax = figure.add_axes((0.03, low / height, 0.94, panel / height))
        games.draw_scene(ax, scene)
        _title(ax, scene, write, NARROW)
        ax.set_xticks([float(x) for x in marks], _tick_labels(marks, write), size=8.5)
        low += panel + 0.4
    games.add_key(figure, scenes[0], columns)
    return figure


def _title(ax: Axes, scene: Scene, write: Any, inches: float) -> None:
    """The score in the picture's own notation. A long title is set smaller, to fit."""
    value = (
        scene.welfare if scene.focus is None else scene.game.utilities(scene.profile)[scene.focus]
    )
    title = f"{scene.title}: {scene.score.rpartition(' ')[0]} {write(value)}"
    ax.set_title(title, loc="left", y=1, size=min(10, 125 * inches / len(title)))


def _plane_sums(scene: Scene, write: Any) -> list[str]:
    game = scene.game
    served, gains = game.served(scene.profile), game.utilities(scene.profile)
    name, diameter = ("2", 2) if game.metric == "manhattan" else ("√2", 2**0.5)
    crowds: dict[Any, list[int]] = {}
    for agent, position in enumerate(game.agents):
        crowds.setdefault((position, served[agent], scene.profile[agent]), []).append(agent)
    lines = [f"Facility {j} is at {write(site)}." for j, site in enumerate(game.facilities, 1)]
    for (position, seat, pick), agents in crowds.items():
        who = f"Agent {agents[0] + 1}" if len(agents) == 1 else f"Each of {len(agents)} agents"
        gain = gains[agents[0]]
        got = "unserved" if seat is None else f"{name} − {write(diameter - gain)} = {write(gain)}"
        lines.append(f"{who} at {write(position)} picks facility {pick + 1}: {got}")
    return lines


def _worked_plane(scenes: Sequence[Scene], write: Any) -> Picture:
    sums = [_plane_sums(scene, write) for scene in scenes]
    each, side = 4.4, 3.3
    low = 0.5 + _LINE * max(map(len, sums))
    width, height = each * len(scenes), low + 0.55 + side + 0.35
    figure = picture(width, height, "; ".join(map(str, scenes)), constrained=False)
    for column, (scene, lines) in enumerate(zip(scenes, sums, strict=True)):
        left = each * column
        box = (left + 0.65) / width, (low + 0.55) / height, side / width, side / height
        games.draw_scene(ax := figure.add_axes(box), scene)
        _title(ax, scene, write, each - 0.7)
        size = min(8.5, 135 * each / max(map(len, lines)))
        figure.text((left + 0.1) / width, low / height, "\n".join(lines), size=size, va="top")
    games.add_key(figure, scenes[0], 6 if len(scenes) > 1 else 2)
    return figure


@styled
def worked(scenes: Sequence[Scene]) -> Picture:
    """Small games with their exact positions and the utilities that add up to their welfare."""
    small = (s.game.dimension <= 2 and len(set(s.game.agents)) <= _MOST_POSITIONS for s in scenes)
    if not (0 < len(scenes) <= games.MAX_SCENES and all(small)):
        return games.draw(scenes)
    layout = _worked_line if scenes[0].game.dimension == 1 else _worked_plane
    return layout(scenes, _writer(scenes))


def _rank_row(ax: Axes, witness: Ranks, ranks: Sequence[int], places: range) -> None:
    size = min(210.0, (NARROW * 60 / len(places)) ** 2)
    agents = range(1, witness.n + 1)
    ax.scatter(agents, [0] * witness.n, s=size, c="white", ec=INK, lw=0.7, zorder=2)
    for rank in agents if len(places) <= 26 else ():
        ax.text(rank, 0, str(rank), ha="center", va="center_baseline", size=7.5)
    for rank, facilities in Counter(ranks).items():
        colour = BLUE if rank in agents else RED
        ax.plot([rank, rank], [0, 1], color=colour, zorder=1)
        ax.scatter(rank, 1, s=size, c=colour, marker="s", ec=INK, lw=0.7, zorder=2)
        if facilities > 1:
            ax.text(rank, 1, f"×{facilities}", ha="center", va="center_baseline", size=7.5, c="w")
        if rank not in agents:
            ax.text(rank, -0.1, f"{rank}?", ha="center", va="top", size=8, color=RED)
    for left, right in pairwise(sorted(set(ranks))):
        narrow = witness.gap is not None and right - left < witness.gap
        colour, label = (RED, f"{right - left} < {witness.gap}") if narrow else (INK, right - left)
        ax.plot([left, right], [1, 1], color=RED if narrow else GREY, lw=1, zorder=1)
        ax.text((left + right) / 2, 1.3, str(label), ha="center", size=8.5, color=colour)
    ax.set(xlim=(places[0] - 0.6, places[-1] + 0.6), ylim=(-0.6, 1.8))


def _ranks(witness: Ranks) -> Picture:
    titles = [f"{name}: ranks {text(tuple(ranks))}" for name, ranks in witness.rows.items()]
    height = 1.15 * len(titles) + 0.25
    figure = picture(NARROW, height, f"{witness.n} agents. {'; '.join(titles)}", constrained=False)
    every = [1, witness.n, *(rank for ranks in witness.rows.values() for rank in ranks)]
    for row, (title, ranks) in enumerate(zip(titles, witness.rows.values(), strict=True), 1):
        ax = figure.add_axes((0.02, 1 - 1.15 * row / height, 0.96, 0.87 / height))
        _rank_row(ax, witness, ranks, range(min(every), max(every) + 1))
        ax.set_title(title, loc="left", y=1, pad=3)
        ax.set_axis_off()
    key = "Circles: the agents, by rank. Squares: facilities. Above: gaps in rank."
    figure.text(0.02, 0.07 / height, key, size=8)
    return figure


def _inequality(witness: Inequality) -> Picture:
    totals = [sum(value for _, value in terms) for _, terms in witness.sides]
    titles = []
    for (name, terms), total in zip(witness.sides, totals, strict=True):
        added = " + ".join(text(value) for _, value in terms)
        titles.append(f"{name} {added}" + f" = {text(total)}" * (len(terms) > 1))
    figure = picture(NARROW, 1.6, "; ".join(titles), constrained=False)
    ax = figure.add_axes((0.02, 0.03, 0.96, 0.94))
    for y, colour, title, (_, terms) in zip(
        (1, 0), (BLUE, RED), titles, witness.sides, strict=True
    ):
        left = 0.0
        for label, value in terms:
            ax.barh(y, float(value), 0.45, left, color=colour, ec="white", lw=1.5)
            fits = len(label) + 5 < 60 * value / totals[1]
            words = f"{label} = {text(value)}" if label and fits else text(value)
            if value:
                ax.text(left + value / 2, y, words, ha="center", va="center_baseline", color="w")
            left += float(value)
        ax.text(0, y + 0.32, title, size=10)
    ax.plot([totals[0]] * 2, [-0.3, 1.25], color=INK, ls=":", lw=1)
    ax.set(xlim=(0, float(totals[1])), ylim=(-0.35, 1.65))
    ax.set_axis_off()
    return figure


@styled
def draw(witness: Ranks | Inequality) -> Picture:
    return _ranks(witness) if isinstance(witness, Ranks) else _inequality(witness)

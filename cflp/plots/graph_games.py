"""Pictures of games on graphs. Beside each vertex stand its facilities and its agents."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes

from cflp.plots.style import COLOURS, GREY, INK, RED, Picture, picture, styled
from cflp.search.graphs import Play

_KEY = (
    "Grey: vertices. Squares: facilities, with their capacities. "
    "Circles: agents, in the colour of the facility that serves them."
)


@styled
def draw_plays(plays: Sequence[Play]) -> Picture:
    titles = [f"{play.scene.title}: {play.scene.score}" for play in plays]
    figure = picture(8.4, 3.7, f"A game on a graph. {'. '.join(titles)}.", constrained=False)
    side = 0.02 if len(plays) > 1 else 0.26  # One panel is as wide as each of two.
    margins = {"left": side, "right": 1 - side, "bottom": 0.08, "top": 0.91, "wspace": 0.05}
    axes = figure.subplots(
        1, len(plays), squeeze=False, sharex=True, sharey=True, gridspec_kw=margins
    )[0]
    for ax, play, title in zip(axes, plays, titles, strict=True):
        _draw(ax, play)
        ax.set(title=title, aspect="equal")
        ax.margins(0.08)
        ax.axis("off")
    figure.text(0.5, 0.02, _KEY, ha="center", size=8.5)
    return figure


@cache
def _layout(edges: tuple[tuple[int, int], ...]) -> dict[int, complex]:
    """Where each vertex goes, with the graph's longer side lying flat."""
    spots = {v: complex(*xy) for v, xy in nx.kamada_kawai_layout(nx.Graph(edges)).items()}
    turn = np.exp(-0.5j * np.angle(sum(spot**2 for spot in spots.values())))
    return {vertex: spot * turn for vertex, spot in spots.items()}


def _draw(ax: Axes, play: Play) -> None:
    def mark(spot: complex, label: Any, colour: str, marker: str = "o", **look: Any) -> None:
        ax.plot(spot.real, spot.imag, marker, ms=14, mfc=colour, clip_on=False, **look)
        ink = "white" if colour == COLOURS[0] else INK
        ax.text(spot.real, spot.imag, str(label), ha="center", va="center_baseline", color=ink)

    spots = _layout(tuple(play.graph.edges))
    game, served = play.scene.game, play.scene.game.served(play.scene.profile)
    for a, b in play.graph.edges:
        ax.plot([spots[a].real, spots[b].real], [spots[a].imag, spots[b].imag], c=GREY, zorder=1)
    for vertex, spot in spots.items():
        mark(spot, vertex, "#e4e4e4", mew=0)
        # Its marks line up in the widest angle between its edges.
        angles = np.sort(np.angle([spots[other] - spot for other in play.graph[vertex]]))
        widths = np.diff(angles, append=angles[0] + 2 * np.pi).round(2)
        step = 0.22 * np.exp(1j * (angles + widths / 2)[widths.argmax()])
        for j in np.flatnonzero(np.equal(play.sites, vertex)):
            mark(spot := spot + step, game.capacities[j], COLOURS[j], "s", mec=INK, mew=0.7)
        for agent in np.flatnonzero(np.equal(play.agents, vertex)):
            seat, liar = served[agent], agent == play.scene.focus
            colour = "white" if seat is None else COLOURS[seat]
            mark(
                spot := spot + step, agent + 1, colour, mec=RED if liar else INK, mew=0.7 + 2 * liar
            )

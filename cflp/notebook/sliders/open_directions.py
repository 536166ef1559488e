"""Explorers of large populations, graphs and other preferences."""

import numpy as np

from cflp._support.text import text
from cflp.mechanisms import Percentile
from cflp.notebook.sliders.explorer import Control, Explorer, Values, View, position
from cflp.plots.style import BLUE, COLOURS, GREY, MARKERS, two_charts
from cflp.populations.best_percentiles import best_for
from cflp.populations.limits import limit_ratio
from cflp.populations.simulation import simulate
from cflp.search import preferences
from cflp.stability import is_stable

#: The numbers of agents that are simulated, and the instances for each.
_SIZES = (20, 40, 80, 160, 320)
_INSTANCES = 200


def _draw_limit(v: Values) -> View:
    from scipy import stats  # The notebook on graphs needs no SciPy.

    population, shares = stats.beta(v.a, v.b), (v.s1, v.s2)
    capacities = {n: [round(share * n) for share in shares] for n in _SIZES}
    mechanisms = {"yours": Percentile([v.v1, v.v2]), "best_for": best_for(population, shares)}
    figure, left, right = two_charts("The sites in the population, and the ratio against n")
    x = np.linspace(0.005, 0.995, 199)
    density = population.pdf(x)
    left.fill_between(x, density, color="#e4e4e4", lw=0)
    summaries = []
    for row, (name, mechanism) in enumerate(mechanisms.items()):
        colour, percentiles = COLOURS[row], np.array(mechanism.matrix[0], dtype=float)
        heights = density.max() * (np.array([0.8, 0.65]) - 0.4 * row)
        areas = 500 * np.array(shares)
        left.scatter(population.ppf(percentiles), heights, areas, colour, marker="s", clip_on=False)
        runs = [simulate(mechanism, population, n, k, _INSTANCES) for n, k in capacities.items()]
        ratios = [run.bayesian.value for run in runs]
        right.plot(_SIZES, ratios, marker=MARKERS[row], c=colour, label=name)
        limit = limit_ratio(mechanism, population, shares).ratio
        right.axhline(limit, c=colour, ls="--", label="its limit")
        summaries.append(f"{text(percentiles.round(3).tolist())}, tends to {limit:.4f}")
    left.set(xlim=(0, 1), ylim=(0, None), xlabel="position; a square's area is its capacity")
    left.set_ylabel("density")
    right.set(xscale="log", xlabel="number of agents, n")
    right.set_ylabel(f"Bayesian ratio, {_INSTANCES} instances")
    right.set_xticks(_SIZES, map(str, _SIZES))
    right.minorticks_off()
    figure.legend(loc="lower center", ncols=4)
    largest = _SIZES[-1]
    stable = "ES" if is_stable(mechanisms["yours"], largest, capacities[largest]) else "not ES"
    yours, best = summaries
    return figure, f"Yours, {yours}, and is {stable} for large n. The best ES one, {best}."


large_population = Explorer(
    [
        Control("a", "Beta shape a", 0.5, 0.5, 9, 0.5),
        Control("b", "Beta shape b", 0.5, 0.5, 9, 0.5),
        Control("s1", "k₁ / n", 0.6, 0.05, 0.9, 0.05),
        Control("s2", "k₂ / n", 0.2, 0.05, lambda v: round(0.95 - v.s1, 2), 0.05),
        position("v1", "your v₁", 0.5),
        position("v2", "your v₂", 0.5),
    ],
    _draw_limit,
)

_EDGES = {
    "tree": [(0, 1), (1, 2), (1, 3), (0, 4), (4, 5)],
    "path": [(i, i + 1) for i in range(5)],
    "cycle": [(i, (i + 1) % 6) for i in range(6)],
}


def _draw_graph(v: Values) -> View:
    import networkx as nx

    from cflp.plots.graph_games import draw_plays
    from cflp.search.graphs import extreme_plays

    agents = [getattr(v, f"x{i}") for i in range(1, 6)]
    plays = extreme_plays(nx.Graph(_EDGES[v.graph]), agents, (v.y1, v.y2), (v.k1, v.k2))
    return draw_plays(plays), f"Equilibrium welfares: {text(plays[0].scene.game.welfares())}."


on_a_graph = Explorer(
    [
        Control("graph", "graph", "tree", options=tuple(_EDGES)),
        *(Control(f"x{i}", f"agent {i} at", x, 0, 5) for i, x in enumerate((0, 2, 3, 5, 5), 1)),
        Control("y1", "facility 1 at", 0, 0, 5),
        Control("y2", "facility 2 at", 2, 0, 5),
        Control("k1", "capacity k₁", 2, 1, 3),
        Control("k2", "capacity k₂", 2, 1, lambda v: 4 - v.k1),
    ],
    _draw_graph,
)


def _draw_utility(v: Values) -> View:
    figure, left, right = two_charts("The utility, and the ratio of a wide gap against the radius")
    x, radii = np.linspace(0, 1, 101), [i / 40 for i in range(21)]
    words = ["The highest ratios found."]
    for name, p, colour, dashes in [("the paper's", 1, GREY, "--"), ("yours", v.p, BLUE, "-")]:
        f = preferences.power(p)
        ratios = [preferences.wide_gap_ratio(f, (v.k1, v.k2), radius) for radius in radii]
        left.plot(x, (1 - x) ** p, dashes, c=colour, label=f"{name}: p = {p:g}")
        right.plot(radii, ratios, dashes, c=colour)
        right.plot(radii[np.argmax(ratios)], max(ratios), "o", c=colour)
        median = preferences.median_ratio(f, v.k1 + v.k2)
        words.append(f"With p = {p:g}: wide gap {max(ratios):.3f}, median {median:.3f}.")
    left.set(xlabel="distance, d", ylabel="utility, (1 − d)ᵖ")
    right.set(xlabel="radius ρ of the instance", ylabel="optimum / wide gap's welfare")
    figure.legend(loc="lower center", ncols=2)
    return figure, " ".join(words)


other_utility = Explorer(
    [
        Control("p", "exponent p", 2.0, 0.25, 4, 0.25),
        Control("k1", "capacity k₁", 5, 1, 8),
        Control("k2", "capacity k₂", 5, 1, 8),
    ],
    _draw_utility,
)

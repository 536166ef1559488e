"""The explorer that walks the agents from 1 to 0, and shows when a continuous mechanism loses."""

from fractions import Fraction

import numpy as np

from cflp._support.text import text
from cflp.best_ranks import best_mechanism
from cflp.game import extreme_scenes
from cflp.inputs import exact
from cflp.notebook.sliders.explorer import Control, Explorer, Values, View
from cflp.notebook.sliders.instances import both_at_the_mean
from cflp.plots.games import chart_above
from cflp.plots.style import BLUE, INK, RED
from cflp.search.walk import Mechanism, game_at, welfare_ceiling, welfare_on_walk


def _draw(v: Values) -> View:
    capacities, now = (v.k1, v.k2), exact(v.time, "time")
    mechanism: Mechanism = both_at_the_mean
    if v.kind == "best percentile":
        mechanism = best_mechanism(v.n, capacities)
    welfares = welfare_on_walk(mechanism, v.n, capacities, steps=4)
    ceiling, optimum = welfare_ceiling(capacities), Fraction(sum(capacities))
    best_equilibrium = extreme_scenes(game_at(now, mechanism, v.n, capacities))[-1]
    figure, ax = chart_above([best_equilibrium], "Welfare as the agents walk from 1 to 0")
    times, values = np.array(list(welfares.items()), dtype=float).T
    ax.plot(times, values, color=BLUE, label="best equilibrium")
    ax.axhline(float(ceiling), color=RED, ls="--", lw=1, label="K − (k − 1)/2")
    ax.plot(v.time, float(welfares[now]), "o", ms=8, color=INK, label="now")
    ax.set(xlabel="time: the number of agents who have crossed", ylabel="welfare")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=3)
    worst_time = min(welfares, key=lambda time: welfares[time])
    return figure, (
        f"The optimum is {optimum} throughout. Now the welfare is {text(welfares[now])}. It is "
        f"lowest at time {float(worst_time):g}, where the ratio is "
        f"{text(optimum / welfares[worst_time])}. No continuous mechanism can keep its ratio below "
        f"{text(optimum / ceiling)}."
    )


walk = Explorer(
    [
        Control("kind", "mechanism", "best percentile", options=("best percentile", "mean")),
        Control("k1", "capacity k₁", 3, 1, 4),
        Control("k2", "capacity k₂", 2, 1, lambda v: v.k1),
        Control("n", "agents n", 10, lambda v: 2 * v.k1 + v.k2, 14),
        Control("time", "time", 3.5, 0, lambda v: v.n, 0.25),
    ],
    _draw,
)

"""Heat maps over ranks, printed beside true, with the instance behind the chosen cell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import pandas as pd

from cflp._support.text import text
from cflp.game import extreme_scenes
from cflp.notebook.sliders.explorer import Control, Explorer, Values, View, capacity_controls, rank
from cflp.paper import checks, corrected, printed
from cflp.paper.settings import Setting, median
from cflp.plots.charts import Cell, draw_heat
from cflp.plots.games import draw, scenes_height, stack_scenes
from cflp.plots.style import Picture, picture, styled
from cflp.stability import is_stable

_N = 11


@dataclass(frozen=True)
class _Map:
    #: The two controls that span the map.
    axes: tuple[Control, Control]
    setting: Callable[[Values], Setting]
    #: What the paper says of a setting, or None if it is silent.
    claim: Callable[[Setting], Any]
    ratios: bool

    def truth(self, s: Setting) -> Any:
        return s.stable if not self.ratios else checks.true_ratio(s) if s.stable else None

    def cells(self, v: Values) -> tuple[list[range], dict[Cell, Any], dict[Cell, Any]]:
        ranges = [range(low, high + 1) for low, high in (axis.limits(v) for axis in self.axes)]
        claimed, true = {}, {}
        for cell in product(*ranges):
            moved = dict(zip((axis.name for axis in self.axes), cell, strict=True))
            try:
                s = self.setting(Values(**vars(v) | moved))
            except ValueError:
                continue
            true[cell[0], cell[1]], claimed[cell[0], cell[1]] = self.truth(s), self.claim(s)
        kept = [{c: x for c, x in side.items() if x is not None} for side in (claimed, true)]
        return ranges, kept[0], kept[1]

    def _story(self, v: Values) -> tuple[Any, str]:
        try:
            s = self.setting(v)
        except ValueError as reason:
            return (), f"The framed cell is empty: {reason}"
        claim, result = self.claim(s), is_stable(s.mechanism, s.n, s.capacities)
        said = {True: "ES", False: "not ES"}[claim] if isinstance(claim, bool) else claim
        lead = f"{s}. " + ("The paper is silent here." if claim is None else f"Printed: {said}.")
        if result.witness:
            return result.witness.scenes, f"{lead} Computed: not ES. {result.witness}"
        if self.ratios:
            return checks.worst(s).scenes, f"{lead} {checks.worst(s)}"
        example = "The instance from the proof of Theorem 3 is drawn."
        return extreme_scenes(checks.tied_game(s)), f"{lead} Computed: ES. {example}"

    def __call__(self, v: Values) -> View:
        (ranges, claimed, true), (scenes, words) = self.cells(v), self._story(v)
        below = scenes_height(scenes) if scenes else 0
        figure = picture(
            9, below + 4, "The printed and true values for each rank", constrained=False
        )
        scale = sorted({*claimed.values(), *true.values()}) if self.ratios else [False, True]
        flagged = [cell for cell in claimed if claimed[cell] != true.get(cell)]
        chosen = getattr(v, self.axes[0].name), getattr(v, self.axes[1].name)
        what, height = "ratio" if self.ratios else "ES?", below + 4
        panels = [
            (f"Printed: {what}  (blank: no claim)", claimed),
            (f"True: {what}  (outlined: they differ)", true),
        ]
        for column, (title, cells) in enumerate(panels):
            ax = figure.add_axes(
                (0.06 + 0.47 * column, (below + 0.6) / height, 0.45, 3.05 / height)
            )
            draw_heat(ax, cells, ranges, scale, flagged, chosen)
            ax.set_title(title, loc="left", y=1)
            xs, ys = (axis[:: 1 + (len(axis) > 10)] for axis in ranges)
            ax.set(xlabel=self.axes[0].label, xticks=xs, yticks=[] if column else ys)
        figure.axes[0].set_ylabel(self.axes[1].label)
        if scenes:
            stack_scenes(figure, scenes)
        return figure, words


def _explorer(
    controls: Sequence[Control],
    setting: Callable[[Values], Setting],
    claim: Callable[[Setting], Any],
    ratios: bool = True,
) -> Explorer:
    """The last two controls span the map."""
    return Explorer(controls, _Map((controls[-2], controls[-1]), setting, claim, ratios))


@styled
def still(explorer: Explorer, **values: Any) -> tuple[Picture, pd.DataFrame]:
    """One of these explorers as a figure, with the numbers in its maps."""
    chart, v = explorer.draw, explorer.settle(values)
    assert isinstance(chart, _Map)
    (_, claimed, true), (figure, _) = chart.cells(v), chart(v)
    assert figure is not None
    names = [axis.name for axis in chart.axes]
    rows = [(*cell, str(claimed.get(cell, "")), str(value)) for cell, value in true.items()]
    return figure, pd.DataFrame(rows, columns=[*names, "printed", "true"])


def _two(n: int, k1: int, k2: int, i1: int, i2: int) -> list[Control]:
    ranks = [rank("i1", "rank i₁", i1), rank("i2", "rank i₂", i2)]
    return [Control("n", "agents n", n, 3, _N), *capacity_controls(k1, k2, ordered=True), *ranks]


def _pair(v: Values) -> Setting:
    if v.i1 > v.i2:
        raise ValueError("i₁ > i₂ is the mirror image of a cell above the diagonal.")
    return Setting(v.n, (v.k1, v.k2), (v.i1, v.i2))


def _claim_4(s: Setting) -> Any:
    return printed.theorem_4(s) if s.gap > 1 and printed.theorem_3(s) else None


def _claim_6(s: Setting) -> Any:
    return printed.theorem_6(s) if s.ranks == median(s) else None


theorem_3 = _explorer(
    _two(8, 3, 2, 3, 6), _pair, lambda s: s.gap < 2 or printed.theorem_3(s), ratios=False
)
theorem_4 = _explorer(_two(8, 2, 2, 1, 5), _pair, _claim_4)
theorem_5 = _explorer(
    _two(8, 2, 2, 1, 7),
    _pair,
    lambda s: printed.theorem_5_ratio(s) if s.ranks == printed.theorem_5(s) else None,
)
theorem_6 = _explorer(_two(6, 3, 2, 3, 3), _pair, _claim_6)
theorem_7 = _explorer(_two(6, 3, 1, 3, 4), _pair, _claim_6)


def _many(n: int, m: int, k: int, first: int, last: int) -> list[Control]:
    return [
        Control("n", "agents n", n, 4, _N + 1),
        Control("m", "facilities m", m, 3, lambda v: min(5, v.n - 1)),
        Control("k", "capacity k", k, 1, lambda v: (v.n - 1) // v.m),
        rank("first", "first rank", first),
        rank("last", "last rank", last),
    ]


def _evenly(v: Values) -> Setting:
    if v.last - v.first < v.m - 1:
        raise ValueError(f"{v.m} different ranks do not fit between {v.first} and {v.last}.")
    ranks = (v.first + (v.last - v.first) * j // (v.m - 1) for j in range(v.m))
    return Setting(v.n, (v.k,) * v.m, tuple(ranks))


def _claim_9(s: Setting) -> Any:
    covered = s.gap > 1 and printed.theorem_8(s) and printed.theorem_9_applies(s)
    return printed.theorem_9(s) if covered else None


def _aside(v: Values) -> Setting:
    if v.first >= v.last:
        raise ValueError("an All-aside mechanism needs its first rank below its last.")
    return Setting(v.n, (v.k,) * v.m, (v.first,) * ((v.m + 1) // 2) + (v.last,) * (v.m // 2))


theorem_8 = _explorer(
    _many(9, 3, 2, 2, 7),
    _evenly,
    lambda s: printed.theorem_8(s) if s.gap > 1 else None,
    ratios=False,
)
theorem_9 = _explorer(_many(10, 3, 2, 1, 7), _evenly, _claim_9)
theorem_10 = _explorer(
    _many(10, 3, 2, 1, 7),
    _evenly,
    lambda s: _claim_9(s) if s.ranks == printed.theorem_10(s) else None,
)
theorem_11 = _explorer(
    _many(9, 3, 2, 1, 8),
    _aside,
    lambda s: printed.theorem_11(s) if corrected.all_aside_allows(s) else None,
)


def _together(v: Values) -> Setting:
    if v.rank > v.n:
        raise ValueError(f"there is no rank {v.rank} among {v.n} agents.")
    return Setting(v.n, (v.k,) * v.m, (v.rank,) * v.m)


theorem_12 = _explorer(
    [
        Control("m", "facilities m", 3, 3, 4),
        Control("k", "capacity k", 2, 2, 3),
        Control("n", "agents n", 7, lambda v: v.m * v.k + 1, lambda v: (v.m + 1) * v.k + 2),
        Control("rank", "rank", 4, 1, lambda v: (v.m + 1) * v.k // 2 + 2),
    ],
    _together,
    lambda s: printed.theorem_12(s) if s.ranks == median(s) else None,
)


def _draw_plane(v: Values) -> View:
    s = Setting(v.n, (v.k1, v.k2), ((v.a1, v.a2), (v.b1, v.b2)))
    result, said = is_stable(s.mechanism, s.n, s.capacities), printed.theorem_13(s)
    words = f"Ranks {text(s.ranks)}. Printed: {'ES' if said else 'not ES'}. Computed: {result}"
    return draw(result.witness or checks.tied_game(s)), words


theorem_13 = Explorer(
    [
        Control("n", "agents n", 5, 3, 6),
        *capacity_controls(2, 2),
        rank("a1", "facility 1, first", 2),
        rank("a2", "facility 2, first", 3),
        rank("b1", "facility 1, second", 2),
        rank("b2", "facility 2, second", 3),
    ],
    _draw_plane,
)

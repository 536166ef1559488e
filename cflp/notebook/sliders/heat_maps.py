"""Heat maps over ranks, printed beside true, with the instance behind the chosen cell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import pandas as pd

from cflp._support.text import text
from cflp.game import Scene, extreme_scenes
from cflp.notebook.sliders.explorer import Control, Explorer, Values, View, capacity_controls, rank
from cflp.paper import checks, corrected, printed
from cflp.paper.settings import Setting, median
from cflp.plots.games import draw, scenes_height, stack_scenes
from cflp.plots.rank_maps import Cell, Value, draw_heat, outline
from cflp.plots.style import Picture, picture, styled
from cflp.ratio import worst_case
from cflp.stability import is_stable

_MOST_AGENTS = 11
#: What the paper says of a setting: a ratio, whether it is ES, or None where it is silent.
Claim = Callable[[Setting], Value | None]


@dataclass(frozen=True)
class _PrintedAndTrue:
    """Draws an explorer: two maps with a cell for each value of two of its controls."""

    across: Control
    up: Control
    #: The setting that the controls describe. A ValueError says why there is none.
    setting: Callable[[Values], Setting]
    claim: Claim
    #: Whether the maps show ratios, or stability.
    ratios: bool

    def ranges(self, v: Values) -> list[range]:
        return [range(low, high + 1) for low, high in (self.across.limits(v), self.up.limits(v))]

    def cells(self, v: Values) -> tuple[dict[Cell, Value], dict[Cell, Value]]:
        """The printed values and the true ones, in the cells that have any."""
        claimed: dict[Cell, Value] = {}
        true: dict[Cell, Value] = {}
        for x, y in product(*self.ranges(v)):
            try:
                s = self.setting(Values(**vars(v) | {self.across.name: x, self.up.name: y}))
            except ValueError:
                continue
            if (claim := self.claim(s)) is not None:
                claimed[x, y] = claim
            if not self.ratios:
                true[x, y] = s.stable
            elif s.stable:
                true[x, y] = checks.true_ratio(s)
        return claimed, true

    def _chosen_cell(self, v: Values) -> tuple[Sequence[Scene], str]:
        """The games behind the framed cell, and their caption."""
        try:
            s = self.setting(v)
        except ValueError as reason:
            return (), f"The framed cell is empty: {reason}"
        claim = self.claim(s)
        if claim is None:
            opening = f"{s}. The paper is silent here."
        elif isinstance(claim, bool):
            opening = f"{s}. Printed: {'ES' if claim else 'not ES'}."
        else:
            opening = f"{s}. Printed: {claim}."
        if witness := is_stable(s.mechanism, s.n, s.capacities).witness:
            return witness.scenes, f"{opening} Computed: not ES. {witness}"
        if self.ratios:
            worst = worst_case(s.mechanism, s.n, s.capacities)
            return worst.scenes, f"{opening} {worst}"
        example = "The instance from the proof of Theorem 3 is drawn."
        return extreme_scenes(checks.tied_game(s)), f"{opening} Computed: ES. {example}"

    def __call__(self, v: Values) -> tuple[Picture, str]:
        claimed, true = self.cells(v)
        scenes, caption = self._chosen_cell(v)
        below = scenes_height(scenes) if scenes else 0  # Inches under the maps.
        height = below + 4
        figure = picture(9, height, "The printed and true values for each rank", constrained=False)
        scale = sorted({*claimed.values(), *true.values()}) if self.ratios else [False, True]
        what = "ratio" if self.ratios else "ES?"
        panels = [
            (0.06, f"Printed: {what}  (blank: no claim)", claimed),
            (0.53, f"True: {what}  (outlined: they differ)", true),
        ]
        xs, ys = (values[::2] if len(values) > 10 else values for values in self.ranges(v))
        for left, title, cells in panels:
            ax = figure.add_axes((left, (below + 0.6) / height, 0.45, 3.05 / height))
            draw_heat(ax, cells, self.ranges(v), scale)
            outline(ax, [cell for cell in claimed if claimed[cell] != true.get(cell)])
            outline(ax, [(getattr(v, self.across.name), getattr(v, self.up.name))], 1, "black")
            ax.set_title(title, loc="left", y=1)
            ax.set(xlabel=self.across.label, xticks=xs, yticks=[])
        figure.axes[0].set(ylabel=self.up.label, yticks=ys)
        if scenes:
            stack_scenes(figure, scenes)
        return figure, caption


def _explorer(
    controls: Sequence[Control],
    setting: Callable[[Values], Setting],
    claim: Claim,
    ratios: bool = True,
) -> Explorer:
    """The last two controls span the map."""
    return Explorer(controls, _PrintedAndTrue(controls[-2], controls[-1], setting, claim, ratios))


@styled
def still(explorer: Explorer, **values: int) -> tuple[Picture, pd.DataFrame]:
    """One of these explorers as a figure, with the numbers in its maps."""
    maps, v = explorer.draw, explorer.settle(values)
    if not isinstance(maps, _PrintedAndTrue):
        raise ValueError("this explorer has no heat map")
    claimed, true = maps.cells(v)
    rows = [(*cell, str(claimed.get(cell, "")), str(value)) for cell, value in true.items()]
    figure, _ = maps(v)
    return figure, pd.DataFrame(rows, columns=[maps.across.name, maps.up.name, "printed", "true"])


def _controls_for_two(n: int, k1: int, k2: int, i1: int, i2: int) -> list[Control]:
    ranks = [rank("i1", "rank i₁", i1), rank("i2", "rank i₂", i2)]
    return [
        Control("n", "agents n", n, 3, _MOST_AGENTS),
        *capacity_controls(k1, k2, ordered=True),
        *ranks,
    ]


def _two_ranks(v: Values) -> Setting:
    if v.i1 > v.i2:
        raise ValueError("i₁ > i₂ is the mirror image of a cell above the diagonal.")
    return Setting(v.n, (v.k1, v.k2), (v.i1, v.i2))


def _claim_4(s: Setting) -> Value | None:
    return printed.theorem_4(s) if s.gap > 1 and printed.theorem_3(s) else None


def _claim_6(s: Setting) -> Value | None:
    return printed.theorem_6(s) if s.ranks == median(s) else None


theorem_3 = _explorer(
    _controls_for_two(8, 3, 2, 3, 6),
    _two_ranks,
    lambda s: s.gap < 2 or printed.theorem_3(s),
    ratios=False,
)
theorem_4 = _explorer(_controls_for_two(8, 2, 2, 1, 5), _two_ranks, _claim_4)
theorem_5 = _explorer(
    _controls_for_two(8, 2, 2, 1, 7),
    _two_ranks,
    lambda s: printed.theorem_5_ratio(s) if s.ranks == printed.theorem_5(s) else None,
)
theorem_6 = _explorer(_controls_for_two(6, 3, 2, 3, 3), _two_ranks, _claim_6)
theorem_7 = _explorer(_controls_for_two(6, 3, 1, 3, 4), _two_ranks, _claim_6)


def _controls_for_many(n: int, m: int, k: int, first: int, last: int) -> list[Control]:
    return [
        Control("n", "agents n", n, 4, _MOST_AGENTS + 1),
        Control("m", "facilities m", m, 3, lambda v: min(5, v.n - 1)),
        Control("k", "capacity k", k, 1, lambda v: (v.n - 1) // v.m),
        rank("first", "first rank", first),
        rank("last", "last rank", last),
    ]


def _evenly_spaced(v: Values) -> Setting:
    if v.last - v.first < v.m - 1:
        raise ValueError(f"{v.m} different ranks do not fit between {v.first} and {v.last}.")
    ranks = (v.first + (v.last - v.first) * j // (v.m - 1) for j in range(v.m))
    return Setting(v.n, (v.k,) * v.m, tuple(ranks))


def _claim_9(s: Setting) -> Value | None:
    covered = s.gap > 1 and printed.theorem_8(s) and printed.theorem_9_applies(s)
    return printed.theorem_9(s) if covered else None


def _all_aside(v: Values) -> Setting:
    if v.first >= v.last:
        raise ValueError("an All-aside mechanism needs its first rank below its last.")
    return Setting(v.n, (v.k,) * v.m, (v.first,) * ((v.m + 1) // 2) + (v.last,) * (v.m // 2))


theorem_8 = _explorer(
    _controls_for_many(9, 3, 2, 2, 7),
    _evenly_spaced,
    lambda s: printed.theorem_8(s) if s.gap > 1 else None,
    ratios=False,
)
theorem_9 = _explorer(_controls_for_many(10, 3, 2, 1, 7), _evenly_spaced, _claim_9)
theorem_10 = _explorer(
    _controls_for_many(10, 3, 2, 1, 7),
    _evenly_spaced,
    lambda s: _claim_9(s) if s.ranks == printed.theorem_10(s) else None,
)
theorem_11 = _explorer(
    _controls_for_many(9, 3, 2, 1, 8),
    _all_aside,
    lambda s: printed.theorem_11(s) if corrected.all_aside_allows(s) else None,
)


def _all_in_one(v: Values) -> Setting:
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
    _all_in_one,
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

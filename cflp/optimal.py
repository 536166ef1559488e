"""SW_opt: the best equilibrium welfare over all real locations on the line.

If an equilibrium attains SW_UB, that settles it. Otherwise, for two facilities, welfare is linear
on each cell cut out by O(n) lines of three directions (docs/methods.md). The supremum is then the
value at a vertex, or the limit at a vertex from an edge or face beside it.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, compress, islice, pairwise, permutations, product
from typing import Any

import numpy as np

from cflp import equilibria
from cflp._support.text import Described, text
from cflp.game import Game, Scene
from cflp.inputs import as_capacities, on_line
from cflp.upper_bound import best_windows

#: The limit for several facilities, and for the search that two need if the bound is not attained.
MAX_AGENTS = 10_000
MAX_SEARCH = 200
#: With more facilities, this many placements are tried for the lower end of the interval.
MAX_PLACEMENTS = 300

#: No step, then steps into every edge and face that can meet a vertex, along the axes first.
_STEPS = sorted(product(range(-2, 3), repeat=2), key=lambda step: abs(step[0]) + abs(step[1]))
#: Floats only shortlist vertices; this margin covers their rounding.
_MARGIN = 1e-9


@dataclass(frozen=True)
class Optimum(Described):
    """SW_opt lies between `welfare` and `upper`; they are equal when `exact`.

    If `attained`, an equilibrium at `facilities` has `welfare`. If not, `welfare` is the limit as
    the facilities move in a straight line from `approach` to `facilities`.
    """

    welfare: Fraction
    facilities: tuple[Fraction, ...]
    attained: bool
    approach: tuple[Fraction, ...]
    upper: Fraction
    bound: Fraction
    agents: tuple[Fraction, ...]
    capacities: tuple[int, ...]

    @property
    def exact(self) -> bool:
        return self.welfare == self.upper

    @property
    def scenes(self) -> tuple[Scene, ...]:
        game = Game(self.agents, self.approach, self.capacities)
        title = "Near the optimum" if not self.attained else "Optimum"
        return (Scene(title if self.exact else "Best found", game, game.extreme_equilibria()[1]),)

    def __str__(self) -> str:
        welfare, where = text(self.welfare), text(self.facilities)
        if not self.exact:
            return (
                f"The optimum is not certified: it lies between {welfare}, reached at {where}, "
                f"and the bound {text(self.upper)}."
            )
        how = "attained at" if self.attained else "never attained, but approached near"
        return f"Optimum {welfare}, {how} {where}. The bound SW_UB is {text(self.bound)}."


class _Search:
    """The least total distance over placements, in integers that are multiples of `unit`."""

    def __init__(self, agents: list[int], scale: int, capacities: tuple[int, ...]) -> None:
        self.unit = 10 ** len(str(8 * sum(capacities)))
        self.agents = [2 * self.unit * x for x in agents]
        self.scale, self.capacities = 2 * self.unit * scale, capacities
        self.ordered, self.doubled = sorted(self.agents), {2 * x for x in self.agents}
        self.floor, self.starts = best_windows(self.ordered, capacities)
        #: (total distance, whether it is only a limit, the placement, the point beside it)
        self.best: tuple[int, bool, Sequence[int], Sequence[int]] = (self.scale**2, True, (), ())

    @property
    def settled(self) -> bool:
        return self.best[:2] == (self.floor, False)

    def distance(self, sites: Sequence[int]) -> int:
        """The total distance in the best equilibrium."""
        room = dict.fromkeys(sites, 0)
        for y, k in zip(sites, self.capacities, strict=True):
            room[y] += k
        columns, sizes = [[abs(x - y) for x in self.agents] for y in room], list(room.values())
        if any(a + b in self.doubled for a, b in combinations(room, 2)):  # Someone is midway.
            return min(equilibria.by_welfare(columns, sizes, lambda distance: distance))
        return sum(equilibria.nearest_first(columns, sizes)[1])

    def visit(self, vertex: Sequence[int], beside: Sequence[int] | None = None) -> None:
        """Try a placement, or the limit at it from a point a small step `beside` it."""
        distance = self.distance(beside or vertex)
        limit = (distance + self.unit // 2) // self.unit * self.unit
        if (limit, limit != distance) < self.best[:2]:
            where = vertex if limit != distance else beside or vertex
            self.best = (limit, limit != distance, where, beside or vertex)

    def try_medians(self) -> None:
        """Try the placements that attain the bound when agents can be forced."""
        choices = []
        for start, k in zip(self.starts, self.capacities, strict=True):
            low, high = self.ordered[start + (k - 1) // 2], self.ordered[start + k // 2]
            choices.append(dict.fromkeys((low, high, (low + high) // 2)))
        for sites in islice(product(*choices), 27):
            if not self.settled:
                self.visit(sites)

    def try_neighbours(self) -> None:
        """Move one facility at a time to a nearby agent or midpoint."""
        spots = sorted({*self.ordered, *((a + b) // 2 for a, b in pairwise(self.ordered))})
        m = len(self.capacities)
        for turn in range(MAX_PLACEMENTS // 10):
            sites = list(self.best[2])
            for y in sorted(spots, key=lambda spot: abs(spot - sites[turn % m]))[1:11]:
                if not self.settled:
                    self.visit([*sites[: turn % m], y, *sites[turn % m + 1 :]])

    def try_vertices(self) -> None:
        """Visit every vertex whose forced assignment could beat the best equilibrium so far."""
        breaks = [self._breaks(k) for k in self.capacities]
        for estimate, vertex in self._shortlist():
            if self.settled or estimate > self.best[0] / self.scale + _MARGIN:
                return
            least = self._least_around(vertex)
            for beside in self._around(vertex, breaks) if least <= self.best[0] else ():
                if (least, False) < self.best[:2]:
                    self.visit(vertex, beside)

    def _around(self, vertex: Sequence[int], breaks: Sequence[set[int]]) -> list[tuple[int, int]]:
        """The vertex, and one point on each side of the lines through it where outcomes change."""
        y1, y2 = vertex
        crossed = (y1 in breaks[0], y2 in breaks[1], y1 + y2 in self.doubled, y1 == y2)
        sides: dict[tuple[int, ...], tuple[int, int]] = {}
        for a, b in _STEPS:
            if 0 <= y1 + a <= self.scale and 0 <= y2 + b <= self.scale:
                moves = compress((a, b, a + b, a - b), crossed)
                sides.setdefault(tuple((m > 0) - (m < 0) for m in moves), (y1 + a, y2 + b))
        return list(sides.values())

    def _least_around(self, sites: tuple[int, int]) -> int:
        """A lower bound on the total distance in any equilibrium at these sites, or beside them.

        The facility that fills first takes its nearest agents from its own side of the midpoint,
        and the other takes its nearest from the rest. Every tie is broken in the best way.
        """
        totals = []
        for (y, k), (z, other) in permutations(zip(sites, self.capacities, strict=True)):
            xs = self.ordered
            if y > z:
                xs, y, z = [-x for x in reversed(xs)], -y, -z
            far, middle = [abs(x - z) for x in xs], (y + z) // 2
            for side in range(max(k, bisect_left(xs, middle)), len(xs) + 1):
                if y < z and xs[side - 1] > middle:
                    break
                start = next((s for s in range(side - k) if xs[s] + xs[s + k] >= 2 * y), side - k)
                rest = sorted(far[:start] + far[start + k :])[:other]
                totals.append(sum(abs(x - y) for x in xs[start : start + k]) + sum(rest))
        return min(totals)

    def _breaks(self, k: int) -> set[int]:
        """Where a facility of capacity k can trade the agent at one end for the other."""
        xs, spans = self.ordered, (k, sum(self.capacities))
        return {(a + b) // 2 for span in spans for a, b in zip(xs, xs[span:], strict=False)}

    def _shortlist(self) -> Iterator[tuple[float, tuple[int, int]]]:
        """Vertices in the order of a float estimate of their forced distance."""
        xs = np.array([x / self.scale for x in self.ordered])
        cutoff = self.best[0] / self.scale + _MARGIN

        def windows(ys: Sequence[int] | np.ndarray, k: int) -> np.ndarray:
            sums = np.zeros((len(ys), len(xs) + 1))
            np.cumsum(
                np.abs(np.array([y / self.scale for y in ys])[:, None] - xs), 1, out=sums[:, 1:]
            )
            return sums[:, k:] - sums[:, :-k]

        def beside(costs: np.ndarray, k: int, other: int) -> np.ndarray:
            """For each window of size `other`, the cheapest window of size k that avoids it."""
            cheapest = np.full((len(costs), len(xs) - other + 1), np.inf)
            cheapest[:, k:] = np.minimum.accumulate(costs[:, :-other], axis=1)
            after = np.minimum.accumulate(costs[:, : other - 1 : -1], axis=1)[:, ::-1]
            np.minimum(cheapest[:, :-k], after, out=cheapest[:, :-k])
            return cheapest

        promising, spans = [], []
        for k, other in (self.capacities, self.capacities[::-1]):
            lines = sorted({0, self.scale, *self.ordered, *self._breaks(k)})
            partner = windows(self.ordered, other).min(axis=0, keepdims=True)
            keep = np.flatnonzero((windows(lines, k) + beside(partner, other, k)).min(1) <= cutoff)
            promising.append([lines[index] for index in keep])
            spans.append((lines[max(keep[0] - 1, 0)], lines[min(keep[-1] + 1, len(lines) - 1)]))

        vertices = set(product(*promising))
        for own, order in ((0, 1), (1, -1)):
            low, high = spans[1 - own]
            for y in promising[own]:
                mirrored = {y, *(2 * x - y for x in self.ordered)}
                vertices.update(
                    (y, z) if order == 1 else (z, y) for z in mirrored if low <= z <= high
                )
        listed, (k1, k2) = sorted(vertices), self.capacities
        estimates = np.concatenate([
            (windows(first, k1) + beside(windows(second, k2), k2, k1)).min(axis=1)
            for start in range(0, len(listed), 1024)
            for first, second in [zip(*listed[start : start + 1024], strict=True)]
        ])  # fmt: skip
        return ((estimates[i], listed[i]) for i in np.argsort(estimates, kind="stable"))


def optimum(agents: Any, capacities: Any) -> Optimum:
    """The true optimum SW_opt for agents on the line.

    It is exact for one or two facilities. For more it is exact where an equilibrium attains the
    bound, and otherwise a proven interval, with `exact` False.
    """
    points = on_line(agents, "optimum")
    sizes = as_capacities(capacities, len(points))
    if len(sizes) > 1 and len(points) > MAX_AGENTS:
        raise ValueError(
            f"agents has {len(points):,} positions: with several facilities the optimum is "
            f"limited to {MAX_AGENTS:,}; welfare_bound has no such limit"
        )
    search = _Search(points.axes[0], points.scale, sizes)
    search.try_medians()
    if not search.settled:
        if len(sizes) == 2 and len(points) > MAX_SEARCH:
            raise ValueError(
                f"agents has {len(points):,} positions, and the bound is not attained at its own "
                f"placement: the search is limited to {MAX_SEARCH} agents; use welfare_bound"
            )
        (search.try_vertices if len(sizes) == 2 else search.try_neighbours)()
    distance, only_limit, sites, beside = search.best
    welfare = sum(sizes) - Fraction(distance, search.scale)
    bound = sum(sizes) - Fraction(search.floor, search.scale)
    return Optimum(
        welfare=welfare,
        facilities=tuple(Fraction(y, search.scale) for y in sites),
        attained=not only_limit,
        approach=tuple(Fraction(y, search.scale) for y in beside),
        upper=welfare if len(sizes) <= 2 else bound,
        bound=bound,
        agents=points.positions(),
        capacities=sizes,
    )

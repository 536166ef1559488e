"""SW_opt: the best equilibrium welfare over all real locations on the line.

Every seat is filled, so the welfare is the total capacity less the total distance. If an
equilibrium attains the bound SW_UB, that settles it.

Otherwise, take two facilities at (y1, y2). The total distance is linear in (y1, y2), except across

- the lines y_j = an agent's position;
- the lines y_j = a *swap point*, where a facility trades the agent at one end of its reach for one
  at the other: the midpoint of two agents who are k_j or k_1 + k_2 ranks apart;
- the lines y1 + y2 = twice an agent's position, where that agent is midway; and y1 = y2.

So the optimum is the value at a *vertex*, where two of these lines cross, or the limit at a vertex
from an edge or a face beside it. With more facilities, a local search gives only a lower bound.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice, pairwise, product
from typing import NamedTuple

import numpy as np

from cflp import equilibria
from cflp._support.text import Described, text
from cflp.game import Game, Scene
from cflp.inputs import Capacities, Points, Positions, as_capacities, on_line
from cflp.upper_bound import best_windows

#: The limit for several facilities, and for the search that two need if the bound is not attained.
MAX_AGENTS = 10_000
MAX_SEARCH = 200

#: How many of the bound's own placements are tried: all of them, for up to three facilities.
_MEDIAN_PLACEMENTS = 27
#: The local search moves a facility this many times, trying so many nearby spots each time.
_LOCAL_MOVES, _NEARBY_SPOTS = 30, 10
#: No step, then steps into every edge and face that can meet a vertex, the shortest first.
_STEPS = sorted(product(range(-2, 3), repeat=2), key=lambda step: abs(step[0]) + abs(step[1]))
#: Floats only shortlist vertices; this margin covers their rounding.
_MARGIN = 1e-9
#: Vertices are estimated this many at a time, which bounds the memory.
_BATCH = 1024


@dataclass(frozen=True)
class Optimum(Described):
    """The answer of `cflp.optimum`: the best equilibrium welfare over all placements.

    Attributes
    ----------
    welfare : Fraction
        SW_opt if the result is `exact`, and otherwise the best welfare found.
    facilities : tuple of Fraction
        The placement that has that welfare, or at which it is the limit.
    attained : bool
        Whether an equilibrium at `facilities` has that welfare. If not, it is the limit as the
        facilities move in a straight line from `approach` to `facilities`.
    approach : tuple of Fraction
        A placement close to `facilities`, or the same one if the welfare is attained.
    upper : Fraction
        SW_opt is at most this.
    bound : Fraction
        SW_UB, as `cflp.welfare_bound` gives it.
    agents : tuple of Fraction
        As given.
    capacities : tuple of int
        As given.

    Examples
    --------
    A tie that the wrong agent wins can leave the optimum unattained.

    >>> import cflp
    >>> best = cflp.optimum([0.6, 0.25, 0.95, 0.4, 0.15, 0, 0.15], [3, 3])
    >>> best.welfare, best.exact, best.attained
    (Fraction(219, 40), True, False)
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
        """Whether `welfare` is certainly SW_opt."""
        return self.welfare == self.upper

    @property
    def scenes(self) -> tuple[Scene, ...]:
        """The best equilibrium at `approach`, for `cflp.draw`."""
        game = Game(self.agents, self.approach, self.capacities)
        title = "Optimum" if self.attained else "Near the optimum"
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


def optimum(agents: Positions, capacities: Capacities) -> Optimum:
    """Compute the true optimum SW_opt on the line: the best equilibrium over all real locations.

    It is exact for one or two facilities. For more it is exact where an equilibrium attains the
    bound SW_UB, and otherwise a proven interval.

    Parameters
    ----------
    agents : sequence of numbers
        Positions in [0, 1], in order of priority. With several facilities there may be 10,000.
        With two there may be only 200, unless the bound's own placement attains the bound.
    capacities : sequence of int
        One for each facility. They must add up to less than the number of agents.

    Returns
    -------
    Optimum
        The `welfare` and its `facilities`, whether it is `attained`, and the `bound`. If it is
        not `exact`, SW_opt lies between `welfare` and `upper`.

    Examples
    --------
    >>> import cflp
    >>> print(cflp.optimum([0, 0.25, 0.25, 0.4, 0.6, 0.6, 1], capacities=[3, 3]))
    Optimum 11/2, attained at (1/4, 11/20). The bound SW_UB is 111/20.
    """
    points = on_line(agents, "optimum")
    capacities = as_capacities(capacities, len(points))
    if len(capacities) > 1 and len(points) > MAX_AGENTS:
        raise ValueError(
            f"agents has {len(points):,} positions: with several facilities the optimum is "
            f"limited to {MAX_AGENTS:,}; welfare_bound has no such limit"
        )
    search = _Search(points, capacities)
    search.try_medians()
    if len(capacities) > 2:
        search.try_nearby_spots()
    elif not search.attains_bound:
        if len(points) > MAX_SEARCH:
            raise ValueError(
                f"agents has {len(points):,} positions, and the bound is not attained at its own "
                f"placement: the search is limited to {MAX_SEARCH} agents; use welfare_bound"
            )
        search.try_vertices()
    welfare = sum(capacities) - Fraction(search.best.distance, search.scale)
    bound = sum(capacities) - Fraction(search.forced_distance, search.scale)
    return Optimum(
        welfare=welfare,
        facilities=tuple(Fraction(y, search.scale) for y in search.best.placement),
        attained=not search.best.only_a_limit,
        approach=tuple(Fraction(y, search.scale) for y in search.best.approach),
        upper=welfare if len(capacities) <= 2 else bound,
        bound=bound,
        agents=points.positions(),
        capacities=capacities,
    )


class _Found(NamedTuple):
    """A total distance: at a placement, or only in the limit as it is approached."""

    distance: int
    only_a_limit: bool
    placement: Sequence[int]
    approach: Sequence[int]


class _Search:
    """The least total distance in equilibrium, over the placements tried so far.

    Lengths are integers over `scale`, and every vertex is a multiple of `unit`. That is so large
    that one of `_STEPS` changes the total distance by under half a unit, unless it jumps. So the
    distance a step away from a vertex, rounded to a unit, is the limit from that side.
    """

    def __init__(self, points: Points, capacities: tuple[int, ...]) -> None:
        self.capacities = capacities
        self.unit = 10 ** len(str(8 * sum(capacities)))
        self.scale = 2 * self.unit * points.scale  # The 2 makes midpoints multiples of a unit.
        self.agents = points.over(self.scale).axes[0]
        self.ordered = sorted(self.agents)
        #: Two facilities with such a sum have an agent midway between them.
        self.tying_sums = {2 * x for x in self.agents}
        self.forced_distance, self.window_starts = best_windows(self.ordered, capacities)
        self.best = _Found(sum(capacities) * self.scale, True, (), ())

    def is_better(self, distance: float, only_a_limit: bool = False) -> bool:
        """A shorter distance is better, and so is an equal one that is attained."""
        return (distance, only_a_limit) < (self.best.distance, self.best.only_a_limit)

    @property
    def attains_bound(self) -> bool:
        return not self.is_better(self.forced_distance)

    def distance(self, placement: Sequence[int]) -> int:
        """The total distance in the best equilibrium: what `Game` finds, without its checks."""
        seats_at = dict.fromkeys(placement, 0)
        for y, k in zip(placement, self.capacities, strict=True):
            seats_at[y] += k
        distances = [[abs(x - y) for x in self.agents] for y in seats_at]
        seats = list(seats_at.values())
        if any(y + z in self.tying_sums for y, z in combinations(seats_at, 2)):
            return min(equilibria.by_welfare(distances, seats, lambda distance: distance))
        served = equilibria.nearest_first(distances, seats)
        return sum(distances[j][agent] for agent, j in enumerate(served) if j is not None)

    def visit(self, vertex: Sequence[int], approach: Sequence[int]) -> None:
        """Try the limit at a vertex from `approach`, which is a step away or the vertex itself."""
        distance = self.distance(approach)
        limit = (distance + self.unit // 2) // self.unit * self.unit
        only_a_limit = limit != distance
        if self.is_better(limit, only_a_limit):
            self.best = _Found(limit, only_a_limit, vertex if only_a_limit else approach, approach)

    def try_medians(self) -> None:
        """Try the placements that attain the bound when agents can be forced."""
        medians = []
        for start, k in zip(self.window_starts, self.capacities, strict=True):
            low, high = self.ordered[start + (k - 1) // 2], self.ordered[start + k // 2]
            medians.append([low] if low == high else [low, high, (low + high) // 2])
        for placement in islice(product(*medians), _MEDIAN_PLACEMENTS):
            if not self.attains_bound:
                self.visit(placement, placement)

    def try_nearby_spots(self) -> None:
        """Move one facility at a time to a nearby agent, or to a midpoint between agents."""
        spots = sorted({*self.ordered, *((a + b) // 2 for a, b in pairwise(self.ordered))})
        for move in range(_LOCAL_MOVES):
            if self.attains_bound:
                return
            j, start = move % len(self.capacities), self.best.placement
            for y in sorted(spots, key=lambda spot: abs(spot - start[j]))[1 : _NEARBY_SPOTS + 1]:
                placement = [*start[:j], y, *start[j + 1 :]]
                self.visit(placement, placement)

    # The rest is for two facilities.

    def try_vertices(self) -> None:
        """Visit each vertex, and the edges and faces beside it, unless they cannot do better."""
        vertices = self._shortlist()
        estimates = self._forced_distances(vertices)
        for index in np.argsort(estimates, kind="stable"):
            if self.attains_bound or estimates[index] > self._cutoff:
                return
            vertex, (k1, k2) = vertices[index], self.capacities
            least = min(
                _least_if_first_fills_first(self.ordered, vertex, (k1, k2)),
                _least_if_first_fills_first(self.ordered, vertex[::-1], (k2, k1)),
            )
            for step in _STEPS:
                if not self.is_better(least):
                    break
                approach = vertex[0] + step[0], vertex[1] + step[1]
                if all(0 <= y <= self.scale for y in approach):
                    self.visit(vertex, approach)

    @property
    def _cutoff(self) -> float:
        """A placement is no better if even forced agents travel further than this, as a float."""
        return self.best.distance / self.scale + _MARGIN

    def _swap_points(self, k: int) -> set[int]:
        """The swap points of a facility of capacity k."""
        xs, spans = self.ordered, (k, sum(self.capacities))
        return {(xs[i] + xs[i + span]) // 2 for span in spans for i in range(len(xs) - span)}

    def _shortlist(self) -> list[tuple[int, int]]:
        """The vertices on the lines y_j = constant that have a placement within the cutoff."""
        promising, ranges = [], []
        for k, other_k in (self.capacities, self.capacities[::-1]):
            lines = sorted({0, self.scale, *self.ordered, *self._swap_points(k)})
            # Let the other facility stand wherever is best for each of its windows.
            other = self._window_distances(self.ordered, other_k).min(axis=0, keepdims=True)
            forced = _cheapest_pair(self._window_distances(lines, k), k, other, other_k)
            kept = np.flatnonzero(forced <= self._cutoff)
            promising.append([lines[index] for index in kept])
            ranges.append((lines[max(kept[0] - 1, 0)], lines[min(kept[-1] + 1, len(lines) - 1)]))

        def ties(y: int, low: int, high: int) -> list[int]:
            """Where the other facility meets the one at y, or leaves an agent midway."""
            return [z for z in (y, *(total - y for total in self.tying_sums)) if low <= z <= high]

        vertices = {(y1, y2) for y1 in promising[0] for y2 in promising[1]}
        vertices |= {(y1, y2) for y1 in promising[0] for y2 in ties(y1, *ranges[1])}
        vertices |= {(y1, y2) for y2 in promising[1] for y1 in ties(y2, *ranges[0])}
        return sorted(vertices)

    def _forced_distances(self, placements: Sequence[tuple[int, int]]) -> list[float]:
        """For each placement, the least total distance if agents can be forced, as a float."""
        (k1, k2), distances = self.capacities, list[float]()
        for start in range(0, len(placements), _BATCH):
            y1, y2 = zip(*placements[start : start + _BATCH], strict=True)
            first, second = self._window_distances(y1, k1), self._window_distances(y2, k2)
            distances.extend(_cheapest_pair(first, k1, second, k2))
        return distances

    def _window_distances(self, sites: Sequence[int], k: int) -> np.ndarray:
        """Entry [j, s] is the total distance from site j to the k agents from index s on."""
        xs = np.array([x / self.scale for x in self.ordered])
        ys = np.array([y / self.scale for y in sites])
        sums = np.zeros((len(ys), len(xs) + 1))
        sums[:, 1:] = np.cumsum(np.abs(ys[:, None] - xs), axis=1)
        return sums[:, k:] - sums[:, :-k]


def _cheapest_pair(first: np.ndarray, k1: int, second: np.ndarray, k2: int) -> np.ndarray:
    """For each row of `_window_distances`, the least total of two windows that do not overlap."""
    first_on_left = np.minimum.accumulate(first[:, :-k2], axis=1) + second[:, k1:]
    second_on_left = np.minimum.accumulate(second[:, :-k1], axis=1) + first[:, k2:]
    return np.minimum(first_on_left, second_on_left).min(axis=1)


def _least_if_first_fills_first(
    ordered: list[int], placement: tuple[int, int], capacities: tuple[int, int]
) -> float:
    """A lower bound on the total distance in such an equilibrium, at the placement or beside it.

    The first facility takes its nearest agents from its own side of the midpoint, and the second
    takes its nearest from the rest. Every tie is broken in the best way.
    """
    (y1, y2), (k1, k2), xs = placement, capacities, ordered
    if y1 > y2:  # Mirror the line, so that the first facility is on the left.
        xs, y1, y2 = [-x for x in reversed(xs)], -y1, -y2
    to_second, middle = [abs(x - y2) for x in xs], (y1 + y2) // 2
    # The first facility draws on the agents below index `end`. Those at the midpoint can go either
    # way, and if the facilities coincide, so can those beyond it.
    last_end = bisect_right(xs, middle) if y1 < y2 else len(xs)
    least = np.inf
    for end in range(max(k1, bisect_left(xs, middle)), last_end + 1):
        start = 0
        while start + k1 < end and y1 - xs[start] > xs[start + k1] - y1:
            start += 1
        first = sum(abs(x - y1) for x in xs[start : start + k1])
        second = sum(sorted(to_second[:start] + to_second[start + k1 :])[:k2])
        least = min(least, first + second)
    return least

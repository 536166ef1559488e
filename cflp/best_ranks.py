"""The stable percentile mechanism with the lowest approximation ratio, of any class.

Two facilities have three candidates. More need a dynamic programme.
A stable mechanism is a chain of *runs* of sites at consecutive ranks. A run with s spare seats
needs s free agents of its own on each side that faces another such run. The chain's ratio is the
largest of its runs', and a run's ratio depends only on its shape, its first rank and the capacity
on its left (docs/methods.md).

Ratios are compared as floats. That is exact: they are quotients of integers below 2·10^7, and two
different such quotients never round to the same double.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from typing import Any

import numpy as np

from cflp._support.text import text
from cflp.clusters import contested
from cflp.inputs import as_capacities, whole
from cflp.mechanisms import Percentile
from cflp.ratio import check_size, cuts, doubled_welfare, shares, worst_ratio

#: The programme is exponential in the number of facilities, and stops at this many array cells.
MAX_CELLS = 600_000_000
#: What one array operation costs apart from its length, in cells.
_OVERHEAD = 4_000

Group = tuple[int, ...]
Run = tuple[Group, ...]
#: The capacities still to place, and whether a run with spare seats lies on their left.
State = tuple[Group, bool]


@dataclass(frozen=True)
class _Move:
    run: Run
    before: int
    after: int
    #: None for a last run, after which only facilities of capacity 1 remain, at the far end.
    state: State | None
    rest: Group


def _runs(left: Group, spare: float) -> Iterator[tuple[Run, Group]]:
    """Each run with fewer than `spare` spare seats, and the capacities it leaves."""
    counts = Counter(left)
    for taken in product(*(range(count + 1) for count in counts.values())):
        site = Counter(dict(zip(counts, taken, strict=True)))
        group, rest = tuple(site.elements()), tuple(sorted((counts - site).elements()))
        if group and sum(group) - 1 < spare:
            yield (group,), rest
            for run, last in _runs(rest, spare - sum(group) + 1):
                yield (group, *run), last


class _Programme:
    def __init__(self, n: int, capacities: Group) -> None:
        self.n, self.capacities, self.total = n, capacities, sum(capacities)
        self.start: State = (tuple(sorted(capacities)), False)
        self.cells = 0
        self._spend(len(shares(capacities)) * (len(capacities) + 1))
        self.optima = [self._optima(middle) for middle in range(len(capacities) + 1)]

    def _spend(self, arrays: int) -> None:
        self.cells += arrays * (self.n + _OVERHEAD)
        if self.cells > MAX_CELLS:
            raise ValueError(
                f"capacities {text(self.capacities)} with n={self.n:,} is past the limit of the "
                f"search for the best mechanism ({MAX_CELLS:,} cells): use fewer facilities, or "
                "choose the percentiles yourself"
            )

    def _crowds(self, at_zero: np.ndarray, middle: int) -> tuple[np.ndarray, int, np.ndarray]:
        return at_zero, middle, self.n - middle - at_zero

    def _optima(self, middle: int) -> np.ndarray:
        """Twice the optimum with `middle` agents at 1/2, for each number of agents at 0."""
        crowds = self._crowds(np.arange(self.n - middle + 1, dtype=np.int32), middle)
        best = np.zeros_like(crowds[0])
        for room in shares(self.capacities):
            np.maximum(best, doubled_welfare(crowds, room), out=best)
        return best

    def _ratios(self, run: Run, rest: Group) -> np.ndarray:
        """The run's ratio for each number of ranks on its left."""
        sizes = [sum(site) for site in run]
        used = self.total - sum(rest) - sum(sizes)
        offsets = np.arange(self.n - len(run) + 1, dtype=np.int32)
        worst = np.ones(len(offsets))
        for a, b in cuts(range(1, len(run) + 1)) if sum(sizes) > len(run) else ():
            room = (used + sum(sizes[:a]), sum(sizes[a:b]), sum(sizes[b:]) + sum(rest))
            own = np.maximum(doubled_welfare(self._crowds(offsets + a, b - a), room), 1)
            np.maximum(worst, self.optima[b - a][a : a + len(offsets)] / own, out=worst)
        return worst

    def _moves(self, state: State, spare: float | None) -> Iterator[_Move]:
        """The moves from a state; with `spare` None, those that place a single facility."""
        left, opened = state
        singles = {((k,),): left[:i] + left[i + 1 :] for i, k in enumerate(left)}
        for run, rest in singles.items() if spare is None else _runs(left, spare):
            self._spend(len(run) ** 2 + 3)
            seats = sum(map(sum, run)) - len(run)
            if not seats:
                if len(run) == 1:
                    yield _Move(run, 0, 0, (rest, opened), rest)
                continue
            before = seats if opened else int(state != self.start)
            if set(rest) <= {1}:
                yield _Move(run, before, len(rest) + bool(rest), None, rest)
            if rest:
                yield _Move(run, before, seats, (rest, True), rest)

    def solve(self, spare: float | None) -> tuple[float, list[tuple[int, int]]]:
        """The lowest ratio, and (capacity, rank) for each facility."""
        moves: dict[State, list[_Move]] = {}
        waiting = [self.start]
        while waiting:  # All moves are listed first, so that the limit is met before the work.
            if (state := waiting.pop()) not in moves:
                moves[state] = list(self._moves(state, spare))
                waiting += [move.state for move in moves[state] if move.state]

        def outlook(move: _Move) -> np.ndarray:
            """The best ratio after this move, for each number of ranks left of its run."""
            ahead = lowest(move.state) if move.state else np.ones(self.n + 1)
            ahead = ahead[len(move.run) + move.after :]
            return np.maximum(self._ratios(move.run, move.rest)[: len(ahead)], ahead)

        @cache
        def lowest(state: State) -> np.ndarray:
            """The best ratio from this state, for each number of ranks already taken."""
            best = np.full(self.n + 1, np.inf if state[0] else 1.0)
            for move in moves[state]:
                reach = np.minimum.accumulate(outlook(move)[::-1])[::-1][move.before :]
                best[: len(reach)] = np.minimum(best[: len(reach)], reach)
            return best

        ratio = float(lowest(self.start)[0])
        placed: list[tuple[int, int]] = []
        current: State | None = self.start
        taken = 0
        while current and current[0] and ratio < np.inf:
            for move in moves[current]:
                if len(fits := np.flatnonzero(outlook(move)[taken + move.before :] <= ratio)):
                    break
            first = taken + move.before + int(fits[0]) + 1
            placed += [(k, rank) for rank, site in enumerate(move.run, first) for k in site]
            current, taken = move.state, first - 1 + len(move.run) + move.after
            if current is None:
                placed += [(1, self.n - index) for index in range(len(move.rest))]
        return ratio, placed


def best_chain(n: int, capacities: Group) -> list[int]:
    """The ranks, in the order of `capacities`, of a stable mechanism with the lowest ratio."""
    programme, median = _Programme(n, capacities), [(n + 1) // 2] * len(capacities)
    together = float(worst_ratio(median, n, capacities))
    options = [programme.solve(None), (together, list(zip(capacities, median, strict=True)))]
    # A run with s spare seats can lose s/2, so only runs with few can beat these two.
    least = min(int(optima.min()) for optima in programme.optima)
    spare = 2 * sum(capacities) - least / min(ratio for ratio, _ in options)
    _, placed = min([*options, programme.solve(spare)], key=lambda option: option[0])
    ranks = {k: [rank for size, rank in placed if size == k] for k in capacities}
    return [ranks[k].pop(0) for k in capacities]


def best_mechanism(n: int, capacities: Any) -> Percentile:
    """The equilibrium stable `Percentile` with the lowest true ratio for `n` agents on the line.

    Its percentiles follow the order of `capacities`. Many mechanisms can share the lowest ratio.
    If the one that spreads the facilities through the population is among them, it is returned.
    """
    n = whole(n, "n")
    sizes = as_capacities(capacities, n)

    def ratio(ranks: Sequence[int]) -> Fraction:
        return worst_ratio(ranks, n, sizes)

    total, largest, spread = sum(sizes), max(sizes), spread_ranks(n, sizes)
    finalists: list[Sequence[int]] = [] if contested(spread, sizes) else [spread]
    if len(sizes) == 2:  # One of three shapes is best: `best_of_three` in proofs/Statements.v.
        order, middle = (1 if sizes[0] == largest else -1), (n + 1) // 2
        shapes = (best_wide_gap(n, largest, min(sizes)), (middle, middle + 1), (middle, middle))
        finalists += [ranks[::order] for ranks in shapes]
    else:
        # With this many agents to spare, every mechanism can lose half of the largest facility's
        # spare seats while the optimum loses nothing.
        roomy = n - total >= largest + len(sizes)
        unavoidable = Fraction(2 * total, 2 * total - largest + 1)
        if not (roomy and finalists and ratio(spread) == unavoidable):
            check_size(n)
            finalists.append(best_chain(n, sizes))
    return Percentile.from_ranks(min(finalists, key=ratio), n)


def spread_ranks(n: int, sizes: Sequence[int]) -> list[int]:
    """Share the agents out in proportion to the capacities, and take the middle of each share."""
    ends = zip(accumulate(sizes), sizes, strict=True)
    return [n * (2 * end - k) // (2 * sum(sizes)) + 1 for end, k in ends]


def best_wide_gap(n: int, large: int, small: int) -> tuple[int, int]:
    """The best ranks that are not adjacent, the larger facility first.

    Each facility wants half of its seats' worth of agents on its outer side. If stability leaves
    too few agents for that, the ranks balance the two facilities' losses. A facility of capacity 1
    puts no demand on the gap, so the larger one then takes the median.
    """
    if small == 1:
        return min((n + 1) // 2, n - 2), n
    slack = n - large - small
    left = min(large // 2 + 1, n // 2 + 1 - small, slack + 1)
    return left, n + 1 - min(small // 2 + 1, slack + 2 - left)

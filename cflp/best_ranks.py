"""The stable percentile mechanism on the line with the lowest approximation ratio.

For two facilities, one of three candidates is best: a wide gap, side by side at the median, or both
at the median (`best_of_three` in proofs/Statements.v).

More facilities need a search. A stable mechanism is a chain of *runs* of sites at consecutive
ranks. A run with s spare seats needs s free agents of its own on each side that faces another such
run: that is the counting rule of `cflp.clusters`. The chain's ratio is taken to be the largest of
its runs', and a run's ratio depends only on its shape, its first rank and the capacity on its left.
So a dynamic programme can lay the runs from left to right. docs/methods.md says what is proved.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from cflp._support.text import text
from cflp.clusters import contested
from cflp.inputs import Capacities, as_capacities, whole
from cflp.mechanisms import Percentile
from cflp.ratio import check_size, cuts, doubled_welfare, groupings, worst_ratio

#: The programme is exponential in the number of facilities, and stops at this many array cells.
MAX_CELLS = 600_000_000
#: What one array operation costs apart from its length, in cells.
_OVERHEAD = 4_000


def best_mechanism(n: int, capacities: Capacities) -> Percentile:
    """Find the equilibrium stable percentile mechanism with the lowest ratio on the line.

    Many mechanisms can have the lowest ratio. If the one that spreads the facilities evenly through
    the population is among them, it is returned. For one or two facilities the result is proved to
    be best. For more it comes from a search, which has been checked against all ranks for small n.

    Parameters
    ----------
    n : int
        The number of agents.
    capacities : sequence of int
        One for each facility. They must add up to less than n.

    Returns
    -------
    Percentile
        Its percentiles follow the order of `capacities`. `cflp.worst_case` gives its ratio.

    Examples
    --------
    >>> import cflp
    >>> cflp.best_mechanism(9, [2, 2, 2]).ranks(9)
    (2, 5, 8)
    """
    n = whole(n, "n")
    capacities = as_capacities(capacities, n)
    total, largest = sum(capacities), max(capacities)
    ratio = partial(worst_ratio, n=n, capacities=capacities)
    spread = spread_ranks(n, capacities)
    candidates: list[Sequence[int]] = [] if contested(spread, capacities) else [spread]
    if len(capacities) == 2:
        median, wide_gap = (n + 1) // 2, best_wide_gap(n, largest, min(capacities))
        for larger, smaller in (wide_gap, (median, median + 1), (median, median)):
            candidates.append((larger, smaller) if capacities[0] == largest else (smaller, larger))
    else:
        # With this many agents unserved, every mechanism can lose half of the largest facility's
        # spare seats while the optimum loses nothing. Ranks that lose no more need no search.
        many_unserved = n - total >= largest + len(capacities)
        unavoidable = Fraction(2 * total, 2 * total - largest + 1)
        if not (many_unserved and candidates and ratio(spread) == unavoidable):
            check_size(n)
            candidates.append(best_chain(n, capacities))
    return Percentile.from_ranks(min(candidates, key=ratio), n)


def spread_ranks(n: int, capacities: Sequence[int]) -> list[int]:
    """Divide the ranks into stretches in proportion to the capacities, and take their middles."""
    ends = zip(accumulate(capacities), capacities, strict=True)
    return [n * (2 * end - k) // (2 * sum(capacities)) + 1 for end, k in ends]


def best_wide_gap(n: int, large: int, small: int) -> tuple[int, int]:
    """The best ranks that are not adjacent, for two capacities. The larger facility is on the left.

    A facility of capacity k does best with ⌊k/2⌋ agents between it and its end of the line. If
    stability leaves too few agents for that, the ranks balance the two facilities' losses. A
    facility of capacity 1 needs no gap to be stable, so the larger one then takes the median.
    """
    if small == 1:
        return min((n + 1) // 2, n - 2), n
    unserved = n - large - small
    from_left = min(large // 2 + 1, n // 2 + 1 - small, unserved + 1)
    from_right = min(small // 2 + 1, unserved + 2 - from_left)
    return from_left, n + 1 - from_right


# The search, for any number of facilities.

#: The capacities of some facilities.
_Group = tuple[int, ...]
#: The facilities at each of some consecutive ranks.
_Run = tuple[_Group, ...]
#: Gives the runs to try for some facilities, each with the facilities that it leaves.
_Runs = Callable[[_Group], Iterator[tuple[_Run, _Group]]]


def best_chain(n: int, capacities: _Group) -> list[int]:
    """The ranks, in the order of `capacities`, of a stable mechanism with the lowest ratio."""
    programme, median = _Programme(n, capacities), (n + 1) // 2
    ratio_at_median = float(worst_ratio([median] * len(capacities), n, capacities))
    options = [programme.solve(_lone_runs), (ratio_at_median, [(k, median) for k in capacities])]
    # A run with s spare seats can lose s/2, so only runs with few can beat those two.
    least_doubled_optimum = min(int(optima.min()) for optima in programme.doubled_optima)
    spare_limit = 2 * sum(capacities) - least_doubled_optimum / min(ratio for ratio, _ in options)
    options.append(programme.solve(partial(_all_runs, spare_limit=spare_limit)))
    _, placed = min(options, key=lambda option: option[0])
    ranks = {k: [rank for capacity, rank in placed if capacity == k] for k in capacities}
    return [ranks[k].pop(0) for k in capacities]


def _lone_runs(unplaced: _Group) -> Iterator[tuple[_Run, _Group]]:
    """Each run that is a single facility."""
    for k in sorted(set(unplaced)):
        i = unplaced.index(k)
        yield ((k,),), unplaced[:i] + unplaced[i + 1 :]


def _all_runs(unplaced: _Group, spare_limit: float) -> Iterator[tuple[_Run, _Group]]:
    """Each run with fewer spare seats than the limit."""
    counts = Counter(unplaced)
    for numbers in product(*(range(count + 1) for count in counts.values())):
        taken = Counter(dict(zip(counts, numbers, strict=True)))
        first_site, rest = tuple(taken.elements()), tuple(sorted((counts - taken).elements()))
        spare = sum(first_site) - 1
        if first_site and spare < spare_limit:
            yield (first_site,), rest
            for later_sites, last_rest in _all_runs(rest, spare_limit - spare):
                yield (first_site, *later_sites), last_rest


class _State(NamedTuple):
    unplaced: _Group
    #: Whether some run that is already placed has spare seats.
    spare_on_left: bool


class _Move(NamedTuple):
    """Place a run, with at least so many ranks kept clear on its left and on its right."""

    run: _Run
    clear_before: int
    clear_after: int
    #: The facilities still to place.
    rest: _Group
    #: None after a last run. Any facilities left have capacity 1, and take the highest ranks.
    next_state: _State | None


class _Programme:
    """The dynamic programme. Its arrays have an entry for each number of ranks on the left.

    Ratios are compared as floats. That is exact: they are quotients of integers below 2·10^7, and
    two different such quotients never round to the same float.
    """

    def __init__(self, n: int, capacities: _Group) -> None:
        self.n, self.capacities, self.cells = n, capacities, 0
        self.start = _State(tuple(sorted(capacities)), spare_on_left=False)
        self.groupings = groupings(capacities)[0].tolist()
        self._count_work(len(self.groupings) * (len(capacities) + 1))
        #: Entry [b][a] is twice the optimum, with a agents at 0, b at 1/2 and the rest at 1.
        self.doubled_optima = [self._doubled_optima(b) for b in range(len(capacities) + 1)]

    def _count_work(self, arrays: int) -> None:
        self.cells += arrays * (self.n + _OVERHEAD)
        if self.cells > MAX_CELLS:
            raise ValueError(
                f"capacities {text(self.capacities)} with n={self.n:,} is past the limit of the "
                f"search for the best mechanism ({MAX_CELLS:,} cells): use fewer facilities, or "
                "choose the percentiles yourself"
            )

    def _doubled_optima(self, at_half: int) -> np.ndarray:
        at_zero = np.arange(self.n - at_half + 1, dtype=np.int32)
        crowds, best = (at_zero, at_half, self.n - at_half - at_zero), np.zeros_like(at_zero)
        for seats in self.groupings:
            np.maximum(best, doubled_welfare(crowds, seats), out=best)
        return best

    def _run_ratios(self, move: _Move) -> np.ndarray:
        """The worst ratio among the cuts that pass through the run."""
        sites = [sum(site) for site in move.run]
        ranks_on_left = np.arange(self.n - len(sites) + 1, dtype=np.int32)
        worst = np.ones(len(ranks_on_left))
        if sum(sites) == len(sites):  # With no spare seats, it loses nothing.
            return worst
        seats_right = sum(move.rest)
        seats_left = sum(self.capacities) - sum(sites) - seats_right
        for a, b in cuts(range(1, len(sites) + 1)):
            crowds = (ranks_on_left + a, b - a, self.n - b - ranks_on_left)
            seats = (seats_left + sum(sites[:a]), sum(sites[a:b]), sum(sites[b:]) + seats_right)
            optima = self.doubled_optima[b - a][a : a + len(worst)]
            np.maximum(worst, optima / np.maximum(doubled_welfare(crowds, seats), 1), out=worst)
        return worst

    def _moves(self, state: _State, runs: _Runs) -> Iterator[_Move]:
        for run, rest in runs(state.unplaced):
            self._count_work(len(run) ** 2 + 3)
            spare = sum(map(sum, run)) - len(run)
            if not spare:  # Facilities of capacity 1 need no clear ranks, and go one at a time.
                if len(run) == 1:
                    yield _Move(run, 0, 0, rest, _State(rest, state.spare_on_left))
                continue
            # One clear rank is enough to part the run from facilities of capacity 1.
            before = spare if state.spare_on_left else 0 if state == self.start else 1
            if all(k == 1 for k in rest):
                yield _Move(run, before, len(rest) + 1 if rest else 0, rest, None)
            if rest:
                yield _Move(run, before, spare, rest, _State(rest, spare_on_left=True))

    def solve(self, runs: _Runs) -> tuple[float, list[tuple[int, int]]]:
        """The lowest ratio of a chain of such runs, and (capacity, rank) for each facility."""
        moves: dict[_State, list[_Move]] = {}
        waiting = [self.start]
        while waiting:  # All moves are listed first, so that the limit is met before the work.
            if (state := waiting.pop()) not in moves:
                moves[state] = list(self._moves(state, runs))
                waiting += [move.next_state for move in moves[state] if move.next_state]

        def lowest_with(move: _Move) -> np.ndarray:
            """The lowest ratio of this run and all later ones, by the ranks left of this run."""
            later = lowest_from(move.next_state) if move.next_state else np.ones(self.n + 1)
            later = later[len(move.run) + move.clear_after :]
            return np.maximum(self._run_ratios(move)[: len(later)], later)

        @cache
        def lowest_from(state: _State) -> np.ndarray:
            """The lowest ratio of the runs still to place, by the ranks already used up."""
            best = np.full(self.n + 1, np.inf if state.unplaced else 1.0)
            for move in moves[state]:
                here_or_further_right = np.minimum.accumulate(lowest_with(move)[::-1])[::-1]
                ratios = here_or_further_right[move.clear_before :]
                best[: len(ratios)] = np.minimum(best[: len(ratios)], ratios)
            return best

        # Follow moves that keep to the lowest ratio, each as far to the left as it can be.
        ratio, used_up = float(lowest_from(self.start)[0]), 0
        placed: list[tuple[int, int]] = []
        current: _State | None = self.start
        while current and current.unplaced and ratio < np.inf:
            for move in moves[current]:
                earliest = used_up + move.clear_before
                fitting = np.flatnonzero(lowest_with(move)[earliest:] <= ratio)
                if len(fitting):
                    break
            on_left = earliest + int(fitting[0])
            placed += [(k, rank) for rank, site in enumerate(move.run, on_left + 1) for k in site]
            current, used_up = move.next_state, on_left + len(move.run) + move.clear_after
            if current is None:
                placed += [(1, self.n - index) for index in range(len(move.rest))]
        return ratio, placed

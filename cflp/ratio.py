"""The exact approximation ratio of a stable percentile mechanism on the line.

The ratio is the supremum, over all positions in [0, 1], of the best welfare divided by the
mechanism's. It is attained with every agent at one of three *points*: 0, 1/2 and 1. Such an
instance is a *cut* (a, b): the ranks up to a are at 0, those up to b at 1/2, and the rest at 1.
Only O(m²) cuts can be the worst, and `worst_case` tries each.

On the worst cut an equilibrium attains SW_UB. So the ratio is the same against that bound and
against the true optimum. docs/proofs.md has the proofs; `cflp.search` does not assume them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from cflp._support.text import Described, text
from cflp.game import Scene, equilibrium_scene
from cflp.inputs import Capacities
from cflp.mechanisms import Percentile, as_setting
from cflp.stability import MAX_AGENTS, Instability, is_stable

#: Limits: the ways to group the capacities at the three points, and those times m².
MAX_GROUPINGS = 200_000
MAX_CELLS = 200_000_000

_ZERO, _HALF, _ONE = Fraction(0), Fraction(1, 2), Fraction(1)


class NotStableError(ValueError):
    """Raised for a mechanism that is not equilibrium stable, and so has no approximation ratio.

    Parameters
    ----------
    witness : Instability
        A game with two equilibria of different welfare. It is kept as the attribute `witness`.

    Examples
    --------
    >>> import cflp
    >>> try:
    ...     cflp.worst_case(cflp.Percentile([0.25, 0.75]), 5, [2, 2])
    ... except cflp.NotStableError as error:
    ...     print(error.witness.welfares)
    [Fraction(7, 2), Fraction(37, 10)]
    """

    def __init__(self, witness: Instability) -> None:
        super().__init__(witness)
        self.witness = witness

    def __str__(self) -> str:
        worst, best = self.witness.profiles
        return (
            f"mechanism is not equilibrium stable (ES), so it has no ratio. {self.witness} "
            f"Their profiles are {text(worst)} and {text(best)}."
        )


@dataclass(frozen=True, repr=False)
class WorstCase(Described):
    """The answer of `cflp.worst_case`: an instance that attains a mechanism's `ratio`.

    Attributes
    ----------
    agents : tuple of Fraction
        The positions, each 0, 1/2 or 1.
    capacities : tuple of int
        As given.
    facilities : tuple of Fraction
        Where the mechanism puts the facilities.
    welfare : Fraction
        The welfare of every equilibrium there.
    optimal_facilities : tuple of Fraction
        A best placement.
    optimum : Fraction
        Its welfare. That is the true optimum, and here it equals SW_UB.

    Examples
    --------
    >>> import cflp
    >>> worst = cflp.worst_case(cflp.Percentile([0, 1]), 6, [2, 2])
    >>> worst.optimum, worst.welfare, worst.ratio
    (Fraction(4, 1), Fraction(3, 1), Fraction(4, 3))
    """

    agents: tuple[Fraction, ...]
    capacities: tuple[int, ...]
    facilities: tuple[Fraction, ...]
    welfare: Fraction
    optimal_facilities: tuple[Fraction, ...]
    optimum: Fraction

    @property
    def ratio(self) -> Fraction:
        """The approximation ratio: `optimum` divided by `welfare`."""
        return self.optimum / self.welfare

    @property
    def scenes(self) -> tuple[Scene, ...]:
        """The mechanism's equilibrium and the optimal one, for `cflp.draw`."""
        return (
            equilibrium_scene("Mechanism", self.agents, self.facilities, self.capacities),
            equilibrium_scene("Optimum", self.agents, self.optimal_facilities, self.capacities),
        )

    def __repr__(self) -> str:
        return (
            f"Ratio {self.ratio} against the true optimum, at agents {text(self.agents)}: the "
            f"mechanism's facilities {text(self.facilities)} give welfare {self.welfare}, and "
            f"{text(self.optimal_facilities)} give {self.optimum}."
        )


def worst_case(mechanism: Percentile, n: int, capacities: Capacities) -> WorstCase:
    """Compute a mechanism's exact approximation ratio on the line, and an instance that attains it.

    The ratio is the supremum, over all positions of the agents, of the true optimum SW_opt divided
    by the mechanism's welfare.

    Parameters
    ----------
    mechanism : Percentile
        An equilibrium stable mechanism on the line.
    n : int
        The number of agents, at most 10 million.
    capacities : sequence of int
        One for each of the mechanism's facilities. They must add up to less than n.

    Returns
    -------
    WorstCase
        The `ratio`, with the `agents`, the mechanism's `facilities` and `welfare`, and the
        `optimal_facilities` and their welfare, the `optimum`.

    Raises
    ------
    NotStableError
        If the mechanism is not equilibrium stable. This is a ValueError with a `witness`.

    Examples
    --------
    >>> import cflp
    >>> cflp.worst_case(cflp.Percentile.from_ranks([1, 5], n=6), 6, [2, 2]).ratio
    Fraction(4, 3)
    """
    n, capacities = as_setting(mechanism, n, capacities, line_only="worst_case")
    check_size(n)
    if witness := is_stable(mechanism, n, capacities).witness:
        raise NotStableError(witness)
    ranks = mechanism.ranks(n)
    a, b = max(cuts(ranks), key=lambda cut: _ratio_on_cut(ranks, n, capacities, *cut))
    agents = (_ZERO,) * a + (_HALF,) * (b - a) + (_ONE,) * (n - b)
    optimum, optimal_facilities = _optimum_on_points((a, b - a, n - b), capacities)
    return WorstCase(
        agents=agents,
        capacities=capacities,
        facilities=tuple(agents[rank - 1] for rank in ranks),
        welfare=optimum / _ratio_on_cut(ranks, n, capacities, a, b),
        optimal_facilities=optimal_facilities,
        optimum=optimum,
    )


def worst_ratio(ranks: Sequence[int], n: int, capacities: tuple[int, ...]) -> Fraction:
    """The ratio of ranks that are known to be stable. With no instance to list, n is unlimited."""
    return max(_ratio_on_cut(ranks, n, capacities, a, b) for a, b in cuts(ranks))


def check_size(n: int) -> None:
    if n > MAX_AGENTS:
        raise ValueError(f"n is {n:,}: exact ratios are limited to {MAX_AGENTS:,} agents")


def cuts(ranks: Sequence[int]) -> list[tuple[int, int]]:
    """The cuts that can be the worst.

    Either nobody is at 1/2, and the cut is just below or above a site; or the agents at 1/2 run
    from one site to another.
    """
    sites = sorted(set(ranks))
    beside_sites = sorted({*sites, *(rank - 1 for rank in sites)})
    site_to_site = combinations_with_replacement(sites, 2)
    return [(a, a) for a in beside_sites] + [(first - 1, last) for first, last in site_to_site]


def _ratio_on_cut(
    ranks: Sequence[int], n: int, capacities: tuple[int, ...], a: int, b: int
) -> Fraction:
    crowds, seats = (a, b - a, n - b), [0, 0, 0]
    for rank, k in zip(ranks, capacities, strict=True):
        seats[0 if rank <= a else 1 if rank <= b else 2] += k
    optimum, _ = _optimum_on_points(crowds, capacities)
    return optimum / Fraction(doubled_welfare(crowds, seats, min), 2)


def doubled_welfare(
    crowds: Sequence[Any], seats: Sequence[Any] | np.ndarray, least: Callable[..., Any] = np.minimum
) -> Any:
    """Twice the equilibrium welfare, with these numbers of agents and of seats at 0, 1/2 and 1.

    Agents who find a seat at their own point gain 1. Of the others, as many as can go from an end
    to the middle, or from the middle to an end, and gain 1/2. The rest gain nothing.

    The numbers may be arrays. For plain integers, `least=min` is quicker.
    """
    stay_at_ends = least(crowds[0], seats[0]) + least(crowds[2], seats[2])
    stay_in_middle = least(crowds[1], seats[1])
    go_inward = least(crowds[0] + crowds[2] - stay_at_ends, seats[1] - stay_in_middle)
    go_outward = least(crowds[1] - stay_in_middle, seats[0] + seats[2] - stay_at_ends)
    return 2 * (stay_at_ends + stay_in_middle) + go_inward + go_outward


@lru_cache(maxsize=4096)  # A sweep over ranks meets the same crowds again and again.
def _optimum_on_points(
    crowds: tuple[int, int, int], capacities: tuple[int, ...]
) -> tuple[Fraction, tuple[Fraction, ...]]:
    """The optimum for these numbers of agents at 0, 1/2 and 1, and the facilities' places in it."""
    seats, placements = groupings(capacities)
    doubled = doubled_welfare(crowds, seats.T)
    return Fraction(int(doubled.max()), 2), placements[doubled.argmax()]


@lru_cache(maxsize=64)
def groupings(capacities: tuple[int, ...]) -> tuple[np.ndarray, list[tuple[Fraction, ...]]]:
    """The ways to group the seats at 0, 1/2 and 1, one to a row, and a placement for each."""
    ways: dict[tuple[int, int, int], tuple[Fraction, ...]] = {(0, 0, 0): ()}
    for k in capacities:
        so_far, ways = ways, {}
        for (left, middle, right), placement in so_far.items():
            ways[left, middle + k, right] = (*placement, _HALF)
            ways[left + k, middle, right] = (*placement, _ZERO)
            ways[left, middle, right + k] = (*placement, _ONE)
        if len(ways) > MAX_GROUPINGS or len(ways) * len(capacities) ** 2 > MAX_CELLS:
            raise ValueError(
                f"capacities {text(capacities)} can be grouped in too many ways: the limits are "
                f"{MAX_GROUPINGS:,} groupings, and {MAX_CELLS:,} groupings times m²"
            )
    return np.array(list(ways)), list(ways.values())

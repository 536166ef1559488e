"""The exact approximation ratio of a stable percentile mechanism on the line.

The supremum of SW_UB / SW_M over [0, 1]^n is attained with every agent at 0, 1/2 or 1, at one of
O(m²) ways to cut the ranks, and there an equilibrium attains SW_UB. So it is also the supremum
against the true optimum. docs/proofs.md has the proof; `cflp.search` does not assume it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from cflp._support.text import Described, text
from cflp.game import Scene, equilibrium_scene
from cflp.mechanisms import Percentile, checked
from cflp.stability import MAX_AGENTS, Instability, is_stable

#: Limits: ways to share the capacities between three points, and those times the cuts.
MAX_SHARES = 200_000
MAX_CELLS = 200_000_000

_POINTS = (Fraction(0), Fraction(1, 2), Fraction(1))


class NotStableError(ValueError):
    """The mechanism has no approximation ratio; `witness` holds two equilibria that differ."""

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
    """An instance that attains the ratio. `optimum` is the true optimum, and equals SW_UB."""

    agents: tuple[Fraction, ...]
    capacities: tuple[int, ...]
    facilities: tuple[Fraction, ...]
    welfare: Fraction
    optimal_facilities: tuple[Fraction, ...]
    optimum: Fraction

    @property
    def ratio(self) -> Fraction:
        return self.optimum / self.welfare

    @property
    def scenes(self) -> tuple[Scene, ...]:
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


def doubled_welfare(
    crowds: Sequence[Any], room: Sequence[Any] | np.ndarray, least: Any = np.minimum
) -> Any:
    """Twice the equilibrium welfare with these many agents and seats at 0, 1/2 and 1.

    The counts may be arrays. For plain integers, `least=min` is quicker.
    """
    home = [least(agents, seats) for agents, seats in zip(crowds, room, strict=True)]
    ends = home[0] + home[2]
    inward = least(room[1] - home[1], crowds[0] + crowds[2] - ends)
    outward = least(crowds[1] - home[1], room[0] + room[2] - ends)
    return 2 * (ends + home[1]) + inward + outward


@lru_cache(maxsize=64)
def shares(capacities: tuple[int, ...]) -> dict[tuple[int, ...], tuple[int, ...]]:
    """Each way to share the seats between the three points, with the point of each facility."""
    ways: dict[tuple[int, ...], tuple[int, ...]] = {(0, 0, 0): ()}
    for k in capacities:
        ways = {
            (a + k * (point == 0), b + k * (point == 1), c + k * (point == 2)): (*points, point)
            for (a, b, c), points in ways.items()
            for point in (1, 0, 2)
        }
        if len(ways) > MAX_SHARES or len(ways) * len(capacities) ** 2 > MAX_CELLS:
            raise ValueError(
                f"capacities {text(capacities)} can be grouped in too many ways: the limits are "
                f"{MAX_SHARES:,} groupings, and {MAX_CELLS:,} groupings times m²"
            )
    return ways


def cuts(ranks: Sequence[int]) -> list[tuple[int, int]]:
    """Candidate instances (a, b): ranks up to a are at 0, those up to b at 1/2, the rest at 1."""
    sites = sorted(set(ranks))
    splits = sorted({rank - side for rank in sites for side in (0, 1)})
    middles = combinations_with_replacement(sites, 2)
    return [(a, a) for a in splits] + [(first - 1, last) for first, last in middles]


def check_size(n: int) -> None:
    if n > MAX_AGENTS:
        raise ValueError(f"n is {n:,}: exact ratios are limited to {MAX_AGENTS:,} agents")


class _Instance(NamedTuple):
    ratio: Fraction
    doubled_welfare: int
    crowds: tuple[int, int, int]
    #: The point of each facility, under the mechanism and in the optimum.
    points: Sequence[int]
    optimal_points: Sequence[int]


@lru_cache(maxsize=64)
def _rooms(sizes: tuple[int, ...]) -> tuple[np.ndarray, list[tuple[int, ...]]]:
    ways = shares(sizes)
    return np.array(list(ways)).T, list(ways.values())


@lru_cache(maxsize=4096)  # A sweep over ranks meets the same crowds again and again.
def _optimum(crowds: tuple[int, int, int], sizes: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
    """Twice the optimum, and the point of each facility in it."""
    rooms, placements = _rooms(sizes)
    welfares = doubled_welfare(crowds, rooms)
    return int(welfares.max()), placements[welfares.argmax()]


def _worst_instance(ranks: Sequence[int], n: int, sizes: tuple[int, ...]) -> _Instance:
    def instance(a: int, b: int) -> _Instance:
        crowds, room = (a, b - a, n - b), [0, 0, 0]
        points = [(rank > a) + (rank > b) for rank in ranks]
        for point, k in zip(points, sizes, strict=True):
            room[point] += k
        own, (best, optimal) = doubled_welfare(crowds, room, min), _optimum(crowds, sizes)
        return _Instance(Fraction(best, own), own, crowds, points, optimal)

    return max((instance(*cut) for cut in cuts(ranks)), key=lambda found: found.ratio)


def worst_ratio(ranks: Sequence[int], n: int, sizes: tuple[int, ...]) -> Fraction:
    """The ratio of ranks that are known to be stable. With no instance to list, n is unlimited."""
    return _worst_instance(ranks, n, sizes).ratio


def worst_case(mechanism: Percentile, n: int, capacities: Any) -> WorstCase:
    """The supremum of SW_opt / SW_M over all positions of `n` agents on the line.

    Raises `NotStableError`, a ValueError, if the mechanism is not equilibrium stable.
    """
    n, sizes = checked(mechanism, n, capacities, line_only="worst_case")
    check_size(n)
    if witness := is_stable(mechanism, n, sizes).witness:
        raise NotStableError(witness)
    ratio, own, crowds, points, optimal = _worst_instance(mechanism.ranks(n), n, sizes)
    return WorstCase(
        agents=sum(((point,) * count for point, count in zip(_POINTS, crowds, strict=True)), ()),
        capacities=sizes,
        facilities=tuple(_POINTS[point] for point in points),
        welfare=Fraction(own, 2),
        optimal_facilities=tuple(_POINTS[point] for point in optimal),
        optimum=ratio * own / 2,
    )

"""Settings (n, capacities, ranks), and the families of them that the theorems speak of."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, combinations_with_replacement, islice, pairwise, product
from math import ceil
from typing import Any, Generic, TypeVar

from cflp._support.text import text
from cflp.clusters import contested
from cflp.inputs import whole
from cflp.mechanisms import Percentile

Case = TypeVar("Case")

#: Families grow like n^m, and are refused past this many candidates.
MAX_SETTINGS = 500_000


@dataclass(frozen=True)
class Setting:
    """A number of agents, capacities and ranks: all that fixes a mechanism's guarantee."""

    n: int
    capacities: tuple[int, ...]
    #: 1-based, with one row for each axis off the line; empty if the claim is to choose them.
    ranks: tuple[Any, ...] = ()

    @property
    def m(self) -> int:
        return len(self.capacities)

    @property
    def total(self) -> int:
        """K, the number of seats."""
        return sum(self.capacities)

    @property
    def slack(self) -> int:
        """The paper's Δ: how many agents go unserved."""
        return self.n - self.total

    @property
    def gap(self) -> int:
        """The smallest difference between consecutive ranks."""
        return min(b - a for a, b in pairwise(self.ranks))

    @property
    def stable(self) -> bool:
        """Whether the ranks are ES on the line, by the counting rule."""
        return contested(self.ranks, self.capacities) is None

    @property
    def mechanism(self) -> Percentile:
        return Percentile.from_ranks(self.ranks, self.n)

    def at(self, ranks: Iterable[Any]) -> "Setting":
        """The same agents and capacities, with these ranks."""
        return replace(self, ranks=tuple(ranks))

    def __str__(self) -> str:
        ranks = f", ranks {text(self.ranks)}" if self.ranks else ""
        return f"n={self.n}, k={text(self.capacities)}{ranks}"


#: Gives the ranks of every mechanism in a class, such as `wide_gap` below.
RankClass = Callable[[Setting], Iterable[tuple[Any, ...]]]


@dataclass(frozen=True)
class Family(Generic[Case]):
    """Cases in order of size, so that the first failure is a smallest one."""

    description: str
    cases: tuple[Case, ...]

    def where(self, keep: Callable[[Case], bool], description: str) -> "Family[Case]":
        """The cases that meet a condition, which `description` says in words."""
        return Family(f"{self.description}, {description}", tuple(filter(keep, self.cases)))

    def up_to(self: "Family[Setting]", n: int) -> "Family[Setting]":
        """The settings with at most `n` agents."""
        description = re.sub(
            r"n ≤ (\d+)", lambda old: f"n ≤ {min(n, int(old[1]))}", self.description
        )
        return Family(description, tuple(s for s in self.cases if s.n <= n))

    def __len__(self) -> int:
        return len(self.cases)

    def __iter__(self) -> Iterator[Case]:
        return iter(self.cases)

    def __repr__(self) -> str:
        return f"{len(self):,} cases: {self.description}"


def _family(description: str, settings: Iterable[Setting]) -> Family[Setting]:
    cases = tuple(islice(settings, MAX_SETTINGS + 1))
    if len(cases) > MAX_SETTINGS:
        raise ValueError(f"{description}: more than {MAX_SETTINGS:,} settings; lower n_max")
    return Family(description, cases)


def _agent_counts(n_max: int) -> range:
    return range(3, whole(n_max, "n_max", least=3) + 1)


def _partitions(total: int, parts: int, largest: int) -> Iterator[tuple[int, ...]]:
    """The ways to write `total` as a sum of `parts` falling numbers, none above `largest`."""
    if parts == 0:
        yield ()
        return
    for first in range(ceil(total / parts), min(largest, total - parts + 1) + 1):
        yield from ((first, *rest) for rest in _partitions(total - first, parts - 1, first))


def capacities(n_max: int, m: int = 2) -> Family[Setting]:
    """Every n up to `n_max`, with every k1 ≥ … ≥ km of total below n."""
    settings = (
        Setting(n, sizes)
        for n in _agent_counts(n_max)
        for total in range(m, n)
        for sizes in _partitions(total, m, total)
    )
    return _family(f"m = {m}, n ≤ {n_max}", settings)


def equal_capacities(n_max: int, m_max: int) -> Family[Setting]:
    """Every n up to `n_max`, with 3 to `m_max` facilities of one capacity."""
    settings = (
        Setting(n, (k,) * m)
        for n in _agent_counts(n_max)
        for m in range(3, min(whole(m_max, "m_max", least=3), n) + 1)
        for k in range(1, (n - 1) // m + 1)
    )
    return _family(f"3 ≤ m ≤ {m_max}, equal capacities, n ≤ {n_max}", settings)


def with_ranks(family: Family[Setting], ranks: RankClass, description: str) -> Family[Setting]:
    """Each setting of `family` with each choice of ranks."""
    settings = (s.at(choice) for s in family for choice in ranks(s))
    return _family(f"{family.description}, {description}", settings)


def locations(ranks: Iterable[int]) -> int:
    """The number of locations that these ranks use, if a run of consecutive ranks counts as one."""
    return 1 + sum(right - left > 1 for left, right in pairwise(sorted(ranks)))


def any_ranks(s: Setting) -> Iterator[tuple[int, ...]]:
    """All ranks, except that equal capacities throughout need only one order."""
    if len(set(s.capacities)) == 1:
        return combinations_with_replacement(range(1, s.n + 1), s.m)
    return product(range(1, s.n + 1), repeat=s.m)


def spaced(s: Setting, gap: int) -> Iterator[tuple[int, ...]]:
    """Ascending ranks at least `gap` apart."""
    for base in combinations_with_replacement(range(1, s.n + 1 - gap * (s.m - 1)), s.m):
        yield tuple(rank + gap * j for j, rank in enumerate(base))


def wide_gap(s: Setting) -> Iterator[tuple[int, ...]]:
    return spaced(s, 2)


def grouped(s: Setting, groups: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Groups of this many facilities each, at every ascending choice of different ranks."""
    for sites in combinations(range(1, s.n + 1), len(groups)):
        yield tuple(rank for rank, size in zip(sites, groups, strict=True) for _ in range(size))


def far_apart(s: Setting) -> Iterator[tuple[int, ...]]:
    """The wide gaps that meet Theorem 3's condition: the class of Theorems 4 and 5."""
    return spaced(s, max(2, s.total - 1))


def all_aside(s: Setting) -> Iterator[tuple[int, ...]]:
    """Two groups, as even as possible, with the larger on the left."""
    return grouped(s, ((s.m + 1) // 2, s.m // 2))


def all_in_one(s: Setting) -> Iterator[tuple[int, ...]]:
    return ((rank,) * s.m for rank in range(1, s.n + 1))


def side_by_side(s: Setting) -> Iterator[tuple[int, ...]]:
    """The first facilities at one rank and the others at the next; mirror images are left out."""
    return ((i,) * j + (i + 1,) * (s.m - j) for i in range(1, s.n) for j in range(1, s.m))


def median(s: Setting) -> tuple[int, ...]:
    return Percentile([0.5] * s.m).ranks(s.n)


def matrices(s: Setting, dimension: int = 2) -> Iterator[tuple[tuple[int, ...], ...]]:
    """All d × m matrices of ranks, up to swapping axes and mirroring each."""
    rows = product(range(1, s.n + 1), repeat=s.m)
    distinct = [row for row in rows if row <= tuple(s.n + 1 - rank for rank in row)]
    return combinations_with_replacement(distinct, dimension)

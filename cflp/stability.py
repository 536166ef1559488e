"""Equilibrium stability: do all equilibria have the same welfare, whatever the positions?"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import accumulate
from typing import Any

from cflp.clusters import Cluster, contested, free_agents
from cflp.display import Described, text
from cflp.game import Game, Profile, Scene, Welfare, extreme_scenes
from cflp.mechanisms import Percentile, checked, rank_rows
from cflp.positions import Points, Position

#: Off the line, the search for a witness draws this many instances, or fewer for large n.
SEARCH_INSTANCES = 20_000
SEARCH_AGENTS = 500_000
#: A witness lists every agent, and is built for at most this many.
MAX_AGENTS = 10_000_000

_UNSTABLE = "Not equilibrium stable."


@dataclass(frozen=True)
class Instability(Described):
    """A game with equilibria of different welfare."""

    game: Game

    @property
    def agents(self) -> tuple[Position, ...]:
        return self.game.agents

    @property
    def welfares(self) -> list[Welfare]:
        return self.game.welfares()

    @property
    def profiles(self) -> tuple[Profile, Profile]:
        return self.game.extreme_equilibria()

    @property
    def scenes(self) -> tuple[Scene, ...]:
        return extreme_scenes(self.game)

    def __str__(self) -> str:
        return (
            f"Agents {text(self.agents)} with facilities {text(self.game.facilities)} have "
            f"equilibria of welfare {text(self.welfares[0])} and {text(self.welfares[-1])}."
        )


@dataclass(frozen=True)
class Stability(Described):
    """Truthy only where stability is proved. `stable` is None where it is undecided."""

    stable: bool | None
    reason: str
    _instance: Callable[[], Game] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def witness(self) -> Instability | None:
        """Built on first use, so that the answer itself is immediate at any n."""
        return Instability(self._instance()) if self._instance else None

    def __bool__(self) -> bool:
        return self.stable is True

    def __str__(self) -> str:
        return f"{self.reason} {self.witness or ''}".strip()


def is_stable(mechanism: Percentile, n: int, capacities: Any) -> Stability:
    """Decide whether all equilibria have the same welfare on every instance with `n` agents.

    On the line the answer is exact at any n. In higher dimensions it is a proof, a witness or
    "undecided", and speaks of welfare alone: there, percentile mechanisms can be manipulable.
    """
    n, sizes = checked(mechanism, n, capacities)
    rows = rank_rows(mechanism, n)
    for axis, ranks in enumerate(rows):
        if pair := contested(ranks, sizes):
            instance = partial(_one_undecided_agent, mechanism, n, sizes, axis, *pair)
            return Stability(False, _UNSTABLE, instance)
    if len(rows) == 1:
        return Stability(True, "Equilibrium stable: no two clusters of facilities share an agent.")

    if reason := _proof(rows, n, sizes):
        return Stability(
            True,
            f"All equilibria have the same welfare: {reason}. "
            "Truthfulness is not established off the line.",
        )
    instances = min(SEARCH_INSTANCES, SEARCH_AGENTS // n)
    for agents in _tied_instances(rows, n, instances):
        instance = partial(Game, agents, mechanism(agents), sizes)
        if len(instance().welfares()) > 1:
            return Stability(False, _UNSTABLE, instance)
    return Stability(
        None, f"Undecided: no proof applies, and {instances:,} random instances gave no witness."
    )


def _proof(rows: Sequence[Sequence[int]], n: int, capacities: tuple[int, ...]) -> str | None:
    """The cases in higher dimensions that docs/methods.md proves stable."""
    moving = [set(ranks) for ranks in rows if len(set(ranks)) > 1]
    if not moving or (len(moving) == 1 and max(moving[0]) - min(moving[0]) < len(moving[0])):
        return "the facilities differ on at most one axis, at consecutive ranks"
    gaps = sorted(max(ranks) - min(ranks) for ranks in rows)
    if capacities == (1, 1) and (gaps == [1, n - 1] or gaps == [2, 2] == [n - 1, n - 1]):
        return "if an agent has a choice between these two seats, the other seat is worth the same"
    return None


def _one_undecided_agent(
    mechanism: Percentile, n: int, sizes: Sequence[int], axis: int, left: Cluster, right: Cluster
) -> Game:
    """On one axis: the clusters at 0.2 and 0.4, both with room, and one free agent at 0.3."""
    if n > MAX_AGENTS:
        raise ValueError(f"n is {n:,}: witnesses are limited to {MAX_AGENTS:,} agents")
    free = free_agents(rank_rows(mechanism, n)[axis], n)
    tied = free[min(left.offset + left.spare, right.offset) - 1]
    first, last = left.sites[0][0] - 1, right.sites[-1][0]
    axes = [[0] * n] * mechanism.dimension
    axes[axis] = (
        [0] * first + [2] * (tied - first) + [3] + [4] * (last - tied - 1) + [10] * (n - last)
    )
    agents = Points(tuple(axes), 10)
    return Game(agents, mechanism(agents), sizes)


def _tied_instances(rows: Sequence[Sequence[int]], n: int, count: int) -> Iterator[Points]:
    """Of `count` seeded random instances, those where agent 0 can be set midway between sites.

    Each draw varies at most two axes or all of them; the others stay at 0.
    """
    rng = random.Random(0)
    for _ in range(count):
        varied = rng.sample(range(len(rows)), rng.choice((2, len(rows))))
        pair = rng.sample(range(len(rows[0])), 2)
        axes, ends = [], []
        for axis, ranks in enumerate(rows):
            own = min(n, max(1, rng.choice(ranks) + rng.randint(-1, 1)))
            marks = (*ranks, own, rng.randint(1, n), rng.randint(1, n)) if axis in varied else ()
            steps = [0] * n
            for cut in sorted({mark + side for mark in marks for side in (-1, 0)} - {0, n}):
                steps[cut] = rng.choice((0, 0, 1, 1, 1, 2, 6, 20))
            column = list(accumulate(steps))
            ends.append([column[ranks[j] - 1] for j in pair])
            first = column.pop(own - 1)
            if rng.random() < 0.3:
                rng.shuffle(column)
            axes.append([first, *column[:: rng.choice((1, -1))]])
        # Slide agent 0 along one axis onto the bisector of the pair.
        lean = sum((b - a) * (2 * x[0] - a - b) for x, (a, b) in zip(axes, ends, strict=True))
        slid = rng.choice(varied)
        if width := ends[slid][1] - ends[slid][0]:
            axes = [[2 * abs(width) * x for x in axis] for axis in axes]
            axes[slid][0] -= lean if width > 0 else -lean
            if axes[slid][0] >= 0:
                yield Points(tuple(axes), max(map(max, axes)))

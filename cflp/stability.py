"""Equilibrium stability: do all equilibria have the same welfare, whatever the positions?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from cflp import plane
from cflp._support.text import Described, text
from cflp.clusters import Cluster, contested, free_agents
from cflp.game import Game, Profile, Scene, Welfare, extreme_scenes
from cflp.inputs import Points, Position
from cflp.mechanisms import Percentile, checked, rank_rows

#: A witness lists every agent, and is built for at most this many.
MAX_AGENTS = 10_000_000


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
    """Truthy if the mechanism is stable; otherwise it has a `witness`."""

    stable: bool
    reason: str
    _instance: Callable[[], Game] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def witness(self) -> Instability | None:
        """Built on first use, so that the answer itself is immediate at any n."""
        return Instability(self._instance()) if self._instance else None

    def __bool__(self) -> bool:
        return self.stable

    def __str__(self) -> str:
        try:
            return f"{self.reason} {self.witness or ''}".strip()
        except ValueError as limit:
            return f"{self.reason} No instance is shown: {limit}."


def is_stable(mechanism: Percentile, n: int, capacities: Any) -> Stability:
    """Decide whether all equilibria have the same welfare on every instance with `n` agents.

    The answer is exact and immediate at any n, in any dimension. Off the line, distance is
    Euclidean and the answer speaks of welfare alone: there, every percentile mechanism is
    manipulable.
    """
    n, sizes = checked(mechanism, n, capacities)
    rows = rank_rows(mechanism, n)
    if len(rows) == 1:
        if not (pair := contested(rows[0], sizes)):
            return Stability(
                True, "Equilibrium stable: no two clusters of facilities share an agent."
            )
        agents = partial(_one_undecided_agent, rows[0], n, *pair)
    elif reason := plane.reason(rows, n, sizes):
        return Stability(
            True,
            f"All equilibria have the same welfare: {reason}. But with Euclidean distance an agent "
            "can gain by misreporting; cflp.audit shows how.",
        )
    else:
        agents = partial(plane.unstable_agents, rows, n, sizes)
    return Stability(False, "Not equilibrium stable.", partial(_game, mechanism, n, sizes, agents))


def _game(
    mechanism: Percentile, n: int, capacities: Sequence[int], build: Callable[[], Points]
) -> Game:
    if n > MAX_AGENTS:
        raise ValueError(f"n is {n:,}: witnesses are limited to {MAX_AGENTS:,} agents")
    agents = build()
    return Game(agents, mechanism(agents), capacities)


def _one_undecided_agent(ranks: Sequence[int], n: int, left: Cluster, right: Cluster) -> Points:
    """The clusters at 0.2 and 0.4, both with room, and one free agent at 0.3."""
    tied = free_agents(ranks, n)[min(left.offset + left.spare, right.offset) - 1]
    first, last = left.sites[0][0] - 1, right.sites[-1][0]
    tenths = [0] * first + [2] * (tied - first) + [3] + [4] * (last - tied - 1) + [10] * (n - last)
    return Points((tenths,), 10)

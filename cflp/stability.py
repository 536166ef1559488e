"""Equilibrium stability: do all equilibria have the same welfare, whatever the positions?

For a percentile mechanism that depends only on the ranks and the capacities. `cflp.clusters` has
the rule for the line, and `cflp.plane` the rule for higher dimensions. Where the answer is no, a
*witness* shows it: an instance with one agent midway between two facilities, whose choice changes
who else is served.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from cflp import plane
from cflp._support.text import Described, text
from cflp.clusters import Cluster, contested, free_agents
from cflp.game import Game, Profile, Scene, Welfare, extreme_scenes
from cflp.inputs import Capacities, Points, Position
from cflp.mechanisms import Percentile, as_setting, rank_rows

#: A witness lists every agent, and is built for at most this many.
MAX_AGENTS = 10_000_000


@dataclass(frozen=True)
class Instability(Described):
    """A game with equilibria of different welfare.

    Attributes
    ----------
    game : Game
        The agents, with the facilities where the mechanism puts them.

    Examples
    --------
    >>> import cflp
    >>> witness = cflp.is_stable(cflp.Percentile([0.25, 0.75]), 5, [2, 2]).witness
    >>> [witness.game.welfare(profile) for profile in witness.profiles]
    [Fraction(7, 2), Fraction(37, 10)]
    """

    game: Game

    @property
    def agents(self) -> tuple[Position, ...]:
        """The agents' positions."""
        return self.game.agents

    @property
    def welfares(self) -> list[Welfare]:
        """The distinct equilibrium welfares, ascending."""
        return self.game.welfares()

    @property
    def profiles(self) -> tuple[Profile, Profile]:
        """A worst and a best equilibrium."""
        return self.game.extreme_equilibria()

    @property
    def scenes(self) -> tuple[Scene, ...]:
        """Those two equilibria, for `cflp.draw`."""
        return extreme_scenes(self.game)

    def __str__(self) -> str:
        return (
            f"Agents {text(self.agents)} with facilities {text(self.game.facilities)} have "
            f"equilibria of welfare {text(self.welfares[0])} and {text(self.welfares[-1])}."
        )


@dataclass(frozen=True)
class Stability(Described):
    """The answer of `cflp.is_stable`. It is truthy if the mechanism is stable.

    Attributes
    ----------
    stable : bool
        Whether all equilibria have the same welfare, on every instance.
    reason : str
        The answer in words.
    witness : Instability or None
        An instance with equilibria of different welfare, if there is one.

    Examples
    --------
    >>> import cflp
    >>> answer = cflp.is_stable(cflp.Percentile([0, 1]), 5, [2, 2])
    >>> answer.stable, answer.witness
    (True, None)
    """

    stable: bool
    reason: str
    #: Builds the witness's game.
    _instance: Callable[[], Game] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def witness(self) -> Instability | None:
        """An instance with equilibria of different welfare, built on first use."""
        return Instability(self._instance()) if self._instance else None

    def __bool__(self) -> bool:
        return bool(self.stable)

    def __str__(self) -> str:
        try:
            return f"{self.reason} {self.witness}" if self.witness else self.reason
        except ValueError as limit:
            return f"{self.reason} No instance is shown: {limit}."


def is_stable(mechanism: Percentile, n: int, capacities: Capacities) -> Stability:
    """Decide whether all of a mechanism's equilibria have the same welfare, on every instance.

    The answer is exact and immediate at any n, in any dimension. Off the line, distance is
    Euclidean and the answer speaks of welfare alone: there, every percentile mechanism is
    manipulable.

    Parameters
    ----------
    mechanism : Percentile
        The mechanism, in any dimension.
    n : int
        The number of agents.
    capacities : sequence of int
        One for each of the mechanism's facilities. They must add up to less than n.

    Returns
    -------
    Stability
        Truthy if the mechanism is stable. Otherwise its `witness` has the `agents`, `game`,
        `profiles` and `welfares` of a counterexample, for n up to 10 million.

    Examples
    --------
    >>> import cflp
    >>> quartiles = cflp.Percentile([0.25, 0.75])
    >>> bool(cflp.is_stable(quartiles, n=9, capacities=[2, 2]))
    True
    >>> cflp.is_stable(quartiles, n=5, capacities=[2, 2]).witness.welfares
    [Fraction(7, 2), Fraction(37, 10)]
    """
    n, capacities = as_setting(mechanism, n, capacities)
    rows = rank_rows(mechanism, n)
    if len(rows) == 1 and not contested(rows[0], capacities):
        return Stability(True, "Equilibrium stable: no two clusters of facilities share an agent.")
    if len(rows) > 1 and (reason := plane.why_stable(rows, n, capacities)):
        return Stability(
            True,
            f"All equilibria have the same welfare: {reason}. But with Euclidean distance an agent "
            "can gain by misreporting; cflp.audit shows how.",
        )
    build_witness = partial(_unstable_game, mechanism, n, capacities)
    return Stability(False, "Not equilibrium stable.", build_witness)


def _unstable_game(mechanism: Percentile, n: int, capacities: Sequence[int], *_: object) -> Game:
    """The witness's game. Pickles from version 0.1 pass further arguments, which are not needed."""
    if n > MAX_AGENTS:
        raise ValueError(f"n is {n:,}: witnesses are limited to {MAX_AGENTS:,} agents")
    rows = rank_rows(mechanism, n)
    if len(rows) == 1 and (pair := contested(rows[0], capacities)):
        agents = _tie_between_clusters(rows[0], n, *pair)
    else:
        agents = plane.unstable_agents(rows, n, capacities)
    return Game(agents, mechanism(agents), capacities)


def _tie_between_clusters(ranks: Sequence[int], n: int, left: Cluster, right: Cluster) -> Points:
    """The two clusters at 0.2 and 0.4, one free agent at 0.3, and everyone else at 0 or 1.

    The left cluster gets too few free agents to fill it. So does the right one, because the
    counting rule fails.
    """
    free_up_to_tie = min(left.free_before + left.spare, right.free_before)
    tied_rank = free_agents(ranks, n)[free_up_to_tie - 1] + 1
    first_rank, last_rank = left.sites[0][0], right.sites[-1][0]
    below = [0] * (first_rank - 1) + [2] * (tied_rank - first_rank)
    above = [4] * (last_rank - tied_rank) + [10] * (n - last_rank)
    return Points(([*below, 3, *above],), scale=10)

"""The first-come-first-served game.

Each agent picks a facility. Facility j serves the k_j closest of those who picked it, and earlier
agents win ties. A served agent gains the cube's diameter less their distance; the rest gain 0.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn

from cflp import equilibria
from cflp._support.text import Described, text
from cflp.distances import UNREACHABLE, as_columns, as_metric, measure
from cflp.equilibria import Served
from cflp.inputs import Position, as_capacities, as_points, items, whole

Profile = tuple[int, ...]
#: A Fraction; a float under Euclidean distance off the line, where distances are square roots.
Welfare = Any

#: Square roots are summed as integers with this many parts to the unit.
_PARTS = 10**60


class Game(Described):
    """Agents and facilities in the unit cube, with total capacity below the number of agents.

    Parameters
    ----------
    agents, facilities
        Numbers in [0, 1], or rows of an (n, d) and an (m, d) array.
    capacities
        One positive whole number for each facility.
    metric
        "euclidean" or "manhattan". The cube's diameter is √d in the first and d in the second.
    """

    metric = "euclidean"

    def __init__(
        self, agents: Any, facilities: Any, capacities: Any, metric: str = "euclidean"
    ) -> None:
        self.metric = as_metric(metric)
        people, sites = as_points(agents, "agents"), as_points(facilities, "facilities")
        if people.dimension != sites.dimension:
            raise ValueError(
                f"agents has dimension {people.dimension} but facilities has dimension "
                f"{sites.dimension}: they must match"
            )
        self.capacities = as_capacities(capacities, len(people), len(sites))
        self.dimension = people.dimension
        self._scale = math.lcm(people.scale, sites.scale)
        self._agents, self._facilities = people.over(self._scale), sites.over(self._scale)
        self._diameter = self.dimension * self._scale ** (2 if self._squared else 1)

    @staticmethod
    def from_distances(matrix: Any, capacities: Any, diameter: Any = None) -> "Game":
        """The same exact game on any distances, such as the shortest paths of a graph.

        Parameters
        ----------
        matrix
            One row for each agent and one column for each facility. An entry of `inf` means that
            there is no route: an agent who picks that facility takes no seat and gains 0.
        diameter
            A served agent gains this less their distance. The default is the largest finite entry.
        """
        return _GivenDistances(matrix, capacities, diameter)

    @cached_property
    def agents(self) -> tuple[Position, ...]:
        return self._agents.positions()

    @cached_property
    def facilities(self) -> tuple[Position, ...]:
        return self._facilities.positions()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Game) and self._definition == other._definition

    def __hash__(self) -> int:
        return hash(self._definition)

    @property
    def _definition(self) -> tuple[Any, ...]:
        return self.agents, self.facilities, self.capacities, self._squared

    @property
    def _layout(self) -> str:
        return f"agents {text(self.agents)}, facilities {text(self.facilities)}"

    def __repr__(self) -> str:
        metric = "" if self.metric == "euclidean" else f", metric={self.metric!r}"
        return (
            f"Game(agents={text(self.agents)}, facilities={text(self.facilities)}, "
            f"capacities={text(self.capacities)}{metric})"
        )

    def equilibrium(self) -> Profile:
        """The equilibrium that seats the closest free pair first; the unserved pick facility 0."""
        return tuple(facility or 0 for facility in first_outcome(self)[0])

    def equilibria(self) -> Iterator[Profile]:
        """Lazily yield one profile for each distinct equilibrium outcome; see `served`."""
        found = equilibria.every_outcome(self._distances, self.capacities, self._diameter)
        return map(self._profile, found)

    def welfares(self) -> list[Welfare]:
        """The distinct equilibrium welfares, ascending.

        Sums of square roots are told apart to 50 decimal places and returned as floats.
        """
        return [self._number(total) for total in self._by_welfare]

    def extreme_equilibria(self) -> tuple[Profile, Profile]:
        """An equilibrium of the lowest welfare, and one of the highest."""
        builders = list(self._by_welfare.values())
        return self._unmerged(builders[0]()), self._unmerged(builders[-1]())

    def served(self, profile: Any) -> Served:
        """For each agent, the facility that serves them under `profile`, or None."""
        served: list[int | None] = [None] * self._n
        for facility, seats in enumerate(self._seats(profile)):
            for _, agent in seats:
                served[agent] = facility
        return tuple(served)

    def utilities(self, profile: Any) -> tuple[Welfare, ...]:
        """Each agent's utility when agent i picks facility `profile[i]`."""
        utilities = [self._number(0)] * self._n
        for seats in self._seats(profile):
            for distance, agent in seats:
                utilities[agent] = self._number(self._utility(distance))
        return tuple(utilities)

    def welfare(self, profile: Any) -> Welfare:
        """The sum of the utilities under `profile`."""
        seated = (distance for seats in self._seats(profile) for distance, _ in seats)
        return self._number(sum(map(self._utility, seated)))

    def is_equilibrium(self, profile: Any) -> bool:
        """Whether no agent gains by picking another facility."""
        seating = self._seats(profile)
        own = {agent: distance for seats in seating for distance, agent in seats}
        return not any(
            distance < own.get(agent, self._diameter)
            and (len(seats) < capacity or (distance, agent) < seats[-1])
            for column, seats, capacity in zip(
                self._distances, seating, self.capacities, strict=True
            )
            for agent, distance in enumerate(column)
        )

    @property
    def _n(self) -> int:
        return len(self._agents)

    @cached_property
    def _squared(self) -> bool:
        """Whether distances are held as their squares, which keeps them integers."""
        return self.metric == "euclidean" and self.dimension > 1

    def _site(self, facility: int) -> tuple[int, ...]:
        """What facilities that are interchangeable have in common."""
        return tuple(axis[facility] for axis in self._facilities.axes)

    def _column(self, facility: int) -> list[int]:
        """Scaled distances from a facility to every agent."""
        return measure(self._agents.axes, self._site(facility), self._squared)

    @cached_property
    def _distances(self) -> list[list[int]]:
        return [self._column(facility) for facility in range(len(self.capacities))]

    @cached_property
    def _reach(self) -> int:
        return math.isqrt(self._diameter * _PARTS**2)

    def _utility(self, distance: int) -> int:
        if not self._squared:
            return self._diameter - distance
        return self._reach - math.isqrt(distance * _PARTS**2)

    def _number(self, total: int) -> Welfare:
        if not self._squared:
            return Fraction(total, self._scale)
        return total / (self._scale * _PARTS)

    def _seats(self, profile: Any) -> list[list[tuple[int, int]]]:
        """For each facility, the (distance, agent) pairs that it serves, nearest first."""
        picks, n, m = items(profile, "profile"), self._n, len(self.capacities)
        if len(picks) != n:
            raise ValueError(f"profile has length {len(picks)}: it needs one pick for each of {n}")
        queues: list[list[int]] = [[] for _ in range(m)]
        for agent, pick in enumerate(picks):
            facility = pick if type(pick) is int else whole(pick, "profile", least=0)
            if not 0 <= facility < m:
                raise ValueError(f"profile[{agent}] is {pick}: facilities run from 0 to {m - 1}")
            queues[facility].append(agent)
        seating = []
        for facility, (queue, capacity) in enumerate(zip(queues, self.capacities, strict=True)):
            column = self._column(facility)
            queue.sort(key=column.__getitem__)
            seating.append([(column[i], i) for i in queue[:capacity] if column[i] != UNREACHABLE])
        return seating

    def _profile(self, served: Served) -> Profile:
        """A profile with this outcome: each unserved agent queues where they are turned away."""
        seating: list[list[tuple[int, int]]] = [[] for _ in self.capacities]
        for agent, facility in enumerate(served):
            if facility is not None:
                seating[facility].append((self._distances[facility][agent], agent))
        last = [
            max(seats) if len(seats) == capacity else (UNREACHABLE, -1)
            for seats, capacity in zip(seating, self.capacities, strict=True)
        ]
        return tuple(
            next(j for j, seat in enumerate(last) if seat < (self._distances[j][agent], agent))
            if facility is None
            else facility
            for agent, facility in enumerate(served)
        )

    @cached_property
    def _sites(self) -> list[list[int]]:
        """Facilities grouped by position; for welfare, each group is one larger facility."""
        groups = defaultdict(list)
        for facility in range(len(self.capacities)):
            groups[self._site(facility)].append(facility)
        return list(groups.values())

    @cached_property
    def _by_welfare(self) -> dict[int, Callable[[], Served]]:
        found = equilibria.by_welfare(
            [self._distances[site[0]] for site in self._sites],
            [sum(self.capacities[j] for j in site) for site in self._sites],
            self._utility,
        )
        # Each rounded square root is off by less than one part.
        rounding = self._n if self._squared else 0
        distinct: dict[int, Callable[[], Served]] = {}
        for total, builder in found.items():
            if not distinct or total - next(reversed(distinct)) > rounding:
                distinct[total] = builder
        return distinct

    def _unmerged(self, at_site: Served) -> Profile:
        """Share each site's agents between its facilities."""
        served = list(at_site)
        for index, site in enumerate(self._sites):
            seats = (facility for facility in site for _ in range(self.capacities[facility]))
            crowd = [agent for agent, chosen in enumerate(at_site) if chosen == index]
            for agent, facility in zip(crowd, seats, strict=False):
                served[agent] = facility
        return self._profile(tuple(served))


class _GivenDistances(Game):
    """The game of `Game.from_distances`, which has no positions."""

    metric = "given"
    _squared = False

    def __init__(self, matrix: Any, capacities: Any, diameter: Any) -> None:
        self._distances, self._diameter, self._scale = as_columns(matrix, diameter)
        self.capacities = as_capacities(capacities, self._n, len(self._distances))

    def _no_positions(self) -> NoReturn:
        raise ValueError(
            "this game was built from distances: it has no positions or dimension to use or draw"
        )

    agents = facilities = dimension = property(_no_positions)

    @property
    def _definition(self) -> tuple[Any, ...]:
        rows = tuple(
            tuple(x if x == UNREACHABLE else self._number(x) for x in row)
            for row in zip(*self._distances, strict=True)
        )
        return rows, self.capacities, self._number(self._diameter)

    @property
    def _layout(self) -> str:
        return f"distances {text(self._definition[0])}"

    def __repr__(self) -> str:
        matrix, capacities, diameter = map(text, self._definition)
        return f"Game.from_distances({matrix}, capacities={capacities}, diameter={diameter})"

    @property
    def _n(self) -> int:
        return len(self._distances[0])

    def _site(self, facility: int) -> tuple[int, ...]:
        return tuple(self._distances[facility])

    def _column(self, facility: int) -> list[int]:
        return self._distances[facility]


def first_outcome(game: Game) -> tuple[Served, Welfare]:
    """Who is served where in `game.equilibrium()`, and the welfare, in one pass for large games."""
    columns = map(game._column, range(len(game.capacities)))
    served, distances = equilibria.nearest_first(columns, game.capacities)
    return served, game._number(sum(map(game._utility, distances)))


@dataclass(frozen=True)
class Scene(Described):
    """One play of a game: the unit of every witness, which `Game` replays and `draw` draws."""

    title: str
    game: Game
    profile: Profile
    #: An agent to single out in a drawing.
    focus: int | None = None

    @property
    def welfare(self) -> Welfare:
        return self.game.welfare(self.profile)

    @property
    def score(self) -> str:
        """What is at stake: the welfare, or the utility of the agent in focus."""
        if self.focus is None:
            return f"welfare {text(self.welfare)}"
        return f"agent {self.focus + 1} gets {text(self.game.utilities(self.profile)[self.focus])}"

    def __str__(self) -> str:
        return f"{self.title}: {self.game._layout}, {self.score}"


def equilibrium_scene(
    title: str, agents: Any, facilities: Any, capacities: Any, metric: str = "euclidean"
) -> Scene:
    """The scene of `Game.equilibrium`."""
    game = Game(agents, facilities, capacities, metric)
    return Scene(title, game, game.equilibrium())


def extreme_scenes(game: Game) -> tuple[Scene, ...]:
    """The worst and the best equilibrium, or a single scene if their welfares agree."""
    worst, best = game.extreme_equilibria()
    if len(game.welfares()) == 1:
        return (Scene("Equilibrium", game, best),)
    return Scene("Worst equilibrium", game, worst), Scene("Best equilibrium", game, best)


def scenes_of(witness: Any) -> tuple[Scene, ...]:
    """The scenes of a game, a scene, a result that has some, or a sequence of these."""
    if isinstance(witness, Scene):
        return (witness,)
    if isinstance(witness, Game):
        return extreme_scenes(witness)
    if isinstance(witness, list | tuple):
        return tuple(scene for part in witness for scene in scenes_of(part))
    if hasattr(witness, "scenes"):
        return tuple(witness.scenes)
    if hasattr(witness, "witness"):
        return scenes_of(witness.witness)
    raise ValueError(f"there is no game to show in {witness!r}")

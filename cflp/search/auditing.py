"""A seeded search for the faults of any mechanism: lies that pay, instability, a high ratio."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations, islice, product
from typing import Any

import numpy as np

from cflp._support.text import Described, text
from cflp.distances import as_metric
from cflp.game import Game, Scene, Welfare, equilibrium_scene
from cflp.inputs import Points, as_capacities, as_integers, as_points, as_seed, whole
from cflp.mechanisms import Percentile
from cflp.optimal import optimum
from cflp.search.lies import Manipulation, constructed_lie, profitable_lie
from cflp.stability import Instability, is_stable
from cflp.upper_bound import welfare_bound

MAX_AGENTS = 100
MAX_FACILITIES = 8
MAX_DIMENSION = 3

#: Instances use these grids, coarsest first, so that the first witness is a simple one.
_GRIDS = (2, 4, 10, 20, 100)
#: Reports are multiples of 1/_SCALE, and so exact as floats read by their decimals.
_SCALE = 10**6
#: A float that a mechanism returns this close to a decimal of nine places is that decimal.
_NOISE = 1e-13
_LIES = 24

#: In units of 1/_SCALE: integers, or Fractions for an agent set exactly between facilities.
Point = tuple[Any, ...]


@dataclass(frozen=True)
class Search(Described):
    """Falsy if a fault was found. Truthy means only that `search` found none."""

    search: str
    witness: Manipulation | Instability | None

    def __bool__(self) -> bool:
        return self.witness is None

    def __str__(self) -> str:
        if self.witness is None:
            return f"None found in {self.search}. This is a search, not a proof."
        return f"Found. {self.witness}"


@dataclass(frozen=True)
class Shortfall(Described):
    """The mechanism's worst equilibrium on one instance, beside a better placement."""

    scenes: tuple[Scene, Scene]
    ratio: Welfare

    @property
    def agents(self) -> tuple[Any, ...]:
        return self.scenes[0].game.agents

    def __str__(self) -> str:
        own, rival = self.scenes
        return (
            f"At least {text(self.ratio)}. With agents {text(self.agents)}, the facilities "
            f"{text(own.game.facilities)} have an equilibrium of welfare {text(own.welfare)}, and "
            f"{text(rival.game.facilities)} one of {text(rival.welfare)}."
        )


@dataclass(frozen=True)
class Audit(Described):
    truthful: Search
    stable: Search
    worst: Shortfall

    @property
    def ratio(self) -> Welfare:
        """The highest ratio found: a lower bound on the true one."""
        return self.worst.ratio

    def __str__(self) -> str:
        return (
            f"A lie that pays: {self.truthful}\n\n"
            f"Equilibria of different welfare: {self.stable}\n\nRatio: {self.worst}"
        )


def better_placement(game: Game) -> Scene:
    """The optimum on the line; otherwise the best of some placements at agents' positions."""
    if game.dimension == 1:
        return optimum(game.agents, game.capacities).scenes[0]
    m = len(game.capacities)
    crowded = [position for position, _ in Counter(game.agents).most_common(max(m, 4))]
    scenes = [
        equilibrium_scene("Better placement", game.agents, sites, game.capacities, game.metric)
        for sites in (game.facilities, *islice(product(crowded, repeat=m), 64))
    ]
    return max(scenes, key=lambda scene: scene.welfare)


def _meant(value: Any, reported: dict[float, Any]) -> Any:
    """A returned float without rounding error: a report's exact value, or a short decimal."""
    if not isinstance(value, float):
        return value
    if value in reported:
        return Fraction(reported[value], _SCALE)
    return round(float(value), 9) if abs(round(float(value), 9) - value) < _NOISE else value


class Auditor:
    """The three searches, for one mechanism and setting."""

    def __init__(
        self,
        f: Callable[[Any], Any],
        n: int,
        capacities: Any,
        dimension: int,
        seed: int | np.random.Generator,
        metric: str = "euclidean",
    ) -> None:
        if not callable(f):
            raise ValueError(f"f must be a function from reports to locations, not {f!r}")
        self.f, self.n, self.dimension = f, whole(n, "n"), whole(dimension, "dimension")
        if isinstance(f, Percentile) and f.dimension != self.dimension:
            raise ValueError(
                f"dimension is {self.dimension} but f has dimension {f.dimension}: "
                f"pass dimension={f.dimension}"
            )
        self.capacities = as_capacities(capacities, self.n)
        for name, value, limit in (
            ("n", self.n, MAX_AGENTS),
            ("the number of capacities", len(self.capacities), MAX_FACILITIES),
            ("dimension", self.dimension, MAX_DIMENSION),
        ):
            if value > limit:
                raise ValueError(f"{name} is {value}: the limit for an audit is {limit}")
        self.metric = as_metric(metric)
        self.rng = random.Random(as_seed(seed))

    def _points(self, agents: list[Point]) -> Points:
        numerators, scale = as_integers([x for point in agents for x in point], "agents")
        d = self.dimension
        return Points(tuple(numerators[axis::d] for axis in range(d)), scale * _SCALE)

    def _locate(self, agents: list[Point]) -> Points:
        """Call the mechanism, and name the reports in whatever goes wrong."""
        reports = np.array(agents if self.dimension > 1 else [x for (x,) in agents], float) / _SCALE
        m = len(self.capacities)
        try:
            answer = self.f(reports.copy())
        except Exception as error:
            raise ValueError(f"f raised {error!r} on the reports {reports.tolist()}") from error
        try:
            table = np.array(list(answer) if isinstance(answer, Iterator) else answer, dtype=object)
            shapes = [(m, self.dimension), *[(m,)] * (self.dimension == 1)]
            if table.shape not in shapes + [shape[1:] for shape in shapes if m == 1]:
                raise ValueError(f"its shape is {table.shape}, and must be {shapes[-1]}")
            reported = dict(zip(reports.flat, chain(*agents), strict=True))
            values = [_meant(value, reported) for value in table.flat]
            return as_points(np.array(values, dtype=object).reshape(m, -1), "locations")
        except ValueError as error:
            raise ValueError(
                f"f returned {answer!r} on the reports {reports.tolist()}: {error}"
            ) from None

    def _game(self, agents: list[Point]) -> Game:
        return Game(self._points(agents), self._locate(agents), self.capacities, self.metric)

    def _spot(self, grid: int) -> Point:
        return tuple(self.rng.randint(0, grid) * _SCALE // grid for _ in range(self.dimension))

    def _instances(self, count: int) -> Iterator[tuple[list[Point], int]]:
        """Grid instances; in every other one the agents crowd at a few spots."""
        for index in range(count):
            grid = _GRIDS[index * len(_GRIDS) // count]
            agents = [self._spot(grid) for _ in range(self.n)]
            if index % 2:
                spots = agents[: self.rng.randint(2, 6)]
                weights = [self.rng.random() ** 2 for _ in spots]
                agents = self.rng.choices(spots, weights, k=self.n)
            yield agents, grid

    def _replaced(self, agents: list[Point], agent: int, point: Point) -> list[Point]:
        return [*agents[:agent], point, *agents[agent + 1 :]]

    def _nudged(self, point: Point, step: int) -> Point:
        return tuple(min(_SCALE, max(0, x + self.rng.randint(-1, 1) * step)) for x in point)

    def check_repeatable(self) -> None:
        for agents, _ in self._instances(20):
            if self._locate(agents).positions() != self._locate(agents).positions():
                raise ValueError(
                    f"f gave two answers on the reports {text(self._points(agents).positions())}: "
                    "a mechanism must be deterministic"
                )

    def truthful(self, instances: int) -> Search:
        for agents, grid in self._instances(instances):
            people, honest = self._points(agents), self._locate(agents)
            for _ in range(_LIES):
                agent = self.rng.randrange(self.n)
                near = self._nudged(self.rng.choice((agents[agent], *agents)), _SCALE // grid // 2)
                lie = self.rng.choice((self._spot(1), self._spot(grid), near))
                lying = self._locate(self._replaced(agents, agent, lie))
                if lying != honest:
                    report = self._points([lie]).positions()[0]
                    found = profitable_lie(
                        people, self.capacities, agent, report, honest, lying, self.metric
                    )
                    if found:
                        return Search("a search of lies on grid instances", found)
        return Search(
            f"{instances:,} instances on grids of step 1/2 to 1/100, with {_LIES} lies each, "
            "against all picks of the other agents",
            None,
        )

    def stable(self, instances: int) -> Search:
        search = (
            f"{instances:,} instances on grids of step 1/2 to 1/100, each also with agents "
            "moved midway between two facilities"
        )
        for agents, _ in self._instances(instances):
            for _ in range(4):
                game = self._game(agents)
                if len(game.welfares()) > 1:
                    return Search(search, Instability(game))
                sites = sorted({y if self.dimension > 1 else (y,) for y in game.facilities})
                if len(sites) == 1:
                    break
                ends = zip(*self.rng.choice(list(combinations(sites, 2))), strict=True)
                middle = tuple((a + b) * _SCALE / 2 for a, b in ends)
                nearest = min(range(self.n), key=lambda i: math.dist(agents[i], middle))
                agent = self.rng.choice((nearest, self.rng.randrange(self.n)))
                agents = self._replaced(agents, agent, middle)
        return Search(search, None)

    def _shortfall(self, agents: list[Point], to_beat: Welfare) -> Shortfall | None:
        game = self._game(agents)
        own = game.welfares()[0]
        diameter = math.sqrt(self.dimension) if self.metric == "euclidean" else self.dimension
        ceiling: Welfare = sum(self.capacities) * diameter
        if self.dimension == 1:
            ceiling = welfare_bound(game.agents, self.capacities)
        if own and ceiling / own <= to_beat:
            return None
        rival = better_placement(game)
        ratio = rival.welfare / own if own else math.inf
        if ratio <= to_beat:
            return None
        return Shortfall((Scene("Mechanism", game, game.extreme_equilibria()[0]), rival), ratio)

    def _crowds(self) -> Iterator[list[Point]]:
        """Two crowds at corners, with up to two agents at the centre or a third corner."""
        corners = list(product((0, _SCALE), repeat=self.dimension))
        for low, high in combinations(corners, 2):
            thirds = [
                (_SCALE // 2,) * self.dimension,
                *(c for c in corners if c not in (low, high)),
            ]
            for third, size in [(low, 0), *product(thirds[:3], (1, 2))]:
                for first in range(self.n - size + 1):
                    yield [low] * first + [third] * size + [high] * (self.n - size - first)

    def _climb(self, agents: list[Point], steps: int) -> Shortfall:
        """Move one agent at a time for as long as that raises the ratio."""
        found = self._shortfall(agents, 0)
        assert found is not None
        for _ in range(steps):
            agent, step = self.rng.randrange(self.n), _SCALE // self.rng.choice(_GRIDS)
            moved = self._replaced(agents, agent, self._nudged(agents[agent], step))
            if better := self._shortfall(moved, found.ratio):
                agents, found = moved, better
        return found

    def worst(self, instances: int) -> Shortfall:
        """Try crowds and grid instances, then climb from the worst and from a few others."""
        drawn = [agents for agents, _ in self._instances(instances)]
        start, ratio = drawn[0], 0
        for agents in (*self._crowds(), *drawn):
            if better := self._shortfall(agents, ratio):
                start, ratio = agents, better.ratio
        climbs = (self._climb(agents, instances // 4) for agents in (start, *drawn[-6::2]))
        return max(climbs, key=lambda found: found.ratio)


def audit(
    f: Callable[[Any], Any],
    n: int,
    capacities: Any,
    dimension: int = 1,
    *,
    instances: int = 500,
    seed: int | np.random.Generator = 0,
    metric: str = "euclidean",
) -> Audit:
    """Search a mechanism for a lie that pays, equilibria of different welfare and a high ratio.

    Parameters
    ----------
    f
        A deterministic function from reports, a float array of shape (n,) or (n, dimension), to
        one location for each capacity. Noise below 1e-13 on a short decimal is dropped.
    instances
        How many random instances each of the three searches draws.
    metric
        As for `Game`. Off the line, a `Percentile` under Euclidean distance needs no search for its
        lie, nor for its equilibria of different welfare: both are constructed.
    """
    auditor = Auditor(f, n, capacities, dimension, seed, metric)
    count = whole(instances, "instances")
    auditor.check_repeatable()
    if isinstance(f, Percentile) and f.dimension > 1 and metric == "euclidean":
        truthful = Search("a construction", constructed_lie(f, auditor.n, auditor.capacities))
        witness = is_stable(f, auditor.n, auditor.capacities).witness
        stable = Search("a construction", witness) if witness else auditor.stable(count)
    else:
        truthful, stable = auditor.truthful(count), auditor.stable(count)
    return Audit(truthful, stable, auditor.worst(count))

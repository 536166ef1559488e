"""Absolute truthfulness: can one lie pay, for some fixed picks of the other agents?

The lie moves the facilities, but seats still go by true positions. For the lie to pay through
facility j, the others must shut the liar out of every honest facility that is as close, and leave
room at j. Finding such picks is a bipartite matching, so the m^(n−1) profiles are never listed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cflp._support.text import Described, text
from cflp.distances import as_metric, measure
from cflp.game import Game, Profile, Scene, Welfare
from cflp.inputs import Position, Positions, as_points
from cflp.mechanisms import Percentile, rank_rows
from cflp.search.plane_lie import paying_lie


@dataclass(frozen=True)
class Manipulation(Described):
    """A lie that pays, when the other agents keep to fixed picks.

    Attributes
    ----------
    agent : int
        The index of the liar.
    report : Fraction or tuple of Fraction
        The position that they falsely report.
    honest, lying : Game
        The agents at their true positions, with the facilities before and after the lie.
    profile : tuple of int
        The facility that each other agent picks. The liar picks whichever is best.

    Examples
    --------
    >>> import cflp
    >>> lie = cflp.audit(lambda x: [x.mean()], 3, [2], instances=20).truthful.witness
    >>> lie.report != lie.agents[lie.agent], lie.utilities[0] < lie.utilities[1]
    (True, True)
    """

    agent: int
    report: Position
    honest: Game
    lying: Game
    profile: Profile

    @property
    def agents(self) -> tuple[Position, ...]:
        """The agents' true positions."""
        return self.honest.agents

    @property
    def utilities(self) -> tuple[Welfare, Welfare]:
        """The agent's best utility when honest, and when lying."""
        honest, lying = (s.game.utilities(s.profile)[self.agent] for s in self.scenes)
        return honest, lying

    @property
    def scenes(self) -> tuple[Scene, ...]:
        """The play after the honest report, and after the lie, for `cflp.draw`."""
        honest = best_reply("Honest report", self.honest, self.profile, self.agent)
        lying = best_reply(f"Report {text(self.report)}", self.lying, self.profile, self.agent)
        return honest, replace(lying, report=self.report)

    def __str__(self) -> str:
        honest, lying = self.utilities
        picks = tuple("·" if i == self.agent else j + 1 for i, j in enumerate(self.profile))
        return (
            f"With agents {text(self.agents)} picking facilities {text(picks)}, agent "
            f"{self.agent + 1} reports {text(self.report)}. The facilities move from "
            f"{text(self.honest.facilities)} to {text(self.lying.facilities)}, and the agent's "
            f"utility rises from {text(honest)} to {text(lying)}."
        )


def best_reply(title: str, game: Game, profile: Profile, agent: int) -> Scene:
    """The scene in which `agent` picks their best facility and the others keep to `profile`."""
    replies = [(*profile[:agent], j, *profile[agent + 1 :]) for j in range(len(game.capacities))]
    return Scene(title, game, max(replies, key=lambda p: game.utilities(p)[agent]), focus=agent)


def profitable_lie(
    agents: Positions,
    capacities: Sequence[int],
    agent: int,
    report: Position,
    honest: Positions,
    lying: Positions,
    metric: str = "euclidean",
) -> Manipulation | None:
    """Decide exactly whether moving the facilities from `honest` to `lying` can pay for `agent`."""
    agents = as_points(agents, "agents")
    honest, lying = as_points(honest, "facilities"), as_points(lying, "facilities")
    scale = math.lcm(agents.scale, honest.scale, lying.scale)
    agents, honest, lying = agents.over(scale), honest.over(scale), lying.over(scale)
    n, m, squared = len(agents), len(capacities), as_metric(metric) == "euclidean"
    diameter = agents.dimension * (scale**2 if squared else scale)

    def queue_at(site: tuple[int, ...]) -> tuple[int, set[int]]:
        """The agent's distance to a site, and who would be ahead of them there."""
        distances = measure(agents.axes, site, squared)
        own = distances[agent]
        return own, {i for i in range(n) if (distances[i], i) < (own, agent)}

    honest_queues = [queue_at(honest.point(j)) for j in range(m)]
    for target in range(m):
        distance, ahead = queue_at(lying.point(target))
        # With a single facility, those who are ahead cannot be sent elsewhere.
        if distance == diameter or (m == 1 and len(ahead) >= capacities[0]):
            continue
        seats = []
        for j, (honest_distance, rivals) in enumerate(honest_queues):
            if honest_distance <= distance:
                # At the target, one of those who shut the agent out must fall behind after the lie.
                seats.append((j, rivals - ahead if j == target else rivals))
                seats += [(j, rivals)] * (capacities[j] - 1)
        if (picks := _fill(seats, n)) is not None:
            elsewhere = (target + 1) % m
            profile = tuple(picks.get(i, elsewhere) for i in range(n))
            before, after = (Game(agents, sites, capacities, metric) for sites in (honest, lying))
            return Manipulation(agent, report, before, after, profile)
    return None


def _fill(seats: Sequence[tuple[int, set[int]]], n: int) -> dict[int, int] | None:
    """The picks that fill each (facility, eligible agents) seat with its own agent, if any do."""
    if not seats:
        return {}
    if not all(agents for _, agents in seats):  # The usual case, which needs no matching.
        return None
    from scipy.optimize import linear_sum_assignment

    eligible = np.array([[agent in agents for agent in range(n)] for _, agents in seats])
    rows, agents = linear_sum_assignment(eligible, maximize=True)
    if not eligible[rows, agents].all():
        return None
    return {int(agent): seats[row][0] for row, agent in zip(rows, agents, strict=True)}


def constructed_lie(mechanism: Percentile, n: int, capacities: Sequence[int]) -> Manipulation:
    """The lie that pays against any percentile mechanism off the line, with Euclidean distance."""
    agents, reports, profile = paying_lie(rank_rows(mechanism, n), n, capacities)
    honest, lying = (Game(agents, mechanism(said), capacities) for said in (agents, reports))
    return Manipulation(0, reports.positions()[0], honest, lying, profile)

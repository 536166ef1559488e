"""Absolute truthfulness: can one lie pay, for some fixed picks of the other agents?

The lie moves the facilities, but seats still go by true positions. For the lie to pay through
facility j, the others must shut the liar out of every honest facility that is as close, and leave
room at j. Finding such picks is a bipartite matching, so the m^(n−1) profiles are never listed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cflp._support.text import Described, text
from cflp.distances import as_metric, measure
from cflp.game import Game, Profile, Scene, Welfare
from cflp.inputs import Position, as_points
from cflp.mechanisms import Percentile, rank_rows
from cflp.search.plane_lie import paying_lie


@dataclass(frozen=True)
class Manipulation(Described):
    """`agent` gains by reporting `report`, when the others pick as in `profile`."""

    agent: int
    report: Position
    honest: Game
    lying: Game
    profile: Profile

    @property
    def agents(self) -> tuple[Position, ...]:
        return self.honest.agents

    @property
    def utilities(self) -> tuple[Welfare, Welfare]:
        """The agent's best utility when honest, and when lying."""
        honest, lying = (s.game.utilities(s.profile)[self.agent] for s in self.scenes)
        return honest, lying

    @property
    def scenes(self) -> tuple[Scene, ...]:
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


def _shut_out(seats: Sequence[tuple[int, set[int]]], n: int) -> dict[int, int] | None:
    """Fill each (facility, eligible agents) seat with a different agent, if that can be done."""
    if not seats:
        return {}
    from scipy.optimize import linear_sum_assignment

    eligible = np.array([[agent in agents for agent in range(n)] for _, agents in seats])
    rows, agents = linear_sum_assignment(eligible, maximize=True)
    if not eligible[rows, agents].all():
        return None
    return {int(agent): seats[row][0] for row, agent in zip(rows, agents, strict=True)}


def profitable_lie(
    agents: Any,
    capacities: Sequence[int],
    agent: int,
    report: Position,
    honest: Any,
    lying: Any,
    metric: str = "euclidean",
) -> Manipulation | None:
    """Decide exactly whether moving the facilities from `honest` to `lying` can pay for `agent`."""
    given = [as_points(agents, "agents"), *(as_points(y, "facilities") for y in (honest, lying))]
    scale = math.lcm(*(points.scale for points in given))
    people = given[0].over(scale)
    before, after = (zip(*p.over(scale).axes, strict=True) for p in given[1:])
    n, m, squared = len(people), len(capacities), as_metric(metric) == "euclidean"

    def standing(site: tuple[int, ...]) -> tuple[int, set[int]]:
        """The agent's distance to a site, and who is ahead of them there."""
        far = measure(people.axes, site, squared)
        return far[agent], {i for i in range(n) if (far[i], i) < (far[agent], agent)}

    truth = [standing(site) for site in before]
    for target, site in enumerate(after):
        distance, ahead = standing(site)
        worthless = distance == len(site) * scale ** (2 if squared else 1)
        if worthless or (m == 1 and len(ahead) >= capacities[0]):
            continue
        seats = []
        for j, (honest_distance, rivals) in enumerate(truth):
            if honest_distance <= distance:
                # At the target, one of those who shut the agent out must fall behind after the lie.
                seats.append((j, rivals - ahead if j == target else rivals))
                seats += [(j, rivals)] * (capacities[j] - 1)
        if all(rivals for _, rivals in seats) and (picks := _shut_out(seats, n)) is not None:
            profile = tuple(picks.get(i, (target + 1) % m) for i in range(n))
            games = (Game(given[0], sites, capacities, metric) for sites in given[1:])
            return Manipulation(agent, report, next(games), next(games), profile)
    return None


def constructed_lie(mechanism: Percentile, n: int, capacities: Sequence[int]) -> Manipulation:
    """The lie that pays against any percentile mechanism off the line, with Euclidean distance."""
    agents, reports, profile = paying_lie(rank_rows(mechanism, n), n, capacities)
    honest, lying = (Game(agents, mechanism(said), capacities) for said in (agents, reports))
    return Manipulation(0, reports.positions()[0], honest, lying, profile)

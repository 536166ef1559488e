"""The game on the line when a served agent gains f(distance), for a decreasing f with f(0) = 1.

The loss 1 − f(d) orders pairs as d does. So it can stand in for the distance, and `Game` needs no
change. docs/open-directions.md shows why the instances below are the worst ones.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

from cflp.game import Game
from cflp.inputs import Capacities, Number, Positions, exact
from cflp.mechanisms import Percentile

Utility = Callable[[Fraction], Fraction | float]


def power(exponent: float) -> Utility:
    """f(d) = (1 − d)^exponent: concave below 1, linear at 1, and convex above."""
    return lambda distance: (1 - distance) ** exponent


def game_with(f: Utility, agents: Positions, facilities: Positions, capacities: Capacities) -> Game:
    """The game in which a served agent gains f(distance)."""
    line = Game(agents, facilities, capacities)
    losses = [[1 - f(abs(x - y)) for y in line.facilities] for x in line.agents]
    return Game.from_distances(losses, capacities, diameter=1)


def median_ratio(f: Utility, seats: int) -> float:
    """The ratio with all seats at the median, on its worst instance: crowds at 0 and 1."""
    agents = [0] * seats + [0.5] + [1] * seats
    return _ratio(f, agents, Percentile([0.5]), [seats])


def wide_gap_ratio(f: Utility, capacities: Sequence[int], radius: Number) -> float:
    """The ratio when one site is `radius` from the crowds beside it, and the other ½ − `radius`."""
    (k1, k2), r = capacities, exact(radius, "radius")
    agents = [0] * k1 + [r] + [2 * r] * (k1 + k2) + [r + Fraction(1, 2)] + [1] * k2
    ranks = k1 + 1, len(agents) - k2
    return _ratio(f, agents, Percentile.from_ranks(ranks, len(agents)), capacities)


def _ratio(
    f: Utility, agents: Positions, mechanism: Percentile, capacities: Sequence[int]
) -> float:
    """On these instances, the optimum puts each facility on a crowd that fills it."""
    game = game_with(f, agents, mechanism(agents), capacities)
    return float(sum(capacities) / game.welfare(game.equilibrium()))

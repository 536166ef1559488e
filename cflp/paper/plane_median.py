"""The coordinate-wise median in the plane: its ratio, its worst instances, and a search for worse.

docs/plane.md explains the formula.
"""

from collections.abc import Callable
from functools import cache
from math import sqrt

import numpy as np

from cflp.game import equilibrium_scene
from cflp.inputs import Position, Positions, Seed, as_seed
from cflp.mechanisms import Percentile
from cflp.paper.settings import Setting
from cflp.paper.sweeps import NO_EXCEPTION_FOUND, REPLAYED, ROUNDING, SEARCH, Comparison
from cflp.search.auditing import Shortfall, better_placement
from cflp.search.smt import Undecided

MEDIAN = Percentile([[0.5, 0.5], [0.5, 0.5]])
CENTRE = ((0.5, 0.5), (0.5, 0.5))
#: The search has 2n + 4 variables, and stops here.
MAX_AGENTS = 40

_SQRT_2 = sqrt(2)


def median_ratio(s: Setting) -> float:
    """The corrected Theorem 14."""
    (k2, k1), h = sorted(s.capacities), s.n // 2
    if s.n % 2 == 0:
        return (2 + _SQRT_2) * (min(k1, h) + k2) / s.total
    if s.total == 2:
        return 1 + 1 / _SQRT_2
    best = _SQRT_2 * s.total if k1 <= h else _SQRT_2 * (k2 + h) + _SQRT_2 - 1
    return best / ((_SQRT_2 - 1) * s.total + 1)


def shortfall(agents: Positions, s: Setting, rival_sites: "Positions | None" = None) -> Shortfall:
    """The welfare at the setting's ranks, or else the median's, against a better placement's.

    That is a lower bound on the ratio. `rival_sites` is one more placement to try.
    """
    mechanism = s.mechanism if s.ranks else MEDIAN
    own = equilibrium_scene("Mechanism", agents, mechanism(agents), s.capacities)
    rival = better_placement(own.game)
    if rival_sites is not None:
        offered = equilibrium_scene(rival.title, agents, rival_sites, s.capacities)
        rival = max(rival, offered, key=lambda scene: scene.welfare)
    return Shortfall((own, rival), rival.welfare / own.welfare)


def corners(n: int, odd_one: Position = (0, 0)) -> list[Position]:
    """Two equal crowds at opposite corners, and for odd n one agent at `odd_one`."""
    crowds = [(0, 1)] * (n // 2) + [(1, 0)] * (n // 2)
    return [*crowds, odd_one] if n % 2 else crowds


def worst_instance(s: Setting) -> Shortfall:
    """The instance on which the median attains its ratio."""
    if s.n % 2 and s.total == 2:
        return shortfall([(0, 0), (_SQRT_2 - 1, 1), (1, _SQRT_2 - 1), *corners(s.n - 3)], s)
    return shortfall(corners(s.n), s)


def _ratios(points: np.ndarray, capacities: tuple[int, ...]) -> np.ndarray:
    """Equilibrium welfare at two sites over the median's, for many candidates at once.

    `points` has the shape (candidates, 2 + n, 2): the two sites, then the agents.
    """
    sites, agents, total = points[:, :2], points[:, 2:], sum(capacities)
    median = np.sort(agents, axis=1)[:, None, (agents.shape[1] - 1) // 2]
    offsets = agents[:, None] - np.concatenate([median, sites], axis=1)[:, :, None]
    gains = _SQRT_2 - np.sqrt(offsets[..., 0] ** 2 + offsets[..., 1] ** 2)
    median_welfare = np.sort(gains[:, 0])[:, -total:].sum(axis=1)
    # Seat the closest free pair, as `Game.equilibrium` does. A gain of -1 marks a pair as gone.
    gains, rival_welfare = gains[:, 1:].copy(), 0.0
    each, room = np.arange(len(points)), np.tile(capacities, (len(points), 1))
    for _ in range(total):
        site, agent = np.divmod(gains.reshape(len(points), -1).argmax(axis=1), agents.shape[1])
        rival_welfare += gains[each, site, agent]
        room[each, site] -= 1
        gains[each, :, agent] = gains[room == 0] = -1
    ratios: np.ndarray = rival_welfare / median_welfare
    return ratios


@cache
def searched(s: Setting, seed: int) -> Shortfall:
    """Maximise the median's ratio over the agents and the rival placement, knowing no formula."""
    from scipy.optimize import differential_evolution

    if s.n > MAX_AGENTS:
        raise ValueError(f"n is {s.n}: the search in the plane is limited to {MAX_AGENTS} agents")
    # The box is wider than the square, so that clipping makes edges and corners likely.
    found = differential_evolution(
        lambda flat: -_ratios(flat.T.clip(0, 1).reshape(-1, s.n + 2, 2), s.capacities),
        [(-1, 2)] * (2 * s.n + 4),
        maxiter=100,
        popsize=8,
        tol=0,
        seed=np.random.default_rng(seed),
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    points = found.x.clip(0, 1).reshape(-1, 2).round(4)
    return shortfall(points[2:], s, points[:2])


def worst_found(s: Setting, seed: Seed = 0) -> Shortfall:
    """The worst instance, unless the search finds a worse one."""
    known, found = worst_instance(s), searched(s, as_seed(seed))
    return found if found.ratio > known.ratio + ROUNDING else known


def compare_ratio(s: Setting, formula: Callable[[Setting], float]) -> Comparison:
    """Whether the worst instance attains the formula, and the search does not pass it."""
    found, claimed = worst_found(s), formula(s)
    holds = abs(found.ratio - claimed) <= ROUNDING
    return Comparison(claimed, found.ratio, NO_EXCEPTION_FOUND if holds else REPLAYED, found, holds)


# Only the notebooks of version 0.1 call the rest.
def formula_by_search(s: Setting, formula: Callable[[Setting], float]) -> Comparison:
    """A search gives a lower bound, so it can refute a formula but never confirm it."""
    found = worst_found(s)
    if found.ratio <= formula(s) + ROUNDING:
        raise Undecided(f"the search found no ratio above the claimed {formula(s):.4f}")
    return Comparison(f"{formula(s):.4f}", f"at least {found.ratio:.4f}", SEARCH, found)


def within(s: Setting, limits: Callable[[Setting], tuple[float, float]]) -> Comparison:
    """Whether the worst instance found reaches the lower limit and does not pass the upper one."""
    found, (low, high) = worst_found(s), limits(s)
    holds = low - ROUNDING <= found.ratio <= high + ROUNDING
    return Comparison(f"{low:.4f} to {high:.4f}", f"{found.ratio:.4f}", SEARCH, found, holds)

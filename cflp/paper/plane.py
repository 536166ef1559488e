"""The coordinate-wise median in the plane: hard instances, and a numerical search for harder."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from cflp.auditing import Shortfall, better_placement
from cflp.game import equilibrium_scene
from cflp.mechanisms import Percentile
from cflp.paper.settings import Setting
from cflp.paper.sweeps import SEARCH, Comparison
from cflp.solvers.smt import Undecided

MEDIAN = Percentile([[0.5, 0.5], [0.5, 0.5]])
#: The search has 2n variables, and stops here.
MAX_AGENTS = 40
#: Ratios closer than this differ by floating-point rounding alone.
_ROUNDING = 1e-9


def shortfall(agents: Any, s: Setting) -> Shortfall:
    """The median's welfare against a better placement's: a lower bound on its ratio."""
    own = equilibrium_scene("Mechanism", agents, MEDIAN(agents), s.capacities)
    rival = better_placement(own.game)
    return Shortfall((own, rival), rival.welfare / own.welfare)


def corners(n: int, odd_one: tuple[Any, Any] = (0, 0)) -> list[tuple[Any, Any]]:
    """Two equal crowds at opposite corners, and for odd n one agent at `odd_one`."""
    return [(0, 1)] * (n // 2) + [(1, 0)] * (n // 2) + [odd_one] * (n % 2)


def _most_travel(s: Setting, seed: int) -> np.ndarray:
    """Positions, to three places, at which the served agents are far from the median."""

    def travel(flat: np.ndarray) -> np.ndarray:
        agents = np.clip(flat.reshape(s.n, 2, -1), 0, 1)
        offsets = agents - np.sort(agents, axis=0)[(s.n - 1) // 2]
        return -np.sort(np.sqrt((offsets * offsets).sum(axis=1)), axis=0)[: s.total].sum(axis=0)

    # The box is wider than the square, so that clipping makes edges and corners likely.
    box = [(-0.5, 1.5)] * (2 * s.n)
    found = differential_evolution(
        travel,
        box,
        maxiter=250,
        tol=0,
        seed=seed,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    return np.clip(found.x, 0, 1).reshape(s.n, 2).round(3)


@cache
def worst_found(s: Setting, seed: int = 0) -> Shortfall:
    """The highest ratio among the corner instance and the result of a global search."""
    if s.n > MAX_AGENTS:
        raise ValueError(f"n is {s.n}: the search in the plane is limited to {MAX_AGENTS} agents")
    simple, searched = shortfall(corners(s.n), s), shortfall(_most_travel(s, seed), s)
    return searched if searched.ratio > simple.ratio + _ROUNDING else simple


def formula_by_search(s: Setting, formula: Callable[[Setting], float]) -> Comparison:
    """A search gives a lower bound, so it can refute a formula but never confirm it."""
    found = worst_found(s)
    if found.ratio <= formula(s) + _ROUNDING:
        raise Undecided(f"the search found no ratio above the claimed {formula(s):.4f}")
    return Comparison(f"{formula(s):.4f}", f"at least {found.ratio:.4f}", SEARCH, found)


def within(s: Setting, limits: Callable[[Setting], tuple[float, float]]) -> Comparison:
    """Whether the search reaches the lower limit and does not pass the upper one."""
    found, (low, high) = worst_found(s), limits(s)
    holds = low - _ROUNDING <= found.ratio <= high + _ROUNDING
    return Comparison(f"{low:.4f} to {high:.4f}", f"{found.ratio:.4f}", SEARCH, found, holds)

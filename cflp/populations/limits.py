"""The Bayesian ratio E[SW_UB] / E[SW_M] as n grows, with capacities in proportion to n.

A large sample looks like its population, and the facility with percentile v stands at the quantile
Q(v). So both welfares, divided by n, tend to those of the same game played by a continuum of
agents, which `Population` tabulates. Chance matters only where the least error in a site changes
the outcome: at a gap, or at a tie between atoms. There the outcomes are averaged.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

import numpy as np

from cflp._support.text import Described
from cflp.inputs import Numbers, as_integers
from cflp.mechanisms import Percentile, check_percentile
from cflp.populations.distributions import Distribution
from cflp.populations.quantiles import ABOVE, BELOW, Population, as_shares
from cflp.upper_bound import cheapest_windows, window_moves

#: Limits: facilities, subsets of their shares, and ways in which chance can settle the sites.
MAX_FACILITIES, MAX_SUBSETS, MAX_PLACEMENTS = 50, 1024, 1024
#: The bound tries this many evenly spaced starts for each window, and the landmarks.
_STARTS = 10_001
#: A tie over an atom with a smaller share than this is not worth settling.
_LIGHTEST_TIE = 1e-7


@dataclass(frozen=True)
class Limit(Described):
    """The answer of `cflp.limit_ratio`: expected welfares divided by n, as n grows.

    Attributes
    ----------
    welfare : float
        The limit for the mechanism, good to 0.0001.
    bound : float
        The limit for SW_UB, good to 0.0001.

    Examples
    --------
    >>> import cflp
    >>> from scipy import stats
    >>> limit = cflp.limit_ratio(cflp.Percentile([0, 1]), stats.uniform(), [0.4, 0.4])
    >>> round(limit.bound, 4), round(limit.welfare, 4), round(limit.ratio, 4)
    (0.72, 0.64, 1.125)
    """

    welfare: float
    bound: float

    @property
    def ratio(self) -> float:
        """The limit of the Bayesian ratio: `bound` divided by `welfare`."""
        return self.bound / self.welfare

    def __str__(self) -> str:
        return (
            f"As n grows, the Bayesian ratio tends to {self.ratio:.4f}: for each agent, the bound "
            f"tends to {self.bound:.4f} and the mechanism's welfare to {self.welfare:.4f}."
        )


def limit_ratio(mechanism: Percentile, distribution: Distribution, shares: Numbers) -> Limit:
    """Compute what a mechanism's Bayesian ratio tends to as n grows, with no sampling.

    This is the limit of `simulate(...).bayesian` with capacities in proportion to n. Where the
    mechanism is not equilibrium stable, the welfare is that of `Game.equilibrium`.

    A percentile of 0 or 1 tends to the very end of the distribution. If the tail there is thin, no
    real population comes close to the limit: use `cflp.simulate` at the n that matters to you.

    Parameters
    ----------
    mechanism : Percentile
        A mechanism on the line, with at most 50 facilities.
    distribution : SciPy distribution or Mixture
        Where the agents are, on [0, 1]. It may have atoms and gaps.
    shares : sequence of numbers
        Each facility's capacity divided by n. They are positive, and add up to less than 1.

    Returns
    -------
    Limit
        The `ratio`, and the limits of the mechanism's `welfare` and of the `bound`, divided by n.

    Examples
    --------
    >>> import cflp
    >>> from scipy import stats
    >>> round(cflp.limit_ratio(cflp.Percentile([0, 1]), stats.uniform(), [0.4, 0.4]).ratio, 4)
    1.125
    """
    shares = as_shares(shares)
    check_percentile(mechanism, line_only="limit_ratio")
    (percentiles,) = mechanism.matrix
    if len(shares) != len(percentiles):
        raise ValueError(
            f"shares has length {len(shares)} but there are {len(percentiles)} facilities: "
            "give one share for each facility"
        )
    subsets = math.prod(shares.count(share) + 1 for share in set(shares))
    if len(shares) > MAX_FACILITIES or subsets > MAX_SUBSETS:
        raise ValueError(
            f"shares has {len(shares):,} entries: the limits are {MAX_FACILITIES} facilities, and "
            f"{MAX_SUBSETS:,} different subsets of the shares (10 unequal ones)"
        )
    population = Population(distribution, fine_levels=percentiles)
    travelled = sum(
        chance * _equilibrium_distance(population, sites, shares)
        for chance, sites in _placements(population, np.array(percentiles, dtype=float))
    )
    # An equilibrium is also a forced assignment, so rounding cannot take the ratio below 1.
    forced = min(_forced_distance(population, shares), travelled)
    return Limit(welfare=float(sum(shares) - travelled), bound=float(sum(shares) - forced))


def _forced_distance(population: Population, shares: Sequence[Fraction]) -> float:
    """The least total distance of a forced assignment: the programme of SW_UB, on levels."""
    # In units of 1/scale each share is an even number, so its window has an exact middle.
    scale = 2 * math.lcm(*(share.denominator for share in shares))
    capacities, unserved = [int(share * scale) for share in shares], float(1 - sum(shares))
    moves = window_moves(capacities, sum(capacities))
    ends = np.unique([0, *((seats_before + k) / scale for _, _, seats_before, k in moves)])
    # A window's distance has a corner where one of its ends meets a gap.
    corners = population.landmarks(max(16, 4096 // len(ends)))[:, None] - ends
    skipped = np.union1d(np.linspace(0, unserved, _STARTS), corners.clip(0, unserved))
    prefix_sums = lru_cache(maxsize=16)(lambda mark: population.integral(skipped + mark / scale))
    distance, _ = cheapest_windows(capacities, prefix_sums)
    return max(distance, 0)


def _equilibrium_distance(
    population: Population, sites: np.ndarray, shares: Sequence[Fraction]
) -> float:
    """The total distance in `cflp.equilibria.nearest_first`, for a continuum of agents.

    A *group* is a cell or, on an atom, one component's part of it. The groups take turns, in order
    of distance and then of component. Turn t lasts from time t to t + 1, during which the group's
    agents go steadily to their nearest open facility. Each round finds which facility fills next,
    and closes it.
    """
    on_atoms = population.weights[:, None] * np.diff(population.cdfs)
    elsewhere = np.zeros_like(on_atoms)
    elsewhere[0] = np.diff(population.levels)
    masses = np.where(population.is_atom, on_atoms, elsewhere)
    component, cell = np.nonzero(masses)
    mass, x, is_atom = masses[component, cell], population.middle[cell], population.is_atom[cell]
    distances = abs(x - sites[:, None])
    # Ties are between decimals, as in Game, so the distances to atoms are computed exactly.
    decimals, scale = as_integers([*sites, *x[is_atom]], "positions")
    for row, site in zip(distances, decimals, strict=False):
        row[is_atom] = [abs(atom - site) / scale for atom in decimals[len(sites) :]]

    seats, served, total = [float(share) for share in shares], np.zeros(len(mass)), 0.0
    while seats:
        nearest = distances.argmin(axis=0)
        _, distance_rank = np.unique(distances.min(axis=0), return_inverse=True)
        turn = distance_rank * len(population.weights) + component
        groups_of = [np.flatnonzero(nearest == j) for j in range(len(seats))]
        time, full = min(
            (_time_to_fill(seats[j], turn[groups], mass[groups], served[groups]), j)
            for j, groups in enumerate(groups_of)
        )
        newly_served = np.where(nearest == full, (time - turn).clip(served, 1) - served, 0)
        total += seats.pop(full) * np.average(distances[full], weights=mass * newly_served)
        served, distances = served + newly_served, np.delete(distances, full, axis=0)
    return total


def _time_to_fill(seats: float, turn: np.ndarray, mass: np.ndarray, served: np.ndarray) -> float:
    """When these groups fill the seats, or inf. The first part of each is already `served`."""
    arrived_by = np.append(0, np.cumsum(np.bincount(turn, mass * (1 - served))))
    if arrived_by[-1] < seats:
        return np.inf
    last_turn = np.searchsorted(arrived_by, seats) - 1
    mass, served = mass[turn == last_turn], served[turn == last_turn]
    # Within that turn, each group starts to arrive once its served part has gone by.
    times = np.union1d(served, 1)
    arrived = arrived_by[last_turn] + (times[:, None] - served).clip(0) @ mass
    return last_turn + np.interp(seats, arrived, times)


def _placements(population: Population, levels: np.ndarray) -> list[tuple[float, np.ndarray]]:
    """Where the sites at these levels end up: each outcome's chance, and its positions.

    A sample's site is off its level by a Gaussian error of order 1/√n. However small, that decides
    on which side of a gap it falls, and which of two equal distances to atoms is the shorter.
    """
    lower, upper = population.quantile(levels, BELOW), population.quantile(levels, ABOVE)
    cell_shares = np.diff(population.levels)
    atoms = population.high[population.is_atom & (cell_shares > _LIGHTEST_TIE)]
    side_matters = upper - lower > 1e-9
    if not len(atoms) and not side_matters.any():
        return [(1.0, lower)]

    # Turn each draw of the errors into positions. A site moves by its error times the slope of Q,
    # scaled down until that can only break a tie.
    errors = _level_errors(population, levels)
    slopes = np.minimum((population.high - population.low) / cell_shares.clip(1e-300), 1e5)
    cells = np.where(errors > 0, population.cell(levels, ABOVE), population.cell(levels, BELOW))
    shifts = errors * slopes[cells]
    shifts *= 1e-9 / abs(shifts).max(axis=1, keepdims=True).clip(1e-300)
    draws = np.where(errors > 0, upper, lower) + shifts
    for j in np.flatnonzero(shifts.any(axis=0)):
        to_atoms = abs(atoms - lower[j]).round(11)
        side_matters[j] |= len(set(to_atoms)) < len(to_atoms)

    # Two draws have the same outcome if they agree on each side that matters, and on how many
    # atoms lie left of each midpoint between sites. Number the outcomes, one such fact at a time.
    facts = [*(errors[:, side_matters] > 0).T]
    facts += [np.searchsorted(2 * atoms, a + b) for a, b in combinations(draws.T, 2)]
    outcome = np.zeros(len(draws), dtype=int)
    for fact in facts:
        _, outcome = np.unique(outcome * (len(atoms) + 2) + fact, return_inverse=True)
    _, first_draws, counts = np.unique(outcome, return_index=True, return_counts=True)
    if len(counts) > MAX_PLACEMENTS:
        raise ValueError(
            f"mechanism has so many percentiles exactly at gaps or ties of the distribution that "
            f"chance can settle them in over {MAX_PLACEMENTS:,} ways: move them slightly"
        )
    return list(zip(counts / len(draws), draws[first_draws], strict=True))


def _level_errors(population: Population, levels: np.ndarray) -> np.ndarray:
    """Equally likely, evenly spread draws of the errors in the sites' levels, one draw to a row.

    Each component adds a Brownian bridge, with covariance min(a, b) − ab between the values a and
    b of its cdf. A level with no error counts as slightly too low, except for 0.
    """
    from scipy.stats import norm, qmc

    distinct, column_of_site = np.unique(levels, return_inverse=True)
    cdfs = population.cdfs_at_levels(distinct)
    a, b = cdfs[:, :, None], cdfs[:, None, :]
    variances, axes = np.linalg.eigh(np.tensordot(population.weights, np.minimum(a, b) - a * b, 1))
    # Sobol's points are multiples of 2^-14 from 0, and are most even in their first coordinates.
    # So shift them by half a step, and give those coordinates to the largest variances.
    normals = norm.ppf(qmc.Sobol(len(distinct), scramble=False).random_base2(14) + 2.0**-15)
    errors = normals @ (axes * np.sqrt(variances.clip(0))).T[::-1]
    errors = np.vstack([errors, -errors])
    certain = population.is_certain(distinct)
    errors[:, certain] = np.where(distinct[certain] > 0, -1e-4, 1e-4)
    return errors[:, column_of_site]

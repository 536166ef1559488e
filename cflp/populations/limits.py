"""The Bayesian ratio E[SW_UB] / E[SW_M] as n grows, with capacities in proportion to n."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from cflp._support.text import Described
from cflp.inputs import exact
from cflp.mechanisms import Percentile, checked
from cflp.populations.quantiles import Population, as_shares
from cflp.upper_bound import window_moves

#: Limits: facilities, subsets of their shares, and ways in which chance can settle the sites.
MAX_FACILITIES, MAX_SUBSETS, MAX_PLACEMENTS = 50, 1024, 1024
#: The bound tries this many evenly spaced starts for each window, and the landmarks.
_STARTS = 10_001


@dataclass(frozen=True)
class Limit(Described):
    """The limits of the mechanism's expected welfare and of SW_UB, for each agent."""

    welfare: float
    bound: float

    @property
    def ratio(self) -> float:
        return self.bound / self.welfare

    def __str__(self) -> str:
        return (
            f"As n grows, the Bayesian ratio tends to {self.ratio:.4f}: for each agent, the bound "
            f"tends to {self.bound:.4f} and the mechanism's welfare to {self.welfare:.4f}."
        )


def limit_ratio(mechanism: Percentile, distribution: Any, shares: Any) -> Limit:
    """The value that `simulate(...).bayesian` tends to as n grows, computed with no sampling.

    Where the mechanism is not equilibrium stable, the welfare is that of `Game.equilibrium`.

    Parameters
    ----------
    distribution
        A SciPy distribution on [0, 1], or a `Mixture`. It may have atoms and gaps.
    shares
        Each facility's capacity divided by n. They are positive, and add up to less than 1.
    """
    sizes = as_shares(shares)
    if isinstance(mechanism, Percentile) and len(sizes) != len(mechanism.matrix[0]):
        raise ValueError(
            f"shares has length {len(sizes)} but there are {len(mechanism.matrix[0])} facilities: "
            "give one share for each facility"
        )
    checked(mechanism, len(sizes) + 1, [1] * len(sizes), line_only="limit_ratio")
    (percentiles,) = mechanism.matrix
    subsets = math.prod(sizes.count(size) + 1 for size in set(sizes))
    if len(sizes) > MAX_FACILITIES or subsets > MAX_SUBSETS:
        raise ValueError(
            f"shares has {len(sizes):,} entries: the limits are {MAX_FACILITIES} facilities, and "
            f"{MAX_SUBSETS:,} different subsets of the shares (10 unequal ones)"
        )
    crowd, seats = Population(distribution, percentiles), np.array(sizes, dtype=float)
    placements = _placements(crowd, np.array(percentiles, dtype=float))
    travelled = sum(chance * _travelled(crowd, sites, seats) for chance, sites in placements)
    # An equilibrium is also a forced assignment, so rounding cannot take the ratio below 1.
    forced = min(_forced(crowd, sizes), travelled)
    return Limit(float(sum(sizes) - travelled), float(sum(sizes) - forced))


def _forced(crowd: Population, shares: Sequence[Fraction]) -> float:
    """The least total distance of a forced assignment: the programme of `bound`, on levels."""
    scale = math.lcm(*(share.denominator for share in shares))
    whole = [int(share * scale) for share in shares]
    moves, slack = window_moves(whole, sum(whole)), float(1 - sum(shares))
    edges = np.unique([0, *((used + k) / scale for *_, used, k in moves)])
    # A window's distance has a corner where one of its ends meets a gap.
    corners = crowd.landmarks(max(16, 4096 // len(edges)))[:, None] - edges
    skipped = np.union1d(np.linspace(0, slack, _STARTS), corners.clip(0, slack))
    least = {0: np.zeros(len(skipped))}
    for before, after, used, k in moves:
        low, median, high = (crowd.integral(skipped + (used + t * k) / scale) for t in (0, 0.5, 1))
        cost = np.minimum.accumulate(least[before] + (high - median) - (median - low))
        least[after] = np.minimum(least.get(after, cost), cost)
    return max(float(least[moves[-1][1]][-1]), 0)


def _travelled(crowd: Population, sites: np.ndarray, seats: np.ndarray) -> float:
    """The total distance when the closest free pair goes first.

    A *group* is a cell or, on an atom, one distribution's part of it. It has a turn at each
    facility, in order of distance and then of distribution, and streams in during that unit of
    time. Each round finds when the next facility fills, and removes it with those it serves.
    """
    from scipy.optimize import brentq

    masses = crowd.weights[:, None] * np.diff(crowd.below) * crowd.atom
    masses[0] += np.diff(crowd.levels) * ~crowd.atom
    part, cell = np.nonzero(masses)
    mass, x, atom = masses[part, cell], crowd.middle[cell], crowd.atom[cell]
    distance = abs(x - sites[:, None])
    atoms = [exact(y, "atom") for y in x[atom]]  # Ties are between decimals, as in Game.
    for row, site in zip(distance, (exact(y, "site") for y in sites), strict=True):
        row[atom] = [abs(y - site) for y in atoms]
    turn = np.unique(distance, return_inverse=True)[1].reshape(distance.shape)
    turn = turn * len(crowd.weights) + part
    gone, total = np.zeros(len(mass)), 0.0

    def arrived(time: float) -> np.ndarray:
        return (time - first).clip(gone, 1) - gone

    def excess(time: float) -> np.ndarray:
        return np.bincount(pick, mass * arrived(time), len(seats)) - seats

    while len(seats):
        pick, first = turn.argmin(axis=0), turn.min(axis=0)
        time = brentq(lambda t: excess(t).max(), 0, first.max() + 1, maxiter=500)
        full = excess(time).argmax()
        served = arrived(time) * (pick == full)
        travelled = np.average(distance[full], weights=mass * served)
        total, gone = total + seats[full] * travelled, gone + served
        turn, distance, seats = (np.delete(rows, full, 0) for rows in (turn, distance, seats))
    return total


def _placements(crowd: Population, levels: np.ndarray) -> list[tuple[float, np.ndarray]]:
    """Where the sites end up, with the chance of each outcome.

    A sample's site is off its level by a Gaussian error of order 1/√n. However small, that decides
    on which side of a gap it falls, and which of two equal distances to atoms is the shorter.
    """
    lower, upper = crowd.quantile(levels, -1), crowd.quantile(levels, 1)
    atoms, decisive = crowd.high[crowd.atom], upper - lower > 1e-9
    if not len(atoms) and not decisive.any():
        return [(1.0, lower)]

    errors = _errors(crowd, levels)
    slopes = np.minimum((crowd.high - crowd.low) / np.diff(crowd.levels).clip(1e-300), 1e5)
    shifts = errors * slopes[np.where(errors > 0, crowd.cell(levels, 1), crowd.cell(levels, -1))]
    shifts *= 1e-9 / abs(shifts).max(axis=1, keepdims=True).clip(1e-300)
    sites = np.where(errors > 0, upper, lower) + shifts
    for j in np.flatnonzero(shifts.any(axis=0)):
        reach = abs(atoms - lower[j]).round(11)
        decisive[j] |= len(set(reach)) < len(reach)
    facts = [*(errors[:, decisive] > 0).T, np.zeros(len(sites))]
    facts += [np.searchsorted(2 * atoms, a + b) for a, b in combinations(sites.T, 2)]
    label = np.zeros(len(sites), dtype=int)
    for fact in facts:
        label = np.unique(label * (len(atoms) + 2) + fact, return_inverse=True)[1]
    _, rows, counts = np.unique(label, return_index=True, return_counts=True)
    if len(rows) > MAX_PLACEMENTS:
        raise ValueError(
            f"mechanism has so many percentiles exactly at gaps or ties of the distribution that "
            f"chance can settle them in over {MAX_PLACEMENTS:,} ways: move them slightly"
        )
    return list(zip(counts / len(sites), sites[rows], strict=True))


def _errors(crowd: Population, levels: np.ndarray) -> np.ndarray:
    """Equally weighted nodes for integrating over the sites' errors, one column for each site.

    Each distribution adds a Brownian bridge. Where none does, a site leans left, or inward at 0.
    """
    from scipy.stats import norm, qmc

    distinct, column = np.unique(levels, return_inverse=True)
    cdfs = crowd.parts(distinct)[:, :, None]
    others = cdfs.swapaxes(1, 2)
    covariance = np.tensordot(crowd.weights, np.minimum(cdfs, others) - cdfs * others, 1)
    variances, axes = np.linalg.eigh(covariance)
    nodes = norm.ppf(qmc.Sobol(len(distinct), scramble=False).random_base2(14) + 2.0**-15)
    errors = nodes @ (axes * np.sqrt(variances.clip(0))).T[::-1]
    errors = np.vstack([errors, -errors])
    fixed = crowd.fixed(distinct)
    errors[:, fixed] = np.where(distinct[fixed] > 0, -1e-4, 1e-4)
    return errors[:, column]

"""An infinite population as a table of its quantile function Q.

The *level* of a position is the share of the agents on its left, so Q takes a level to a position.
The table is a row of *cells*. Each is an *atom*, a single point that holds agents, or a short
stretch that holds few, who are taken to be evenly spread. Where a stretch holds nobody, Q jumps:
that is a *gap*.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from cflp.inputs import Numbers, as_list, exact
from cflp.populations.distributions import Component, Distribution, as_mixture

#: A cell is at most 1/_CELLS wide and, unless it is an atom, holds at most _CELL_SHARE of agents.
_CELLS, _CELL_SHARE = 20_000, 6e-5
#: Neighbouring floats in [0, 1] are at most this far apart.
_FLOAT_STEP = 1.2e-16
#: Levels closer than this are the same.
_SAME = 1e-13
#: The least share that a facility may have, and the most in a cell at a site or at an end.
_LEAST_SHARE = 1e-9

#: The two sides of a level. Q differs between them at a gap.
BELOW, ABOVE = -1, 1


def as_shares(shares: Numbers) -> tuple[Fraction, ...]:
    """Validate capacities that are given as shares of the population."""
    fractions = []
    for given in as_list(shares, "shares"):
        share = exact(given, "shares")
        if not 0 < share < 1 or float(share) < _LEAST_SHARE:
            raise ValueError(
                f"shares has {given}: each is a capacity divided by the number of agents, and "
                f"must be positive (at least {_LEAST_SHARE}) and below 1"
            )
        fractions.append(share)
    if (total := sum(fractions)) > 1 - _SAME:  # Three thirds typed as floats fall just short of 1.
        raise ValueError(f"shares add up to {float(total):g}: the total must be less than 1")
    return tuple(fractions)


class Population:
    """The table for a distribution. It is finest at the levels 0 and 1, and at `fine_levels`."""

    def __init__(self, distribution: Distribution, fine_levels: Iterable[Fraction] = ()) -> None:
        mixture = as_mixture(distribution)
        present = [i for i, share in enumerate(mixture.shares) if share]
        self._components = [Component(mixture.distributions[i]) for i in present]
        #: Each component's share of the agents.
        self.weights = np.array([mixture.shares[i] for i in present], dtype=float)
        self.weights /= self.weights.sum()

        edges, cdfs = self._tabulate(np.array([0, *fine_levels, 1], dtype=float))
        occupied = np.flatnonzero(np.diff(self.weights @ cdfs) > 0)
        #: Each component's cdf, and the level, at the start and after each cell.
        self.cdfs = cdfs[:, np.append(0, occupied + 1)]
        self.levels = self.weights @ self.cdfs
        #: For each cell: whether it is an atom, its two ends, its middle, and its middle level.
        self.is_atom = np.diff(edges)[occupied] <= _FLOAT_STEP
        self.high = edges[occupied + 1]
        self.low = np.where(self.is_atom, self.high, edges[occupied])
        self.middle = (self.low + self.high) / 2
        self.middle_level = (self.levels[:-1] + self.levels[1:]) / 2
        self._integrals = np.append(0, np.cumsum(self.middle * np.diff(self.levels)))

        # A thin tail, such as that of beta(1, 9), reaches further than a float's cdf can show.
        # Each has the position of its end, the level there, and the side that its agents are on.
        self._tails = []
        for component, cdf in zip(self._components, cdfs, strict=True):
            left, right = np.searchsorted(cdf, [1e-6, 1 - 1e-6])
            sides = (component.low, edges[left], ABOVE), (component.high, edges[right - 1], BELOW)
            for end, start, side in sides:
                if component.tail_reaches(end, start):
                    self._tails.append((end, self.weights @ self._cdfs_at(np.array(end)), side))

    def _cdfs_at(self, x: np.ndarray) -> np.ndarray:
        return np.array([component.cdf(x) for component in self._components])

    def _tabulate(self, fine_levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cells' edges, and each component's cdf there. The first cell is the point 0.

        Start from an even grid, and cut up each cell that holds too many agents. One that still
        does when its ends are neighbouring floats is an atom.
        """
        grid = np.arange(_CELLS + 1) / _CELLS
        edges, cdfs = [grid], [self._cdfs_at(grid)]
        marks = np.sort([*(fine_levels - _SAME), *(fine_levels + _SAME)])
        # The cells that were made last: each row has the edges of some, and their levels.
        x, levels = grid[None], (self.weights @ cdfs[0])[None]
        while True:
            low, high = x[:, :-1].ravel(), x[:, 1:].ravel()
            start, stop = levels[:, :-1].ravel(), levels[:, 1:].ravel()
            is_fine = marks.searchsorted(start) < marks.searchsorted(stop, "right")
            too_full = stop - start > np.where(is_fine, _LEAST_SHARE, _CELL_SHARE)
            cut = too_full & (high - low > np.spacing(low).clip(1e-24))
            if not cut.any():
                break
            cuts = max(1, 256 // cut.sum())  # A round costs much the same for one cut or many.
            x = np.linspace(low[cut], high[cut], cuts + 2, axis=1)
            edges.append(x[:, 1:-1].ravel())
            cdfs.append(self._cdfs_at(edges[-1]))
            inner_levels = (self.weights @ cdfs[-1]).reshape(-1, cuts)
            levels = np.column_stack([start[cut], inner_levels, stop[cut]])
        order = np.argsort(np.concatenate(edges), kind="stable")
        rising_cdfs = np.maximum.accumulate(np.hstack(cdfs)[:, order], axis=1)
        return np.append(0, np.concatenate(edges)[order]), np.insert(rising_cdfs, 0, 0, axis=1)

    def cell(self, levels: np.ndarray, side: int) -> np.ndarray:
        """The index of the cell just BELOW or just ABOVE each level."""
        return np.searchsorted(self.levels[1:-1], levels + side * _SAME)

    def quantile(self, levels: np.ndarray, side: int) -> np.ndarray:
        """Q just BELOW or just ABOVE each level. The levels 0 and 1 have only their inner side."""
        cell = self.cell(levels, side)
        start, stop = self.levels[cell], self.levels[cell + 1]
        how_far = np.clip((levels - start) / np.maximum(stop - start, 1e-300), 0, 1)
        x = self.low[cell] + how_far * (self.high[cell] - self.low[cell])
        sides = np.select([levels <= 0, levels >= 1], [ABOVE, BELOW], side)
        for end, level, tail_side in self._tails:
            at_end = (abs(levels - level) < _SAME) & (sides == tail_side)
            x[at_end] = x[at_end].clip(max=end) if tail_side == ABOVE else x[at_end].clip(min=end)
        return x

    def integral(self, levels: np.ndarray) -> np.ndarray:
        """The integral of Q from 0 to each level."""
        return np.interp(levels, self.levels, self._integrals)

    def cdfs_at_levels(self, levels: np.ndarray) -> np.ndarray:
        """How much of each component lies below each level, with a row for each component."""
        return np.array([np.interp(levels, self.levels, cdf) for cdf in self.cdfs])

    def is_certain(self, levels: np.ndarray) -> np.ndarray:
        """Whether each level lies between whole components, so that every sample agrees on it."""
        cdfs = self.cdfs_at_levels(levels)
        return self.weights @ (cdfs * (1 - cdfs)) < 1e-12

    def landmarks(self, count: int) -> np.ndarray:
        """The levels of `count` evenly spaced positions. They crowd where Q climbs or jumps."""
        return np.unique(self.levels[np.searchsorted(self.high, np.linspace(0, 1, count), "right")])

"""An infinite population as a table of its quantile function Q, with its atoms and gaps.

A *level* is a share of the population, counted from the left. The table is a row of cells. Each is
an atom, or a short stretch that holds few agents, taken to be evenly spread.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cflp.inputs import as_list, exact
from cflp.populations.distributions import Law, as_mixture

#: A cell is at most 1/_CELLS wide and, unless it is an atom, holds at most _MASS of the agents.
_CELLS, _MASS = 20_000, 6e-5
#: Levels closer than this are the same. A share must be much larger.
_SAME, _LEAST_SHARE = 1e-13, 1e-9


def as_shares(shares: Any) -> tuple[Fraction, ...]:
    """Validate capacities given as shares of the population."""
    typed = as_list(shares, "shares")
    sizes = tuple(exact(share, "shares") for share in typed)
    for share, size in zip(typed, sizes, strict=True):
        if not 0 < size < 1 or float(size) < _LEAST_SHARE:
            raise ValueError(
                f"shares has {share}: each is a capacity divided by the number of agents, and "
                f"must be positive (at least {_LEAST_SHARE}) and below 1"
            )
    if sum(sizes) > 1 - _SAME:  # Three thirds typed as floats fall just short of 1.
        raise ValueError(f"shares add up to {float(sum(sizes)):g}: the total must be less than 1")
    return sizes


class Population:
    """The table for anything that `simulate` takes. It is finest at the levels in `marks`."""

    def __init__(self, distribution: Any, marks: Sequence[Any] = ()) -> None:
        mixture = as_mixture(distribution)
        pairs = zip(mixture.distributions, mixture.shares, strict=True)
        laws = [Law(part) for part, share in pairs if share]
        self.weights = np.array([float(share) for share in mixture.shares if share])
        self.weights /= self.weights.sum()

        def cdfs(x: np.ndarray) -> np.ndarray:
            if not all(hasattr(law.distribution, "cdf") for law in laws):
                raise ValueError("distribution has no cdf method, which the limit is computed from")
            values = np.array([np.where(x < law.high, law.cdf(x), 1) for law in laws])
            if not np.isfinite(values).all():
                raise ValueError("distribution has a cdf that is NaN or infinite within [0, 1]")
            return values

        x = np.append(0, np.arange(_CELLS + 1) / _CELLS)  # The first cell is the point 0.
        below = np.insert(cdfs(x[1:]), 0, 0, axis=1)
        fine = np.array([0, *marks, 1], dtype=float)
        # Cut up each heavy cell. One that stays heavy between neighbouring floats is an atom.
        for _ in range(64):
            levels, widths = self.weights @ below, np.diff(x)
            most = np.full(len(widths), _MASS)
            most[np.searchsorted(levels[1:-1], [fine - _SAME, fine + _SAME])] = _LEAST_SHARE
            split = np.flatnonzero(np.diff(levels) > most)
            split = split[widths[split] > np.spacing(x[split]).clip(1e-24)]
            if not len(split):
                break
            cuts = max(1, 256 // len(split))  # A round costs much the same for one cut or many.
            new = np.linspace(x[split], x[split + 1], cuts + 2)[1:-1].T.ravel()
            at = np.repeat(split + 1, cuts)
            x, below = np.insert(x, at, new), np.insert(below, at, cdfs(new), axis=1)

        below = np.maximum.accumulate(below, axis=1)
        kept = np.flatnonzero(np.diff(self.weights @ below) > 0)
        #: Each distribution's cdf, and the level, at the start and after each cell.
        self.below = below[:, [0, *kept + 1]]
        self.levels = self.weights @ self.below
        self.atom = np.diff(x)[kept] < 1.2e-16
        self.high = x[kept + 1]
        self.low = np.where(self.atom, self.high, x[kept])
        #: Each cell's middle, as a position and as a level.
        self.middle = (self.low + self.high) / 2
        self.centres = (self.levels[:-1] + self.levels[1:]) / 2
        self._sums = np.append(0, np.cumsum(self.middle * np.diff(self.levels)))
        # A thin tail, such as that of beta(1, 9), reaches further than a float's cdf can show.
        self._tails = [
            (end, side, self.weights @ cdfs(np.array([end]))[:, 0])
            for law in laws
            for end, side in ((law.low, 1), (law.high, -1))
            if hasattr(law.distribution, "logpdf")
            and np.isfinite(law.distribution.logpdf(end + side * 1e-9))
        ]

    def cell(self, levels: Any, side: int) -> np.ndarray:
        """The cell just below (`side` −1) or just above (`side` 1) each level."""
        return np.searchsorted(self.levels[1:-1], levels + side * _SAME)

    def quantile(self, levels: np.ndarray, side: int) -> np.ndarray:
        """Q just below or just above each level. The two differ at a gap."""
        cell, sides = self.cell(levels, side), np.select([levels <= 0, levels >= 1], [1, -1], side)
        start, stop = self.levels[cell], self.levels[cell + 1]
        within = np.clip((levels - start) / np.maximum(stop - start, 1e-300), 0, 1)
        x = self.low[cell] + within * (self.high[cell] - self.low[cell])
        for end, facing, level in self._tails:
            x[(abs(levels - level) < _SAME) & (sides == facing) & (facing * (x - end) > 0)] = end
        return x

    def parts(self, levels: np.ndarray) -> np.ndarray:
        """The share of each distribution that lies below each level."""
        return np.array([np.interp(levels, self.levels, row) for row in self.below])

    def fixed(self, levels: np.ndarray) -> np.ndarray:
        """Whether each level lies between whole distributions, where a sample has no error."""
        parts = self.parts(levels)
        return self.weights @ (parts * (1 - parts)) < 1e-12

    def integral(self, levels: Any) -> np.ndarray:
        """The integral of Q from 0 to each level."""
        return np.interp(levels, self.levels, self._sums)

    def landmarks(self, count: int) -> np.ndarray:
        """The levels of `count` evenly spaced positions. They crowd where Q climbs or jumps."""
        return np.unique(self.levels[np.searchsorted(self.high, np.linspace(0, 1, count), "right")])

"""`Game.equilibrium` for weighted rows: the closest free pair is seated, again and again.

A row's agents stand side by side in the order of priority. So a (row, facility) pair seats as many
of them at once as are still free and still fit.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cflp.siting.crowd import Crowd, ascending, stable_order, widened

_BATCH = 2048
#: Square roots are summed as integers with this many binary places.
_BITS = 100


class Seats(NamedTuple):
    """`counts[i]` agents of `rows[i]` are served by `facilities[i]`. The nearest come first."""

    rows: np.ndarray
    facilities: np.ndarray
    counts: np.ndarray

    def first(self, rows: int, m: int) -> tuple[int | None, ...]:
        """For each row, the facility of its first seat, or None."""
        seat = np.full(rows, len(self.rows))
        np.minimum.at(seat, self.rows, np.arange(len(self.rows)))
        names = np.array([*range(m), None])
        return tuple(names[np.append(self.facilities, m)[seat]].tolist())


@dataclass(frozen=True)
class Siting:
    """A crowd and its facilities. On axis a, facility j is level with row `sites[a][j]`."""

    crowd: Crowd
    sites: list[np.ndarray]
    squared: bool

    def _rough(self, facility: int) -> np.ndarray:
        pairs = zip(self.crowd.rough, self.sites, strict=True)
        steps = [abs(x - x[site[facility]]) for x, site in pairs]
        return np.hypot(*steps) if self.squared else np.sum(steps, axis=0)

    def _exact(self, rows: np.ndarray, facilities: np.ndarray) -> np.ndarray:
        """The pairs' distances among the numerators, or their squares."""
        largest = len(self.sites) * math.ceil(self.crowd.unit) ** (1 + self.squared)
        first, *more = (
            widened(x.numerators(rows) - x.numerators(site)[facilities], largest)
            for x, site in zip(self.crowd.axes, self.sites, strict=True)
        )
        if self.squared:
            return sum((step * step for step in more), first * first)
        return sum(map(abs, more), abs(first))

    def _pairs(self, seats: int) -> tuple[np.ndarray, np.ndarray]:
        """By distance, row and facility, each pair that could be seated."""
        m, last = len(self.sites[0]), min(seats, len(self.crowd.weights)) - 1
        # A distance computed in floats is well within this of the true one.
        slack = 64 * np.spacing(max(abs(x).max() for x in self.crowd.rough))
        rough = np.column_stack([self._rough(facility) for facility in range(m)])
        near = np.flatnonzero(rough <= [np.partition(x, last)[last] + slack for x in rough.T])

        def exactly(some: np.ndarray | slice) -> np.ndarray:
            return self._exact(*np.divmod(near[some], m))

        if self.crowd.unit ** (1 + self.squared) * len(near) < 2**61:  # Small integers sort faster.
            order = stable_order(exactly(slice(None)))
        else:
            order = ascending(rough.ravel()[near], slack, exactly)
        return np.divmod(near[order], m)

    def seats(self, capacities: Sequence[int]) -> Seats:
        pairs, seated = np.array(self._pairs(sum(capacities))), []
        free, room = self.crowd.weights.copy(), np.array(capacities)
        for start in range(0, pairs.shape[1], _BATCH):
            batch = pairs[:, start : start + _BATCH]
            rows, facilities = batch[:, (free[batch[0]] > 0) & (room[batch[1]] > 0)]
            # Unless a facility overflows, each row takes the first offer that it gets.
            first = np.sort(np.unique(rows, return_index=True)[1])
            counts = np.zeros_like(rows)
            counts[first] = free[rows[first]]
            taken = np.bincount(facilities, counts, len(room)).astype(np.int64)
            if (taken <= room).all():
                free[rows], room = 0, room - taken
            else:
                for index, (row, facility) in enumerate(zip(rows, facilities, strict=True)):
                    counts[index] = count = min(free[row], room[facility])
                    free[row] -= count
                    room[facility] -= count
            seated.append(np.array([rows, facilities, counts])[:, counts > 0])
            if not room.any():
                break
        return Seats(*np.concatenate(seated, axis=1))

    def _straight(self, seats: Seats) -> int:
        """The total way along the axes, as a sum of coordinates with signs."""
        total = 0
        for x, order, site in zip(self.crowd.axes, self.crowd.orders, self.sites, strict=True):
            place = np.empty_like(order)
            place[order] = np.arange(len(order))
            counts = np.sign(place[seats.rows] - place[site][seats.facilities]) * seats.counts
            net = np.bincount(seats.facilities, counts, len(site)).astype(np.int64)
            total += x.dot(seats.rows, counts) - x.dot(site, net)
        return total

    def welfare(self, seats: Seats) -> float:
        """Each seat is worth the cube's diameter less its distance. Only the result is rounded."""
        unit, dimension, total = self.crowd.unit, len(self.sites), int(seats.counts.sum())
        if not self.squared:
            return float(total * dimension - self._straight(seats) / unit)
        squares = self._exact(seats.rows, seats.facilities).tolist()
        pairs = zip(squares, seats.counts.tolist(), strict=True)
        travelled = sum(count * math.isqrt(square << 2 * _BITS) for square, count in pairs)
        diameter = math.isqrt(dimension << 2 * _BITS)
        return float(Fraction(total * diameter - travelled / unit, 1 << _BITS))

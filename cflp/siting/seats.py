"""The equilibrium for weighted rows: the closest free pair is seated, again and again.

`cflp.equilibria.nearest_first` is the plain version, with one agent to a row and no floats. Here a
row's agents stand side by side in the order of priority, so a *pair* of a row and a facility seats
as many of them at once as are still free and still fit.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from cflp.mechanisms import Percentile, rank_rows
from cflp.siting.crowd import Crowd, exact_order, stable_order, widened

#: Pairs are seated this many at once, unless a facility fills up among them.
_BATCH = 2048
#: Square roots are summed as integers with this many binary places.
_BITS = 100


class Seats(NamedTuple):
    """`counts[i]` agents of `rows[i]` are served by `facilities[i]`. The nearest come first."""

    rows: np.ndarray
    facilities: np.ndarray
    counts: np.ndarray

    def first_facilities(self, row_count: int) -> tuple[int | None, ...]:
        """For each row, the facility of its first seat, or None."""
        facilities = np.full(row_count, None)
        facilities[self.rows[::-1]] = self.facilities[::-1]  # Backwards, so that the first stays.
        return tuple(facilities.tolist())


@dataclass(frozen=True)
class Siting:
    """The game of a crowd and the facilities that a mechanism puts among it."""

    crowd: Crowd
    mechanism: Percentile
    capacities: tuple[int, ...]
    metric: str

    @cached_property
    def ranks(self) -> tuple[tuple[int, ...], ...]:
        return rank_rows(self.mechanism, self.crowd.agents)

    @cached_property
    def _site_rows(self) -> list[np.ndarray]:
        """For each axis, the rows that give the facilities their coordinates."""
        return [
            order[np.searchsorted(np.cumsum(self.crowd.weights[order]), ranks)]
            for order, ranks in zip(self.crowd.orders, self.ranks, strict=True)
        ]

    @cached_property
    def locations(self) -> np.ndarray:
        """A row of coordinates for each facility. Adding 0.0 turns −0.0 into 0.0."""
        axes = zip(self.crowd.floats, self._site_rows, strict=True)
        return np.column_stack([x[rows] for x, rows in axes]) + 0.0

    @property
    def _power(self) -> int:
        """Euclidean distances in the plane are compared by their squares, which are exact."""
        return 2 if len(self.ranks) > 1 and self.metric == "euclidean" else 1

    def _float_distances(self, location: np.ndarray) -> np.ndarray:
        steps = [abs(x - y) for x, y in zip(self.crowd.floats, location, strict=True)]
        return np.hypot(*steps) if self._power == 2 else np.sum(steps, axis=0)

    def _exact_distances(self, rows: np.ndarray, facilities: np.ndarray) -> np.ndarray:
        """The pairs' distances among the numerators, raised to `_power`."""
        largest = len(self.ranks) * math.ceil(self.crowd.unit) ** self._power
        steps = (
            widened(x.numerators(rows) - x.numerators(sites)[facilities], largest)
            for x, sites in zip(self.crowd.axes, self._site_rows, strict=True)
        )
        return reduce(np.add, (step * step if self._power == 2 else abs(step) for step in steps))

    def _pairs_in_order(self) -> tuple[np.ndarray, np.ndarray]:
        """The rows and facilities of the pairs that could be seated: by distance, row, facility."""
        crowd, m = self.crowd, len(self.capacities)
        # A distance computed in floats is well within this of the true one.
        slack = 64 * np.spacing(max(abs(x).max() for x in crowd.floats))
        distances = np.column_stack([self._float_distances(y) for y in self.locations])
        # A facility is full before it has gone through as many rows as there are seats in all.
        last = min(sum(self.capacities), len(crowd.weights)) - 1
        reach = [np.partition(column, last)[last] + slack for column in distances.T]
        pairs = np.flatnonzero(distances <= reach)  # Each is its row times m, plus its facility.

        def exact_distances(some: np.ndarray | slice) -> np.ndarray:
            return self._exact_distances(*np.divmod(pairs[some], m))

        if crowd.unit**self._power * len(pairs) < 2**61:  # Small integers sort faster than floats.
            order = stable_order(exact_distances(slice(None)))
        else:
            order = exact_order(distances.ravel()[pairs], slack, exact_distances)
        return np.divmod(pairs[order], m)

    @cached_property
    def seats(self) -> Seats:
        pairs, seated = np.array(self._pairs_in_order()), []
        free, room = self.crowd.weights.copy(), np.array(self.capacities)
        for start in range(0, pairs.shape[1], _BATCH):
            batch = pairs[:, start : start + _BATCH]
            rows, facilities = batch[:, (free[batch[0]] > 0) & (room[batch[1]] > 0)]
            # Unless a facility overflows, each row takes the first offer that it gets.
            first_offers = np.sort(np.unique(rows, return_index=True)[1])
            counts = np.zeros_like(rows)
            counts[first_offers] = free[rows[first_offers]]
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

    def _travelled_along_axes(self) -> int:
        """The total of |x − y| among the numerators: each x and y is added or taken away."""
        crowd, (rows, facilities, counts), total = self.crowd, self.seats, 0
        for x, order, sites in zip(crowd.axes, crowd.orders, self._site_rows, strict=True):
            rank = np.empty_like(order)
            rank[order] = np.arange(len(order))
            signed_counts = np.sign(rank[rows] - rank[sites][facilities]) * counts
            by_facility = np.bincount(facilities, signed_counts, len(sites)).astype(np.int64)
            total += x.dot(rows, signed_counts) - x.dot(sites, by_facility)
        return total

    @cached_property
    def welfare(self) -> float:
        """Each seat is worth the cube's diameter less its distance. Only the result is rounded."""
        unit, dimension, served = self.crowd.unit, len(self.ranks), sum(self.capacities)
        if self._power == 1:
            return float(served * dimension - self._travelled_along_axes() / unit)
        squares = self._exact_distances(self.seats.rows, self.seats.facilities).tolist()
        journeys = zip(squares, self.seats.counts.tolist(), strict=True)
        travelled = sum(count * math.isqrt(square << 2 * _BITS) for square, count in journeys)
        diameter = math.isqrt(dimension << 2 * _BITS)
        return float(Fraction(served * diameter - travelled / unit, 1 << _BITS))

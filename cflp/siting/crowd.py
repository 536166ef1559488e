"""Weighted points on the line or in the plane, held exactly and ordered at NumPy's speed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cflp.inputs import exact, flatten, sorted_indices
from cflp.siting.decimals import Decimals, decimals


def widened(values: np.ndarray, largest: int) -> np.ndarray:
    """Integers in a type that can hold results up to `largest`."""
    return values.astype(np.int64 if largest < 2**63 else object, copy=False)


def stable_order(keys: np.ndarray) -> np.ndarray | list[int]:
    count = len(keys)
    keys = keys - keys.min() if count else keys
    if keys.dtype == object or not count:
        return sorted_indices(keys.tolist())
    if (int(keys.max()) + 1) * count >= 2**63:
        return keys.argsort(kind="stable")
    return np.sort(keys * count + np.arange(count)) % count


def ascending(
    rough: np.ndarray, slack: float, exactly: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """A stable exact argsort. Floats do the work, and `exactly(indices)` settles near ties."""
    order = np.argsort(rough)
    close = np.diff(rough[order]) <= slack
    tied = np.append(close, False) | np.append(False, close)
    indices = np.sort(order[tied])
    order[tied] = indices[stable_order(exactly(indices))]
    return order


@dataclass(frozen=True)
class Crowd:
    #: For each axis: the coordinates exactly, the same as floats, and the rows from low to high.
    axes: list[Decimals]
    rough: list[np.ndarray]
    orders: list[np.ndarray]
    #: The agents in each row, at least 1.
    weights: np.ndarray
    #: The point that counts as 0, and the length that counts as 1.
    origin: list[Fraction]
    length: Fraction

    @property
    def unit(self) -> Fraction:
        """The length that counts as 1, among the axes' numerators."""
        return self.length * self.axes[0].scale

    def rows_at(self, ranks: Sequence[Sequence[int]]) -> list[np.ndarray]:
        """For each axis, the rows in which the agents of these 1-based ranks are."""
        return [
            order[np.searchsorted(np.cumsum(self.weights[order]), wanted)]
            for order, wanted in zip(self.orders, ranks, strict=True)
        ]


def _limits(given: Any, dimension: int) -> list[Fraction]:
    if given is None:
        return []
    ends = [exact(value, "range") for value in flatten(given, "range")[0]]
    ends = ends * dimension if len(ends) == 2 else ends
    if len(ends) != 2 * dimension or any(map(Fraction.__ge__, ends[::2], ends[1::2])):
        raise ValueError(f"range is {given}: give LO below HI, once or once for each column")
    return ends


def gather(values: np.ndarray, weights: np.ndarray, limits: Any, rows: np.ndarray) -> Crowd:
    """The crowd at these points, within `limits` or its own. `rows` are for naming one."""
    dimension = values.shape[1]
    ends, flat = _limits(limits, dimension), decimals(values.ravel())
    axes, doubles = [flat[axis::dimension] for axis in range(dimension)], values.dtype == np.float64
    if not doubles and abs(flat.digits).max() > flat.scale * 10**308:
        raise ValueError("a position lies beyond 1e308, which is the limit")
    rough = list(values.T) if doubles else [(x.digits / x.scale).astype(float) for x in axes]
    orders = [
        np.argsort(x) if doubles else ascending(x, 0, axis.numerators)
        for x, axis in zip(rough, axes, strict=True)
    ]
    own = [
        Fraction(int(end), flat.scale)
        for axis, order in zip(axes, orders, strict=True)
        for end in axis.numerators(order[[0, -1]])
    ]
    lows, highs = (ends or own)[::2], (ends or own)[1::2]
    for a, (low, high) in enumerate(zip(lows, highs, strict=True)):
        if own[2 * a] < low or own[2 * a + 1] > high:
            index = next(i for i, x in enumerate(values[:, a]) if not low <= exact(x, "") <= high)
            raise ValueError(
                f"row {rows[index]} has {rough[a][index]:.12g}, "
                f"outside the range {float(low):.12g} to {float(high):.12g}"
            )
    length = max(high - low for low, high in zip(lows, highs, strict=True)) or Fraction(1)
    if length > 10**150:
        raise ValueError("the positions span more than 1e150, which is the limit")
    return Crowd(axes, rough, orders, weights, lows, length)

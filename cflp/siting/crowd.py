"""Weighted points on the line or in the plane, held exactly and ordered at NumPy's speed."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cflp.inputs import Matrix, Numbers, exact, flatten, sorted_indices
from cflp.siting.decimals import Decimals, as_decimals
from cflp.siting.tables.wording import how_to_drop


def widened(values: np.ndarray, largest: int) -> np.ndarray:
    """Integers in a type that can hold results up to `largest`."""
    return values.astype(np.int64 if largest < 2**63 else object, copy=False)


def stable_order(keys: np.ndarray) -> np.ndarray | list[int]:
    """A stable argsort of integers of any size."""
    if not (count := len(keys)):
        return []
    keys = keys - keys.min()
    if keys.dtype == object:
        return sorted_indices(keys.tolist())
    if (int(keys.max()) + 1) * count >= 2**63:
        return keys.argsort(kind="stable")
    return np.sort(keys * count + np.arange(count)) % count  # Faster: each key carries its index.


def exact_order(
    floats: np.ndarray, slack: float, exact_keys: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """A stable argsort. `exact_keys(indices)` settles the order of floats within `slack`."""
    order = np.argsort(floats)
    close_to_next = np.diff(floats[order]) <= slack
    in_doubt = np.append(close_to_next, False) | np.append(False, close_to_next)
    indices = np.sort(order[in_doubt])
    order[in_doubt] = indices[stable_order(exact_keys(indices))]
    return order


@dataclass(frozen=True)
class Crowd:
    #: For each axis: the coordinates exactly, the same as floats, and the rows from low to high.
    axes: list[Decimals]
    floats: list[np.ndarray]
    orders: list[np.ndarray]
    #: The agents in each row, at least 1.
    weights: np.ndarray
    #: The point that counts as 0, and the length that counts as 1.
    origin: list[Fraction]
    length: Fraction

    @property
    def agents(self) -> int:
        return int(self.weights.sum())

    @property
    def unit(self) -> Fraction:
        """The length that counts as 1, among the axes' numerators."""
        return self.length * self.axes[0].scale


def _as_ranges(given: Numbers | Matrix, dimension: int) -> list[tuple[Fraction, Fraction]]:
    """Validate `range`, as a low and a high end for each axis."""
    ends = [exact(value, "range") for value in flatten(given, "range")[0]]
    ends = ends * dimension if len(ends) == 2 else ends
    ranges = list(zip(ends[::2], ends[1::2], strict=False))
    if len(ends) != 2 * dimension or any(low >= high for low, high in ranges):
        raise ValueError(f"range is {given}: give LO below HI, once or once for each column")
    return ranges


def gather(
    points: np.ndarray, weights: np.ndarray, given_range: Numbers | Matrix | None, rows: np.ndarray
) -> Crowd:
    """The crowd at these points, scaled by a range or else by its own. `rows` are for errors."""
    dimension, numbers = points.shape[1], as_decimals(points.ravel())
    axes = [numbers[axis::dimension] for axis in range(dimension)]
    if points.dtype == np.float64:
        floats = list(points.T)
        orders = [np.argsort(x) for x in floats]
    else:
        if abs(numbers.digits).max() > numbers.scale * 10**308:
            raise ValueError("a position lies beyond 1e308, which is the limit")
        floats = [(x.digits / x.scale).astype(float) for x in axes]
        orders = [exact_order(x, 0, axis.numerators) for x, axis in zip(floats, axes, strict=True)]
    own = [(x.fraction(o[0]), x.fraction(o[-1])) for x, o in zip(axes, orders, strict=True)]
    ranges = own if given_range is None else _as_ranges(given_range, dimension)
    for axis, (low, high) in enumerate(ranges):
        if own[axis][0] < low or own[axis][1] > high:
            index = next(
                i for i, x in enumerate(points[:, axis]) if not low <= exact(x, "") <= high
            )
            raise ValueError(
                f"row {rows[index]} has {floats[axis][index]:.12g}, outside the --range "
                f"{float(low):.12g} to {float(high):.12g}; {how_to_drop(rows[index])}"
            )
    length = max(high - low for low, high in ranges) or Fraction(1)
    if length > 10**150:
        raise ValueError("the positions span more than 1e150, which is the limit")
    return Crowd(axes, floats, orders, weights, [low for low, _ in ranges], length)

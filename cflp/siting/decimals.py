"""The decimals that doubles print as, found for a whole array at once and kept in int64."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from cflp.inputs import as_integers

_POWERS = np.array([float(10**power) for power in range(23)])
_LIMB = 20


@dataclass(frozen=True)
class Decimals:
    """Number i is `digits[i] * 10 ** shifts[i] / scale`."""

    digits: np.ndarray
    shifts: np.ndarray
    scale: int

    def __getitem__(self, rows: slice) -> "Decimals":
        return replace(self, digits=self.digits[rows], shifts=self.shifts[rows])

    def numerators(self, rows: np.ndarray) -> np.ndarray:
        """These rows over `scale`: int64 if all decimals are short, and else Python's integers."""
        if not self.shifts.any():
            return self.digits[rows]
        return self.digits[rows].astype(object) * self._factors()[self.shifts[rows]]

    def _factors(self) -> np.ndarray:
        return np.array([10**shift for shift in range(self.shifts.max() + 1)], dtype=object)

    def dot(self, rows: np.ndarray, counts: np.ndarray) -> int:
        """The sum of these rows' numerators times counts whose sizes add up to less than 2^42."""
        digits, factors, total = self.digits[rows], self._factors(), 0
        for limb in range(3):
            part = digits >> limb * _LIMB
            sums = np.zeros(len(factors), digits.dtype)
            np.add.at(sums, self.shifts[rows], (part % 2**_LIMB if limb < 2 else part) * counts)
            total += int(sums.astype(object) @ factors) << limb * _LIMB
        return total


def _halves(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two doubles of 26 bits that add up to x, so that their products are exact (Dekker)."""
    spread = x * (2**27 + 1)
    high = spread - (spread - x)
    return high, x - high


def _long(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For x from 1e-5 to 1e15: numerators, their decimal places, and where that is in doubt.

    A double prints as the shortest decimal within half a step of it, and the nearest of those.
    """
    places = 16 - np.floor(np.log10(x)).astype(int)
    power = _POWERS[places]
    (a, b), (c, d), product = _halves(x), _halves(power), x * power
    hundreds, rest = np.divmod(product.astype(np.int64), 100)
    target = rest + (((a * c - product) + a * d + b * c) + b * d)
    reach = np.spacing(x) * power / 2
    digits, doubt = np.rint(target), np.frexp(x)[0] == 0.5  # Below a power of 2, steps are shorter.
    for step in (1, 10, 100):
        nearest = np.rint(target / step) * step
        miss = abs(nearest - target)
        digits = np.where(miss < reach, nearest, digits)
        doubt |= (abs(miss - reach) < 1e-9) | (abs(miss - step / 2) < 1e-9) & (miss < reach)
    return 100 * hundreds + digits.astype(np.int64), places, doubt


def decimals(values: np.ndarray) -> Decimals:
    """A flat array exactly, as `as_integers` reads it."""
    level = np.zeros(len(values), np.int16)
    if values.dtype != np.float64:
        numerators, scale = as_integers(values, "positions")
        return Decimals(np.array(numerators, dtype=object), level, scale)
    size = abs(values)
    for scale in _POWERS[:16]:  # Up to 15 digits survive a double, so one rounding finds them.
        if not size.max() < 1e15 / scale:
            break
        if all(np.array_equal(np.rint(x * scale) / scale, x) for x in (values[:1000], values)):
            return Decimals(np.rint(values * scale).astype(np.int64), level, int(scale))

    within = (size >= 1e-5) & (size < 1e15)
    pieces = np.array_split(np.where(within, size, 3.0), len(values) // 2**14 + 1)
    digits, places, doubt = map(np.concatenate, zip(*map(_long, pieces), strict=True))
    doubt |= ~within
    distinct, back = np.unique(size[doubt], return_inverse=True)
    printed = [Decimal(repr(value)).as_tuple() for value in distinct.tolist()]
    digits[doubt] = np.array([int("".join(map(str, x.digits))) for x in printed], np.int64)[back]
    places[doubt] = np.array([-int(x.exponent) for x in printed], int)[back]
    most = max(int(places.max()), 0)
    return Decimals(
        np.where(values < 0, -digits, digits), (most - places).astype(np.int16), 10**most
    )

"""The decimals that doubles print as, found for a whole array at once and kept in int64.

A float means the decimal it prints as. `cflp.inputs.as_integers` is the plain way to find those,
one number at a time, which for a million rows of 17 digits would take most of the run.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from cflp.inputs import as_integers

#: The powers of ten that a double holds exactly.
_POWERS = np.array([float(10**power) for power in range(23)])
#: `dot` cuts each integer into three parts of this many bits, so that no sum overflows.
_PART_BITS = 20


@dataclass(frozen=True)
class Decimals:
    """Number i is its *numerator*, `digits[i] * 10 ** shifts[i]`, over `scale`."""

    digits: np.ndarray
    shifts: np.ndarray
    scale: int

    def __getitem__(self, rows: slice) -> "Decimals":
        return replace(self, digits=self.digits[rows], shifts=self.shifts[rows])

    def fraction(self, row: int) -> Fraction:
        return Fraction(int(self.digits[row]) * 10 ** int(self.shifts[row]), self.scale)

    def numerators(self, rows: np.ndarray) -> np.ndarray:
        """These rows' numerators: int64 if all decimals are short, and else Python's integers."""
        if not self.shifts.any():
            return self.digits[rows]
        return self.digits[rows].astype(object) * self._powers_of_ten()[self.shifts[rows]]

    def _powers_of_ten(self) -> np.ndarray:
        return np.array([10**shift for shift in range(self.shifts.max() + 1)], dtype=object)

    def dot(self, rows: np.ndarray, counts: np.ndarray) -> int:
        """`sum(numerators(rows) * counts)`, for counts whose sizes add up to less than 2^42."""
        digits, powers, total = self.digits[rows], self._powers_of_ten(), 0
        low, middle = digits % 2**_PART_BITS, (digits >> _PART_BITS) % 2**_PART_BITS
        for place, part in enumerate([low, middle, digits >> 2 * _PART_BITS]):
            sums_by_shift = np.zeros(len(powers), digits.dtype)
            np.add.at(sums_by_shift, self.shifts[rows], part * counts)
            total += int(sums_by_shift.astype(object) @ powers) << place * _PART_BITS
        return total


def _halves(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two doubles of 26 bits that add up to x, so that their products are exact (Dekker)."""
    spread = x * (2**27 + 1)
    high = spread - (spread - x)
    return high, x - high


def _long_decimals(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For x from 1e-5 to 1e15: 17 digits, their decimal places, and where those are in doubt.

    A double prints as the shortest decimal within half a step of it, and the nearest of those. Its
    first 15 digits are certain, so only the last two are searched: both, one, or neither is needed.
    """
    places = 16 - np.floor(np.log10(x)).astype(int)
    power = _POWERS[places]
    (a, b), (c, d), product = _halves(x), _halves(power), x * power
    rounding_error = ((a * c - product) + a * d + b * c) + b * d
    leading_digits, last_two = np.divmod(product.astype(np.int64), 100)
    true_end, half_step = last_two + rounding_error, np.spacing(x) * power / 2
    end = np.rint(true_end)
    in_doubt = np.frexp(x)[0] == 0.5  # Below a power of 2, steps are shorter.
    for multiple in (1, 10, 100):
        nearest = np.rint(true_end / multiple) * multiple
        miss = abs(nearest - true_end)
        end = np.where(miss < half_step, nearest, end)
        two_are_nearest = (abs(miss - multiple / 2) < 1e-9) & (miss < half_step)
        in_doubt |= two_are_nearest | (abs(miss - half_step) < 1e-9)
    return 100 * leading_digits + end.astype(np.int64), places, in_doubt


def as_decimals(values: np.ndarray) -> Decimals:
    """A flat array exactly, as `as_integers` reads it."""
    no_shifts = np.zeros(len(values), np.int16)
    if values.dtype != np.float64:
        numerators, scale = as_integers(values, "positions")
        return Decimals(np.array(numerators, dtype=object), no_shifts, scale)
    size = abs(values)
    for scale in _POWERS[:16]:  # Up to 15 digits survive a double, so one rounding finds them.
        if not size.max() < 1e15 / scale:
            break
        # Most scales already fail on the first values.
        if all(np.array_equal(np.rint(x * scale) / scale, x) for x in (values[:1000], values)):
            return Decimals(np.rint(values * scale).astype(np.int64), no_shifts, int(scale))

    in_range = (size >= 1e-5) & (size < 1e15)
    # Pieces stay in the processor's cache. Any number in range can stand in for the others.
    pieces = np.array_split(np.where(in_range, size, 3.0), len(values) // 2**14 + 1)
    digits, places, in_doubt = map(np.concatenate, zip(*map(_long_decimals, pieces), strict=True))
    in_doubt |= ~in_range  # Python prints these itself.
    distinct, which = np.unique(size[in_doubt], return_inverse=True)
    printed = [Decimal(repr(value)).as_tuple() for value in distinct.tolist()]
    digits[in_doubt] = np.array([int("".join(map(str, x.digits))) for x in printed], int)[which]
    places[in_doubt] = np.array([-int(x.exponent) for x in printed], int)[which]
    most_places = max(int(places.max()), 0)
    shifts = (most_places - places).astype(np.int16)
    return Decimals(np.where(values < 0, -digits, digits), shifts, 10**most_places)

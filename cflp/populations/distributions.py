"""The distributions that agents are drawn from."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from cflp.inputs import as_list, exact, is_sequence, whole

#: A support may pass [0, 1] by this much, as SciPy rounds when it shifts and scales.
_SUPPORT_SLACK = 1e-12


class Law:
    """A checked SciPy distribution on [0, 1], frozen or new-style, behind one interface."""

    def __init__(self, distribution: Any) -> None:
        self.distribution, self.classic = distribution, hasattr(distribution, "rvs")
        try:
            if not (self.classic or hasattr(distribution, "sample")):
                raise TypeError
            low, high = distribution.support()
        except (AttributeError, TypeError):
            raise ValueError(
                "distribution must be a frozen SciPy distribution, such as stats.beta(5, 5) or "
                f"stats.Uniform(a=0, b=1), or a cflp.Mixture, not {distribution!r}"
            ) from None
        if np.ndim(low) or not -_SUPPORT_SLACK <= low <= high <= 1 + _SUPPORT_SLACK:
            raise ValueError(f"distribution has support [{low}, {high}]: it must lie within [0, 1]")
        self.low, self.high = np.clip([low, high], 0.0, 1.0).tolist()

    def quantile(self, shares: Any) -> np.ndarray:
        """The least x with cdf(x) ≥ share; at 0, the start of the support."""
        inverse = self.distribution.ppf if self.classic else self.distribution.icdf
        return np.clip(inverse(shares), self.low, self.high)

    def cdf(self, x: Any) -> np.ndarray:
        """The share at or below x."""
        # A new-style discrete distribution lives on integers, and interpolates between them.
        # SciPy does not export its class.
        if any(base.__name__ == "DiscreteDistribution" for base in type(self.distribution).__mro__):
            x = np.floor(x)
        return np.asarray(self.distribution.cdf(x))

    def sample(self, shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
        if self.classic:
            drawn = self.distribution.rvs(size=shape, random_state=rng)
        else:
            drawn = self.distribution.sample(shape, rng=rng)
        return np.clip(drawn, self.low, self.high)


@dataclass(frozen=True, init=False)
class Mixture:
    """A population in which a fixed share of the agents follows each distribution."""

    distributions: tuple[Any, ...]
    shares: tuple[Fraction, ...]

    def __init__(self, distributions: Any, shares: Any) -> None:
        parts = tuple(as_list(distributions, "distributions"))
        weights = tuple(exact(share, "shares") for share in as_list(shares, "shares"))
        if len(parts) != len(weights):
            raise ValueError(f"shares has length {len(weights)} for {len(parts)} distributions")
        # The slack admits thirds typed as floats.
        if min(weights) < 0 or abs(math.fsum(weights) - 1) > 1e-12:
            raise ValueError(f"shares is {shares}: they must be non-negative and add up to 1")
        for part in parts:
            Law(part)
        object.__setattr__(self, "distributions", parts)
        object.__setattr__(self, "shares", weights)

    def counts(self, n: int) -> tuple[int, ...]:
        """How many of `n` agents follow each distribution; the largest remainders round up."""
        quotas = [share * whole(n, "n") for share in self.shares]
        counts = [math.floor(quota) for quota in quotas]
        for index in sorted(range(len(counts)), key=lambda i: -(quotas[i] % 1))[: n - sum(counts)]:
            counts[index] += 1
        return tuple(counts)

    def sample(self, rows: int, n: int, rng: np.random.Generator) -> np.ndarray:
        """Draw `rows` instances of `n` agents, in the order of the distributions."""
        parts = zip(self.distributions, self.counts(n), strict=True)
        return np.hstack([Law(part).sample((rows, count), rng) for part, count in parts])


def as_mixture(distribution: Any) -> Mixture:
    if isinstance(distribution, Mixture):
        return distribution
    if is_sequence(distribution):
        raise ValueError("distribution is a sequence: use cflp.Mixture(distributions, shares)")
    return Mixture([distribution], [1])


class SciPyDistribution(Protocol):
    """A SciPy distribution on [0, 1]: `stats.beta(5, 5)`, or `stats.Uniform(a=0, b=1)`."""

    def support(self) -> tuple[float, float]: ...


Distribution = SciPyDistribution | Mixture

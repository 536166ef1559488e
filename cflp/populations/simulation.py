"""Monte Carlo estimates of the Bayesian ratio E[B]/E[W] and the average-case ratio E[B/W].

B is the bound SW_UB or the true optimum, and W is the mechanism's welfare. Samples are drawn in
chunks whose size and seed depend on the arguments alone, and only their moments are kept.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from cflp._support.executors import in_order
from cflp._support.text import Described
from cflp.inputs import as_seed, whole
from cflp.mechanisms import Percentile, checked
from cflp.optimal import MAX_SEARCH, optimum
from cflp.populations.batch import batch_welfare
from cflp.populations.distributions import Mixture, as_mixture

#: A chunk holds about this many positions, and at most this many instances.
_CHUNK_POSITIONS = 1 << 18
_CHUNK_INSTANCES = 4096
#: Exact optima are slow, so their tasks take this many rows of a chunk.
_OPTIMA_PER_TASK = 64
#: One instance is held in memory whole, at about 200 bytes for each agent.
MAX_AGENTS = 10_000_000


@dataclass(frozen=True)
class Estimate(Described):
    """A value with its 95% confidence interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.4f} (95% interval {self.low:.4f} to {self.high:.4f})"


@dataclass(frozen=True)
class Simulation(Described):
    bayesian: Estimate
    average: Estimate
    samples: int
    against: str

    def __str__(self) -> str:
        return (
            f"Over {self.samples:,} instances, against the {self.against}:\n"
            f"Bayesian ratio     {self.bayesian}\naverage-case ratio {self.average}"
        )


#: The count, the means and the summed products of deviations, of (B, W, B/W).
_Moments = tuple[int, np.ndarray, np.ndarray]


#: A mechanism and its capacities.
Contestant = tuple[Percentile, Any]


def _moments(
    contestants: Sequence[Contestant],
    mixture: Mixture,
    shape: tuple[int, int],
    seed: int,
    against: str,
    task: tuple[int, int, int],
) -> list[_Moments]:
    chunk, start, stop = task
    rows = mixture.sample(*shape, np.random.default_rng([seed, chunk]))[start:stop]
    found = []
    for mechanism, capacities in contestants:
        best, own = batch_welfare(rows, mechanism, capacities)
        if against == "optimum":
            best = np.array([float(optimum(row, capacities).welfare) for row in rows])
        values = np.stack([best, own, best / own])
        means = values.mean(axis=1)
        deviations = values - means[:, None]
        found.append((len(rows), means, (deviations[:, None] * deviations).sum(axis=2)))
    return found


def _pooled(first: _Moments, second: _Moments) -> _Moments:
    count, shift = first[0] + second[0], second[1] - first[1]
    products = first[2] + second[2] + np.outer(shift, shift) * (first[0] * second[0] / count)
    return count, first[1] + shift * (second[0] / count), products


def _simulation(moments: _Moments, against: str) -> Simulation:
    from scipy.special import stdtrit

    samples, means, products = moments

    def estimate(value: float, gradient: np.ndarray) -> Estimate:
        """The delta method's interval, with Student's quantile."""
        variance = max(float((np.outer(gradient, gradient) * products).sum()), 0) / (samples - 1)
        margin = float(stdtrit(samples - 1, 0.975)) * math.sqrt(variance / samples)
        return Estimate(float(value), float(value - margin), float(value + margin))

    ratio = means[0] / means[1]
    return Simulation(
        bayesian=estimate(ratio, np.array([1, -ratio, 0]) / means[1]),
        average=estimate(means[2], np.array([0, 0, 1])),
        samples=samples,
        against=against,
    )


def simulate(
    mechanism: Percentile,
    distribution: Any,
    n: int,
    capacities: Any,
    samples: int = 500,
    seed: int | np.random.Generator = 0,
    *,
    against: str = "bound",
    executor: Executor | None = None,
) -> Simulation:
    """Estimate both ratios of a mechanism on the line, with 95% intervals.

    Parameters
    ----------
    distribution
        A SciPy distribution on [0, 1], frozen or new-style, or a `Mixture`.
    seed
        The same seed, n and samples give the same instances, whatever the other arguments.
        A NumPy Generator supplies one seed for each call.
    against
        "bound" for SW_UB, or "optimum" for the true optimum (one or two facilities).
    executor
        Where to run the chunks. The result does not depend on it.
    """
    alone = [(mechanism, capacities)]
    return simulate_each(alone, distribution, n, samples, seed, against, executor)[0]


def simulate_each(
    contestants: Sequence[Contestant],
    distribution: Any,
    n: int,
    samples: int = 500,
    seed: int | np.random.Generator = 0,
    against: str = "bound",
    executor: Executor | None = None,
) -> list[Simulation]:
    """What `simulate` gives for each contestant, with the instances drawn once for them all."""
    n, samples = whole(n, "n"), whole(samples, "samples", least=2)
    if n > MAX_AGENTS:
        raise ValueError(
            f"n is {n:,}: simulate is limited to {MAX_AGENTS:,} agents. "
            "cflp.limit_ratio gives the ratio of a large population with no sampling"
        )
    if against not in ("bound", "optimum"):
        raise ValueError(f"against is {against!r}: it must be 'bound' or 'optimum'")
    entries = [(each, checked(each, n, k, line_only="simulate")[1]) for each, k in contestants]
    for _, sizes in entries:
        if against == "optimum" and (len(sizes) > 2 or (len(sizes) == 2 and n > MAX_SEARCH)):
            raise ValueError(
                f"against='optimum' with {len(sizes)} facilities and n={n}: it is limited to one "
                f"facility, or two with at most {MAX_SEARCH} agents"
            )
    rows = max(1, min(samples, _CHUNK_INSTANCES, _CHUNK_POSITIONS // n))
    step = rows if against == "bound" else _OPTIMA_PER_TASK
    tasks = (
        (chunk, start, min(start + step, rows, samples - first))
        for chunk, first in enumerate(range(0, samples, rows))
        for start in range(0, min(rows, samples - first), step)
    )
    total = samples // rows * math.ceil(rows / step) + math.ceil(samples % rows / step)
    work = partial(_moments, entries, as_mixture(distribution), (rows, n), as_seed(seed), against)
    chunks = in_order(work, tasks, total, executor, "simulate")
    pooled = reduce(lambda so_far, more: list(map(_pooled, so_far, more)), chunks)
    return [_simulation(moments, against) for moments in pooled]

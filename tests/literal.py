"""The paper's definitions, written as literally and slowly as possible, with no code from cflp."""

import json
from fractions import Fraction
from itertools import product
from pathlib import Path

from hypothesis import strategies as st

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"


def reference(name):
    def parse(value):
        if isinstance(value, list):
            return [parse(item) for item in value]
        return Fraction(value) if isinstance(value, str) else value

    lines = (REFERENCE / name).read_text(encoding="utf-8").splitlines()
    return [{key: parse(value) for key, value in json.loads(line).items()} for line in lines]


def square(a, b):
    return (
        sum((s - t) ** 2 for s, t in zip(a, b, strict=True))
        if isinstance(a, tuple)
        else (a - b) ** 2
    )


def served(x, y, k, profile):
    result = [None] * len(x)
    for j in range(len(y)):
        queue = sorted((square(x[i], y[j]), i) for i in range(len(x)) if profile[i] == j)
        for _, i in queue[: k[j]]:
            result[i] = j
    return tuple(result)


def payoff(x, y, k, profile, i):
    """An increasing function of agent i's utility, which is exact in any dimension."""
    j = served(x, y, k, profile)[i]
    return 0 if j is None else (len(x[i]) if isinstance(x[i], tuple) else 1) - square(x[i], y[j])


def best_payoff(x, y, k, profile, i):
    return max(payoff(x, y, k, (*profile[:i], j, *profile[i + 1 :]), i) for j in range(len(y)))


def equilibria(x, y, k):
    return [
        profile
        for profile in product(range(len(y)), repeat=len(x))
        if all(
            payoff(x, y, k, profile, i) == best_payoff(x, y, k, profile, i) for i in range(len(x))
        )
    ]


def welfare(x, y, k, profile):
    seats = [(x[i], y[j]) for i, j in enumerate(served(x, y, k, profile)) if j is not None]
    if isinstance(x[0], tuple):
        return sum(len(a) ** 0.5 - square(a, b) ** 0.5 for a, b in seats)
    return sum(1 - abs(a - b) for a, b in seats)


def grid(steps, dimension=1):
    number = st.integers(0, steps).map(lambda i: Fraction(i, steps))
    return number if dimension == 1 else st.tuples(*[number] * dimension)


@st.composite
def sizes(draw, n_max, m_max=3, m_min=1):
    """n and capacities in any order."""
    m = draw(st.integers(m_min, m_max))
    n = draw(st.integers(m + 1, n_max))
    capacities = [1] * m
    for _ in range(n - 1 - m - draw(st.integers(0, n - 1 - m))):
        capacities[draw(st.integers(0, m - 1))] += 1
    return n, tuple(capacities)


@st.composite
def games(draw, n_max=6, m_max=3, dimension=1, steps=(1, 2, 4, 10)):
    n, capacities = draw(sizes(n_max, m_max))
    point = grid(draw(st.sampled_from(steps)), dimension)
    return [draw(point) for _ in range(n)], [draw(point) for _ in capacities], capacities


@st.composite
def ranked(draw, n_max, m_max=3):
    n, capacities = draw(sizes(n_max, m_max))
    return n, capacities, tuple(draw(st.integers(1, n)) for _ in capacities)

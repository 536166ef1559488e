"""`is_stable` off the line, against the list of stable mechanisms that Theorem 13 is proved for.

Coq evaluates `listed`, which `listed_iff` proves equivalent to the theorem's condition.
"""

import random
from collections import Counter
from itertools import product

import pytest

from cflp import Percentile, is_stable

LISTED = "fun d n k rows => listed d n k (fun a => nth a rows [])"

#: The listed mechanisms among all of one setting, in the order of `itertools.product`.
ALL_LISTED = f"""fun d n k =>
  let words A (letters : list A) size :=
    Nat.iter size (fun rest => flat_map (fun a => map (cons a) rest) letters) [[]] in
  filter (({LISTED}) d n k) (words _ (words _ (seq 1 n) (length k)) d)"""

#: Dimension, n and capacities: all with one or two facilities, and three for n = 4 in the plane.
SMALL = [
    (d, n, capacities)
    for d, largest in ((2, 5), (3, 4))
    for n in range(2, largest + 1)
    for m in range(1, 4 if (d, n) == (2, 4) else 3)
    for capacities in product(range(1, n), repeat=m)
    if sum(capacities) < n
]


def drawn_setting(rng):
    """A mechanism on or near the list, as ranks drawn evenly are almost never stable."""
    d, m = rng.choice((2, 2, 3)), rng.choice((2, 2, 3, 4, 6))
    capacities = [rng.choice((1, 1, 1, 1, 2, 5)) for _ in range(m)]
    n = sum(capacities) + rng.choice((1, 2, 3, 20))
    rows = []
    for _ in range(d):
        low = rng.randint(1, n - 1)
        used = rng.choice(([low], [low], [low, low + 1], [1, n], range(low, min(low + m, n) + 1)))
        rows.append(rng.sample(used, m) if len(used) >= m else rng.choices(used, k=m))
    return d, n, capacities, rows


DRAWN = [drawn_setting(random.Random(seed)) for seed in range(600)]


@pytest.fixture(scope="module")
def coq_says(evaluate):
    return evaluate(loading="Criterion", small=(ALL_LISTED, SMALL), drawn=(LISTED, DRAWN))


def stable(n, capacities, rows):
    return bool(is_stable(Percentile.from_ranks(rows, n), n, capacities))


def test_every_small_mechanism(coq_says):
    for (d, n, capacities), listed in zip(SMALL, coq_says["small"], strict=True):
        axes = [list(row) for row in product(range(1, n + 1), repeat=len(capacities))]
        found = [list(rows) for rows in product(axes, repeat=d) if stable(n, capacities, rows)]
        assert found == listed, (d, n, capacities)


def test_drawn_larger_mechanisms(coq_says):
    seen = Counter()
    for (d, n, capacities, rows), listed in zip(DRAWN, coq_says["drawn"], strict=True):
        assert stable(n, capacities, rows) == listed, (n, capacities, rows)
        seen[d, listed, sum(len(set(row)) > 1 for row in rows)] += 1
    # Both answers arise with ranks that vary on one axis, and in the plane on two.
    for kind in [*product((2, 3), (True, False), [1]), (2, True, 2), (2, False, 2), (3, False, 2)]:
        assert seen[kind] >= 3, kind

"""The median's ratio in the plane, as Coq states it, against the formula that the notebook checks.

`ratio_by_welfares`, in proofs/plane/median/MedianFormula.v, proves that `plane_median_ratio` is the
quotient of the two welfares that are computed here.
"""

import random
from math import sqrt

import pytest

from cflp.paper import corrected, settings
from cflp.paper.plane_median import worst_instance
from cflp.paper.settings import Setting

WELFARES = "fun n k1 k2 => [best_welfare n k1 k2; median_welfare n (k1 + k2)]"


def large_settings():
    """For both parities: the extremes, either side of k1 = n / 2, and drawn capacities."""
    draw = random.Random(0)
    for n in (100, 101, 500, 501):
        h = n // 2
        yield from (Setting(n, k) for k in [(1, 1), (2, 1), (h, h - 1), (h + 1, 1), (n - 2, 1)])
        for k1 in draw.sample(range(1, n - 1), 5):
            yield Setting(n, (k1, draw.randint(1, min(k1, n - 1 - k1))))


CASES = [*settings.capacities(16).cases, *large_settings()]


@pytest.fixture(scope="module")
def coq_welfares(evaluate):
    """For each setting, the best welfare and the median's. Coq gives a√2 - b as (a, b)."""
    arguments = [(s.n, *s.capacities) for s in CASES]
    answers = evaluate(loading="MedianFormula", welfares=(WELFARES, arguments))["welfares"]
    return {s: [a * sqrt(2) - b for a, b in both] for s, both in zip(CASES, answers, strict=True)}


def test_coq_states_the_same_ratio(coq_welfares):
    for s, (best, own) in coq_welfares.items():
        assert corrected.theorem_14(s) == pytest.approx((best / own,) * 2, rel=1e-12), str(s)


def test_the_worst_instance_has_the_welfares_that_coq_states(coq_welfares):
    for s in settings.capacities(7).cases:
        own, rival = worst_instance(s).scenes
        welfares = [float(rival.welfare), float(own.welfare)]
        assert welfares == pytest.approx(coq_welfares[s], rel=1e-12), str(s)

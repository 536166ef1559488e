"""The formulas of proofs/Statements.v against those that the notebooks check."""

import random
from itertools import product

import pytest

from cflp import best_mechanism, worst_case
from cflp.paper import corrected, printed, settings
from cflp.paper.settings import Setting
from cflp.ratio import cuts

#: Each formula is compared on this many of the smallest cases, and as many drawn from the rest.
SAMPLE = 75

TWO = settings.capacities(24).cases
EQUAL = settings.equal_capacities(40, 6).cases
WIDE = [s.at(ranks) for s in TWO if s.n <= 13 for ranks in settings.spaced(s, s.total - 1)]
# The corrected Theorem 4 has a term for these alone, and a sample of all ranks misses them.
CROWDED = [s.at((s.slack + 1, s.n)) for s in TWO if s.slack + 1 < s.capacities[1]]
SPACED = [
    s.at(ranks)
    for s in EQUAL
    if s.n <= 19 and s.m <= 4 and s.total > s.m
    for ranks in settings.spaced(s, 2 * s.capacities[0] - 1)
]
ASIDE = [
    s.at([a] * ((s.m + 1) // 2) + [b] * (s.m // 2))
    for s in EQUAL
    if s.n <= 18
    for a in range(1, s.slack + 2)
    for b in range(a + s.total - 1, s.n + 1)
]
ROOMY = [s for s in EQUAL if corrected.room_for_theorem_8(s)]
FEWEST = [Setting(m * k + 1, (k,) * m) for m in range(1, 15) for k in range(2, 15)]
# Elsewhere a printed percentile of Theorem 10 is negative.
PRINTABLE = [s for s in EQUAL if s.n + 1 >= 2 * s.capacities[0] * (s.m - 1)]

#: A Coq term in the variables of `FUNCTION`, its counterpart, and the settings to compare on.
FORMULAS = {
    "median": ("repeat (median n) m", settings.median, EQUAL),
    "corrected_4": ("exactly (wide_gap_ratio n k k2 a b k2)", corrected.theorem_4, WIDE),
    "crowded_4": ("exactly (wide_gap_ratio n k k2 a b k2)", corrected.theorem_4, CROWDED),
    "corrected_5": ("best_wide_gap n k k2", corrected.theorem_5, TWO),
    "corrected_5_ratio": ("exactly (best_wide_gap_ratio n k k2)", corrected.theorem_5_ratio, TWO),
    "corrected_6": ("exactly (median_ratio n k k2)", corrected.theorem_6, TWO),
    "corrected_9": ("exactly (spaced_ratio n m k a b)", corrected.theorem_9, SPACED),
    "corrected_10": ("best_spaced n m k", corrected.theorem_10, ROOMY),
    "corrected_10_ratio": ("exactly (least_ratio m k)", corrected.theorem_10_ratio, EQUAL),
    "all_aside": ("all_aside m a b", lambda s: s.ranks, ASIDE),
    "corrected_11": (
        "exactly (wide_gap_ratio n ((m + 1) / 2 * k) (m / 2 * k) a b k)",
        corrected.theorem_11,
        ASIDE,
    ),
    "corrected_12": ("exactly (many_median_ratio n m k)", corrected.theorem_12, EQUAL),
    "after_12": ("exactly (fewest_agents_ratio m k)", corrected.theorem_12, FEWEST),
    "continuous": ("exactly (continuous_ratio (repeat k m))", corrected.theorem_10_ratio, EQUAL),
    "printed_4": ("exactly (printed_4 n k k2 a b)", printed.theorem_4, WIDE),
    "printed_5": ("fst (printed_5 n k k2)", printed.theorem_5, TWO),
    "printed_5_ratio": ("exactly (snd (printed_5 n k k2))", printed.theorem_5_ratio, TWO),
    "printed_6": ("exactly (printed_6 n k k2)", printed.theorem_6, TWO),
    "printed_9": ("exactly (printed_9 n m k a b)", printed.theorem_9, SPACED),
    "printed_10": ("printed_10 n m k", printed.theorem_10, PRINTABLE),
    "printed_11": ("exactly (printed_11 n m k a b)", printed.theorem_11, ASIDE),
    "printed_12": ("exactly (printed_12 n m k)", printed.theorem_12, EQUAL),
}
FUNCTION = "fun n m k k2 a b : nat => {}"


def arguments(s):
    """n, m, the first and last capacities, and the first and last ranks if there are any."""
    ranks = s.ranks or (0,)
    return s.n, s.m, s.capacities[0], s.capacities[-1], ranks[0], ranks[-1]


def sample(cases):
    return [*cases[:SAMPLE], *random.Random(0).sample(cases[SAMPLE:], SAMPLE)]


RANKS = [s.ranks for s in sample(SPACED + ASIDE)] + [(5, 2, 3, 2), (1,), (2, 1)]

ANY_RANKS = list(product(range(1, 7), repeat=3))
CAPACITIES = [sizes for m in (1, 2, 3) for sizes in product(range(1, 5), repeat=m)]


@pytest.fixture(scope="module")
def coq_says(evaluate):
    questions = {
        name: (FUNCTION.format(term), [arguments(s) for s in sample(cases)])
        for name, (term, _, cases) in FORMULAS.items()
    }
    return evaluate(
        **questions,
        cuts=("short_cuts", [(ranks,) for ranks in RANKS]),
        locations=(
            "fun ranks => locations (repeat 2 (length ranks)) ranks",
            [(ranks,) for ranks in ANY_RANKS],
        ),
        bound=("fun k => exactly (continuous_ratio k)", [(sizes,) for sizes in CAPACITIES]),
    )


@pytest.mark.parametrize("name", FORMULAS)
def test_coq_states_the_same_formula(coq_says, name):
    _, formula, cases = FORMULAS[name]
    for s, value in zip(sample(cases), coq_says[name], strict=True):
        assert formula(s) == (tuple(value) if isinstance(value, list) else value), str(s)


def test_worst_case_tries_the_instances_that_are_proved_to_suffice(coq_says):
    for ranks, proved in zip(RANKS, coq_says["cuts"], strict=True):
        assert set(cuts(ranks)) == set(map(tuple, proved)), ranks


def test_locations_are_counted_alike(coq_says):
    assert [settings.locations(ranks) for ranks in ANY_RANKS] == coq_says["locations"]


def test_best_mechanism_attains_the_continuous_bound_from_the_proved_threshold(coq_says):
    for sizes, bound in zip(CAPACITIES, coq_says["bound"], strict=True):
        n = max(sum(sizes) + max(sizes), 2 * sum(sizes) - len(sizes))
        assert worst_case(best_mechanism(n, sizes), n, sizes).ratio == bound, sizes

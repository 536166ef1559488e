import csv
import pickle
from fractions import Fraction as F

import literal
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cflp import Game, NotStableError, Percentile, is_stable, optimum, welfare_bound, worst_case
from cflp.search import smt
from cflp.search.linear_programmes import ratio_by_lp

with (literal.REFERENCE / "worst_case.csv").open(encoding="utf-8") as stream:
    ROWS = list(csv.DictReader(stream))


def solve(case):
    n, capacities, ranks = case
    mechanism = Percentile.from_ranks(ranks, n)
    assume(is_stable(mechanism, n, capacities))
    return mechanism, worst_case(mechanism, n, capacities)


@pytest.mark.parametrize(
    "row", ROWS, ids=lambda row: f"{row['n']}-{row['capacities']}-{row['ranks']}"
)
def test_reference_ratios_in_both_orders(row):
    n, k, ranks = int(row["n"]), *([*map(int, row[key].split())] for key in ("capacities", "ranks"))
    assert worst_case(Percentile.from_ranks(ranks, n), n, k).ratio == F(row["ratio"])
    mirrored = Percentile.from_ranks([n + 1 - rank for rank in ranks[::-1]], n)
    assert worst_case(mirrored, n, k[::-1]).ratio == F(row["ratio"])


@settings(max_examples=400)
@given(literal.ranked(24, 5))
def test_the_witness_replays_and_attains_the_bound(case):
    mechanism, worst = solve(case)
    assert Game(worst.agents, mechanism(worst.agents), case[1]).welfares() == [worst.welfare]
    rival = Game(worst.agents, worst.optimal_facilities, case[1])
    assert (
        rival.welfare(rival.equilibrium()) == worst.optimum == welfare_bound(worst.agents, case[1])
    )


@settings(max_examples=80)
@given(literal.ranked(7, 4))
def test_z3_finds_no_real_positions_that_do_worse(case):
    n, capacities, ranks = case
    assert smt.exceeds_ratio(ranks, n, capacities, solve(case)[1].ratio) is None


@settings(max_examples=120)
@given(literal.ranked(12, 3))
def test_linear_programmes_agree(case):
    n, capacities, ranks = case
    ratio = solve(case)[1].ratio
    assert ratio == ratio_by_lp(ranks, n, capacities)


@given(literal.ranked(14, 2), st.data())
def test_no_instance_does_worse_against_the_true_optimum(case, data):
    mechanism, worst = solve(case)
    x = data.draw(st.lists(literal.grid(6), min_size=case[0], max_size=case[0]))
    assert optimum(x, case[1]).welfare <= worst.ratio * Game(x, mechanism(x), case[1]).welfares()[0]


def test_an_unstable_mechanism_gets_its_two_equilibria():
    with pytest.raises(NotStableError, match=r"not equilibrium stable.*profiles") as raised:
        worst_case(Percentile([0.25, 0.75]), 5, [2, 2])
    assert isinstance(raised.value, ValueError)
    assert len(pickle.loads(pickle.dumps(raised.value)).witness.welfares) == 2


@pytest.mark.parametrize(
    ("mechanism", "n", "capacities", "cause"),
    [
        (Percentile([0.5]), 10**9, [2], "limited"),
        (Percentile([0.5] * 16), 10**6, [2**i for i in range(16)], "limits"),
        (Percentile([[0.5], [0.5]]), 5, [2], "on the line"),
        (min, 5, [2], "Percentile"),
        (Percentile([0, 1]), 5, [2], "length"),
    ],
)
def test_refusals(mechanism, n, capacities, cause):
    with pytest.raises(ValueError, match=cause):
        worst_case(mechanism, n, capacities)

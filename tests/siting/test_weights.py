import csv
from fractions import Fraction as F

import literal
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cflp
from cflp.siting import seats, weighted_bound
from cflp.siting.decimals import as_decimals

COUNTIES = literal.ROOT.parent / "shared" / "data" / "us_counties_2010.txt"
SAME = ("agents", "facilities", "ranks", "welfare", "bound", "guarantee", "origin", "length")
#: Grids with exact ties, with near ties that only the decimals settle, and with long decimals.
GRIDS = [range(5), [0.1, 0.2, 0.3, 0.1 + 0.2, 0.4, 0.5], [0, 1e-9, 1 / 3, 2 / 3, 1, 1e6 + 1 / 7]]


@st.composite
def crowds(draw):
    d, grid = draw(st.integers(1, 2)), st.sampled_from(draw(st.sampled_from(GRIDS)))
    rows = draw(st.lists(st.tuples(*[grid] * d), min_size=2, max_size=7))
    weights = [draw(st.integers(2 * (i < 2), 6)) for i in range(len(rows))]
    weights, k = draw(st.permutations(weights)), []
    for _ in range(draw(st.integers(1, 3))):
        if (room := sum(weights) - 1 - sum(k)) > 0:
            k.append(draw(st.integers(1, room)))
    row = st.lists(st.integers(0, 8).map(lambda v: v / 8), min_size=len(k), max_size=len(k))
    options = {
        "percentiles": draw(st.none() | st.lists(row, min_size=d, max_size=d)),
        "metric": draw(st.sampled_from(["euclidean", "manhattan"])),
    }
    return np.array(rows, dtype=float), weights, k, options


def by_row(served, weights, m):
    owners = np.repeat(np.arange(len(weights)), weights)
    counts = np.zeros((len(weights), m + 1), int)
    np.add.at(counts, (owners, [m if j is None else j for j in served]), 1)
    return counts.tolist()


@given(crowds(), st.sampled_from([1, 3, 2048]))
def test_weights_give_the_exact_game_of_the_expanded_rows(case, batch):
    rows, weights, k, options = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(seats, "_BATCH", batch)
        weighted = cflp.place(rows, k, weights=weights, **options)
    expanded = np.repeat(rows, weights, axis=0)
    plain = cflp.place(expanded, k, **options)
    assert [getattr(weighted, name) for name in SAME] == [getattr(plain, name) for name in SAME]

    x = np.array([[F(str(v)) for v in row] for row in expanded])
    x = (x - x.min(axis=0)) / (np.ptp(x, axis=0).max() or 1)
    mechanism = cflp.Percentile.from_ranks(weighted.ranks, len(x))
    game = cflp.Game(x, mechanism(x), k, metric=options["metric"])
    served = game.served(game.equilibrium())
    assert plain.served == served
    assert weighted.counts.tolist() == by_row(served, weights, len(k))
    assert weighted.welfare == float(game.welfare(game.equilibrium()))
    assert weighted.bound == (float(cflp.welfare_bound(x, k)) if x.shape[1] == 1 else None)


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_of_heavy_rows_skips_no_better_window(seed):
    rng = np.random.default_rng(seed)
    x, weights = np.append(rng.integers(0, 101, 4), [0, 100]) / 100, rng.integers(100, 900, 6)
    k = rng.integers(1, weights.sum() // 4, 3)
    expected = cflp.welfare_bound(np.repeat(x, weights), k)
    assert cflp.place(x, k, weights=weights, percentiles=[0, 0, 0]).bound == float(expected)


def test_huge_negative_integers_keep_their_order():
    offsets = np.random.default_rng(0).permutation(1200).tolist()
    far, near = (cflp.place([shift + x for x in offsets], [7, 5]) for shift in (-(10**20), 0))
    assert (far.served, far.welfare, far.bound) == (near.served, near.welfare, near.bound)


@pytest.mark.parametrize("capacities", [(600, 401), (5, 3), (1, 1), (10, 10, 300)])
def test_the_bound_of_many_long_decimals_is_not_rounded(capacities, monkeypatch):
    monkeypatch.setattr(weighted_bound, "EXACT_ROWS", 100)
    x = np.random.default_rng(0).random(2000)
    exact = cflp.welfare_bound([F(repr(value)) for value in x.tolist()], capacities)
    median = [0.5] * len(capacities)
    assert cflp.place(x, capacities, range=(0, 1), percentiles=median).bound == float(exact)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), max_size=5), st.integers(0, 99))
def test_doubles_are_the_decimals_they_print_as(odd, seed):
    rng = np.random.default_rng(seed)
    powers = np.concatenate([10.0 ** np.arange(-6, 17), 2.0 ** np.arange(-18, 52)])
    usual = rng.normal(size=200) * 10.0 ** rng.integers(-6, 17, 200)
    values = np.concatenate(
        [odd, usual, usual.round(3), *(np.nextafter(powers, to) for to in (0, powers, 1e99))]
    )
    found, rows = as_decimals(values), np.arange(len(values))
    expected = [F(repr(value)) for value in values.tolist()]
    assert [F(x, found.scale) for x in found.numerators(rows)] == expected
    assert F(found.dot(rows, rows * 10**6), found.scale) == sum(
        map(F.__mul__, expected, range(0, 10**9, 10**6))
    )


def test_assignments_say_how_many_of_a_row_are_served_where(tmp_path):
    data = b'town,km,people\nA,0,2\nB,5,"1,000"\nC,9,0\nD,10,3\n'
    placement = cflp.place(data, [4, 3], column="km", weights="people", percentiles=[0, 0.5])
    placement.write_assignments(tmp_path / "out.csv")
    assert list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())) == [
        ["row", "town", "km", "people", "facility", "distance", "served"],
        ["2", "A", "0.0", "2", "1", "0", "2"],
        ["3", "B", "5.0", "1000", "2", "0", "3"],
        ["3", "B", "5.0", "1000", "1", "5", "2"],
        ["4", "C", "9.0", "0", "", "", "0"],
        ["5", "D", "10.0", "3", "", "", "0"],
    ]
    assert (placement.agents, placement.rows, placement.served) == (1005, 4, (0, 1, None, None))
    assert "stands for nobody: row 4" in str(placement)


@pytest.mark.parametrize(
    ("text", "agents"),
    [
        ("km;n\n1,5;1.200\n2,5;30\n", 1230),
        ("km;n\n1;1.200\n2;30\n", 1230),
        ("km;n\n1.5;1.200.000\n2.5;3.000\n", 1_203_000),
        ("km\tn\n1\t1,200\n2\t30\n", 1230),
        ("km;n\n1,5;1 200\n2,5;1'000\n", 2200),
        ('km,n\n1.5,"12,34,567"\n2.5,3.0\n', 1_234_570),
        ("km,n\n1.5,12.000\n2.5,3.000\n", 15),
    ],
)
def test_thousands_in_populations(text, agents):
    assert cflp.place(text.encode(), [1], column="km", weights="n").agents == agents


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([1, 2.5, 3], "row 2 has the weight 2.5.*whole number"),
        ([1, -999, 3], "row 2.*negative.*--skip-bad"),
        ([1, None, 3], r"weights\[1\] is missing"),
        ([0, 0, 0], "all 0"),
        ([1, 2], "one for each of 3 rows"),
        ([1, 1e300, 3], "limit"),
        ([1, "2", 3], "not a number"),
        ("people", "for files and frames"),
    ],
)
def test_bad_weights(weights, cause):
    with pytest.raises(ValueError, match=cause):
        cflp.place([1, 2, 9], [1], weights=weights)


def test_what_is_out_of_reach_is_null_or_replaced_with_a_note():
    many = cflp.place(range(40), range(1, 15), weights=[10**6] * 40, percentiles=[0.5] * 14)
    assert many.bound is None and "bound is out of reach" in str(many)
    tight = cflp.place([0, 1, 2], [10**8, 10**8, 9 * 10**7], weights=[10**8] * 3)
    assert "best mechanism is out of reach" in str(tight)
    assert tight.welfare <= tight.bound <= tight.guarantee * tight.welfare


@pytest.mark.skipif(
    not COUNTIES.exists(), reason="the publishers' files are not beside the checkout"
)
def test_every_person_in_the_united_states():
    k, frame = [50_000_000, 30_000_000], pd.read_csv(COUNTIES, encoding="latin-1")
    placement = cflp.place(COUNTIES, k, column="INTPTLONG", weights="POP10")
    west_to_east = frame.sort_values("INTPTLONG")
    at = west_to_east["POP10"].cumsum().searchsorted(placement.ranks)
    assert placement.facilities == tuple(west_to_east["INTPTLONG"].iloc[at])
    assert placement.counts.sum(axis=0).tolist() == [*k, frame["POP10"].sum() - sum(k)]
    distances = abs(placement.positions - placement.facilities) / placement.length
    assert placement.welfare == pytest.approx((placement.counts[:, :2] * (1 - distances)).sum())
    assert placement.welfare <= placement.bound <= placement.guarantee * placement.welfare

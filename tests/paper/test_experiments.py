from itertools import product

import numpy as np
import pandas as pd
import pytest

import cflp
from cflp.paper import conclusions, experiments, published
from cflp.paper.experiments import EXTREMES, MECHANISMS, PRINTED, SIZES, Scenario
from cflp.search.smt import Undecided


def test_the_published_points_are_counted_once():
    assert published.points()["mechanism"].value_counts().tolist() == [215, 125]


def test_capacities_floor_exactly():
    assert Scenario("U", "0.7/0.1").setting(90).capacities == (63, 9)


def test_the_extremes_match_the_published_curve_and_a_wrong_mechanism_does_not():
    mechanisms = {EXTREMES: MECHANISMS[EXTREMES], "lowest": lambda s: (1, 2)}
    ratios = experiments.ratios([Scenario("T", "0.2")], mechanisms, 20_000, seed=5)
    assert published.agreement(published.compare(ratios)) == {
        EXTREMES: "5 of 5",
        "lowest": "0 of 5",
    }


def test_shared_instances_give_what_one_simulation_gives():
    scenarios = [Scenario("T", "0.2"), Scenario("U", "0.2"), Scenario("T", "0.6/0.2")]
    table = experiments.ratios(scenarios, MECHANISMS, 50, seed=3)
    expected = []
    for scenario, n, choose in product(scenarios, SIZES, MECHANISMS.values()):
        s = scenario.setting(n)
        alone = cflp.simulate(
            s.at(choose(s)).mechanism, scenario.distribution(), n, s.capacities, 50, 3
        )
        expected += [alone.bayesian.value, alone.average.value]
    assert table["value"].tolist() == expected


def test_a_generator_gives_every_mechanism_the_same_instances():
    twins = dict.fromkeys("ab", MECHANISMS[EXTREMES])
    table = experiments.ratios([Scenario("U", "0.2")], twins, 20, np.random.default_rng(0))
    assert table.groupby(["n", "metric"])["value"].nunique().eq(1).all()


def test_the_best_on_average_has_the_highest_welfare_on_its_sample():
    scenario, n = Scenario("T", "0.4/0.3"), 10
    s = scenario.setting(n)
    rows = scenario.distribution().rvs(size=(200, n), random_state=np.random.default_rng(4))
    stable = [t for t in map(s.at, product(range(1, n + 1), repeat=2)) if t.stable]
    totals = {t.ranks: cflp.batch_welfare(rows, t.mechanism, s.capacities)[1].sum() for t in stable}
    found = experiments.best_on_average(scenario, n, 200, 4)["best on average"]
    assert totals[found] == pytest.approx(max(totals.values()))


@pytest.mark.parametrize(("agreeing", "follows"), [(5, True), (4, True), (3, False)])
def test_a_curve_follows_the_published_one_if_at_most_one_point_differs(agreeing, follows):
    table = pd.DataFrame({"mechanism": PRINTED, "agrees": [i < agreeing for i in range(5)]})
    curve = conclusions.Panel("test", table, 20_000)
    assert bool(conclusions.follows_published(curve, PRINTED)) == follows
    assert not conclusions.follows_published(curve, "a mechanism with no points")


def test_a_small_simulation_cannot_judge_a_published_curve():
    small = conclusions.Panel("test", pd.DataFrame({"mechanism": [PRINTED], "agrees": False}), 300)
    with pytest.raises(Undecided):
        conclusions.follows_published(small, PRINTED)


def panel(best, extremes, margin=0.001):
    rows = [
        {"mechanism": name, "n": n, "value": value, "low": value - margin, "high": value + margin}
        for name, values in ((PRINTED, best), (EXTREMES, extremes))
        for n, value in zip(SIZES, values, strict=True)
    ]
    return conclusions.Panel("test", pd.DataFrame(rows), 500)


FLAT, RISING, BUMPY = [1.02] * 5, [1.05, 1.06, 1.07, 1.08, 1.09], [1.02, 1.2, 1.02, 1.02, 1.1]


@pytest.mark.parametrize(
    ("check", "good", "bad"),
    [
        (conclusions.lower_everywhere, panel(FLAT, RISING), panel(FLAT, BUMPY)),
        (lambda p: conclusions.lower_everywhere(p, True), panel(FLAT, BUMPY), panel(BUMPY, RISING)),
        (conclusions.rises, panel(FLAT, RISING), panel(FLAT, BUMPY)),
        (conclusions.constant, panel(FLAT, RISING), panel(RISING, RISING)),
        (lambda p: conclusions.level(p, 0.01), panel([1] + [1.05] * 4, FLAT), panel(RISING, FLAT)),
        (lambda p: conclusions.peaks_at(p, 1.01), panel([1.014] * 5, FLAT), panel(FLAT, FLAT)),
        (conclusions.steadier, panel(FLAT, RISING), panel(BUMPY, RISING)),
        (lambda p: conclusions.at_most(p, 1.1), panel(RISING, FLAT), panel(BUMPY, FLAT)),
        (lambda p: conclusions.narrow(p, 0.003), panel(FLAT, FLAT), panel(FLAT, FLAT, 0.01)),
    ],
)
def test_each_conclusion_can_hold_and_can_fail(check, good, bad):
    assert check(good) and not check(bad)

import pandas as pd
import pytest

from cflp.paper import conclusions, experiments, published
from cflp.paper.experiments import EXTREMES, MECHANISMS, PRINTED, SIZES, Scenario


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
        (conclusions.steadier, panel(FLAT, RISING), panel(BUMPY, RISING)),
        (lambda p: conclusions.at_most(p, 1.1), panel(RISING, FLAT), panel(BUMPY, FLAT)),
        (lambda p: conclusions.narrow(p, 0.003), panel(FLAT, FLAT), panel(FLAT, FLAT, 0.01)),
    ],
)
def test_each_conclusion_can_hold_and_can_fail(check, good, bad):
    assert check(good) and not check(bad)

"""The experiments' conclusions, made precise enough to check. Each case is one panel of curves."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cflp.paper.experiments import EXTREMES, PRINTED
from cflp.paper.settings import Family
from cflp.paper.sweeps import ROUNDING, SIMULATION, Comparison
from cflp.search.smt import Undecided

PAPER_SAMPLES = 500


@dataclass(frozen=True)
class Panel:
    """The rows of `experiments.ratios` for one panel of a figure, from `samples` instances each."""

    name: str
    table: pd.DataFrame
    samples: int

    def curve(self, mechanism: str) -> pd.DataFrame:
        """Indexed by n. `resolution` is the half-width of an interval from the paper's 500."""
        curve = self.table[self.table["mechanism"] == mechanism].set_index("n")
        scale = math.sqrt(self.samples / PAPER_SAMPLES)
        return curve.assign(resolution=(curve["high"] - curve["value"]) * scale)

    def drift(self, mechanism: str) -> float:
        """The range of the curve over n, without the points at k = 1, where the ratio is 1."""
        values = self.curve(mechanism)["value"]
        moving = values[values > 1 + ROUNDING]
        return float(moving.max() - moving.min())

    def __str__(self) -> str:
        return self.name


def panels(
    table: pd.DataFrame, samples: int, description: str, by_metric: bool = True
) -> Family[Panel]:
    """A panel for each scenario in the table, and with `by_metric` for each of the two ratios."""
    keys = [key for key in ("population", "shares", "capacities") if key in table]
    if by_metric:
        keys.append("metric")
    cases = tuple(
        Panel(", ".join(names), rows, samples) for names, rows in table.groupby(keys, sort=False)
    )
    return Family(f"{description}, n = 10 to 50, {samples:,} instances a point", cases)


def lower_everywhere(panel: Panel, ties: bool = False) -> Comparison:
    """The printed mechanism's interval is below that of (0,1) at each n, or with `ties` equal."""
    best, other = panel.curve(PRINTED), panel.curve(EXTREMES)
    lead = other["low"] - best["high"]
    equal = (other["value"] - best["value"]).abs() < ROUNDING
    good = (lead > ROUNDING) | (equal & ties)
    n = lead.idxmin() if good.all() else good.idxmin()  # The closest call, or the first failure.
    found = f"{best['value'][n]:.4f} against {other['value'][n]:.4f} at n={n}"
    return Comparison("below (0,1)", found, SIMULATION, holds=bool(good.all()))


def rises(panel: Panel) -> Comparison:
    """The ratio of (0,1) never falls by more than its intervals, and ends above its start."""
    curve = panel.curve(EXTREMES)
    falls = (curve["high"] < curve["low"].shift()).any()
    holds = curve["low"].iloc[-1] > curve["high"].iloc[0] and not falls
    found = ", ".join(f"{value:.4f}" for value in curve["value"])
    return Comparison("rising with n", found, SIMULATION, holds=bool(holds))


def level(panel: Panel, tolerance: float) -> Comparison:
    """The printed mechanism's ratio stays within `tolerance` of one value, wherever k > 1."""
    half = panel.drift(PRINTED) / 2
    return Comparison(None, f"within {half:.4f} of one value", SIMULATION, holds=half <= tolerance)


def steadier(panel: Panel) -> Comparison:
    """The printed mechanism's ratio varies less with n than that of (0,1)."""
    best, other = (np.ptp(panel.curve(name)["value"]) for name in (PRINTED, EXTREMES))
    found = f"range {best:.4f} against {other:.4f}"
    return Comparison("steadier than (0,1)", found, SIMULATION, holds=bool(best < other))


def at_most(panel: Panel, limit: float, mechanism: str = PRINTED) -> Comparison:
    """No interval of the mechanism lies wholly above `limit`."""
    curve = panel.curve(mechanism)
    found = f"up to {curve['value'].max():.4f}"
    holds = bool(curve["low"].max() <= limit)
    return Comparison(f"at most {limit}", found, SIMULATION, holds=holds)


def peaks_at(panel: Panel, peak: float, mechanism: str = PRINTED) -> Comparison:
    """The curve stays at or below `peak`, which is rounded to two decimals."""
    return replace(at_most(panel, peak + 0.005, mechanism), claimed=peak)


def follows_published(panel: Panel, mechanism: str) -> Comparison:
    """On a table from `published.compare`: all the curve's points agree, or all but one."""
    if panel.samples < 10 * PAPER_SAMPLES:
        raise Undecided("the simulation is not much larger than the published one")
    agrees = panel.table.loc[panel.table["mechanism"] == mechanism, "agrees"]
    found = f"{int(agrees.sum())} of {len(agrees)} points agree"
    return Comparison(None, found, SIMULATION, holds=bool(agrees.sum() >= max(len(agrees) - 1, 1)))


def narrow(panel: Panel, limit: float) -> Comparison:
    """The half-width of an interval from 500 instances is at most `limit`."""
    widest = panel.curve(PRINTED)["resolution"].max()
    holds = bool(widest <= limit)
    return Comparison(f"±{limit} or less", f"±{widest:.4f}", SIMULATION, holds=holds)


# Only the notebooks of version 0.1 call the rest.
def constant(panel: Panel) -> Comparison:
    """One value lies within the paper's resolution of the printed mechanism's ratio at every n."""
    curve = panel.curve(PRINTED)
    low, high = curve["value"] - curve["resolution"], curve["value"] + curve["resolution"]
    found = f"from {curve['value'].min():.4f} to {curve['value'].max():.4f}"
    return Comparison("constant in n", found, SIMULATION, holds=bool(low.max() <= high.min()))


def width_ratio(panel: Panel, low: float, high: float) -> Comparison:
    """The average-case intervals are between `low` and `high` times as wide as the Bayesian."""
    widths = panel.curve(PRINTED).groupby("metric")["resolution"].mean()
    ratio = widths["average"] / widths["bayesian"]
    claimed = f"{low} to {high} times as wide" if low else "narrower"
    return Comparison(
        claimed, f"{ratio:.3f} times as wide", SIMULATION, holds=bool(low < ratio < high)
    )

"""Checks for `sweep`: each compares a claim about one setting with a solver that never sees it.

The solvers assume different things. The counting rule and the exact solver rest on lemmas of
docs/proofs.md. The linear programmes do without the three-point lemma, and Z3 does without both.
"""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from cflp._support.text import text
from cflp.best_ranks import best_mechanism
from cflp.game import Game
from cflp.inputs import Points
from cflp.mechanisms import rank_rows
from cflp.paper.settings import RankClass, Setting
from cflp.paper.sweeps import EXACT, LP, SEARCH, Z3, Comparison
from cflp.ratio import WorstCase, worst_case, worst_ratio
from cflp.search import smt
from cflp.search.auditing import Auditor
from cflp.search.linear_programmes import ratio_by_lp
from cflp.stability import is_stable

# What a theorem gives for a setting: a condition, a formula for the ratio, or a choice of ranks.
Condition = Callable[[Setting], bool]
Formula = Callable[[Setting], Fraction]
Choice = Callable[[Setting], tuple[int, ...]]

COUNTING = "counting rule"

_ES = {True: "ES", False: "not ES"}


@lru_cache(maxsize=50_000)
def worst(s: Setting) -> WorstCase:
    return worst_case(s.mechanism, s.n, s.capacities)


@lru_cache(maxsize=200_000)
def true_ratio(s: Setting) -> Fraction:
    """The ratio of a stable setting. It is quicker than `worst`, which also builds the instance."""
    return worst_ratio(s.ranks, s.n, s.capacities) if s.stable else worst(s).ratio


def refutation(s: Setting, claimed: Fraction) -> str:
    """In words, an instance on which the ratio is higher than `claimed`."""
    found = worst(s)
    if found.ratio <= claimed:
        raise ValueError(f"{s} has ratio {found.ratio}: no instance goes above {claimed}")
    crowds = Counter(found.agents).items()
    *first, last = (f"{size} {'agent' if size == 1 else 'agents'} at {x}" for x, size in crowds)
    return (
        f"Take $n = {s.n}$, capacities {text(s.capacities)} and ranks {text(s.ranks)}, for which "
        f"the printed formula gives {claimed}. Put {', '.join(first)} and {last}. The "
        f"facilities go to {text(found.facilities)} and give welfare {found.welfare}, while at "
        f"{text(found.optimal_facilities)} they would give {found.optimum}. "
        f"So the ratio is at least {found.ratio}."
    )


def equilibrium_exists(s: Setting, timeout: float = smt.TIMEOUT) -> Comparison:
    """Whether Theorem 1's construction gives an equilibrium, whatever the distances."""
    distances = smt.construction_fails(s.n, s.capacities, timeout)
    found = "an equilibrium" if distances is None else f"none, at distances {text(distances)}"
    return Comparison("an equilibrium", found, Z3)


def truthful(
    s: Setting, timeout: float = smt.TIMEOUT, locate: smt.Symbolic | None = None
) -> Comparison:
    """On the line. `locate` is another symbolic mechanism, in place of the setting's ranks."""
    lie = smt.find_lie(locate or smt.order_statistics(s.ranks), s.n, s.capacities, timeout)
    return Comparison("no lie pays", "a lie pays" if lie else "no lie pays", Z3, lie)


def never_closer(
    s: Setting, timeout: float = smt.TIMEOUT, locate: smt.Symbolic | None = None
) -> Comparison:
    """Whether no lie on the line brings a facility closer to the liar."""
    closer = smt.lie_brings_closer(locate or smt.order_statistics(s.ranks), s.n, timeout)
    return Comparison("never closer", "closer" if closer else "never closer", Z3)


def tied_game(s: Setting) -> Game:
    """The instance in the proof of Theorem 3, on each axis: sites at 0.4 and 0.6."""
    axes, mechanism = [], s.mechanism
    for ranks in rank_rows(mechanism, s.n):
        low, high = min(ranks), max(ranks)
        between_sites = [4, *[5] * (high - low - 1), 6] if high > low else [4]
        axes.append([0] * (low - 1) + between_sites + [9] * (s.n - high))
    agents = Points(tuple(axes), 10)  # The coordinates are in tenths.
    return Game(agents, mechanism(agents), s.capacities)


def compare_stability(s: Setting, condition: Condition) -> Comparison:
    """Whether the setting is ES exactly if it meets the condition."""
    result = is_stable(s.mechanism, s.n, s.capacities)
    off_the_line = "list of stable mechanisms" if result else "constructed instance"
    evidence = COUNTING if s.mechanism.dimension == 1 else off_the_line
    witness = result.witness or tied_game(s)
    return Comparison(_ES[condition(s)], _ES[result.stable], evidence, witness)


def compare_stability_by_z3(
    s: Setting, condition: Condition, timeout: float = smt.TIMEOUT
) -> Comparison:
    witness = smt.find_instability(s.ranks, s.n, s.capacities, timeout)
    return Comparison(_ES[condition(s)], _ES[witness is None], Z3, witness or tied_game(s))


def always(_: Setting) -> bool:
    """The condition that every setting meets."""
    return True


def compare_ratio(s: Setting, formula: Formula) -> Comparison:
    """Whether the formula gives the ratio that the exact solver finds; if not, a worst instance."""
    claimed, computed = formula(s), true_ratio(s)
    return Comparison(claimed, computed, EXACT, None if claimed == computed else worst(s))


def compare_ratio_by_lp(s: Setting, formula: Formula) -> Comparison:
    """Whether the formula gives the ratio that the linear programmes find."""
    return Comparison(formula(s), ratio_by_lp(s.ranks, s.n, s.capacities), LP, worst(s))


def compare_ratio_by_z3(s: Setting, formula: Formula, timeout: float = smt.TIMEOUT) -> Comparison:
    """The worst case reaches the claimed ratio, and Z3 proves that no positions pass it."""
    claimed = formula(s)
    if game := smt.exceeds_ratio(s.ranks, s.n, s.capacities, claimed, timeout):
        return Comparison(claimed, "more", Z3, game)
    return Comparison(claimed, worst(s).ratio, Z3, worst(s))


def ratio_below(s: Setting, limit: Formula) -> Comparison:
    """Whether the ratio is strictly below the limit."""
    found = worst(s)
    return Comparison(f"below {limit(s)}", found.ratio, EXACT, found, found.ratio < limit(s))


def best_ranks(s: Setting) -> tuple[int, ...]:
    return best_mechanism(s.n, s.capacities).ranks(s.n)


def lowest(s: Setting, among: RankClass) -> Setting:
    """The stable setting of lowest ratio, by trying all the ranks that `among` offers."""
    return min((t for t in map(s.at, among(s)) if t.stable), key=true_ratio)


def lowest_ratio(s: Setting, among: RankClass) -> Fraction:
    return true_ratio(lowest(s, among))


def no_higher(first: Fraction, second: Fraction) -> Comparison:
    """For a claim that compares two ratios, and prints neither."""
    return Comparison(None, f"{first} against {second}", EXACT, holds=first <= second)


def is_best(s: Setting, choice: Choice, among: RankClass | None = None) -> Comparison:
    """Whether the chosen ranks have the lowest ratio: in the class `among`, or of all classes."""
    chosen = s.at(choice(s))
    best = lowest(s, among) if among else s.at(best_ranks(s))
    claimed, target = f"ranks {text(chosen.ranks)} are best", worst(best)
    rival = f"{text(best.ranks)} give {target.ratio}"
    if min(chosen.ranks) < 1:
        return Comparison(claimed, f"they do not exist; {rival}", EXACT, target)
    if not chosen.stable:
        witness = is_stable(chosen.mechanism, s.n, s.capacities).witness
        return Comparison(claimed, f"they are not ES; {rival}", EXACT, witness)
    own = worst(chosen)
    if among and chosen.ranks not in among(s):
        return Comparison(claimed, f"they are not in the class; {rival}", EXACT, own)
    holds = own.ratio == target.ratio
    computed = f"they give {own.ratio}" + (", the lowest" if holds else f"; {rival}")
    return Comparison(claimed, computed, EXACT, own, holds)


# Only the notebooks of version 0.1 call this.
def truthful_by_search(s: Setting, instances: int = 500) -> Comparison:
    """In any dimension. A search can only refute, so finding nothing is undecided."""
    search = Auditor(s.mechanism, s.n, s.capacities, s.mechanism.dimension, 0).truthful(instances)
    if search:
        raise smt.Undecided(str(search))
    return Comparison("no lie pays", "a lie pays", SEARCH, search.witness)

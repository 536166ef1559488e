"""Checks for `sweep` of stability and truthfulness off the line. Every witness is replayed."""

from functools import lru_cache

from cflp.paper.checks import Condition
from cflp.paper.settings import Setting
from cflp.paper.sweeps import NO_EXCEPTION_FOUND, REPLAYED, Comparison
from cflp.search.auditing import Auditor
from cflp.search.lies import constructed_lie
from cflp.stability import Instability, is_stable

_WELFARES = {True: "one welfare", False: "several welfares"}
_LIES = {True: "a lie pays", False: "no lie pays"}


def _auditor(s: Setting, metric: str) -> Auditor:
    return Auditor(s.mechanism, s.n, s.capacities, s.mechanism.dimension, 0, metric)


@lru_cache(maxsize=2_000)  # A claim and its correction share the search.
def _instability(s: Setting, instances: int) -> Instability | None:
    constructed = is_stable(s.mechanism, s.n, s.capacities).witness
    found = constructed or _auditor(s, "euclidean").stable(instances).witness
    return found if isinstance(found, Instability) and len(found.welfares) > 1 else None


def one_welfare(s: Setting, condition: Condition, instances: int = 30) -> Comparison:
    """Replay the witness of `is_stable`; where it has none, let a general search look for one."""
    found = _instability(s, instances)
    evidence = REPLAYED if found else NO_EXCEPTION_FOUND
    return Comparison(_WELFARES[condition(s)], _WELFARES[found is None], evidence, found)


def lie_pays(s: Setting, claimed: bool) -> Comparison:
    """Replay the constructed lie, under Euclidean distance."""
    lie = constructed_lie(s.mechanism, s.n, s.capacities)
    honest, lying = lie.utilities
    return Comparison(_LIES[claimed], _LIES[lying > honest], REPLAYED, lie)


def survives_lies(s: Setting, metric: str, instances: int) -> Comparison:
    """Search for a lie that pays, for any picks of the others."""
    search = _auditor(s, metric).truthful(instances)
    return Comparison(_LIES[False], _LIES[not search], NO_EXCEPTION_FOUND, search.witness)

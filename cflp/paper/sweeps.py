"""Run one check over a family of cases, and keep every disagreement."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

from cflp._support.executors import in_order
from cflp._support.text import Described, text
from cflp.paper.settings import Family
from cflp.search.smt import Undecided

# The kinds of evidence.
Z3 = "Z3 over all real positions"
EXACT = "exact solver over all real positions"
LP = "linear programmes over all real positions"
ARITHMETIC = "exact arithmetic"
SEARCH = "search, with exact replay"
SIMULATION = "simulation"

#: A sweep is cut into about this many tasks.
_TASKS = 200


@dataclass(frozen=True)
class Comparison:
    """What a claim says of one case, and what was computed. By default they must be equal.

    Where the claim gives no value, `claimed` is None and `holds` decides.
    """

    claimed: Any
    computed: Any
    evidence: str
    witness: Any = None
    holds: bool | None = None

    def __bool__(self) -> bool:
        return bool(self.claimed == self.computed if self.holds is None else self.holds)


@dataclass(frozen=True, repr=False)
class Sweep(Described):
    description: str
    results: tuple[tuple[Any, Comparison], ...]
    #: Cases that timed out or that a search could not settle, with the reason.
    undecided: tuple[tuple[Any, str], ...]
    parts: tuple["Sweep", ...] = ()

    @property
    def failures(self) -> list[tuple[Any, Comparison]]:
        """The cases that disagree, smallest first."""
        return [(case, comparison) for case, comparison in self.results if not comparison]

    @property
    def passed(self) -> bool:
        """Whether there were cases, and each was decided and agreed."""
        return bool(self.results) and not self.failures and not self.undecided

    @property
    def evidence(self) -> str:
        return "; ".join(dict.fromkeys(c.evidence for _, c in self.results)) or "none"

    @property
    def tally(self) -> str:
        """The range and the count of agreements; for a sum of sweeps, those of each part."""
        if self.parts:
            mixed = len({part.evidence for part in self.parts}) > 1
            by = [f" ({part.evidence.partition(' over ')[0]})" * mixed for part in self.parts]
            return "; ".join(part.tally + how for part, how in zip(self.parts, by, strict=True))
        count = len(self.results) + len(self.undecided)
        if not count:
            return f"{self.description}: no case to compare"
        undecided = f", {len(self.undecided):,} undecided" if self.undecided else ""
        agree = len(self.results) - len(self.failures)
        return f"{self.description}: {agree:,} of {count:,} agree{undecided}"

    def __add__(self, other: "Sweep") -> "Sweep":
        parts = (*(self.parts or [self]), *(other.parts or [other]))
        return Sweep("", self.results + other.results, self.undecided + other.undecided, parts)

    def __repr__(self) -> str:
        lines = [f"{self.tally}. Evidence: {self.evidence}."]
        for case, c in self.failures[:3]:
            claimed = "" if c.claimed is None else f"claimed {text(c.claimed)}, "
            lines.append(f"  {case}: {claimed}computed {text(c.computed)}")
        lines += ["  …"] * (len(self.failures) > 3)
        return "\n".join(lines + [f"  {case}: {why}" for case, why in self.undecided[:3]])


def _run(check: Callable[..., Comparison], claim: Sequence[Any], cases: Sequence[Any]) -> list[Any]:
    results: list[Any] = []
    for case in cases:
        try:
            results.append(check(case, *claim))
        except Undecided as reason:
            results.append(str(reason))
    return results


def sweep(
    family: Family[Any],
    check: Callable[..., Comparison],
    *claim: Any,
    executor: Executor | None = None,
) -> Sweep:
    """Call `check(case, *claim)` for each case. The result does not depend on `executor`."""
    size = len(family) // _TASKS + 1
    tasks = [family.cases[start : start + size] for start in range(0, len(family), size)]
    done = in_order(partial(_run, check, claim), tasks, len(tasks), executor, "sweep")
    pairs = list(zip(family, (result for chunk in done for result in chunk), strict=True))
    return Sweep(
        family.description,
        tuple(pair for pair in pairs if isinstance(pair[1], Comparison)),
        tuple(pair for pair in pairs if isinstance(pair[1], str)),
    )


def single(case: str, comparison: Comparison) -> Sweep:
    """A claim about one case, such as an example."""
    return Sweep(case, ((case, comparison),), ())


def undecidable(reason: str) -> Sweep:
    """A claim that nothing we can compute would confirm or refute."""
    return Sweep(reason.removesuffix("."), (), ())

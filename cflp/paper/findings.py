"""Verdicts on claims. A verdict follows from sweeps alone, and cannot be written by hand."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from cflp.display import text
from cflp.game import Game, Scene, scenes_of
from cflp.paper.record import CORRECTED, HOLDS, REFUTED, UNDECIDED
from cflp.paper.sweeps import Sweep


@dataclass(frozen=True)
class Correction:
    """What is true instead, and its check.

    `standing` says what supports it beyond the sweep. `repairs` says whether the claim's substance
    survives; otherwise the claim is refuted.
    """

    statement: str
    sweep: Sweep
    standing: Literal["argued for all n", "conjecture", "measured", "replayed"] = "argued for all n"
    repairs: bool = True


def verdict(printed: Sweep, correction: Correction | None = None) -> str:
    if not printed.failures:
        return HOLDS if printed.passed else UNDECIDED
    repaired = correction is not None and correction.repairs and correction.sweep.passed
    return CORRECTED if repaired else REFUTED


def _written(value: Any) -> Any:
    return [_written(item) for item in value] if isinstance(value, tuple) else str(value)


def _read(value: Any) -> Any:
    return [_read(item) for item in value] if isinstance(value, list) else Fraction(value)


def _scene_record(scene: Scene) -> dict[str, Any]:
    welfare = scene.welfare
    return {
        "title": scene.title,
        "agents": _written(scene.game.agents),
        "facilities": _written(scene.game.facilities),
        "capacities": scene.game.capacities,
        "profile": scene.profile,
        "welfare": str(welfare) if isinstance(welfare, Fraction) else round(welfare, 10),
        "text": str(scene),
    }


def replay(record: dict[str, Any]) -> Scene:
    """Rebuild one of a counterexample's `games` in findings.json."""
    game = Game(_read(record["agents"]), _read(record["facilities"]), record["capacities"])
    return Scene(record["title"], game, tuple(record["profile"]))


def finding(
    claim: str, statement: str, printed: Sweep, correction: Correction | None, witness: Any
) -> dict[str, Any]:
    """The JSON record of one claim. Values are those of the smallest failure, or the last case."""
    record: dict[str, Any] = {
        "claim": claim,
        "statement": statement,
        "verdict": verdict(printed, correction),
        "evidence": printed.evidence,
        "range": printed.tally,
        **dict.fromkeys(("case", "printed", "computed", "counterexample", "correction")),
    }
    if printed.results:
        case, shown = printed.failures[0] if printed.failures else printed.results[-1]
        record |= {
            "case": str(case),
            "printed": text(shown.claimed),
            "computed": text(shown.computed),
        }
        if printed.failures:
            games = [_scene_record(scene) for scene in scenes_of(witness or shown.witness or ())]
            record["counterexample"] = {"case": str(case), "games": games}
    if correction and printed.failures:
        record["correction"] = {
            "statement": correction.statement,
            "standing": correction.standing if correction.sweep.passed else "fails its check",
            "evidence": correction.sweep.evidence,
            "range": correction.sweep.tally,
        }
    return record

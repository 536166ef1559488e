"""What every notebook uses to speak, save figures, give verdicts and show sliders."""

import json
import numbers
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import Markdown, display

from cflp.display import text
from cflp.explorers.base import Explorer
from cflp.files import write_all
from cflp.game import scenes_of
from cflp.paper.findings import Correction, finding
from cflp.paper.record import CLAIMS_FILE, correction_lines, values_text
from cflp.paper.sweeps import Sweep
from cflp.plots.games import draw
from cflp.plots.style import Picture


def say(markdown: str) -> None:
    """Show prose that holds computed numbers."""
    display(Markdown(markdown))


def table(rows: Any) -> pd.DataFrame:
    """A small table to read, with tuples and fractions written out and no index."""
    frame = pd.DataFrame(rows)
    for name in frame:
        frame[name] = [v if isinstance(v, str | numbers.Integral) else text(v) for v in frame[name]]
    return frame.set_axis([""] * len(frame))


def _seats(witness: Any) -> pd.DataFrame:
    rows = []
    for scene in scenes_of(witness):
        game = scene.game
        served, utilities = game.served(scene.profile), game.utilities(scene.profile)
        for agent, (position, j) in enumerate(zip(game.agents, served, strict=True)):
            seat = ("", "") if j is None else (j + 1, text(game.facilities[j]))
            rows.append((scene.title, agent + 1, text(position), *seat, float(utilities[agent])))
    names = ["panel", "agent", "position", "facility", "facility position", "utility"]
    return pd.DataFrame(rows, columns=names)


class Notebook:
    """With no `output_dir`, as in JupyterLab, nothing is written to disk."""

    def __init__(self, output_dir: str | None, sliders: bool) -> None:
        self.folder, self.sliders = Path(output_dir) if output_dir else None, sliders
        self.findings: dict[str, dict[str, Any]] = {}

    def _save(self, files: Mapping[str, bytes]) -> None:
        if self.folder:
            write_all({self.folder / name: content for name, content in files.items()})

    def figure(self, name: str, picture: Picture, plotted: pd.DataFrame) -> None:
        """Show a figure, and save it as PNG and PDF beside the CSV of its numbers."""
        display(picture)
        if self.folder:
            csv = plotted.to_csv(index=False, float_format="%.8g", lineterminator="\n")
            images = {f"{name}.{kind}": picture.encode(kind) for kind in ("png", "pdf")}
            self._save({f"{name}.csv": csv.encode(), **images})

    def games(self, name: str, witness: Any) -> None:
        """Show and save a figure of games."""
        self.figure(name, draw(witness), _seats(witness))

    def verdict(
        self,
        claim: str,
        statement: str,
        printed: Sweep,
        correction: Correction | None = None,
        witness: Any = None,
    ) -> None:
        """Show and record the verdict. `witness` replaces the smallest failure's own games."""
        self.findings[claim] = found = finding(claim, statement, printed, correction, witness)
        self._save({CLAIMS_FILE: json.dumps(list(self.findings.values())).encode()})
        parts = [f"**{claim}: {found['verdict']}.** {statement}"]
        parts.append(f"*Evidence:* {found['evidence']}. *Range:* {found['range']}.")
        if found["counterexample"]:
            parts.append(f"*First difference:* {values_text(found)}.")
        if found["correction"]:
            instead, standing = correction_lines(found)
            parts += [f"*Instead:* {instead}", standing]
        say("\n>\n".join(f"> {part}" for part in parts))

    def explore(self, explorer: Explorer) -> None:
        explorer.show(self.sliders)

"""The figures' captions, and the guide to them: figures/README.md, which the report shows too.

figures/captions.json keeps the captions, so that a run of some notebooks can write the whole guide.
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from cflp.paper.verdicts.record import Finding
from cflp.runner.notebooks import Source
from cflp.runner.report.markup import escaped, from_template

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Figure:
    #: The stem of its PNG, PDF and CSV files.
    name: str
    #: The name and the title of the notebook that draws it.
    notebook: str
    title: str
    #: Markdown.
    caption: str
    #: Its place in the paper.
    where: str | None = None

    @property
    def number(self) -> int | None:
        """Its number, if it is one of the paper's own figures."""
        found = re.match(r"figure_(\d+)_", self.name)
        return int(found[1]) if found else None


def captioned(name: str, source: Source, findings: list[Finding]) -> Figure:
    """The figure, captioned by its notebook, or else by its finding, or else by its name."""
    title = source.title or source.name
    if entry := source.captions.get(name):
        return Figure(name, source.name, title, entry["caption"], entry.get("where"))
    for finding in findings:
        for picture in finding["pictures"]:
            if picture["name"] == name:
                caption = f"**{escaped(finding['claim'])}.** {escaped(picture['alt'])}."
                return Figure(name, source.name, title, caption, finding["where"])
    return Figure(name, source.name, title, escaped(name.replace("_", " ").capitalize()))


def load(path: Path) -> list[Figure]:
    """The figures in captions.json; none if there is no such file yet."""
    if not path.exists():
        return []
    try:
        return [Figure(**entry) for entry in json.loads(path.read_bytes())["figures"]]
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is not a record of captions: {error!r}") from None


def dump(figures: list[Figure]) -> bytes:
    record = {"format_version": FORMAT_VERSION, "figures": [vars(figure) for figure in figures]}
    return (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode()


def markdown(figures: list[Figure]) -> str:
    """The guide. Like the note's, its links are written as from the notebooks' folder."""
    return from_template("gallery.md", figures=figures)

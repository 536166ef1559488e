"""The result of `place`, and the text, JSON and CSV that are written from it."""

import csv
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from cflp.display import Described, text
from cflp.files import replacing
from cflp.reading.numbers import marks
from cflp.reading.table import Table

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Placement(Described):
    """Locations in the user's units. Welfare and bound are on the unit interval or square."""

    agents: int
    capacities: tuple[int, ...]
    facilities: tuple[Any, ...]
    ranks: tuple[Any, ...]
    welfare: float
    #: SW_UB; None in the plane.
    bound: float | None
    #: An upper limit on SW_opt / welfare for any positions; None where none is known.
    guarantee: float | None
    columns: tuple[str, ...]
    #: The point that is scaled to 0, and the length that is scaled to 1.
    origin: tuple[float, ...]
    length: float
    notes: tuple[str, ...]
    #: An (n, d) array, and for each agent the 0-based facility that serves them, or None.
    positions: np.ndarray = field(repr=False)
    served: tuple[int | None, ...] = field(repr=False)
    _table: Table | None = field(repr=False)
    _path: Path | None = field(repr=False)

    def crowds(self) -> Iterator[np.ndarray]:
        """For each facility, the positions of those it serves."""
        served = np.array(self.served, dtype=float)
        return (self.positions[served == j] for j in range(len(self.capacities)))

    def to_dict(self) -> dict[str, Any]:
        """The summary in plain numbers, as `cflp place --json` prints it."""
        summary = {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
        return {"format_version": FORMAT_VERSION, **summary}

    def write_assignments(self, path: str | os.PathLike[str]) -> None:
        """Write a CSV: each agent's row, their cells, their 1-based facility and the distance."""
        check_output(Path(path), self._path)
        table, sites = self._table, np.reshape(self.facilities, (len(self.capacities), -1)).tolist()
        header = (
            [name.strip().strip("'") for name in table.layout.header] if table else self.columns
        )
        indices = table.layout.indices if table else range(len(header))
        rows = table.layout.rows() if table else ((i + 1, [""]) for i in range(self.agents))
        own = [
            f"cflp_{name}" if name in header else name for name in ("row", "facility", "distance")
        ]
        with (
            replacing(Path(path)) as scratch,
            scratch.open("w", -1, "utf-8-sig", newline="") as out,
        ):
            writer = csv.writer(out)
            writer.writerow([own[0], *map(_inert, header), *own[1:]])
            for (number, row), position, j in zip(rows, self.positions, self.served, strict=True):
                cells: list[Any] = [*map(_inert, row), *[""] * len(header)][: len(header)]
                point = position.tolist()
                for index, value in zip(indices, point, strict=True):
                    cells[index] = value
                seat = ["", ""] if j is None else [j + 1, f"{math.dist(point, sites[j]):.12g}"]
                writer.writerow([number, *cells, *seat])

    def __str__(self) -> str:
        total = sum(self.capacities)
        lines = [f"{self.agents:,} agents by {', '.join(self.columns)}: {total:,} are served."]
        for j, crowd in enumerate(self.crowds()):
            site = ", ".join(f"{y:.12g}" for y in np.ravel(self.facilities[j]))
            spans = " and ".join(f"{axis.min():.12g} to {axis.max():.12g}" for axis in crowd.T)
            lines.append(f"Facility {j + 1} at {site} serves {len(crowd):,}, from {spans}.")
        bound = "" if self.bound is None else f"; no placement can exceed {self.bound:.9g}"
        lines.append(
            f"Welfare {self.welfare:.9g}{bound} (a length of {self.length:.12g} counts as 1)."
        )
        promise = "none is known"
        if self.guarantee is not None:
            promise = f"the optimum is at most {self.guarantee:.6g} times the welfare, on any data"
        lines.append(f"Worst-case guarantee for ranks {text(self.ranks)}: {promise}.")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def _inert(cell: str) -> str:
    """Mark text that a spreadsheet would run as a formula."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if risky and not marks(cell) else cell


def check_output(path: Path, source: Path | None) -> None:
    """Refuse a path that cannot be written, or that is the input under any name."""
    if source is not None and path.exists() and source.exists() and path.samefile(source):
        raise ValueError(f"{path} is the input file, which is never overwritten")
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"{path} cannot be written: name a file in a folder that exists")

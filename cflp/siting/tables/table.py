"""The rows that become agents, and the one way in which a bad row is refused or left out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, compress
from types import SimpleNamespace
from typing import Any

import numpy as np

from cflp.siting.tables.body import Body
from cflp.siting.tables.cells import Cells
from cflp.siting.tables.grids import Frame
from cflp.siting.tables.layout import Layout, find_layouts
from cflp.siting.tables.rows import NO_ROWS
from cflp.siting.tables.wording import how_to_drop, listing

#: The limit on the sum of the weights.
MAX_AGENTS = 10**12

#: Says what is wrong with a row, from its index in the table.
Fault = Callable[[int], str]


class FirstLayout(SimpleNamespace):
    """What a pickle of the first release holds in place of a `Layout`."""


@dataclass(frozen=True)
class Table:
    """The chosen columns, and the way back to the rows they came from."""

    #: The coordinates of each row kept.
    values: np.ndarray
    names: tuple[str, ...]
    row_numbers: np.ndarray
    notes: tuple[str, ...]
    #: None where the positions were given as numbers.
    layout: Layout | None
    #: The 0-based columns of the layout that were chosen. The weights' column is last.
    indices: tuple[int, ...] = ()
    #: The number of agents that each row stands for.
    weights: np.ndarray | None = None
    weight_name: str | None = None
    #: For each row that was read, whether `skip_bad` kept it; None if it kept all.
    kept: np.ndarray | None = None
    #: The number of rows that `drop_rows` left unread.
    dropped: int = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a pickle. If it is of the first release, find its layout again."""
        if isinstance(old := state["layout"], FirstLayout):
            [layout] = find_layouts([old.source], old.header_row, None, NO_ROWS)
            state |= {"layout": layout, "indices": tuple(old.indices)}
        vars(self).update(state)

    @property
    def skipped(self) -> int:
        return 0 if self.kept is None else len(self.kept) - len(self.values)

    def with_note(self, note: str) -> "Table":
        return replace(self, notes=(*self.notes, note))

    def with_dropped(self, numbers: np.ndarray) -> "Table":
        """The table with a count of the rows that were dropped before it was read."""
        if not len(numbers):
            return self
        note = f"Rows left out by --drop-rows: {len(numbers):,} ({listing(numbers)})."
        if self.layout is None:  # In Python, a caller may well have meant an index from 0.
            note += " Row 1 is the first position."
        elif isinstance(self.layout.source, Frame):
            note += " The frame's names are row 1."
        return replace(self.with_note(note), dropped=len(numbers))

    def refuse(self, bad: np.ndarray, fault: Fault, advice: str) -> None:
        """Raise if any row is marked in `bad`."""
        if len(found := np.flatnonzero(bad)):
            message = fault(int(found[0]))
            if len(found) > 1:
                examples = listing(self.row_numbers[found[1:4]])
                message += f" ({len(found) - 1:,} more, such as {examples})"
            raise ValueError(f"{message}. {advice}")

    def without(self, bad: np.ndarray, fault: Fault, reason: str, skip: bool) -> "Table":
        """Refuse the rows marked in `bad`, or with `skip` leave them out and note the `reason`."""
        if not bad.any():
            return self
        rows = self.row_numbers[bad]
        if bad.all():
            is_text = self.layout and self.layout.source.delimiter
            flags = "--column, --header and --delimiter" if is_text else "the columns"
            self.refuse(bad, fault, f"No row can be used: check {flags}")
        if not skip:
            self.refuse(bad, fault, f"{how_to_drop(rows)}; --skip-bad leaves out all such rows")
        kept = np.ones_like(bad) if self.kept is None else self.kept.copy()
        kept[kept] = ~bad
        return replace(
            self.with_note(f"Rows left out for {reason}: {len(rows):,} ({listing(rows)})."),
            values=self.values[~bad],
            weights=None if self.weights is None else self.weights[~bad],
            row_numbers=self.row_numbers[~bad],
            kept=kept,
        )

    def with_whole_weights(self, skip: bool) -> "Table":
        """The table with its weights checked, and made integers."""
        if (weights := self.weights) is None:
            return self

        def fault(why: str) -> Fault:
            return lambda i: f"row {self.row_numbers[i]} has the weight {weights[i]:.12g}: {why}"

        if (fractional := (weights > 0) & (weights % 1 > 0)).any():
            mark = ", or name the decimal mark with --decimal" if self.layout else ""
            advice = f"Round or rescale{mark}; {how_to_drop(self.row_numbers[fractional])}"
            self.refuse(fractional, fault("it counts agents, so it must be a whole number"), advice)
        table = self.without(weights < 0, fault("it is negative"), "a negative weight", skip)
        total = np.minimum(weights[weights > 0], 2 * MAX_AGENTS).sum()  # It cannot overflow.
        if total > MAX_AGENTS:
            raise ValueError(f"the weights add up to more than {MAX_AGENTS:,}, which is the limit")
        if not total:
            raise ValueError("the weights are all 0, so there are no agents")
        counts = weights[weights >= 0].astype(np.int64)
        if len(nobody := table.row_numbers[counts == 0]):
            table = table.with_note(f"A weight of 0 stands for nobody: {listing(nobody)}.")
        return replace(table, weights=counts)

    def cells(self) -> Iterator[Cells]:
        """The cells of each row kept, read again from the source."""
        if self.layout is None:
            return ([] for _ in self.row_numbers)
        cells = chain.from_iterable(rows for _, rows in Body(self.layout, self.indices))
        return cells if self.kept is None else compress(cells, self.kept)

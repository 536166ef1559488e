"""The rows that become agents, and the one way in which a bad row is refused or left out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, compress

import numpy as np

from cflp.siting.tables.body import Body, listing
from cflp.siting.tables.cells import Cells
from cflp.siting.tables.layout import Layout

#: The limit on the sum of the weights.
MAX_AGENTS = 10**12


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
    indices: tuple[int, ...] = ()
    #: The number of agents that each row stands for.
    weights: np.ndarray | None = None
    weight_name: str | None = None
    #: For each row that was read, whether it is kept; None if all are.
    kept: np.ndarray | None = None

    @property
    def skipped(self) -> int:
        return 0 if self.kept is None else len(self.kept) - len(self.values)

    def noting(self, *notes: str) -> "Table":
        return replace(self, notes=(*self.notes, *notes))

    def refuse(self, bad: np.ndarray, fault: Callable[[int], str], advice: str = "") -> None:
        """Raise if any row is marked in `bad`; `fault(index)` says what is wrong with one."""
        if len(found := np.flatnonzero(bad)):
            others = listing(self.row_numbers[found[1:4]].tolist()) if len(found) > 1 else ""
            more = f" ({len(found) - 1:,} more, such as {others})" if others else ""
            raise ValueError(f"{fault(int(found[0]))}{more}{'. ' * bool(advice)}{advice}")

    def without(
        self, bad: np.ndarray, fault: Callable[[int], str], what: str, skip: bool
    ) -> "Table":
        """Refuse the rows marked in `bad`, or with `skip` leave them out, and note `what` for."""
        if not bad.any():
            return self
        if bad.all() or not skip:
            self.refuse(bad, fault, "" if bad.all() else "--skip-bad leaves out such rows")
        kept = np.ones_like(bad) if self.kept is None else self.kept.copy()
        kept[kept] = ~bad
        rows = listing(self.row_numbers[bad].tolist())
        return replace(
            self.noting(f"Rows left out for {what}: {bad.sum():,} ({rows})."),
            values=self.values[~bad],
            weights=None if self.weights is None else self.weights[~bad],
            row_numbers=self.row_numbers[~bad],
            kept=kept,
        )

    def counted(self, skip: bool, advice: str = "") -> "Table":
        """The table with its weights checked, as whole numbers."""
        if (weights := self.weights) is None:
            return self

        def fault(why: str) -> Callable[[int], str]:
            return lambda i: f"row {self.row_numbers[i]} has the weight {weights[i]:.12g}: {why}"

        whole = "a weight counts agents, so it must be a whole number"
        self.refuse((weights > 0) & (weights % 1 > 0), fault(whole), f"Round or rescale{advice}")
        table = self.without(weights < 0, fault("it is negative"), "a negative weight", skip)
        if (total := np.minimum(weights[weights > 0], 2 * MAX_AGENTS).sum()) > MAX_AGENTS:
            raise ValueError(f"the weights add up to more than {MAX_AGENTS:,}, which is the limit")
        if not total:
            raise ValueError("the weights are all 0, so there are no agents")
        counts = weights[weights >= 0].astype(np.int64)
        if len(idle := table.row_numbers[counts == 0]):
            table = table.noting(f"A weight of 0 stands for nobody: {listing(idle.tolist())}.")
        return replace(table, weights=counts)

    def cells(self) -> Iterator[Cells]:
        """The cells of each row kept, read again from the source."""
        if self.layout is None:
            return ([] for _ in self.row_numbers)
        cells = chain.from_iterable(rows for _, rows in Body(self.layout, self.indices))
        return cells if self.kept is None else compress(cells, self.kept)

"""Every kind of argument that can hold positions, as a `Table`."""

import os
from array import array
from pathlib import Path
from typing import Any

import numpy as np

from cflp.inputs import exact, flatten, is_sequence, whole
from cflp.siting.tables import grids, sources
from cflp.siting.tables.reader import read_table
from cflp.siting.tables.table import Table


def path_of(data: Any) -> Path | None:
    """The file that `data` names or has open, which must never be overwritten."""
    name = getattr(data, "name", None) if _is_open(data) else data
    return Path(name).absolute() if isinstance(name, str | os.PathLike) else None


def _is_open(data: Any) -> bool:
    return callable(getattr(data, "read", None))


def _is_buffer(data: Any) -> bool:
    """Whether `data` holds a file's bytes. A view of an array holds numbers."""
    if isinstance(data, memoryview):
        return data.itemsize == 1 and not isinstance(data.obj, np.ndarray | array)
    return isinstance(data, bytearray)


def _is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "iloc")


def _array(data: Any, name: str, skip_bad: bool) -> tuple[np.ndarray, np.ndarray]:
    """The entries as rows, exactly as they are, and which of them are missing."""
    masked: Any = False
    if skip_bad and np.ma.isMaskedArray(data):
        data, masked = data.data, np.ma.getmaskarray(data).ravel()
    flat, dimension = flatten(np.asarray(data) if hasattr(data, "to_numpy") else data, name)
    if not isinstance(flat, np.ndarray):
        flat = np.fromiter(flat, float if set(map(type, flat)) == {float} else object, len(flat))
    if flat.dtype.kind in "iu" and abs(flat.astype(float)).max() < 1e15:
        flat = flat.astype(float)
    if flat.dtype.kind in "fiu":
        missing = ~np.isfinite(flat)
    else:
        gaps = (str(value).lower() in ("none", "nan", "inf", "-inf", "<na>") for value in flat)
        missing = np.fromiter(gaps, bool, len(flat))
    return flat.reshape(-1, dimension), (missing | masked).reshape(-1, dimension)


def _check_weights(shape: tuple[int, ...], rows: int) -> None:
    if shape not in ((rows,), (rows, 1)):
        raise ValueError(f"weights has {np.prod(shape)} entries: give one for each of {rows} rows")


def _from_numbers(data: Any, weights: Any, skip_bad: bool) -> Table:
    values, missing = _array(data, "data", skip_bad)
    rows, dimension = values.shape
    names: tuple[str, ...] = ("position",) if dimension == 1 else ("x", "y")
    labels = list(data.columns) if _is_frame(data) else [getattr(data, "name", None)]
    if all(isinstance(label, str) for label in labels):
        names = tuple(map(str, labels))
    counts, unknown = None, np.zeros(rows, bool)
    if weights is not None:
        given, gaps = _array(weights, "weights", skip_bad)
        _check_weights(given.shape, rows)
        unknown, counts = gaps[:, 0], np.zeros(rows)
        known = given[~unknown, 0]
        numeric = known.dtype.kind in "fiu"
        counts[~unknown] = known if numeric else [exact(value, "weights") for value in known]

    def fault(index: int) -> str:
        entry = "data" if missing[index].any() else "weights"
        return f"{entry}[{index}] is missing, NaN or infinite, and numbers must be finite"

    weight_name = None if counts is None else "weight"
    table = Table(values, names, np.arange(1, rows + 1), (), None, (), counts, weight_name)
    bad = missing.any(axis=1) | unknown
    return table.without(bad, fault, "a missing value", skip_bad).counted(skip_bad)


def read(
    data: Any, column: Any, weights: Any, skip_bad: bool, header: Any, **options: str | None
) -> Table:
    """Read a path, bytes, an open file, a frame or numbers; `options` are `read_table`'s."""
    columns = [] if column is None else list(column) if is_sequence(column) else [column]
    by_name = weights is not None and not is_sequence(weights)
    if isinstance(data, str | os.PathLike):
        data = Path(data)
    elif _is_buffer(data):
        data = bytes(data)
    elif _is_frame(data):
        bare = data.shape[1] <= 2 and str not in map(type, data.head(1).to_numpy().flat)
        if columns or by_name or not bare:
            frame = data.copy()
            if weights is not None and not by_name:
                _check_weights(np.shape(weights), len(frame))
                frame["cflp_weight"], weights, by_name = np.asarray(weights), "cflp_weight", True
            named = any(name is not None and name not in frame for name in frame.index.names)
            data = grids.Frame(frame.reset_index(allow_duplicates=True) if named else frame)
    elif _is_open(data):
        data = data.read(sources.MAX_BYTES + 1)
        if isinstance(data, str):
            data, options["encoding"] = data.encode(errors="replace"), None

    if not isinstance(data, Path | bytes | grids.Frame):
        if columns or by_name:
            raise ValueError(
                f"{'column' if columns else 'a name in weights'} is for files and frames: pass "
                "the numbers themselves, or a file's path"
            )
        return _from_numbers(data, weights, skip_bad)
    if weights is not None and not by_name:
        raise ValueError("weights for a file must be one of its columns, by name or number")
    return read_table(
        data,
        [str(name) for name in columns],
        weights=None if weights is None else str(weights),
        header=None if header is None else whole(header, "header", least=0),
        skip_bad=skip_bad,
        **options,
    )

"""The explorer that places facilities for an uploaded file."""

from functools import lru_cache
from importlib.resources import files
from typing import Any

from cflp.distances import METRICS
from cflp.notebook.sliders.explorer import Control, Explorer, Limit, Values, View, position
from cflp.plots.games import draw
from cflp.siting.locate import place

EXAMPLE = files("cflp").joinpath("data/synthetic_valley.csv")
_EXAMPLE_BYTES = EXAMPLE.read_bytes()


def _in_plane(v: Values) -> bool:
    return bool(v.second.strip())


def _reading_options(v: Values) -> dict[str, Any]:
    """The arguments of `place` that decide who the agents are."""
    header = v.header.strip()
    return {
        "column": tuple(name for name in (v.column, v.second) if name.strip()),
        "weights": v.weights.strip() or None,
        "lonlat": v.units == "degrees" and _in_plane(v),
        "skip_bad": v.bad == "leave out",
        "drop_rows": v.drop_rows,
        "header": int(header) if header.isdecimal() else header or None,
        "sheet": v.sheet or None,
        "encoding": v.encoding.strip() or None,
        "delimiter": v.delimiter or None,
        "decimal": None if v.decimal == "detect" else v.decimal,
    }


@lru_cache(maxsize=1)
def _count_agents(file: bytes, **options: Any) -> int:
    try:
        return place(file, [1], **options).agents
    except ValueError:  # The caption gives the reason.
        return 0


def _agents(v: Values) -> int:
    return _count_agents(v.file, **_reading_options(v))


def _capacity(name: str, label: str, divisor: int, high: Limit) -> Control:
    """A slider that returns to the agents over `divisor` whenever their number changes."""
    return Control(name, label, 1, 1, high, start=lambda v: max(_agents(v) // divisor, 1))


def _draw_data(v: Values) -> View:
    options = _reading_options(v)
    axes = max(1, len(options["column"]))
    percentiles = [[v.v1, v.v2]] * axes if v.kind == "percentiles" else None
    placement = place(v.file, (v.k1, v.k2), percentiles=percentiles, metric=v.metric, **options)
    example = "The synthetic example; upload a file to replace it."
    return draw(placement), f"{example if v.file == _EXAMPLE_BYTES else 'Your file.'}\n{placement}"


your_data = Explorer(
    [
        Control("file", "Upload a CSV, TSV or xlsx file", _EXAMPLE_BYTES),
        Control("column", "column", "km"),
        Control("second", "second column", ""),
        Control("weights", "weights column", ""),
        Control("units", "coordinates", "flat", options=("flat", "degrees"), shown=_in_plane),
        Control("metric", "distance", "euclidean", options=METRICS, shown=_in_plane),
        Control("bad", "bad rows", "refuse", options=("refuse", "leave out")),
        Control("drop_rows", "drop rows", ""),
        Control("header", "header row", ""),
        Control("sheet", "sheet", ""),
        Control("encoding", "encoding", ""),
        Control("delimiter", "delimiter", ""),
        Control("decimal", "decimal mark", "detect", options=("detect", ".", ",")),
        _capacity("k1", "capacity k₁", 4, lambda v: _agents(v) - 2),
        _capacity("k2", "capacity k₂", 6, lambda v: _agents(v) - 1 - v.k1),
        Control("kind", "mechanism", "default", options=("default", "percentiles")),
        position("v1", "percentile v₁", 0.25, shown=lambda v: v.kind == "percentiles"),
        position("v2", "percentile v₂", 0.75, shown=lambda v: v.kind == "percentiles"),
    ],
    _draw_data,
)

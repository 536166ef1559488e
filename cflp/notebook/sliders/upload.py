"""The explorer that places facilities for an uploaded file."""

from functools import lru_cache
from importlib.resources import files
from typing import Any

from cflp.distances import METRICS
from cflp.notebook.sliders.explorer import Control, Explorer, Limit, Values, View, position
from cflp.plots.games import draw
from cflp.siting.locate import place

EXAMPLE = files("cflp").joinpath("data/synthetic_valley.csv")


def _reading(v: Values) -> dict[str, Any]:
    """The arguments of `place` that decide who the agents are."""
    return {
        "column": tuple(name for name in (v.column, v.second) if name.strip()),
        "weights": v.weights.strip() or None,
        "sheet": v.sheet or None,
        "decimal": None if v.decimal == "detect" else v.decimal,
        "skip_bad": v.bad == "leave out",
        "lonlat": v.units == "degrees" and _in_plane(v),
    }


@lru_cache(maxsize=1)
def _population(file: bytes, **reading: Any) -> int:
    try:
        return place(file, [1], **reading).agents
    except ValueError:  # The caption gives the reason.
        return 0


def _agents(v: Values) -> int:
    return _population(v.file, **_reading(v))


def _capacity(name: str, label: str, share: int, high: Limit) -> Control:
    """A slider that starts at 1/share of the agents whenever their number changes."""
    return Control(name, label, 1, 1, high, start=lambda v: max(_agents(v) // share, 1))


def _draw_data(v: Values) -> View:
    reading = _reading(v)
    axes = max(1, len(reading["column"]))
    percentiles = [[v.v1, v.v2]] * axes if v.kind == "percentiles" else None
    placement = place(v.file, (v.k1, v.k2), percentiles=percentiles, metric=v.metric, **reading)
    example = "The synthetic example; upload a file to replace it."
    return draw(placement), f"{example if v.file == _EXAMPLE_BYTES else 'Your file.'}\n{placement}"


def _in_plane(v: Values) -> bool:
    return bool(v.second.strip())


_EXAMPLE_BYTES = EXAMPLE.read_bytes()

your_data = Explorer(
    [
        Control("file", "Upload a CSV, TSV or xlsx file", _EXAMPLE_BYTES),
        Control("column", "column", "km"),
        Control("second", "second column", ""),
        Control("weights", "weights column", ""),
        Control("units", "coordinates", "flat", options=("flat", "degrees"), shown=_in_plane),
        Control("metric", "distance", "euclidean", options=METRICS, shown=_in_plane),
        Control("bad", "bad rows", "refuse", options=("refuse", "leave out")),
        Control("sheet", "sheet", ""),
        Control("decimal", "decimal mark", "detect", options=("detect", ".", ",")),
        _capacity("k1", "capacity k₁", 4, lambda v: _agents(v) - 2),
        _capacity("k2", "capacity k₂", 6, lambda v: _agents(v) - 1 - v.k1),
        Control("kind", "mechanism", "default", options=("default", "percentiles")),
        position("v1", "percentile v₁", 0.25, shown=lambda v: v.kind == "percentiles"),
        position("v2", "percentile v₂", 0.75, shown=lambda v: v.kind == "percentiles"),
    ],
    _draw_data,
)

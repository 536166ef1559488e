"""Controls that follow each other, above one picture that each redraw replaces."""

import base64
import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from cflp.plots.style import Picture, styled

#: The controls' values by name. A control may depend on those listed before it.
Values = SimpleNamespace
Limit = float | Callable[[Values], float]
View = tuple[Picture | None, str]

DPI = 96


@dataclass(frozen=True)
class Control:
    """A slider from `low` to `high`, a choice among `options`, a text box, or a file (bytes)."""

    name: str
    label: str
    value: Any
    low: Limit = 0
    high: Limit | None = None
    step: float = 1
    options: Sequence[str] = ()
    shown: Callable[[Values], bool] = field(default=lambda _: True)
    #: A default that depends on earlier controls. The control returns to it whenever it changes.
    start: Callable[[Values], Any] | None = None

    def limits(self, values: Values) -> tuple[Any, Any]:
        low, high = (end(values) if callable(end) else end for end in (self.low, self.high))
        return low, max(low, high)  # type: ignore[type-var]


def position(name: str, label: str, value: float, step: float = 0.05, **more: Any) -> Control:
    """A slider over [0, 1], in steps coarse enough to hit ties."""
    return Control(name, label, value, 0, 1, step, **more)


def capacity_controls(k1: int, k2: int, ordered: bool = False) -> list[Control]:
    """Two capacities that add up to less than n; with `ordered`, k1 ≥ k2."""

    def most(v: Values) -> int:
        return min(v.n - 1 - v.k1, v.k1 if ordered else v.n)

    return [
        Control("k1", "capacity k₁", k1, 1, lambda v: v.n - 2),
        Control("k2", "capacity k₂", k2, 1, most),
    ]


def rank(name: str, label: str, value: int) -> Control:
    return Control(name, label, value, 1, lambda v: v.n)


def _paragraph(words: str) -> str:
    style = "white-space: pre-wrap; line-height: 1.45; max-width: 50rem"
    return f'<p style="{style}">{html.escape(words)}</p>'


@dataclass(frozen=True)
class Explorer:
    """`draw` returns a picture and a caption, or raises ValueError to explain a setting."""

    controls: Sequence[Control]
    draw: Callable[[Values], View]

    def settle(self, wanted: Mapping[str, Any]) -> Values:
        """The wanted values, or the defaults, each brought within its control's present range."""
        values = Values()
        for control in self.controls:
            default = control.start(values) if control.start else control.value
            value = wanted.get(control.name, default)
            if control.high is not None:
                low, high = control.limits(values)
                value = round(min(max(value, low), high), 6)  # A slider can send 0.30000000004.
            setattr(values, control.name, value)
        return values

    @styled
    def render(self, **wanted: Any) -> tuple[bytes, str]:
        """The PNG, empty if there is nothing to draw, and the caption."""
        try:
            picture, words = self.draw(self.settle(wanted))
        except ValueError as reason:
            return b"", f"Nothing to draw: {reason}"
        return picture.encode(dpi=DPI, hurry=True) if picture else b"", words

    def widget(self) -> Any:
        import ipywidgets as w

        inputs = {control.name: _input(control, self.settle({})) for control in self.controls}
        image = w.Image(format="png", layout={"max_width": "100%", "align_self": "flex-start"})
        caption, busy = w.HTML(), False
        starts: dict[str, Any] = {}

        def refresh(_: Any = None) -> None:
            nonlocal busy
            if busy:  # Moving a dependent slider calls back here.
                return
            busy = True
            try:
                wanted = {name: v for name, box in inputs.items() if (v := _value(box)) is not None}
                values = self.settle(wanted)
                fresh = {c.name: c.start(values) for c in self.controls if c.start}
                if fresh != starts:
                    starts.update(fresh)
                    values = self.settle(wanted | fresh)
                for control in self.controls:
                    _follow(inputs[control.name], control, values)
                png, words = self.render(**vars(values))
                image.value, image.layout.display = png or image.value, None if png else "none"
                caption.value = _paragraph(words)
            finally:
                busy = False

        refresh()
        for box in inputs.values():
            box.observe(refresh, "value")
            # ipykernel 7.4 would queue a move behind the running cells, for having made the slider
            # in their thread. Without its note of that, JupyterLab's own setting decides.
            getattr(box.comm, "__dict__", {}).pop("_reply_subshell_id", None)
        panel = w.Box(list(inputs.values()), layout={"flex_flow": "row wrap"})
        return w.VBox([panel, image, caption]).add_class("cflp-explorer")

    def show(self, live: bool) -> None:
        """Show the sliders, or a still of their default. Viewers with no kernel get the still."""
        from IPython.display import HTML, display

        if live:
            widget = self.widget()
            still = base64.b64encode(widget.children[1].value).decode()
            display({**widget._repr_mimebundle_(), "image/png": still}, raw=True)
            return
        picture, words = styled(self.draw)(self.settle({}))
        note = "<p><em>In JupyterLab, this picture has sliders.</em></p>"
        display(picture, HTML(_paragraph(words) + note))


def _input(control: Control, values: Values) -> Any:
    import ipywidgets as w

    look = {"description": control.label, "layout": {"width": "310px"}}
    if isinstance(control.value, bytes):
        return w.FileUpload(**look)
    look |= {"value": getattr(values, control.name), "style": {"description_width": "120px"}}
    if control.options:
        return w.Dropdown(options=control.options, **look)
    if control.high is None:
        return w.Text(continuous_update=False, **look)
    low, high = control.limits(values)
    slider = w.IntSlider if isinstance(control.step, int) else w.FloatSlider
    return slider(min=low, max=high, step=control.step, continuous_update=False, **look)


def _value(box: Any) -> Any:
    if isinstance(box.value, tuple):  # An upload. Until there is one, the default applies.
        return bytes(box.value[-1]["content"]) if box.value else None
    return box.value


def _follow(box: Any, control: Control, values: Values) -> None:
    box.layout.display = None if control.shown(values) else "none"
    if control.high is not None:
        low, high = control.limits(values)
        box.min, box.max = min(low, box.min), max(high, box.max)
        box.value = getattr(values, control.name)
        box.min, box.max, box.disabled = low, high, low == high

"""What every chart shares. Traces and layouts are Plotly's, as dictionaries."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import polars as pl
import streamlit as st
from numpy.typing import ArrayLike, NDArray

from . import text

Trace = dict[str, Any]
Floats = NDArray[np.float64]
OnOutline = Callable[[Sequence[float], Sequence[float]], None]

# After Okabe and Ito: distinct under the common kinds of colour blindness, on white and on black.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#2B8CC8", "#E0601A", "#0FA47A", "#E6A100", "#CC79A7", "#6CC0EE"
GREY = "#8A8F9A"
VIOLET, BROWN = "#9070D8", "#A9744F"
INK = "#000001"  # Streamlit swaps this for the theme's first chart colour, which the server sets
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED)
MECHANISMS = {"reverse": BLUE, "strike-slip": RED, "normal": GREEN}
SETTINGS = {
    "interface": BLUE,
    "intraslab": PURPLE,
    "subduction_crust": GREEN,
    "active_crust": RED,
    "stable_crust": ORANGE,
}
HEAT = ("#FBE7A1", "#F6B04B", "#E8702A", "#C2364B", "#7B2382")
SEQUENTIAL = ("#F2C230", "#E8702A", "#C8437C", "#7A55C2", "#2B7BD0")

_SVG_POINTS = 2000  # beyond this WebGL draws faster
_CURVE_POINTS = 4000


def plain(words: object) -> str:
    """Text that Plotly shows as it is. Plotly reads tags, and `%{` in templates."""
    return str(words).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("%{", "%&#123;")


def faded(colour: str, opacity: float) -> str:
    """A hex colour made translucent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def values(column: ArrayLike | pl.Series) -> NDArray[Any]:
    """A column as an array, which travels to the browser as bytes."""
    return column.to_numpy() if isinstance(column, pl.Series) else np.asarray(column)


def line(
    x: ArrayLike | pl.Series,
    y: ArrayLike | pl.Series,
    name: str = "",
    colour: str = INK,
    *,
    width: float = 2,
    dash: str = "solid",
    shape: str = "linear",
    **more: Any,
) -> Trace:
    """A curve, which is in the legend if it has a name."""
    style = {"color": colour, "width": width, "dash": dash, "shape": shape}
    return _trace(x, y, name) | {"mode": "lines", "line": style} | more


def area(x: ArrayLike | pl.Series, y: ArrayLike | pl.Series, name: str, colour: str, **more: Any) -> Trace:
    """A curve shaded down to zero."""
    shading: Trace = {"width": 1.2, "fill": "tozeroy", "fillcolor": faded(colour, 0.3)}
    return line(x, y, name, colour, **(shading | more))


def points(
    x: ArrayLike | pl.Series,
    y: ArrayLike | pl.Series,
    name: str = "",
    colour: str = BLUE,
    *,
    marker: Trace | None = None,
    **more: Any,
) -> Trace:
    """A scatter of markers, fainter and smaller when there are many."""
    count = len(values(x))
    size, opacity = (8, 0.9) if count < 100 else (5.5, 0.55) if count < 2000 else (4, 0.35)
    style = {"color": colour, "size": size, "opacity": opacity} | (marker or {})
    return _trace(x, y, name) | {"mode": "markers", "marker": style} | more


def bars(x: ArrayLike | pl.Series, y: ArrayLike | pl.Series, name: str, colour: str, **more: Any) -> Trace:
    """Bars."""
    return _trace(x, y, name) | {"type": "bar", "marker": {"color": colour}} | more


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, colour: str) -> Trace:
    """The area between two curves, where both are known."""
    across, lower, upper = (np.asarray(each)[np.isfinite(np.add(low, high))] for each in (x, low, high))
    shading: Trace = {"fill": "toself", "fillcolor": faded(colour, 0.3), "hoverinfo": "skip", "mode": "none"}
    return line(np.append(across, across[::-1]), np.append(lower, upper[::-1]), name) | shading


def histogram(edges: Floats, heights: ArrayLike, name: str, colour: str) -> Trace:
    """A shaded outline of bins, which lets another show through."""
    return area(np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1), name, colour)


def _trace(x: ArrayLike | pl.Series, y: ArrayLike | pl.Series, name: str) -> Trace:
    return {"type": "scatter", "x": values(x), "y": values(y), "name": plain(name), "showlegend": bool(name)}


def error_bars(value: pl.Series, low: pl.Series, high: pl.Series, colour: str) -> Trace:
    """An interval about each value, for a trace's `error_x` or `error_y`."""
    ends = {"array": values(high - value), "arrayminus": values(value - low)}
    return ends | {"color": colour, "thickness": 1.4, "width": 3}


def scale(colours: Sequence[str]) -> list[tuple[float, str]]:
    """A colour scale through evenly spaced colours."""
    return [(index / (len(colours) - 1), colour) for index, colour in enumerate(colours)]


def colour_bar(title: str, **more: Any) -> Trace:
    """A slim colour bar."""
    return {"title": {"text": plain(title), "side": "right"}, "thickness": 10, "outlinewidth": 0} | more


def axis(title: str = "", *, log: bool = False, **more: Any) -> Trace:
    """An axis, with powers of ten written as such."""
    style = {
        "title": {"text": plain(title), "standoff": 12},
        "exponentformat": "power",
        "minexponent": 5,
        "zeroline": False,
    }
    return style | ({"type": "log"} if log else {}) | more


def _ticked(style: Trace, columns: Sequence[ArrayLike]) -> Trace:
    """A log axis with ticks that suit its data: plain numbers near 1, and 1, 2, 5 over a short range."""
    if style.get("type") != "log":
        return style
    data = np.concatenate([np.empty(0), *(np.asarray(column, dtype=np.float64) for column in columns)])
    powers = np.asarray(style.get("range", np.log10(data[data > 0])))
    if not len(powers) or np.ptp(powers) < 0.7 or np.ptp(powers) > 10:
        return style
    is_plain, is_short = np.abs(powers).max() < 5, np.ptp(powers) < 2.1
    ticks = {"dtick": "D2" if is_short else 1, "minorloglabels": "complete"}
    return style | ticks | ({"tickformat": "~g"} if is_plain else {})


def _margins(traces: Sequence[Trace], y: Trace) -> Trace:
    """Room for the labels. Where it is too little Plotly makes more, but draws everything a second time."""
    names = [len(name) for trace in traces for name in trace["y"]] if y.get("type") == "category" else []
    has_bar = any("colorbar" in trace or "colorbar" in trace.get("marker", {}) for trace in traces)
    return {"l": 46 + 6 * max(names) if names else 80, "r": 88 if has_bar else 16, "t": 36, "b": 54}


def thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """A long curve with only the lowest and highest sample of each stretch, so that its peaks stay."""
    stretch = -(-2 * len(x) // _CURVE_POINTS)
    if len(x) <= _CURVE_POINTS:
        return x, y
    rows = np.pad(y, (0, -len(y) % stretch), mode="edge").reshape(-1, stretch)
    starts = stretch * np.arange(len(rows))
    kept = np.unique(np.concatenate([starts + rows.argmin(1), starts + rows.argmax(1), [0, len(x) - 1]]))
    return x[kept], y[kept]


def draw(
    key: str,
    traces: Sequence[Trace],
    x: Trace,
    y: Trace,
    *,
    caption: str,
    height: int = 360,
    is_clickable: bool = False,
    frames: Sequence[Trace] = (),
    on_outline: OnOutline | None = None,
    **layout: Any,
) -> str | None:
    """Show a chart over its caption. If it is clickable, return the `customdata` of the clicked point.

    With `on_outline`, dragging draws a box or a lasso. It is given the x and y of the box's two corners, or
    of the lasso's points, before the page is drawn again.
    """
    n_points = sum(len(t["x"]) for t in traces if t.get("mode") == "markers")
    if n_points > _SVG_POINTS and not st.session_state.get("lacks_webgl"):
        traces = [
            t | {"type": "scattergl"} if t["type"] == "scatter" and "fill" not in t else t for t in traces
        ]
    shared = {
        "xaxis": _ticked(x, [trace["x"] for trace in traces]),
        "yaxis": _ticked(y, [trace["y"] for trace in traces]),
        "height": height,
        "margin": _margins(traces, y),
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "dragmode": "select" if on_outline else "zoom",
        "hoverlabel": {"namelength": -1, "font": {"color": INK}},
    }
    # Validation is slow, and is left to the tests.
    figure = go.Figure(list(traces), shared | layout, list(frames), _validate=False)
    tools = ["select2d", "lasso2d"] if on_outline else []
    config = {
        "displaylogo": False,
        "showTips": False,
        "displayModeBar": True if on_outline else "hover",
        "modeBarButtons": [[*tools, "zoom2d", "pan2d", "resetScale2d", "toImage"]],
        "toImageButtonOptions": {"filename": key, "scale": 3},
    }
    if not is_clickable:
        st.plotly_chart(figure, key=key, config=config)
        text.caption(caption)
        return None

    def pass_on_outline() -> None:
        chosen = st.session_state[key]["selection"]
        if on_outline and (drawn := [*chosen["box"], *chosen["lasso"]]):
            on_outline(drawn[-1]["x"], drawn[-1]["y"])

    modes: Any = ("points", "box", "lasso") if on_outline else "points"
    event = st.plotly_chart(figure, key=key, config=config, on_select=pass_on_outline, selection_mode=modes)
    text.caption(caption)
    chosen = event["selection"]
    clicked = [point["customdata"] for point in chosen["points"] if point.get("customdata")]
    return str(clicked[0]) if clicked and not chosen["box"] and not chosen["lasso"] else None

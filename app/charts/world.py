"""A world map that needs no internet: Plotly's own maps fetch their outlines from the web."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .. import charts

WEST = -20.0  # the map is cut in the Atlantic, so that the Pacific's trenches stay whole


def eastings(longitude: ArrayLike) -> charts.Floats:
    """Longitudes as positions on the map."""
    return (np.asarray(longitude, dtype=np.float64) - WEST) % 360 + WEST


@cache
def land() -> charts.Trace:
    """The continents and islands, as one filled shape."""
    rings = json.loads(Path(__file__).with_name("coastlines.json").read_text(encoding="utf-8"))["rings"]
    pieces = []
    for ring in (np.reshape(ring, (-1, 2)) for ring in rings):
        for turn in (-360, 0, 360, 720):
            if ring[:, 0].max() + turn > WEST and ring[:, 0].min() + turn < WEST + 360:
                pieces += [np.add(ring, (turn, 0)), np.full((1, 2), np.nan)]
    x, y = np.concatenate(pieces).astype(np.float32).T
    shading = {"fill": "toself", "fillcolor": charts.faded(charts.GREY, 0.26), "hoverinfo": "skip"}
    return charts.line(x, y) | shading | {"mode": "none"}


def draw(
    key: str,
    traces: Sequence[charts.Trace],
    *,
    height: int,
    caption: str,
    around: tuple[float, float] | None = None,
    outline: Sequence[tuple[float, float]] = (),
    is_clickable: bool = False,
    on_outline: charts.OnOutline | None = None,
) -> str | None:
    """Traces over the whole world, `around` a latitude and longitude, or about an `outline` of such pairs."""
    x, y, edges = [WEST, WEST + 360], [-68.0, 80.0], []
    if around:
        north, east = around[0], float(eastings(around[1]))
        x, y = [east - 25, east + 25], [north - 14, north + 14]
    elif outline:
        norths, easts = np.transpose(outline)
        easts = easts + eastings(easts.min()) - easts.min()
        edges = [  # twice, since what lies beyond the map's east edge comes in at its west edge
            charts.line(easts - turn, norths, width=1.2, dash="dot", hoverinfo="skip") for turn in (0, 360)
        ]
        if easts.max() <= WEST + 360:
            x, y = _with_margin(easts), _with_margin(norths)
    stretch = 1 / max(np.cos(np.radians(np.mean(y))), 0.3) if around or outline else 1.0
    return charts.draw(
        key,
        [land(), *edges, *traces],
        {"range": x, "visible": False, "minallowed": WEST, "maxallowed": WEST + 360},
        {"range": y, "visible": False, "scaleanchor": "x", "scaleratio": stretch},
        height=height,
        caption=caption,
        is_clickable=is_clickable,
        on_outline=on_outline,
        margin={"l": 0, "r": 0, "t": 0, "b": 0 if around else 28, "autoexpand": False},
        legend={"orientation": "h", "x": 0, "y": 0, "yanchor": "top", "itemsizing": "constant"},
        uirevision=str((x, y)),
    )


def _with_margin(degrees: charts.Floats) -> list[float]:
    margin = max(0.12 * np.ptp(degrees), 0.01)
    return [degrees.min() - margin, degrees.max() + margin]

"""Hundreds of faint curves as one vector image behind a chart, which Plotly draws far sooner than traces."""

import base64
from collections.abc import Sequence

import numpy as np

from . import Floats, Trace

_SIDE = 30_000  # steps of the image's grid; far finer than a screen, so that zooming in shows no stairs
_VIEWS = 3  # its width and height, in those of the chart's first view, which is in its middle


def image(curves: Sequence[Floats], x_range: Sequence[float], y_range: Sequence[float], colour: str) -> Trace:
    """An entry of a layout's `images`. Each curve is a row of x and a row of y.

    On a log axis, give logarithms, as Plotly does for its range. Points that are not finite are left out.
    """
    width, height = _VIEWS * np.ptp(x_range), _VIEWS * np.ptp(y_range)
    left, top = np.mean(x_range) - width / 2, np.mean(y_range) + height / 2
    paths = []
    for curve in curves:
        steps = (curve.T[np.isfinite(curve).all(axis=0)] - (left, top)) / (width, -height) * _SIDE
        whole = steps.clip(-1e9, 1e9).round().astype(int).ravel().tolist()
        paths.append(f'<path d="M{" ".join(map(str, whole))}"/>')
    style = f"path {{ fill: none; stroke: {colour}; stroke-width: 0.7px; vector-effect: non-scaling-stroke }}"
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_SIDE} {_SIDE}" preserveAspectRatio="none">'
        f"<style>{style}</style>{''.join(paths)}</svg>"
    )
    place = {"xref": "x", "yref": "y", "x": left, "y": top, "sizex": width, "sizey": height}
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return place | {"source": source, "sizing": "stretch", "layer": "below"}

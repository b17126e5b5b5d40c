"""A finite-fault model's slip, on the fault and from above."""

import numpy as np
import polars as pl
import streamlit as st
from plotly.colors import sample_colorscale

from ... import charts
from ...charts import text

_KM_PER_DEGREE = 111.195
_LEVELS = 16
_MAX_CELLS = 20_000
_GEOMETRY = ["strike_deg", "dip_deg", "length_km", "width_km", "depth_km"]
# The corners of a cell, in lengths along strike and widths down dip. NaN lifts the pen.
_ALONG, _DOWN = np.array([[-1, 1, 1, -1, -1, np.nan], [-1, -1, 1, 1, -1, np.nan]]) / 2


def show(subfaults: pl.DataFrame) -> None:
    """Both views, or only points from above if the model does not give its cells' sizes."""
    cells = subfaults.drop_nulls(["latitude", "longitude", "slip_m"])
    if cells.is_empty():
        text.note("The finite-fault model gives no slip.")
        return
    if len(cells) > _MAX_CELLS:
        stride = -(-len(cells) // _MAX_CELLS)
        text.note(f"One in {stride} of the model's {len(cells):,} subfaults is drawn.")
        cells = cells.gather_every(stride)
    peak = cells.row(cells["slip_m"].arg_max() or 0, named=True)
    turned = (pl.col("longitude") - peak["longitude"] + 180) % 360 - 180
    cells = cells.with_columns(
        east=turned * _KM_PER_DEGREE * np.cos(np.radians(peak["latitude"])),
        north=(pl.col("latitude") - peak["latitude"]) * _KM_PER_DEGREE,
    )
    above = charts.axis("East of the peak slip (km)"), charts.axis("North (km)", scaleanchor="x")
    if len(cells.drop_nulls(_GEOMETRY)) < len(cells):
        charts.draw("slip_above", [_centres(cells, cells["east"], cells["north"], opacity=1)], *above)
        return
    cells, along, down = unfolded(cells)
    strike, dip = (np.radians(cells[name].to_numpy())[:, None] for name in ("strike_deg", "dip_deg"))
    lengths, widths = np.outer(cells["length_km"], _ALONG), np.outer(cells["width_km"], _DOWN)
    east = (
        cells["east"].to_numpy()[:, None] + lengths * np.sin(strike) + widths * np.cos(dip) * np.cos(strike)
    )
    north = (
        cells["north"].to_numpy()[:, None] + lengths * np.cos(strike) - widths * np.cos(dip) * np.sin(strike)
    )
    left, right = st.columns([3, 2], gap="large")
    with left:
        traces = [
            *_tiles(cells, along[:, None] + lengths, down[:, None] + widths),
            _centres(cells, along, down),
        ]
        y = charts.axis(
            "Down dip (km)", autorange="reversed", scaleanchor="x", constrain="domain", showgrid=False
        )
        charts.draw("slip_on_fault", traces, charts.axis("Along strike (km)"), y)
    with right:
        centres = _centres(cells, cells["east"], cells["north"])
        centres["marker"] |= {"showscale": False}
        charts.draw("slip_above", [*_tiles(cells, east, north), centres], *above)


def unfolded(cells: pl.DataFrame) -> tuple[pl.DataFrame, charts.Floats, charts.Floats]:
    """The cells by segment, with their centres along strike and down dip.

    Segments of one strike keep their places along it, each below any shallower one there. Others lie side
    by side.
    """
    has_segments = cells["segment_index"].is_not_null().all()
    segments = cells.partition_by("segment_index" if has_segments else ["strike_deg", "dip_deg"])
    if len(segments) > 50:  # a curved surface, on which every cell has its own angles
        segments = [cells]
    is_one_strike = cells["strike_deg"].n_unique() == 1
    if is_one_strike:
        segments.sort(key=lambda segment: segment["depth_km"].to_numpy().mean())
    alongs, downs = [], []
    placed: list[tuple[float, float, float]] = []  # each segment's start, end and bottom
    for segment in segments:
        east, north, depth, length, width, strikes, dips = (
            segment.select("east", "north", "depth_km", "length_km", "width_km", "strike_deg", "dip_deg")
            .to_numpy()
            .T
        )
        strike, dip = np.angle(np.exp(1j * np.radians(strikes)).sum()), np.radians(dips.mean())
        along = east * np.sin(strike) + north * np.cos(strike)
        down = (east * np.cos(strike) - north * np.sin(strike)) * np.cos(dip) + depth * np.sin(dip)
        if placed and not is_one_strike:
            along = along - (along - length).min() + placed[-1][1]
        above = [bottom for start, end, bottom in placed if start < along.max() and along.min() < end]
        down = down - (down - width / 2).min() + max(above, default=0)
        placed.append(((along - length / 2).min(), (along + length / 2).max(), (down + width / 2).max()))
        alongs.append(along)
        downs.append(down)
    return pl.concat(segments), np.concatenate(alongs) - min(placed)[0], np.concatenate(downs)


def _tiles(cells: pl.DataFrame, x: charts.Floats, y: charts.Floats) -> list[charts.Trace]:
    """One filled outline for each level of slip."""
    slip = np.maximum(cells["slip_m"].to_numpy(), 0)
    levels = np.minimum(slip / (slip.max() or 1) * _LEVELS, _LEVELS - 1).astype(int)
    colours = sample_colorscale(list(charts.HEAT), list((np.arange(_LEVELS) + 0.5) / _LEVELS))
    return [
        charts.line(x[levels == level].ravel(), y[levels == level].ravel(), "", colours[level], width=1.5)
        | {"fill": "toself", "fillcolor": colours[level], "hoverinfo": "skip"}
        for level in np.unique(levels)
    ]


def _centres(
    cells: pl.DataFrame, x: charts.Floats | pl.Series, y: charts.Floats | pl.Series, opacity: float = 0
) -> charts.Trace:
    """Markers that carry the colour bar and each cell's numbers."""
    hover = [
        f"Slip {slip:.2f} m<br>Depth {text.number(depth, '.1f', 'km')}"
        f"<br>Starts at {text.number(start, '.1f', 's')}"
        for slip, depth, start in cells.select("slip_m", "depth_km", "rupture_time_s").rows()
    ]
    slip = cells["slip_m"].to_numpy()
    colours = {"color": slip, "colorscale": charts.scale(charts.HEAT), "cmin": 0, "cmax": slip.max() or 1}
    marker = colours | {"colorbar": charts.colour_bar("Slip (m)"), "opacity": opacity, "size": 10}
    return charts.points(x, y, marker=marker, hovertext=hover, hoverinfo="text")

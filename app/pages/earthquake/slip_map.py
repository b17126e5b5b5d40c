"""A finite-fault model's slip, on the fault and from above."""

import numpy as np
import polars as pl
import streamlit as st
from plotly.colors import sample_colorscale

from stfdb.transforms import wording

from ... import charts
from ...charts import text
from .unfolding import directions, unfolded

_KM_PER_DEGREE = 111.195
_LEVELS = 16
_MAX_CELLS = 20_000
_MAX_UNFOLDED = 200_000
_GEOMETRY = ["strike_deg", "dip_deg", "length_km", "width_km", "depth_km"]
# The corners of a cell, in lengths along strike and widths down dip. NaN lifts the pen.
_ALONG, _DOWN = np.array([[-1, 1, 1, -1, -1, np.nan], [-1, -1, 1, 1, -1, np.nan]]) / 2


def show(subfaults: pl.DataFrame) -> None:
    """Both views, or only points from above if the model does not give its cells' sizes."""
    cells = subfaults.drop_nulls(["latitude", "longitude", "slip_m"])
    if cells.is_empty():
        text.note("The finite-fault model gives no slip.")
        return
    peak = cells.row(cells["slip_m"].arg_max() or 0, named=True)
    turned = (pl.col("longitude") - peak["longitude"] + 180) % 360 - 180
    cells = cells.with_columns(
        east=turned * _KM_PER_DEGREE * np.cos(np.radians(pl.col("latitude"))),
        north=(pl.col("latitude") - peak["latitude"]) * _KM_PER_DEGREE,
    )
    above = charts.axis("East of the peak slip (km)"), charts.axis("North (km)", scaleanchor="x")
    if len(cells.drop_nulls(_GEOMETRY)) < len(cells) or len(cells) > _MAX_UNFOLDED:
        stride = -(-len(cells) // _MAX_CELLS)
        cells = cells.gather_every(stride)
        which = f"one in {stride} subfaults" if stride > 1 else "each subfault"
        caption = f"Slip at the centre of {which}, from above."
        traces = [_centres(cells, cells["east"], cells["north"], opacity=1)]
        charts.draw("slip_above", traces, *above, caption=caption)
        return
    along, down = unfolded(cells)
    cells = cells.with_columns(along=along, down=down)
    caption = "Final slip on the fault, unrolled. Parts that do not meet lie side by side."
    if len(cells) > _MAX_CELLS:
        cells, caption = _coarser(cells), f"{caption} Neighbouring subfaults are averaged."
    lengths, widths = np.outer(cells["length_km"], _ALONG), np.outer(cells["width_km"], _DOWN)
    left, right = st.columns([3, 2], gap="large")
    with left:
        x, y = cells["along"].to_numpy()[:, None] + lengths, cells["down"].to_numpy()[:, None] + widths
        traces = [*_tiles(cells, x, y), _centres(cells, cells["along"], cells["down"])]
        depth = charts.axis(
            "Down dip (km)", autorange="reversed", scaleanchor="x", constrain="domain", showgrid=False
        )
        charts.draw("slip_on_fault", traces, charts.axis("Along strike (km)"), depth, caption=caption)
    with right:
        strike, dip = directions(cells)
        x, y = (
            cells[name].to_numpy()[:, None] + lengths * strike[:, [k]] + widths * dip[:, [k]]
            for k, name in enumerate(("east", "north"))
        )
        centres = _centres(cells, cells["east"], cells["north"])
        centres["marker"] |= {"showscale": False}
        charts.draw(
            "slip_above", [*_tiles(cells, x, y), centres], *above, caption="The same slip, from above."
        )


def _coarser(cells: pl.DataFrame) -> pl.DataFrame:
    """Blocks of the unrolled cells, few enough to draw."""
    factor = np.ceil(np.sqrt(len(cells) / _MAX_CELLS))
    sides = {"along": "length_km", "down": "width_km"}
    blocks = [
        (pl.col(place) // (factor * pl.col(size).median())).alias(f"{place}_block")
        for place, size in sides.items()
    ]
    return cells.group_by(blocks, maintain_order=True).agg(
        pl.col("east", "north", "depth_km", "along", "down", "slip_m", "rupture_time_s").mean(),
        pl.col("strike_deg", "dip_deg").first(),
        *(
            (pl.col(place).max() - pl.col(place).min() + pl.col(size).mean()).alias(size)
            for place, size in sides.items()
        ),
    )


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
        f"Slip {wording.quantity(slip, 'm')}<br>Depth {wording.quantity(depth, 'km')}"
        f"<br>Starts at {wording.duration(start)}"
        for slip, depth, start in cells.select("slip_m", "depth_km", "rupture_time_s").rows()
    ]
    slip = cells["slip_m"].to_numpy()
    colours = {"color": slip, "colorscale": charts.scale(charts.HEAT), "cmin": 0, "cmax": slip.max() or 1}
    marker = colours | {"colorbar": charts.colour_bar("Slip (m)"), "opacity": opacity, "size": 10}
    return charts.points(x, y, marker=marker, hovertext=hover, hoverinfo="text")

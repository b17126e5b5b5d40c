"""How the count of subevents, the stress drop and the radiated energy are distributed in each selection."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import tables, text
from ...runtime.cache import Snapshot
from .side import Side

_BINS = 24
_MOST_SUBEVENTS = 20  # higher counts share the last bin


class _Quantity(NamedTuple):
    column: str
    label: str
    rows: pl.DataFrame  # `stf_id` and the column, for the STFs whose value can be trusted
    caption: str


def show(held: Snapshot, sides: Sequence[Side]) -> None:
    """A histogram of each quantity, and a table of their medians."""
    conventions = held.sql("SELECT convention FROM conventions ORDER BY convention <> 'spectral', 1")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        method = st.selectbox("Method", held.methods, key="method", bind="query-params", width=220)
        convention: str = st.selectbox(
            "Stress-drop convention",
            conventions["convention"].to_list(),
            key="convention",
            bind="query-params",
            width=220,
        )
        quantities = _quantities(held, method, convention)
        values = {side: _joined(side, quantities) for side in sides}
        st.space("stretch")
        tables.download(lambda: pl.concat(values.values()), "Values as CSV", "distributions")
    for column, quantity in zip(st.columns(len(quantities), gap="medium"), quantities, strict=True):
        with column:
            _histogram(quantity, values)
    _summary({"mw": "Mw"} | {quantity.column: quantity.label for quantity in quantities}, values)


def _quantities(held: Snapshot, method: str, convention: str) -> list[_Quantity]:
    counts = "SELECT stf_id, n_subevents FROM decompositions WHERE method = ? AND is_in_range IS NOT FALSE"
    drops = """
        SELECT stf_id, stress_drop_mpa FROM stress_drops
        WHERE convention = ? AND stress_drop_mpa > 0
            AND is_at_band_edge IS NOT TRUE AND is_in_range IS NOT FALSE
    """
    energies = """
        SELECT stf_id, scaled_energy FROM energies
        WHERE scaled_energy > 0 AND NOT (is_step_dominated OR is_noise_dominated OR is_cut_short)
    """
    velocities = held.sql("SELECT shear_velocity_m_s FROM conventions WHERE convention = ?", convention)
    velocity = "PREM's shear velocity at the depth"
    if len(velocities) and velocities.item():
        velocity = f"{wording.quantity(velocities.item(), 'm/s')} at every depth, which overstates deep ones"
    return [
        _Quantity(
            "n_subevents",
            "Subevents",
            held.sql(counts, method),
            f"Subevents of each STF by {method}, where that method is in range.",
        ),
        _Quantity(
            "stress_drop_mpa",
            "Stress drop (MPa)",
            held.sql(drops, convention),
            f"Stress drop of the whole earthquake by the convention {convention}, with {velocity}.",
        ),
        _Quantity(
            "scaled_energy",
            "Radiated energy over moment",
            held.sql(energies),
            "Energy of a point source up to each STF's Nyquist frequency, over its moment. "
            "Those that a step, noise or a cut record spoils are left out.",
        ),
    ]


def _joined(side: Side, quantities: Sequence[_Quantity]) -> pl.DataFrame:
    rows = side.selection.rows.select(pl.lit(side.name).alias("selection"), "stf_id", "mw")
    for quantity in quantities:
        rows = rows.join(quantity.rows, "stf_id", "left", maintain_order="left")
    return rows


def _histogram(quantity: _Quantity, values: dict[Side, pl.DataFrame]) -> None:
    known = {side: rows[quantity.column].drop_nulls().to_numpy() for side, rows in values.items()}
    every, is_count = np.concatenate(list(known.values())), quantity.column == "n_subevents"
    if not len(every):
        text.note(f"{quantity.label}: no STF of these has a value that can be trusted.")
        return
    caption = f"{quantity.caption} Dashes mark the medians."
    if is_count:
        edges = np.arange(min(every.max(), _MOST_SUBEVENTS) + 2) - 0.5
        caption += f" The last bin holds {_MOST_SUBEVENTS} or more." if every.max() > _MOST_SUBEVENTS else ""
    else:
        edges = np.geomspace(every.min() / 1.5, every.max() * 1.5, _BINS + 1)
    traces = []
    for side, own in known.items():
        if len(own):
            shares = 100 * np.histogram(np.minimum(own, edges[-1]), edges)[0] / len(own)
            traces.append(charts.histogram(edges, shares, f"{side.name} ({len(own):,})", side.colour))
            middle = [np.median(own)] * 2
            traces.append(charts.line(middle, [0, 1.1 * shares.max()], "", side.colour, dash="dash"))
    x = charts.axis(quantity.label, log=not is_count, hoverformat=".3g")
    y = charts.axis("Share of the STFs (%)", hoverformat=".1f")
    charts.draw(quantity.column, traces, x, y, height=290, caption=caption)


def _summary(labels: dict[str, str], values: dict[Side, pl.DataFrame]) -> None:
    rows = [
        {"side": side.label} | {column: _spread(own[column]) for column in labels}
        for side, own in values.items()
    ]
    tables.show(pl.DataFrame(rows), {"side": "Selection"} | labels)
    text.note(
        "Medians, with the 25% and 75% quantiles in brackets. "
        "Counts of subevents grow with magnitude, so compare selections of like magnitudes."
    )


def _spread(values: pl.Series) -> str:
    if not len(known := values.drop_nulls()):
        return wording.UNKNOWN
    written = "{:.2f}".format if values.name == "mw" else wording.quantity
    low, median, high = map(written, np.quantile(known.to_numpy(), [0.25, 0.5, 0.75]))
    left_out = f"; {values.null_count():,} left out" if values.null_count() else ""
    return f"{median} ({low} to {high}){left_out}"

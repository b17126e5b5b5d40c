"""Findings on corner frequencies, stress drops and rupture sizes."""

import polars as pl
import streamlit as st

from ... import charts
from ...charts import fits, text
from .finding import Choice, figure, of_earthquakes

_WHOLE = """
    SELECT stf_id, convention, stress_drop_mpa, depth_km, s.moment_nm, corner_hz
    FROM stress_drops JOIN stfs AS s USING (stf_id, catalog)
    WHERE catalog = $1 AND stress_drop_mpa > 0 ORDER BY stf_id
"""
_LARGEST = """
    SELECT stf_id, convention, stress_drop_mpa, main_stress_drop_mpa FROM stress_drop_ratios
    WHERE catalog = $1 AND method = $2 AND is_largest AND stress_drop_ratio > 0 ORDER BY stf_id
"""


def stress_drops(choice: Choice) -> None:
    conventions = choice.store.sql("SELECT convention FROM conventions ORDER BY convention <> 'duration', 1")
    with st.container(horizontal=True, vertical_alignment="center"):
        convention = st.selectbox(
            "Convention",
            conventions["convention"].to_list(),
            key="convention",
            bind="query-params",
            width=190,
        )
        for row in (
            choice.of_catalog("stress_drop_scatter")
            .filter(pl.col("convention") == pl.lit(convention))
            .to_dicts()
        ):
            st.metric("Median", text.number(row["median_stress_drop_mpa"], ".2f", "MPa"), width=130)
            st.metric("Scatter", "× " + text.number(row["scatter_factor"], ".1f"), width=130)
    is_chosen = pl.col("convention") == pl.lit(convention)
    whole, largest = choice.rows(_WHOLE).filter(is_chosen), choice.rows(_LARGEST).filter(is_chosen)
    stress = charts.axis("Stress drop of the earthquake (MPa)", log=True)
    left, right = st.columns(2, gap="large")
    with figure(left, "Stress drop against depth", "Δσ = (7/16) M (fc / kβ)³. Liu et al. 2022, section 4.2."):
        trace = fits.cloud(whole.filter(pl.col("depth_km") > 0), "depth_km", "stress_drop_mpa", "STFs")
        of_earthquakes("with_depth", [trace], charts.axis("Depth (km)", log=True), stress)
    with figure(
        right,
        "The largest subevent against its earthquake",
        "Liu et al. 2022, Figure 9. The `brune` convention needs Brune subevents.",
    ):
        x = "main_stress_drop_mpa"
        traces = [fits.cloud(largest, x, "stress_drop_mpa", "STFs"), fits.one_to_one(largest[x])]
        of_earthquakes("largest", traces, stress, charts.axis("Of its largest subevent (MPa)", log=True))
    left, right = st.columns(2, gap="large")
    with figure(left, "Corner frequency against moment", "A constant stress drop gives a slope of −1/3."):
        axes = charts.axis("Moment (N m)", log=True), charts.axis("Corner frequency (Hz)", log=True)
        of_earthquakes("corners", [fits.cloud(whole, "moment_nm", "corner_hz", "STFs")], *axes)
    with figure(
        right,
        "Rupture radius from the corner and from slip",
        "Liu et al. 2022, Figure 10, for the finite-fault models of every catalog.",
    ):
        radii = choice.store.sql("FROM rupture_radii ORDER BY k, stf_id")
        traces = [
            fits.cloud(part, "slip_radius_km", "corner_radius_km", f"k = {part['k'][0]:g}", colour)
            for part, colour in zip(radii.partition_by("k"), charts.COLOURS, strict=False)
        ]
        axes = charts.axis("From slip (km)", log=True), charts.axis("kβ / fc (km)", log=True)
        of_earthquakes("radii", [*traces, fits.one_to_one(radii["slip_radius_km"])], *axes)


def two_pulses(choice: Choice) -> None:
    rows = choice.of_catalog("two_pulse_events")
    own = rows.filter(method=choice.method)
    rows = own if len(own) else rows.filter(method="brune")
    if n_at_bound := int(rows["is_at_bound"].sum()):
        text.note(
            f"Left out: {text.counted(n_at_bound, 'STF')} with a corner at an end of the range searched."
        )
    rows = rows.filter(~pl.col("is_at_bound"))
    whole = charts.axis("Corner of the whole STF (Hz)", log=True)
    for place, size in zip(st.columns(2, gap="large"), ("large", "small"), strict=True):
        with figure(
            place,
            f"The corner against the {size} pulse's",
            "Liu et al. 2022, Figures 6 and 7: STFs of exactly two Brune pulses.",
        ):
            x = f"{size}_corner_hz"
            traces = [fits.cloud(rows, x, "corner_hz", "STFs"), fits.one_to_one(rows[x])]
            of_earthquakes(size, traces, charts.axis(f"Corner of the {size} pulse (Hz)", log=True), whole)
    left, right = st.columns(2, gap="large")
    with figure(
        left,
        "Size and order of the two pulses",
        "Liu et al. 2022, Figures 6 and 7. A negative delay puts the large pulse first.",
    ):
        axes = charts.axis("Delay (s)", zeroline=True), charts.axis("Moment ratio", log=True)
        of_earthquakes("order", [fits.cloud(rows, "delay_s", "pulse_moment_ratio", "STFs")], *axes)
    with figure(right, "One pulse's corner against the other's", "Liu et al. 2022, Figures 6 and 7."):
        traces = [
            fits.cloud(rows, "small_corner_hz", "large_corner_hz", "STFs"),
            fits.one_to_one(rows["small_corner_hz"]),
        ]
        axes = charts.axis("Small pulse (Hz)", log=True), charts.axis("Large pulse (Hz)", log=True)
        of_earthquakes("both", traces, *axes)

"""Findings on corner frequencies, stress drops, rupture sizes and tectonic settings."""

import polars as pl
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import fits, text
from . import conclusions
from .finding import Choice, conclude, of_earthquakes, titled

_WHOLE = """
    SELECT stf_id, convention, stress_drop_mpa, depth_km, s.moment_nm, corner_hz
    FROM stress_drops JOIN stfs AS s USING (stf_id, catalog)
    WHERE catalog = $1 AND stress_drop_mpa > 0 AND NOT is_at_band_edge AND is_in_range IS NOT FALSE
    ORDER BY stf_id
"""
_LARGEST = """
    SELECT stf_id, convention, stress_drop_mpa, main_stress_drop_mpa FROM stress_drop_ratios
    WHERE catalog = $1 AND method = $2 AND is_largest AND stress_drop_ratio > 0 AND NOT is_at_bound
    ORDER BY stf_id
"""
_PARTS = "FROM subevent_stress_drop_scatter WHERE catalog = $1 AND method = $2"


def _convention(choice: Choice, first: str, key: str) -> pl.Expr:
    """A menu of the stress-drop conventions, and the filter for the one chosen."""
    names = choice.held.sql("SELECT convention FROM conventions ORDER BY convention <> $1, 1", first)
    chosen = st.selectbox(
        "Convention", names["convention"].to_list(), key=key, bind="query-params", width=190
    )
    return pl.col("convention") == pl.lit(chosen)


def stress_drops(choice: Choice) -> None:
    """The stress drops of earthquakes and of their subevents, and the radii that go with them."""
    opening = st.container(gap="xsmall")
    is_chosen = _convention(choice, "duration", "convention")
    summary = choice.of_catalog("stress_drop_scatter").filter(is_chosen)
    with opening:
        conclude(conclusions.stress_drops(summary, choice.rows(_PARTS).filter(is_chosen)))
        for caveat, n_at_bound in summary.select("caveat", "n_at_bound").rows():
            left_out = f"Left out: {wording.counted(n_at_bound, 'STF')} with a corner at an edge of the band."
            text.note(" ".join(filter(None, (caveat, n_at_bound and left_out))))
    whole, largest = choice.rows(_WHOLE).filter(is_chosen), choice.rows(_LARGEST).filter(is_chosen)
    stress = charts.axis("Stress drop of the earthquake (MPa)", log=True)
    left, right = st.columns(2, gap="large")
    with titled(left, "Stress drop against depth"):
        trace = fits.cloud(whole.filter(pl.col("depth_km") > 0), "depth_km", "stress_drop_mpa", "STFs")
        caption = "Each STF's Δσ = (7/16) M (fc / kβ)³."
        if summary["caveat"].is_not_null().any():
            caption += " One β for all depths exaggerates the rise."
        of_earthquakes("with_depth", [trace], charts.axis("Depth (km)", log=True), stress, caption)
    with titled(right, "The largest subevent against its earthquake"):
        x = "main_stress_drop_mpa"
        traces = [fits.cloud(largest, x, "stress_drop_mpa", "STFs"), fits.one_to_one(largest[x])]
        caption = (
            "The stress drop of each STF's largest subevent, against that of the whole (Liu et al. 2022, "
            "Figure 9)."
        )
        of_earthquakes(
            "largest", traces, stress, charts.axis("Of its largest subevent (MPa)", log=True), caption
        )
        if largest.is_empty():
            text.note("The convention brune needs Brune subevents, and spectral is for whole STFs only.")
    left, right = st.columns(2, gap="large")
    with titled(left, "Corner frequency against moment"):
        axes = charts.axis("Moment (N m)", log=True), charts.axis("Corner frequency (Hz)", log=True)
        caption = "The corner that this convention uses. A constant stress drop has a slope of −1/3."
        of_earthquakes("corners", [fits.cloud(whole, "moment_nm", "corner_hz", "STFs")], *axes, caption)
    with titled(right, "Rupture radius from the corner and from slip"):
        radii = choice.held.sql("FROM observed_radii() ORDER BY k, stf_id")
        traces = [
            fits.cloud(part, "slip_radius_km", "corner_radius_km", f"k = {part['k'][0]:g}", colour)
            for part, colour in zip(radii.partition_by("k"), charts.COLOURS, strict=False)
        ]
        axes = charts.axis("From slip (km)", log=True), charts.axis("kβ / fc (km)", log=True)
        caption = (
            "For the finite-fault models of every catalog, the radius from the corner against that of "
            "the patch with the largest pulse's moment (Liu et al. 2022, Figure 10)."
        )
        of_earthquakes("radii", [*traces, fits.one_to_one(radii["slip_radius_km"])], *axes, caption)


def two_pulses(choice: Choice) -> None:
    """Earthquakes of two Brune pulses: by the chosen method if it has such pulses, else by `brune`."""
    rows = choice.of_catalog("two_pulse_events")
    method = choice.method if choice.method in rows["method"] else "brune"
    statistics = choice.of_catalog("two_pulse_statistics").filter(method=method)
    conclude(conclusions.two_pulses(statistics))
    if n_at_bound := int(statistics["n_at_bound"].sum()):
        text.note(f"Left out: {wording.counted(n_at_bound, 'STF')} with a corner at a bound of the search.")
    rows = rows.filter(~pl.col("is_at_bound"), ~pl.col("is_at_band_edge").fill_null(False), method=method)
    whole = charts.axis("Corner of the whole STF (Hz)", log=True)
    for place, size in zip(st.columns(2, gap="large"), ("large", "small"), strict=True):
        with titled(place, f"The corner against the {size} pulse's"):
            x = f"{size}_corner_hz"
            traces = [fits.cloud(rows, x, "corner_hz", "STFs"), fits.one_to_one(rows[x])]
            caption = f"Each STF's corner, against that of its {size} pulse (Liu et al. 2022, Figure 7)."
            of_earthquakes(
                size, traces, charts.axis(f"Corner of the {size} pulse (Hz)", log=True), whole, caption
            )
    left, right = st.columns(2, gap="large")
    with titled(left, "Size and order of the two pulses"):
        axes = charts.axis("Delay (s)", zeroline=True), charts.axis("Moment ratio", log=True)
        caption = (
            "The large pulse's moment over the small one's. A negative delay puts the large pulse first."
        )
        of_earthquakes("order", [fits.cloud(rows, "delay_s", "pulse_moment_ratio", "STFs")], *axes, caption)
    with titled(right, "One pulse's corner against the other's"):
        traces = [
            fits.cloud(rows, "small_corner_hz", "large_corner_hz", "STFs"),
            fits.one_to_one(rows["small_corner_hz"]),
        ]
        axes = charts.axis("Small pulse (Hz)", log=True), charts.axis("Large pulse (Hz)", log=True)
        caption = "Below the dashed line, the large pulse has the lower corner (Liu et al. 2022, Figure 6)."
        of_earthquakes("both", traces, *axes, caption)


def settings(choice: Choice) -> None:
    """Counts, stress drops and energies by tectonic setting."""
    counts, energies = choice.of_method("counts_by_setting"), choice.of_catalog("energies_by_setting")
    if energies.is_empty():
        conclude("No STF of this catalog has a tectonic setting.")
        text.what_to_run("A setting needs a place, a depth and the regime polygons.", "stfdb fetch regimes")
        return
    conclude(conclusions.settings(counts, energies))
    is_chosen = _convention(choice, "spectral", "drops")
    drops = choice.of_catalog("stress_drops_by_setting").filter(is_chosen)
    caveats = choice.of_catalog("stress_drop_scatter").filter(is_chosen)["caveat"].drop_nulls()
    panels = (
        (counts, "mean_subevents", "Number of subevents", "Mean", "Counts also grow with magnitude."),
        (drops, "median_stress_drop_mpa", "Stress drop", "Median (MPa)", "".join(caveats)),
        (
            energies,
            "median_scaled_energy",
            "Scaled energy",
            "",
            "This is the median of radiated energy over moment.",
        ),
    )
    for place, (rows, column, title, label, caveat) in zip(st.columns(3, gap="large"), panels, strict=True):
        with titled(place, title):
            hover = [
                f"{n:,} STFs, median {wording.magnitude(mw)}" for n, mw in rows["n_stfs", "median_mw"].rows()
            ]
            trace = charts.bars(rows["setting"], rows[column], "", charts.BLUE, hovertext=hover)
            caption = f"{title} of the earthquakes in each setting. {caveat}".strip()
            charts.draw(f"{column}_by_setting", [trace], charts.axis(), charts.axis(label), caption=caption)

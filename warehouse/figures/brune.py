"""Observed Brune pulses (Liu et al. 2022, Figures 5 to 10)."""

import numpy as np
import polars as pl
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure

from . import marks as m
from .data import Data, MissingDataError
from .examples import draw_stored
from .style import BLUE, GREY, VERMILION, letter, panels, title
from .theory import DELAY, LARGE_CORNER, MOMENT_RATIO, SMALL_CORNER

_STFS = "Number of STFs"
_PULSES = (("large", BLUE, "o", "-"), ("small", VERMILION, "^", "--"))
_MOST_PULSES = 10
_IS_OUTSIDE = pl.col("is_at_band_edge") | ~pl.col("is_in_range").fill_null(True)
_GREYS = LinearSegmentedColormap.from_list("greys", ["0.97", "0.45"])  # light enough for marks to show


def _pairs(data: Data) -> pl.DataFrame:
    """Two-pulse earthquakes, but for those whose corners are only a limit of the search."""
    data.require("brune")
    return data.rows("""
        FROM two_pulse_events
        WHERE catalog = 'scardec' AND method = 'brune' AND NOT is_at_bound AND corner_hz IS NOT NULL
        ORDER BY stf_id
    """)


def counts(data: Data, figure: Figure) -> None:
    stfs = data.view("subevent_counts", "brune")
    every = panels(figure, 1, 3, 2.6)
    levels = np.arange(0.5, _MOST_PULSES + 1)
    for axes, view, column, width, label in (
        (every[0], "counts_by_magnitude", "mw", 0.2, m.MAGNITUDE),
        (every[1], "counts_by_faulting_type", "faulting_type", 0.2, "Faulting type (−1 normal, 1 reverse)"),
        (every[2], "counts_by_depth", "depth_km", 50, "Depth (km)"),
    ):
        bins, known = data.view(view, "brune"), stfs.drop_nulls(column)
        centres = bins[f"bin_{column}"]
        low, high = m.ends(centres)
        edges = np.arange(low - width / 2, high + width, width)
        number, _, _ = np.histogram2d(known[column], known["n_subevents"], [edges, levels])
        scale = LogNorm(0.5, max(stfs.height / 3, 2))
        mesh = axes.pcolormesh(edges, levels, np.ma.masked_equal(number.T, 0), cmap=_GREYS, norm=scale)
        m.medians(axes, centres, bins["mean_subevents"], BLUE, "Mean", "o")
        m.medians(axes, centres, bins["median_subevents"], VERMILION, "Median", "^")
        axes.set(xlabel=label, ylim=(0.5, _MOST_PULSES + 0.5))
    every[0].set(ylabel="Number of Brune pulses", title="SCARDEC")
    every[2].legend(loc="upper right")
    figure.colorbar(mesh, ax=every[2], label=_STFS)
    letter(every)


def histograms(data: Data, figure: Figure) -> None:
    pairs = _pairs(data)
    ratio, delay, corners, corner_ratio = every = panels(figure, 2, 2, 2.2)
    ratio.hist(pairs["pulse_moment_ratio"].clip(1, 30), np.arange(1, 31).tolist(), color=BLUE)
    ratio.set(xlabel=MOMENT_RATIO, title=f"SCARDEC, {pairs.height} STFs of two pulses")
    delay.hist(pairs["delay_s"].clip(-20, 20), np.arange(-20, 21).tolist(), color=BLUE)
    delay.set_xlabel(DELAY)
    for size, colour, _, dashes in _PULSES:
        values, edges = pairs[f"{size}_corner_hz"].clip(0, 0.8), np.linspace(0, 0.8, 33).tolist()
        corners.hist(
            values, edges, histtype="step", color=colour, linestyle=dashes, label=f"{size.title()} pulse"
        )
    corners.set_xlabel("Corner frequency (Hz)")
    corners.legend()
    values = (pairs["large_corner_hz"] / pairs["small_corner_hz"]).clip(0, 3)
    corner_ratio.hist(values, np.linspace(0, 3, 31).tolist(), color=BLUE)
    corner_ratio.set_xlabel("$f_L/f_S$")
    for axes in every:
        axes.set_ylabel(_STFS)
    figure.supxlabel("The outermost bins include all values beyond them.", fontsize=7, color=GREY)
    letter(every)


def corners(data: Data, figure: Figure) -> None:
    pairs = _pairs(data).with_columns(pl.col("delay_s").abs())
    every = panels(figure, 2, 2, 2.9)
    for row, column, scale, words in (
        (every[:2], "pulse_moment_ratio", LogNorm(1, 30), MOMENT_RATIO),
        (every[2:], "delay_s", LogNorm(1, 20), "Time between the onsets $|T|$ (s)"),
    ):
        for axes, x, label in zip(
            row, ("small_corner_hz", "large_corner_hz"), (SMALL_CORNER, LARGE_CORNER), strict=True
        ):
            shades = pairs[column].clip(lower_bound=1)
            points = axes.scatter(pairs[x], pairs["corner_hz"], 6, shades, norm=scale, linewidths=0)
            axes.set(xlabel=label, ylabel="Corner of the whole STF (Hz)")
            m.one_to_one(axes)
        figure.colorbar(points, ax=row, label=words, extend="max")
    title(every[0], "SCARDEC, STFs of two pulses")
    letter(every)


def corner_ratios(data: Data, figure: Figure) -> None:
    pairs = _pairs(data)
    left, right = both = panels(figure, 1, 2)
    for axes, x in ((left, "pulse_moment_ratio"), (right, "delay_s")):
        for size, colour, marker, _ in _PULSES:
            m.dots(
                axes,
                pairs[x],
                pairs[f"{size}_corner_hz"] / pairs["corner_hz"],
                colour,
                f"{size.title()} pulse",
                marker,
            )
        axes.axhline(1, color="black", linestyle="--", linewidth=0.8)
        axes.set(yscale="log", ylabel="Corner of the pulse / corner of the STF")
    left.set(xscale="log", xlabel=MOMENT_RATIO, title="SCARDEC, STFs of two pulses")
    right.set_xscale("symlog", linthresh=10)
    right.set_xticks([-100, -10, -5, 0, 5, 10], ["−100", "−10", "−5", "0", "5", "10"])
    right.set_xlabel(f"{DELAY}, logarithmic beyond ±10")
    left.legend(loc="upper left")
    letter(both)


def stress_drops(data: Data, figure: Figure) -> None:
    drops = (
        data.view("stress_drop_ratios", "brune").filter(convention="brune").drop_nulls("stress_drop_ratio")
    )
    drops = drops.join(_pairs(data), on="stf_id", how="semi", maintain_order="left")
    left, right = both = panels(figure, 1, 2, 3.1)
    for size, colour, marker, dashes in _PULSES:
        rows, label = drops.filter(is_largest=size == "large"), f"{size.title()} pulse"
        m.dots(left, rows["stress_drop_mpa"], rows["main_stress_drop_mpa"], colour, label, marker)
        shares = np.linspace(0, 1, rows.height + 1)[1:]
        right.step(rows["stress_drop_ratio"].sort(), shares, dashes, where="post", color=colour, label=label)
    left.set(xlabel="Stress drop of the pulse (MPa)", ylabel="Stress drop of the whole STF (MPa)")
    title(left, "SCARDEC, STFs of two pulses")
    m.one_to_one(left)
    right.axvline(1, color=GREY, linewidth=0.6)
    right.set(
        xscale="log", xlabel="Stress drop, pulse / whole STF", ylabel="Cumulative share of STFs", ylim=(0, 1)
    )
    for axes in both:
        axes.legend(loc="upper left")
    letter(both)


def radii(data: Data, figure: Figure) -> None:
    data.require("brune")
    models = data.query(
        "FROM rupture_radii WHERE catalog IN ('usgs', 'srcmod') AND radius_ratio > 0 "
        "AND NOT is_at_bound ORDER BY ALL"
    )
    if models.is_empty():
        raise MissingDataError("stfdb fetch usgs")
    curve, slip, *compared = every = panels(figure, 2, 2, 2.8)
    typical = models.sort(pl.col("catalog") != "usgs", (pl.col("mw") - 7.3).abs())  # the paper's is of Mw 7.3
    stf_id, radius_km = typical["stf_id", "slip_radius_km"].row(0)
    draw_stored(curve, data, stf_id, "brune")
    curve.legend()
    title(curve, stf_id)

    cells = data.query("FROM subfaults WHERE stf_id = ? ORDER BY slip_m, subfault_index", stf_id)
    latitude, longitude, depth_km = (cells[name].to_numpy() for name in ("latitude", "longitude", "depth_km"))
    east = ((longitude - longitude[-1] + 180) % 360 - 180) * np.cos(np.radians(latitude[-1]))
    distance_km = np.hypot(111.19 * np.hypot(east, latitude - latitude[-1]), depth_km - depth_km[-1])
    m.dots(slip, distance_km, cells["slip_m"], label="Subfaults")
    slip.axvline(
        radius_km, color="black", linestyle="--", label="Radius that holds the\nlargest pulse's moment"
    )
    slip.set(xlabel="Distance from the peak of slip (km)", ylabel="Slip (m)", title="Its finite-fault model")
    slip.legend(loc="upper right")

    limits = m.ends(pl.concat([models["slip_radius_km"], models["corner_radius_km"]])) * [0.8, 1.25]
    for axes, k in zip(compared, (0.32, 0.23), strict=True):
        for is_outside, colour, marker, label in (
            (False, BLUE, "o", "Corner within its range"),
            (True, VERMILION, "^", "Corner outside it"),
        ):
            rows = models.filter(is_outside == _IS_OUTSIDE, k=k)
            m.dots(axes, rows["slip_radius_km"], rows["corner_radius_km"], colour, label, marker)
        axes.set(xlabel="Radius from slip (km)", ylabel="Radius $kβ/f_c$ (km)", xlim=limits, ylim=limits)
        m.one_to_one(axes)
        axes.legend(loc="lower right")
        title(axes, f"USGS and SRCMOD models, k = {k}")
    letter(every)

"""Magnitudes from the first subevents (Danré et al. 2019, Figures 4 and S3), and their probabilities."""

import numpy as np
import polars as pl
from matplotlib.figure import Figure

from stfdb.transforms import moment_magnitude

from . import marks as m
from .curves import TIME
from .data import Data
from .examples import draw_stored
from .style import BLUE, COLOURS, GREEN, GREY, MARKERS, ORANGE, VERMILION, letter, panels, title

_FRACTION = "Time / STF duration"
_ESTIMATORS = {
    "published": "Published",
    "calibrated": "Calibrated",
    "released_and_time": "Fit without subevents",
    "released": "Released so far",
    "released_plus_constant": "Released + constant",
    "mean": "Always the mean",
}


def palu(data: Data, figure: Figure) -> None:
    """The paper's version of the STF if it is held, else USGS's current one, else SCARDEC's."""
    query = """
        SELECT stf_id, mw, is_palu_2018(stf_id, source_file) AS is_same FROM stfs
        WHERE is_same OR stf_id IN ('usgs:us1000h3p4', 'scardec:20180928_100245')
        ORDER BY is_same DESC, stf_id DESC
    """
    stf_id, final_mw, is_same = data.rows(query, selection="Palu, October 2018 version").row(0)
    top, bottom = both = panels(figure, 2, 1, 2.2)
    draw_stored(top, data, stf_id, "gaussian")
    top.legend()
    title(top, f"Palu, 2018: {stf_id}" + ("" if is_same else " (not the paper's version of the STF)"))

    stf = data.db.stf(stf_id)
    rate = np.maximum(stf.moment_rate_nm_s, 0)
    released_nm = np.cumsum(np.diff(stf.time_s) * (rate[1:] + rate[:-1]) / 2)
    released_mw = moment_magnitude(np.maximum(released_nm, 1))
    updates = data.query(
        "FROM magnitude_estimates WHERE stf_id = ? AND estimator = 'published' ORDER BY time_s", stf_id
    )
    bottom.axhline(final_mw, color=GREY, linestyle="--", linewidth=0.8, label="Final")
    bottom.plot(stf.time_s[1:], released_mw, color=GREEN, label="Released so far")
    bottom.plot(updates["time_s"], updates["subevent_mw"], "o", color="black", label="From one subevent")
    bottom.plot(
        updates["time_s"],
        updates["estimated_mw"],
        "^-",
        color=VERMILION,
        drawstyle="steps-post",
        label="Their running median",
    )
    bottom.set(xlabel=TIME, ylabel=m.MAGNITUDE, xlim=top.get_xlim(), title="Estimates of the final magnitude")
    bottom.set_ylim(final_mw - 2.5, final_mw + 1)
    bottom.legend(loc="lower right")
    letter(both)


def errors(data: Data, figure: Figure) -> None:
    updates = data.rows("""
        SELECT subevent_moment_nm, moment_nm, duration_fraction, estimated_mw - final_mw AS miss
        FROM magnitude_estimates AS u JOIN stfs USING (stf_id)
        WHERE u.catalog = 'scardec' AND estimator = 'published' ORDER BY stf_id, update_index
    """)
    scaling, misses, bias, rms = every = panels(figure, 2, 2, 2.7)
    m.dots(scaling, updates["moment_nm"], updates["subevent_moment_nm"])
    m.medians(scaling, *m.binned(updates, "moment_nm", "subevent_moment_nm", 0.375))
    m.ratio_lines(scaling, updates["moment_nm"])
    scaling.set(xscale="log", yscale="log", xlabel=m.MAIN_MOMENT, ylabel=m.SUBEVENT_MOMENT)
    scaling.set_title("SCARDEC, subevents found in real time")
    scaling.legend(loc="upper left")

    tenth = ((pl.col("duration_fraction") * 10).floor().clip(0, 9) / 10 + 0.05).alias("tenth")
    bins = updates.group_by(tenth).agg(median=pl.median("miss"), sd=pl.std("miss").fill_null(0)).sort("tenth")
    m.dots(misses, updates["duration_fraction"], updates["miss"])
    misses.errorbar(
        bins["tenth"],
        bins["median"],
        bins["sd"],
        fmt="s",
        color="black",
        markerfacecolor=ORANGE,
        markeredgewidth=0.5,
        elinewidth=0.8,
        label="Median ± 1 sd",
        zorder=5,
    )
    misses.set(xlim=(0, 1), xlabel=_FRACTION, ylabel="Estimated − final $M_w$", title="Published estimator")
    misses.legend(loc="lower right")

    # The calibrated model and the baselines' constants were fitted to the years before.
    skill = data.query("""
        SELECT estimator, split_part(stage, '-', 1)::DOUBLE / 100 + 0.1 AS middle, bias_mw, rms_mw
        FROM early_warning_skill WHERE catalog = 'scardec' AND period = '2010 to 2017' AND stage <> 'all'
        ORDER BY ALL
    """)
    for axes, column, words in ((bias, "bias_mw", "Bias"), (rms, "rms_mw", "RMS error")):
        for (estimator, label), colour, marker in zip(_ESTIMATORS.items(), COLOURS, MARKERS, strict=False):
            rows = skill.filter(estimator=estimator)
            axes.plot(rows["middle"], rows[column], marker=marker, color=colour, label=label)
        axes.set(xlim=(0, 1), xlabel=_FRACTION, ylabel=f"{words} ($M_w$)", title=f"{words}, 2010 to 2017")
    for axes in (misses, bias):
        axes.axhline(0, color=GREY, linewidth=0.6, zorder=1)
    rms.set_ylim(bottom=0)
    bias.legend(loc="lower right", fontsize=6)
    letter(every)


def reliability(data: Data, figure: Figure) -> None:
    """The reliability diagram of each threshold, on the years that the estimators were not trained on."""
    chosen = "WHERE catalog = 'scardec' AND period = 'from 2010'"
    bins = data.rows(f"FROM early_warning_reliability {chosen} ORDER BY ALL")
    gains = data.query(
        f"FROM early_warning_gain {chosen} AND updates = 'all' AND baseline = 'released_and_time'"
    )
    thresholds = bins["threshold_mw"].unique().sort()
    every = panels(figure, 1, len(thresholds), 2.9)
    for axes, mw in zip(every, thresholds, strict=True):
        axes.plot([0, 1], [0, 1], "--", color=GREY, linewidth=0.8)
        for estimator, colour, marker in (("released_and_time", ORANGE, "^"), ("calibrated", BLUE, "o")):
            rows = bins.filter(estimator=estimator, threshold_mw=mw)
            x, label = rows["mean_probability"], _ESTIMATORS[estimator]
            axes.plot(x, rows["passed_share"], marker=marker, color=colour, linewidth=0.8, label=label)
        axes.vlines(x, rows["passed_share_low"], rows["passed_share_high"], BLUE, linewidth=0.6)
        skill, low, high = gains.filter(threshold_mw=mw)["skill", "skill_low", "skill_high"].row(0)
        words = "" if skill is None else f"Brier skill {skill:.2f}"
        words += "" if low is None else f" ({low:.2f} to {high:.2f})"
        axes.set(xlabel=f"Probability given for $M_w$ ≥ {mw:g}", title=words)
    every[0].set_ylabel("Share that went on to pass it")
    every[0].legend(loc="upper left")
    words = "SCARDEC from 2010 on. Intervals are 95%. The skill is that over the fit without subevents."
    figure.supxlabel(words, fontsize=7, color=GREY)
    letter(every)

"""How observed subevents grow in number, moment and duration (Danré et al. 2019, preprint and poster)."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import marks as m
from .data import Data
from .style import BLUE, GREY, ORANGE, SKY, VERMILION, letter, panels, title

_STRIKE_SLIP = pl.col("faulting_type").abs() <= 0.5  # the rule of the paper, and not `mechanism`
_DURATION = "Subevent duration (s)"


def _counts(axes: Axes, stfs: pl.DataFrame, groups: dict[str, pl.Expr]) -> None:
    """Each group's counts, a little apart so that neither hides the other, with its least-squares line."""
    looks = zip(groups.items(), (BLUE, VERMILION), "o^", ("-", "--"), strict=False)
    for number, ((name, member), colour, marker, dashes) in enumerate(looks):
        group = stfs.filter(member)
        shift = 0.3 * (number - (len(groups) - 1) / 2)
        m.dots(axes, group["moment_nm"], group["n_subevents"] + shift, colour, marker=marker)
        if group["moment_nm"].n_unique() > 1:
            line = np.polyfit(group["moment_nm"].log10(), group["n_subevents"], 1)
            x, label = m.ends(group["moment_nm"]), f"{name}: {line[0]:.1f} per decade"
            axes.plot(x, np.polyval(line, np.log10(x)), dashes, color=colour, label=label, zorder=4)
    axes.set(xscale="log", xlabel=m.MAIN_MOMENT)
    m.count_axis(axes)
    axes.set_ylim(top=1.2 * axes.get_ylim()[1])
    m.magnitude_axis(axes)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper left")


def _counts_by_mechanism(axes: Axes, data: Data, method: str) -> None:
    _counts(
        axes, data.view("subevent_counts", method), {"Dip-slip": ~_STRIKE_SLIP, "Strike-slip": _STRIKE_SLIP}
    )


def _moments(axes: Axes, data: Data, method: str, catalog: str = "scardec") -> None:
    subevents = data.measured("all_subevents", method, catalog)
    middle = data.view("subevent_medians", method, catalog)
    m.dots(axes, subevents["main_moment_nm"], subevents["moment_nm"])
    m.medians(axes, middle["median_main_moment_nm"], middle["median_moment_nm"])
    m.power_law(axes, subevents["main_moment_nm"], data.view("moment_scaling", method, catalog))
    m.ratio_lines(axes, subevents["main_moment_nm"])
    axes.set(xscale="log", yscale="log", xlabel=m.MAIN_MOMENT, ylabel=m.SUBEVENT_MOMENT)
    m.magnitude_axis(axes)
    axes.legend(loc="upper left")


def counts(data: Data, figure: Figure) -> None:
    left, right = both = panels(figure, 1, 2, 3.3)
    _counts_by_mechanism(left, data, "gaussian")
    steep = pl.col("dip_deg") > 70
    _counts(right, data.view("subevent_counts"), {"Dip up to 70°": ~steep, "Dip over 70°": steep})
    title(left, "SCARDEC, by faulting type")
    title(right, "SCARDEC, by dip of the first nodal plane")
    letter(both)


def moments(data: Data, figure: Figure) -> None:
    left, right = both = panels(figure, 1, 2, 3.5)
    _moments(left, data, "gaussian")
    subevents = data.measured("all_subevents").join(
        data.view("subevent_counts")["stf_id", "faulting_type"], on="stf_id"
    )
    for name, member, colour, marker in (
        ("Dip-slip", ~_STRIKE_SLIP, BLUE, "o"),
        ("Strike-slip", _STRIKE_SLIP, VERMILION, "^"),
    ):
        middle = m.binned(subevents.filter(member), "main_moment_nm", "moment_nm", 0.375)
        m.medians(right, *middle, colour, f"{name}, median", marker)
    m.ratio_lines(right, subevents["main_moment_nm"])
    right.set(
        xscale="log", yscale="log", xlabel=m.MAIN_MOMENT, ylabel=m.SUBEVENT_MOMENT, ylim=left.get_ylim()
    )
    m.magnitude_axis(right)
    right.legend(loc="upper left")
    title(left, "SCARDEC, Gaussian subevents")
    title(right, "By faulting type")
    letter(both)


def durations(data: Data, figure: Figure) -> None:
    subevents, fits = data.measured("all_subevents"), data.view("duration_scaling")
    left, right = both = panels(figure, 1, 2)
    for axes, column, predictor, label in (
        (left, "moment_nm", "subevent_moment", m.SUBEVENT_MOMENT),
        (right, "main_moment_nm", "main_moment", m.MAIN_MOMENT),
    ):
        m.dots(axes, subevents[column], subevents["duration_s"])
        m.medians(axes, *m.binned(subevents, column, "duration_s", 0.375))
        m.power_law(axes, subevents[column], fits.filter(predictor=predictor))
        axes.set(xscale="log", yscale="log", xlabel=label, ylabel=_DURATION)
        axes.legend(loc="upper left")
        title(axes, "SCARDEC, Gaussian subevents")
    letter(both)


def usgs(data: Data, figure: Figure) -> None:
    left, right = both = panels(figure, 1, 2, 3.3)
    _counts(left, data.view("subevent_counts", catalog="usgs_2019"), {"All STFs": pl.lit(True)})
    _moments(right, data, "gaussian", "usgs_2019")
    for axes in both:
        title(axes, "USGS, Gaussian subevents")
    letter(both)


def _by_method(data: Data, figure: Figure, method: str, words: str) -> None:
    left, right = both = panels(figure, 1, 2, 3.3)
    _counts_by_mechanism(left, data, method)
    _moments(right, data, method)
    for axes in both:
        title(axes, f"SCARDEC, {words}")
    letter(both)


def low_threshold(data: Data, figure: Figure) -> None:
    _by_method(data, figure, "gaussian_0.01", "threshold 0.01")


def triangles(data: Data, figure: Figure) -> None:
    _by_method(data, figure, "triangle", "triangular subevents")


def first_and_largest(data: Data, figure: Figure) -> None:
    stfs, middle = data.measured("first_and_largest"), data.view("first_and_largest_medians")
    moment, duration, timing = every = panels(figure, 1, 3, 2.6)
    for axes, column, cloud, colour, label, marker in (
        (moment, "first_moment_nm", SKY, BLUE, "First", "o"),
        (moment, "largest_moment_nm", ORANGE, VERMILION, "Largest", "^"),
        (duration, "first_duration_s", SKY, BLUE, "Median", "o"),
        (timing, "largest_time_fraction", ORANGE, VERMILION, "Median", "^"),
    ):
        m.dots(axes, stfs["main_moment_nm"], stfs[column], cloud)
        m.medians(axes, middle["median_main_moment_nm"], middle[f"median_{column}"], colour, label, marker)
    moment.set(yscale="log", ylabel=m.SUBEVENT_MOMENT, title="First and largest subevent")
    duration.set(yscale="log", ylabel=_DURATION, title="First subevent")
    timing.set(ylim=(0, 1), ylabel="Peak time / STF duration", title="Largest subevent")
    for axes in every:
        axes.set(xscale="log", xlabel=m.MAIN_MOMENT)
        axes.legend(loc="upper right" if axes is timing else "upper left")
    letter(every)


def reconstructed_moment(data: Data, figure: Figure) -> None:
    both = panels(figure, 1, 2, 2.5)
    for axes, method, words in zip(both, ("gaussian", "triangle"), ("Gaussians", "Triangles"), strict=True):
        ratios = data.measured("subevent_counts", method)["moment_ratio"]
        median, sd = data.view("reconstructed_moment", method)["median_moment_ratio", "moment_ratio_sd"].row(
            0
        )
        axes.hist(ratios.clip(0, 3), np.linspace(0, 3, 91).tolist(), color=BLUE)
        axes.axvline(1, color="black", linestyle="--", linewidth=0.8)
        axes.set(xlabel="Summed subevent moment / $M_0$ (last bin: 3 or more)", ylabel="Number of STFs")
        title(axes, f"{words}: median {median:.2f}" + ("" if sd is None else f", sd {sd:.2f}"))
    letter(both)


def stress_drop_ratios(data: Data, figure: Figure) -> None:
    mains = data.rows("SELECT stf_id, moment_nm FROM stfs WHERE catalog = 'scardec'")
    ratios = data.measured("stress_drop_ratios").join(mains, on="stf_id", maintain_order="left")
    both = panels(figure, 1, 2, 3.2)
    for axes, convention, level in zip(both, ("duration", "half_maximum"), ("10%", "50%"), strict=True):
        chosen = ratios.filter(convention=convention)
        m.dots(axes, chosen["moment_nm"], chosen["stress_drop_ratio"])
        m.medians(axes, *m.binned(chosen, "moment_nm", "stress_drop_ratio", 0.375))
        axes.axhline(1, color="black", linestyle="--", linewidth=0.8)
        axes.set(
            xscale="log", yscale="log", xlabel=m.MAIN_MOMENT, ylabel="Stress drop, subevent / main event"
        )
        m.magnitude_axis(axes)
        axes.legend(loc="lower right")
        title(axes, f"SCARDEC, subevent width at {level} of its peak")
    words = "Both take a shear velocity of 3,900 m/s at every depth, which cancels in these ratios."
    figure.supxlabel(words, fontsize=7, color=GREY)
    both[1].sharey(both[0])
    both[0].autoscale(axis="y")
    letter(both)

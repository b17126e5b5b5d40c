"""Two Brune pulses in theory (Liu et al. 2022, Figures 2, 3 and 11)."""

import numpy as np
import polars as pl
from matplotlib.figure import Figure

from .curves import TIME
from .data import Data
from .examples import AMPLITUDE, FREQUENCY
from .style import BLUE, GREY, VERMILION, letter, panels

DELAY = "Delay of the large pulse $T$ (s)"
MOMENT_RATIO = "Moment ratio $M_L/M_S$"
LARGE_CORNER = "Corner of the large pulse $f_L$ (Hz)"
SMALL_CORNER = "Corner of the small pulse $f_S$ (Hz)"
_ORDERS = ((-2.0, VERMILION, "Large pulse first"), (2.0, BLUE, "Large pulse last"))


def _table(data: Data, view: str) -> pl.DataFrame:
    return data.rows(f"FROM {view} ORDER BY ALL", selection="two-pulse example")


def example(data: Data, figure: Figure) -> None:
    curves, spectra = both = panels(figure, 1, 2)
    time_s = np.linspace(0, 10, 1001)
    for delay_s, colour, label in _ORDERS:
        pair = (
            _table(data, "two_pulse_by_delay")
            .filter(delay_s=delay_s, pulse_moment_ratio=3)
            .row(0, named=True)
        )
        rate = np.zeros_like(time_s)
        for share, onset_s, corner_hz in (
            (3 / 4, max(delay_s, 0), pair["large_corner_hz"]),
            (1 / 4, max(-delay_s, 0), pair["small_corner_hz"]),
        ):
            x = 2 * np.pi * corner_hz * np.maximum(time_s - onset_s, 0)
            rate += share * 2 * np.pi * corner_hz * x * np.exp(-x)
        curves.plot(time_s, rate, color=colour, label=label)
        rows = _table(data, "two_pulse_spectra").filter(delay_s=delay_s)
        spectra.loglog(rows["frequency_hz"], rows["amplitude"], color=colour)
        spectra.loglog(rows["frequency_hz"], rows["printed_amplitude"], ":", color=colour, linewidth=0.7)
    f, corner_hz = rows["frequency_hz"], pair["summed_corner_hz"]
    spectra.loglog(
        f,
        1 / (1 + (f / corner_hz) ** 2),
        "--",
        color="black",
        label=f"One Brune spectrum, {corner_hz:.2f} Hz",
    )
    spectra.plot([], [], color=GREY, label="Equation 5, corrected")
    spectra.plot([], [], ":", color=GREY, label="Equation 5 as printed")
    curves.set(xlabel=TIME, ylabel="Moment rate / moment (1/s)", xlim=(0, 10), title="Two pulses, 2 s apart")
    curves.set_ylim(bottom=0)
    spectra.set(xlabel=FREQUENCY, ylabel=AMPLITUDE, title="Their spectra")
    curves.legend()
    spectra.legend(loc="lower left")
    letter(both)


def maps(data: Data, figure: Figure) -> None:
    left, right = both = panels(figure, 1, 2)
    for axes, view, x, y in (
        (left, "two_pulse_by_delay", "delay_s", "pulse_moment_ratio"),
        (right, "two_pulse_by_corners", "large_corner_hz", "small_corner_hz"),
    ):
        rows = _table(data, view).sort(y, x)
        grids = [rows[name].to_numpy().reshape(rows[y].n_unique(), -1) for name in (x, y, "summed_corner_hz")]
        figure.colorbar(axes.contourf(*grids, levels=12, cmap="viridis"), label="Corner of the sum (Hz)")
    left.set(xlabel=DELAY, ylabel=MOMENT_RATIO, title="Corners of 0.15 and 0.40 Hz")
    right.set(xlabel=LARGE_CORNER, ylabel=SMALL_CORNER, title="Delay 2 s, moment ratio 3")
    letter(both)


def spectral_ratios(data: Data, figure: Figure) -> None:
    near, far, bias = every = panels(figure, 1, 3, 2.6)
    for (delay_s, colour, label), marker in zip(_ORDERS, "^o", strict=True):
        spectrum = _table(data, "two_pulse_spectra").filter(delay_s=delay_s)
        fits = _table(data, "spectral_ratio_bias").filter(delay_s=delay_s)
        f = spectrum["frequency_hz"].to_numpy()
        for axes, egf_hz in ((near, 0.5), (far, 1.5)):
            first, second = fits.filter(egf_corner_hz=egf_hz)["first_corner_hz", "second_corner_hz"].row(0)
            axes.loglog(f, spectrum["amplitude"].to_numpy() * (1 + (f / egf_hz) ** 2), color=colour)
            axes.loglog(
                f, (1 + (f / second) ** 2) / (1 + (f / first) ** 2), "--", color=colour, linewidth=0.7
            )
            axes.plot(first, 1.3, "v", color=colour)
            axes.set(xlabel=FREQUENCY, ylabel="Spectral ratio / moment ratio", title=f"eGf of {egf_hz} Hz")
        bias.plot(fits["egf_corner_hz"], fits["first_corner_hz"], marker=marker, color=colour, label=label)
    near.plot([], [], "--", color=GREY, linewidth=0.7, label="Fit")
    near.plot([], [], "v", color=GREY, label="Its first corner")
    near.legend(loc="lower left")
    bias.axhline(
        fits["summed_corner_hz"][0], color="black", linestyle="--", linewidth=0.8, label="Fitted directly"
    )
    bias.set(xlabel="Corner of the eGf (Hz)", ylabel="First corner of the ratio (Hz)", title="Bias")
    bias.set_ylim(bottom=0)
    bias.legend(loc="lower right")
    letter(every)

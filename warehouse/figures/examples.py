"""The single earthquakes that the papers show."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stfdb.transforms.spectra.spectrum import amplitude_spectrum

from .curves import draw_decomposition
from .data import Data, pulses
from .style import GREY, VERMILION, letter, panels, title

FREQUENCY = "Frequency (Hz)"
AMPLITUDE = "Amplitude / moment"


def draw_stored(axes: Axes, data: Data, stf_id: str, kernel: str) -> pl.DataFrame:
    """Draw a stored STF with the subevents of a kernel's published method, and return those."""
    stf, subevents = data.decomposed(stf_id, kernel)
    draw_decomposition(axes, stf.time_s, stf.moment_rate_nm_s, pulses(stf.time_s, subevents, kernel))
    return subevents


def gaussians(data: Data, figure: Figure) -> None:
    shown = {
        "Central Mid-Atlantic Ridge, 1994": "scardec:19940314_043015",
        "Leyte, 2015": "scardec:20150703_064321",
    }
    both = panels(figure, 1, 2, 2.6)
    for axes, (name, stf_id) in zip(both, shown.items(), strict=True):
        title(axes, f"{name}: {draw_stored(axes, data, stf_id, 'gaussian').height} subevents")
    both[1].legend()
    letter(both)


def brune_pulses(data: Data, figure: Figure) -> None:
    shown = {
        "Caroline Islands, 2017": "scardec:20171208_095108",
        "Southern Chile, 2016": "scardec:20161225_142227",
    }
    every = panels(figure, 2, 2, 2.5)
    for curve, spectrum, (name, stf_id) in zip(every[::2], every[1::2], shown.items(), strict=True):
        subevents = draw_stored(curve, data, stf_id, "brune")
        curve.legend()
        title(curve, name)
        frequency, amplitude = amplitude_spectrum(data.db.stf(stf_id))
        in_band = (frequency >= 0.005) & (frequency <= 2)
        f, moment = frequency[in_band], amplitude[0]
        summed = sum(
            size * np.exp(-2j * np.pi * f * onset_s) / (1 + 1j * f / corner_hz) ** 2
            for size, onset_s, corner_hz in subevents["moment_nm", "onset_time_s", "corner_hz"].rows()
        )
        spectrum.loglog(f, amplitude[in_band] / moment, color="black", label="STF")
        spectrum.loglog(f, np.abs(summed) / moment, "--", color=VERMILION, label="Sum of the pulses")
        fitted = data.query("SELECT corner_hz FROM corner_frequencies WHERE stf_id = ?", stf_id)
        for corner_hz in fitted["corner_hz"].drop_nulls():
            label = f"One Brune spectrum, {corner_hz:.2g} Hz"
            spectrum.loglog(f, 1 / (1 + (f / corner_hz) ** 2), ":", color=GREY, label=label)
        corners = subevents["corner_hz"]
        label = f"Corners of the pulses, {', '.join(f'{hz:.2g}' for hz in corners)} Hz"
        spectrum.plot(corners, np.full(len(corners), 2), "v", color=VERMILION, label=label)
        spectrum.set(xlabel=FREQUENCY, ylabel=AMPLITUDE, title="Its spectrum")
        spectrum.legend(loc="lower left")
    letter(every)

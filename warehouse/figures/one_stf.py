"""The figure of one STF: its subevents, beside its spectrum and the spectral models fitted to that."""

import textwrap
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stfdb.ingest.records import StfRecord
from stfdb.transforms import Decomposition, StfBatch, amplitude_spectrum
from stfdb.transforms.spectra.fits import MODEL_TITLES, fit_spectra, model_spectrum
from stfdb.transforms.wording import counted, quantity

from . import style

_LOWEST_SHOWN = 1e-4  # of the highest amplitude
_BEYOND_BAND = 4  # the factor in frequency that is shown above the band
_TITLE_WIDTH = 120  # characters


def draw_stf(figure: Figure, stf: StfRecord, decomposition: Decomposition) -> None:
    """Draw both panels, under a title that names the STF and gives the decomposition's caveat."""
    figure.set_size_inches(style.PAGE_WIDTH_IN, 3.4)
    in_time, in_frequency = figure.subplots(1, 2, width_ratios=(3, 2))
    replace(decomposition, stf=stf, caveat=None).plot(in_time)
    _draw_spectrum(in_frequency, stf)
    found = (
        f"{stf.stf_id}: {counted(len(decomposition.subevents), 'subevent')} by {decomposition.method.name}"
    )
    misfit = f", misfit {quantity(decomposition.misfit)}" if decomposition.subevents else ""
    lines = textwrap.wrap(f"{found}{misfit}. {decomposition.caveat or ''}", _TITLE_WIDTH)
    title = "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
    figure.suptitle(title, x=0.01, horizontalalignment="left", fontsize="medium", parse_math=False)


def _draw_spectrum(axes: Axes, stf: StfRecord) -> None:
    """The spectrum, the band of the fits, and each spectral model that has a corner in that band."""
    frequency_hz, amplitude = amplitude_spectrum(stf)
    axes.set(
        xscale="log",
        yscale="log",
        xlabel="Frequency (Hz)",
        ylabel="Amplitude over the moment" if stf.is_relative else "Amplitude (N m)",
        ylim=amplitude.max() * np.array([_LOWEST_SHOWN, 2]),
    )
    axes.plot(frequency_hz[1:], amplitude[1:], color="black", linewidth=0.7)
    fits = {model: fit for model, fit in fit_spectra(StfBatch.of([stf])).items() if fit.corner_hz[0] > 0}
    axes.set_title("Spectrum, with the fitted band shaded" if fits else "Spectrum; no corner could be fitted")
    for (model, fit), colour, line in zip(fits.items(), style.COLOURS, ("-", "--", ":"), strict=False):
        band_hz = np.geomspace(fit.min_hz[0], fit.max_hz[0], 100)
        second_hz, falloff = (None if np.isnan(v[0]) else v[0] for v in (fit.second_corner_hz, fit.falloff))
        corners = " and ".join(dict.fromkeys(quantity(hz) for hz in (fit.corner_hz[0], second_hz) if hz))
        fitted = amplitude[0] * model_spectrum(band_hz, fit.corner_hz[0], second_hz, falloff)
        axes.plot(band_hz, fitted, line, color=colour, label=f"{MODEL_TITLES[model]}, {corners} Hz")
    if fits:
        axes.axvspan(band_hz[0], band_hz[-1], color="0.94", zorder=0)
        axes.set_xlim(band_hz[0] / 1.5, min(band_hz[-1] * _BEYOND_BAND, frequency_hz[-1]))
        axes.legend(loc="lower left")

"""Three spectral models, fitted to each STF in a band that the STF itself sets.

With T the time from 5% to 95% of the moment, the spectrum is averaged in bins of 1/16 decade from 0.1/T.
The band ends where the signal does: at the last bin above both 1% of the moment and the noise, and at
the latest at 20/T or half the Nyquist frequency. The plateau is held at the net moment, and the fit is
by least squares on log amplitudes.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, Ints, as_floats, integrate
from ..shapes.outline import (
    dip_noise_s,
    lacks_pulse,
    moment_span_s,
    noise_variance,
    peak_rate_nm_s,
    sampling_step_s,
    steps_s,
)
from ..stf import StfBatch
from .least_squares import Curve, fit_rows
from .spectrum import binned_amplitudes

MODEL_TITLES = {"brune": "Brune", "free_falloff": "Free fall-off", "double_corner": "Double corner"}
BIN_RATIO = 10 ** (1 / 16)
CYCLES = 0.1 * BIN_RATIO ** np.arange(38)  # the bins' frequencies times T: 0.1 to 20.5
BRUNE_CYCLES = 0.7  # a Brune pulse's corner frequency times its T
FALLOFF_RANGE = (0.5, 10.0)
_LOWEST_AMPLITUDE = 0.01  # of the plateau; a Brune spectrum is there at ten times its corner
_SIGNAL_TO_NOISE = 3.0
_SIGNAL_TO_DIPS = 2.0  # less, because the dips of white noise overstate it by half
_HIGHEST_DIP_FLOOR = 0.25  # of the plateau, so that a deep dip shortens the band but leaves a corner in it
_FEWEST_BINS = 8
_LOG_CYCLES = np.log(CYCLES)
_LOG_CORNER_RANGE = (_LOG_CYCLES[0] - 2, _LOG_CYCLES[-1] + 2)


@dataclass(frozen=True, eq=False)
class SpectralFitColumns:
    """One spectral model's fit, with one entry per STF. What the band does not show is NaN."""

    corner_hz: Floats  # the lower one, if there are two
    second_corner_hz: Floats
    falloff: Floats  # the exponent of the decay at high frequencies
    min_hz: Floats
    max_hz: Floats
    misfit: Floats  # root mean square of the residual in log10 amplitude
    is_at_band_edge: Bools  # a parameter is NaN, because the band does not hold it or there is no band


def model_spectrum(
    frequency_hz: ArrayLike,
    corner_hz: float,
    second_corner_hz: float | None = None,
    falloff: float | None = 2.0,
) -> Floats:
    """The amplitude, over the moment, of the spectral model that a row of `spectral_fits` describes.

    It is 1 / (1 + (f/fc)ⁿ) with one corner, and 1 / √((1 + (f/f1)²)(1 + (f/f2)²)) with two (Denolle &
    Shearer 2016). A row without a fall-off is a double corner whose second corner lies above the band,
    and is drawn without it.

    >>> model_spectrum([0, 0.2, 0.6], corner_hz=0.2).round(3).tolist()
    [1.0, 0.5, 0.1]
    """
    f = as_floats(frequency_hz)
    if second_corner_hz is None and falloff is not None:
        return 1 / (1 + (f / corner_hz) ** falloff)
    return 1 / np.sqrt((1 + (f / corner_hz) ** 2) * (1 + (f / (second_corner_hz or np.inf)) ** 2))


def fit_spectra(stfs: StfBatch) -> dict[str, SpectralFitColumns]:
    """The fits of the spectral models `brune`, `free_falloff` and `double_corner` to every STF.

    `model_spectrum` gives their equations. They hold for an STF of any length and moment: stretching it
    in time divides its corners and its band, and changes nothing else.

    >>> from stfdb.transforms import Stf
    >>> time_s = np.arange(0, 20, 0.01)
    >>> brune_pulse = Stf(time_s, time_s * np.exp(-2 * np.pi * 0.2 * time_s))
    >>> fit_spectra(StfBatch.of([brune_pulse]))["brune"].corner_hz.round(2).tolist()
    [0.2]
    """
    variance = noise_variance(stfs)
    span_s = np.where(lacks_pulse(stfs, variance), np.nan, moment_span_s(stfs))
    amplitude = binned_amplitudes(stfs, span_s, CYCLES / span_s[:, None], BIN_RATIO)
    n_bins = _bins_with_signal(stfs, span_s, variance, amplitude)
    has_band = n_bins >= _FEWEST_BINS
    in_band = np.arange(len(CYCLES)) < n_bins[has_band, None]
    observed = np.log(np.where(in_band, np.maximum(amplitude[has_band], 1e-12), 1))
    top = CYCLES[n_bins[has_band] - 1]

    def spread(values: ArrayLike, is_known: Bools | bool = True) -> Floats:
        column = np.full(len(stfs), np.nan)
        column[has_band] = np.where(is_known, values, np.nan)
        return column

    fits = {}
    for model, (corner, second, falloff, misfit) in _fit_models(observed, as_floats(in_band)).items():
        has_corner = (corner > CYCLES[0]) & (corner < top) & np.isfinite(falloff)
        is_whole = has_corner & ~(second >= top)
        fits[model] = SpectralFitColumns(
            corner_hz=spread(corner, has_corner) / span_s,
            second_corner_hz=spread(second, is_whole) / span_s,
            falloff=spread(falloff, is_whole),
            min_hz=spread(CYCLES[0]) / span_s,
            max_hz=spread(top) / span_s,
            misfit=spread(misfit) / np.log(10),
            is_at_band_edge=np.isnan(spread(0, is_whole)),
        )
    return fits


def _bins_with_signal(stfs: StfBatch, span_s: Floats, variance: Floats, amplitude: Floats) -> Ints:
    """How many bins each STF's band has."""
    noise_s = np.sqrt(np.add.reduceat(variance * steps_s(stfs) ** 2, stfs.offsets[:-1]))
    moment_s = integrate(stfs.time_s, stfs.moment_rate_nm_s, stfs.offsets) / peak_rate_nm_s(stfs)
    moment_s[moment_s <= 0] = np.nan
    floor = np.maximum(
        _SIGNAL_TO_NOISE * noise_s / moment_s,
        np.clip(_SIGNAL_TO_DIPS * dip_noise_s(stfs) / moment_s, _LOWEST_AMPLITUDE, _HIGHEST_DIP_FLOOR),
    )
    half_nyquist = 0.25 * span_s / sampling_step_s(stfs)
    has_signal = (amplitude >= floor[:, None]) & (half_nyquist[:, None] >= CYCLES)
    return np.asarray((has_signal * np.arange(1, len(CYCLES) + 1)).max(axis=1, initial=0))


def _fit_models(observed: Floats, weight: Floats) -> dict[str, tuple[Floats, Floats, Floats, Floats]]:
    """Each model's two corners (times T), fall-off and misfit. The Brune fit starts the other two."""
    none, two = np.full((2, len(observed)), [[np.nan], [2.0]])
    lowest, highest = _LOG_CORNER_RANGE

    def fit(
        curve: Curve, log_corner: Floats, shape: float, bounds: tuple[float, float]
    ) -> tuple[Floats, ...]:
        start = np.array([log_corner, np.full(len(observed), shape)])
        low, high = np.array([(lowest, highest), bounds]).T
        parameters, misfit = fit_rows(curve, observed, weight, start, low, high)
        return *parameters, misfit

    brune, _, brune_misfit = fit(_one_corner, np.full(len(observed), np.log(BRUNE_CYCLES)), 2, (2, 2))
    free, falloff, free_misfit = fit(_one_corner, brune, 2, FALLOFF_RANGE)
    middle, closeness, double_misfit = fit(_two_corners, brune, 1, (0, 1))
    falloff[(falloff <= FALLOFF_RANGE[0]) | (falloff >= FALLOFF_RANGE[1])] = np.nan
    apart = np.sqrt(1 - closeness)
    first, second = np.exp(middle) / np.sqrt(np.maximum([1 + apart, 1 - apart], 1e-300))
    return {
        "brune": (np.exp(brune), none, two, brune_misfit),
        "free_falloff": (np.exp(free), none, falloff, free_misfit),
        "double_corner": (first, second, two, double_misfit),
    }


def _one_corner(parameters: Floats) -> tuple[Floats, Floats, Floats]:
    """ln of 1 / (1 + (f/fc)ⁿ), and its derivatives in ln fc and n."""
    log_corner, falloff = parameters
    above = _LOG_CYCLES - log_corner
    denominator = 1 + np.exp(falloff * above)
    share = 1 - 1 / denominator
    return -np.log(denominator), falloff * share, -above * share


def _two_corners(parameters: Floats) -> tuple[Floats, Floats, Floats]:
    """ln of 1 / √(1 + 2q + wq²) with q = (f/f0)², and its derivatives in ln f0 and w.

    This is the double corner with f1, f2 = f0 / √(1 ± √(1 − w)). In these terms the fit stays regular
    both where the corners meet (w = 1) and where the second is infinite (w = 0).
    """
    log_middle, closeness = parameters
    q = CYCLES**2 * np.exp(-2 * log_middle)
    squared = q * q
    denominator = 1 + 2 * q + closeness * squared
    return (
        -0.5 * np.log(denominator),
        2 * (q + closeness * squared) / denominator,
        -0.5 * squared / denominator,
    )

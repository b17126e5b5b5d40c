"""The spectrum of two Brune pulses, and what one corner frequency makes of it (Liu et al. 2022)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, as_floats
from ..errors import require_number
from .corner import HUBER_SCALE, MODEL_STEP_HZ, PUBLISHED_BAND, Band, CornerFit, fit_pulse_sums

MAP_DELAYS_S = tuple(k / 4 for k in range(-32, 33))
MAP_MOMENT_RATIOS = tuple(k / 4 for k in range(4, 41))
MAP_CORNERS_HZ = tuple(k / 40 for k in range(2, 41))
EGF_CORNERS_HZ = tuple(k / 10 for k in range(3, 21))
_BEYOND_BAND = 100  # how far outside the band a corner of a spectral ratio is looked for


@dataclass(frozen=True)
class TwoPulses:
    """A large and a small Brune pulse of total moment 1. The defaults are the paper's Figure 2."""

    delay_s: float = 2.0  # T = tL − tS, between the onsets: negative when the large pulse is first
    moment_ratio: float = 3.0  # ML / MS
    large_corner_hz: float = 0.15
    small_corner_hz: float = 0.40

    def __post_init__(self) -> None:
        require_number("delay_s", self.delay_s, -3600, 3600)
        require_number("moment_ratio", self.moment_ratio, 1, 1e100, is_low_allowed=True)
        require_number("large_corner_hz", self.large_corner_hz, 1e-6, 1e6)
        require_number("small_corner_hz", self.small_corner_hz, 1e-6, 1e6)


PAPER_EXAMPLES = (TwoPulses(delay_s=-2.0), TwoPulses(delay_s=2.0))


@dataclass(frozen=True, eq=False)
class SummedCornerColumns:
    """One entry per pair of pulses."""

    delay_s: Floats
    moment_ratio: Floats
    large_corner_hz: Floats
    small_corner_hz: Floats
    summed_corner_hz: Floats
    misfit: Floats
    is_at_band_edge: Bools


@dataclass(frozen=True, eq=False)
class SpectrumColumns:
    """One entry per pair of pulses and frequency. Amplitudes are fractions of the total moment."""

    delay_s: Floats
    frequency_hz: Floats
    amplitude: Floats
    printed_amplitude: Floats  # by equation 5 as printed
    fft_amplitude: Floats  # from samples of the pulses


@dataclass(frozen=True, eq=False)
class SpectralRatioColumns:
    """One entry per pair of pulses and empirical Green's function (eGf)."""

    delay_s: Floats
    egf_corner_hz: Floats
    summed_corner_hz: Floats  # fitted to the spectrum itself
    first_corner_hz: Floats  # fitted to the ratio; it should be the same
    second_corner_hz: Floats  # it should be the eGf's
    is_at_band_edge: Bools  # either corner of the ratio is at or beyond an end of the band


def two_pulse_spectrum(frequency_hz: ArrayLike, pulses: TwoPulses, *, as_printed: bool = False) -> Floats:
    """Amplitude spectrum of the sum, 1 at 0 Hz (eq. 5, corrected).

    Ω² = L² + S² + 2 L S cos(2πfT + 2(αL − αS)), where L and S are the pulses' own amplitude spectra
    and tan α = f / fc. A Brune pulse has a double pole, hence the factor 2 on the α, which the
    paper leaves out. `as_printed` leaves it out too.

    >>> two_pulse_spectrum([0, 0.15], TwoPulses(delay_s=0, small_corner_hz=0.15)).round(2).tolist()
    [1.0, 0.5]
    """
    f = as_floats(frequency_hz)
    x_large, x_small = f / pulses.large_corner_hz, f / pulses.small_corner_hz
    small_moment = 1 / (1 + pulses.moment_ratio)
    large, small = (1 - small_moment) / (1 + x_large**2), small_moment / (1 + x_small**2)
    poles = 1 if as_printed else 2
    phase = 2 * np.pi * f * pulses.delay_s + poles * (np.arctan(x_large) - np.arctan(x_small))
    return as_floats(np.hypot(large + small * np.cos(phase), small * np.sin(phase)))


def summed_corners(pairs: Sequence[TwoPulses], band: Band = PUBLISHED_BAND) -> SummedCornerColumns:
    """`summed_corner` for each of many pairs."""
    rows = [(p.delay_s, p.moment_ratio, p.large_corner_hz, p.small_corner_hz) for p in pairs]
    delay, ratio, large, small = np.array(rows, dtype=np.float64).reshape(-1, 4).T.copy()
    fit = fit_pulse_sums(
        len(pairs),
        sum_index=np.repeat(np.arange(len(pairs)), 2),
        onset_time_s=np.column_stack([delay, np.zeros_like(delay)]).ravel(),
        corner_hz=np.column_stack([large, small]).ravel(),
        moment=np.column_stack([ratio, np.ones_like(ratio)]).ravel(),
        band=band,
    )
    return SummedCornerColumns(delay, ratio, large, small, fit.corner_hz, fit.misfit, fit.is_at_band_edge)


def summed_corner(pulses: TwoPulses, band: Band = PUBLISHED_BAND) -> CornerFit:
    """The one corner (fSUM) that the fit of `corner_frequency` gives to the sum of two pulses.

    >>> round(summed_corner(TwoPulses()).corner_hz, 2)
    0.19
    """
    fit = summed_corners([pulses], band)
    return CornerFit.of(fit.summed_corner_hz[0], fit.misfit[0], fit.is_at_band_edge[0], plateau_nm=1.0)


def map_by_delay_and_ratio(
    delays_s: Sequence[float] = MAP_DELAYS_S, moment_ratios: Sequence[float] = MAP_MOMENT_RATIOS
) -> SummedCornerColumns:
    """Figure 3a: fSUM against T and ML / MS, for corners of 0.15 and 0.40 Hz."""
    return summed_corners([TwoPulses(delay, ratio) for delay in delays_s for ratio in moment_ratios])


def map_by_corners(corners_hz: Sequence[float] = MAP_CORNERS_HZ) -> SummedCornerColumns:
    """Figure 3b: fSUM against fL and fS, for T = 2 s and ML / MS = 3."""
    pulses = TwoPulses()
    return summed_corners(
        [replace(pulses, large_corner_hz=a, small_corner_hz=b) for a in corners_hz for b in corners_hz]
    )


def example_spectra() -> SpectrumColumns:
    """Figure 2b from 0.01 to 2 Hz, three ways: the FFT shows which form of equation 5 is right."""
    step_s, n = 1 / 256, 2**17
    time, frequency = np.arange(n) * step_s, np.fft.rfftfreq(n, step_s)
    in_band = (frequency >= PUBLISHED_BAND.low_hz) & (frequency <= PUBLISHED_BAND.high_hz)
    f, blocks = as_floats(frequency[in_band]), []
    for pulses in PAPER_EXAMPLES:
        rate = np.zeros(n)
        for moment, onset_s, corner_hz in (
            (pulses.moment_ratio, max(pulses.delay_s, 0), pulses.large_corner_hz),
            (1, max(-pulses.delay_s, 0), pulses.small_corner_hz),
        ):
            x = 2 * np.pi * corner_hz * np.maximum(time - onset_s, 0)
            rate += moment * corner_hz * x * np.exp(-x)
        fft = np.abs(np.fft.rfft(rate))[in_band] / rate.sum()
        formulas = two_pulse_spectrum(f, pulses), two_pulse_spectrum(f, pulses, as_printed=True)
        blocks.append([np.full(len(f), pulses.delay_s), f, *formulas, fft])
    return SpectrumColumns(*np.concatenate(blocks, axis=1))


def spectral_ratio_corners_hz(
    pulses: TwoPulses, egf_corner_hz: float, band: Band = PUBLISHED_BAND
) -> tuple[float, float]:
    """The two corners of (1 + f²/f2²) / (1 + f²/f1²) fitted to the pair's spectrum over an eGf's.

    The eGf is one Brune pulse. As for a single corner, the plateau is fixed and the loss is Huber's
    on log10 amplitudes. A corner outside the band is an extrapolation.

    >>> one_pulse = TwoPulses(moment_ratio=1e6)
    >>> [round(corner_hz, 2) for corner_hz in spectral_ratio_corners_hz(one_pulse, egf_corner_hz=0.8)]
    [0.15, 0.8]
    """
    from scipy.optimize import least_squares

    require_number("egf_corner_hz", egf_corner_hz, 1e-6, 1e6)
    f = np.arange(1, int(band.high_hz / MODEL_STEP_HZ + 1e-9) + 1) * MODEL_STEP_HZ
    f = f[f >= band.low_hz]
    require_number("the number of frequencies in the band", len(f), 2)
    observed = np.log10(np.maximum(two_pulse_spectrum(f, pulses), 1e-12) * (1 + (f / egf_corner_hz) ** 2))

    def residuals(log_corners: Floats) -> Floats:
        first, second = np.log10(1 + (f / np.exp(log_corners)[:, None]) ** 2)
        return as_floats(second - first - observed)

    low, high = np.log([band.low_hz / _BEYOND_BAND, band.high_hz * _BEYOND_BAND])
    start = np.clip(np.log([pulses.large_corner_hz, egf_corner_hz]), low, high)
    fit = least_squares(residuals, start, bounds=(low, high), loss="huber", f_scale=HUBER_SCALE)
    first, second = np.exp(fit.x).tolist()
    return first, second


def spectral_ratio_bias(egf_corners_hz: Sequence[float] = EGF_CORNERS_HZ) -> SpectralRatioColumns:
    """Figure 11b: the corners of spectral ratios of the paper's two examples, against the eGf's."""
    summed = summed_corners(PAPER_EXAMPLES).summed_corner_hz
    rows = [
        (pulses.delay_s, egf_hz, summed_hz, *spectral_ratio_corners_hz(pulses, egf_hz))
        for pulses, summed_hz in zip(PAPER_EXAMPLES, summed, strict=True)
        for egf_hz in egf_corners_hz
    ]
    delay, egf, direct, first, second = np.array(rows, dtype=np.float64).reshape(-1, 5).T.copy()
    is_outside = (np.minimum(first, second) <= PUBLISHED_BAND.low_hz) | (
        np.maximum(first, second) >= PUBLISHED_BAND.high_hz
    )
    return SpectralRatioColumns(delay, egf, direct, first, second, is_outside)

"""The corner frequency of the single Brune spectrum, M0 / (1 + f²/fc²), that fits an STF best.

The fit is to log10 amplitudes at evenly spaced frequencies, with the plateau fixed at the value at
0 Hz and a Huber loss, which keeps the holes of a complex source's spectrum from pulling it down
(after Liu et al. 2022). Its band is fixed in hertz, so it suits only STFs of about SCARDEC's length
and roughness; `fits` has the fit that suits any.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import ParameterError, require_number
from ..shapes.outline import lacks_pulse, moment_span_s, noise_variance
from ..stf import Bools, Floats, Ints, Stf, StfBatch
from ..subevents.results import BatchDecomposition
from .fits import BRUNE_CYCLES
from .spectrum import amplitude_spectrum, spectra_of

__all__ = [
    "Band",
    "CornerColumns",
    "CornerFit",
    "amplitude_spectrum",
    "corner_frequency",
    "fit_corners",
    "fit_corners_in_bands",
    "fit_summed_corners",
]

HUBER_SCALE = 0.1  # in log10 amplitude
MODEL_STEP_HZ = 1 / 288  # the spacing of the spectrum of a SCARDEC STF
_POWER_FLOOR = 1e-24  # stands in for the exact zeros of a boxcar's spectrum
_BLOCK_ROWS = 64
_CELL_S = 1 / 256  # uneven and finer samples are averaged over cells of this length
_PADDED_S = 256.0
_REACH = 5  # no fit is tried if the STF's length puts its corner this many times outside the band
# A corner times the span of the moment. No pulse's spectrum has fallen by even 5% there, so a lower
# corner comes from a band that lies beyond the end of the signal.
_LOWEST_CYCLES = 0.1
_HIGHEST_MISFIT = 1.0  # a factor of ten; SCARDEC's highest is 0.64


@dataclass(frozen=True)
class Band:
    """The frequencies fitted. For a coarsely sampled STF it ends at the Nyquist frequency instead."""

    low_hz: float = 0.01
    high_hz: float = 2.0

    def __post_init__(self) -> None:
        require_number("low_hz", self.low_hz, 1e-6, 100)
        require_number("high_hz", self.high_hz, self.low_hz, 128)


PUBLISHED_BAND = Band()


@dataclass(frozen=True, eq=False)
class CornerColumns:
    """One entry per STF. Where there is nothing to fit, the numbers are NaN and the flags are False."""

    corner_hz: Floats
    misfit: Floats  # root mean square of the residual in log10 amplitude
    is_at_band_edge: Bools  # the corner is at or beyond an end of the band, so it is extrapolated
    is_fitted: Bools  # there is a pulse, and its corner is neither above the band nor a limit of the search
    is_in_range: Bools  # it is fitted, and the band holds the STF's signal


@dataclass(frozen=True)
class CornerFit:
    """One STF's entry of CornerColumns, with None for NaN, and the plateau of the fitted spectrum."""

    corner_hz: float | None
    misfit: float | None
    is_at_band_edge: bool
    plateau_nm: float
    is_in_range: bool = True

    @classmethod
    def of(cls, corner_hz: float, misfit: float, is_at_band_edge: bool, plateau_nm: float) -> "CornerFit":
        """From one entry of the columns."""
        if np.isnan(corner_hz):
            return cls(None, None, False, float(plateau_nm), False)
        return cls(float(corner_hz), float(misfit), bool(is_at_band_edge), float(plateau_nm))


def _unfitted(n: int) -> CornerColumns:
    return CornerColumns(*np.full((2, n), np.nan), *np.zeros((3, n), dtype=np.bool_))


def _log_power(real: Floats, imaginary: Floats) -> Floats:
    plateau = real[:, :1]
    power = (real / plateau) ** 2 + (imaginary / plateau) ** 2
    return np.log(np.maximum(power, _POWER_FLOOR, out=power), out=power)


def _fit_into(
    columns: CornerColumns, index: Ints, log_power: Floats, step_hz: Floats, low_hz: float, high_hz: Floats
) -> None:
    from .corner_compiled import BEYOND_BAND, fit_rows

    fits = np.full((len(index), 2), np.nan)
    fit_rows(np.ascontiguousarray(log_power), step_hz, float(low_hz), high_hz, HUBER_SCALE, fits)
    columns.corner_hz[index], columns.misfit[index] = fits.T
    columns.is_at_band_edge[index] = (fits[:, 0] <= low_hz) | (fits[:, 0] >= high_hz)
    columns.is_fitted[index] = (fits[:, 0] > 1.01 * low_hz / BEYOND_BAND) & (fits[:, 0] < high_hz)
    columns.is_in_range[index] = columns.is_fitted[index] & (fits[:, 1] < _HIGHEST_MISFIT)


def _is_near(span_s: Floats, band: Band) -> Bools:
    """Whether a Brune pulse of this span has its corner in or near the band."""
    corner_hz = BRUNE_CYCLES / span_s
    return (corner_hz >= band.low_hz / _REACH) & (corner_hz <= band.high_hz * _REACH)


def fit_corners_in_bands(batch: StfBatch, bands: Sequence[Band]) -> list[CornerColumns]:
    """`fit_corners` for each band, from one transform of each STF."""
    results = [_unfitted(len(batch)) for _ in bands]
    if not bands:
        return results
    span_s, top_hz = moment_span_s(batch), max(band.high_hz for band in bands)
    has_pulse = ~lacks_pulse(batch, noise_variance(batch))
    is_near = np.array([_is_near(span_s, band) for band in bands])
    cell_s, padded_s = np.full((2, len(batch)), [[_CELL_S], [_PADDED_S]])
    for spectra in spectra_of(batch, np.asarray(is_near.any(axis=0)), cell_s, padded_s):
        values = spectra.values[:, : int(top_hz / spectra.step_hz.min()) + 2]
        log_power = _log_power(values.real, values.imag)
        for columns, band, rows in zip(results, bands, is_near[:, spectra.stf_index], strict=True):
            index, high_hz = spectra.stf_index[rows], np.minimum(spectra.nyquist_hz[rows], band.high_hz)
            _fit_into(columns, index, log_power[rows], spectra.step_hz[rows], band.low_hz, high_hz)
    for columns in results:
        columns.is_fitted[:] &= has_pulse
        columns.is_in_range[:] &= has_pulse & (columns.corner_hz * span_s >= _LOWEST_CYCLES)
    return results


def fit_corners(batch: StfBatch, band: Band = PUBLISHED_BAND) -> CornerColumns:
    """The corner frequency of every STF, as `corner_frequency` gives it for one."""
    return fit_corners_in_bands(batch, [band])[0]


def corner_frequency(stf: Stf, band: Band = PUBLISHED_BAND) -> CornerFit:
    """The corner frequency of one STF in a fixed band, by the fit of Liu et al. (2022).

    The fitted curve is `plateau_nm / (1 + (f / corner_hz)**2)`. Trust it only where `is_in_range`: the
    published band does not suit an STF much shorter than a second, longer than minutes, or very smooth.
    `fit_spectra` chooses a band for each STF instead.

    >>> time_s = np.arange(0, 20, 0.01)
    >>> fit = corner_frequency(Stf(time_s, time_s * np.exp(-2 * np.pi * 0.2 * time_s)))
    >>> round(fit.corner_hz, 2), fit.is_in_range
    (0.2, True)
    """
    plateau_nm = abs(float(np.trapezoid(stf.moment_rate_nm_s, stf.time_s)))
    fits = fit_corners(StfBatch.of([stf]), band)
    fit = CornerFit.of(fits.corner_hz[0], fits.misfit[0], fits.is_at_band_edge[0], plateau_nm)
    return replace(fit, is_in_range=bool(fits.is_in_range[0]))


def fit_pulse_sums(
    n_sums: int, sum_index: Ints, onset_time_s: Floats, corner_hz: Floats, moment: Floats, band: Band
) -> CornerColumns:
    """The corner of each sum of Brune pulses, from its exact spectrum. `sum_index` must be sorted."""
    from .corner_compiled import add_brune_spectra

    columns, present = _unfitted(n_sums), np.unique(sum_index)
    for first in range(0, len(present), _BLOCK_ROWS):
        index = present[first : first + _BLOCK_ROWS]
        span = slice(*np.searchsorted(sum_index, [index[0], index[-1] + 1]))
        real, imaginary = np.zeros((2, len(index), int(band.high_hz / MODEL_STEP_HZ) + 2))
        rows = np.searchsorted(index, sum_index[span])
        add_brune_spectra(
            rows, onset_time_s[span], corner_hz[span], moment[span], MODEL_STEP_HZ, real, imaginary
        )
        step_hz, high_hz = np.full(len(index), MODEL_STEP_HZ), np.full(len(index), float(band.high_hz))
        _fit_into(columns, index, _log_power(real, imaginary), step_hz, band.low_hz, high_hz)
    return columns


def fit_summed_corners(
    batch: StfBatch, brune_decomposition: BatchDecomposition, band: Band = PUBLISHED_BAND
) -> CornerColumns:
    """The corner frequency of the sum of each STF's Brune subevents (fSUM of Liu et al. 2022)."""
    pulses = brune_decomposition.subevents
    if len(brune_decomposition.stfs.n_subevents) != len(batch) or np.isnan(pulses.corner_hz).any():
        raise ParameterError("brune_decomposition must be of this batch, and by the brune kernel.")
    return fit_pulse_sums(
        len(batch), pulses.stf_index, pulses.onset_time_s, pulses.corner_hz, pulses.moment_nm, band
    )

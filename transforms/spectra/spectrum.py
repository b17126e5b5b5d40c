"""Amplitude spectra of STFs: on evenly spaced frequencies, or averaged in bins."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints
from ..shapes.outline import cell_means, moment_span_s, per_sample, record_length_s, sampling_step_s, steps_s
from ..stf import Stf, StfBatch

_EVEN_JITTER = 0.01  # of the mean step
_MOST_CELLS = 2**19  # that one record is averaged over, however long it is
_BLOCK_SAMPLES = 2**17  # transformed at once; small enough to stay in the processor's cache
# These two are counted in an STF's span from 5% to 95% of its moment. They are not round, so that no
# round record lies where a rounding error would change the length of its transform.
_CELLS_PER_SPAN = 1021.0
_PADDED_SPANS = 12.1
_POINTS_PER_BIN = 4


@dataclass(frozen=True, eq=False)
class Spectra:
    """The Fourier transforms of some of the STFs, one a row, each from 0 Hz."""

    stf_index: Ints
    step_hz: Floats
    nyquist_hz: Floats  # of the STF's own sampling; above it the data say nothing
    values: NDArray[np.complex128]  # in N m/s: multiply by the time step
    step_s: Floats


def _is_even(stfs: StfBatch, mean_s: Floats) -> Bools:
    jitter_s = np.maximum.reduceat(np.abs(steps_s(stfs) - per_sample(stfs, mean_s)), stfs.offsets[:-1])
    return jitter_s <= _EVEN_JITTER * mean_s


def spectra_of(stfs: StfBatch, wanted: Bools, cell_s: Floats, padded_s: Floats) -> Iterator[Spectra]:
    """The transforms of the wanted STFs, padded with zeros to `padded_s`, in blocks of one length.

    An evenly sampled record is transformed as it is. One that is uneven, or finer than `cell_s`, is
    first averaged over cells of that length.
    """
    time, rate, starts, stops = stfs.time_s, stfs.moment_rate_nm_s, stfs.offsets[:-1], stfs.offsets[1:]
    length_s, sampling_s = record_length_s(stfs), sampling_step_s(stfs)
    mean_s = length_s / (stops - starts - 1)
    is_kept = _is_even(stfs, mean_s) & (mean_s >= cell_s)
    step_s = np.where(is_kept, mean_s, np.maximum(cell_s, length_s / _MOST_CELLS))
    counts = np.where(is_kept, stops - starts, np.floor(length_s / step_s) + 1)
    exponents = np.where(wanted, np.ceil(np.log2(np.maximum(padded_s / step_s, counts + 1))), 0)
    for exponent in np.unique(exponents[wanted]).tolist():
        members, length = np.flatnonzero(exponents == exponent), 2 ** int(exponent)
        n_rows = max(_BLOCK_SAMPLES // length, 1)
        for first in range(0, len(members), n_rows):
            block = members[first : first + n_rows]
            padded = np.zeros((len(block), length))
            for row, s in zip(padded, block.tolist(), strict=True):
                samples = rate[starts[s] : stops[s]]
                if not is_kept[s]:
                    since_s = time[starts[s] : stops[s]] - time[starts[s]]
                    samples = cell_means(since_s, samples, step_s[s] * np.arange(counts[s] + 1))
                row[: len(samples)] = samples
            nyquist_hz = 0.5 / np.maximum(step_s[block], sampling_s[block] * ~is_kept[block])
            yield Spectra(block, 1 / (length * step_s[block]), nyquist_hz, np.fft.rfft(padded), step_s[block])


def _scaled_spectra(stfs: StfBatch, span_s: Floats) -> Iterator[Spectra]:
    return spectra_of(stfs, np.isfinite(span_s), span_s / _CELLS_PER_SPAN, span_s * _PADDED_SPANS)


def amplitude_spectrum(stf: Stf) -> tuple[Floats, Floats]:
    """Evenly spaced frequencies (Hz) from 0, and the amplitude (N m) of the STF's Fourier transform there.

    With T the time from 5% to 95% of the moment, the frequencies are at most 1/(12 T) apart. They end at
    the Nyquist frequency, or at about 500/T if that is lower. The first amplitude is the net moment.

    >>> frequency_hz, amplitude_nm = amplitude_spectrum(Stf([0, 1, 2, 3, 4], [0, 1e18, 2e18, 1e18, 0]))
    >>> float(frequency_hz[-1]), float(amplitude_nm[0])
    (0.5, 4e+18)
    """
    stfs = StfBatch.of([stf])
    span_s = moment_span_s(stfs)
    (spectra,) = _scaled_spectra(stfs, np.where(np.isnan(span_s), record_length_s(stfs), span_s))
    frequency = np.arange(spectra.values.shape[1]) * spectra.step_hz[0]
    is_known = frequency <= spectra.nyquist_hz[0] * (1 + 1e-12)
    return frequency[is_known], np.abs(spectra.values[0, is_known]) * spectra.step_s[0]


def binned_amplitudes(stfs: StfBatch, span_s: Floats, frequency_hz: Floats, bin_ratio: float) -> Floats:
    """Each STF's root mean square amplitude about each of its row of frequencies, over that at 0 Hz.

    A bin's upper edge is `bin_ratio` times its lower one. Averaging fills the holes that interfering
    pulses leave. The value is NaN above the Nyquist frequency, and where `span_s` is.
    """
    amplitudes = np.full(frequency_hz.shape, np.nan)
    factors = bin_ratio ** ((np.arange(_POINTS_PER_BIN) + 0.5) / _POINTS_PER_BIN - 0.5)
    for spectra in _scaled_spectra(stfs, span_s):
        centre_hz = frequency_hz[spectra.stf_index]
        last = spectra.values.shape[1] - 1
        position = np.minimum(factors[:, None, None] * (centre_hz / spectra.step_hz[:, None]), last)
        below = np.minimum(position.astype(np.int64), last - 1)
        values = spectra.values[:, : below.max() + 2]
        plateau = values[:, :1].real
        power = (values.real / plateau) ** 2 + (values.imag / plateau) ** 2
        flat = below + power.shape[1] * np.arange(len(power))[:, None]
        low, high = power.take(flat), power.take(flat + 1)
        # Power is even in frequency, so it is interpolated against the square, which is exact near 0 Hz.
        mean_power = (low + (high - low) * (position**2 - below**2) / (2 * below + 1)).mean(axis=0)
        is_known = centre_hz <= spectra.nyquist_hz[:, None]
        amplitudes[spectra.stf_index] = np.where(is_known, np.sqrt(mean_power), np.nan)
    return amplitudes

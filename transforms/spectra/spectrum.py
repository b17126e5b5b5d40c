"""Amplitude spectra of STFs, on evenly spaced frequencies at most 1/256 Hz apart."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..stf import Floats, Ints, Stf, StfBatch

_PADDED_S = 256.0
_FINEST_STEP_S = 1 / 256
_BLOCK_SAMPLES = 2**17  # transformed at once; small enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Spectra:
    """The spectra of some STFs of a batch, one a row, each from 0 Hz."""

    stf_index: Ints
    step_hz: Floats
    nyquist_hz: Floats  # of the STF's own mean sampling; above it the data say nothing
    values: np.ndarray[tuple[int, ...], np.dtype[np.complex128]]  # in N m/s: multiply by the time step
    step_s: Floats


def _evened(time: Floats, rate: Floats, step_s: float) -> Floats:
    """Means of the linear interpolant over even cells, so that no moment is lost between samples."""
    edges = time[0] + step_s * np.arange(int((time[-1] - time[0]) / step_s) + 2)
    dense = np.union1d(time, edges[edges < time[-1]])
    values = np.interp(dense, time, rate)
    areas = np.diff(dense) * (values[1:] + values[:-1]) / 2
    return np.bincount(np.searchsorted(edges, dense[:-1], side="right") - 1, areas) / np.float64(step_s)


def spectra_of(batch: StfBatch) -> Iterator[Spectra]:
    """Zero-padded transforms of every STF, in blocks of one length.

    Evenly sampled records are transformed as they are. Uneven and very fine ones are first averaged
    over cells of 1/256 s.
    """
    time, rate, offsets = batch.time_s, batch.moment_rate_nm_s, batch.offsets
    starts, ends = offsets[:-1], offsets[1:]
    span = time[ends - 1] - time[starts]
    mean_step = span / (ends - starts - 1)
    jitter = np.abs(np.diff(time, append=0) - np.repeat(mean_step, ends - starts))
    jitter[ends - 1] = 0
    is_even = (np.maximum.reduceat(jitter, starts) <= 0.01 * mean_step) & (mean_step >= _FINEST_STEP_S)
    step = np.where(is_even, mean_step, _FINEST_STEP_S)
    lengths = 2 ** np.ceil(np.log2(np.maximum(_PADDED_S, span + 2 * step) / step)).astype(np.int64)
    for length in np.unique(lengths).tolist():
        members, rows = np.flatnonzero(lengths == length), max(_BLOCK_SAMPLES // length, 1)
        for first in range(0, len(members), rows):
            block = members[first : first + rows]
            padded = np.zeros((len(block), length))
            for row, s in zip(padded, block.tolist(), strict=True):
                samples = rate[starts[s] : ends[s]]
                if not is_even[s]:
                    samples = _evened(time[starts[s] : ends[s]], samples, _FINEST_STEP_S)
                row[: len(samples)] = samples
            nyquist = 0.5 / np.maximum(mean_step[block], step[block])
            yield Spectra(block, 1 / (length * step[block]), nyquist, np.fft.rfft(padded), step[block])


def amplitude_spectrum(stf: Stf) -> tuple[Floats, Floats]:
    """Frequency (Hz) from 0 to the Nyquist frequency, and amplitude (N m): what the corner is fitted to."""
    (spectra,) = spectra_of(StfBatch.of([stf]))
    frequency = np.arange(spectra.values.shape[1]) * spectra.step_hz[0]
    is_known = frequency <= spectra.nyquist_hz[0] * (1 + 1e-12)
    return frequency[is_known], np.abs(spectra.values[0, is_known]) * spectra.step_s[0]

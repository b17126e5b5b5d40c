"""Many STFs, or their spectra, on one axis."""

import numpy as np

from ..arrays import Floats, integrate
from ..spectra.spectrum import binned_amplitudes
from ..stf import StfBatch
from .outline import (
    active_times_s,
    cell_means,
    moment_span_s,
    per_sample,
    record_length_s,
    samples_of,
    sampling_step_s,
)

_LAST_CENTROID_TIME = 3.0
_SPAN_CYCLES = (0.05, 50.0)  # the lowest and the highest frequency, times the span of the moment


def from_onset(stfs: StfBatch) -> StfBatch:
    """The STFs, each shifted so that time 0 is where it first rises through 0.1% of its peak."""
    onset_s, _ = active_times_s(stfs)
    return StfBatch(stfs.time_s - per_sample(stfs, onset_s), stfs.moment_rate_nm_s, stfs.offsets)


def stack_rates(
    stfs: StfBatch, n_points: int, *, normalize_time: bool, normalize_size: bool
) -> tuple[Floats, Floats]:
    """An even axis of time from 0, and a row per STF of its mean moment rate about each point.

    Normalised time is counted in centroid times, up to 3, and a normalised size is an area of 1 on the
    axis (Meier et al. 2017). Real time runs to the end of the longest STF. The centroid and the area are
    those of the positive rate after time 0.
    """
    time, rate = np.maximum(stfs.time_s, 0), np.maximum(stfs.moment_rate_nm_s, 0)
    moment_nm = integrate(time, rate, stfs.offsets)
    if normalize_time:
        axis = np.linspace(0, _LAST_CENTROID_TIME, n_points)
        unit_s = _centroid_time_s(time, rate, stfs, moment_nm)
    else:
        axis, unit_s = np.linspace(0, active_times_s(stfs)[1].max(), n_points), np.ones(len(stfs))
    edges = np.append(axis, axis[-1] + axis[1]) - axis[1] / 2
    edges[0] = 0
    matrix = np.empty((len(stfs), n_points))
    for row, samples, unit in zip(matrix, samples_of(stfs), unit_s, strict=True):
        row[:] = cell_means(*samples, edges * unit)
    if normalize_size:
        matrix *= (unit_s / moment_nm)[:, None]
    return axis, matrix


def _centroid_time_s(time_s: Floats, rate: Floats, stfs: StfBatch, moment_nm: Floats) -> Floats:
    """The mean time of the moment, exact for a rate that is linear between samples."""
    moments = np.zeros(len(time_s))
    early, late = time_s[:-1], time_s[1:]
    moments[:-1] = (late - early) * (rate[:-1] * (2 * early + late) + rate[1:] * (early + 2 * late))
    moments[stfs.offsets[1:] - 1] = 0
    return np.add.reduceat(moments, stfs.offsets[:-1]) / (6 * moment_nm)


def stack_spectra(
    stfs: StfBatch, n_points: int, *, normalize_time: bool, normalize_size: bool
) -> tuple[Floats, Floats]:
    """A logarithmic axis of frequency, and a row per STF of its amplitude; NaN above its Nyquist frequency.

    Normalised frequency is multiplied by the time from 5% to 95% of the moment, and a normalised
    amplitude is divided by the net moment. An STF whose net moment is not positive has a row of NaN.
    """
    span_s = moment_span_s(stfs)
    lowest, highest = _SPAN_CYCLES
    if normalize_time:
        axis = np.geomspace(lowest, highest, n_points)
        frequency_hz = axis / span_s[:, None]
    else:
        scale_s = np.fmin(span_s, record_length_s(stfs))
        top_hz = np.minimum(highest / scale_s, 0.5 / sampling_step_s(stfs)).max()
        axis = np.geomspace(lowest / scale_s.max(), top_hz, n_points)
        frequency_hz = np.broadcast_to(axis, (len(stfs), n_points))
    matrix = binned_amplitudes(stfs, span_s, frequency_hz, axis[1] / axis[0])
    if not normalize_size:
        matrix *= integrate(stfs.time_s, stfs.moment_rate_nm_s, stfs.offsets)[:, None]
    return axis, matrix

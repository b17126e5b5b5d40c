"""STFs built from known subevents, to test what the decompositions recover."""

import math
from dataclasses import dataclass

import numpy as np

from ..errors import ParameterError
from ..magnitude import seismic_moment_nm
from ..stf import STEP_S, Floats, Ints, StfBatch

# How far each pulse shape reaches before and after its peak, in σ.
PULSE_REACH = {"gaussian": (3.0, 3.0), "triangle": (2.51, 2.51), "brune": (0.93, 6.0)}
MAX_SUBEVENTS = 48

_SAMPLES_BEFORE_ORIGIN = 16
_REFERENCE_MW = 6.3  # SCARDEC's mean
_NOISE_WAVES = 8


@dataclass(frozen=True)
class SyntheticModel:
    """How to draw an earthquake. The defaults resemble SCARDEC and are strictly self-similar.

    Self-similar means that the shape is drawn without regard to the moment M0, and stretched to a duration
    proportional to M0^(1/3): log subevent moment then has a slope of 1 against log M0.
    Gaussian pulses favour the Gaussian methods, so compare kernels with each `pulse_shape`.
    """

    scaling_slope: float = 1.0  # the mean count grows as M0^(1 - slope), which gives about this slope
    pulse_shape: str = "gaussian"  # or "triangle" or "brune"
    min_mw: float = 5.8
    max_mw: float = 9.0
    b_value: float = 0.8  # of the Gutenberg-Richter law between them
    duration_s: float = 6.4  # median at M0 = 1e18 N m
    duration_scatter: float = 0.22  # each scatter is a standard deviation of log10
    mean_subevents: float = 3.0  # at Mw 6.3; the count is 1 plus a Poisson number
    moment_scatter: float = 0.3  # among the subevents of one earthquake
    width_scatter: float = 0.1  # about σ ∝ (subevent moment)^(1/3)
    min_separation: float = 0.8  # between neighbouring peaks, over the sum of their σ; uniform
    max_separation: float = 1.8
    noise: float = 0.02  # RMS, as a share of the moment rate at each time
    noise_cycles: float = 10.0  # its band runs from 0 to this many cycles per duration
    noise_max_hz: float | None = None  # a fixed band instead, which is not self-similar
    smoothing_s: float = 0.0  # σ of a Gaussian blur, as of an instrument; not self-similar either

    def __post_init__(self) -> None:
        if self.pulse_shape not in PULSE_REACH:
            raise ParameterError(f"pulse_shape is {self.pulse_shape!r}. Use one of {', '.join(PULSE_REACH)}.")
        limits = {
            "scaling_slope": (0.5, 1.5),
            "min_mw": (5, 9.5),
            "max_mw": (self.min_mw, 9.5),
            "b_value": (0.01, 3),
            "duration_s": (1, 30),
            "duration_scatter": (0, 0.4),
            "mean_subevents": (1, 30),
            "moment_scatter": (0, 1),
            "width_scatter": (0, 0.5),
            "min_separation": (0.1, 10),
            "max_separation": (self.min_separation, 10),
            "noise": (0, 0.25),
            "noise_cycles": (0, 100),
            "noise_max_hz": (0, 7),
            "smoothing_s": (0, 10),
        }
        for name, (low, high) in limits.items():
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                raise ParameterError(f"{name} is {value}. Give a value from {low} to {high}.")


@dataclass(frozen=True, eq=False)
class TrueSubevents:
    """One entry per subevent put in, before noise and smoothing, ordered by STF and then by peak time."""

    stf_index: Ints  # position in the batch
    subevent_index: Ints  # from 1
    peak_time_s: Floats
    sigma_s: Floats  # of the Gaussian with the same peak rate and moment
    peak_rate_nm_s: Floats
    moment_nm: Floats
    moment_fraction: Floats  # of its earthquake's moment
    overlap: Floats  # share of its moment that lies under the sum of the other pulses, 0 to 1


def synthesize(
    indices: range, seed: int, model: SyntheticModel | None = None
) -> tuple[StfBatch, TrueSubevents]:
    """Earthquakes number `indices` of the catalog `seed`. Each depends on the seed and its number alone."""
    from scipy.special import ndtri

    from .synthetic_compiled import render

    model = model or SyntheticModel()
    size, waves, pulses = _uniform_draws(indices, seed)
    span = 1 - 10 ** (-model.b_value * (model.max_mw - model.min_mw))
    mw = model.min_mw - np.log10(1 - span * size[:, 0]) / model.b_value
    main_moment_nm = seismic_moment_nm(mw)
    scatter = 10 ** (model.duration_scatter * ndtri(size[:, 1]))
    duration_s = model.duration_s * np.cbrt(main_moment_nm / 1e18) * scatter
    counts = _counts(mw, size[:, 2], model)

    # One row per earthquake and one column per possible pulse, in arbitrary units of time.
    is_used = np.arange(MAX_SUBEVENTS) < counts[:, None]
    fraction, sigma = np.zeros(is_used.shape), np.zeros(is_used.shape)
    fraction[is_used] = 10 ** (model.moment_scatter * ndtri(pulses[:, 0][is_used]))
    fraction /= fraction.sum(axis=1, keepdims=True)
    sigma[is_used] = np.cbrt(fraction[is_used]) * 10 ** (model.width_scatter * ndtri(pulses[:, 1][is_used]))
    separation = model.min_separation + (model.max_separation - model.min_separation) * pulses[:, 2]
    peak = np.zeros(is_used.shape)
    np.cumsum(separation[:, 1:] * (sigma[:, 1:] + sigma[:, :-1]), axis=1, out=peak[:, 1:])
    before, after = PULSE_REACH[model.pulse_shape]
    start = np.min(peak - before * sigma, axis=1, where=is_used, initial=np.inf)
    stretch_s = duration_s / (np.max(peak + after * sigma, axis=1, where=is_used, initial=-np.inf) - start)

    stf_index, slot = np.nonzero(is_used)
    peak_time_s = (peak[is_used] - start[stf_index]) * stretch_s[stf_index]
    sigma_s = sigma[is_used] * stretch_s[stf_index]
    moment_nm = fraction[is_used] * main_moment_nm[stf_index]
    peak_rate_nm_s = moment_nm / (sigma_s * math.sqrt(2 * math.pi))

    record_s = 1.15 * duration_s + 4 * model.smoothing_s
    n_samples = _SAMPLES_BEFORE_ORIGIN + 2 + (record_s / STEP_S).astype(np.int64)
    offsets = np.concatenate([[0], np.cumsum(n_samples)])
    time_s = (np.arange(offsets[-1]) - np.repeat(offsets[:-1] + _SAMPLES_BEFORE_ORIGIN, n_samples)) * STEP_S
    band_hz = model.noise_cycles / duration_s[:, None] if model.noise_max_hz is None else model.noise_max_hz
    rate, overlap = render(
        time_s,
        offsets,
        np.concatenate([[0], np.cumsum(counts)]),
        np.column_stack([peak_time_s, sigma_s, peak_rate_nm_s]),
        list(PULSE_REACH).index(model.pulse_shape),
        model.noise * math.sqrt(2 / _NOISE_WAVES),
        2 * np.pi * band_hz * waves[:, 0],
        2 * np.pi * waves[:, 1],
        _blur(model.smoothing_s),
    )
    truth = TrueSubevents(
        stf_index, slot + 1, peak_time_s, sigma_s, peak_rate_nm_s, moment_nm, fraction[is_used], overlap
    )
    return StfBatch(time_s, rate, offsets), truth


def _uniform_draws(indices: range, seed: int) -> tuple[Floats, Floats, Floats]:
    """Each earthquake's own stretch of one random stream: for its size, its noise and its pulses."""
    if seed < 0:
        raise ParameterError(f"seed is {seed}. Give a whole number of 0 or more.")
    if indices and min(indices[0], indices[-1]) < 0:
        raise ParameterError(f"indices is {indices}. Earthquakes are numbered from 0.")
    ends = np.cumsum([3, 2 * _NOISE_WAVES, 3 * MAX_SUBEVENTS]).tolist()
    draws = np.empty((len(indices), ends[-1]))
    stream = np.random.PCG64(seed)
    generator = np.random.Generator(stream)
    position = 0
    for row, index in zip(draws, indices, strict=True):
        if index != position:
            stream.advance((index - position) * len(row) % 2**128)
        generator.random(out=row)
        position = index + 1
    size, waves, pulses = np.split(np.maximum(draws, 2.0**-53, out=draws), ends[:-1], axis=1)
    return size, waves.reshape(-1, 2, _NOISE_WAVES), pulses.reshape(-1, 3, MAX_SUBEVENTS)


def _counts(mw: Floats, uniform: Floats, model: SyntheticModel) -> Ints:
    """1 plus a Poisson number, by inverting its distribution; at most `MAX_SUBEVENTS`."""
    mean = model.mean_subevents * 10 ** (1.5 * (mw - _REFERENCE_MW) * (1 - model.scaling_slope))
    extra = np.maximum(mean - 1, 0)
    probability = np.exp(-extra)
    cumulative = np.zeros(len(mw))
    counts = np.ones(len(mw), np.int64)
    for k in range(1, MAX_SUBEVENTS):
        cumulative += probability
        counts += uniform > cumulative
        probability *= extra / k
    return counts


def _blur(sigma_s: float) -> Floats:
    """Weights of a Gaussian blur, which sum to 1; a single weight for none."""
    reach = int(4 * sigma_s / STEP_S)
    if not reach:
        return np.ones(1)
    weights: Floats = np.exp(-0.5 * (np.arange(-reach, reach + 1) * STEP_S / sigma_s) ** 2)
    return weights / float(weights.sum())

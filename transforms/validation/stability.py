"""How much of a Gaussian decomposition survives small changes to the STF and the method."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..errors import ParameterError, require_count, require_number
from ..stf import STEP_S, Floats, Ints, StfBatch
from ..subevents.kernels import load_kernel
from ..subevents.methods import MAX_WINDOW_SAMPLES, Method
from ..subevents.pulses import Pulses
from ..subevents.results import BatchDecomposition
from .truth import matching_rows

if TYPE_CHECKING:
    from ..subevents.scaled import CellFit

_TAIL = 0.05  # share of the trials left out at each end of an interval
_NOISE_SAMPLES = 2**14
_SCALED_STEPS = 256  # the cells of a scaled method get the noise of this many of SCARDEC's steps, or 18 s


@dataclass(frozen=True)
class Perturbations:
    """What changes from trial to trial. Every trial changes all of it, each part uniformly over its range.

    A scaled method has no window and no phase. Its noise has the band that `noise_max_hz` gives an STF of
    18 s, and as much noise as was measured in the STF itself is added.

    Attributes:
        trials: How many times each STF is decomposed.
        seed: Fixes the trials.
        window_samples: Each end of the fitting window moves by up to this many samples, either way.
        threshold_change: The threshold changes by up to this share of itself, either way.
        phase_steps: The STF is sampled later by up to this share of a step, by linear interpolation.
        noise: RMS of Gaussian noise, as a share of the moment rate at each time.
        noise_max_hz: The noise is white up to this frequency, and has nothing above.
    """

    trials: int = 32
    seed: int = 0
    window_samples: int = 1
    threshold_change: float = 0.2
    phase_steps: float = 1.0
    noise: float = 0.01
    noise_max_hz: float = 0.5

    def __post_init__(self) -> None:
        require_count("trials", self.trials, 1, 10_000)
        require_count("seed", self.seed, 0, 2**63 - 1)
        require_count("window_samples", self.window_samples, 0, MAX_WINDOW_SAMPLES)
        require_number("threshold_change", self.threshold_change, 0, 1, is_low_allowed=True)
        if not 0 <= self.phase_steps <= 1:
            raise ParameterError(f"phase_steps must be from 0 to 1, not {self.phase_steps!r}.")
        require_number("noise", self.noise, 0, 0.25, is_low_allowed=True)
        require_number("noise_max_hz", self.noise_max_hz, 0.01, 7, is_low_allowed=True)


# A trial of a joint fit costs as much as several published ones, so there are fewer.
SCALED_PERTURBATIONS = Perturbations(trials=16)


@dataclass(frozen=True, eq=False)
class SubeventStability:
    """One entry per subevent of the decomposition, in its order."""

    stf_index: Ints
    subevent_index: Ints
    support: Floats  # share of the trials that find it
    moment_low_nm: Floats  # central 90% of those trials, widened to hold its own moment; NaN if none
    moment_high_nm: Floats


@dataclass(frozen=True, eq=False)
class CountStability:
    """One entry per STF of the batch."""

    count_low: Ints  # central 90% of the trials' subevent counts, widened to hold its own count
    count_high: Ints
    count_support: Floats  # share of the trials that give its own count


@dataclass(frozen=True, eq=False)
class BatchStability:
    """The stability of every STF of a batch."""

    stfs: CountStability
    subevents: SubeventStability


def assess_batch(
    batch: StfBatch,
    decomposition: BatchDecomposition,
    method: Method,
    perturbations: Perturbations | None = None,
) -> BatchStability:
    """Decompose `batch` again in each trial, and compare with `decomposition`, its result under `method`.

    A trial finds a subevent by the rule of `truth.match_subevents`. An STF's result depends on its samples
    and the seed alone.
    """
    if method.kernel != "gaussian" or (method.is_refined and not method.is_scaled):
        raise ParameterError(f"method must be Gaussian and not refined, which {method.name!r} is not.")
    perturbations = perturbations or Perturbations()
    own, own_counts = decomposition.subevents, decomposition.stfs.n_subevents
    moments = np.full((perturbations.trials, len(own.stf_index)), np.nan)
    counts = np.empty((perturbations.trials, len(batch)))
    fit = decomposition.cell_fit
    trials = (
        _scaled_trials(fit, method, perturbations) if fit else _published_trials(batch, method, perturbations)
    )
    for trial, pulses in enumerate(trials):
        own_rows, trial_rows = matching_rows(own, pulses)
        moments[trial, own_rows] = pulses.moment_nm[trial_rows]
        counts[trial] = np.bincount(pulses.stf_index, minlength=len(batch))
    low, high = _interval(counts, own_counts.astype(np.float64))
    return BatchStability(
        CountStability(low.astype(np.int64), high.astype(np.int64), np.mean(counts == own_counts, axis=0)),
        SubeventStability(
            own.stf_index,
            own.subevent_index,
            np.mean(~np.isnan(moments), axis=0),
            *_interval(moments, own.moment_nm),
        ),
    )


def _published_trials(batch: StfBatch, method: Method, changes: Perturbations) -> Iterator[Pulses]:
    from ..resampling import resample_batch

    records = resample_batch(batch)
    time, rate, offsets = records.time_s, records.moment_rate_nm_s, records.offsets
    # The last sample of each STF moves along its time step with its rate unchanged.
    time_change, rate_change = np.diff(time, append=0), np.diff(rate, append=0)
    time_change[offsets[1:] - 1], rate_change[offsets[1:] - 1] = STEP_S, 0
    in_noise = _places_in_noise(offsets)
    for changed, shift, gain, _ in _draws(method, changes):
        shifted = StfBatch(time + shift * time_change, (rate + shift * rate_change) * gain[in_noise], offsets)
        yield load_kernel(method.kernel).find(shifted, changed)[0]


def _scaled_trials(fit: "CellFit", method: Method, changes: Perturbations) -> Iterator[Pulses]:
    """Each trial starts from the pulses that were found, and may move, remove and add some."""
    cells, lengths = fit.cells, np.diff(fit.cells.offsets)
    in_gain, in_white = _places_in_noise(cells.offsets, _SCALED_STEPS), _places_in_noise(cells.offsets)
    own_noise = np.repeat(np.sqrt(cells.noise_power), lengths)
    for changed, _, gain, white in _draws(method, changes):
        rates = cells.rates * gain[in_gain] + own_noise * white[in_white]
        yield fit.refitted(rates, changed.threshold, is_rough=True).pulses()


def _places_in_noise(offsets: Ints, stretch_to: int | None = None) -> Ints:
    """Each sample's index in a trial's noise, which follows from its STF's length, not from the batch."""
    lengths = np.repeat(np.diff(offsets), np.diff(offsets))
    index = np.arange(offsets[-1]) - np.repeat(offsets[:-1], np.diff(offsets))
    places: Ints = 7919 * lengths + (index * stretch_to // lengths if stretch_to else index)
    return places % _NOISE_SAMPLES


def _draws(method: Method, changes: Perturbations) -> Iterator[tuple[Method, float, Floats, Floats]]:
    """Each trial's method, shift in steps, factors on the rate, and white noise of variance 1.

    The first two form a Latin hypercube, so few trials suffice.
    """
    frequency_hz = np.fft.rfftfreq(_NOISE_SAMPLES, STEP_S)
    in_band = (frequency_hz > 0) & (frequency_hz <= changes.noise_max_hz)
    random = np.random.default_rng(changes.seed)
    levels = (np.arange(changes.trials) + 0.5) / changes.trials
    for before, after, threshold, phase in random.permuted(np.tile(levels, (4, 1)), axis=1).T.tolist():
        white = random.standard_normal(_NOISE_SAMPLES)
        noise = np.fft.irfft(np.fft.rfft(white) * in_band)
        changed = replace(
            method,
            samples_before=_moved(method.samples_before, before, changes.window_samples),
            samples_after=_moved(method.samples_after, after, changes.window_samples),
            threshold=min(method.threshold * (1 + changes.threshold_change * (2 * threshold - 1)), 0.999),
        )
        yield changed, phase * changes.phase_steps, 1 + changes.noise / noise.std() * noise, white


def _moved(samples: int, level: float, reach: int) -> int:
    """The window's end for a level from 0 to 1, which spans `reach` samples to either side."""
    return min(max(samples - reach + int(level * (2 * reach + 1)), 1), MAX_WINDOW_SAMPLES)


def _interval(trials: Floats, own: Floats) -> tuple[Floats, Floats]:
    """The central values of each column that are not NaN, widened to hold `own`."""
    ordered = np.sort(trials, axis=0)  # NaN goes last
    known = np.sum(~np.isnan(trials), axis=0)
    left_out, columns = (_TAIL * known).astype(np.int64), np.arange(len(own))
    low, high = ordered[left_out, columns], ordered[known - 1 - left_out, columns]
    return np.minimum(low, own), np.maximum(high, own)

"""An STF in units of its own: averaged into the widest even cells that keep its detail, with its noise.

Neighbouring samples are averaged in pairs, again and again, for as long as the curve stays smooth or its
roughness is only noise. A clean pulse so ends up 3 to 6 cells to a σ, however long it lasts and however
finely it was sampled, and a coarse record keeps its samples. Nothing here is in seconds or newton metres.
"""

import math
from dataclasses import dataclass

import numpy as np
from numba import njit

from ..arrays import Bools, Floats, Ints, slices
from ..measures import samples_above
from ..shapes.outline import cell_means, peak_rate_nm_s, record_length_s, sampling_step_s
from ..stf import StfBatch
from ..support import EFFECTIVE_LEVEL, SUPPORT_LEVEL

MAX_CELLS = 4096  # across the pulses; a curve with more detail is averaged further
_MIN_CELLS = 16  # across the record
_MAX_BEND = 0.3  # in thresholds: how far a cell of a smooth curve may be from the mean of its neighbours
MIN_SAMPLES_IN_PULSE = 4  # above a tenth of the peak: one more than a Gaussian has parameters
NOISE_PEAK = 3.0  # in standard deviations: a bump that noise often makes
_STANDS_OUT = 4.5  # and one that it hardly ever makes
_MIN_TROUGHS = 6  # fewer dips below zero are lobes, not noise
_JITTER = 0.1  # in steps: times this close to an even grid were only rounded
_QUANTUM = 2.0**-24  # of the peak: rounding to it gives a stretched STF the very same cells


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of each STF of a batch, from a little before its first pulse to a little after its last."""

    rates: Floats  # as shares of the STF's highest cell; STF i is the slice offsets[i]:offsets[i + 1]
    offsets: Ints
    # The rest have one entry per STF.
    start_s: Floats  # the time of the first cell's centre
    step_s: Floats
    peak_rate_nm_s: Floats  # of the highest cell
    record_s: Floats  # two columns: the times of the first and the last sample
    blur: Floats  # in cells²: what averaging has added to the σ² of every pulse
    active: Floats  # two columns: the first and the last cell in which a pulse may peak
    noise: Floats  # standard deviation in a cell, as a share of the highest
    noise_power: Floats  # the variance of the white noise that would feign as large a pulse
    sample_noise: Floats  # as `noise`, but in one of the original samples
    is_resolved: Bools  # enough samples lie on the pulse to fit it

    @property
    def is_level(self) -> Bools:
        """Whether each STF is constant but for its noise."""
        return 1 - np.minimum.reduceat(self.rates, self.offsets[:-1]) <= 2 * NOISE_PEAK * self.noise

    @property
    def end_level(self) -> Floats:
        """The rate above which an end of the record shows that it was cut short."""
        return np.maximum(EFFECTIVE_LEVEL, NOISE_PEAK * self.noise)

    @property
    def moment_nm(self) -> Floats:
        """Each STF's moment in these cells. Negative rates count only if they are noise, which cancels."""
        floor = -NOISE_PEAK * np.repeat(self.noise, np.diff(self.offsets))
        area = np.add.reduceat(np.maximum(self.rates, floor), self.offsets[:-1])
        return area * self.peak_rate_nm_s * self.step_s


def cells_of(stfs: StfBatch, threshold: float) -> Cells:
    """The cells that resolve every pulse higher than `threshold` times the STF's maximum."""
    rates, offsets, start_s, step_s, blur = _even_samples(stfs)
    peak = peak_rate_nm_s(stfs)
    rates = np.rint(rates / np.repeat(peak * _QUANTUM, np.diff(offsets))) * _QUANTUM
    found = np.empty((len(stfs), 9))
    _coarsen_all(rates, offsets, float(threshold), found)
    run, begin, end, first, last, highest, noise, power, white = found.T
    lengths = (end - begin).astype(np.int64)
    return Cells(
        rates=rates[slices(offsets[:-1] + begin.astype(np.int64), lengths)] / np.repeat(highest, lengths),
        offsets=np.concatenate([[0], np.cumsum(lengths)]),
        start_s=start_s + step_s * (run * begin + (run - 1) / 2),
        step_s=step_s * run,
        peak_rate_nm_s=peak * highest,
        record_s=stfs.time_s[np.column_stack([stfs.offsets[:-1], stfs.offsets[1:] - 1])],
        blur=(blur + (run**2 - 1) / 12) / run**2,
        active=np.column_stack([first - begin, last - begin]),
        noise=noise / highest,
        noise_power=power / highest**2,
        sample_noise=np.maximum(white, noise) / highest,
        is_resolved=samples_above(stfs, EFFECTIVE_LEVEL) >= MIN_SAMPLES_IN_PULSE,
    )


def _even_samples(stfs: StfBatch) -> tuple[Floats, Ints, Floats, Floats, Floats]:
    """Evenly spaced rates with their offsets, and each STF's first time, step and blur in steps².

    An unevenly sampled STF is averaged at its usual step.
    """
    time_s, offsets, lengths = stfs.time_s, stfs.offsets, np.diff(stfs.offsets)
    start_s, step_s, blur = time_s[offsets[:-1]], record_length_s(stfs) / (lengths - 1), np.zeros(len(stfs))
    on_grid_s = time_s - np.arange(len(time_s)) * np.repeat(step_s, lengths)  # constant if the steps are even
    spread_s = np.maximum.reduceat(on_grid_s, offsets[:-1]) - np.minimum.reduceat(on_grid_s, offsets[:-1])
    uneven = np.flatnonzero(spread_s > 2 * _JITTER * step_s)
    if not len(uneven):
        return stfs.moment_rate_nm_s, offsets, start_s, step_s, blur
    pieces, usual_s = np.split(stfs.moment_rate_nm_s, offsets[1:-1]), sampling_step_s(stfs)
    for index in uneven:
        time, rate = time_s[offsets[index] : offsets[index + 1]], pieces[index]
        loud = np.flatnonzero(np.abs(rate) >= SUPPORT_LEVEL * rate.max())
        first_s, last_s = time[max(loud[0] - 1, 0)], time[min(loud[-1] + 1, len(time) - 1)]
        count = int(min((last_s - first_s) / usual_s[index] + 0.501, 2 * max(len(time), MAX_CELLS)))
        edges_s, step_s[index] = np.linspace(first_s, last_s, max(count, 2) + 1, retstep=True)
        pieces[index], start_s[index] = cell_means(time, rate, edges_s), first_s + step_s[index] / 2
        blur[index] = 1 / 12 + (usual_s[index] / step_s[index]) ** 2 / 6  # the cell, and the interpolation
    return np.concatenate(pieces), np.cumsum([0, *map(len, pieces)]), start_s, step_s, blur


@njit(cache=True, nogil=True, error_model="numpy")
def _white_noise(rates: Floats) -> float:
    """The standard deviation of white noise where the moment is released, or 0 if none shows.

    Scaled differences of the 4th and of the 8th order are alike for such noise. For pulses, even barely
    resolved ones, those of the higher order are much smaller.
    """
    count = len(rates) - 8
    if count < _MIN_CELLS:
        return 0.0
    low, high, weights = np.empty(count), np.empty(count), np.empty(count)
    for i in range(count):
        mid, one, two = rates[i + 4], rates[i + 3] + rates[i + 5], rates[i + 2] + rates[i + 6]
        three, four = rates[i + 1] + rates[i + 7], rates[i] + rates[i + 8]
        low[i] = abs(6 * mid - 4 * one + two) / math.sqrt(70)
        high[i] = abs(70 * mid - 56 * one + 28 * two - 8 * three + four) / math.sqrt(12870)
        weights[i] = (mid + one + two + three + four) ** 2
    noise = _typical(high, weights)
    return math.sqrt(math.pi / 2) * noise if noise > 0.7 * _typical(low, weights) else 0.0


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc"})
def _typical(sizes: Floats, weights: Floats) -> float:
    """A weighted mean without the sizes above four times itself, which come from corners and steps."""
    mean = math.inf
    for _ in range(4):
        total, weight = 0.0, 1e-300
        for i in range(len(sizes)):
            kept = weights[i] if sizes[i] <= 4 * mean else 0.0
            total += kept * sizes[i]
            weight += kept
        mean = total / weight
    return mean


@njit(cache=True, nogil=True, error_model="numpy")
def _trough_noise(rates: Floats) -> tuple[float, float]:
    """The standard deviation and the power of noise of any colour, from the dips below zero.

    The two largest dips are left out, since deconvolution leaves a lobe on each side of a pulse.
    """
    troughs = cells = 0
    total = squares = largest = second = 0.0
    for i in range(len(rates) + 1):
        if i < len(rates) and rates[i] < 0:
            squares += rates[i] ** 2
            cells += 1
        elif squares:
            largest, second = max(largest, squares), max(second, min(largest, squares))
            troughs, total, squares = troughs + 1, total + squares, 0.0
    if troughs < _MIN_TROUGHS:
        return 0.0, 0.0
    total = max(total - largest - second, 0.0)
    return math.sqrt(total / cells), total / (2 * (troughs - 2))  # white noise dips for two cells on average


@njit(cache=True, nogil=True, error_model="numpy")
def _is_smooth(rates: Floats, run: int, threshold: float, noise: float) -> bool:
    """Whether the means of runs of cells bend no more than a smooth curve does, or than their noise."""
    count = len(rates) // run
    before = here = highest = bend = 0.0
    for i in range(count):
        after = 0.0
        for j in range(run):
            after += rates[i * run + j] / run
        if i >= 2:
            bend = max(bend, abs(here - (before + after) / 2))
        before, here, highest = here, after, max(highest, after)
    noisy_bend = (math.sqrt(2 * math.log(count)) + 1) * noise * math.sqrt(1.5 / run)
    return bend <= max(_MAX_BEND * threshold * highest, noisy_bend)


@njit(cache=True, nogil=True, error_model="numpy")
def _active(rates: Floats, threshold: float, noise: float) -> tuple[int, int, float]:
    """The first and last cell of the pulses with their flanks, and the highest rate."""
    highest = _QUANTUM
    for rate in rates:
        highest = max(highest, rate)
    level = min(max(min(threshold, EFFECTIVE_LEVEL) / 2 * highest, _STANDS_OUT * noise), highest / 2)
    first, last = 0, len(rates) - 1
    while first < last and rates[first] < level:
        first += 1
    while last > first and rates[last] < level:
        last -= 1
    for _ in range(2 * (last - first + 1)):
        first -= first > 0 and rates[first] > SUPPORT_LEVEL * highest
        last += last < len(rates) - 1 and rates[last] > SUPPORT_LEVEL * highest
    return first, last, highest


@njit(cache=True, nogil=True, error_model="numpy")
def _coarsen_all(all_rates: Floats, offsets: Ints, threshold: float, found: Floats) -> None:
    """Average each STF into the start of its slice, and fill its row of `found` for `cells_of`."""
    for stf in range(len(found)):
        rates, run = all_rates[offsets[stf] : offsets[stf + 1]], 1
        white = _white_noise(rates)
        while True:
            cell_white = white / math.sqrt(run)
            noise, power = _trough_noise(rates)
            noise, power = max(noise, cell_white), max(power, cell_white**2)
            first, last, highest = _active(rates, threshold, noise)
            pair = 2 + 0 * run  # not a literal, for which `_is_smooth` would be compiled again
            # Noise hides the bends that averaging blurs, so under noise the next halving must be safe too.
            if last - first < MAX_CELLS and not (
                len(rates) >= 2 * _MIN_CELLS
                and (
                    _is_smooth(rates, pair, threshold, 0.0)
                    or (
                        white > 0
                        and _is_smooth(rates, pair, threshold, cell_white)
                        and _is_smooth(rates, 2 * pair, threshold, cell_white)
                    )
                )
            ):
                break
            for i in range(len(rates) // 2):
                rates[i] = (rates[2 * i] + rates[2 * i + 1]) / 2
            rates, run = rates[: len(rates) // 2], 2 * run
        margin = (last - first) // 8 + 4  # the quiet around the STF, which keeps pulses from spreading
        row = found[stf]
        row[0], row[1], row[2] = run, max(first - margin, 0), min(last + margin + 1, len(rates))
        row[3], row[4], row[5], row[6], row[7], row[8] = first, last, highest, noise, power, white

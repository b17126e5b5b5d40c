"""`gaussian_scaled`: Gaussians fitted together on the STF's own time scale.

The STF is averaged into `Cells`, and a Gaussian starts at each of their clear peaks. From there the pulses
are fitted, added and removed as in `refined`, except that each must also stand out of the noise.
The whole record counts, before the origin too, and so do negative rates.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numba import njit

from ..arrays import Bools, Floats, Ints
from ..ranges import swings_about_zero
from ..stf import StfBatch
from .cells import NOISE_PEAK, Cells
from .gaussian_count import FINE, MAX_PULSES, NEED, choose
from .gaussian_fit import CENTRE, HEIGHT, SIGMA, fit
from .peaks import clear_peaks
from .pulses import Pulses, SearchRules
from .refined_compiled import subtract_gaussian

MIN_SIGMA_CELLS = 0.75  # a narrower pulse has under two samples above half its height
_MIN_GAIN = 25.0  # in noise powers: a pulse must lower the sum of squares as 5 standard deviations would
_STF = 4  # the column of a row of pulses, after those of `gaussian_count`, that holds its STF
_erf = np.frompyfunc(math.erf, 1, 1)


@dataclass(frozen=True, eq=False)
class CellFit:
    """Gaussians in the units of their cells: rows of height, centre, σ, need and STF, ordered by STF."""

    cells: Cells
    rows: Floats
    bounds: Floats  # for each STF, the lowest and the highest height, centre and σ
    n_peaks: Ints  # of each STF's cells

    @classmethod
    def of(cls, cells: Cells, rules: SearchRules) -> "CellFit":
        """Fit each STF's cells, starting from their peaks."""
        first, last = cells.active.T
        bounds = np.zeros((len(first), 2, 3))
        bounds[:, 1, HEIGHT] = np.inf
        bounds[:, :, CENTRE] = cells.active
        bounds[:, 0, SIGMA] = MIN_SIGMA_CELLS
        bounds[:, 1, SIGMA] = np.maximum(rules.max_width_ratio * (last - first + 1) / 4, MIN_SIGMA_CELLS)
        rows = np.zeros((len(cells.rates) // 2 + len(first), 5))
        count = _start_all(cells.rates, cells.offsets, cells.noise, bounds, float(rules.threshold), rows)
        n_peaks = np.bincount(rows[:count, _STF].astype(np.int64), minlength=len(first))
        start = cls(cells, rows[:count], bounds, n_peaks)
        found = start.refitted(cells.rates, rules.threshold, is_rough=False)
        has_pulse = cells.is_resolved & ~cells.is_level & ~swings_about_zero(cells.rates, cells.offsets)
        return replace(found, rows=found.rows[has_pulse[found.stf_index]])

    @property
    def stf_index(self) -> Ints:
        """The STF of each row."""
        return self.rows[:, _STF].astype(np.int64)

    @property
    def is_full(self) -> Bools:
        """Whether each STF has as many peaks as can be fitted."""
        return self.n_peaks >= MAX_PULSES

    def refitted(self, rates: Floats, threshold: float, *, is_rough: bool) -> "CellFit":
        """The fit of other rates in the same cells, starting from those pulses that reach the threshold."""
        cells = self.cells
        rows = np.empty((len(cells.noise) * MAX_PULSES, 5))
        levels, gains = np.maximum(threshold, NOISE_PEAK * cells.noise), _MIN_GAIN * cells.noise_power
        starts = self.rows[self._highest_rate(rates) > levels[self.stf_index]]
        start_offsets = np.searchsorted(starts[:, _STF], np.arange(len(cells.offsets)))
        count = _choose_all(
            rates,
            cells.offsets,
            starts,
            start_offsets,
            self.bounds,
            float(threshold),
            levels,
            gains,
            is_rough,
            rows,
        )
        return replace(self, rows=rows[np.lexsort((rows[:count, CENTRE], rows[:count, _STF]))])

    def _highest_rate(self, rates: Floats) -> Floats:
        """The highest of the rates at each pulse's centre and one σ to either side."""
        first, end = self.cells.offsets[self.stf_index], self.cells.offsets[self.stf_index + 1]
        places = np.rint(self.rows[:, CENTRE] + np.outer([-1, 0, 1], self.rows[:, SIGMA])).astype(np.int64)
        highest: Floats = rates[np.clip(first + places, first, end - 1)].max(axis=0)
        return highest

    def pulses(self) -> Pulses:
        """The pulses in seconds and newton metres, without the blur of the cells."""
        cells, stf = self.cells, self.stf_index
        height, centre, blurred = self.rows[:, :NEED].T
        sigma = np.sqrt(np.maximum(blurred**2 - cells.blur[stf], (blurred / 2) ** 2))
        peak_rate, sigma_s = cells.peak_rate_nm_s[stf] * height * blurred / sigma, sigma * cells.step_s[stf]
        values, (lowest, highest) = self.rows[:, CENTRE:NEED], self.bounds[stf, :, CENTRE:].swapaxes(0, 1)
        peak_time_s = cells.start_s[stf] + centre * cells.step_s[stf]
        to_start, to_end = _erf((cells.record_s[stf].T - peak_time_s) / (math.sqrt(2) * sigma_s))
        share_in_record = (to_end - to_start).astype(np.float64) / 2
        return Pulses(
            stf_index=stf,
            peak_time_s=peak_time_s,
            peak_rate_nm_s=peak_rate,
            width=sigma_s,
            moment_nm=math.sqrt(2 * math.pi) * peak_rate * sigma_s * share_in_record,
            is_at_bound=((values <= lowest) | (values >= highest)).any(axis=1),
        )


def residual_of(stfs: StfBatch, pulses: Pulses) -> Floats:
    """The samples less the sum of the Gaussians."""
    residual, offsets = stfs.moment_rate_nm_s.copy(), stfs.offsets.tolist()
    columns = pulses.stf_index, pulses.peak_time_s, pulses.peak_rate_nm_s, pulses.width
    for stf, *pulse in zip(*(column.tolist() for column in columns), strict=True):
        span = slice(offsets[stf], offsets[stf + 1])
        subtract_gaussian(stfs.time_s[span], residual[span], *pulse)
    return residual


@njit(cache=True, nogil=True, error_model="numpy")
def _start_all(
    all_rates: Floats, offsets: Ints, noise: Floats, bounds: Floats, threshold: float, rows: Floats
) -> int:
    """Put a pulse in `rows` for each peak above the threshold that clear dips part from its neighbours."""
    count = 0
    for stf in range(len(noise)):
        rates, first = all_rates[offsets[stf] : offsets[stf + 1]], count
        level, dip = max(threshold, NOISE_PEAK * noise[stf]), max(threshold / 2, 2 * NOISE_PEAK * noise[stf])
        for top in clear_peaks(rates, level, dip)[:MAX_PULSES]:
            rows[count, HEIGHT], rows[count, _STF] = rates[top], stf
            rows[count, CENTRE] = min(max(top, bounds[stf, 0, CENTRE]), bounds[stf, 1, CENTRE])
            reach, room = 1, min(top, len(rates) - top - 1)  # to where the nearer flank has fallen to half
            while reach <= room and 2 * min(rates[top - reach], rates[top + reach]) > rates[top]:
                reach += 1
            if count > first:
                gap = rows[count, CENTRE] - rows[count - 1, CENTRE]
                rows[count - 1, SIGMA] = max(min(rows[count - 1, SIGMA], gap / 2), MIN_SIGMA_CELLS)
                reach = min(reach, int(0.6 * gap) + 1)
            rows[count, SIGMA] = min(max((reach - 0.5) / 1.177, MIN_SIGMA_CELLS), bounds[stf, 1, SIGMA])
            count += 1
    return count


@njit(cache=True, nogil=True, error_model="numpy")
def _choose_all(
    all_rates: Floats,
    offsets: Ints,
    starts: Floats,
    start_offsets: Ints,
    bounds: Floats,
    threshold: float,
    levels: Floats,
    min_gains: Floats,
    is_rough: bool,
    rows: Floats,
) -> int:
    """Fit each STF from its rows of `starts`, put the pulses in `rows`, and return their number."""
    total, pulses = 0, np.empty((MAX_PULSES, 4))
    for stf in range(len(levels)):
        rates, count = all_rates[offsets[stf] : offsets[stf + 1]], start_offsets[stf + 1] - start_offsets[stf]
        for k in range(count):
            for j in range(4):
                pulses[k, j] = starts[start_offsets[stf] + k, j]
        count = choose(rates, pulses, count, bounds[stf], threshold, levels[stf], min_gains[stf])
        if not is_rough:
            fit(rates, pulses[:count], bounds[stf], FINE)
        for k in range(count):
            for j in range(4):
                rows[total, j] = pulses[k, j]
            rows[total, _STF] = stf
            total += pulses[k, HEIGHT] > 0
    return total

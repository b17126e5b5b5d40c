"""The compiled scan behind the published estimator. A stream and a replay run the same function."""

import math

import numpy as np
from numba import njit

from ..magnitude import moment_magnitude
from ..resampling import capacity, resample_into, resample_with_delays
from ..stf import Floats, Ints, StfBatch
from ..subevents.forward_pass import GAUSSIAN_REACH, best_width, new_table
from ..subevents.gaussian import SIGMAS_S
from .rule import WarningRule

_BEFORE, _AFTER = 5, 4
# Columns of the table of updates. The last two hold the peak rates and magnitudes in rising order.
_TIME, _ISSUED, _PEAK, _SIGMA, _MOMENT, _MW, _ESTIMATE, _RELEASED, _RATE, _HIGHEST = range(10)
_SORTED_PEAK, _SORTED_MW = 10, 11
_COLUMNS = 12


@njit(cache=True, nogil=True, error_model="numpy")
def _scan(
    time: Floats,
    rate: Floats,
    known_s: Floats,
    residual: Floats,
    released: Floats,
    done: int,
    rule: Floats,
    sigmas: Floats,
    table: Floats,
    updates: Floats,
    count: int,
) -> int:
    """Take in the samples from `done` on, one by one. Returns the new number of updates."""
    min_sigma_s, min_ratio, slope, intercept = rule[0], rule[1], rule[2], rule[3]
    for now in range(done, len(time)):
        residual[now] = rate[now]
        for k in range(count):
            x = (time[now] - updates[k, _TIME]) / updates[k, _SIGMA]
            if x < GAUSSIAN_REACH:
                residual[now] -= updates[k, _PEAK] * math.exp(-0.5 * x * x)
        released[now] = 0.0
        if now:
            mean_rate = (max(rate[now], 0.0) + max(rate[now - 1], 0.0)) / 2
            released[now] = released[now - 1] + mean_rate * (time[now] - time[now - 1])

        i = now - _AFTER
        if i < 1 or time[i] <= 0:
            continue
        peak = residual[i]
        if not (peak > 0 and peak > residual[i - 1] and peak > residual[i + 1]):
            continue
        if count:
            median = (updates[(count - 1) // 2, _SORTED_PEAK] + updates[count // 2, _SORTED_PEAK]) / 2
            if peak < min_ratio * median:
                continue
        first = max(i - _BEFORE, 0)
        gaussian = sigmas[:0]  # the profile without a table of heights
        sigma = sigmas[best_width(time, residual, i, i - first, now - i, sigmas, gaussian, table)]
        moment = peak * sigma * math.sqrt(2 * math.pi)
        if (not count and sigma <= min_sigma_s) or min(moment, released[now]) <= 0:
            continue

        for j in range(first, now + 1):
            x = (time[j] - time[i]) / sigma
            residual[j] -= peak * math.exp(-0.5 * x * x)
        mw = slope * math.log10(moment) + intercept
        for column, value in ((_SORTED_PEAK, peak), (_SORTED_MW, mw)):
            k = count
            while k and updates[k - 1, column] > value:
                updates[k, column] = updates[k - 1, column]
                k -= 1
            updates[k, column] = value
        row = updates[count]
        row[_TIME], row[_ISSUED], row[_PEAK], row[_SIGMA] = time[i], known_s[now], peak, sigma
        row[_MOMENT], row[_MW], row[_RELEASED] = moment, mw, released[now]
        row[_ESTIMATE] = (updates[count // 2, _SORTED_MW] + updates[(count + 1) // 2, _SORTED_MW]) / 2
        row[_RATE] = row[_HIGHEST] = rate[i]
        for j in range(now + 1):
            row[_HIGHEST] = max(row[_HIGHEST], rate[j])
        count += 1
    return count


def _packed(rule: WarningRule) -> Floats:
    return np.array([rule.min_sigma_s, rule.min_amplitude_ratio, rule.slope, rule.intercept], np.float64)


def _finished(updates: Floats) -> Floats:
    """Rows in the order of MagnitudeUpdate's fields from `time_s` on."""
    rows = updates[:, :_SORTED_PEAK].copy()
    rows[:, _RELEASED] = moment_magnitude(rows[:, _RELEASED].copy())
    return rows


def scan_batch(stfs: StfBatch, rule: WarningRule) -> tuple[Ints, Floats]:
    """The STF and the row of every update."""
    records, known_s = resample_with_delays(stfs)
    time, rate, offsets = records.time_s, records.moment_rate_nm_s, records.offsets.tolist()
    residual, released = np.empty((2, len(time)))
    updates = np.empty((len(time), _COLUMNS))
    packed, table = _packed(rule), new_table(SIGMAS_S, _BEFORE, _AFTER)
    counts, total = np.zeros(len(stfs), dtype=np.int64), 0
    for s in range(len(stfs)):
        span = slice(offsets[s], offsets[s + 1])
        samples = time[span], rate[span], known_s[span]
        counts[s] = count = _scan(
            *samples, residual, released, 0, packed, SIGMAS_S, table, updates[total:], 0
        )
        total += count
    return np.repeat(np.arange(len(stfs)), counts), _finished(updates[:total])


def _with_room(array: Floats, length: int, axis: int) -> Floats:
    """The array, or a longer copy. Doubling keeps the cost per sample constant."""
    if array.shape[axis] >= length:
        return array
    return np.pad(array, [(0, length if k == axis else 0) for k in range(array.ndim)])


class Stream:
    """The state of one scan between chunks."""

    def __init__(self, rule: WarningRule) -> None:
        self._rule, self._table = _packed(rule), new_table(SIGMAS_S, _BEFORE, _AFTER)
        self._fed = np.empty((2, 256))
        self._resampled = np.empty((5, 256))
        self._updates = np.empty((256, _COLUMNS))
        self._n_fed = self._n_resampled = self._n_updates = 0

    def extend(self, time: Floats, rate: Floats) -> Floats:
        """Add samples that follow the earlier ones, and return the rows of the new updates."""
        n = self._n_fed + len(time)
        self._fed = _with_room(self._fed, n, axis=1)
        self._fed[:, self._n_fed : n] = time, rate
        room = int(capacity(time[-1:] - self._fed[0, 0])[0])
        self._resampled = _with_room(self._resampled, room, axis=1)
        self._updates = _with_room(self._updates, room, axis=0)
        new_time, new_rate, known_s, residual, released = self._resampled
        done, before = self._n_resampled, self._n_updates
        end = resample_into(self._fed[0, :n], self._fed[1, :n], new_time, new_rate, known_s, done)
        samples = new_time[:end], new_rate, known_s, residual, released
        self._n_updates = _scan(*samples, done, self._rule, SIGMAS_S, self._table, self._updates, before)
        self._n_fed, self._n_resampled = n, end
        return _finished(self._updates[before : self._n_updates])

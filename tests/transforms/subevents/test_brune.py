import numpy as np
import pytest

from stfdb.transforms import Stf, decompose
from tests.transforms.pulses import clock, gaussian


def best_corner_hz(time, residual, peak_s, until_s):
    """The least-squares corner of a pulse that peaks with the residual, from a dense grid."""
    corners, window = np.geomspace(0.01, 2, 1500), time <= until_s
    x = np.maximum(1 + 2 * np.pi * corners[:, None] * (time[window] - peak_s), 0)
    pulses = np.interp(peak_s, time, residual) * x * np.exp(1 - x)
    return corners[((pulses - residual[window]) ** 2).sum(axis=1).argmin()]


def test_the_last_pulse_is_fitted_to_the_end_of_the_record_and_the_others_to_the_next_minimum():
    time = clock(30)
    # The STF stops soon after its second peak, so the longer window holds a tail that fits nothing.
    rate = (gaussian(time, 3, 0.5, 5e17) + gaussian(time, 10, 1, 3e18)) * (time < 11)
    result = decompose(Stf(time, rate), "brune")
    first, last = result.subevents
    minima_s = time[1:-1][(rate[1:-1] < rate[:-2]) & (rate[1:-1] <= rate[2:])]
    pulses = result.pulses(time)

    assert first.corner_hz == pytest.approx(best_corner_hz(time, rate, first.peak_time_s, minima_s[0]), 0.004)
    to_end, to_minimum = (
        best_corner_hz(time, rate - pulses[0], last.peak_time_s, t) for t in (30, minima_s[1])
    )
    assert last.corner_hz == pytest.approx(to_end, rel=0.004)
    assert last.corner_hz != pytest.approx(to_minimum, rel=0.015)
    assert result.misfit == pytest.approx(np.trapezoid(abs(rate - pulses.sum(axis=0))) / np.trapezoid(rate))

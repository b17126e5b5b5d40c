import subprocess
import sys

import numpy as np
import pytest

from stfdb.transforms import (
    InvalidStfError,
    Stf,
    StfBatch,
    decompose,
    measure_batch,
    moment_magnitude,
    seismic_moment_nm,
    smooth_simulated,
    smoothing_delay_s,
)
from tests.transforms.pulses import STEP_S, clock, gaussian, triangle


@pytest.mark.parametrize(
    ("time", "rate", "cause", "sample"),
    [
        ([0, 1, 2], [0, 1], "3 times but 2", None),
        ([0, 1], [0, 1], "at least 3", None),
        ([], [], "at least 3", None),
        ([[0, 1, 2]], [[0, 1, 0]], "one column", None),
        (["a", "b", "c"], [0, 1, 0], "numbers", None),
        ([0, 1, 2], [0, np.nan, 0], "moment rate is nan", 1),
        ([0, 1, np.inf], [0, 1, 0], "time is inf", 2),
        ([0, 2, 1], [0, 1, 0], "goes back from 2 s to 1 s", 2),
        ([0, 1, 1], [0, 1, 0], "repeated", 2),
        ([0, 1, 1e11], [0, 1, 0], r"more than 1e\+10 s", 2),
        ([1.7e9, 1.7e9 + 1, 1.7e9 + 2], [0, 1, 0], "clock time", 0),
        ([0, 1e-12, 2e-12], [0, 1, 0], "lasts only", None),
        ([0, 1, 2], [0, 1e200, 0], "not physical", 1),
        ([0, 1, 2], [0, 0, 0], "never positive", None),
        ([0, 1, 2], [0, -1, 0], "never positive", None),
        ([-2, -1, 0, 1], [0, 1, 1, 0], "after time 0", None),
    ],
)
def test_bad_arrays_are_refused_with_the_cause_and_the_sample(time, rate, cause, sample):
    with pytest.raises(InvalidStfError, match=cause) as caught:
        Stf(time, rate)
    assert caught.value.sample == sample


def test_strided_read_only_and_integer_input_becomes_what_the_kernels_take():
    table = np.array([[0, 0], [1, 4], [2, 0]], dtype=np.int32)
    stf = Stf(np.frombuffer(np.arange(3.0).tobytes()), table[:, 1])
    for array in (stf.time_s, stf.moment_rate_nm_s):
        assert array.dtype == np.float64 and array.flags.c_contiguous and array.flags.writeable


def test_measures_of_a_gaussian_follow_its_formula():
    time = clock(40, 0.01)
    stf = Stf(time, gaussian(time, 15, 2, 10**19.6))
    measures = measure_batch(StfBatch.of([Stf([0, 1, 2], [0, 1, 0]), stf]))
    assert measures.mw[1] == stf.mw == pytest.approx(7, abs=1e-4)
    assert (
        measures.duration_s[1]
        == stf.duration_s
        == pytest.approx(15 + 2 * np.sqrt(2 * np.log(1000)), abs=0.01)
    )
    assert measures.effective_duration_s[1] == pytest.approx(15 + 2 * np.sqrt(2 * np.log(10)), abs=0.01)
    assert measures.peak_time_s.tolist() == [1, 15]
    assert measures.peak_rate_nm_s[1] == pytest.approx(10**19.6 / (2 * np.sqrt(2 * np.pi)))


def test_moment_before_the_origin_does_not_count():
    time = clock(20) - 128 * STEP_S
    assert Stf(time, gaussian(time, 0, 1, 2e18)).moment_nm == pytest.approx(1e18, rel=1e-3)


@pytest.mark.parametrize(
    ("rate", "area"), [([0, 3, 0], 3), ([0, 1, 2, 1, 0], 4), ([0, 1, 1, 0, 0, 0, 0, 0, 1, 1, 0], 4)]
)
def test_sparse_samples_get_the_area_under_them(rate, area):
    assert Stf(np.arange(len(rate)), rate).moment_nm == area


def test_magnitude_and_moment_are_inverse_on_the_iaspei_scale():
    assert moment_magnitude(10**22.6) == pytest.approx(9)
    assert seismic_moment_nm(np.array([0.0, 6.0])) == pytest.approx([10**9.1, 10**18.1])


def test_a_batch_refuses_offsets_that_do_not_fit():
    with pytest.raises(InvalidStfError, match="offsets"):
        StfBatch(np.arange(3.0), np.ones(3), np.array([0, 5]))


@pytest.mark.parametrize("step_s", [0.0141, 0.5])
def test_smoothing_adds_variances_and_keeps_moment_and_timing(step_s):
    time = clock(20, step_s)
    stf = smooth_simulated(time, gaussian(time, 10, 1.5, 1e15))
    expected = gaussian(stf.time_s - smoothing_delay_s(), 10, 2.5, 1e15)
    assert np.abs(stf.moment_rate_nm_s - expected).max() < 0.005 * expected.max()
    assert np.diff(stf.time_s) == pytest.approx(STEP_S)


def test_a_run_much_shorter_than_the_smoothing_keeps_its_moment_and_its_subevent():
    time = clock(0.4, 0.01)
    stf = smooth_simulated(time, triangle(time, 0.2, 0.2, 1e14))
    assert stf.moment_nm == pytest.approx(1e14, rel=1e-3)
    (subevent,) = decompose(stf).subevents
    assert subevent.peak_time_s - smoothing_delay_s() == pytest.approx(0.2, abs=STEP_S)


def test_importing_the_package_loads_neither_numba_nor_scipy():
    code = "import sys, stfdb.transforms; print(sorted({'numba', 'scipy'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"

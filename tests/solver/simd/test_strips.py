import numpy as np
import pytest
from numba import njit

from stfdb.solver.arrays import aligned
from stfdb.solver.simd.strips import get, make_strip_plan, put, transform
from stfdb.solver.simd.tracing import span, traced


@traced
def copy_transformed(plan, strip, spare, result):
    modes, _ = transform(plan, strip, spare)
    for position in span(0, result.size // 16):
        put(result, position, get(modes, position))


@njit
def run(plan, strip, spare, result):
    copy_transformed(plan, strip, spare, result)


@pytest.mark.parametrize("length", [2, 8, 9, 16, 25, 49, 96, 101, 128, 154, 400, 1024])
def test_a_strip_of_any_length_is_transformed_as_numpy_does_it(length):
    samples = np.random.default_rng(length).normal(size=(length, 2, 8))
    result = aligned([], samples.size)
    run(make_strip_plan(length), aligned(samples), aligned([], samples.size), result)
    found = result.reshape(samples.shape)
    expected = np.fft.fft(samples[:, 0] + 1j * samples[:, 1], axis=0)
    np.testing.assert_allclose(found[:, 0] + 1j * found[:, 1], expected, atol=3e-6 * length**0.5)

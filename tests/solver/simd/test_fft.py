import numpy as np
import pytest
from numba import njit

from stfdb.solver.arrays import aligned
from stfdb.solver.simd.fft import forward, inverse, make_plan
from stfdb.solver.simd.lanes import load, store
from stfdb.solver.simd.tracing import span, traced


@traced
def weigh_modes(plan, x, spectrum, weights):
    forward(plan, x, spectrum)
    for at in span(0, weights.size, 8):
        store(spectrum, at, load(spectrum, at) * load(weights, at))
    inverse(plan, spectrum, x)


@njit
def filter_in_place(plan, x, spectrum, weights):
    weigh_modes(plan, x, spectrum, weights)


@pytest.mark.parametrize("nodes", [16, 17, 64, 100, 127, 128, 256, 512, 1000, 4096, 2**16])
def test_weighting_each_mode_acts_as_it_does_with_numpys_transform(nodes):
    random = np.random.default_rng(nodes)
    samples, weights = random.normal(size=nodes), random.normal(size=nodes // 2 + 1)
    weights[0] = 0
    plan, modes, gain = make_plan(nodes)
    by_place = weights[modes.round().astype(int)].reshape(-1, 1, 8).repeat(2, axis=1)

    x = aligned(samples)
    filter_in_place(plan, x, aligned([], by_place.size), aligned(by_place / gain))

    np.testing.assert_allclose(x, np.fft.irfft(weights * np.fft.rfft(samples), nodes), atol=5e-6)

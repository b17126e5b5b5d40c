"""Spectra, energies and growth have no scale of their own."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from stfdb.transforms import Stf, StfBatch
from stfdb.transforms.shapes.growth import measure_growth
from stfdb.transforms.spectra.energy import measure_energies
from stfdb.transforms.spectra.fits import fit_spectra
from tests.transforms.pulses import STEP_S, rough


def scale_free(time, rate, stretch):
    """Every result of an STF, with its unit of time divided out."""
    stfs = StfBatch.of([Stf(time * stretch, rate / stretch)])
    energy = measure_energies(stfs)
    values = [energy.reef, energy.energy_integral_per_s3 * stretch**3, measure_growth(stfs).growth_power]
    for fit in fit_spectra(stfs).values():
        values += [fit.corner_hz * stretch, fit.second_corner_hz * stretch, fit.max_hz * stretch, fit.falloff]
    return np.concatenate(values)


@given(
    seed=st.integers(0, 1000),
    step_s=st.sampled_from([STEP_S, 0.004, 0.25, None]),
    noise=st.sampled_from([0, 0.02]),
    log_stretch=st.floats(-6, 6),
    log_size=st.floats(-15, 5),
)
@example(seed=0, step_s=STEP_S, noise=0, log_stretch=-6, log_size=-15)
@example(seed=0, step_s=None, noise=0, log_stretch=6, log_size=5)
def test_corners_and_reef_follow_a_stretch_of_time_and_moment(seed, step_s, noise, log_stretch, log_size):
    time, rate = rough(seed, step_s)
    rate = rate + noise * rate.max() * np.random.default_rng(seed).normal(size=len(rate))
    original = scale_free(time, rate, 1.0)
    assert np.isfinite(original[[0, 1, 3]]).all()
    stretched = scale_free(time, rate * 10**log_size, 10**log_stretch)
    assert stretched == pytest.approx(original, rel=0.001, nan_ok=True)

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j1

from stfdb.solver.elastodynamics import AMPLITUDES, EXPONENTS, exact_kernel, fit_kernel, fitted_kernel


@pytest.mark.parametrize("x", [0, 0.3, 4, 19, 21, 150])
def test_the_closed_form_of_the_kernel_equals_its_defining_integral(x):
    integral = quad(lambda y: j1(y) / y, 0, x, limit=500)[0] if x else 0
    assert exact_kernel(np.array(float(x))) == pytest.approx(1 - integral, abs=1e-8)


def test_the_fit_holds_far_beyond_the_range_that_was_fitted():
    x = np.concatenate([np.arange(0, 2000, 0.02), np.geomspace(2000, 1e6, 20_000)])
    assert np.abs(fitted_kernel(x) - exact_kernel(x)).max() < 3e-5


def test_the_fit_keeps_the_kernels_unit_area():
    assert np.sum(AMPLITUDES / EXPONENTS).real == pytest.approx(1, abs=1e-4)


def test_fitting_again_gives_the_stored_constants():
    amplitudes, exponents = fit_kernel()
    order = np.argsort(exponents.real)
    np.testing.assert_allclose(exponents[order], EXPONENTS, rtol=1e-3)
    np.testing.assert_allclose(amplitudes[order], AMPLITUDES, rtol=1e-2)

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j0, j1

from stfdb.solver.elastodynamics import (
    AMPLITUDES,
    EXPONENTS,
    PLANE_KERNELS,
    exact_in_plane_kernel,
    exact_kernel,
    fit_kernel,
    fitted_kernel,
)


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


@pytest.mark.parametrize("x", [0.3, 4, 11, 13, 60])
def test_the_closed_form_of_the_in_plane_kernel_equals_its_defining_integral(x):
    def integrand(y, eta=3**0.5):
        change = exact_kernel(np.array(eta * y)) - exact_kernel(np.array(y))
        return j1(y) / y + 4 * y * change - 4 / eta * j0(eta * y) + 3 * j0(y)

    integral = quad(integrand, 0, x, limit=500, epsabs=1e-6)[0]
    assert exact_in_plane_kernel(np.array(float(x))) == pytest.approx(4 / 3 - integral, abs=1e-5)


@pytest.mark.parametrize(("part", "exact", "p_terms"), [(0, exact_in_plane_kernel, 2), (1, exact_kernel, 0)])
def test_the_planes_kernels_are_fitted_with_unit_area(part, exact, p_terms):
    stiffness, amplitudes, exponents = PLANE_KERNELS[part]
    x = np.arange(0, 1000, 0.05)
    assert stiffness == pytest.approx(exact(x[:1])[0])
    assert np.abs(fitted_kernel(x, amplitudes, exponents) - exact(x)).max() < 7e-4
    assert np.sum(amplitudes / exponents).real == pytest.approx(1, abs=5e-4)
    np.testing.assert_allclose(np.sort(fit_kernel(len(exponents), exact, p_terms)[1]), exponents, rtol=1e-2)

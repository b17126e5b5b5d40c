"""A kernel made from a pulse shape gets the forward pass, and a shape that is no pulse is refused."""

import numpy as np
import pytest

from stfdb.transforms import Kernel, ParameterError, Stf, decompose
from stfdb.transforms.extensions import ExtensionWarning
from stfdb.transforms.subevents import kernels
from tests.transforms.pulses import STEP_S, clock, column, gaussian


def lopsided(x):
    """A triangle that rises for one unit and falls for three."""
    return np.interp(x, [-1, 0, 3], [0, 1, 0])


def test_a_lopsided_shape_is_fitted_as_itself(monkeypatch):
    monkeypatch.setattr(kernels, "extension_kernels", lambda: {"mine": Kernel.from_shape(lopsided)})
    time, peak_s = clock(20), 64 * STEP_S
    result = decompose(Stf(time, 1e18 * lopsided((time - peak_s) / 2)), kernel="mine")
    assert column(result, "onset_time_s") == pytest.approx([peak_s - 2], rel=0.005)
    assert column(result, "half_maximum_width_s") == pytest.approx([4], rel=0.005)
    assert column(result, "moment_nm") == pytest.approx([4e18], rel=0.005)


@pytest.mark.parametrize(
    ("shape", "said"),
    [
        (lambda x: 1.0, "one height for each x"),
        (np.cos, "not negative"),
        (lambda x: np.cos(x) ** 2, "fall to zero"),
        (lambda x: lopsided(x - 0.5), "peak at x = 0"),
        (lambda x: lopsided(1000 * x), "about 1 wide"),
    ],
)
def test_a_shape_that_is_no_pulse_is_refused(shape, said):
    with pytest.raises(ParameterError, match=said):
        Kernel.from_shape(shape)


def test_a_kernel_that_fails_is_named_and_gives_an_empty_result(monkeypatch):
    broken = Kernel("sigma_s", lambda *_: 1 / 0, np.multiply, np.abs, np.abs)
    monkeypatch.setattr(kernels, "extension_kernels", lambda: {"mine": broken})
    with pytest.warns(ExtensionWarning, match="mine"):
        result = decompose(Stf(clock(10), gaussian(clock(10), 5, 1, 1e18)), kernel="mine")
    assert (result.subevents, result.is_in_range) == ((), False)
    assert "mine failed: division by zero" in result.caveat

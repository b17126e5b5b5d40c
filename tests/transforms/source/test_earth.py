"""PREM, against ObsPy's copy of it."""

from importlib.resources import files

import numpy as np
import pytest

from stfdb.transforms.source.earth import rigidity_pa, shear_velocity_m_s


def test_prem_agrees_with_obspy_on_and_between_discontinuities():
    from obspy.taup.velocity_model import VelocityModel

    model = VelocityModel.read_velocity_file(str(files("obspy.taup") / "data/prem.nd"))
    depth_km = np.append(np.arange(0, 1000, 5.0), 24.4)
    velocity, density = (1000 * model.evaluate_below(depth_km, name) for name in "sr")
    np.testing.assert_allclose(shear_velocity_m_s(depth_km), velocity, rtol=1e-9)
    np.testing.assert_allclose(rigidity_pa(depth_km), density * velocity**2, rtol=1e-9)


def test_a_depth_above_sea_level_is_upper_crust_and_an_unknown_one_stays_unknown():
    assert rigidity_pa(-1.1) == pytest.approx(2600 * 3200**2)
    assert np.isnan(shear_velocity_m_s(np.nan))

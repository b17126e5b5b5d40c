import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stfdb.transforms.errors import ParameterError
from stfdb.transforms.source.mechanism import auxiliary_plane, classify_mechanism, faulting_type, nodal_planes

PLANES = st.tuples(st.floats(0, 360), st.floats(0, 90), st.floats(-180, 180))


def tensor_of(strike, dip, rake):
    """Mrr, Mtt, Mpp, Mrt, Mrp and Mtp of a unit double couple (Aki & Richards, box 4.4)."""
    s, d, r = np.radians([strike, dip, rake])
    sin, cos = np.sin, np.cos
    return [
        sin(2 * d) * sin(r),
        -(sin(d) * cos(r) * sin(2 * s) + sin(2 * d) * sin(r) * sin(s) ** 2),
        sin(d) * cos(r) * sin(2 * s) - sin(2 * d) * sin(r) * cos(s) ** 2,
        -(cos(d) * cos(r) * cos(s) + cos(2 * d) * sin(r) * sin(s)),
        cos(d) * cos(r) * sin(s) - cos(2 * d) * sin(r) * cos(s),
        -(sin(d) * cos(r) * cos(2 * s) + sin(2 * d) * sin(r) * sin(2 * s) / 2),
    ]


@pytest.mark.parametrize(
    ("rakes", "value"),
    [
        ((90, 90), 1),
        ((-90, 270), -1),
        ((0, 180), 0),
        ((8, 173), 7 / 90),
        ((-104, -85), -76 / 90),
        ((45, 120), 0.5),
        ((-135, -60), -0.5),
        ((406, 120), 46 / 90),
    ],
)
def test_the_folded_rake_nearer_zero_gives_the_style(rakes, value):
    assert faulting_type(*rakes) == pytest.approx(value)


@given(PLANES)
def test_the_mechanism_is_that_of_the_tensors_steepest_axis_from_either_plane(plane):
    rr, tt, pp, rt, rp, tp = tensor_of(*plane)
    upward = np.abs(np.linalg.eigh([[rr, rt, rp], [rt, tt, tp], [rp, tp, pp]])[1][0])  # of P, null and T
    for _, dip, rake in (plane, auxiliary_plane(*plane)):
        axis = ["normal", "strike-slip", "reverse"].index(classify_mechanism(dip, rake))
        assert upward[axis] == pytest.approx(upward.max(), abs=1e-6)


def test_a_shallow_oblique_thrust_is_reverse_although_its_faulting_type_is_near_zero():
    assert abs(faulting_type(140, auxiliary_plane(0, 11, 140).rake_deg)) <= 0.5
    assert classify_mechanism(11, 140) == "reverse"


def test_the_rake_decides_for_dip_slip_on_a_vertical_plane():
    assert [classify_mechanism(90, rake) for rake in (90, -90, 270)] == ["reverse", "normal", "normal"]


@given(PLANES)
def test_the_auxiliary_plane_is_the_other_plane_of_the_same_double_couple(plane):
    other = auxiliary_plane(*plane)
    assert tensor_of(*other) == pytest.approx(tensor_of(*plane), abs=1e-7)
    (strike, dip), (strike2, dip2) = np.radians([plane[:2], other[:2]])
    cosine = np.sin(dip) * np.sin(dip2) * np.cos(strike - strike2) + np.cos(dip) * np.cos(dip2)
    assert cosine == pytest.approx(0, abs=1e-7)


@given(PLANES)
def test_both_planes_of_a_tensor_give_it_back(plane):
    for found in nodal_planes(*(1e27 * np.array(tensor_of(*plane)))):
        assert tensor_of(*found) == pytest.approx(tensor_of(*plane), abs=1e-7)


def test_planes_agree_with_global_cmt():
    shallow, steep = nodal_planes(0.714, -1.320, 0.610, 1.010, 1.390, 0.486)  # C201303010329A
    assert (*shallow, *steep) == pytest.approx((313, 38, 159, 60, 77, 54), abs=0.6)


@pytest.mark.parametrize("diagonal", [0, 1, math.nan, math.inf])
def test_a_tensor_without_a_double_couple_is_refused(diagonal):
    with pytest.raises(ParameterError, match="moment tensor"):
        nodal_planes(diagonal, diagonal, diagonal, 0, 0, 0)


def test_nan_has_no_mechanism():
    with pytest.raises(ParameterError, match="finite"):
        classify_mechanism(45, math.nan)

"""The STF of a finite-fault model, and the size of its main patch of slip."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from ..errors import InvalidStfError
from ..stf import MAX_TIME_S, STEP_S, Floats
from ..support import SUPPORT_LEVEL

Shape: TypeAlias = Literal["cosine", "triangle", "boxcar"]

EARTH_RADIUS_KM = 6371.0
FRONT_SPEED_KM_S = 2.5  # at which the rupture front is taken to cross a cell

_MIN_SAMPLES = 100
_MAX_SAMPLES = 1_000_000
_MAX_PULSE_SAMPLES = 200_000_000  # over all pulses
_BLOCK_SAMPLES = 250_000


def sum_pulses(
    start_s: Floats,
    rise_s: Floats,
    fall_s: Floats,
    crossing_s: Floats,
    moment_nm: Floats,
    shape: Shape = "cosine",
) -> tuple[Floats, Floats]:
    """Time (s) and moment rate (N m/s) of subfaults that each slip in one pulse.

    With s = t − start, the cosine slip rate (Ji et al. 2003) is (1 − cos(π s / rise)) / (rise + fall)
    until `rise_s`, then (1 + cos(π (s − rise) / fall)) / (rise + fall) for `fall_s`. It is convolved
    with a causal boxcar of length `crossing_s`, the time that the front takes to cross the cell, and
    weighted so that its samples hold the subfault's moment. The step is 0.0703125 s, halved until
    there are 100 samples.
    """
    start, rise, fall, crossing, moment = (
        values[moment_nm > 0] for values in (start_s, rise_s, fall_s, crossing_s, moment_nm)
    )
    _check_times(np.concatenate([start, rise, fall, crossing]), start + rise + fall + crossing)
    step = _step_s(float((start + rise + fall + crossing).max()))
    rise, fall, crossing = (
        np.maximum(rise, 1e-6 * step),
        np.maximum(fall, 1e-6 * step),
        np.maximum(crossing, step),
    )
    first = np.floor(start / step).astype(np.int64)
    width = int((rise + fall + crossing).max() / step) + 3
    _check_work(width * len(start))
    rate = np.zeros(first.max() + width)
    block = max(_BLOCK_SAMPLES // width, 1)
    for begin in range(0, len(start), block):
        rows = np.s_[begin : begin + block, np.newaxis]
        index = first[rows] + np.arange(width)
        s = index * step - start[rows]
        ahead, behind = (_slipped(lag, rise[rows], fall[rows], shape) for lag in (s, s - crossing[rows]))
        pulses = np.maximum(ahead - behind, 0)
        pulses *= moment[rows] / (step * pulses.sum(axis=1, keepdims=True))
        rate += np.bincount(index.ravel(), pulses.ravel(), len(rate))
    rate = rate[: np.flatnonzero(rate)[-1] + 2] if rate.any() else rate
    return step * np.arange(len(rate), dtype=np.float64), rate


def sum_sampled_pulses(
    start_s: Floats, step_s: Floats, slip_rates: Sequence[Floats], moment_nm: Floats
) -> tuple[Floats, Floats]:
    """Time (s) and moment rate (N m/s) of subfaults whose slip rates are given as samples, in any unit.

    Each is linear between its samples, is zero one step after the last, and is weighted to hold the
    subfault's moment. The step is that of `sum_pulses`, or the finest of `step_s` if that is less.
    """
    active = np.flatnonzero(moment_nm > 0)
    end_s = start_s + step_s * [len(samples) for samples in slip_rates]
    _check_times(np.concatenate([start_s[active], step_s[active]]), end_s[active])
    last_s = float(end_s[active].max())
    step = min(_step_s(last_s), float(step_s[active].min()))
    if last_s >= _MAX_SAMPLES * step:
        raise InvalidStfError(
            f"a time step of {step:g} s is too fine for a rupture of {last_s:g} s. Resample it."
        )
    _check_work(float((end_s - start_s)[active].sum()) / step)
    time = step * np.arange(int(last_s / step) + 2, dtype=np.float64)
    rate = np.zeros(len(time))
    for i in active.tolist():
        span = slice(int(start_s[i] / step), int(end_s[i] / step) + 1)
        samples = np.append(slip_rates[i], 0.0)
        knots = (time[span] - start_s[i]) / step_s[i]
        pulse = np.interp(knots + 1e-9, np.arange(len(samples)), samples, left=0.0)
        area = step * (pulse.sum() - (pulse[0] / 2 if span.start == 0 else 0))
        if not area > 0:
            raise InvalidStfError("its slip rates add up to no slip. Correct them.", i)
        rate[span] += moment_nm[i] / area * pulse
    return _with_edges_of_pauses(time, rate)


def _with_edges_of_pauses(time: Floats, rate: Floats) -> tuple[Floats, Floats]:
    """The same curve, with a sample wherever it leaves or rejoins its support between two pulses.

    The moment is the integral over the samples of the support, which bridges a pause from edge to edge.
    Without these samples the edges of steep pulses would be high, and add several percent.
    """
    level = SUPPORT_LEVEL * rate.max() * (1 + 1e-6)
    is_above = rate > level
    inside = np.flatnonzero(is_above)
    if not len(inside):
        return time, rate
    i = inside[0] + np.flatnonzero(np.diff(is_above[inside[0] : inside[-1] + 1]))
    share = (level - rate[i]) / (rate[i + 1] - rate[i])
    is_new = (share > 1e-6) & (share < 1 - 1e-6)
    i, share = i[is_new], share[is_new]
    return np.insert(time, i + 1, time[i] + share * (time[i + 1] - time[i])), np.insert(rate, i + 1, level)


def position_km(latitude: Floats, longitude: Floats, depth_km: Floats) -> Floats:
    """Cartesian coordinates in a spherical Earth, along a new last axis."""
    north, east, radius = np.radians(latitude), np.radians(longitude), EARTH_RADIUS_KM - depth_km
    unit = (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
    return np.stack([radius * component for component in unit], axis=-1)


def moved_on_fault(
    latitude: Floats,
    longitude: Floats,
    depth_km: Floats,
    strike_deg: Floats,
    dip_deg: Floats,
    down_km: Floats,
) -> tuple[Floats, Floats, Floats]:
    """The latitude, longitude and depth of the points `down_km` down the dip, which is right of the strike.

    A point stays where the fault's orientation is unknown (NaN). The Earth is taken as flat over the move.

    >>> [round(float(x), 3) for x in moved_on_fault(0.0, 0.0, 5.0, 0.0, 30.0, 10.0)]
    [0.0, 0.078, 10.0]
    """
    strike, dip = np.radians(strike_deg), np.radians(dip_deg)
    degrees = np.degrees(down_km * np.cos(dip) / EARTH_RADIUS_KM)
    return (
        latitude - np.nan_to_num(degrees * np.sin(strike)),
        longitude + np.nan_to_num(degrees * np.cos(strike) / np.cos(np.radians(latitude))),
        depth_km + np.nan_to_num(down_km * np.sin(dip)),
    )


def slip_radius_km(
    latitude: Floats,
    longitude: Floats,
    depth_km: Floats,
    slip_m: Floats,
    subfault_moment_nm: Floats,
    moment_nm: float,
) -> float:
    """The radius of the circle about the peak slip that holds `moment_nm` (Liu et al. 2022).

    Distances are straight lines between the centres of cells. Cells are spread over rings whose
    edges lie halfway between successive distances, and moment grows with area within a ring, so
    the radius is continuous in the moment. NaN if the model holds less, or has only one cell.
    """
    known = np.isfinite(latitude + longitude + depth_km + slip_m + subfault_moment_nm)
    moments = np.maximum(subfault_moment_nm[known], 0)
    if not 0 < moment_nm <= moments.sum():
        return float("nan")
    position = position_km(latitude[known], longitude[known], depth_km[known])
    distance = np.linalg.norm(position - position[slip_m[known].argmax()], axis=1)
    rings, ring_of_cell = np.unique(distance.round(3), return_inverse=True)
    if len(rings) < 2:
        return float("nan")
    edges = np.concatenate([[0], (rings[:-1] + rings[1:]) / 2, [1.5 * rings[-1] - 0.5 * rings[-2]]])
    held = np.concatenate([[0], np.bincount(ring_of_cell, moments).cumsum()])
    outer = int(held.searchsorted(min(moment_nm, held[-1])))
    span = slice(outer - 1, outer + 1)
    return float(np.sqrt(np.interp(moment_nm, held[span], edges[span] ** 2)))


def _slipped(s: Floats, rise: Floats, fall: Floats, shape: Shape) -> Floats:
    """The integral of the slip rate up to s: 0 before the pulse, and rise + fall after it."""
    up, down = np.clip(s, 0, rise), np.clip(s - rise, 0, fall)
    if shape == "boxcar":
        return up + down
    if shape == "triangle":
        return up**2 / rise + 2 * down - down**2 / fall
    return up + down + (fall * np.sin(np.pi * down / fall) - rise * np.sin(np.pi * up / rise)) / np.pi


def _step_s(duration_s: float) -> float:
    step = STEP_S
    while duration_s < _MIN_SAMPLES * step and step > 1e-7:
        step /= 2
    return step


def _check_times(times_s: Floats, end_s: Floats) -> None:
    if not len(end_s):
        raise InvalidStfError("no subfault slips, so the model has no STF.")
    if not (times_s.min() >= 0 and end_s.max() <= MAX_TIME_S):
        raise InvalidStfError(
            f"the subfaults' times must lie between 0 and {MAX_TIME_S:g} s. Check their unit."
        )


def _check_work(samples: float) -> None:
    if samples > _MAX_PULSE_SAMPLES:
        raise InvalidStfError(
            f"the subfaults' pulses hold more than the limit of {_MAX_PULSE_SAMPLES:,} samples. "
            "Use coarser cells, or give the STF as a table."
        )

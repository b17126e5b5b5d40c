"""Focal mechanisms: nodal planes and the style of faulting. Angles follow Aki & Richards, in degrees."""

import math
from typing import Literal, NamedTuple

import numpy as np

from ..errors import ParameterError


class Plane(NamedTuple):
    """A nodal plane: strike 0 to 360, dip 0 to 90, rake -180 to 180."""

    strike_deg: float
    dip_deg: float
    rake_deg: float


def wrap_deg(angle_deg: float) -> float:
    """The same angle between -180 and 180. One already in that range is returned unchanged."""
    return angle_deg if -180 <= angle_deg <= 180 else (angle_deg + 180) % 360 - 180


def faulting_type(rake_deg: float, rake2_deg: float) -> float:
    """Style of faulting from the rakes of both nodal planes: -1 normal, 0 strike-slip, 1 reverse.

    A rake r beyond ±90° is folded to sign(r) (180° − |r|); the folded rake nearer zero is divided
    by 90° (Shearer et al. 2006). The papers call values from -0.5 to 0.5 strike-slip. That takes in
    shallow thrusts with oblique slip, so use `classify_mechanism` to name a mechanism.

    >>> faulting_type(45, 120)
    0.5
    """
    rakes = (wrap_deg(rake_deg), wrap_deg(rake2_deg))
    folded = (rake if abs(rake) <= 90 else math.copysign(180, rake) - rake for rake in rakes)
    return min(folded, key=abs) / 90


def mechanism(faulting_type: float) -> Literal["strike-slip", "normal", "reverse"]:
    """The name of a faulting type: strike-slip from -0.5 to 0.5, normal below, reverse above."""
    if math.isnan(faulting_type):
        raise ParameterError("faulting_type is NaN")
    if abs(faulting_type) <= 0.5:
        return "strike-slip"
    return "normal" if faulting_type < 0 else "reverse"


def classify_mechanism(dip_deg: float, rake_deg: float) -> Literal["strike-slip", "normal", "reverse"]:
    """Reverse, normal or strike-slip, as the T, P or null axis of the double couple is the steepest.

    With dip δ and rake λ, the sines of the axes' plunges are |cos δ ± sin δ sin λ| / √2 for T and P, and
    |sin δ cos λ| for the null axis. Either nodal plane gives the same answer. T and P are equally steep
    where one plane is vertical, and the sign of the rake then decides between them.

    >>> classify_mechanism(11, 138)  # a shallow thrust with oblique slip
    'reverse'
    >>> classify_mechanism(80, 170)
    'strike-slip'
    """
    if not (math.isfinite(dip_deg) and math.isfinite(rake_deg)):
        raise ParameterError(f"the dip and rake must be finite, not {dip_deg} and {rake_deg}")
    dip, rake = math.radians(dip_deg), math.radians(rake_deg)
    steeper_of_t_and_p = (abs(math.cos(dip)) + abs(math.sin(dip) * math.sin(rake))) / math.sqrt(2)
    if abs(math.sin(dip) * math.cos(rake)) > steeper_of_t_and_p:
        return "strike-slip"
    return "normal" if math.sin(rake) < 0 else "reverse"


def auxiliary_plane(strike_deg: float, dip_deg: float, rake_deg: float) -> Plane:
    """The other nodal plane of a double couple: the fault's normal and slip vector swap roles."""
    strike, dip, rake = map(math.radians, (strike_deg, dip_deg, rake_deg))
    # Axes point north, east and down.
    normal = (-math.sin(dip) * math.sin(strike), math.sin(dip) * math.cos(strike), -math.cos(dip))
    slip = (
        math.cos(rake) * math.cos(strike) + math.cos(dip) * math.sin(rake) * math.sin(strike),
        math.cos(rake) * math.sin(strike) - math.cos(dip) * math.sin(rake) * math.cos(strike),
        -math.sin(rake) * math.sin(dip),
    )
    return _plane(normal=slip, slip=normal)


def nodal_planes(
    mrr: float, mtt: float, mpp: float, mrt: float, mrp: float, mtp: float
) -> tuple[Plane, Plane]:
    """Both planes of a moment tensor's best double couple, the shallower first.

    The axes are Global CMT's (r up, t south, p east), and the unit does not matter. With T and P the
    eigenvectors of the largest and smallest eigenvalue, the planes' normals are (T ± P) / √2.
    """
    tensor = np.array([[mtt, -mtp, mrt], [-mtp, mpp, -mrp], [mrt, -mrp, mrr]], dtype=np.float64)
    size = np.abs(tensor).max()
    if not 0 < size < math.inf:
        raise ParameterError("the moment tensor is zero or not finite")
    values, axes = np.linalg.eigh(tensor / size)
    if values[2] - values[0] < 1e-9:
        raise ParameterError("the moment tensor is isotropic, so it has no nodal planes")
    one = tuple(((axes[:, 2] + axes[:, 0]) / math.sqrt(2)).tolist())
    other = tuple(((axes[:, 2] - axes[:, 0]) / math.sqrt(2)).tolist())
    first, second = sorted((_plane(one, other), _plane(other, one)), key=lambda plane: plane.dip_deg)
    return first, second


def _plane(normal: tuple[float, ...], slip: tuple[float, ...]) -> Plane:
    if normal[2] > 0:  # the normal points up, into the hanging wall
        normal, slip = tuple(-x for x in normal), tuple(-x for x in slip)
    strike = math.atan2(-normal[0], normal[1])
    dip = math.atan2(math.hypot(normal[0], normal[1]), -normal[2])
    along_strike = slip[0] * math.cos(strike) + slip[1] * math.sin(strike)
    across_strike = slip[0] * math.sin(strike) - slip[1] * math.cos(strike)
    up_dip = across_strike * math.cos(dip) - slip[2] * math.sin(dip)
    rake = math.atan2(up_dip, along_strike)
    return Plane(math.degrees(strike) % 360, math.degrees(dip), math.degrees(rake))

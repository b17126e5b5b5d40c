"""A focal mechanism as an SVG picture: the lower hemisphere in equal-area projection."""

import numpy as np

from .. import charts

_ARC = np.linspace(0, np.pi, 61)[:, None]
_NORTH, _EAST, _DOWN = np.eye(3)


def svg(strike_deg: float, dip_deg: float, rake_deg: float) -> str:
    """The double couple, with its compressional quadrants coloured (Aki & Richards, eq. 4.88).

    A ray r leaves in compression where (normal · r)(slip · r) > 0, that is, where it lies on the positive
    side of an odd number of the planes with the normals `normal` and `-slip`: SVG's even-odd rule.
    """
    strike, dip, rake = np.radians([strike_deg, dip_deg, rake_deg])
    along = np.cos(strike) * _NORTH + np.sin(strike) * _EAST
    across = np.cross(_DOWN, along)
    normal = np.sin(dip) * across - np.cos(dip) * _DOWN
    slip = np.cos(rake) * along - np.sin(rake) * (np.cos(dip) * across + np.sin(dip) * _DOWN)
    path = " ".join(_positive_side(pole) for pole in (normal, -slip))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-104 -104 208 208" width="208" height="208">'
        f'<circle r="100" fill="white"/><path d="{path}" fill="{charts.BLUE}" fill-rule="evenodd"/>'
        f'<circle r="100" fill="none" stroke="{charts.BLUE}" stroke-width="5"/></svg>'
    )


def _positive_side(pole: charts.Floats) -> str:
    """The outline of the rays with pole · r > 0: the plane's own arc, and half of the rim."""
    azimuth = np.arctan2(pole[1], pole[0])
    towards = np.cos(azimuth) * _NORTH + np.sin(azimuth) * _EAST
    level = np.cross(_DOWN, towards)
    steepest = np.hypot(pole[0], pole[1]) * _DOWN - pole[2] * towards
    arc = np.cos(_ARC) * level + np.sin(_ARC) * steepest
    rim = np.sin(_ARC) * towards - np.cos(_ARC) * level
    rays = np.concatenate([arc, rim])
    north, east = 100 * rays[:, :2].T / np.sqrt(1 + rays[:, 2])
    return "M" + "L".join(f"{x:.1f},{-y:.1f}" for x, y in zip(east, north, strict=True)) + "Z"

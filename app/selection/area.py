"""A part of the globe, drawn on the map as a box or with a lasso."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from ..runtime.errors import InputError

Corner = tuple[float, float]  # latitude and longitude, in degrees

_MAX_CORNERS = 60
_LASSO_DETAIL = 0.003  # of its size: finer wiggles are dropped, to keep the address short
_CORNER = re.compile(r"\s*([-+]?\d+(?:\.\d*)?)\s+([-+]?\d+(?:\.\d*)?)\s*", re.ASCII)


@dataclass(frozen=True)
class Area:
    """A box, by its south-west and north-east corners, or an outline of three or more.

    Longitudes run on past 180° where the area crosses the date line.
    """

    corners: tuple[Corner, ...]

    @classmethod
    def parse(cls, words: str) -> Self:
        """The area that `str` writes. A box runs east from its first corner. Raises InputError.

        >>> Area.parse("-40 170, -10 -170").corners
        ((-40.0, 170.0), (-10.0, 190.0))
        """
        found = [_CORNER.fullmatch(corner) for corner in words.replace("−", "-").split(",")]
        corners = [(float(match[1]), float(match[2])) for match in found if match]
        is_on_earth = all(abs(north) <= 90 and abs(east) <= 540 for north, east in corners)
        if len(corners) < max(len(found), 2) or len(corners) > _MAX_CORNERS or not is_on_earth:
            raise InputError(
                f"“{words}” is not an area. Give the latitude and longitude of a box's west and east "
                f"corners, such as “-40 170, -10 -170”, or of up to {_MAX_CORNERS} corners of an outline."
            )
        norths, easts = (list(column) for column in zip(*corners, strict=True))
        if len(corners) == 2:
            span = easts[1] - easts[0]
            norths, easts[1] = sorted(norths), easts[0] + (min(span, 360) if span >= 0 else span % 360)
        else:
            easts = np.unwrap(easts, period=360).tolist()
        return cls(tuple(zip(norths, (round(east, 6) for east in easts), strict=True)))

    @classmethod
    def drawn(cls, east: Sequence[float], north: Sequence[float]) -> Self:
        """The area of a box's two corners on the map, or of a lasso's many points."""
        points = np.column_stack([np.clip(north, -90, 90), east])
        size = float(np.ptp(points, axis=0).max()) or 1.0
        if len(points) == 2:
            corners = np.sort(points, axis=0)
        else:
            # No edge may span half the globe, or `parse` would take it the other way round.
            ring, detail = shapely.LineString([*points, points[0]]), _LASSO_DETAIL * size
            while (
                len(corners := shapely.get_coordinates(ring.simplify(detail).segmentize(90))) > _MAX_CORNERS
            ):
                detail *= 2
        rounded = corners.round(2 if size > 5 else 4).tolist()
        return cls(tuple((north, east) for north, east in rounded))

    def __str__(self) -> str:
        return ", ".join(f"{_degrees(north)} {_degrees(east)}" for north, east in self.corners)

    @property
    def outline(self) -> list[Corner]:
        """Every corner in turn, and the first again."""
        if len(self.corners) > 2:
            return [*self.corners, self.corners[0]]
        (south, west), (north, east) = self.corners
        return [(south, west), (south, east), (north, east), (north, west), (south, west)]

    def condition(self) -> str:
        """The SQL that a row's `latitude` and `longitude` satisfy inside the area.

        >>> Area.parse("-40 170, -10 190").condition()
        'latitude BETWEEN -40 AND -10 AND (longitude >= 170 OR longitude <= -170)'
        """
        if len(self.corners) > 2:
            listed = ", ".join(f"[{_degrees(north)}, {_degrees(east)}]" for north, east in self.corners)
            return f"is_inside(latitude, longitude, [{listed}])"
        (south, west), (north, east) = self.corners
        start = (west + 180) % 360 - 180
        end = start + east - west
        across = f"longitude BETWEEN {_degrees(start)} AND {_degrees(end)}"
        if end >= 180:
            across = f"(longitude >= {_degrees(start)} OR longitude <= {_degrees(end - 360)})"
        return f"latitude BETWEEN {_degrees(south)} AND {_degrees(north)} AND {across}"


def _degrees(value: float) -> str:
    return f"{value:z.6f}".rstrip("0").rstrip(".")

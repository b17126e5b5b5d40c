"""Tectonic regimes: which of the polygons of USGS's STREC an epicentre lies in."""

from collections.abc import Mapping

import numpy as np
import shapely

from ..stf import Floats


class RegimeMap:
    """Polygons in longitude and latitude, given as the GeoJSON text of each regime.

    >>> square = shapely.to_geojson(shapely.box(140, 30, 145, 40))
    >>> far = shapely.to_geojson(shapely.box(0, 40, 20, 60))
    >>> regimes = RegimeMap({"subduction": square, "stable": far})
    >>> regimes.at(np.array([38.3, 41.0, np.nan]), np.array([142.4, 142.4, 0.0]))
    ['subduction', 'subduction', None]
    """

    def __init__(self, geojson: Mapping[str, bytes | str]) -> None:
        shapes = shapely.from_geojson(np.array(list(geojson.values()), dtype=object))
        self._polygons, owners = shapely.get_parts(shapes, return_index=True)
        self._regimes = np.array(list(geojson), dtype=object)[owners]

    def at(self, latitude: Floats, longitude: Floats) -> list[str | None]:
        """The regime of each place, or None where the place is NaN.

        Where polygons overlap, the regime that was given first wins. A place in a gap between polygons takes
        the nearest one's.
        """
        is_known = np.isfinite(latitude + longitude)
        points = np.asarray(shapely.points((longitude[is_known] + 180) % 360 - 180, latitude[is_known]))
        none = len(self._polygons)
        first = np.full(len(points), none)
        # The points are indexed, and not the polygons, so that each intricate polygon is prepared only once.
        polygon, point = shapely.STRtree(points).query(self._polygons, predicate="intersects")
        np.minimum.at(first, point, polygon)
        if (in_gap := first == none).any():
            first[in_gap] = shapely.STRtree(self._polygons).nearest(points[in_gap])
        found = np.full(len(latitude), None, dtype=object)
        found[is_known] = self._regimes[first]
        return list(found)

-- Whether a place lies inside an outline, given as a list of [latitude, longitude] corners with straight
-- edges on a flat map. To cross the date line, let the corners' longitudes run past 180.
CREATE MACRO is_inside(lat, lon, corners) AS
len(list_filter(
    list_zip(corners::DOUBLE[][], (corners[2:] || corners[:1])::DOUBLE[][]),
    -- An edge counts if it crosses the place's parallel east of the place, measured from the outline's west end.
    lambda edge: (edge[1][1] > lat) <> (edge[2][1] > lat)
        AND fmod(lon - list_min(list_transform(corners, lambda corner: corner[2]::DOUBLE)), 360)
            < edge[1][2] + (lat - edge[1][1]) / (edge[2][1] - edge[1][1]) * (edge[2][2] - edge[1][2])
                - list_min(list_transform(corners, lambda corner: corner[2]::DOUBLE))
)) % 2 = 1

-- The great-circle distance in km between two places given in degrees, on a sphere of radius 6,371 km.
CREATE MACRO distance_km(lat1, lon1, lat2, lon2) AS
6371 * atan2(
    sqrt(
        (cos(radians(lat2)) * sin(radians(lon2 - lon1))) ** 2
        + (
            cos(radians(lat1)) * sin(radians(lat2))
            - sin(radians(lat1)) * cos(radians(lat2)) * cos(radians(lon2 - lon1))
        ) ** 2
    ),
    sin(radians(lat1)) * sin(radians(lat2))
    + cos(radians(lat1)) * cos(radians(lat2)) * cos(radians(lon2 - lon1))
)

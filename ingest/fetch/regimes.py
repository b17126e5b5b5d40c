"""Polygons of tectonic regimes. They come in the wheel of USGS's STREC, which is never installed."""

from pathlib import Path

from .pinned import Pinned

REGIMES = Pinned(
    "the tectonic regimes",
    folder="regimes",
    package="usgs-strec",
    variable="STFDB_REGIMES_URL",
    file_name="usgs_strec-2.3.14-py3-none-any.whl",
    sha256="69c88c6263d7fcaf56f5807b2dd764a784bf706059e08d2cff9d4158c3398c88",
    members={
        "strec/data/active.geojson": "e05aabe50d9f02693b4b623ab97c60c1a0f2db76686a759fcfbaedaa7ed9aafa",
        "strec/data/ocean.geojson": "ec336ba04457a38d880af5e91205e089a0e5fcbea7b76042ee8ada6183d3fccb",
        "strec/data/stable.geojson": "7e4a043a6c8961693d5a3759d5e189e00fe3d68545460e2fdabd9384cb8a7302",
        "strec/data/subduction.geojson": "ac993e9ed87db52a1e2ba4aa819a172dcde5fd6f9d36ad2c467193f2ed2d4c56",
        "strec/data/volcanic.geojson": "48055d735a2699f507113dd13a3f95623d47608ddebe367e8769ef444099dda5",
    },
)


def cached_regimes() -> Path | None:
    """The folder that holds one GeoJSON file for each regime, or None if they have not been downloaded."""
    return REGIMES.cached()

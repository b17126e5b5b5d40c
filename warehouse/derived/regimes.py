"""The tectonic regime at each epicentre, from which the view `stfs` works out the setting."""

import hashlib
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from stfdb.ingest.fetch.regimes import cached_regimes

from ..schema.records import floats
from .product import Chunk, Product, Tables

if TYPE_CHECKING:
    from stfdb.transforms.source.regimes import RegimeMap

_REGIMES = ("subduction", "volcanic", "active", "stable")


def products() -> Iterator[Product]:
    """Nothing, until the polygons are downloaded. They travel with each task, since workers may be remote."""
    if folder := cached_regimes():
        polygons = tuple((folder / f"{regime}.geojson").read_bytes() for regime in _REGIMES)
        checksum = hashlib.sha256(b"".join(polygons)).hexdigest()
        parameters = {"version": 1, "is_optional": True, "polygons_sha256": checksum}
        yield Product("regimes", "stfs", parameters, partial(_regimes, polygons))


def _regimes(polygons: tuple[bytes, ...], chunk: Chunk) -> Tables:
    latitude, longitude = floats(chunk.members, "latitude"), floats(chunk.members, "longitude")
    has_place = np.isfinite(latitude).any()
    found = _map(polygons).at(latitude, longitude) if has_place else None
    return {"regimes": chunk.table("regimes", regime=found)}


@lru_cache(maxsize=1)
def _map(polygons: tuple[bytes, ...]) -> "RegimeMap":
    from stfdb.transforms.source.regimes import RegimeMap

    return RegimeMap(dict(zip(_REGIMES, polygons, strict=True)))

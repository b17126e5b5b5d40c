"""Corner frequencies, and the rupture radius that a finite-fault model gives to compare them with."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pyarrow.compute as pc

from stfdb.transforms import Method
from stfdb.transforms.source.finite_fault import slip_radius_km
from stfdb.transforms.spectra.corner import PUBLISHED_BAND, Band, fit_corners_in_bands, fit_summed_corners

from ..schema.records import floats
from .decompositions import parameters
from .product import Chunk, Product, Tables

_LOW_BAND = Band(high_hz=0.5)


def products(methods: Mapping[str, Method]) -> Iterator[Product]:
    fit = {"version": 1, "band": vars(PUBLISHED_BAND)}
    yield Product("corner frequencies", "stfs", fit | {"low_band": vars(_LOW_BAND)}, _corners)
    if brune := methods.get("brune"):
        pulses = {"method": parameters(brune)}
        yield Product("summed corners", "stfs", fit | pulses, partial(_summed_corners, brune))
        yield Product("slip radii", "subfaults", {"version": 1} | pulses, partial(_slip_radii, brune))


def _corners(chunk: Chunk) -> Tables:
    whole, low = fit_corners_in_bands(chunk.curves, [PUBLISHED_BAND, _LOW_BAND])
    low_hz = np.where(low.is_at_band_edge, np.nan, low.corner_hz)
    return {"corner_frequencies": chunk.table("corner_frequencies", whole, low_band_corner_hz=low_hz)}


def _summed_corners(brune: Method, chunk: Chunk) -> Tables:
    corners = fit_summed_corners(chunk.curves, chunk.decomposition(brune))
    return {"summed_corners": chunk.table("summed_corners", corners)}


def _slip_radii(brune: Method, chunk: Chunk) -> Tables:
    pulses = chunk.decomposition(brune).subevents
    rows, radii_km = [], []
    for row in np.flatnonzero(pulses.is_largest):
        cells = chunk.extras["subfaults"].filter(pc.field("stf_id") == chunk.ids[pulses.stf_index[row]])
        if cells.num_rows:
            model = (
                floats(cells, name) for name in ("latitude", "longitude", "depth_km", "slip_m", "moment_nm")
            )
            latitude, longitude, depth_km, slip_m, moment_nm = model
            rows.append(row)
            radii_km.append(
                slip_radius_km(latitude, longitude, depth_km, slip_m, moment_nm, pulses.moment_nm[row])
            )
    found = {"stf_index": pulses.stf_index[rows], "moment_nm": pulses.moment_nm[rows]}
    return {"slip_radii": chunk.table("slip_radii", slip_radius_km=radii_km, **found)}

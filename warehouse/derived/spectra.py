"""What follows from an STF's spectrum and rise, and the radius of a finite-fault model's slip beside it."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stfdb.transforms import Method
from stfdb.transforms.arrays import Bools, Floats
from stfdb.transforms.ranges import range_of
from stfdb.transforms.shapes.growth import measure_growth
from stfdb.transforms.shapes.outline import is_cut_short
from stfdb.transforms.source.earth import rock_at
from stfdb.transforms.source.finite_fault import slip_radius_km
from stfdb.transforms.spectra.corner import (
    PUBLISHED_BAND,
    Band,
    CornerColumns,
    fit_corners_in_bands,
    fit_summed_corners,
)
from stfdb.transforms.spectra.energy import measure_energies
from stfdb.transforms.spectra.fits import fit_spectra

from ..schema.records import floats
from ..store.arrow import fields_of
from .decompositions import parameters
from .product import Chunk, Product, Tables

_LOW_BAND = Band(high_hz=0.5)


def products(methods: Mapping[str, Method]) -> Iterator[Product]:
    fit = {"band": vars(PUBLISHED_BAND)}
    yield Product("corner frequencies", "stfs", fit | {"version": 4, "low_band": vars(_LOW_BAND)}, _corners)
    yield Product("spectral fits", "stfs", {"version": 2}, _spectral_fits)
    yield Product("energies", "stfs", {"version": 1}, _energies)
    yield Product("development phases", "stfs", {"version": 2}, _development_phases)
    if brune := methods.get("brune"):
        pulses = {"method": parameters(brune)}
        yield Product(
            "summed corners", "stfs", {"version": 2} | fit | pulses, partial(_summed_corners, brune)
        )
        yield Product("slip radii", "subfaults", {"version": 1} | pulses, partial(_slip_radii, brune))


def _corners(chunk: Chunk) -> Tables:
    whole, low = fit_corners_in_bands(chunk.curves, [PUBLISHED_BAND, _LOW_BAND])
    measured = {
        "is_in_range": whole.is_in_range & range_of(chunk.curves).is_in_range,
        **_only_where(whole.is_fitted, whole),
        "low_band_corner_hz": np.where(low.is_in_range & ~low.is_at_band_edge, low.corner_hz, np.nan),
    }
    return {"corner_frequencies": chunk.table("corner_frequencies", whole, **measured)}


def _only_where(is_measured: Bools, fits: CornerColumns) -> dict[str, Floats]:
    """The corners and misfits, with NaN for those that are no measurement."""
    return {name: np.where(is_measured, getattr(fits, name), np.nan) for name in ("corner_hz", "misfit")}


def _spectral_fits(chunk: Chunk) -> Tables:
    is_cut = is_cut_short(chunk.curves)
    tables = [
        chunk.table("spectral_fits", fit, model=model, is_cut_short=is_cut)
        for model, fit in fit_spectra(chunk.curves).items()
    ]
    return {"spectral_fits": pa.concat_tables(tables)}


def _energies(chunk: Chunk) -> Tables:
    rock = fields_of(rock_at(floats(chunk.members, "depth_km")))
    measured = measure_energies(chunk.curves)
    return {"energies": chunk.table("energies", measured, is_cut_short=is_cut_short(chunk.curves), **rock)}


def _development_phases(chunk: Chunk) -> Tables:
    growth, is_cut = measure_growth(chunk.curves), is_cut_short(chunk.curves)
    return {"development_phases": chunk.table("development_phases", growth, is_cut_short=is_cut)}


def _summed_corners(brune: Method, chunk: Chunk) -> Tables:
    pulses = chunk.decomposition(brune)
    corners = fit_summed_corners(chunk.curves, pulses)
    measured = _only_where(corners.is_fitted & pulses.stfs.is_in_range, corners)
    return {"summed_corners": chunk.table("summed_corners", corners, **measured)}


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

"""USGS's `FFM.geojson`: one polygon a subfault, with depth in metres."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, time

import numpy as np

from stfdb.transforms.source.finite_fault import EARTH_RADIUS_KM, sum_pulses
from stfdb.transforms.stf import Floats

from ...files.archives import printable
from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import number
from ...parsing.origins import epicentre, within
from ...records import Origin, StfRecord, Subfaults
from .identity import WASP_SINCE, identify
from .subfaults import (
    STATED_TOLERANCE,
    Notes,
    check_count,
    crossing_s,
    held_to_header,
    model_record,
    with_fall,
)

FORMAT = "ffm_geojson"


def matches(document: Document) -> bool:
    head = document.head
    return '"Polygon"' in head and ('"sf_moment"' in head or '"slip"' in head)


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    try:
        content = json.loads(document.text, parse_int=float)
    except json.JSONDecodeError as error:
        raise document.error(f"the JSON is cut short or damaged ({error.msg}).", error.lineno) from None
    except RecursionError:
        raise document.error("the JSON is nested too deeply to be a model.") from None
    metadata = _member(content, "metadata")
    origin = _origin(document, _member(metadata, "hypocenter") or _member(metadata, "epicenter"))
    cells = _cells(document, _member(content, "features"))
    notes = Notes("m and N m")
    cells = replace(cells, moment_nm=held_to_header(cells.moment_nm, origin, STATED_TOLERANCE, notes))
    if _is_before_wasp(origin):
        cells = replace(cells, rise_time_s=with_fall(cells.rise_time_s, notes))
    half = np.nan_to_num(cells.rise_time_s) / 2
    yield model_record(
        document,
        FORMAT,
        identify(document, options, str(_member(metadata, "eventid") or "")),
        origin,
        cells,
        lambda start_s: sum_pulses(start_s, half, half, crossing_s(cells), cells.moment_nm),
        notes,
    )


def _is_before_wasp(origin: Origin) -> bool:
    """Whether USGS's older program made the model. It gives no time of day, and rounds the magnitude."""
    day, mw = origin.origin_date, origin.catalog_mw
    return (
        origin.origin_time is None and (day is None or day < WASP_SINCE) and bool(mw and mw == round(mw, 2))
    )


def _member(parent: object, name: str) -> object:
    return parent.get(name) if isinstance(parent, dict) else None


def _origin(document: Document, event: object) -> Origin:
    def known(name: str, low: float, high: float) -> float | None:
        written = _member(event, name)
        value = number(written) if isinstance(written, str) else written
        if not isinstance(value, float):
            return None
        return within(document, f"metadata's {name}", value, low, high, None)

    north, east = known("lat", -90, 90), known("lon", -360, 360)
    latitude, longitude = (
        (None, None) if north is None or east is None else epicentre(document, north, east, None)
    )
    region, written = _member(event, "location"), _member(event, "date")
    when = None
    if isinstance(written, str):
        try:
            when = datetime.fromisoformat(written)
            when = when.astimezone(UTC) if when.tzinfo else when.replace(tzinfo=UTC)
        except (ValueError, OverflowError):
            raise document.error(f"the metadata's date {written!r:.40} is not an ISO 8601 time.") from None
    return Origin(
        origin_time=when if when and when.time() != time() else None,  # midnight stands for the day
        origin_date=when.date() if when else None,
        latitude=latitude,
        longitude=longitude,
        depth_km=known("depth", -10, 1000),
        region=printable(" ".join(region.split())) or None if isinstance(region, str) else None,
        catalog_moment_nm=known("moment", 0, 1e25) or None,
        catalog_mw=known("mag", -12, 11),
    )


def _cells(document: Document, features: object) -> Subfaults:
    if not isinstance(features, list) or not features:
        raise document.error("the GeoJSON has no features, so it is not a finite-fault model.")
    check_count(document, len(features))
    corners, values = np.empty((len(features), 4, 3)), np.empty((5, len(features)))
    for i, feature in enumerate(features):
        try:
            ring = np.array(feature["geometry"]["coordinates"][0][:4], dtype=np.float64)
            corners[i] = ring.reshape(4, 3)
            properties = feature["properties"]
            values[:, i] = [properties.get(name) for name in ("slip", "rake", "trup", "rise", "sf_moment")]
        except (AttributeError, LookupError, TypeError, ValueError):
            raise document.error(
                f"feature {i + 1} is not a polygon of four corners (longitude, latitude, depth) with the "
                "numbers slip, rake, trup, rise and sf_moment."
            ) from None
    slip, rake, start, rise, moment = values
    longitude, latitude, depth_m = corners.transpose(2, 0, 1)
    longitude = longitude[:, :1] + (longitude - longitude[:, :1] + 180) % 360 - 180  # across the date line
    strike, dip, length, width = _orientation(latitude, longitude, depth_m / 1000)
    return Subfaults(
        segment_index=np.full(len(slip), np.nan),
        latitude=latitude.mean(axis=1),
        longitude=longitude.mean(axis=1),
        depth_km=depth_m.mean(axis=1) / 1000,
        slip_m=slip,
        strike_deg=strike,
        dip_deg=dip,
        rake_deg=rake,
        length_km=length,
        width_km=width,
        rupture_time_s=start,
        rise_time_s=rise,
        moment_nm=moment,
    )


def _orientation(latitude: Floats, longitude: Floats, depth_km: Floats) -> tuple[Floats, ...]:
    """Strike, dip, length and width of cells whose corners run along the top edge, then back below."""
    east = np.radians(longitude) * np.cos(np.radians(latitude.mean(axis=1, keepdims=True)))
    points = np.stack([EARTH_RADIUS_KM * east, EARTH_RADIUS_KM * np.radians(latitude), depth_km])
    along, down = points @ [-0.5, 0.5, 0.5, -0.5], points @ [-0.5, -0.5, 0.5, 0.5]
    strike = np.degrees(np.arctan2(along[0], along[1]))
    dip = np.degrees(np.arctan2(np.abs(down[2]), np.hypot(down[0], down[1])))
    dips_left = ((along[1] * down[0] - along[0] * down[1]) * down[2] < 0) & (dip < 89.5)
    length, width = np.linalg.norm(along, axis=0), np.linalg.norm(down, axis=0)
    return (strike + 180 * dips_left).round(1) % 360, dip.round(1), length.round(2), width.round(2)

"""FSP files of USGS and of SRCMOD (Mai & Thingbaijam 2014): slip in m and moment in N m."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

import numpy as np

from stfdb.transforms.source.earth import rigidity_pa
from stfdb.transforms.source.finite_fault import EARTH_RADIUS_KM, Shape, position_km, sum_pulses
from stfdb.transforms.stf import Floats

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.origins import epicentre, signed_degrees, utc_time, within
from ...records import Origin, StfRecord, Subfaults
from .fsp_layout import FspLayout
from .identity import Identity, identify
from .subfaults import DERIVED_TOLERANCE, STATED_TOLERANCE, crossing_s, held_to_header, model_record

FORMAT = "fsp"

_SIGNATURE = re.compile(r"FINITE-SOURCE\s+RUPTURE\s+MODEL|%[ \t]*EventTAG[ \t]*:", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[/-](\d\d?)[/-](\d\d?)(?:[T ](\d\d):(\d\d):(\d\d(?:\.\d+)?))?")
_YEAR_LAST = re.compile(r"(\d\d?)/(\d\d?)/(\d{4})")


def matches(document: Document) -> bool:
    return bool(_SIGNATURE.search(document.head[:4000]))


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    layout = FspLayout(document)
    if missing := [name for name in ("Z", "SLIP") if name not in layout.columns]:
        raise document.error(f"the '% LAT LON ...' line names no {missing[0]} column. Correct it.")
    flags: set[str] = set()
    origin = _origin(document, layout)
    cells = _geometry(layout)
    cells = replace(cells, rupture_time_s=_rupture_times(document, layout, origin, cells, flags))
    cells = replace(cells, moment_nm=_moments(document, layout, origin, cells, flags))
    shares, delays, length_s = _windows(layout, flags)
    cells = replace(cells, rise_time_s=length_s + delays[-1])
    function = _text(layout, "SVF").lower()
    shape: Shape = (
        "triangle" if "tri" in function else "boxcar" if re.search("box|ramp", function) else "cosine"
    )

    def curve() -> tuple[Floats, Floats]:
        half, crossing = (np.tile(values, len(delays)) for values in (length_s / 2, crossing_s(cells)))
        start = (cells.rupture_time_s + delays[:, np.newaxis]).ravel()
        return sum_pulses(start, half, half, crossing, (shares * cells.moment_nm).ravel(), shape)

    tag = _text(layout, "EventTAG")
    if re.fullmatch(r"s\d{4}[A-Za-z][\w-]{3,40}", tag) and not _is_usgs(document, options):
        identity = Identity(options.catalog or "srcmod", tag, ())
    else:
        identity = identify(document, options, tag.removesuffix("HAYES"))
    yield model_record(document, FORMAT, identity, origin, cells, curve, lines=layout.lines, flags=flags)


def _is_usgs(document: Document, options: ReadOptions) -> bool:
    """Whether the file's name or folder is a product code: some products carry a SRCMOD tag."""
    return bool(identify(document, options).agency_ids)


def _text(layout: FspLayout, name: str) -> str:
    match = re.search(rf"^[% \t]*{name}[ \t]*:(.*)", layout.header, re.IGNORECASE | re.MULTILINE)
    return " ".join(match[1].split()) if match else ""


def _origin(document: Document, layout: FspLayout) -> Origin:
    def known(name: str, key: str, section: str, low: float, high: float) -> float | None:
        value = layout.value(key, section)
        return None if value is None else within(document, f"header's {name}", value, low, high, None)

    event = _text(layout, "Event")
    region, day, time = _event(document, event)
    north, east = layout.value("lat", "Loc"), layout.value("lon", "Loc")
    latitude, longitude = (
        (None, None) if north is None or east is None else epicentre(document, north, east, None)
    )
    strike, dip = known("strike", "strk", "Mech", -360, 720), known("dip", "dip", "Mech", -180, 180)
    rake = known("rake", "rake", "Mech", -720, 720)
    origin = Origin(
        origin_time=time,
        origin_date=day,
        latitude=latitude,
        longitude=longitude,
        depth_km=known("depth in km", "dep", "Loc", -10, 1000),
        region=region or None,
        catalog_moment_nm=known("moment in N m", "mo", "Size", 0, 1e25) or None,
        catalog_mw=known("magnitude", "mw", "Size", -12, 11),
    )
    if strike is None or dip is None or rake is None or dip < 0:
        return origin
    if dip > 90:  # the same plane and slip, seen from its other side
        strike, dip, rake = strike + 180, 180 - dip, -rake
    return replace(origin, strike_deg=strike % 360, dip_deg=dip, rake_deg=signed_degrees(rake))


def _event(document: Document, event: str) -> tuple[str, date | None, datetime | None]:
    """The region, day and time of the Event line. SRCMOD puts the month first; midnight is no time."""
    if match := _YEAR_FIRST.search(event):
        parts = [float(part) for part in match.groups() if part]
    elif match := _YEAR_LAST.search(event):
        month, day, year = map(float, match.groups())
        parts = [year, month, day] if month <= 12 else [year, day, month]
    else:
        return event.partition("[")[0].strip(), None, None
    time = utc_time(document, parts, None)
    return event[: match.start()].strip(), time.date(), time if any(parts[3:]) else None


def _geometry(layout: FspLayout) -> Subfaults:
    """The cells by their centres, as yet without times or moments."""
    strike = layout.per_segment("strike", layout.value("strk", "Mech"))
    dip = layout.per_segment("dip", layout.value("dip", "Mech"))
    length = layout.per_segment("dx", layout.value("dx", "Invs"))
    width = layout.per_segment("dz", layout.value("dz", "Invs"))
    latitude, longitude, depth = (layout.column(name) for name in ("LAT", "LON", "Z"))
    if re.search(r"given\s+for\s+top", layout.header, re.IGNORECASE):
        degrees = np.degrees(width / 2 * np.cos(np.radians(dip)) / EARTH_RADIUS_KM)
        longitude = longitude + np.nan_to_num(
            degrees * np.cos(np.radians(strike)) / np.cos(np.radians(latitude))
        )
        latitude = latitude - np.nan_to_num(degrees * np.sin(np.radians(strike)))
        depth = depth + np.nan_to_num(width / 2 * np.sin(np.radians(dip)))
    slip, rake = layout.column("SLIP"), layout.column("RAKE")
    if "RAKE" not in layout.columns and (mean_rake := layout.value("rake", "Mech")) is not None:
        rake = np.full(len(slip), mean_rake)
    unknown = np.full(len(slip), np.nan)
    return Subfaults(
        segment_index=layout.segment_index(),
        latitude=latitude,
        longitude=longitude,
        depth_km=depth,
        slip_m=np.abs(slip),
        strike_deg=strike,
        dip_deg=dip,
        rake_deg=np.where(slip < 0, rake + 180, rake),
        length_km=length,
        width_km=width,
        rupture_time_s=unknown,
        rise_time_s=unknown,
        moment_nm=unknown,
    )


def _rupture_times(
    document: Document, layout: FspLayout, origin: Origin, cells: Subfaults, flags: set[str]
) -> Floats:
    """TRUP; where a cell slips without one, its distance from the hypocentre over the rupture speed."""
    times = layout.column("TRUP")
    if len(times) > 1 and not times.any():
        times = np.full(len(times), np.nan)
    missing = np.isnan(times) & (cells.slip_m > 0)
    if not missing.any():
        return times
    speed_km_s = layout.value("avvr", "Rupt") or 0
    hypocentre = np.array([[origin.latitude], [origin.longitude], [origin.depth_km]], dtype=np.float64)
    if speed_km_s > 0 and np.isfinite(hypocentre).all():
        flags.add("rupture_time_assumed")
        offsets = position_km(cells.latitude, cells.longitude, cells.depth_km) - position_km(*hypocentre)
        return np.where(np.isnan(times), np.linalg.norm(offsets, axis=1) / speed_km_s, times)
    if np.isnan(times).all():
        raise document.error(
            "this is a static model, which has no STF: it gives neither rupture times (TRUP) nor a "
            "rupture speed (avVr) and hypocentre. Use a kinematic model."
        )
    return times


def _moments(
    document: Document, layout: FspLayout, origin: Origin, cells: Subfaults, flags: set[str]
) -> Floats:
    """SF_MOMENT, else rigidity × area × slip."""
    if "SF_MOMENT" in layout.columns:
        return held_to_header(layout.column("SF_MOMENT"), origin, STATED_TOLERANCE, flags)
    if not (cells.length_km * cells.width_km > 0).all():
        raise document.error("the header gives no size of the subfaults (Dx and Dz). Add it.")
    if (layers := layout.layers()) is None:
        flags.add("rigidity_assumed")
        rigidity = rigidity_pa(cells.depth_km)
    else:
        depths, rigidities = layers
        are_tops = depths[0] <= 0  # else each depth is a layer's base
        layer = depths.searchsorted(cells.depth_km, side="right") - int(are_tops)
        rigidity = rigidities[layer.clip(0, len(depths) - 1)]
    moments = rigidity * 1e6 * cells.length_km * cells.width_km * np.nan_to_num(cells.slip_m)
    return held_to_header(moments, origin, DERIVED_TOLERANCE, flags)


def _windows(layout: FspLayout, flags: set[str]) -> tuple[Floats, Floats, Floats]:
    """Each time window's share of each cell's moment, each window's delay, and each cell's pulse length."""
    count = len(layout.lines)
    names = [name for name in layout.columns if re.fullmatch(r"TW\d+", name)]
    length, shift, mean = (
        max(layout.value(name, section) or 0, 0)
        for name, section in (("len", "Invs"), ("shf", "Invs"), ("avtr", "Rupt"))
    )
    if len(names) > 1 and length:
        # Older SRCMOD files give the windows' overlap as SHF. Their avTr is then the span of all windows.
        gaps = len(names) - 1
        if not shift or (shift < length and np.isclose(length + gaps * (length - shift), mean, rtol=0.01)):
            shift = length - shift
        slips = np.abs(np.nan_to_num([layout.column(name) for name in names]))
        slips[0, ~slips.any(axis=0)] = 1
        return (
            slips / slips.sum(axis=0),
            shift * np.arange(len(names), dtype=np.float64),
            np.full(count, length),
        )
    rise = layout.column("RISE")
    if _text(layout, "SVF").lower().startswith("asymetriccosine"):  # so spelled where RISE omits the fall
        flags.add("rise_time_assumed")
        rise = 2 * rise
    if (np.isnan(rise) & (layout.column("SLIP") > 0)).any():
        flags.add("rise_time_assumed")
        rise = np.where(np.isnan(rise), mean or length, rise)
    return np.ones((1, count)), np.zeros(1), rise

"""FSP files of USGS and of SRCMOD (Mai & Thingbaijam 2014): slip in m and moment in N m."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stfdb.transforms.source.finite_fault import Shape, moved_on_fault, position_km, sum_pulses
from stfdb.transforms.stf import Floats

from ...files.document import Document
from ...options import ReadOptions
from ...records import Origin, StfRecord, Subfaults
from . import srf
from .fsp_header import TITLE
from .fsp_layout import FspLayout
from .identity import WASP_SINCE, Identity, identify
from .subfaults import (
    DERIVED_TOLERANCE,
    STATED_TOLERANCE,
    Notes,
    crossing_s,
    held_to_header,
    model_record,
    static_model,
    with_fall,
)

FORMAT = "fsp"

_USGS_SLIP_RATE = re.compile(r"asym+etriccosine", re.IGNORECASE)
_ROUNDING_S = 0.01


def matches(document: Document) -> bool:
    return bool(TITLE.search(document.head[:4000])) and not srf.matches(document)


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    layout, notes = FspLayout(document), Notes("m and N m")
    if missing := [name for name in ("Z", "SLIP") if name not in layout.columns]:
        raise document.error(f"the '% LAT LON ...' line names no {missing[0]} column. Correct it.")
    origin = layout.header.origin(document)
    cells = _geometry(layout)
    cells = replace(cells, rupture_time_s=_rupture_times(document, layout, origin, cells, notes))
    cells = replace(cells, moment_nm=_moments(document, layout, origin, cells, notes))
    shares, delays, length_s = _windows(layout, origin, notes)
    cells = replace(cells, rise_time_s=length_s + delays[-1])

    def curve(start_s: Floats) -> tuple[Floats, Floats]:
        half, crossing = (np.tile(v, len(delays)) for v in (np.nan_to_num(length_s) / 2, crossing_s(cells)))
        starts, moments = (start_s + delays[:, np.newaxis]).ravel(), (shares * cells.moment_nm).ravel()
        return sum_pulses(starts, half, half, crossing, moments, _shape(layout.header.text("SVF")))

    identity = _identity(document, options, layout.header.text("EventTAG"))
    yield model_record(document, FORMAT, identity, origin, cells, curve, notes, layout.lines)


def _identity(document: Document, options: ReadOptions, tag: str) -> Identity:
    """A SRCMOD tag names the model, unless its file or folder has the code of a ComCat product."""
    if re.fullmatch(r"s\d{4}[A-Za-z][\w-]{3,40}", tag) and not identify(document, options).agency_ids:
        return Identity(options.catalog or "srcmod", tag, ())
    return identify(document, options, tag.removesuffix("HAYES"))


def _shape(function: str) -> Shape:
    if re.search(r"(?<![a-z])tri", function, re.IGNORECASE):  # "asymmetric" holds these letters too
        return "triangle"
    return "boxcar" if re.search("box|ramp", function, re.IGNORECASE) else "cosine"


def _geometry(layout: FspLayout) -> Subfaults:
    """The cells by their centres, as yet without times or moments."""
    header = layout.header
    strike = layout.per_segment("strike", header.value("strk", "Mech"))
    dip = layout.per_segment("dip", header.value("dip", "Mech"))
    length = layout.per_segment("dx", header.value("dx", "Invs"))
    width = layout.per_segment("dz", header.value("dz", "Invs"))
    latitude, longitude, depth = (layout.column(name) for name in ("LAT", "LON", "Z"))
    if re.search(r"given\s+for\s+top", header.comments, re.IGNORECASE):
        latitude, longitude, depth = moved_on_fault(latitude, longitude, depth, strike, dip, width / 2)
    slip, rake = layout.column("SLIP"), layout.column("RAKE")
    if "RAKE" not in layout.columns and (mean_rake := header.value("rake", "Mech")) is not None:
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
    document: Document, layout: FspLayout, origin: Origin, cells: Subfaults, notes: Notes
) -> Floats:
    """TRUP, or where a cell slips without one, its distance from the hypocentre over the rupture speed."""
    times = layout.column("TRUP")
    if len(times) > 1 and not times.any() and layout.column("RISE").any():  # with zero RISE it is static
        times = np.full(len(times), np.nan)
    if not (np.isnan(times) & (cells.slip_m > 0)).any():
        return times
    if np.isnan(times).all() and re.search("geodetic|static", layout.header.text("SVF"), re.IGNORECASE):
        raise document.error(static_model("its header says so, and it gives no rupture times (TRUP)"))
    speed_km_s = layout.header.value("avvr", "Rupt") or 0
    hypocentre = np.array([[origin.latitude], [origin.longitude], [origin.depth_km]], dtype=np.float64)
    if speed_km_s > 0 and np.isfinite(hypocentre).all():
        notes.assume("rupture time", f"from a front at {speed_km_s:g} km/s", "rupture_time_assumed")
        offsets = position_km(cells.latitude, cells.longitude, cells.depth_km) - position_km(*hypocentre)
        return np.where(np.isnan(times), np.linalg.norm(offsets, axis=1) / speed_km_s, times)
    if np.isnan(times).all():
        lack = "it gives neither rupture times (TRUP) nor a rupture speed (avVr) and hypocentre"
        raise document.error(static_model(lack))
    return times


def _moments(document: Document, layout: FspLayout, origin: Origin, cells: Subfaults, notes: Notes) -> Floats:
    """SF_MOMENT, else rigidity × area × slip."""
    if "SF_MOMENT" in layout.columns:
        return held_to_header(layout.column("SF_MOMENT"), origin, STATED_TOLERANCE, notes)
    if not (cells.length_km * cells.width_km > 0).all():
        raise document.error("the header gives no size of the subfaults (Dx and Dz). Add it.")
    rigidity = layout.header.rigidity_pa(cells.depth_km, notes)
    moments = rigidity * 1e6 * cells.length_km * cells.width_km * np.nan_to_num(cells.slip_m)
    return held_to_header(moments, origin, DERIVED_TOLERANCE, notes)


def _windows(layout: FspLayout, origin: Origin, notes: Notes) -> tuple[Floats, Floats, Floats]:
    """Each time window's share of each cell's moment, each window's delay, and each cell's pulse length."""
    count = len(layout.lines)
    names = [name for name in layout.columns if re.fullmatch(r"TW\d+", name)]
    length, shift, mean = (
        max(layout.header.value(name, section) or 0, 0)
        for name, section in (("len", "Invs"), ("shf", "Invs"), ("avtr", "Rupt"))
    )
    if len(names) > 1 and length:
        # Older SRCMOD files give the windows' overlap as SHF. Their avTr is then the span of all windows.
        gaps = len(names) - 1
        if not shift or (shift < length and np.isclose(length + gaps * (length - shift), mean, rtol=0.01)):
            shift = length - shift
        slips = np.abs(np.nan_to_num([layout.column(name) for name in names]))
        slips[0, ~slips.any(axis=0)] = 1
        delays = shift * np.arange(len(names), dtype=np.float64)
        return slips / slips.sum(axis=0), delays, np.full(count, length)
    rise = layout.column("RISE")
    if _USGS_SLIP_RATE.match(layout.header.text("SVF")) and _omits_fall(layout, origin, rise, length, shift):
        rise = with_fall(rise, notes)
    if (typical := mean or length) and (np.isnan(rise) & (layout.column("SLIP") > 0)).any():
        notes.assume("rise time", f"the header's {typical:g} s", "rise_time_assumed")
        rise = np.where(np.isnan(rise), typical, rise)
    return np.ones((1, count)), np.zeros(1), rise


def _omits_fall(layout: FspLayout, origin: Origin, rise: Floats, length_s: float, shift_s: float) -> bool:
    """Whether a USGS file's RISE is only the rising part of the slip rate, as it was before WASP.

    The rise and the fall each last from one to Ntw times SHF, and LEN is the least that both can last.
    Values that fit either reading leave it to the header: the older one gives a day without a time.
    """
    given = rise[rise > 0]
    longest_rise_s = shift_s * (layout.header.value("ntw", "Invs") or 0)
    if not len(given) or given.max() > longest_rise_s + _ROUNDING_S > _ROUNDING_S:
        return False
    if given.min() < length_s - _ROUNDING_S or "hayes" in layout.header.comments.lower():
        return True
    return origin.origin_time is None and (origin.origin_date is None or origin.origin_date < WASP_SINCE)

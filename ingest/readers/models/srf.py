"""The Standard Rupture Format, versions 1.0 and 2.0: each point's slip rate, in cm, cm² and cm/s."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stfdb.transforms.source.finite_fault import position_km, sum_sampled_pulses
from stfdb.transforms.stf import Floats

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import numbers, quoted
from ...parsing.origins import signed_degrees
from ...records import Origin, StfRecord, Subfaults
from .fsp_header import TITLE, FspHeader
from .identity import Identity
from .subfaults import Notes, check_count, model_record, static_model

FORMAT = "srf"

_KEYWORD = re.compile(r"^[ \t]*(PLANE|POINTS)[ \t,;]+(\d{1,12})[ \t,;]*$", re.IGNORECASE | re.MULTILINE)
_PLANE_VALUES = 11
_SLIP_TOLERANCE = 0.05
_MIN_VELOCITY_CM_S = 5000
_MAX_DENSITY_G_CM3 = 20
_MAX_AREA_KM2 = 1e5  # as cm², this would be a cell of 3 m


class _Scanner:
    """The numbers of a file in turn, however they are wrapped over lines."""

    def __init__(self, document: Document, start: int) -> None:
        self._document = document
        self.line = start  # the last one read

    def next_line(self) -> str | None:
        """The next line that holds anything but a comment."""
        lines = self._document.lines
        while self.line < len(lines):
            self.line += 1
            text = lines[self.line - 1].strip(" \t,;\xa0")
            if text and not text.startswith("#"):
                return text
        return None

    def take(self, what: str, *counts: int) -> list[float]:
        """Whole lines that together hold one of `counts` numbers, the least of which comes first."""
        values: list[float] = []
        while len(values) < counts[0]:
            text = self.next_line()
            if text is None:
                raise self._document.error(f"the file ends within {what}: it is cut short.", self.line)
            row = numbers(text)
            if row is None:
                raise self._document.error(f"expected {what}, found {quoted(text)}. Correct it.", self.line)
            values += row
        if len(values) not in counts:
            raise self._document.error(
                f"expected {counts[0]} numbers for {what}, found {len(values)}. Correct the file.", self.line
            )
        return values


def matches(document: Document) -> bool:
    return bool(_KEYWORD.search(document.head))


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    first = next((i for i, line in enumerate(document.lines) if _KEYWORD.match(line)), 0)
    header, notes = FspHeader("\n".join(line[:1000] for line in document.lines[:first])), Notes("cm and cm/s")
    planes, points, rates, lines = _parse(document, first)
    longitude, latitude, depth, strike, dip, area, start, step, velocity, density, rake, slip, across = points
    slip_cm = np.hypot(slip, across)
    rigidity = density * velocity**2 / 10
    is_stated = (velocity > 0) & (density > 0)
    if (odd := is_stated & ((velocity < _MIN_VELOCITY_CM_S) | (density > _MAX_DENSITY_G_CM3))).any():
        raise document.error(
            f"VS is {velocity[odd][0]:g} and DEN is {density[odd][0]:g}, which is no rock in SRF's units. "
            "Give them in cm/s and g/cm³.",
            lines[odd.argmax()],
        )
    if not is_stated.all():
        rigidity = np.where(is_stated, rigidity, header.rigidity_pa(depth, notes))
    segment, length, width, plane_strike, plane_dip = _planes_of_points(planes, len(slip))
    if (strike == plane_strike[-1]).all() and (dip == plane_dip[-1]).all():  # WASP gives all the last one's
        strike, dip = plane_strike, plane_dip
    integrated_cm = step * [samples.sum() for samples in rates]
    without_rate = np.flatnonzero((slip_cm > 0) & (integrated_cm <= 0))
    if len(without_rate) and not integrated_cm.any():
        raise document.error(static_model("its points have no slip rates"))
    if len(without_rate) or np.abs(integrated_cm - slip_cm).sum() > _SLIP_TOLERANCE * slip_cm.sum():
        notes.assume("slip", "the stated one, not the slip rates' integral", "slip_rate_scaled")
    for i in without_rate:  # such a point slips evenly over its samples
        rates[i] = np.ones(max(len(rates[i]), 1))
    cells = Subfaults(
        segment_index=segment,
        latitude=latitude,
        longitude=longitude,
        depth_km=depth,
        slip_m=slip_cm / 100,
        strike_deg=strike,
        dip_deg=dip,
        rake_deg=rake + np.degrees(np.arctan2(across, slip)),
        length_km=length,
        width_km=width,
        rupture_time_s=np.where((slip_cm == 0) & (start >= 999), np.nan, start),
        rise_time_s=step * [_steps_in_motion(samples) for samples in rates],
        moment_nm=rigidity * _area_m2(area, length * width, header, notes) * slip_cm / 100,
    )
    yield model_record(
        document,
        FORMAT,
        Identity(options.catalog or "user", document.stem, ()),
        _with_hypocentre(header.origin(document), cells),
        cells,
        lambda start_s: sum_sampled_pulses(start_s, step, rates, cells.moment_nm),
        notes,
        lines,
    )


def _steps_in_motion(rate: Floats) -> int:
    """How many steps a point slips for, without the zeros that pad its samples."""
    moving = np.flatnonzero(rate)
    return int(moving[-1] + 1 - max(moving[0] - 1, 0)) if len(moving) else 0


def _area_m2(area: Floats, cell_km2: Floats, header: FspHeader, notes: Notes) -> Floats:
    """The format gives areas in cm², but WASP writes km². The planes tell which, or else WASP's title."""
    if np.isfinite(cell_km2).all():
        in_km2 = float(area.sum() / cell_km2.sum())
    else:
        in_km2 = 1.0 if TITLE.search(header.comments) and area.max() < _MAX_AREA_KM2 else 1e10
    for unit, per_km2 in (("km²", 1.0), ("m²", 1e6)):
        if 0.5 < in_km2 / per_km2 < 2:
            notes.assume("area unit", unit, "units_inferred")
            return area * 1e6 / per_km2
    return area * 1e-4


def _with_hypocentre(origin: Origin, cells: Subfaults) -> Origin:
    """Unless comments give it, the hypocentre is the point that slips first, or the middle one of several."""
    start = np.where(cells.slip_m > 0, cells.rupture_time_s, np.inf)
    first = np.flatnonzero(start == start.min())
    if origin.latitude is not None or not len(first):
        return origin
    places = position_km(cells.latitude[first], cells.longitude[first], cells.depth_km[first])
    i = first[np.linalg.norm(places - places.mean(axis=0), axis=1).round(6).argmin()]
    longitude = signed_degrees(float(cells.longitude[i]))
    return replace(
        origin, latitude=float(cells.latitude[i]), longitude=longitude, depth_km=float(cells.depth_km[i])
    )


def _parse(document: Document, first: int) -> tuple[list[list[float]], Floats, list[Floats], list[int]]:
    """The planes, the points' values by column, their slip rates and their lines, after `first` lines."""
    scanner = _Scanner(document, first)
    points: list[list[float]] = []
    planes, rates, lines = [], [], []
    while (text := scanner.next_line()) is not None:
        keyword = _KEYWORD.match(text)
        if not keyword:
            raise document.error(
                f"expected PLANE, POINTS or the end, found {quoted(text)}. Check the count of points.",
                scanner.line,
            )
        check_count(document, len(points) + int(keyword[2]))
        for _ in range(int(keyword[2])):
            if keyword[1].upper() == "PLANE":
                planes.append(scanner.take("a plane", _PLANE_VALUES))
                continue
            place = [*scanner.take("a point", 8, 10), -1.0, -1.0][:10]
            lines.append(scanner.line)
            rake, slip, n_slip, across, n_across, _opening, n_opening = scanner.take("a point's slips", 7)
            if not all(0 <= n < 1e7 and n == int(n) for n in (n_slip, n_across, n_opening)):
                raise document.error(
                    "the counts of samples must be whole numbers. Correct them.", scanner.line
                )
            samples = np.array(scanner.take("a point's slip rates", int(n_slip + n_across + n_opening)))
            if not np.isfinite(samples).all():
                raise document.error("a slip rate of this point is NaN or infinite. Correct it.", lines[-1])
            # The rate in the direction of the final slip. Opening adds nothing to the shear moment.
            rate = np.zeros(int(max(n_slip, n_across)))
            rate[: int(n_slip)] = slip * samples[: int(n_slip)]
            rate[: int(n_across)] += across * samples[int(n_slip) : int(n_slip + n_across)]
            rates.append(rate / (np.hypot(slip, across) or 1))
            points.append([*place, rake, slip, across])
    if not points:
        raise document.error("the file has no POINTS, so it holds no rupture.")
    return planes, np.ascontiguousarray(np.transpose(points)), rates, lines


def _planes_of_points(planes: list[list[float]], count: int) -> Floats:
    """Each point's plane, its length and width (km), and its plane's strike and dip.

    All are NaN unless the planes account for every point.
    """
    _, _, n_along, n_down, length, width, strike, dip, *_ = np.reshape(planes, (-1, _PLANE_VALUES)).T
    cells = n_along * n_down
    if cells.sum() != count or (cells < 1).any() or (cells % 1).any():
        return np.full((5, count), np.nan)
    values = np.array([np.arange(1, len(cells) + 1), length / n_along, width / n_down, strike, dip])
    return np.repeat(values, cells.astype(np.int64), axis=1)

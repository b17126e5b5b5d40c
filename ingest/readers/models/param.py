"""USGS's `basic_inversion.param`: segments of subfaults, with slip in cm and moment in dyne cm."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from stfdb.transforms.source.finite_fault import position_km, sum_pulses

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import named_number, numbers, quoted
from ...parsing.origins import epicentre
from ...parsing.scaling import DYNE_CM
from ...records import Origin, StfRecord, Subfaults
from .identity import identify
from .subfaults import check_count, crossing_s, model_record

FORMAT = "param"

_SEGMENT = re.compile(r"#[ \t]*fault_segment[ \t]*=", re.IGNORECASE)
_HYPOCENTRE_CELL = re.compile(r"cell\s+(\d{1,6})\s*,\s*(\d{1,6})", re.IGNORECASE)


@dataclass
class _Segment:
    line: int
    nx: float
    ny: float
    length_km: float
    width_km: float
    rows: list[list[float]] = field(default_factory=list)


def matches(document: Document) -> bool:
    return bool(_SEGMENT.search(document.head))


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    segments, lines = _segments(document)
    rows = np.array([[*row, i, s.length_km, s.width_km] for i, s in enumerate(segments, 1) for row in s.rows])
    latitude, longitude, depth, slip, rake, strike, dip, start, rise, fall, moment, index, length, width = (
        np.ascontiguousarray(rows.T)
    )
    cells = Subfaults(
        segment_index=index,
        latitude=latitude,
        longitude=longitude,
        depth_km=depth,
        slip_m=slip / 100,
        strike_deg=strike,
        dip_deg=dip,
        rake_deg=rake,
        length_km=length,
        width_km=width,
        rupture_time_s=start,
        rise_time_s=rise + fall,
        moment_nm=moment * DYNE_CM,
    )
    yield model_record(
        document,
        FORMAT,
        identify(document, options),
        _origin(document, segments[0], cells),
        cells,
        lambda: sum_pulses(start, rise, fall, crossing_s(cells), cells.moment_nm),
        lines=lines,
    )


def _segments(document: Document) -> tuple[list[_Segment], list[int]]:
    segments: list[_Segment] = []
    lines: list[int] = []
    for place, line in enumerate(document.lines, 1):
        if _SEGMENT.search(line):
            segments.append(_segment(document, line, place))
        elif segments and (row := numbers(line)) != []:
            if row and len(row) == 11:
                segments[-1].rows.append(row)
                lines.append(place)
                check_count(document, len(lines))
            elif not row or len(row) != 3 or segments[-1].rows:  # three numbers are a corner of the boundary
                raise document.error(
                    f"expected a subfault's 11 numbers, found {quoted(line)}. Mend the line.",
                    place,
                )
    for segment in segments:
        if len(segment.rows) != segment.nx * segment.ny:
            raise document.error(
                f"the segment should have {segment.nx:g} × {segment.ny:g} subfaults, but has "
                f"{len(segment.rows)}. The file is cut short or damaged.",
                segment.line,
            )
    announced = named_number(document.head, "fault_segments")
    if announced is not None and announced != len(segments):
        raise document.error(
            f"the file announces {announced:g} segments, but has {len(segments)}. It is cut short or damaged."
        )
    return segments, lines


def _segment(document: Document, line: str, place: int) -> _Segment:
    line = re.sub(r"\([^()]*\)", "", line)
    nx, ny, length, width = (named_number(line, name) for name in ("nx", "ny", "dx", "dy"))
    if not (nx and ny and length and width):
        raise document.error("a #Fault_segment line must give nx, Dx, ny and Dy. Correct it.", place)
    return _Segment(place, nx, ny, length, width)


def _origin(document: Document, first: _Segment, cells: Subfaults) -> Origin:
    """The epicentre, with the depth of the cell named as its own if that cell lies beneath it."""
    for place, line in enumerate(document.lines[first.line : first.line + 10], first.line + 1):
        north, east = named_number(line, "lat"), named_number(line, "lon")
        if north is None or east is None:
            continue
        latitude, longitude = epicentre(document, north, east, place)
        depth_km = None
        if cell := _HYPOCENTRE_CELL.search(line):
            i = int((int(cell[2]) - 1) * first.nx) + int(cell[1]) - 1
            if 0 <= i < len(first.rows):
                ends = np.array([[latitude, cells.latitude[i]], [longitude, cells.longitude[i]], [0, 0]])
                if np.linalg.norm(np.diff(position_km(*ends), axis=0)) <= first.length_km + first.width_km:
                    depth_km = float(cells.depth_km[i])
        return Origin(latitude=latitude, longitude=longitude, depth_km=depth_km)
    return Origin()

"""USGS's `basic_inversion.param`, or WASP's `Solution.txt`: slip in cm and moment in dyne cm.

Caltech's slip maps have the same layout, with one rise time where USGS gives a rise and a fall.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from stfdb.transforms.source.finite_fault import position_km, sum_pulses
from stfdb.transforms.stf import Floats

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import named_number, numbers, quoted
from ...parsing.origins import epicentre
from ...parsing.units import DYNE_CM
from ...records import Origin, StfRecord, Subfaults
from .identity import identify
from .subfaults import Notes, check_count, crossing_s, model_record, static_model

FORMAT = "param"

_SEGMENT = re.compile(r"#[ \t]*fault_segment[ \t]*=", re.IGNORECASE)
_BOUNDARY = re.compile(r"#[ \t]*boundary", re.IGNORECASE)
_COLUMNS = re.compile(r"#\W*lat\b", re.IGNORECASE)
_HYPOCENTRE_CELL = re.compile(r"cell[\s(\[:=]+(\d{1,6})[\s,;]+(\d{1,6})", re.IGNORECASE)


@dataclass
class _Segment:
    line: int
    nx: float
    ny: float
    length_km: float
    width_km: float
    boundary: tuple[int, str] = (0, "")  # the number and text of the line that gives the hypocentre
    corners: list[list[float]] = field(default_factory=list)  # longitude, latitude and depth
    rows: list[list[float]] = field(default_factory=list)


def matches(document: Document) -> bool:
    return bool(_SEGMENT.search(document.head))


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    notes = Notes("cm and dyne cm")
    segments, lines = _segments(document, notes)
    rows = np.array([[*row, i, s.length_km, s.width_km] for i, s in enumerate(segments, 1) for row in s.rows])
    _, _, _, slip, rake, strike, dip, start, rise, fall, moment, index, length, width = np.array(rows.T)
    centres = [_centres(segment, notes) for segment in segments]
    latitude, longitude, depth = np.array(np.concatenate(centres).T)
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
        _origin(document, segments, centres),
        cells,
        lambda start_s: sum_pulses(start_s, rise, fall, crossing_s(cells), cells.moment_nm),
        notes,
        lines,
    )


def _segments(document: Document, notes: Notes) -> tuple[list[_Segment], list[int]]:
    segments: list[_Segment] = []
    lines: list[int] = []
    columns: list[str] = []
    for place, line in enumerate(document.lines, 1):
        if _SEGMENT.search(line):
            segments.append(_segment(document, line, place))
        elif segments and _BOUNDARY.search(line):
            segments[-1].boundary = place, line
        elif _COLUMNS.search(line):
            columns = re.findall(r"\w+", line.lower())
        elif segments and (row := numbers(line)) != []:
            if row and len(row) == len(columns) < 11:
                row = _completed(document, row, columns, place, notes)
            if row and len(row) == 11:
                segments[-1].rows.append(row)
                lines.append(place)
                check_count(document, len(lines))
            elif row and len(row) == 3 and not segments[-1].rows:
                segments[-1].corners.append(row)
            else:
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


def _completed(
    document: Document, row: list[float], columns: list[str], place: int, notes: Notes
) -> list[float]:
    """A row of a table that names fewer columns than USGS's, with one rise time split into rise and fall."""
    if columns[4:7] == ["rake", "strike", "dip"] and columns[7:] in ([], ["mo"]):
        raise document.error(static_model("its columns hold no times"), place)
    if columns[7:] not in (["t_rup", "t_rise", "mo"], ["t_rup", "t_ris", "mo"]):
        return row
    notes.assume("rise time", "the whole of a cell's slip", "rise_time_assumed")
    return [*row[:8], row[8] / 2, row[8] / 2, row[9]]


def _segment(document: Document, line: str, place: int) -> _Segment:
    line = re.sub(r"\([^()]*\)", "", line)
    nx, ny, length, width = (named_number(line, name) for name in ("nx", "ny", "dx", "dy"))
    if not (nx and ny and length and width):
        raise document.error("a #Fault_segment line must give nx, Dx, ny and Dy. Correct it.", place)
    return _Segment(place, nx, ny, length, width)


def _centres(segment: _Segment, notes: Notes) -> Floats:
    """The latitude, longitude and depth of each cell's centre.

    A row gives one of the point sources inside its cell, and which one differs between models. The boundary
    lies evenly about the segment, so the move from the middle of the rows to its middle centres them all.
    """
    places = np.array(segment.rows)[:, :3]
    if len(segment.corners) >= 4:
        offsets = np.concatenate([np.array(segment.corners)[:4, [1, 0, 2]], places]) - places[0]
        offsets[:, 1] = (offsets[:, 1] + 180) % 360 - 180  # across the date line
        centres: Floats = (places + offsets[:4].mean(axis=0) - offsets[4:].mean(axis=0)).round(6)
        moved_km = np.linalg.norm(position_km(*centres[0]) - position_km(*places[0]))
        if moved_km <= (segment.length_km + segment.width_km) / 2:
            return centres
    notes.assume("cell centres", "the rows' positions, as no boundary fits them", "cell_centres_assumed")
    return places


def _origin(document: Document, segments: list[_Segment], centres: list[Floats]) -> Origin:
    """The epicentre, with the depth of the cell that holds the hypocentre.

    Every segment's boundary line names that cell by its column and row, but not its segment: it is the one
    where such a cell lies beneath the epicentre.
    """
    origin, beneath = Origin(), []
    for segment, places in zip(segments, centres, strict=True):
        place, line = segment.boundary
        north, east = named_number(line, "lat"), named_number(line, "lon")
        if north is None or east is None:
            continue
        if origin.latitude is None:
            latitude, longitude = epicentre(document, north, east, place)
            origin = Origin(latitude=latitude, longitude=longitude)
        cell = _HYPOCENTRE_CELL.search(line)
        if cell and 1 <= int(cell[1]) <= segment.nx and 1 <= int(cell[2]) <= segment.ny:
            *centre, depth_km = places[int((int(cell[2]) - 1) * segment.nx) + int(cell[1]) - 1].tolist()
            ends = position_km(*np.array([[*centre, 0], [origin.latitude, origin.longitude, 0]]).T)
            if (km := np.linalg.norm(ends[0] - ends[1])) <= (segment.length_km + segment.width_km) / 2:
                beneath.append((km, round(depth_km, 2)))
    return replace(origin, depth_km=min(beneath)[1]) if beneath else origin

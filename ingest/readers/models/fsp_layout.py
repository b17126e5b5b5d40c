"""The parts of an FSP file: its header, its layers and its segments of subfaults."""

import re
from dataclasses import dataclass, field

import numpy as np

from stfdb.transforms.stf import Floats

from ...files.document import Document
from ...parsing.numbers import fields, named_number, numbers, quoted
from .subfaults import check_count

_UNKNOWN = (999.0, -999.0, -99.0, 9999.0)
_COLUMNS = re.compile(r"%\W*LAT[\s,;]+LON[\s,;]", re.IGNORECASE)
_SEGMENT = re.compile(r"%\W*SEGMENT\s*#", re.IGNORECASE)


def header_value(text: str, name: str) -> float | None:
    """A header's `name = value`, or None if it is missing or marked as unknown."""
    value = named_number(text, name)
    return None if value in _UNKNOWN and not (value == -99 and name in ("lon", "rake")) else value


@dataclass
class _Segment:
    comments: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


class FspLayout:
    """An FSP file taken apart. Per-subfault arrays run over all segments."""

    def __init__(self, document: Document) -> None:
        top, *segments = _split(document)
        self.header = "\n".join(top.comments)
        self._segments = segments or [top]
        self._tables = [np.array(segment.rows) for segment in self._segments]
        self.lines = [line for segment in self._segments for line in segment.lines]
        self.columns = self._segments[0].columns
        for segment in self._segments:
            announced = header_value("\n".join(segment.comments), "nsbfs")
            if not segment.rows or announced not in (None, len(segment.rows)):
                wanted = "subfaults" if announced is None else f"{announced:g} subfaults"
                raise document.error(
                    f"a segment should have {wanted} below a '% LAT LON ...' line, but has "
                    f"{len(segment.rows)}. The file is cut short or damaged.",
                    segment.lines[-1] if segment.lines else None,
                )
        if (self.value("nsg") or 0) > len(self._segments):
            raise document.error(
                f"the header announces {self.value('nsg'):g} segments, but the file has "
                f"{len(self._segments)}. It is cut short or damaged."
            )

    def value(self, name: str, section: str = "") -> float | None:
        """A value of the header, from the lines that start with `section` if one is given."""
        if not section:
            return header_value(self.header, name)
        lines = re.findall(rf"^[% \t]*{section}[ \t]*:.*", self.header, re.IGNORECASE | re.MULTILINE)
        return header_value("\n".join(lines), name)

    def column(self, name: str) -> Floats:
        """A column, with NaN where a segment lacks it or marks it as unknown."""
        values = np.concatenate(
            [
                table[:, segment.columns.index(name)]
                if name in segment.columns
                else np.full(len(table), np.nan)
                for segment, table in zip(self._segments, self._tables, strict=True)
            ]
        )
        is_angle = name in ("LON", "RAKE")  # -99 is a real one
        return np.where(np.isin(values, _UNKNOWN) & ~(is_angle & (values == -99)), np.nan, values)

    def per_segment(self, name: str, fallback: float | None) -> Floats:
        """Each subfault's value of a segment's `name = value`, else the fallback, else NaN."""
        own = [header_value("\n".join(segment.comments), name) for segment in self._segments]
        return self._spread([fallback if value is None else value for value in own])

    def segment_index(self) -> Floats:
        return self._spread(list(range(1, len(self._segments) + 1)))

    def layers(self) -> tuple[Floats, Floats] | None:
        """The depth (km) and rigidity (Pa) of each layer, or None unless all of them are there."""
        block = re.search(r"No\.\s+of\s+layers.*?(?=^[% \t]*-{5}|\Z)", self.header, re.I | re.S | re.M)
        if not block:
            return None
        rows = [row for line in block[0].split("\n") if (row := numbers(line.lstrip("% \t")))]
        if "10**10" in block[0] and len(rows) == 1 and len(rows[0]) == 1:
            return np.zeros(1), np.array(rows[0]) * 1e10
        if not rows or len(rows) != named_number(block[0], "layers") or min(map(len, rows)) < 4:
            return None
        depth_km, _, velocity_km_s, density_g_cm3 = np.array([row[:4] for row in rows]).T
        if not ((np.diff(depth_km) >= 0).all() and velocity_km_s.max() < 10 and 0 < density_g_cm3.max() < 10):
            return None
        return depth_km, 1e9 * density_g_cm3 * velocity_km_s**2

    def _spread(self, values: list[float | None]) -> Floats:
        return np.repeat(np.array(values, dtype=np.float64), [len(table) for table in self._tables])


def _split(document: Document) -> list[_Segment]:
    """What lies above the first SEGMENT line, then each segment."""
    segments = [_Segment()]
    count = 0
    for place, line in enumerate(document.lines, 1):
        line = line.strip().strip('"')
        segment = segments[-1]
        if _SEGMENT.match(line):
            segments.append(_Segment([line], segment.columns))
        elif _COLUMNS.match(line):
            if segment.rows:
                raise document.error("the columns are named again without a '% SEGMENT #' line.", place)
            segment.columns = [name.partition("=")[0].upper() for name in fields(line.lstrip("%"))]
        elif line.startswith("%") or not segment.columns:
            segment.comments.append(line[:1000])
        elif (row := numbers(line)) != []:
            if row is None or len(row) != len(segment.columns):
                raise document.error(
                    f"expected {len(segment.columns)} numbers ({' '.join(segment.columns):.80}), found "
                    f"{quoted(line)}. The file is cut short or damaged.",
                    place,
                )
            segment.rows.append(row)
            segment.lines.append(place)
            check_count(document, count := count + 1)
    return segments

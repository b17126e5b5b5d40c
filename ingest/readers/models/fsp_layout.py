"""The parts of an FSP file: its header and its segments of subfaults."""

import re
from dataclasses import dataclass, field

import numpy as np

from stfdb.transforms.stf import Floats

from ...files.document import Document
from ...parsing.numbers import fields, numbers, quoted
from .fsp_header import UNKNOWN, FspHeader
from .subfaults import check_count

_COLUMNS = re.compile(r"%\W*LAT[\s,;]+LON[\s,;]", re.IGNORECASE)
_SEGMENT = re.compile(r"%\W*SEGMENT\s*#", re.IGNORECASE)


@dataclass
class _Segment:
    comments: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    @property
    def header(self) -> FspHeader:
        return FspHeader("\n".join(self.comments))


class FspLayout:
    """An FSP file taken apart. Per-subfault arrays run over all segments."""

    def __init__(self, document: Document) -> None:
        top, *segments = _split(document)
        self.header = top.header
        self._segments = segments or [top]
        self._tables = [np.array(segment.rows) for segment in self._segments]
        self.lines = [line for segment in self._segments for line in segment.lines]
        self.columns = self._segments[0].columns
        for segment in self._segments:
            announced = segment.header.value("nsbfs")
            if not segment.rows or announced not in (None, len(segment.rows)):
                wanted = "subfaults" if announced is None else f"{announced:g} subfaults"
                raise document.error(
                    f"a segment should have {wanted} below a '% LAT LON ...' line, but has "
                    f"{len(segment.rows)}. The file is cut short or damaged.",
                    segment.lines[-1] if segment.lines else None,
                )
        if (n_announced := self.header.value("nsg") or 0) > len(self._segments):
            raise document.error(
                f"the header announces {n_announced:g} segments, but the file has "
                f"{len(self._segments)}. It is cut short or damaged."
            )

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
        return np.where(np.isin(values, UNKNOWN) & ~(is_angle & (values == -99)), np.nan, values)

    def per_segment(self, name: str, fallback: float | None) -> Floats:
        """Each subfault's value of a segment's `name = value`, else the fallback, else NaN."""
        own = [segment.header.value(name) for segment in self._segments]
        return self._spread([fallback if value is None else value for value in own])

    def segment_index(self) -> Floats:
        return self._spread(list(range(1, len(self._segments) + 1)))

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

"""The Standard Rupture Format, versions 1.0 and 2.0: each point's slip rate, in cm, cm² and cm/s."""

import re
from collections.abc import Iterator

import numpy as np

from stfdb.transforms.source.earth import rigidity_pa
from stfdb.transforms.source.finite_fault import sum_sampled_pulses
from stfdb.transforms.stf import Floats

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import numbers, quoted
from ...parsing.origins import signed_degrees
from ...records import Origin, StfRecord, Subfaults
from .identity import Identity
from .subfaults import check_count, model_record

FORMAT = "srf"

_KEYWORD = re.compile(r"^[ \t]*(PLANE|POINTS)[ \t,;]+(\d{1,12})[ \t,;]*$", re.IGNORECASE | re.MULTILINE)
_PLANE_VALUES = 11
_SLIP_TOLERANCE = 0.05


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
    planes, points, rates, lines = _parse(document)
    longitude, latitude, depth, strike, dip, area, start, step, velocity, density, rake, slip, across = points
    slip_cm = np.hypot(slip, across)
    is_stated = (velocity > 0) & (density > 0)
    rigidity = np.where(is_stated, density * velocity**2 / 10, rigidity_pa(depth))
    segment, length, width = _cell_sizes(planes, len(slip))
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
        rupture_time_s=np.where((slip_cm == 0) & ~((start >= 0) & (start < 999)), np.nan, start),
        rise_time_s=step * [len(samples) for samples in rates],
        moment_nm=rigidity * area * slip_cm * 1e-6,
    )
    flags = [] if is_stated.all() else ["rigidity_assumed"]
    integrated_cm = step * [samples.sum() for samples in rates]
    without_rate = np.flatnonzero((slip_cm > 0) & (integrated_cm <= 0))
    if len(without_rate) and not integrated_cm.any():
        raise document.error("this is a static model, which has no STF: its points have no slip rates.")
    if len(without_rate) or np.abs(integrated_cm - slip_cm).sum() > _SLIP_TOLERANCE * slip_cm.sum():
        flags.append("slip_rate_scaled")
    for i in without_rate:  # such a point slips evenly over its samples
        rates[i] = np.ones(max(len(rates[i]), 1))
    first = np.where(np.isnan(cells.rupture_time_s), np.inf, start).argmin()
    yield model_record(
        document,
        FORMAT,
        Identity(options.catalog or "user", document.stem, ()),
        Origin(
            latitude=float(latitude[first]),
            longitude=signed_degrees(float(longitude[first])),
            depth_km=float(depth[first]),
        ),
        cells,
        lambda: sum_sampled_pulses(start, step, rates, cells.moment_nm),
        lines=lines,
        flags=flags,
    )


def _parse(document: Document) -> tuple[list[list[float]], Floats, list[Floats], list[int]]:
    """The planes; the points' values by column; their slip rates; and their lines."""
    scanner = _Scanner(
        document, next((i for i, line in enumerate(document.lines) if _KEYWORD.match(line)), 0)
    )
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


def _cell_sizes(planes: list[list[float]], count: int) -> Floats:
    """Each point's plane, length and width (km); NaN unless the planes account for every point."""
    _, _, n_along, n_down, length, width, *_ = np.reshape(planes, (-1, _PLANE_VALUES)).T
    cells = n_along * n_down
    if cells.sum() != count or (cells < 1).any() or (cells % 1).any():
        return np.full((3, count), np.nan)
    sizes = np.array([np.arange(1, len(cells) + 1), length / n_along, width / n_down])
    return np.repeat(sizes, cells.astype(np.int64), axis=1)

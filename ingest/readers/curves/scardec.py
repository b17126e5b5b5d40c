"""SCARDEC's text format (Vallée & Douet 2016): two header lines, then time (s) and moment rate (N m/s)."""

import re
from collections.abc import Iterator

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.origins import epicentre, signed_degrees, utc_time, within
from ...parsing.rows import fixed_curve
from ...records import Curve, Origin

FORMAT = "scardec"

_OWN_NAME = re.compile(r"fct(moy|opt)source_(?:(\d{8}_\d{6})_?)?(.*?)(?:\.(?:txt|dat|csv|tsv))?", re.DOTALL)
_HEADER = (
    (8, "year, month, day, hour, minute, second, latitude and longitude"),
    (9, "depth, moment, Mw, and the strike, dip and rake of two planes"),
)


def matches(document: Document) -> bool:
    rows = [values for _, values in document.first_rows]
    match [len(values) for values in rows]:
        case [8, 9, *_] | [9, 2, 2]:
            return True
        case [8, 2, *_] | [8, _, 2]:
            return 1000 <= rows[0][0] <= 3000
        case [_, 9, 2]:
            return True
    return bool(document.head and _OWN_NAME.fullmatch(document.name))


def read(document: Document, options: ReadOptions) -> Iterator[Curve]:
    own = _OWN_NAME.fullmatch(document.name)
    region = own[3].replace("__", ", ").replace("_", " ").strip() if own else ""
    origin = _origin(document, region or None)
    catalog, name = options.catalog or "user", document.stem
    if own:
        catalog = (options.catalog or "scardec") + ("_optimal" if own[1] == "opt" else "")
        name = own[2] or f"{origin.origin_time:%Y%m%d_%H%M%S}"
    yield fixed_curve(document, document.first_rows[1][0] + 1, catalog, name, origin)


def _origin(document: Document, region: str | None) -> Origin:
    previous = 0
    for index, (count, meaning) in enumerate(_HEADER):
        line, values = document.first_rows[index] if index < len(document.first_rows) else (previous + 1, [])
        if len(values) != count:
            raise document.error(
                f"this line of a SCARDEC header must hold {count} numbers: {meaning}. Correct the header.",
                min(line, previous + 1) if len(values) in (2, 9) else line,
            )
        previous = line
    (first, when), (second, source) = document.first_rows[:2]
    time = utc_time(document, when[:6], first)
    latitude, longitude = epicentre(document, when[6], when[7], first)

    def known(name: str, index: int, low: float, high: float) -> float | None:
        value = source[index]
        return None if value != value else within(document, name, value, low, high, second)  # NaN is unknown

    rake, rake2 = known("rake", 5, -360, 360), known("second rake", 8, -360, 360)
    return Origin(
        origin_time=time,
        origin_date=time.date(),
        latitude=latitude,
        longitude=longitude,
        depth_km=known("depth in km", 0, -10, 1000),
        region=region,
        catalog_moment_nm=known("moment in N m", 1, 0, 1e25) or None,
        catalog_mw=known("magnitude", 2, -12, 11),
        strike_deg=known("strike", 3, -360, 360),
        dip_deg=known("dip", 4, 0, 90),
        rake_deg=None if rake is None else signed_degrees(rake),
        strike2_deg=known("second strike", 6, -360, 360),
        dip2_deg=known("second dip", 7, 0, 90),
        rake2_deg=None if rake2 is None else signed_degrees(rake2),
    )

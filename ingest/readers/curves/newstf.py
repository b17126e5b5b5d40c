"""The USGS STFs of Danré et al. (2019): one header line, then time (s) and moment rate (N m/s)."""

from collections.abc import Iterator

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.origins import epicentre, utc_time, within
from ...parsing.rows import fixed_curve
from ...records import Curve, Origin
from ..models.identity import product_code

FORMAT = "newstf"


def matches(document: Document) -> bool:
    counts = [len(values) for _, values in document.first_rows]
    return counts == [7, 2, 2] or (document.suffix == ".newstf" and bool(document.head))


def read(document: Document, options: ReadOptions) -> Iterator[Curve]:
    line, header = document.first_rows[0] if document.first_rows else (1, [])
    if len(header) != 7:
        raise document.error(
            "a .newstf file must start with 7 numbers: year, month, day, Mw, moment, latitude and "
            "longitude. Correct the header.",
            line,
        )
    latitude, longitude = epicentre(document, header[5], header[6], line)
    code = product_code(document.stem)
    origin = Origin(
        origin_date=utc_time(document, header[:3], line).date(),
        latitude=latitude,
        longitude=longitude,
        catalog_mw=within(document, "magnitude", header[3], -12, 11, line),
        catalog_moment_nm=within(document, "moment in N m", header[4], 0, 1e25, line) or None,
        agency_ids=(code,) if code else (),
    )
    catalog = options.catalog or ("usgs_2019" if code else "user")
    yield fixed_curve(document, line + 1, catalog, document.stem, origin)

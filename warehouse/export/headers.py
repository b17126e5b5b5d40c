"""What the export formats share: an STF's name, planes and size, and the error for what it lacks."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from typing import Any

from stfdb.ingest.records import Origin, StfRecord
from stfdb.transforms.magnitude import moment_magnitude
from stfdb.transforms.source.mechanism import Plane, auxiliary_plane

Row = Mapping[str, Any]

_PLAIN_ID = re.compile(r"[a-z0-9_]{1,40}:[a-z0-9_-]{1,80}")


class ExportError(ValueError):
    """An STF that a format cannot hold, or a folder that cannot be written."""


def file_stem(stf_id: str) -> str:
    """`<catalog>-<name>`. Any id that could collide, even on a disk that ignores case, gains its hash."""
    if _PLAIN_ID.fullmatch(stf_id):
        return stf_id.replace(":", "-")
    readable = re.sub(r"[^A-Za-z0-9_-]", "_", stf_id.replace(":", "-", 1))[:100].lstrip("-")
    return f"{readable}~{hashlib.sha256(stf_id.encode(errors='surrogatepass')).hexdigest()[:12]}"


def lacking(stf: StfRecord, format_name: str, needs: Mapping[str, object]) -> ExportError:
    missing = ", ".join(name for name, value in needs.items() if value is None)
    return ExportError(
        f"{stf.stf_id} lacks what {format_name} needs: {missing}. "
        "Ingest its event's metadata (ComCat, QuakeML or NDK), or export to csv."
    )


def planes_of(origin: Origin) -> tuple[Plane, Plane] | None:
    if origin.strike_deg is None or origin.dip_deg is None or origin.rake_deg is None:
        return None
    first = Plane(origin.strike_deg, origin.dip_deg, origin.rake_deg)
    if origin.strike2_deg is None or origin.dip2_deg is None or origin.rake2_deg is None:
        return first, auxiliary_plane(*first)
    return first, Plane(origin.strike2_deg, origin.dip2_deg, origin.rake2_deg)


def size_of(stf: StfRecord) -> tuple[float, float]:
    """The moment and magnitude of the header that the STF came with, else those of its curve."""
    moment_nm, mw = stf.origin.catalog_moment_nm or stf.moment_nm, stf.origin.catalog_mw
    return moment_nm, moment_magnitude(moment_nm) if mw is None else mw


def numbers(values: Iterable[float]) -> str:
    return " ".join(repr(float(value)) for value in values)

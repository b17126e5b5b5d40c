"""Write an STF and its subevents in the formats of other tools. Nothing unknown is made up."""

import hashlib
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
import polars as pl

from stfdb.ingest.records import Origin, StfRecord
from stfdb.transforms.magnitude import moment_magnitude
from stfdb.transforms.source.mechanism import Plane, auxiliary_plane

from ..errors import WarehouseError
from .tables import replacing, to_csv

ExportFormat: TypeAlias = Literal["scardec", "sac", "quakeml", "csv"]
Row: TypeAlias = Mapping[str, object]

QUAKEML_NAMESPACE = "urn:stfdb:quakeml:1"
_SUBEVENT_COLUMNS = ("stf_id", "subevent_index", "peak_time_s", "sigma_s", "duration_s", "moment_nm", "mw")
_PLAIN_ID = re.compile(r"[a-z0-9_]{1,40}:[a-z0-9_-]{1,80}")
_EVEN = 0.01  # of a step: how far rounding may have moved a sample off an even grid
_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class ExportError(ValueError):
    """An STF that a format cannot hold, or a folder that cannot be written."""


def export_stf(stf: StfRecord, subevents: Sequence[Row], to: ExportFormat, folder: Path) -> list[Path]:
    """Write one STF into `folder`, replacing an earlier export of it, and return the files.

    CSV and QuakeML also hold the subevents; SCARDEC text and SAC have no place for them.
    """
    match to:
        case "scardec":
            contents = {".scardec": _scardec(stf)}
        case "sac":
            contents = {".sac": _sac(stf)}
        case "quakeml":
            contents = {".xml": _quakeml(stf, subevents)}
        case "csv":
            contents = {".csv": _samples_csv(stf), ".subevents.csv": _subevents_csv(stf, subevents)}
        case _:
            raise ExportError(f"{to!r} is not a format to export to. Use scardec, sac, quakeml or csv.")
    files = {folder / f"{_file_stem(stf.stf_id)}{suffix}": content for suffix, content in contents.items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            for path, content in reversed(files.items()):  # so that they land in order
                stack.enter_context(replacing(path)).write(content)
    except (OSError, WarehouseError) as error:
        cause = getattr(error.__cause__ or error, "strerror", error)
        raise ExportError(f"{folder}: cannot be written ({cause}). Choose another folder.") from error
    return list(files)


def _file_stem(stf_id: str) -> str:
    """`<catalog>-<name>`. Any id that could collide, even on a disk that ignores case, gains its hash."""
    if _PLAIN_ID.fullmatch(stf_id):
        return stf_id.replace(":", "-")
    readable = re.sub(r"[^A-Za-z0-9_-]", "_", stf_id.replace(":", "-", 1))[:100].lstrip("-")
    return f"{readable}~{hashlib.sha256(stf_id.encode(errors='surrogatepass')).hexdigest()[:12]}"


def _lacking(stf: StfRecord, format_name: str, needs: Mapping[str, object]) -> ExportError:
    missing = ", ".join(name for name, value in needs.items() if value is None)
    return ExportError(
        f"{stf.stf_id} lacks what {format_name} needs: {missing}. "
        "Ingest its event's metadata (ComCat, QuakeML or NDK), or export to csv."
    )


def _planes(origin: Origin) -> tuple[Plane, Plane] | None:
    if origin.strike_deg is None or origin.dip_deg is None or origin.rake_deg is None:
        return None
    first = Plane(origin.strike_deg, origin.dip_deg, origin.rake_deg)
    if origin.strike2_deg is None or origin.dip2_deg is None or origin.rake2_deg is None:
        return first, auxiliary_plane(*first)
    return first, Plane(origin.strike2_deg, origin.dip2_deg, origin.rake2_deg)


def _size(stf: StfRecord) -> tuple[float, float]:
    """The moment and magnitude of the header that the STF came with, else those of its curve."""
    moment_nm, mw = stf.origin.catalog_moment_nm or stf.moment_nm, stf.origin.catalog_mw
    return moment_nm, moment_magnitude(moment_nm) if mw is None else mw


def _numbers(values: Iterable[float]) -> str:
    return " ".join(repr(float(value)) for value in values)


def _sample_lines(stf: StfRecord, separator: str) -> str:
    samples = zip(stf.time_s.tolist(), stf.moment_rate_nm_s.tolist(), strict=True)
    return "".join(f"{time_s!r}{separator}{rate!r}\n" for time_s, rate in samples)


def _scardec(stf: StfRecord) -> bytes:
    origin, planes = stf.origin, _planes(stf.origin)
    time, north, east, depth_km = origin.origin_time, origin.latitude, origin.longitude, origin.depth_km
    if time is None or north is None or east is None or depth_km is None or planes is None:
        needs = {"origin time": time, "latitude": north, "longitude": east, "depth": depth_km}
        raise _lacking(stf, "SCARDEC text", needs | {"nodal planes": planes})
    fraction = f"{time.microsecond:06}".rstrip("0") or "0"
    header = f"{time:%Y %m %d %H %M %S}.{fraction} {_numbers((north, east))}\n"
    header += f"{_numbers((depth_km, *_size(stf), *planes[0], *planes[1]))}\n"
    return (header + _sample_lines(stf, " ")).encode()


def _sac(stf: StfRecord) -> bytes:
    from obspy.io.sac import arrayio

    origin, time_s, rate = stf.origin, stf.time_s, stf.moment_rate_nm_s
    even_s, step_s = np.linspace(time_s[0], time_s[-1], len(time_s), retstep=True)
    if np.abs(time_s - even_s).max() > _EVEN * step_s:
        raise ExportError(f"{stf.stf_id} is sampled unevenly, and SAC needs one time step. Export to csv.")
    if not 1e-30 < np.abs(rate).max() < 1e38:
        raise ExportError(f"{stf.stf_id} has rates beyond the range of SAC's 32-bit numbers. Export to csv.")
    header: dict[str, object] = {"nvhdr": 6, "iftype": "itime", "leven": 1, "lovrok": 1, "iztype": "io"}
    header |= {"npts": len(rate), "delta": step_s, "b": time_s[0], "e": time_s[-1], "o": 0.0}
    header |= {"depmin": rate.min(), "depmax": rate.max(), "depmen": rate.mean(), "kuser0": "Nm/s"}
    header |= {"evla": origin.latitude, "evlo": origin.longitude, "evdp": origin.depth_km}
    header |= {"mag": _size(stf)[1], "imagtyp": "imw", "lcalda": 0}
    if (time := origin.origin_time) is not None:
        header |= {"nzyear": time.year, "nzjday": time.timetuple().tm_yday, "nzhour": time.hour}
        header |= {"nzmin": time.minute, "nzsec": time.second, "nzmsec": time.microsecond // 1000}
    arrays = arrayio.dict_to_header_arrays(_sac_codes(header), byteorder="<")
    file = io.BytesIO()
    arrayio.write_sac(file, *arrays, data=rate.astype("<f4"), byteorder="little")
    return file.getvalue()


def _sac_codes(header: Mapping[str, object]) -> dict[str, object]:
    """The known fields, with SAC's numbers for its named constants."""
    from obspy.io.sac.header import ENUM_VALS

    known = {name: value for name, value in header.items() if value is not None}
    return {name: ENUM_VALS[value] if name.startswith("i") else value for name, value in known.items()}


def _quakeml(stf: StfRecord, subevents: Sequence[Row]) -> bytes:
    from obspy.core import event as qml

    origin = stf.origin
    if origin.origin_time is None or origin.latitude is None or origin.longitude is None:
        needs = {
            "origin time": origin.origin_time,
            "latitude": origin.latitude,
            "longitude": origin.longitude,
        }
        raise _lacking(stf, "QuakeML", needs)
    prefix = f"smi:local/stfdb/{_file_stem(stf.stf_id)}"
    origin_id, magnitude_id, mechanism_id = (f"{prefix}/{part}" for part in ("origin", "mw", "mechanism"))
    moment_nm, mw = _size(stf)
    hypocentre = qml.Origin(
        resource_id=origin_id,
        time=origin.origin_time,
        latitude=origin.latitude,
        longitude=origin.longitude,
        depth=None if origin.depth_km is None else origin.depth_km * 1000,
    )
    curve = qml.SourceTimeFunction(type="unknown", duration=stf.duration_s)
    curve.extra = _extras(
        {"time_s": _numbers(stf.time_s), "moment_rate_nm_s": _numbers(stf.moment_rate_nm_s)}
    )
    tensor = qml.MomentTensor(
        resource_id=f"{prefix}/moment",
        derived_origin_id=origin_id,
        scalar_moment=moment_nm,
        source_time_function=curve,
    )
    mechanism = qml.FocalMechanism(resource_id=mechanism_id, moment_tensor=tensor)
    if planes := _planes(origin):
        mechanism.nodal_planes = qml.NodalPlanes(*(qml.NodalPlane(*plane) for plane in planes))
    event = qml.Event(
        resource_id=f"{prefix}/event",
        origins=[hypocentre],
        magnitudes=[
            qml.Magnitude(resource_id=magnitude_id, mag=mw, magnitude_type="Mw", origin_id=origin_id)
        ],
        focal_mechanisms=[mechanism],
        preferred_origin_id=origin_id,
        preferred_magnitude_id=magnitude_id,
        preferred_focal_mechanism_id=mechanism_id,
    )
    if origin.region:
        event.event_descriptions.append(qml.EventDescription(_NOT_XML.sub("?", origin.region), "region name"))
    # A subevent has no place of its own, so it cannot be a QuakeML origin.
    rows = {f"subevent_{count}": _extras(row) for count, row in enumerate(subevents, 1)}
    event.extra = _extras({"stf_id": stf.stf_id})
    event.extra |= {name: {"value": row, "namespace": QUAKEML_NAMESPACE} for name, row in rows.items()}
    file = io.BytesIO()
    catalog = qml.Catalog([event], resource_id=f"{prefix}/catalog")
    catalog.write(file, format="QUAKEML", nsmap={"stfdb": QUAKEML_NAMESPACE})
    return file.getvalue()


def _extras(values: Row) -> dict[str, object]:
    return {
        name: {"value": _NOT_XML.sub("?", text), "namespace": QUAKEML_NAMESPACE}
        for name, value in values.items()
        if (text := _text(value))
    }


def _text(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return str(value).lower() if isinstance(value, bool) else str(value)


def _samples_csv(stf: StfRecord) -> bytes:
    return f"time_s,moment_rate_nm_s\n{_sample_lines(stf, ',')}".encode()


def _subevents_csv(stf: StfRecord, subevents: Sequence[Row]) -> bytes:
    rows = [{"stf_id": stf.stf_id, **row} for row in subevents]
    frame = pl.DataFrame(rows, infer_schema_length=None) if rows else pl.DataFrame(schema=_SUBEVENT_COLUMNS)
    return to_csv(frame.fill_nan(None)).encode()

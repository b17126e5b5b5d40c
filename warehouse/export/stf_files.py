"""Write an STF and its subevents in the formats of other tools. Nothing unknown is made up."""

import io
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
import polars as pl

from stfdb.ingest.records import StfRecord

from ..errors import WarehouseError
from .cmtsolution import cmtsolution
from .headers import ExportError, Row, file_stem, lacking, numbers, planes_of, size_of
from .quakeml import quakeml
from .tables import replacing, to_csv

ExportFormat: TypeAlias = Literal["scardec", "sac", "quakeml", "csv", "cmtsolution"]
WITH_SUBEVENTS = ("quakeml", "csv", "cmtsolution")

_SUBEVENT_COLUMNS = ("stf_id", "subevent_index", "peak_time_s", "sigma_s", "duration_s", "moment_nm", "mw")
_EVEN = 0.01  # of a step: how far rounding may have moved a sample off an even grid


def export_stf(stf: StfRecord, subevents: Sequence[Row], to: ExportFormat, folder: Path) -> list[Path]:
    """Write one STF into `folder`, replacing an earlier export of it, and return the files.

    CSV and QuakeML hold the samples and the subevents, SCARDEC text and SAC only the samples, and
    CMTSOLUTION only the subevents.
    """
    if stf.is_relative and to != "csv":
        raise ExportError(
            f"{stf.stf_id} is a relative STF, and {to} needs its moment. "
            "Ingest it again with --moment-nm or --mw, or export to csv."
        )
    match to:
        case "scardec":
            contents = {".scardec": _scardec(stf)}
        case "sac":
            contents = {".sac": _sac(stf)}
        case "quakeml":
            contents = {".xml": quakeml(stf, subevents)}
        case "csv":
            contents = {".csv": _samples_csv(stf), ".subevents.csv": _subevents_csv(stf, subevents)}
        case "cmtsolution":
            contents = {".CMTSOLUTION": cmtsolution(stf, subevents)}
        case _:
            raise ExportError(
                f"{to!r} is not a format to export to. Use cmtsolution, scardec, sac, quakeml or csv."
            )
    files = {folder / f"{file_stem(stf.stf_id)}{suffix}": content for suffix, content in contents.items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            for path, content in reversed(files.items()):  # so that they land in order
                stack.enter_context(replacing(path)).write(content)
    except (OSError, WarehouseError) as error:
        cause = getattr(error.__cause__ or error, "strerror", error)
        raise ExportError(f"{folder}: cannot be written ({cause}). Choose another folder.") from error
    return list(files)


def _sample_lines(stf: StfRecord, separator: str) -> str:
    samples = zip(stf.time_s.tolist(), stf.moment_rate_nm_s.tolist(), strict=True)
    return "".join(f"{time_s!r}{separator}{rate!r}\n" for time_s, rate in samples)


def _scardec(stf: StfRecord) -> bytes:
    origin, planes = stf.origin, planes_of(stf.origin)
    time, north, east, depth_km = origin.origin_time, origin.latitude, origin.longitude, origin.depth_km
    if time is None or north is None or east is None or depth_km is None or planes is None:
        needs = {"origin time": time, "latitude": north, "longitude": east, "depth": depth_km}
        raise lacking(stf, "SCARDEC text", needs | {"nodal planes": planes})
    fraction = f"{time.microsecond:06}".rstrip("0") or "0"
    header = f"{time:%Y %m %d %H %M %S}.{fraction} {numbers((north, east))}\n"
    header += f"{numbers((depth_km, *size_of(stf), *planes[0], *planes[1]))}\n"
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
    header |= {"mag": size_of(stf)[1], "imagtyp": "imw", "lcalda": 0}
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


def _samples_csv(stf: StfRecord) -> bytes:
    rate = "relative_rate" if stf.is_relative else "moment_rate_nm_s"
    return f"time_s,{rate}\n{_sample_lines(stf, ',')}".encode()


def _subevents_csv(stf: StfRecord, subevents: Sequence[Row]) -> bytes:
    rows = [{"stf_id": stf.stf_id, **row} for row in subevents]
    frame = pl.DataFrame(rows, infer_schema_length=None) if rows else pl.DataFrame(schema=_SUBEVENT_COLUMNS)
    return to_csv(frame.fill_nan(None)).encode()

"""Subevents as the point sources of a CMTSOLUTION file, which waveform codes such as SPECFEM read.

ObsPy can write the format, but rounds times to 0.1 ms, which loses the subevents of a small earthquake.
"""

import math
import re
from collections.abc import Sequence

from stfdb.ingest.records import StfRecord
from stfdb.transforms.source.mechanism import Plane

from .headers import ExportError, Row, file_stem, lacking, planes_of

_DYNE_CM_IN_A_NM = 1e7


def cmtsolution(stf: StfRecord, subevents: Sequence[Row]) -> bytes:
    """One source a subevent. An STF says nothing of where they lie, so each has the earthquake's place."""
    origin, planes = stf.origin, planes_of(stf.origin)
    time, north, east, depth_km = origin.origin_time, origin.latitude, origin.longitude, origin.depth_km
    if time is None or north is None or east is None or depth_km is None or planes is None:
        needs = {"origin time": time, "latitude": north, "longitude": east, "depth": depth_km}
        raise lacking(stf, "CMTSOLUTION", needs | {"mechanism (strike, dip and rake)": planes})
    _check_subevents(stf, subevents)
    hundredths, rest_us = divmod(time.microsecond, 10_000)  # the first line has no room for the rest
    region = re.sub(r"[^ -~]", "?", origin.region or "UNKNOWN")
    hypocentre = (
        f" PDE {time.year:4} {time.month:2} {time.day:2} {time.hour:2} {time.minute:2} "
        f"{time.second:2}.{hundredths:02}  {north:8.4f} {east:9.4f} {depth_km:5.1f} 0.0 0.0 {region}"
    )
    lines = []
    for subevent in subevents:
        fields = {
            "time shift": f"{_centroid_s(subevent) + rest_us / 1e6:.9g}",
            "half duration": f"{subevent['half_maximum_width_s']:.9g}",
            "latitude": f"{north:.6f}",
            "longitude": f"{east:.6f}",
            "depth": f"{depth_km:.6f}",
        }
        for name, share in _unit_tensor(planes[0]).items():
            fields[name] = f"{share * subevent['moment_nm'] * _DYNE_CM_IN_A_NM:.8e}"
        lines += [hypocentre, f"event name:     {file_stem(stf.stf_id)}_{subevent['subevent_index']}"]
        lines += [f"{name + ':':<15} {value:>15}" for name, value in fields.items()]
    return "".join(f"{line}\n" for line in lines).encode()


def _check_subevents(stf: StfRecord, subevents: Sequence[Row]) -> None:
    if not subevents:
        fault = "has no subevent by this method"
    elif any(subevent.get("is_in_range") is False for subevent in subevents):
        fault = "lies outside this method's range"
    elif any(subevent.get("is_at_bound") for subevent in subevents):
        fault = "has a subevent whose width ended at a bound of the search, and whose moment is not measured"
    else:
        return
    raise ExportError(f"{stf.stf_id} {fault}. Choose another --method, such as gaussian_scaled.")


def _centroid_s(subevent: Row) -> float:
    """A Brune pulse's centroid comes 1 / (2π fc) after its peak. Other pulses are taken to be symmetric."""
    corner_hz = subevent.get("corner_hz")
    return float(subevent["peak_time_s"] + (1 / (2 * math.pi * corner_hz) if corner_hz else 0))


def _unit_tensor(plane: Plane) -> dict[str, float]:
    """The double couple of unit moment, with r up, t south and p east (Aki & Richards 2002, box 4.4)."""
    strike, dip, rake = map(math.radians, plane)
    along, up = math.cos(rake), math.sin(rake)
    sin, cos = math.sin, math.cos
    return {
        "Mrr": sin(2 * dip) * up,
        "Mtt": -sin(dip) * along * sin(2 * strike) - sin(2 * dip) * up * sin(strike) ** 2,
        "Mpp": sin(dip) * along * sin(2 * strike) - sin(2 * dip) * up * cos(strike) ** 2,
        "Mrt": -cos(dip) * along * cos(strike) - cos(2 * dip) * up * sin(strike),
        "Mrp": cos(dip) * along * sin(strike) - cos(2 * dip) * up * cos(strike),
        "Mtp": -sin(dip) * along * cos(2 * strike) - sin(2 * dip) * up * sin(2 * strike) / 2,
    }

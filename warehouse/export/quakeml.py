"""An STF and its subevents as QuakeML. What the format has no element for goes in a namespace of our own."""

import io
import math
import re
from collections.abc import Sequence

from stfdb.ingest.records import StfRecord

from .headers import Row, file_stem, lacking, numbers, planes_of, size_of

QUAKEML_NAMESPACE = "urn:stfdb:quakeml:1"
_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def quakeml(stf: StfRecord, subevents: Sequence[Row]) -> bytes:
    from obspy.core import event as qml

    origin = stf.origin
    if origin.origin_time is None or origin.latitude is None or origin.longitude is None:
        needs = {
            "origin time": origin.origin_time,
            "latitude": origin.latitude,
            "longitude": origin.longitude,
        }
        raise lacking(stf, "QuakeML", needs)
    prefix = f"smi:local/stfdb/{file_stem(stf.stf_id)}"
    origin_id, magnitude_id, mechanism_id = (f"{prefix}/{part}" for part in ("origin", "mw", "mechanism"))
    moment_nm, mw = size_of(stf)
    hypocentre = qml.Origin(
        resource_id=origin_id,
        time=origin.origin_time,
        latitude=origin.latitude,
        longitude=origin.longitude,
        depth=None if origin.depth_km is None else origin.depth_km * 1000,
    )
    curve = qml.SourceTimeFunction(type="unknown", duration=stf.duration_s)
    curve.extra = _extras({"time_s": numbers(stf.time_s), "moment_rate_nm_s": numbers(stf.moment_rate_nm_s)})
    tensor = qml.MomentTensor(
        resource_id=f"{prefix}/moment",
        derived_origin_id=origin_id,
        scalar_moment=moment_nm,
        source_time_function=curve,
    )
    mechanism = qml.FocalMechanism(resource_id=mechanism_id, moment_tensor=tensor)
    if planes := planes_of(origin):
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

"""Made-up earthquakes that the pages must treat each in its own way."""

from datetime import UTC, datetime

import numpy as np

from stfdb.ingest import Origin, StfRecord
from tests.samples import gaussians

TWO_PULSES = ((8, 1.5, 4e18), (20, 1.5, 1e18))
TOHOKU_PULSES = ((30, 6, 1e22), (75, 9, 3e22))
# Latitude and longitude of three earthquakes about the date line, where `tests.samples` has none.
ISLANDS = {"west": (-20.0, 176.0), "east": (-18.0, -175.0), "south": (-35.0, -179.0)}


def varied_records():
    """A well-known one, three by the date line, and a small, a slow and a relative one."""
    when = datetime(2011, 3, 11, 5, 46, 24, tzinfo=UTC)
    tohoku = Origin(when, when.date(), 38.3, 142.4, 20, "HONSHU", strike_deg=200, dip_deg=10, rake_deg=90)
    time, rate = gaussians(*TWO_PULSES)
    return [
        StfRecord(*gaussians(*TOHOKU_PULSES, duration_s=120), name="great", origin=tohoku),
        *(
            StfRecord(time, rate, name=name, origin=Origin(latitude=north, longitude=east, depth_km=600))
            for name, (north, east) in ISLANDS.items()
        ),
        StfRecord(time / 1000, rate / 1e6, name="small"),
        StfRecord(time * 86400, rate / 86400, name="slow"),
        StfRecord(time, rate / np.trapezoid(rate, time), name="ratio", flags=("relative",)),
        StfRecord(np.array([0, 0.1, 0.2]), np.array([0, 1e15, 0]), name="tiny"),
    ]

"""Made-up earthquakes in SCARDEC's format, for tests that must run without the real data."""

import io
import tarfile
from datetime import UTC, datetime, timedelta

import numpy as np

from stfdb.transforms.source.mechanism import auxiliary_plane
from stfdb.transforms.validation.synthetic import SyntheticModel, synthesize

STEP_S = 0.0703125
REGIONS = ("SOUTHERN_CHILE", "OFF_COAST_OF_OREGON", "FIJI_ISLANDS_REGION", "D'ENTRECASTEAUX_ISLANDS")
PLANES = ((10, 20, 90), (45, 85, 5), (200, 50, -90))
TINY_RUN = {"nodes": 512, "domain_km": 50.0}


def gaussians(*pulses, duration_s=30.0):
    """Time and moment rate of Gaussian pulses, each given as (peak time, sigma, moment)."""
    time = np.arange(-16, int(duration_s / STEP_S)) * STEP_S
    rate = sum(m / (s * np.sqrt(2 * np.pi)) * np.exp(-0.5 * ((time - t) / s) ** 2) for t, s, m in pulses)
    return time, rate


def table_text(*pulses):
    """A user's CSV file of Gaussian pulses."""
    rows = (f"{t!r},{r!r}\n" for t, r in zip(*(a.tolist() for a in gaussians(*pulses)), strict=True))
    return "time_s,moment_rate_nm_s\n" + "".join(rows)


def origin_time(number):
    """Earthquakes come 97 days apart from 1993 on, so a hundred of them reach past 2018."""
    return datetime(1993, 1, 1, tzinfo=UTC) + timedelta(days=97 * number, seconds=4271 * number)


def stf_name(number):
    return f"{origin_time(number):%Y%m%d_%H%M%S}"


def scardec_files(numbers, seed=0):
    """The average and optimal file of each earthquake, by their path in an archive."""
    files = {}
    for number in numbers:
        batch, _ = synthesize(range(number, number + 1), seed, SyntheticModel(b_value=0.4, max_mw=8.2))
        time, rate = batch.time_s, batch.moment_rate_nm_s
        moment = np.trapezoid(rate, time)
        plane = PLANES[number % 3]
        angles = " ".join(f"{angle:.0f}" for angle in (*plane, *auxiliary_plane(*plane)))
        depth_km = (12, 25, 60, 140, 580)[number % 5]
        place = f"{(number * 37) % 120 - 60:.3f} {(number * 71) % 340 - 170:.3f}"
        header = f"{origin_time(number):%Y %m %d %H %M %S}.0 {place}\n"
        header += f"{depth_km}. {moment:.3E} {(np.log10(moment) - 9.1) / 1.5:.3f} {angles}\n"
        name = f"{stf_name(number)}_{REGIONS[number % 4]}"
        for kind, scale in (("moy", 1.0), ("opt", 1.05)):
            rows = "".join(f"{t:.8f} {r * scale:.8E}\n" for t, r in zip(time, rate, strict=True))
            files[f"FCTs_{name}/fct{kind}source_{name}"] = (header + rows).encode()
    return files


def write_archive(path, files, top="ALL_MOY_and_OPTI_test"):
    """Pack files as a SCARDEC release does, compressed as the path's ending says."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tarfile.open(path, f"w:{path.suffix[1:]}") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(f"{top}/{name}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return path

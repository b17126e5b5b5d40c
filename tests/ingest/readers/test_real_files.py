"""The readers against real files."""

from collections import Counter

import numpy as np
import pytest

from stfdb.ingest.reading import read, read_path
from stfdb.ingest.records import Rejection, StfRecord

TRUE_REASONS = {
    "SOURCES.md": "not recognised",
    "count.json": "only counts",
    "search_empty.json": "no earthquakes",
    "srcmod_s1994NORTHRhudn.fsp": "static model",
    "us1000dyad.mr": "line 178: the moment rate is NaN",
}


def test_every_real_file_is_read_or_refused_for_a_true_reason(shared):
    reasons, catalogs, flagged = {}, Counter(), set()
    for record in read_path(shared / "data"):
        if isinstance(record, Rejection):
            reasons[record.source_file.rpartition("/")[2]] = record.reason
        elif isinstance(record, StfRecord):
            catalogs[record.catalog] += 1
            if record.flags and record.subfaults is None:
                flagged.add((record.name, *record.flags))
    assert reasons.keys() == TRUE_REASONS.keys()
    assert all(TRUE_REASONS[name] in reason for name, reason in reasons.items())
    assert catalogs == {
        "scardec": 3809,
        "scardec_optimal": 3809,
        "usgs_2019": 167,
        "usgs": 6,
        "srcmod": 4,
        "user": 5,
    }
    assert flagged == {("p000ah4q", "cut_short"), ("p000ensm", "cut_short")}


@pytest.mark.parametrize(
    ("name", "moment_nm"),
    [
        ("us10004u1y_1.mr", 6.016e20),
        ("us10004u1y_1.param", 6.016e20),
        ("us10004u1y_1.fsp", 6.016e20),
        ("us10004u1y_1.FFM.geojson", 6.016e20),
        ("us1000dyad.param", 2.766e19),
        ("us1000dyad.fsp", 2.766e19),
        ("usp000714t.mr", 2.195e21),
        ("usp000714t.param", 2.195e21),
        ("usp000714t.fsp", 2.195e21),
        ("usp000714t.FFM.geojson", 2.195e21),
        ("us7000m9g4.mr", 1.439e20),
        ("us7000m9g4.FFM.geojson", 1.439e20),
        ("us6000t7zp.mr", 2.563e20),
        ("us6000t7zp.fsp", 2.563e20),
        ("us6000t7zp.FFM.geojson", 2.563e20),
        ("srcmod_s1992LANDER01COHE.fsp", 4.66e19),
        ("srcmod_s1992LANDERwald.fsp", 9.26e19),
        ("srcmod_s1994NORTHRwald.fsp", 1.75e19),
        ("srcmod_s2004PARKFIcust.fsp", 1.36e18),
        ("ucgmsim_point_source_v2.srf", 1e6 * (2700 * 3500**2 * 0.10 + 2800 * 3600**2 * 0.12)),
    ],
)
def test_an_stf_holds_the_moment_that_its_model_states(shared, name, moment_nm):
    assert read(shared / "data/finite_fault" / name).moment_nm == pytest.approx(moment_nm, rel=0.01)


@pytest.mark.parametrize("name", ["bbp_ucsb_v1", "instaseis_strike_slip_eq_10pts", "seissol_northridge"])
def test_an_srf_stf_holds_the_moment_of_its_points(shared, name):
    record = read(shared / f"data/finite_fault/{name}.srf")
    assert record.moment_nm == pytest.approx(record.subfaults.moment_nm.sum(), rel=0.05)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("usp000714t.param", 0.955),
        ("us10004u1y_1.param", 0.997),
        ("us10004u1y_2.param", 0.977),
        ("us6000t7zp.fsp", 0.994),
        ("us7000m9g4.FFM.geojson", 0.996),
    ],
)
def test_a_rebuilt_stf_follows_the_official_curve(shared, name, expected):
    folder = shared / "data/finite_fault"
    official, rebuilt = read(folder / f"{name.partition('.')[0]}.mr"), read(folder / name)
    resampled = np.interp(official.time_s, rebuilt.time_s, rebuilt.moment_rate_nm_s)
    assert np.corrcoef(official.moment_rate_nm_s, resampled)[0, 1] >= expected - 0.01

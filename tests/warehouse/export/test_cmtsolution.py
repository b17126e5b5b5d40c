from dataclasses import replace

import numpy as np
import obspy
import pytest
from obspy.imaging.beachball import MomentTensor, mt2plane

import stfdb
from stfdb.export.stf_files import ExportError, export_stf
from tests.warehouse.export.test_stf_files import STF, WHEN

pytestmark = pytest.mark.filterwarnings("ignore::stfdb.ingest.ReadWarning")

SUBEVENTS = [
    {"subevent_index": 1, "peak_time_s": 8.0, "half_maximum_width_s": 4.0, "moment_nm": 1.5e20},
    {"subevent_index": 2, "peak_time_s": 20.5, "half_maximum_width_s": 2.0, "moment_nm": 5e19},
]


def exported(folder, subevents=SUBEVENTS, **origin):
    (path,) = export_stf(replace(STF, origin=replace(STF.origin, **origin)), subevents, "cmtsolution", folder)
    return path


@pytest.mark.parametrize("when", [WHEN, WHEN.replace(second=59, microsecond=999_000)])
def test_obspy_reads_each_subevent_with_its_moment_and_time(tmp_path, when):
    events = obspy.read_events(exported(tmp_path, origin_time=when))
    for event, subevent in zip(events, SUBEVENTS, strict=True):
        centroid, tensor = event.preferred_origin(), event.focal_mechanisms[0].moment_tensor
        assert centroid.time - obspy.UTCDateTime(when) == pytest.approx(subevent["peak_time_s"], abs=1e-6)
        assert (centroid.latitude, centroid.longitude, centroid.depth) == (-0.25, 119.85, 20_000)
        assert tensor.scalar_moment == pytest.approx(subevent["moment_nm"], rel=1e-7)
        assert tensor.source_time_function.duration == 2 * subevent["half_maximum_width_s"]


@pytest.mark.parametrize("plane", [(35, 40, 70), (200, 75, -150), (310, 20, -80)])
def test_obspy_finds_the_fault_plane_in_the_tensor(tmp_path, plane):
    path = exported(tmp_path, **dict(zip(("strike_deg", "dip_deg", "rake_deg"), plane, strict=True)))
    m = obspy.read_events(path)[0].focal_mechanisms[0].moment_tensor.tensor
    found = mt2plane(MomentTensor(m.m_rr, m.m_tt, m.m_pp, m.m_rt, m.m_rp, m.m_tp, 0))
    first = (found.strike, found.dip, found.rake)
    turns = (np.array([first, obspy.imaging.beachball.aux_plane(*first)]) - plane + 180) % 360 - 180
    assert np.abs(turns).max(axis=1).min() < 1e-3


@pytest.mark.parametrize("first_peak_s", [8.0, 3.0])  # the second starts before the origin
def test_our_reader_reads_the_moment_and_the_times_back(tmp_path, first_peak_s):
    back = stfdb.read(exported(tmp_path, [SUBEVENTS[0] | {"peak_time_s": first_peak_s}, SUBEVENTS[1]]))
    time_s, rate = back.time_s, back.moment_rate_nm_s
    assert np.trapezoid(rate, time_s) == pytest.approx(2e20, rel=1e-3)
    peaks_s = [time_s[part][rate[part].argmax()] for part in (time_s < 15, time_s > 15)]
    assert peaks_s == pytest.approx([first_peak_s, 20.5], abs=0.08)
    assert back.origin.origin_time == WHEN


def test_a_brune_pulse_is_placed_at_its_centroid(tmp_path):
    s = np.linspace(0, 200, 200_001)
    pulse = s * np.exp(-2 * np.pi * 0.1 * s)
    brune = SUBEVENTS[0] | {"peak_time_s": s[pulse.argmax()], "corner_hz": 0.1}
    centroid = obspy.read_events(exported(tmp_path, [brune]))[0].preferred_origin()
    assert centroid.time - obspy.UTCDateTime(WHEN) == pytest.approx(np.average(s, weights=pulse), abs=1e-3)


@pytest.mark.parametrize(
    ("subevents", "origin", "message"),
    [
        (SUBEVENTS, {"rake_deg": None}, r"needs: mechanism \(strike, dip and rake\)\."),
        (SUBEVENTS, {"latitude": None, "depth_km": None}, r"needs: latitude, depth\."),
        ([], {}, "has no subevent"),
        ([SUBEVENTS[0] | {"is_in_range": False}], {}, "outside this method's range"),
        ([SUBEVENTS[0] | {"is_at_bound": True}], {}, "bound of the search"),
    ],
)
def test_what_is_missing_is_named(tmp_path, subevents, origin, message):
    with pytest.raises(ExportError, match=message):
        exported(tmp_path, subevents, **origin)
    assert not list(tmp_path.iterdir())


def test_a_stored_earthquake_is_exported_with_its_subevents(sample_db, tmp_path):
    stf_id, moment_nm, n = sample_db.sql(
        "SELECT stf_id, sum(moment_nm), count(*) AS n FROM subevents WHERE catalog = 'scardec' "
        "GROUP BY 1 ORDER BY n DESC, 1"
    ).row(0)
    events = obspy.read_events(sample_db.export(stf_id, "cmtsolution", tmp_path)[0])
    moments = [event.focal_mechanisms[0].moment_tensor.scalar_moment for event in events]
    assert (len(moments), sum(moments)) == (n, pytest.approx(moment_nm, rel=1e-7))

import csv
import warnings
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import obspy
import pytest
from obspy.io.quakeml.core import _validate
from obspy.io.sac import SACTrace

from stfdb.export.stf_files import ExportError, export_stf
from stfdb.ingest.arrays import from_arrays
from stfdb.ingest.reading import read, read_path
from stfdb.ingest.records import Origin, StfRecord

pytestmark = pytest.mark.filterwarnings("ignore::stfdb.ingest.ReadWarning")

WHEN = datetime(2018, 9, 28, 10, 2, 45, 250_000, tzinfo=UTC)
ORIGIN = Origin(WHEN, WHEN.date(), -0.25, 119.85, 20.0, "Palu <&>", 2.5e20, 7.53, 10, 20, 90, 190, 70, 90)
TIME_S = np.arange(-8, 329) * 0.125
RATE = 1e19 * np.clip(1 - np.abs(TIME_S - 20) / 20, 0, None)  # a triangle of 2e20 N m
STF = StfRecord(TIME_S, RATE, catalog="user", name="palu", origin=ORIGIN)
SUBEVENTS = [
    {"subevent_index": 1, "peak_time_s": 20.0, "sigma_s": None, "moment_nm": 1.5e20, "mw": -0.1},
    {"subevent_index": 2, "peak_time_s": 1 / 3, "sigma_s": 2.0, "moment_nm": 5e19, "mw": 7.07},
]


def exported(folder, to, stf=STF, subevents=SUBEVENTS, **origin):
    return export_stf(replace(stf, origin=replace(stf.origin, **origin)), subevents, to, folder)


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(("to", "rtol"), [("scardec", 0), ("csv", 0), ("sac", 1e-7)])
def test_our_readers_read_the_curve_back(tmp_path, to, rtol):
    back = read(exported(tmp_path, to)[0])
    np.testing.assert_array_equal(back.time_s, TIME_S)
    np.testing.assert_allclose(back.moment_rate_nm_s, RATE, rtol=rtol)
    assert back.origin.origin_time == (None if to == "csv" else WHEN)


def test_scardec_text_keeps_the_header_for_us_and_for_obspy(tmp_path):
    [path] = exported(tmp_path, "scardec")
    assert read(path).origin == replace(ORIGIN, region=None)
    [event] = obspy.read_events(path)
    origin, mechanism = event.origins[0], event.focal_mechanisms[0]
    assert (origin.time, origin.latitude, origin.depth) == (obspy.UTCDateTime(WHEN), -0.25, 20_000)
    assert mechanism.nodal_planes.nodal_plane_2.dip == 70
    rate = mechanism.moment_tensor.source_time_function.extra["moment_rate"]["value"]
    np.testing.assert_allclose(rate * mechanism.moment_tensor.scalar_moment, RATE)


def test_the_moment_and_second_plane_are_derived_where_the_header_has_none(tmp_path):
    unknown = dict.fromkeys(["catalog_moment_nm", "catalog_mw", "strike2_deg", "dip2_deg", "rake2_deg"])
    origin = read(exported(tmp_path, "scardec", **unknown)[0]).origin
    assert origin.catalog_moment_nm == pytest.approx(2e20, rel=1e-3)
    assert origin.catalog_mw == pytest.approx((np.log10(2e20) - 9.1) / 1.5, abs=1e-3)
    assert (origin.strike2_deg, origin.dip2_deg, origin.rake2_deg) == pytest.approx((190, 70, 90))


def test_obspy_reads_sac(tmp_path):
    [trace] = obspy.read(exported(tmp_path, "sac")[0])
    assert (trace.stats.starttime, trace.stats.delta) == (obspy.UTCDateTime(WHEN) - 1, 0.125)
    header = trace.stats.sac
    assert (header.o, header.evla, header.evdp, header.mag) == pytest.approx((0, -0.25, 20, 7.53))
    np.testing.assert_allclose(trace.data, RATE, rtol=1e-7)


def test_sac_leaves_unset_what_is_unknown(tmp_path):
    [path] = exported(tmp_path, "sac", replace(STF, origin=Origin()))
    header = SACTrace.read(str(path))
    assert (header.nzyear, header.evla, header.evdp, header.b) == (None, None, None, -1)
    back = read(path)
    assert (back.origin.origin_time, back.time_s[0]) == (None, -1)


def test_quakeml_is_valid_and_obspy_reads_its_curve_and_subevents(tmp_path):
    [path] = exported(tmp_path, "quakeml")
    assert _validate(str(path))
    [event] = obspy.read_events(path)
    assert (event.preferred_origin().time, event.preferred_magnitude().mag) == (obspy.UTCDateTime(WHEN), 7.53)
    curve = event.preferred_focal_mechanism().moment_tensor.source_time_function.extra
    np.testing.assert_array_equal(np.array(curve.moment_rate_nm_s.value.split(), float), RATE)
    assert float(event.extra.subevent_2.value.peak_time_s.value) == 1 / 3
    assert "sigma_s" not in event.extra.subevent_1.value
    assert [record.origin for record in read_path(path)] == [ORIGIN]


def test_quakeml_needs_no_depth_or_planes_and_takes_any_name(tmp_path):
    odd = replace(STF, name="a b/é\x07")
    [path] = exported(tmp_path, "quakeml", odd, [], depth_km=None, strike_deg=None)
    assert _validate(str(path))
    [event] = obspy.read_events(path)
    assert (event.origins[0].depth, event.focal_mechanisms[0].nodal_planes) == (None, None)


def test_csv_holds_the_subevents_at_full_precision(tmp_path):
    first, second = rows_of(exported(tmp_path, "csv")[1])
    assert (first["stf_id"], first["sigma_s"], first["mw"]) == ("user:palu", "", "-0.1")
    assert float(second["peak_time_s"]) == 1 / 3
    assert rows_of(exported(tmp_path, "csv", subevents=[])[1]) == []


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        (" @A1", "' @A1"),
        ("-x", "'-x"),
        ("\t+x", "\t'+x"),
        ("a;=1", "a;'=1"),
        ("a-b", "a-b"),
    ],
)
def test_csv_text_cannot_run_as_a_formula(tmp_path, text, cell):
    assert rows_of(exported(tmp_path, "csv", subevents=[{"method": text}])[1])[0]["method"] == cell


@pytest.mark.parametrize(
    ("to", "unknown", "named"),
    [
        ("scardec", "origin_time", "origin time"),
        ("scardec", "depth_km", "depth"),
        ("scardec", "rake_deg", "nodal planes"),
        ("quakeml", "origin_time", "origin time"),
        ("quakeml", "latitude", "latitude"),
    ],
)
def test_what_a_format_needs_is_never_made_up(tmp_path, to, unknown, named):
    with pytest.raises(ExportError, match=f"user:palu lacks .*: {named}\\."):
        exported(tmp_path, to, **{unknown: None})
    assert list(tmp_path.iterdir()) == []


def test_sac_refuses_uneven_sampling_and_rates_that_it_cannot_hold(tmp_path):
    with pytest.raises(ExportError, match="unevenly"):
        exported(tmp_path, "sac", replace(STF, time_s=TIME_S * np.abs(TIME_S) / 40))
    with pytest.raises(ExportError, match="32-bit"):
        exported(tmp_path, "sac", replace(STF, moment_rate_nm_s=RATE * 1e20))


def test_files_stay_in_the_folder_and_never_share_a_name(tmp_path):
    names = ["a", "A", "a.subevents", "../a", "a/b", "a_b", "a b", "b-c", "地震", "x" * 400, "x" * 401]
    stfs = [replace(STF, name=name) for name in names] + [replace(STF, catalog="user-b", name="c")]
    paths = [path for stf in stfs for path in exported(tmp_path / "out", "csv", stf)]
    assert sorted(paths) == sorted(path for path in tmp_path.rglob("*") if path.is_file())
    assert {path.parent for path in paths} == {tmp_path / "out"}
    assert len({path.name.lower() for path in paths}) == 2 * len(stfs)
    assert paths[0].name == "user-a.csv"


def test_a_failed_write_is_explained_and_leaves_nothing(tmp_path):
    (tmp_path / "user-palu.csv").mkdir()
    with pytest.raises(ExportError, match="cannot be written"):
        exported(tmp_path, "csv")
    assert [path.name for path in tmp_path.iterdir()] == ["user-palu.csv"]


def test_an_unknown_format_lists_the_known_ones(tmp_path):
    with pytest.raises(ExportError, match="scardec, sac, quakeml or csv"):
        exported(tmp_path, "segy")


@pytest.mark.parametrize("to", ["scardec", "sac", "csv"])
def test_real_stfs_keep_their_moment(shared, tmp_path, to):
    paths = list((shared / "data" / "scardec").glob("*/fctmoy*"))
    assert len(paths) == 6
    for stf in map(read, paths):
        assert read(export_stf(stf, [], to, tmp_path)[0]).moment_nm == pytest.approx(stf.moment_nm, rel=1e-6)


def test_subevents_out_of_range_are_exported_with_a_warning(db, tmp_path):
    time_s = np.linspace(0, 0.2, 201)
    db.ingest(from_arrays(time_s, np.exp(-(((time_s - 0.1) / 0.02) ** 2)), name="small", mw=3))
    with pytest.warns(UserWarning, match="gaussian subevents of user:small. The peak is .* gaussian_scaled"):
        db.export("small", "csv", tmp_path)
    with warnings.catch_warnings(action="error"):
        db.export("small", "csv", tmp_path, "gaussian_scaled")
        db.export("small", "sac", tmp_path)

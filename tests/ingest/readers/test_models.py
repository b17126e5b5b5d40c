"""Finite-fault models, and the merging of their files."""

from datetime import UTC, date, datetime
from functools import reduce
from itertools import permutations

import numpy as np
import pytest

from stfdb.ingest.readers.models.merge import is_model, merge_model
from stfdb.ingest.reading import read
from tests.ingest import stf_files as files
from tests.ingest.stf_files import RATE, TIME, fsp, geojson, param, records, refusal, srf, stf, tar

OFFICIAL_RATE = 0.09 * RATE  # the moment of the model's subfaults
MODEL = {
    "moment_rate.mr": files.new_mr(rate=OFFICIAL_RATE),
    "basic_inversion.param": param(),
    "complete_inversion.fsp": fsp(),
    "FFM.geojson": geojson(),
}


def moment(record):
    return np.trapezoid(record.moment_rate_nm_s, record.time_s)


def centroid_s(record):
    return np.trapezoid(record.time_s * record.moment_rate_nm_s, record.time_s) / moment(record)


@pytest.mark.parametrize("content", [param(), fsp(), geojson()], ids=["param", "fsp", "geojson"])
def test_each_format_gives_the_same_subfaults_in_si_units(content):
    record = stf(content)
    expected = {
        "longitude": [100, 100.09],
        "depth_km": 10,
        "slip_m": [2, 4],
        "strike_deg": 90,
        "dip_deg": 90,
        "rake_deg": 10,
        "length_km": 10,
        "width_km": 5,
        "rupture_time_s": [0, 4],
        "rise_time_s": 4,
        "moment_nm": [3e18, 6e18],
    }
    for name, values in expected.items():
        np.testing.assert_allclose(getattr(record.subfaults, name), values, rtol=1e-3, err_msg=name)
    assert moment(record) == pytest.approx(9e18)
    assert (record.flags, record.origin.longitude) == (("rebuilt",), 100)


def test_only_a_true_time_of_day_becomes_the_origin_time():
    assert stf(fsp()).origin.origin_time == datetime(2020, 1, 2, 3, 4, 5, tzinfo=UTC)
    for content in geojson(), fsp(event="A 2020/01/02 [B (2014)]"), fsp(event="A 01/02/2020 [B (2021)]"):
        origin = stf(content).origin
        assert (origin.origin_time, origin.origin_date) == (None, date(2020, 1, 2))


def test_a_rake_of_minus_99_is_a_rake():
    assert stf(fsp()).origin.rake_deg == -99


def test_a_polygon_across_the_date_line_keeps_its_size():
    cells = stf(geojson(west=179.97)).subfaults
    np.testing.assert_allclose([*cells.longitude, *cells.length_km], [-179.985, -179.895, 10.01, 10.01])


def test_srcmod_moment_comes_from_the_layers_and_times_from_the_rupture_speed():
    record = stf(fsp("", ("", ""), tag="s2020TESTRI01AUTH", speed=2.0, point="top-center"))
    assert record.stf_id == "srcmod:s2020TESTRI01AUTH"
    assert record.flags == ("rebuilt", "rise_time_assumed", "rupture_time_assumed")
    np.testing.assert_allclose(record.subfaults.moment_nm, 3e10 * 50e6 * np.array([2, 4]), rtol=1e-5)
    np.testing.assert_allclose(record.subfaults.depth_km, 12.5)
    np.testing.assert_allclose(record.subfaults.rupture_time_s, np.hypot([0, 10], 2.5) / 2, rtol=2e-3)


def test_missing_layers_and_a_moment_unlike_the_headers_are_flagged():
    record = stf(fsp("TRUP RISE", ("0 4", "4 4"), layers=5, moment=2e19))
    assert record.flags == ("moment_scaled", "rebuilt", "rigidity_assumed")
    assert moment(record) == pytest.approx(2e19)


@pytest.mark.parametrize(
    ("windows", "shift_s"),
    [("LEN = 2.0 s SHF = 0.5 s", 0.5), ("LEN = 2.0 s SHF = 0 s", 2), ("LEN = 2.0 s SHF = 1.5 s", 1.5)],
)
def test_time_windows_delay_their_share_of_the_moment(windows, shift_s):
    record = stf(fsp("TRUP TW1 rakeTW1 TW2 rakeTW2", ("0 2 90 0 90", "4 1 90 3 90"), windows=windows))
    # Half the window, half the 4 s crossing, and the moment-weighted start.
    assert centroid_s(record) == pytest.approx(1 + 2 + 2 / 3 * (4 + 0.75 * shift_s), abs=1e-3)


def test_srf_moment_is_rigidity_times_area_times_slip():
    record = stf(srf())
    assert moment(record) == pytest.approx(2 * 3000 * 3000**2 * 1e6)
    assert centroid_s(record) == pytest.approx(2.5, abs=0.01)
    assert record.flags == ("rebuilt",)
    assert (list(record.subfaults.rake_deg), list(record.subfaults.length_km)) == ([0, 90], [1, 1])


def test_srf_without_version_planes_or_medium_takes_rigidity_from_prem():
    record = stf(srf(top="", medium=""))
    assert moment(record) == pytest.approx(2 * 2600 * 3200**2 * 1e6)
    assert record.flags == ("rebuilt", "rigidity_assumed")


@pytest.mark.parametrize("rates", ["0 5 10 5 0", "0 0 0 0 0"])
def test_srf_slip_outweighs_slip_rates_that_disagree(rates):
    record = stf(srf().replace("0 50 100 50 0", rates))
    assert (moment(record), record.flags) == (pytest.approx(5.4e16), ("rebuilt", "slip_rate_scaled"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (fsp("", ("", ""), speed=0), "static model"),
        (fsp("TRUP", ("999", "-99"), speed=999), "static model"),
        (fsp().rsplit("\n", 2)[0], "should have 2 subfaults"),
        (fsp().replace("Nsg = 1", "Nsg = 2"), "announces 2 segments"),
        (fsp().replace("6e18", "NaN"), "line 21: subfault 2: the moment in N m is NaN"),
        (param().rsplit("\n", 2)[0], "line 2: the segment should have 2 × 1"),
        (param().replace("4.0 2.0 2.0", "4.0 2.0"), "line 12: expected a subfault's 11 numbers"),
        (param().replace("4.0 2.0 2.0", "-4.0 2.0 2.0"), "line 12: subfault 2: the rupture time"),
        (param().replace("3.0e+25", "0").replace("6.0e+25", "0"), "no subfault slips"),
        (geojson()[:-40], "cut short"),
        (geojson().replace("12500", '"deep"'), "feature 1"),
        (srf()[:-6], "cut short"),
        (srf().replace("POINTS 2", "POINTS 1"), "Check the count of points"),
        (srf().replace("POINTS 2", "POINTS 999999999"), "limit of 1,000,000 subfaults"),
    ],
    ids=lambda value: value[:25],
)
def test_a_model_without_an_stf_is_refused_with_the_cause(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    ("path", "stf_id"),
    [
        ("us7000abcd_1/FFM.geojson", "usgs:us7000abcd_1"),
        ("p000hvnu/web1/FFM.geojson", "usgs:usp000hvnu"),
        ("x/us6000wxyz.FFM.geojson", "usgs:us6000wxyz"),
        ("user_model/FFM.geojson", "user:user_model"),
        ("us7000abcd/trial.geojson", "user:trial"),
    ],
)
def test_a_model_is_named_by_its_file_or_folder(path, stf_id):
    assert stf(tar({path: geojson()}), "a.tar").stf_id == stf_id


def test_a_generic_file_takes_its_folder_on_disk_and_its_content_in_an_upload(tmp_path):
    (tmp_path / "us6000wxyz").mkdir()
    (tmp_path / "us6000wxyz/FFM.geojson").write_text(geojson())
    assert read(tmp_path / "us6000wxyz/FFM.geojson").stf_id == "usgs:us6000wxyz"
    assert stf(geojson(), "FFM.geojson").stf_id == "usgs:us7000abcd"


def test_a_models_files_make_one_record_with_the_official_curve():
    record = stf(files.zipped(MODEL), "us7000abcd.zip")
    np.testing.assert_allclose(record.moment_rate_nm_s, OFFICIAL_RATE)
    assert (record.stf_id, record.flags, record.origin.region) == ("usgs:us7000abcd", (), "TEST RIDGE")
    assert [source.format for source in record.sources] == ["mr", "param", "fsp", "ffm_geojson"]
    assert list(record.subfaults.slip_m) == [2, 4]


def test_a_damaged_official_curve_is_reported_and_rebuilt(tmp_path):
    damaged = files.new_mr(rate=np.where(TIME == 5, np.nan, RATE))
    (tmp_path / "m.tar").write_bytes(tar(MODEL | {"moment_rate.mr": damaged}))
    rejection, record = records((tmp_path / "m.tar").read_bytes(), "m.tar")
    assert rejection.source_file == "m.tar/moment_rate.mr"
    assert (record.flags, record.sources[0].format) == (("official_curve_damaged", "rebuilt"), "param")
    assert read(tmp_path / "m.tar").flags == record.flags


@pytest.mark.parametrize(("samples", "curve"), [(41, "mr"), (25, "param")], ids=["whole", "cut"])
def test_merging_does_not_depend_on_the_order_of_arrival(samples, curve):
    model = MODEL | {"moment_rate.mr": files.new_mr(time=TIME[:samples], rate=RATE[:samples])}
    parts = [stf(content, f"us7000abcd_{name}") for name, content in model.items()]
    whole = merge_model(parts)
    assert whole.sources[0].format == curve
    for order in permutations(parts):
        merged = reduce(lambda stored, new: merge_model([stored, new]), order)
        assert (merged.origin, merged.flags, merged.sources) == (whole.origin, whole.flags, whole.sources)
        assert merged.moment_rate_nm_s is whole.moment_rate_nm_s
        assert merged.subfaults is parts[1].subfaults


def test_a_later_file_replaces_the_one_of_its_format():
    stored = stf(files.zipped(MODEL), "us7000abcd.zip")
    new = stf(param(slip_cm=300), "us7000abcd.param")
    merged = merge_model([stored, new])
    np.testing.assert_allclose(merged.moment_rate_nm_s, OFFICIAL_RATE)
    assert (merged.subfaults.slip_m[0], merged.sources[1], len(merged.sources)) == (3, new.sources[0], 4)
    assert is_model(merged)
    assert not is_model(stf(srf()))


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"us7000abcd.mr": files.new_mr()}, "their moments"),
        ({"us7000abcd.geojson": geojson().replace("2020-", "2019-")}, "their dates"),
    ],
)
def test_files_of_another_earthquake_cannot_join_a_model(other, cause):
    rejection, record = records(tar({"us7000abcd.fsp": fsp()} | other), "m.tar")
    assert (cause in rejection.reason, len(record.sources)) == (True, 1)


def test_two_different_files_of_one_format_cannot_share_a_model():
    content = tar({"a/m.param": param(), "b/m.txt": param(), "c/m.dat": param(slip_cm=300)})
    rejection, record = records(content, "t")
    assert (rejection.source_file, record.subfaults.slip_m[0]) == ("t/c/m.dat", 2)
    assert "user:m" in rejection.reason
    assert "t/a/m.param" in rejection.reason

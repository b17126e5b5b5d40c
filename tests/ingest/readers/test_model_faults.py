"""Finite-fault models that were once misread or refused, and others of their kinds."""

from dataclasses import astuple
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stfdb.ingest.records import EventRecord, Rejection, StfRecord
from tests.ingest.stf_files import fsp, geojson, param, records, refusal, srf, stf, tar

KM = 1 / 111.195  # degrees of a great circle


def fault(name, *changes):
    """A file of `tests/ingest/faults`, with each old text replaced by the new one after it."""
    text = (Path(__file__).parents[1] / "faults" / name).read_text()
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def centroid_s(record):
    time, rate = record.time_s, record.moment_rate_nm_s
    return np.trapezoid(time * rate, time) / np.trapezoid(rate, time)


WASP, OLD_HEADER = "02_wasp_rise.fsp", ("2023-01-02T03:04:05", "2016/03/02 [Hayes (NEIC,2014)]")
SHORT = (" 12.0 4.196", " 3.0 4.196", " 9.0 4.196", " 4.5 4.196")  # none is above Ntw × SHF = 6 s


@pytest.mark.parametrize(
    ("changes", "rise_s"),
    [
        ((), [12, 9, 6]),
        (("Asymetriccosine", "AsymmetricCosine"), [12, 9, 6]),
        (OLD_HEADER, [12, 9, 6]),
        (SHORT, [3, 4.5, 6]),
        ((*SHORT, "2023-", "2010-"), [3, 4.5, 6]),
        ((*SHORT, *OLD_HEADER), [6, 9, 12]),
        ((*SHORT, *OLD_HEADER, "Asymetriccosine", "AsymmetricCosine"), [6, 9, 12]),
        ((*SHORT, " 3.0 4.196", " 1.5 4.196"), [3, 9, 12]),
        ((*SHORT, *OLD_HEADER, "Asymetriccosine", "triang"), [3, 4.5, 6]),
    ],
)
def test_only_a_rise_time_without_its_fall_is_doubled(changes, rise_s):
    record = stf(fault(WASP, *changes))
    assert list(record.subfaults.rise_time_s) == rise_s
    assert ("rise_time_assumed" in record.flags) == (rise_s[1:] == [9, 12])
    assert centroid_s(record) == pytest.approx(0.8 + np.mean(rise_s) / 2 + 0.4, abs=0.01)


@pytest.mark.parametrize(("year", "mw", "rise_s"), [(2016, 6.57, 8), (2016, 6.569, 4), (2023, 6.57, 4)])
def test_a_geojson_is_of_the_older_program_by_its_date_and_rounded_magnitude(year, mw, rise_s):
    content = geojson().replace("2020-", f"{year}-").replace("6.569", str(mw))
    assert list(stf(content).subfaults.rise_time_s) == [rise_s] * 2


def grid(n_points, strike, dip, west=20.0):
    """A `.param` of 3 × 2 cells of 10 × 5 km, each with n × n point sources, and its cells' true centres.

    As USGS does, it gives each cell's first point source, and the outermost ones as the boundary.
    """
    s, d = np.radians([strike, dip])

    def place(along_km, down_km):
        north = along_km * np.cos(s) - down_km * np.cos(d) * np.sin(s)
        east = along_km * np.sin(s) + down_km * np.cos(d) * np.cos(s)
        return north * KM, (west + east * KM + 180) % 360 - 180, 3 + down_km * np.sin(d)

    x, y = 10 / (2 * n_points), 5 / (2 * n_points)
    corners = [place(*corner) for corner in ((x, y), (30 - x, y), (30 - x, 10 - y), (x, 10 - y), (x, y))]
    cells = [(10 * i, 5 * j) for j in range(2) for i in range(3)]
    centres = np.array([place(along + 5, down + 2.5) for along, down in cells])
    lines = [
        "#Fault_segment = 1 nx(Along-strike)= 3 Dx= 10.00km ny(downdip)= 2 Dy= 5.00km",
        f"#Boundary of Fault_segment 1. EQ in cell ( 2, 2). Lon: {centres[4, 1]} Lat: {centres[4, 0]:f}",
        *(f"{east} {north} {depth}" for north, east, depth in corners),
        *("{} {} {} 100 90 {} {} 1 1 1 1e25".format(*place(a + x, b + y), strike, dip) for a, b in cells),
    ]
    return "\n".join(lines), centres


@given(st.integers(1, 9), st.integers(0, 359), st.integers(5, 90), st.sampled_from([20.0, 179.95]))
def test_a_param_gives_cell_centres_and_the_hypocentres_depth(n_points, strike, dip, west):
    content, centres = grid(n_points, strike, dip, west)
    record = stf(content)
    cells = record.subfaults
    np.testing.assert_allclose(
        np.transpose([cells.latitude, cells.longitude, cells.depth_km]), centres, atol=1e-5
    )
    assert record.origin.depth_km == pytest.approx(centres[4, 2], abs=0.006)


def test_a_param_without_a_boundary_says_that_its_centres_are_assumed():
    lines = grid(5, 30, 45)[0].split("\n")
    assert "cell_centres_assumed" in stf("\n".join(lines[:2] + lines[7:])).flags


@pytest.mark.parametrize("cell", ["( 1, 1)", "1,1", "(1,1)", "[1, 1]", "1 1"])
def test_the_hypocentres_cell_is_found_however_it_is_written(cell):
    assert stf(fault("05_cell_brackets.param", "( 1, 1)", cell)).origin.depth_km == 12


def test_a_param_with_one_rise_time_takes_it_for_the_whole_slip():
    one = param().replace("t_ris t_fal", "t_rise").replace("1.0 3.0", "4.0").replace("2.0 2.0", "4.0")
    record, even = stf(one), stf(param().replace("1.0 3.0", "2.0 2.0"))
    np.testing.assert_array_equal(record.moment_rate_nm_s, even.moment_rate_nm_s)
    assert "rise_time_assumed" in record.flags


@pytest.mark.parametrize("name", [WASP, "09_negative_trup.fsp"])
def test_a_header_copied_from_a_web_page_says_the_same(name):
    pasted, plain = (
        stf(fault(name, " =", "\xa0=", "= ", "=\xa0", "% ", "%\xa0", " :", "\xa0:")),
        stf(fault(name)),
    )
    assert (pasted.origin, pasted.moment_nm, pasted.flags) == (plain.origin, plain.moment_nm, plain.flags)


def test_the_hypocentre_can_lie_in_a_later_segment():
    near = fault("05_cell_brackets.param").partition("\n")[2]
    far = near.replace("\n 20.0 10.", "\n 20.0 11.").replace("\n 10.", "\n 11.").replace("12.0", "30.0")
    assert stf(far + near).origin.depth_km == 12


@pytest.mark.parametrize(
    "content",
    [
        param().replace("0.0 1.0 3.0", "0 0 0").replace("4.0 2.0 2.0", "0 0 0"),
        param().replace(" t_rup t_ris t_fal", "").replace("0.0 1.0 3.0", "").replace("4.0 2.0 2.0", ""),
        fsp(cells=("10 0 0 3e18", "10 0 0 6e18")),
        fsp("", ("", "")).replace("AsymmetricCosine", "geodetic model"),
        geojson().replace('"trup": 4', '"trup": 0').replace('"rise": 4', '"rise": 0'),
        geojson().replace('"trup"', '"other"'),
        srf().replace("0 50 100\n50 0", "0 0 0 0 0").replace("0 50 100 50 0", "0 0 0 0 0"),
    ],
    ids=range(7),
)
def test_a_static_model_is_refused_in_every_format(content):
    assert "static model" in refusal(content)


@pytest.mark.parametrize(
    "content",
    [
        fault("09_negative_trup.fsp", "avTr = 9.0", "avTr = 999.0", "LEN = 3.0", "LEN = -99"),
        fsp(cells=("10 0 0 3e18", "10 4 0 6e18")),
        param().replace("1.0 3.0", "0 0").replace("2.0 2.0", "0 0"),
        geojson().replace('"rise": 4', '"rise": null'),
    ],
    ids=range(4),
)
def test_an_unknown_rise_time_is_not_zero(content):
    record = stf(content)
    assert np.isnan(record.subfaults.rise_time_s).all()
    assert "rise_time_assumed" in record.flags


def test_a_cell_that_never_slips_has_no_times():
    cells = stf(fsp(cells=("10 0 0 0", "10 4 4 9e18"))).subfaults
    np.testing.assert_equal([cells.rupture_time_s, cells.rise_time_s], [[np.nan, 4], [np.nan, 4]])


def test_a_magnitude_of_zero_is_unknown():
    record = stf(fault("13_zero_magnitude.fsp"))
    assert (record.origin.catalog_mw, record.origin.catalog_moment_nm) == (None, None)
    assert record.mw == pytest.approx(6.0, abs=0.005)
    assert stf(geojson().replace("6.569", "0")).origin.catalog_mw == pytest.approx(
        6.569, abs=0.001
    )  # of 9e18


@pytest.mark.parametrize(
    ("content", "moment_nm"),
    [
        (fault("09_negative_trup.fsp"), 1.259e18),
        (param().replace("0.0 1.0 3.0", "-0.8 1.0 3.0"), 9e18),
        (geojson().replace('"trup": 0', '"trup": -0.8'), 9e18),
        (srf().replace("1e10 0.0 0.5", "1e10 -0.8 0.5"), 5.4e16),
    ],
    ids=range(4),
)
def test_a_slightly_negative_rupture_time_is_read_with_a_flag_and_all_its_moment(content, moment_nm):
    record = stf(content)
    assert "negative_rupture_time" in record.flags
    assert (record.subfaults.rupture_time_s.min(), record.time_s[0]) == (-0.8, 0)
    assert record.moment_nm == pytest.approx(moment_nm, rel=0.002)


def test_an_srf_point_that_never_slips_is_not_the_hypocentre():
    record = stf(fault("10f_idle_point.srf"))
    assert (record.origin.latitude, record.origin.depth_km) == (10.0, 12)
    np.testing.assert_equal(record.subfaults.rupture_time_s, [np.nan, 0.4, 0])


def test_an_srf_under_usgs_title_is_read_as_srf():
    record = stf(fault("12_usgs_header.srf"))
    assert record.sources[0].format == "srf"
    assert record.subfaults.moment_nm.sum() == pytest.approx(
        1e6 * (2700 * 3500**2 * 0.1 + 2800 * 3600**2 * 0.12)
    )


WASP_COMMENTS = """2.0
# ---------- FINITE-SOURCE RUPTURE MODEL ----------
# Event : TEST RIDGE 2020-01-02T03:04:05 NEIC
# Loc  : LAT = 0.001  LON = 100.002  DEP = 10.1
# No. of layers = 2
# 0.00 4.00 2.00 2.00  1200.0  600.0
# 5.00 6.00 4.00 2.50  1200.0  600.0
# ------------------
"""


@pytest.mark.parametrize("planes", ["", "PLANE 1\n100 0 2 1 2.0 1.0\n90 90 9.5 0 0.5\n"])
def test_wasps_srf_has_areas_in_km2_and_its_origin_and_layers_in_comments(planes):
    record = stf(srf(WASP_COMMENTS + planes, " -1 -1").replace("1e10", "1.00"))
    assert record.moment_nm == pytest.approx(2 * 2500 * 4000**2 * 1e6, rel=1e-3)
    assert (record.origin.origin_time, record.origin.depth_km) == (
        datetime(2020, 1, 2, 3, 4, 5, tzinfo=UTC),
        10.1,
    )
    assert record.account["area unit"].value == "km²"


def test_an_srf_medium_in_other_units_is_refused():
    assert "line 7: VS is 3000 and DEN is 3000" in refusal(srf(medium=" 3000 3000"))


def test_an_srf_rise_time_leaves_out_the_padding():
    padded = srf().replace("0 100 5 0 0 0 0\n0 50 100\n50 0", "0 100 8 0 0 0 0\n0 50 100 50 0 0 0 0")
    assert list(stf(padded).subfaults.rise_time_s) == [2, 2]


@pytest.mark.parametrize(
    ("folder", "catalog", "stf_id", "event"),
    [
        ("aka2026tuxgky", None, "usgs:aka2026tuxgky", "aka2026tuxgky"),
        ("us1000h3p4_1_1539813424642", None, "usgs:us1000h3p4_1_1539813424642", "us1000h3p4"),
        (
            "official20110311054624120_30",
            None,
            "usgs:official20110311054624120_30",
            "official20110311054624120_30",
        ),
        ("zz2030new_2", "usgs", "usgs:zz2030new_2", "zz2030new"),
    ],
)
def test_a_products_code_names_the_model_and_its_earthquake(folder, catalog, stf_id, event):
    record = stf(tar({f"{folder}/basic_inversion.param": param()}), "a.tar", catalog=catalog)
    assert (record.stf_id, record.origin.agency_ids) == (stf_id, (event,))


CMT = "06a_CMTSOLUTION"
SOURCE = "".join(fault(CMT).splitlines(keepends=True)[:13])


def cmtsolution(*sources):
    """Sources of (time shift, half duration, moment in N m), and perhaps a latitude."""
    return "".join(
        SOURCE.replace("shift: 2.0", f"shift: {shift}")
        .replace("duration: 2.0", f"duration: {half}")
        .replace("1.0e+25", f"{moment * 1e7:e}")
        .replace("latitude: 10.0", f"latitude: {latitude[0] if latitude else 10}")
        for shift, half, moment, *latitude in sources
    )


def test_several_point_sources_are_an_stf_of_triangles_about_their_centroids():
    record = stf(fault(CMT), "CMTSOLUTION")
    triangles = sum(5e17 * np.maximum(1 - np.abs(record.time_s - centre) / 2, 0) for centre in (2, 4, 7))
    np.testing.assert_allclose(record.moment_rate_nm_s, triangles, atol=1e15)
    assert (record.moment_nm, record.flags) == (pytest.approx(3e18, rel=1e-3), ("rebuilt",))
    assert record.origin.origin_time == datetime(2020, 1, 2, 3, 4, 5, 600_000, tzinfo=UTC)
    assert (record.origin.dip_deg, record.origin.rake_deg) == pytest.approx((45, 90))


def test_one_point_source_is_metadata():
    (record,) = records(SOURCE)
    assert isinstance(record, EventRecord)
    assert astuple(record.origin)[2:8] == (
        10,
        20,
        12,
        "NOWHERE",
        pytest.approx(1e18),
        pytest.approx(5.9333, 1e-4),
    )


@pytest.mark.parametrize(
    ("sources", "centroid", "flag"),
    [
        ([(0, 2, 1e18), (3, 4, 1e18)], (2 + 7) / 2, "time_shift_is_start"),
        ([(0.4, 2, 1e18, 10.1), (3, 4, 1e18)], (2.4 + 7) / 2, "time_shift_is_start"),
        ([(0.4, 2, 1e18), (5, 4, 1e18)], (0.4 + 5) / 2, "rise_time_assumed"),
        ([(-1, 2, 1e18), (5, 4, 1e18)], (-1 + 5) / 2 + 3, "time_origin_moved"),
        ([(1, 0, 1e18), (5, 0, 3e18)], (1 + 3 * 5) / 4, "rise_time_assumed"),
    ],
)
def test_time_shifts_that_need_a_choice_keep_the_moment_and_are_flagged(sources, centroid, flag):
    record = stf(cmtsolution(*sources))
    area = np.trapezoid(record.moment_rate_nm_s, record.time_s)
    assert area == pytest.approx(sum(source[2] for source in sources))
    assert centroid_s(record) == pytest.approx(centroid, abs=0.01)
    assert record.flags == tuple(sorted(("rebuilt", flag)))


@given(
    st.lists(st.tuples(st.floats(0.01, 30), st.floats(0.5, 10), st.floats(1, 10)), min_size=2, max_size=6),
    st.sampled_from([0.02, 1, 50]),
)
def test_centroid_shifts_read_back_with_their_moment_and_time(sources, stretch):
    shift, half, moment = np.transpose(sources) * [[stretch], [stretch], [1e18 * stretch**3]]
    record = stf(cmtsolution(*zip(shift + half, half, moment, strict=True)))
    assert np.trapezoid(record.moment_rate_nm_s, record.time_s) == pytest.approx(moment.sum(), rel=1e-5)
    pause_nm = 0.001 * record.moment_rate_nm_s.max() * record.time_s[-1]  # the most that the support adds
    assert record.moment_nm == pytest.approx(moment.sum(), abs=pause_nm + 0.01 * moment.sum())
    assert centroid_s(record) == pytest.approx(np.average(shift + half, weights=moment), abs=0.02 * stretch)


def test_a_list_of_earthquakes_is_not_one_stf_and_a_bad_one_costs_only_itself():
    days = [SOURCE.replace("2020  1  2", f"2020  1  {d}").replace("0102", f"010{d}") for d in (3, 4, 5, 6)]
    days[1], days[2] = days[1].replace("Mtt: 0.0", "Mtt: x"), days[2].replace("PDE 2020", "PDE ????")
    found = records(fault(CMT) + "\n".join(days))
    assert [type(record) for record in found] == [StfRecord, EventRecord, Rejection, Rejection, EventRecord]
    assert found[2].reason.startswith("line 62: the mtt is 'x'")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (fault(CMT)[:-20], "line 27: the source lacks its mrp"),
        (fault(CMT) + SOURCE.partition("\n")[0], "line 40: the source lacks its time shift"),
        (SOURCE + SOURCE.replace("PDE 2020", "PDE ????") + SOURCE, "line 14: a source must start with"),
        (cmtsolution((0, 0, 1e18), (0, 0, 1e18, 11)), "static model"),
        (cmtsolution((3, -2, 1e18), (4, 2, 1e18)), "line 4: the half duration is -2"),
    ],
    ids=range(5),
)
def test_a_damaged_source_refuses_its_model(content, cause):
    assert cause in refusal(content)


PIECES = ["", "\n", "0", "-1", "nan", "1e308", "-1e308", "1e-320", "999", "x", ":", "#", ",", "(", "é"]


@pytest.mark.parametrize("name", [WASP, "05_cell_brackets.param", CMT, "12_usgs_header.srf"])
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), st.sampled_from(PIECES)), max_size=4))
def test_any_damage_gives_a_sound_model_or_a_clear_error(name, edits):
    text = fault(name)
    for fraction, length, piece in edits:
        start = int(fraction * len(text))
        text = text[:start] + piece + text[start + length :]
    found = records(text, name)
    assert found
    for record in found:
        if isinstance(record, Rejection):
            assert "unexpectedly" not in record.reason
        else:
            assert all(value == value for value in astuple(record.origin))
        if isinstance(record, StfRecord):
            area = np.trapezoid(record.moment_rate_nm_s, record.time_s)
            assert area == pytest.approx(record.subfaults.moment_nm.sum(), rel=0.02)

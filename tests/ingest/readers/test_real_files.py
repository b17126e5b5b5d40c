"""The readers against real files."""

import numpy as np
import pytest

from stfdb.ingest.reading import read
from stfdb.transforms.source.finite_fault import position_km

pytestmark = pytest.mark.filterwarnings("ignore::stfdb.ingest.ReadWarning")

TRUE_REASONS = {
    "SOURCES.md": "not recognised",
    "count.json": "only counts",
    "search_empty.json": "no earthquakes",
    "srcmod_s1994NORTHRhudn.fsp": "static model",
    "Solution_gnss.txt": "static model",
    "tpv33-energy.csv": "blew up",
    "us1000dyad.mr": "line 178: the moment rate is NaN",
}


def test_every_real_file_is_read_or_refused_for_a_true_reason(shared, real_db):
    refused = dict(real_db.sql("SELECT parse_filename(source_file), reason FROM rejected_files").rows())
    assert refused.keys() == TRUE_REASONS.keys()
    assert all(TRUE_REASONS[name] in reason for name, reason in refused.items())
    paths = " UNION ".join(f"SELECT input_path FROM stored.{t}" for t in ("stf_inputs", "rejected_files"))
    described = ("comcat", "metadata", "regimes")  # these hold no STF, and have tests of their own
    files = {str(p) for p in (shared / "data").rglob("*") if p.is_file() and p.parent.name not in described}
    assert files <= set(real_db.sql(paths)["input_path"])
    counts = dict(real_db.sql("SELECT catalog, n_stfs FROM catalogs WHERE catalog <> 'user'").rows())
    assert counts == {"scardec": 3803, "scardec_optimal": 3803, "usgs_2019": 167, "usgs": 8, "srcmod": 17}


def test_of_the_catalogs_curves_only_two_are_odd(real_db):
    flagged = real_db.sql("""
        SELECT stf_id, flag FROM stfs, unnest(flags) AS _(flag)
        WHERE format IN ('scardec', 'newstf') AND flag <> 'likely_duplicate'
    """)
    assert set(flagged.rows()) == {("usgs_2019:p000ah4q", "cut_short"), ("usgs_2019:p000ensm", "cut_short")}


def correlation(official, rebuilt):
    resampled = np.interp(official.time_s, rebuilt.time_s, rebuilt.moment_rate_nm_s)
    return np.corrcoef(official.moment_rate_nm_s, resampled)[0, 1]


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
    assert correlation(official, rebuilt) >= expected - 0.01


@pytest.mark.parametrize(("name", "least"), [("us20003k7a.fsp", 0.99), ("CMTSOLUTION", 0.9)])
def test_illapel_follows_wasps_own_curve(shared, name, least):
    official, rebuilt = (read(shared / "data/wasp" / file) for file in ("STF.txt", name))
    assert correlation(official, rebuilt) > least
    assert rebuilt.moment_nm == pytest.approx(3.15e21, rel=0.002)


@pytest.mark.parametrize(
    ("name", "mean_s"),
    [("wasp/us20003k7a", 13.38), ("wasp/multi_segment_inversion", 9.53), ("finite_fault/us6000t7zp", 9.90)],
)
def test_wasps_rise_times_have_the_mean_that_its_header_states(shared, name, mean_s):
    assert read(shared / f"data/{name}.fsp").subfaults.rise_time_s.mean() == pytest.approx(mean_s, abs=0.005)


@pytest.mark.parametrize(
    ("fsp", "other"),
    [
        *((f"finite_fault/{code}.fsp", f"{code}.param") for code in ("us10004u1y_1", "us10004u1y_2")),
        *((f"finite_fault/{code}.fsp", f"{code}.param") for code in ("us1000dyad", "usp000714t")),
        *(
            (f"finite_fault/{c}.fsp", f"{c}.FFM.geojson")
            for c in ("us10004u1y_1", "usp000714t", "us6000t7zp")
        ),
        ("wasp/us20003k7a.fsp", "Solution.txt"),  # another inversion on the same fault
    ],
)
def test_the_files_of_one_model_agree(shared, fsp, other):
    records = read(shared / "data" / fsp), read((shared / "data" / fsp).with_name(other))
    a, b = (record.subfaults for record in records)
    apart_km = position_km(a.latitude, a.longitude, a.depth_km) - position_km(
        b.latitude, b.longitude, b.depth_km
    )
    assert (np.linalg.norm(apart_km, axis=1) < 0.1 * np.minimum(a.length_km, a.width_km)).all()
    assert records[1].origin.depth_km == pytest.approx(records[0].origin.depth_km, abs=0.01)
    if other != "Solution.txt":
        np.testing.assert_allclose(b.slip_m, a.slip_m, atol=1e-4)
        slips = a.slip_m > 0
        np.testing.assert_allclose(b.rupture_time_s[slips], a.rupture_time_s[slips], atol=1e-4)
    if other.endswith(".geojson"):
        np.testing.assert_allclose(b.rise_time_s[slips], a.rise_time_s[slips], atol=1e-4)
    elif other.endswith(".param"):  # it gives the fall too, which the older FSP files lack
        lines = (shared / "data" / fsp).with_name(other).read_text().splitlines()
        cells = [words for words in map(str.split, lines) if len(words) == 11 and words[0][0] != "#"]
        rise_s, fall_s = np.array(cells, dtype=float)[:, 8:10].T
        np.testing.assert_allclose(np.nan_to_num(a.rise_time_s), 2 * rise_s, atol=1e-4)
        np.testing.assert_allclose(np.nan_to_num(b.rise_time_s), rise_s + fall_s, atol=1e-4)


def test_a_param_of_several_segments_gives_its_hypocentre(shared):
    assert read(shared / "data/wasp/us6000jlqa.param").origin.depth_km == 10.5


@pytest.mark.parametrize("name", ["s2004PARKFIdreg", "s1995KOBEJAzeng"])
def test_a_model_without_rise_times_has_none(shared, name):
    assert np.isnan(read(shared / f"data/srcmod/{name}.fsp").subfaults.rise_time_s).all()


def test_landers_is_read_although_two_cells_start_early(shared):
    assert "negative_rupture_time" in read(shared / "data/srcmod/s1992LANDERhern.fsp").flags

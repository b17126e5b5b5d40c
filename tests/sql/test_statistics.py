"""The scaling, skill and comparison views, against the same sums in NumPy and Polars."""

import dataclasses

import numpy as np
import polars as pl
import pytest
from scipy import stats

import stfdb
from stfdb.ingest.records import StfRecord, Subfaults

GAUSSIAN = "catalog = 'scardec' AND method = 'gaussian'"


def one(db, query):
    (row,) = db.sql(query).to_dicts()
    return row


def assert_is_the_line(row, x, y):
    expected = stats.linregress(x, y)[:3]
    assert [row["slope"], row["intercept"], row["correlation"]] == pytest.approx(expected, rel=1e-9)


def test_moment_scaling_fits_every_subevent(sample_db):
    found = sample_db.sql(f"FROM all_subevents WHERE {GAUSSIAN}")
    row = one(sample_db, f"FROM moment_scaling WHERE {GAUSSIAN}")
    assert_is_the_line(row, found["main_moment_nm"].log10(), found["moment_nm"].log10())
    assert (row["n_subevents"], row["n_earthquakes"]) == (found.height, found["stf_id"].n_unique())
    assert row["slope_low"] < row["slope"] < row["slope_high"]
    assert row["intercept_low"] < row["intercept"] < row["intercept_high"]


@pytest.mark.parametrize(
    ("predictor", "column"), [("subevent_moment", "moment_nm"), ("main_moment", "main_moment_nm")]
)
def test_duration_scaling_fits_against_either_moment(sample_db, predictor, column):
    found = sample_db.sql(f"FROM all_subevents WHERE {GAUSSIAN}")
    row = one(sample_db, f"FROM duration_scaling WHERE {GAUSSIAN} AND predictor = '{predictor}'")
    assert_is_the_line(row, found[column].log10(), found["duration_s"].log10())


@pytest.mark.parametrize(
    ("group", "left_out"),
    [("all", []), ("strike-slip", ["normal", "reverse"]), ("dip-slip", ["strike-slip"])],
)
def test_count_scaling_fits_each_group_of_mechanisms(sample_db, group, left_out):
    stfs = sample_db.sql("FROM stfs WHERE catalog = 'scardec'").filter(~pl.col("mechanism").is_in(left_out))
    row = one(sample_db, f"FROM count_scaling WHERE {GAUSSIAN} AND mechanism_group = '{group}'")
    assert row["n_stfs"] == stfs.height
    assert_is_the_line(row, stfs["moment_nm"].log10(), stfs["n_subevents"])


def test_stfs_without_a_mechanism_or_date_count_only_under_all(sample_db):
    groups = sample_db.sql("SELECT DISTINCT mechanism_group FROM count_scaling WHERE catalog = 'synthetic'")
    periods = sample_db.sql("SELECT DISTINCT period FROM early_warning_skill WHERE catalog = 'synthetic'")
    assert groups.rows() == periods.rows() == [("all",)]


def test_simulation_scaling_keeps_to_contained_runs(sample_db):
    connection = sample_db.connect()
    connection.execute("""
        CREATE TABLE escaped AS SELECT * REPLACE (seed >= 2 AS is_contained) FROM stored.simulations;
        CREATE OR REPLACE VIEW stored.simulations AS FROM escaped
    """)
    contained = connection.sql("FROM simulations WHERE is_contained").pl()
    found = connection.sql("FROM simulation_subevents WHERE method = 'gaussian' AND is_contained").pl()
    (row,) = connection.sql("FROM simulation_scaling WHERE method = 'gaussian'").pl().to_dicts()
    assert_is_the_line(row, found["main_moment_nm_per_m"].log10(), found["moment_nm_per_m"].log10())
    assert (row["n_runs"], row["contained_fraction"]) == (8, 0.75)
    assert row["mean_subevents"] == pytest.approx(contained["n_subevents"].mean())
    assert row["moment_decades"] == pytest.approx(np.ptp(contained["moment_nm_per_m"].log10().to_numpy()))


def test_scaling_comparison_sets_catalogs_beside_ensembles(sample_db):
    query = "SELECT population, population_kind, slope FROM scaling_comparison WHERE method = 'gaussian'"
    rows = {name: rest for name, *rest in sample_db.sql(query).rows()}
    observed = one(sample_db, f"FROM moment_scaling WHERE {GAUSSIAN}")
    simulated = one(sample_db, "FROM simulation_scaling WHERE method = 'gaussian'")
    assert rows["scardec"] == ["observed", pytest.approx(observed["slope"])]
    assert rows["small"] == ["simulated", pytest.approx(simulated["slope"])]
    assert rows["synthetic"][0] == "synthetic"


@pytest.mark.parametrize(
    ("estimator", "column"),
    [
        ("published", "estimated_mw"),
        ("calibrated", "calibrated_mw"),
        ("released", "released_mw"),
        ("released_plus_constant", "offset_mw"),
        ("mean", "mean_mw"),
    ],
)
def test_skill_is_the_error_over_the_updates_of_a_period_and_stage(sample_db, estimator, column):
    updates = sample_db.sql("""
        FROM stored.warning_updates JOIN stfs USING (stf_id, catalog)
        WHERE catalog = 'scardec' AND origin_time >= '2010-01-01' AND origin_time < '2018-01-01'
            AND duration_fraction >= 0.2 AND duration_fraction < 0.4
    """)
    errors = (updates[column] - updates["final_mw"]).to_numpy()
    covered = updates["final_mw"].is_between(updates["mw_low"], updates["mw_high"]).mean()
    chosen = (
        f"catalog = 'scardec' AND period = '2010 to 2017' AND stage = '20-40%' AND estimator = '{estimator}'"
    )
    row = sample_db.sql(
        f"SELECT n_updates, bias_mw, sd_mw, rms_mw, coverage FROM early_warning_skill WHERE {chosen}"
    )
    expected = (len(errors), errors.mean(), errors.std(ddof=1), np.sqrt(np.mean(errors**2)))
    assert row.row(0) == pytest.approx((*expected, covered if estimator == "calibrated" else None))


def test_periods_and_stages_each_share_out_all_updates(sample_db):
    rows = sample_db.sql("FROM early_warning_skill WHERE catalog = 'scardec' AND estimator = 'published'")
    totals = rows.group_by(pl.col("period") == "all", pl.col("stage") == "all").agg(pl.sum("n_updates"))
    n_updates = sample_db.sql("SELECT count(*) FROM stored.warning_updates WHERE catalog = 'scardec'").item()
    assert totals["n_updates"].to_list() == [n_updates] * 4


def test_catalogs_that_differ_by_a_factor_differ_in_magnitude_alone(sample_db):
    """The made-up optimal STFs are 1.05 times the average ones."""
    row = one(sample_db, "FROM catalog_agreement")
    assert row == pytest.approx(
        {
            "catalog": "scardec",
            "other_catalog": "scardec_optimal",
            "n_earthquakes": 100,
            "n_pairs": 100,
            "mean_mw_difference": np.log10(1.05) * 2 / 3,
            "sd_mw_difference": 0,
            "median_duration_factor": 1,
            "median_corner_factor": 1,
            "mean_count_difference": 0,
            "equal_count_share": 1,
            "count_correlation": 1,
        },
        abs=1e-5,
    )


def test_radii_of_a_brune_pulse_on_an_evenly_slipping_fault(tmp_path):
    """With 1e16 N m on each km², the pulse's 1e19 N m fill a circle of 1,000 km²."""
    time, angular = np.arange(1000) * 0.0703125, 2 * np.pi * 0.1
    north_km, depth_km = (a.ravel() for a in np.meshgrid(np.arange(-25.0, 26), np.arange(1.0, 52)))
    cells = {field.name: np.ones(51 * 51) for field in dataclasses.fields(Subfaults)} | {
        "latitude": north_km / 111.195,
        "depth_km": depth_km,
        "slip_m": 1 + 0.01 * ((north_km == 0) & (depth_km == 26)),
        "moment_nm": np.full(51 * 51, 1e16),
    }
    rate = 1e19 * angular**2 * time * np.exp(-angular * time)
    db = stfdb.Warehouse(tmp_path)
    db.ingest(StfRecord(time, rate, name="even", subfaults=Subfaults(**cells)))
    radii = db.sql("SELECT k, corner_radius_km, slip_radius_km, radius_ratio FROM rupture_radii ORDER BY k")
    slip_km = np.sqrt(1000 / np.pi)
    expected = [(k, k * 3.5 / 0.1, slip_km, k * 3.5 / 0.1 / slip_km) for k in (0.23, 0.32)]
    assert radii.to_numpy() == pytest.approx(np.array(expected), rel=0.03)


def test_a_pair_holds_the_values_of_both_of_its_stfs(real_db):
    pair = one(
        real_db,
        "FROM catalog_comparison WHERE stf_id = 'scardec:20161225_142227' AND other_catalog = 'usgs_2019'",
    )
    for side in ("", "other_"):
        stf = one(
            real_db,
            f"FROM stfs JOIN corner_frequencies USING (stf_id) WHERE stf_id = '{pair[side + 'stf_id']}'",
        )
        for name in ("mw", "duration_s", "n_subevents", "corner_hz"):
            assert pair[side + name] == stf[name]


def test_two_stfs_of_one_earthquake_count_as_one_earthquake(real_db):
    stfs = real_db.sql(
        "FROM stfs SEMI JOIN (FROM decompositions WHERE method = 'gaussian' AND is_in_range) USING (stf_id) "
        "WHERE catalog = 'srcmod'"
    )
    row = one(
        real_db,
        "FROM count_scaling WHERE catalog = 'srcmod' AND method = 'gaussian' AND mechanism_group = 'all'",
    )
    assert row["n_earthquakes"] == stfs["event_id"].n_unique() < stfs.height == row["n_stfs"]


def test_the_scardec_interval_holds_the_published_slope(real_db):
    row = one(real_db, f"FROM moment_scaling WHERE {GAUSSIAN}")
    assert 0.75 < row["slope_low"] < 0.79 < row["slope_high"] < 0.83


def test_calibrated_warning_meets_its_targets_on_years_it_never_saw(real_db):
    rows = real_db.sql("FROM early_warning_skill WHERE catalog = 'scardec' AND period = '2010 to 2017'")
    skill = {(row["estimator"], row["stage"]): row for row in rows.to_dicts()}
    assert skill["calibrated", "all"]["rms_mw"] <= 0.23
    assert skill["calibrated", "0-20%"]["rms_mw"] <= 0.40
    assert 0.87 <= skill["calibrated", "all"]["coverage"] <= 0.93
    assert skill["published", "all"]["rms_mw"] == pytest.approx(0.43, abs=0.005)
    assert skill["calibrated", "all"]["rms_mw"] < skill["released_plus_constant", "all"]["rms_mw"]

"""What the views of known truth and of stability say about the methods."""

import numpy as np
import polars as pl
import pytest
from scipy import stats

import stfdb


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    db = stfdb.Warehouse(tmp_path_factory.mktemp("trust"))
    db.synthesize(600, seed=0)
    return db


def by_method(db, query):
    return {row["method"]: row for row in db.sql(query).to_dicts()}


def test_matches_are_one_to_one_and_within_half_a_sigma(db):
    pairs = db.sql("""
        SELECT m.*, abs(m.peak_time_s - t.peak_time_s) / t.sigma_s AS shift, t.moment_nm AS put_in
        FROM truth_matches AS m
        JOIN true_subevents AS t ON m.stf_id = t.stf_id AND m.true_index = t.subevent_index
    """)
    assert pairs.select("stf_id", "method", "true_index").is_unique().all()
    assert pairs["shift"].max() <= 0.5
    assert pairs["true_moment_nm"].to_list() == pairs["put_in"].to_list()
    assert db.sql("FROM truth_matches").height == db.sql("FROM all_subevents").height > pairs.height


@pytest.mark.parametrize(
    ("chosen", "of_found", "of_true"),
    [
        ("split = 'all'", "true", "true"),
        ("split = 'mw' AND bin_low = 6", *["mw >= 6 AND mw < 6.5"] * 2),
        ("split = 'moment_fraction' AND bin_high = 1", *["moment_fraction >= 0.9"] * 2),
        ("split = 'overlap' AND bin_low = 0.2", None, "overlap >= 0.2 AND overlap < 0.4"),
        ("split = 'stf_overlap' AND bin_low = 0", *["mean_overlap < 0.2"] * 2),
    ],
)
def test_scores_count_the_subevents_of_their_bin(db, chosen, of_found, of_true):
    means = "SELECT stf_id, weighted_avg(overlap, moment_nm) AS mean_overlap FROM true_subevents GROUP BY ALL"
    quakes = f"JOIN (SELECT stf_id, mw FROM stfs) USING (stf_id) JOIN ({means}) USING (stf_id)"
    found = db.sql(f"FROM truth_matches {quakes} WHERE method = 'gaussian'")
    true = db.sql(f"FROM true_subevents {quakes} WHERE {of_true}")
    pairs = true.join(found, left_on=["stf_id", "subevent_index"], right_on=["stf_id", "true_index"])
    errors = (pairs["moment_nm_right"] / pairs["moment_nm"]).log10().to_numpy()
    row = by_method(db, f"FROM truth_recovery WHERE {chosen}")["gaussian"]
    assert (row["n_true"], row["recall"]) == pytest.approx((true.height, pairs.height / true.height))
    assert (row["log_moment_bias"], row["log_moment_rms"]) == pytest.approx(
        (errors.mean(), np.mean(errors**2) ** 0.5)
    )
    is_true = found.filter(pl.sql_expr(of_found))["is_true"] if of_found else None
    expected = (None, None) if is_true is None else (len(is_true), is_true.mean())
    assert (row["n_found"], row["precision"]) == pytest.approx(expected)


def test_every_split_shares_out_all_subevents(db):
    query = "SELECT sum(n_true)::BIGINT FROM truth_recovery GROUP BY method, split"
    n_splits = 5 * db.sql("FROM methods").height
    assert db.sql(query).to_series().to_list() == [db.sql("FROM true_subevents").height] * n_splits


def test_the_refined_method_recovers_the_truth_better(db):
    scores = by_method(db, "FROM truth_recovery WHERE split = 'all'")
    refined, published = scores["gaussian_refined"], scores["gaussian"]
    assert refined["precision"] > published["precision"]
    assert refined["recall"] > published["recall"]
    assert refined["log_moment_rms"] < published["log_moment_rms"]
    assert abs(refined["log_moment_bias"]) < abs(published["log_moment_bias"])


def test_high_support_is_true_more_often_than_low(db):
    bins = db.sql("FROM truth_by_support ORDER BY bin_low")
    high, low = bins.row(-1, named=True), bins.filter(pl.col("bin_high") <= 0.5)
    n_true = [round(high["precision"] * high["n_found"]), round((low["precision"] * low["n_found"]).sum())]
    n_false = [high["n_found"] - n_true[0], low["n_found"].sum() - n_true[1]]
    assert stats.fisher_exact([n_true, n_false], alternative="greater").pvalue < 1e-6


def test_the_last_bin_of_support_is_what_the_usual_filter_keeps(db):
    kept = db.sql("""
        SELECT is_true FROM subevents JOIN truth_matches USING (stf_id, subevent_index)
        WHERE method = 'gaussian' AND support > 0.9
    """)["is_true"]
    last = db.sql("FROM truth_by_support WHERE bin_high = 1").row(0)
    assert last == pytest.approx((0.9, 1, len(kept), kept.mean()))


def test_the_null_test_sets_each_slope_beside_that_of_the_true_subevents(db):
    true = db.sql(
        "SELECT t.moment_nm, s.moment_nm AS main FROM true_subevents AS t JOIN stfs AS s USING (stf_id)"
    )
    true_slope = stats.linregress(true["main"].log10(), true["moment_nm"].log10()).slope
    rows, lines = by_method(db, "FROM null_test"), by_method(db, "FROM moment_scaling")
    assert rows.keys() == lines.keys() == by_method(db, "FROM truth_recovery").keys()
    assert rows["gaussian_scaled"]["slope_low"] < true_slope < rows["gaussian_scaled"]["slope_high"]
    for method, row in rows.items():
        assert row["true_slope"] == pytest.approx(true_slope)
        assert row["true_slope_low"] < 1 < row["true_slope_high"]
        assert row["slope_bias"] == pytest.approx(lines[method]["slope"] - true_slope)
        assert (row["slope_low"], row["slope_high"]) == (
            lines[method]["slope_low"],
            lines[method]["slope_high"],
        )


def test_the_stability_summary_averages_subevents_and_stfs(db):
    found, stfs = db.sql("FROM subevents WHERE is_in_range"), db.sql("FROM stf_stability").drop_nulls()
    (n_in_range,) = db.sql(
        "SELECT count(*) FROM decompositions WHERE method = 'gaussian' AND is_in_range"
    ).row(0)
    assert db.sql("FROM stability_summary").row(0, named=True) == pytest.approx(
        {
            "catalog": "synthetic",
            "n_stfs": n_in_range,
            "n_subevents": found.height,
            "mean_support": found["support"].mean(),
            "supported_share": (found["support"] > 0.9).mean(),
            "median_moment_spread": (found["moment_high_nm"] / found["moment_low_nm"]).median(),
            "mean_count_support": stfs["count_support"].mean(),
            "stable_count_share": (stfs["count_low"] == stfs["count_high"]).mean(),
        }
    )


def test_on_scardec_the_refined_method_halves_the_misfit_with_no_more_subevents(real_db):
    query = """
        SELECT method, median(misfit) AS misfit, avg(n_subevents) AS n
        FROM decompositions WHERE catalog = 'scardec' GROUP BY method
    """
    rows = by_method(real_db, query)
    assert rows["gaussian_refined"]["misfit"] <= rows["gaussian"]["misfit"] / 2
    assert rows["gaussian_refined"]["n"] <= rows["gaussian"]["n"]

"""The early warning's baselines, reliability and gain, against the same sums in Polars and NumPy."""

import numpy as np
import polars as pl
import pytest
from scipy.stats import binomtest

from tests.sql.altered import altered

BASELINE = "released_and_time"


@pytest.fixture(scope="module")
def connection(sample_db):
    return sample_db.connect()


@pytest.fixture(scope="module")
def updates(connection):
    """The calibrated estimator's updates from 2010 on, with the baseline's columns beside its own."""
    return connection.sql(f"""
        SELECT own.*, other.estimated_mw AS baseline_mw, other.probability_mw7 AS baseline_probability
        FROM magnitude_estimates AS own
        JOIN stored.warning_baselines AS other USING (stf_id, update_index)
        JOIN stfs USING (stf_id)
        WHERE own.catalog = 'scardec' AND own.estimator = 'calibrated' AND other.estimator = '{BASELINE}'
            AND origin_time >= '2010-01-01'
    """).pl()


def rows_of(connection, view, **equal):
    return (
        connection.sql(f"FROM {view} WHERE catalog = 'scardec' AND period = 'from 2010'").pl().filter(**equal)
    )


@pytest.mark.parametrize(("estimator", "column"), [("calibrated", "estimated_mw"), (BASELINE, "baseline_mw")])
def test_skill_is_split_by_the_share_of_the_moment_that_is_out(connection, updates, estimator, column):
    share = 10 ** (1.5 * (pl.col("released_mw") - pl.col("final_mw")))
    chosen = updates.filter(share.is_between(0.25, 0.5, "left"))
    row = rows_of(connection, "early_warning_by_moment", estimator=estimator, released_share="25-50%")
    rms = ((chosen[column] - chosen["final_mw"]) ** 2).mean() ** 0.5
    assert row.select("n_updates", "rms_mw").row(0) == pytest.approx((chosen.height, rms))


def test_reliability_counts_the_updates_that_have_yet_to_pass(connection, updates):
    bins = rows_of(connection, "early_warning_reliability", estimator="calibrated", threshold_mw=7)
    waiting = updates.filter(pl.col("released_mw") < 7)
    assert bins["n_updates"].sum() == waiting.height < updates.height
    for row in bins.to_dicts():
        held = waiting.filter(pl.col("probability_mw7").is_between(row["bin_low"], row["bin_high"]))
        expected = held["probability_mw7"].mean(), (held["final_mw"] >= 7).mean(), held["stf_id"].n_unique()
        assert (row["mean_probability"], row["passed_share"], row["n_earthquakes"]) == pytest.approx(expected)


def test_the_interval_of_a_share_is_wilsons(connection):
    ends = connection.sql("SELECT wilson_end(0.3, 20, -1.96), wilson_end(0.3, 20, 1.96)").fetchone()
    assert ends == pytest.approx(tuple(binomtest(6, 20).proportion_ci(method="wilson")), abs=1e-4)


def test_gain_at_a_threshold_is_the_brier_skill_and_needs_five_that_pass_for_an_interval(connection, updates):
    waiting = updates.filter(pl.col("released_mw") < 7)
    has_passed = (waiting["final_mw"] >= 7).cast(pl.Float64)
    own, other = (
        ((waiting[name] - has_passed) ** 2).sum() for name in ("probability_mw7", "baseline_probability")
    )
    (row,) = rows_of(
        connection, "early_warning_gain", baseline=BASELINE, updates="all", threshold_mw=7
    ).to_dicts()
    assert row["skill"] == pytest.approx(1 - own / other)
    assert row["n_passed"] == waiting.filter(pl.col("final_mw") >= 7)["stf_id"].n_unique() < 5
    assert row["skill_low"] is None


def test_the_interval_of_the_gain_comes_from_resampling_whole_earthquakes(connection, updates):
    squares = (pl.col("estimated_mw", "baseline_mw") - pl.col("final_mw")).pow(2).sum()
    losses = updates.group_by("stf_id").agg(squares).sort("stf_id").drop("stf_id").to_numpy()
    own, other = losses[np.random.default_rng(0).integers(len(losses), size=(4000, len(losses)))].sum(1).T
    low, high = np.quantile(1 - own / other, [0.025, 0.975])
    gain = rows_of(connection, "early_warning_gain", baseline=BASELINE, updates="all")
    (row,) = gain.filter(pl.col("threshold_mw").is_null()).to_dicts()
    assert row["skill"] == pytest.approx(1 - losses[:, 0].sum() / losses[:, 1].sum())
    assert [row["skill_low"], row["skill_high"]] == pytest.approx([low, high], abs=0.15 * (high - low))


def test_a_perfect_forecast_has_a_skill_of_one(connection):
    perfect = (
        "SELECT * REPLACE ((final_mw >= 7)::DOUBLE AS probability_mw7) FROM {} WHERE catalog = 'scardec'"
    )
    with altered(connection, {"stored.warning_updates": perfect}):
        skills = rows_of(connection, "early_warning_gain", threshold_mw=7)["skill"]
    assert skills.to_list() == [1] * 4


def test_on_unseen_years_the_baseline_without_subevents_nearly_matches_the_calibrated_estimator(real_db):
    """An independent implementation gives RMS errors of 0.20 and 0.21."""
    query = """
        SELECT estimator, rms_mw FROM early_warning_skill
        WHERE catalog = 'scardec' AND period = '2010 to 2017' AND stage = 'all'
    """
    rms = dict(real_db.sql(query).rows())
    assert [rms["calibrated"], rms[BASELINE]] == pytest.approx([0.20, 0.21], abs=0.005)

"""The macro `bootstrap_lines` against NumPy, theory and lines whose slope is known."""

import hashlib

import numpy as np
import polars as pl
import pytest
from scipy import stats

from stfdb.query.views import NO_TABLES
from stfdb.store import snapshot

NUMBERS = pl.exclude(pl.String)
FIT = """
    WITH points AS (
        SELECT sample, '' AS method, '' AS variant, id_checksum(id) AS earthquake, x, y FROM given
    )
    FROM bootstrap_lines(points) ORDER BY sample
"""


@pytest.fixture
def connection():
    with snapshot.connect(NO_TABLES, ["bootstrap_lines"]) as connection:
        yield connection


def fit(connection, points):
    connection.register("given", points.to_arrow())
    return connection.execute(FIT).pl()


def clustered(n_earthquakes, size, seed=0, shared_sd=0.3):
    """Points about y = 0.8 x + 3, whose errors are partly shared within an earthquake."""
    random = np.random.default_rng(seed)
    owner = np.repeat(np.arange(n_earthquakes), size)
    x = random.uniform(17, 21, n_earthquakes)[owner]
    y = 0.8 * x + 3 + random.normal(0, shared_sd, n_earthquakes)[owner] + random.normal(0, 0.1, len(x))
    return pl.DataFrame({"sample": f"{seed:03d}", "id": [f"{seed}:{i}" for i in owner], "x": x, "y": y})


def test_the_line_is_ordinary_least_squares(connection):
    points = clustered(500, np.arange(500) % 7 + 1)
    line, expected = fit(connection, points).row(0, named=True), stats.linregress(points["x"], points["y"])
    assert (line["n_earthquakes"], line["n_points"]) == (500, points.height)
    assert [line["slope"], line["intercept"], line["correlation"]] == pytest.approx(expected[:3], rel=1e-10)


@pytest.mark.parametrize("n_earthquakes", [60, 1500])
def test_intervals_match_a_plain_cluster_bootstrap(connection, n_earthquakes):
    points = clustered(n_earthquakes, 4)
    x, y = (points[name].to_numpy().reshape(-1, 4) for name in "xy")
    draws = np.random.default_rng(1).integers(n_earthquakes, size=(2000, n_earthquakes))
    lines = [np.polyfit(x[rows].ravel(), y[rows].ravel(), 1) for rows in draws]
    line = fit(connection, points).row(0, named=True)
    for name, (low, high) in zip(
        ("slope", "intercept"), np.quantile(lines, [0.025, 0.975], 0).T, strict=True
    ):
        # 200 groups and 1,000 resamples leave each end uncertain by about 3.5% of the width.
        assert [line[f"{name}_low"], line[f"{name}_high"]] == pytest.approx(
            [low, high], abs=0.1 * (high - low)
        )


@pytest.mark.parametrize(("shared_sd", "widening"), [(0.0, 1.0), (0.3, np.sqrt(1 + 8 * 0.9))])
def test_shared_errors_widen_the_naive_interval_by_the_design_effect(connection, shared_sd, widening):
    """The variance grows by 1 + (m - 1) r, for clusters of m points whose errors have the correlation r."""
    points = clustered(1000, 9, shared_sd=shared_sd)
    line = fit(connection, points).row(0, named=True)
    naive_width = 2 * 1.96 * stats.linregress(points["x"], points["y"]).stderr
    assert (line["slope_high"] - line["slope_low"]) / naive_width == pytest.approx(widening, rel=0.2)


def test_intervals_cover_the_true_slope_95_times_in_100(connection):
    lines = fit(connection, pl.concat(clustered(300, 3, seed) for seed in range(300)))
    coverage = ((lines["slope_low"] <= 0.8) & (lines["slope_high"] >= 0.8)).mean()
    assert coverage == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 300))


def test_a_line_depends_on_neither_row_order_nor_threads_nor_other_lines(connection):
    points = clustered(700, 3)
    connection.execute("SET threads = 1")
    alone = fit(connection, points).select(NUMBERS).row(0)
    connection.execute("SET threads = 4")
    mixed = pl.concat([points, clustered(900, 2, seed=1)]).sample(fraction=1, shuffle=True, seed=0)
    assert fit(connection, mixed).select(NUMBERS).row(0) == pytest.approx(alone, rel=1e-11)


def test_a_large_offset_costs_no_accuracy(connection):
    points = clustered(300, 3)
    near, far = (fit(connection, points.with_columns(pl.col("x") + shift)) for shift in (0, 1e7))
    assert far.select("^slope.*$").row(0) == pytest.approx(near.select("^slope.*$").row(0), rel=1e-7)


def test_fewer_than_ten_earthquakes_get_a_line_but_no_interval(connection):
    lines = fit(connection, pl.concat([clustered(9, 50, seed=0), clustered(10, 1, seed=1)]))
    assert lines["slope"].null_count() == 0
    assert (
        lines["slope_low"].is_null().to_list() == lines["intercept_high"].is_null().to_list() == [True, False]
    )


def test_points_at_one_x_have_no_line_and_a_flat_line_has_no_correlation(connection):
    upright = fit(connection, clustered(50, 3).with_columns(x=pl.lit(19.1)))
    assert set(upright.select("^(slope|intercept|correlation).*$").row(0)) == {None}
    flat = fit(connection, clustered(50, 3).with_columns(y=pl.lit(3.0)))
    assert flat["correlation"].item() is None
    assert flat.select("slope", "slope_low", "slope_high").row(0) == pytest.approx((0, 0, 0), abs=1e-12)


def test_unknown_and_infinite_points_are_left_out(connection):
    points = clustered(40, 2)
    bad = pl.DataFrame({"sample": "000", "id": "bad", "x": [None, np.inf, 1.0], "y": [1.0, 1.0, np.nan]})
    mixed, clean = (fit(connection, p).select(NUMBERS).row(0) for p in (pl.concat([points, bad]), points))
    assert mixed == pytest.approx(clean)


def test_draws_are_uncorrelated_poisson_numbers(connection):
    draws = np.array(connection.execute("FROM bootstrap_draws(1000, 200)").fetchall())[:, 0]
    shares = np.bincount(draws.astype(int).ravel()) / draws.size
    assert shares == pytest.approx(stats.poisson.pmf(range(len(shares)), 1), abs=0.004)
    between_groups = np.corrcoef(draws.T)[np.triu_indices(200, 1)]
    assert np.abs(between_groups).max() < 5 / np.sqrt(1000)


def test_the_checksum_is_the_start_of_the_md5(connection):
    expected = int(hashlib.md5("Nazca é".encode()).hexdigest()[:15], 16)
    assert connection.execute("SELECT id_checksum('Nazca é')").fetchone() == (expected,)

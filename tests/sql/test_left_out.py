"""What summaries leave out and count, and their groupings by tectonic setting."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import stfdb
from stfdb.ingest import Origin
from tests.samples import gaussians
from tests.sql.altered import altered

CHOSEN = "id_checksum(stf_id) % 3 = 0"
OF_PULSES = ("moment_scaling", "duration_scaling", "subevent_medians", "subevent_stress_drop_scatter")
OF_STFS = ("reconstructed_moment", "first_and_largest_medians", "two_pulse_statistics")
OF_COUNTS = ("count_scaling", "counts_by_magnitude", "counts_by_mechanism", "counts_by_depth")


@pytest.fixture(scope="module")
def connection(sample_db):
    return sample_db.connect()


def summaries(connection, views, changes):
    with altered(connection, changes):
        query = "FROM {} WHERE catalog = 'scardec' AND method = 'brune' ORDER BY ALL"
        return {view: connection.sql(query.format(view)).pl() for view in views}


@pytest.fixture(scope="module")
def without(connection):
    """The summaries of a warehouse that never held the chosen STFs' decompositions."""
    tables = dict.fromkeys(("stored.all_subevents", "stored.decompositions"), f"FROM {{}} WHERE NOT {CHOSEN}")
    return summaries(connection, OF_PULSES + OF_STFS + OF_COUNTS, tables)


def test_decompositions_out_of_range_are_in_no_summary(connection, without):
    marked = f"SELECT * REPLACE (NOT {CHOSEN} AS is_in_range) FROM {{}}"
    found = summaries(connection, without, {"stored.all_subevents": marked, "stored.decompositions": marked})
    for view, rows in found.items():
        assert rows.height
        assert_frame_equal(rows, without[view])


def test_pulses_at_a_bound_move_no_summary_and_are_counted(connection, without):
    marked = f"""
        SELECT * REPLACE (is_at_bound OR {CHOSEN} AS is_at_bound, if({CHOSEN}, 1e30, moment_nm) AS moment_nm)
        FROM {{}}
    """
    found = summaries(connection, OF_PULSES + OF_STFS, {"stored.all_subevents": marked})
    for view, rows in found.items():
        used = rows.filter(pl.col("n_stfs" if view in OF_STFS else "n_subevents") > 0)
        expected = without[view].filter(pl.col("n_stfs" if view in OF_STFS else "n_subevents") > 0)
        assert_frame_equal(used.drop("n_at_bound"), expected.drop("n_at_bound"))
    pairs = "(SELECT * REPLACE (is_at_bound OR is_at_band_edge AS is_at_bound) FROM two_pulse_events)"
    for view, source in (
        ("moment_scaling", "all_subevents"),
        ("subevent_medians", "all_subevents"),
        ("reconstructed_moment", "subevent_counts"),
        ("first_and_largest_medians", "first_and_largest"),
        ("two_pulse_statistics", pairs),
    ):
        rows = f"{source} WHERE catalog = 'scardec' AND method = 'brune' AND (is_at_bound OR {CHOSEN})"
        assert (found[view]["n_at_bound"].sum(),) == connection.sql(f"SELECT count(*) FROM {rows}").fetchone()


def test_a_relative_stf_is_in_no_summary_that_needs_a_moment(db):
    def record(name, *pulses, **options):
        return stfdb.from_arrays(*gaussians(*pulses), name=name, origin=Origin(depth_km=20), **options)

    def summarised():
        views = (*OF_PULSES, "count_scaling", "counts_by_magnitude", "first_and_largest_medians")
        views += ("stress_drop_scatter", "early_warning_skill", "scaling_comparison")
        connection = db.connect()
        return [connection.sql(f"FROM {view} ORDER BY ALL").pl() for view in views]

    db.ingest([record("small", (4, 1, 1e18)), record("large", (5, 1, 1e19), (12, 1.5, 4e19))])
    before = summarised()
    with pytest.warns(stfdb.ReadWarning, match="no absolute size"):
        db.ingest(record("relative", (3, 0.7, 1), (8, 1, 2), (14, 1, 1), units="relative"))
    assert db.sql("SELECT count(*) FROM subevents WHERE stf_id = 'user:relative'").item() == 3
    for rows, expected in zip(summarised(), before, strict=True):
        assert rows.height
        assert_frame_equal(rows, expected)


def test_a_corner_at_the_edge_of_its_band_is_counted_and_left_out(connection):
    edge = f"SELECT * REPLACE ({CHOSEN} AS is_at_band_edge) FROM {{}}"
    rows = "WHERE catalog = 'scardec' AND convention = 'brune'"
    expected = connection.sql(f"""
        SELECT median(stress_drop_mpa) FILTER (NOT {CHOSEN}), count_if({CHOSEN})
        FROM stress_drops {rows} AND is_in_range
    """).fetchone()
    with altered(connection, {"stored.corner_frequencies": edge}):
        query = f"SELECT median_stress_drop_mpa, n_at_bound FROM stress_drop_scatter {rows}"
        assert connection.sql(query).fetchone() == pytest.approx(expected)


@pytest.mark.parametrize("view", ["stress_drop_scatter", "subevent_stress_drop_scatter"])
def test_a_fixed_shear_velocity_comes_with_its_effect_on_this_catalog(connection, view):
    deep = "SELECT * REPLACE (5850.0 AS prem_shear_velocity_m_s) FROM {}"  # 1.5 times 3,900 m/s
    with altered(connection, {"stored.stfs": deep}):
        query = f"SELECT DISTINCT convention, caveat FROM {view} WHERE catalog = 'scardec'"
        caveats = dict(connection.sql(query).fetchall())
    assert caveats["brune"] is None
    assert "3,900 m/s at every depth" in caveats["duration"]
    assert "3.4 times" in caveats["duration"]


@pytest.mark.parametrize(
    ("view", "summary", "source", "column", "rule"),
    [
        ("counts", "mean_subevents", "subevent_counts", "avg(rows.n_subevents)", "method = 'gaussian'"),
        (
            "stress_drops",
            "median_stress_drop_mpa",
            "stress_drops",
            "median(stress_drop_mpa)",
            "convention = 'duration'",
        ),
        (
            "energies",
            "median_scaled_energy",
            "energies",
            "median(scaled_energy) FILTER (caveat IS NULL)",
            "true",
        ),
    ],
)
def test_settings_group_the_counts_stress_drops_and_energies(connection, view, summary, source, column, rule):
    settings = "['interface', 'intraslab', NULL][(id_checksum(stf_id) % 3)::INTEGER + 1]"
    with altered(connection, {"stfs": f"SELECT * REPLACE ({settings} AS setting) FROM {{}}"}):
        where = f"WHERE catalog = 'scardec' AND {rule}"
        found = dict(connection.sql(f"SELECT setting, {summary} FROM {view}_by_setting {where}").fetchall())
    expected = dict(
        connection.sql(f"SELECT {settings}, {column} FROM {source} AS rows {where} GROUP BY 1").fetchall()
    )
    del expected[None]
    assert found == pytest.approx(expected)

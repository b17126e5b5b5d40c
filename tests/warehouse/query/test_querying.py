"""The Python API for reading."""

import json
import subprocess
import sys
from datetime import timedelta

import duckdb
import numpy as np
import polars as pl
import pytest
import sqlalchemy

import stfdb
from tests.samples import gaussians, stf_name
from tests.warehouse.tools import column

pytestmark = pytest.mark.filterwarnings("ignore::stfdb.ingest.ReadWarning")

FIRST = f"scardec:{stf_name(0)}"


def test_sql_takes_parameters_and_gives_a_polars_frame(sample_db):
    everything = sample_db.sql("FROM subevents")
    large = sample_db.sql("SELECT * FROM subevents WHERE mw > ?", [7])
    assert 0 < large.height == everything.filter(pl.col("mw") > 7).height
    assert sample_db.sql("SELECT $text AS text", {"text": "'; --"}).item() == "'; --"


def test_intervals_and_repeated_names_come_through(sample_db):
    frame = sample_db.sql("SELECT TIMESTAMP '2020-01-03' - TIMESTAMP '2020-01-01' AS a, 1 AS a")
    assert frame.to_dicts() == [{"a": timedelta(days=2), "a_1": 1}]


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("FROM subevent", 'Did you mean "subevents"'),
        ("SELECT sigma FROM subevents", "sigma_s"),
        (" ;", "empty"),
    ],
)
def test_a_mistake_gets_a_suggestion(sample_db, query, hint):
    with pytest.raises(stfdb.QueryError, match=hint):
        sample_db.sql(query)


def test_an_error_late_in_a_long_result_is_a_query_error(sample_db):
    with pytest.raises(stfdb.QueryError, match="too far"):
        sample_db.sql("SELECT if(range < 3000000, range, error('too far')) FROM range(3000001)")


def test_a_stream_that_loses_the_cause_of_its_error_finds_it_again(sample_db, monkeypatch):
    def lose_the_cause(*_):
        monkeypatch.undo()
        raise duckdb.Error("INTERRUPT Error: Interrupted!")

    monkeypatch.setattr("stfdb.store.snapshot.stream", lose_the_cause)
    with pytest.raises(stfdb.QueryError, match="too far"):
        sample_db.sql("SELECT if(range < 3000000, range, error('too far')) FROM range(3000001)")


def test_introspection_sees_every_view(sample_db):
    assert set(column(sample_db, "SHOW TABLES")) == {view.name for view in stfdb.list_views()}


def test_a_missing_warehouse_says_how_to_build_one(tmp_path):
    with pytest.raises(stfdb.NoWarehouseError, match="make all"):
        stfdb.open(tmp_path / "nowhere")
    assert not (tmp_path / "nowhere").exists()


def test_the_environment_names_the_warehouse(sample_db, monkeypatch):
    monkeypatch.setenv("STFDB_WAREHOUSE", str(sample_db.path))
    assert stfdb.open().path == sample_db.path


def test_sqlalchemy_reflects_and_queries_the_views(sample_db):
    engine = sample_db.engine()
    with engine.connect() as connection:
        assert "subevents" in sqlalchemy.inspect(connection).get_view_names()
        events = sqlalchemy.Table("events", sqlalchemy.MetaData(), autoload_with=connection)
        sqlalchemy.Table("stfs", sqlalchemy.MetaData(), autoload_with=connection)
        counted = sqlalchemy.select(sqlalchemy.func.count()).where(events.c.mw > 0)
        assert connection.scalar(counted) == 100


def test_a_stored_stf_has_its_origin(sample_db):
    origin = sample_db.stf(FIRST).origin
    assert (origin.origin_time.isoformat(), origin.depth_km) == ("1993-01-01T00:00:00+00:00", 12)


def test_an_id_with_a_wrong_catalog_gets_a_suggestion(sample_db):
    with pytest.raises(stfdb.NotFoundError, match=FIRST):
        sample_db.stf(f"scardek:{stf_name(0)}")


def test_the_documented_line_reads_a_table_without_stfdb(sample_db):
    root = sample_db.path
    parts = json.loads((root / "manifest.json").read_text())["tables"]["all_subevents"]
    listed = pl.scan_parquet([root / part["path"] for part in parts]).collect()
    globbed = pl.scan_parquet(root / "tables/all_subevents/**/*.parquet").collect()
    assert listed.height == globbed.height == column(sample_db, "SELECT count(*) FROM all_subevents")[0]


def test_every_file_records_its_parameters_and_code_version(sample_db):
    query = (
        "SELECT DISTINCT parameters_json, code_version FROM files WHERE path LIKE '%/method=gaussian_0.05/%'"
    )
    found = {(json.loads(text)["threshold"], version) for text, version in sample_db.sql(query).rows()}
    assert found == {(0.05, stfdb.__version__)}


def test_an_analysis_in_memory_gives_the_rows_of_the_warehouse(sample_db):
    analysis = stfdb.analyze(sample_db.stf(FIRST))
    for view in ("subevents", "all_subevents", "corner_frequencies", "stress_drops", "magnitude_estimates"):
        query = f"FROM {view} WHERE stf_id = '{FIRST}' ORDER BY ALL"
        assert analysis.sql(query).height > 0
        assert analysis.sql(query).equals(sample_db.sql(query))


def test_a_stretched_and_scaled_copy_finds_its_original(sample_db):
    stf = sample_db.stf(FIRST)
    nearest = sample_db.similar(stfdb.Stf(stf.time_s * 3, stf.moment_rate_nm_s * 50), 3, "scardec")
    assert nearest["stf_id"][0] == FIRST
    assert nearest["shape_distance"][0] == pytest.approx(0, abs=1e-9)


def test_similar_lists_other_earthquakes_once_each(sample_db):
    names = [stf_id.partition(":")[2] for stf_id in sample_db.similar(FIRST, 500)["stf_id"]]
    assert sorted(names) == sorted(map(stf_name, range(1, 100)))


@pytest.mark.parametrize(
    "rate",
    [
        [0, 1e18, 0],
        [1e18, 1e18, 1e18],
        [0] * 50 + [1e18] + [0] * 50,
        np.minimum(gaussians((5, 1, 1e19))[1], 1e18),
    ],
    ids=["very short", "flat", "spike", "clipped"],
)
def test_degenerate_stfs_are_stored_with_defined_results(db, rate):
    db.ingest(stfdb.from_arrays(np.arange(len(rate)) * 0.07, rate, name="odd"))
    assert column(db, "SELECT count(*) FROM decompositions WHERE n_subevents >= 0") == [8]
    assert db.check() == []


def test_every_public_name_exists():
    assert [name for name in stfdb.__all__ if not hasattr(stfdb, name)] == []


def test_a_query_from_the_command_line_loads_no_heavy_library(sample_db):
    program = (
        "import sys; from stfdb.cli import app\n"
        "app(['sql', 'SELECT count(*) FROM stfs', '--warehouse', sys.argv[1]], standalone_mode=False)\n"
        "print(sorted({'numba', 'scipy', 'streamlit', 'obspy', 'matplotlib'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, sample_db.path], capture_output=True, text=True, check=True
    )
    assert done.stdout.split()[-2:] == ["260", "[]"]

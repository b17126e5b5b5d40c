"""Guarded queries read the views, and can do nothing else."""

import io
import shutil

import polars as pl
import pytest

import stfdb
from stfdb.sandbox import process
from stfdb.sandbox.grammar import require_read_only
from stfdb.sandbox.parent import run
from stfdb.sandbox.request import Request


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def db(sample_db, tmp_path_factory):
    return stfdb.open(shutil.copytree(sample_db.path, tmp_path_factory.mktemp("guarded") / "it's [a] copy*"))


def test_a_guarded_query_gives_the_rows_of_a_plain_one(db):
    query = "SELECT stf_id, origin_time, flags, mw FROM stfs ORDER BY stf_id"
    result = db.sql_guarded(query)
    assert result.frame.equals(db.sql(query))
    assert not result.is_truncated


@pytest.mark.parametrize(("n_rows", "is_truncated"), [(0, False), (10, False), (11, True), (10**12, True)])
def test_the_cap_on_rows_is_reported_only_when_it_cuts(db, n_rows, is_truncated):
    result = db.sql_guarded(f"FROM range({n_rows})", max_rows=10)
    assert (result.frame.height, result.is_truncated) == (min(n_rows, 10), is_truncated)


def test_downloads_hold_the_whole_result_and_no_formula(db):
    query = "SELECT range AS n, '=1+1' AS text FROM range(120000)"
    assert pl.read_parquet(io.BytesIO(db.download_guarded(query, "parquet"))).shape == (120_000, 2)
    lines = db.download_guarded(query, "csv").decode().splitlines()
    assert (len(lines), lines[0], lines[-1]) == (120_001, "n,text", "119999,'=1+1")


def test_no_statement_changes_a_file(db, tmp_path):
    part = db.path / db.sql("SELECT path FROM files WHERE table_name = 'stfs'")["path"][0]
    target, logs = (str(path).replace("'", "''") for path in (part, db.path / "tables" / "logs"))
    before = contents(db.path)
    for query in (
        f"COPY (SELECT 1) TO '{target}'",
        f"WITH done AS (COPY (SELECT 1) TO '{target}') SELECT 1",
        f"SELECT * FROM enable_logging(storage = 'file', storage_path = '{logs}')",
        f"SELECT 1; COPY (SELECT 1) TO '{tmp_path}/new.csv'",
    ):
        with pytest.raises(stfdb.QueryError, match=r"allowed|Parser Error|SELECT"):
            db.sql_guarded(query)
    assert contents(db.path) == before
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(
    "query",
    [
        "SET enable_external_access = true",
        "CREATE TABLE t AS SELECT 1",
        "DROP VIEW stfs",
        "ATTACH 'other.duckdb'",
        "PRAGMA enable_profiling",
        "CALL enable_logging()",
        "EXPLAIN ANALYZE SELECT 1",
        "SELECT 1; SELECT 2",
        "FROM read_text('notes.txt')",
        "FROM 'notes.csv'",
        "DESCRIBE 'notes.csv'",
        "FROM query('SELECT 1')",
        "SELECT (SELECT count(*) FROM system.main.\"GLOB\"('*'))",
        "WITH a AS (FROM enable_logging()) SELECT 1 UNION SELECT 2",
        "SELECT 1 ORDER BY (FROM enable_logging())",
        "-- nothing",
    ],
)
def test_anything_but_one_select_over_the_views_is_refused(query):
    with pytest.raises(stfdb.QueryError):
        require_read_only(query)


@pytest.mark.parametrize(
    ("query", "n_rows"),
    [
        ("WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 3) FROM t;", 3),
        ("SELECT DISTINCT 1.5::DECIMAL(4, 2), [1, 2], {'a': 1} FROM (VALUES (1), (2)) ORDER BY 1 DESC", 1),
        ("FROM stfs PIVOT (count(*) FOR mechanism IN ('normal') GROUP BY catalog) LIMIT 100%", 3),
        ("SELECT rank() OVER (ORDER BY mw), INTERVAL 1 DAY FROM events USING SAMPLE 4", 4),
        ("DESCRIBE rejected_files", 2),
    ],
)
def test_ordinary_selects_run(db, query, n_rows):
    assert db.sql_guarded(query).frame.height == n_rows


def test_every_example_passes_the_grammar():
    assert [require_read_only(example.text) for example in stfdb.list_examples()]


def test_the_settings_are_locked(db):
    query = "SELECT current_setting('enable_external_access'), current_setting('lock_configuration')"
    assert db.sql_guarded(query).frame.row(0) == (False, True)


def test_an_endless_query_is_killed(db):
    with pytest.raises(stfdb.QueryError, match="time limit of 2 s"):
        db.sql_guarded("SELECT sum(hash(range)) FROM range(1000000000000000)", timeout_s=2)


@pytest.mark.parametrize("system_enforces", [True, False], ids=["as on Linux", "as on macOS"])
def test_an_expression_that_ignores_duckdbs_memory_limit_meets_the_cap(db, monkeypatch, system_enforces):
    if not system_enforces:
        monkeypatch.setattr(process, "_system_limits", lambda limits: [])

    def attempt(length):
        query = f"SELECT len(range({length}))"
        return run(Request(str(db.path), query, "csv", 120, 1 << 20, memory_bytes=800 << 20))

    assert attempt(1000).endswith(b"\n1000\n")
    with pytest.raises(stfdb.QueryError, match="memory limit of 800 MB"):
        attempt(200_000_000)


def test_a_huge_result_is_refused_and_not_cut(db):
    with pytest.raises(stfdb.QueryError, match="larger than 64 MB"):
        db.sql_guarded("SELECT repeat('x', 100000) || range FROM range(1000)")


def test_a_mistyped_view_gets_a_suggestion(db):
    with pytest.raises(stfdb.QueryError, match='Did you mean "subevents"'):
        db.sql_guarded("FROM subevent")

"""A table may gain columns. Files that were written before then still read."""

from dataclasses import replace

import pytest

from stfdb import schema
from stfdb.store.arrow import arrow_schema
from stfdb.store.draft import Draft
from stfdb.store.manifest import read_manifest


@pytest.fixture
def newer_release(small_db, monkeypatch):
    """The warehouse as seen by a release whose `stf_shapes` has one more column."""
    shapes = schema.tables()["stf_shapes"]
    monkeypatch.setitem(schema.tables(), "stf_shapes", replace(shapes, columns=[*shapes.columns, "misfit"]))
    arrow_schema.cache_clear()
    yield small_db
    arrow_schema.cache_clear()


def test_a_query_reads_the_new_column_as_null(newer_release):
    counts = "SELECT count(*), count(shape), count(misfit) FROM stored.stf_shapes"
    assert newer_release.sql(counts).row(0) == (10, 10, 0)


def test_a_writer_reads_the_new_column_as_null(newer_release):
    draft = Draft(newer_release.path, read_manifest(newer_release.path))
    rows = draft.read(draft.manifest.parts, "stf_shapes")
    assert (rows.num_rows, rows["shape"].null_count, rows["misfit"].null_count) == (10, 0, 10)

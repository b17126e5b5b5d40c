"""Equal inputs give equal rows in every table, however they came in."""

import stfdb
from stfdb.pipeline.ingesting import loader
from tests.warehouse.pipeline.ingesting.test_ingesting import ONE, TWO, write
from tests.warehouse.tools import all_rows, column, parquet_files


def test_a_changed_file_replaces_its_rows_and_all_derived_from_them(db, tmp_path):
    others = write(tmp_path / "other.csv", ONE)
    db.ingest([others, write(tmp_path / "quake.csv", TWO)])
    assert db.ingest(write(tmp_path / "quake.csv", ONE)).replaced == 1
    fresh = stfdb.Warehouse(tmp_path / "fresh")
    fresh.ingest([others, tmp_path / "quake.csv"])
    assert all_rows(db) == all_rows(fresh)
    assert parquet_files(db) == set(column(db, "SELECT path FROM files"))


def test_rows_do_not_depend_on_workers_or_batches(small_db, small_archive, tmp_path, monkeypatch):
    monkeypatch.setattr(loader, "MAX_MEMBERS", 2)
    other = stfdb.Warehouse(tmp_path / "other", jobs=1)
    other.build([small_archive], offline=True, ensembles="none")
    assert len(parquet_files(other)) > len(parquet_files(small_db))
    assert all_rows(other) == all_rows(small_db)


def test_many_small_ingests_are_merged_into_few_files(db, tmp_path):
    files = [write(tmp_path / "in" / f"q{20 - i}.csv", [(5 + i, 1.0, 1e19)]) for i in range(9)]
    for file in files:
        db.ingest(file)
    assert column(db, "SELECT count(*) FROM files WHERE table_name = 'stfs'") == [3]
    at_once = stfdb.Warehouse(tmp_path / "at_once")
    at_once.ingest(files)
    for warehouse in (db, at_once):  # this reads the merged samples back
        warehouse.add_method(stfdb.Method("low", threshold=0.03))
    assert all_rows(db) == all_rows(at_once)

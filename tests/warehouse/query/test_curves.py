"""Many stored STFs are read at once."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import stfdb
from tests.samples import scardec_files, stf_name
from tests.warehouse.tools import column

IDS = [f"scardec:{stf_name(70)}", f"scardec_optimal:{stf_name(3)}", f"scardec:{stf_name(2)}"]


def test_records_come_in_the_order_asked_with_the_samples_that_sql_gives(sample_db):
    asked = [*IDS, IDS[0]]
    records = sample_db.stfs(asked)
    assert [record.stf_id for record in records] == asked
    for record in records:
        samples = sample_db.sql("FROM stf_samples WHERE stf_id = ? ORDER BY time_s", [record.stf_id])
        np.testing.assert_array_equal(record.time_s, samples["time_s"])
        np.testing.assert_array_equal(record.moment_rate_nm_s, samples["moment_rate_nm_s"])
        depth = "SELECT depth_km FROM stfs WHERE stf_id = ?"
        assert [record.origin.depth_km] == column(sample_db, depth, record.stf_id)


def test_a_stored_record_is_the_one_that_was_read_and_can_be_changed_and_pickled(db, tmp_path):
    (path := tmp_path / "fctmoysource_a").write_bytes(next(iter(scardec_files([1]).values())))
    read = stfdb.read(path)
    db.ingest(read)
    stored = db.stf(read.stf_id)
    for record in (stored, replace(stored, name="other"), pickle.loads(pickle.dumps(stored))):
        for name in ("catalog", "origin", "flags", "subfaults", "sources", "account", "mw"):
            assert getattr(record, name) == getattr(read, name)


def test_ids_may_be_a_column_a_frame_one_id_or_none(sample_db):
    events = sample_db.sql("FROM events ORDER BY mw LIMIT 3")
    for ids in (events, events["preferred_stf_id"], events["event_id"]):
        assert [stf.stf_id for stf in sample_db.stfs(ids)] == events["preferred_stf_id"].to_list()
    assert [stf.stf_id for stf in sample_db.stfs(IDS[0])] == IDS[:1]
    assert sample_db.stfs([]) == []


@pytest.mark.parametrize(
    ("ids", "cause"), [([IDS[0], "scardec:nothing"], "scardec:nothing"), ([None], "not None")]
)
def test_one_wrong_id_is_named_and_not_passed_over(sample_db, ids, cause):
    with pytest.raises(stfdb.WarehouseError, match=cause):
        sample_db.stfs(ids)


def test_a_damaged_file_says_what_to_do(small_db):
    next(small_db.path.glob("tables/stf_samples/catalog=scardec/*.parquet")).write_bytes(b"damaged")
    with pytest.raises(stfdb.QueryError, match="stfdb check"):
        small_db.stf(IDS[2])


def test_a_warehouse_prints_as_one_line(small_db):
    assert repr(small_db).endswith("10 STFs (scardec, scardec_optimal), 0 runs>")

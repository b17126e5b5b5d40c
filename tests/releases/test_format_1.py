"""A warehouse of format 1 opens whole. Never regenerate `format_1.zip`: add an archive for each new format.

It holds made-up STFs and runs in every table, and `views.json`: the views and columns of its time.
"""

import json
import zipfile
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import stfdb
from tests.samples import gaussians
from tests.warehouse.tools import column


@pytest.fixture
def folder(tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("format_1.zip")) as archive:
        archive.extractall(tmp_path)
    return tmp_path


def test_every_stored_row_is_there(folder):
    tables = json.loads((folder / "data" / "manifest.json").read_text())["tables"]
    written = {
        name: pl.read_parquet([folder / "data" / p["path"] for p in parts]) for name, parts in tables.items()
    }
    db = stfdb.open(folder / "data")
    assert db.check() == []
    assert len(written) == 31
    for name, rows in written.items():
        found = db.sql(f"FROM stored.{name}").select(rows.columns)
        assert_frame_equal(found, rows, check_row_order=False, check_exact=True)


def test_every_view_keeps_its_columns(folder):
    connection = stfdb.open(folder / "data").connect()
    for view, columns in json.loads((folder / "views.json").read_text()).items():
        rows = connection.sql(f"FROM {view}")
        assert columns.items() <= dict(zip(rows.columns, map(str, rows.types), strict=True)).items(), view
        rows.fetchall()


def test_opening_it_writes_nothing_and_every_newer_view_can_be_read(folder):
    def files():
        return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}

    before, db = files(), stfdb.open(folder / "data")
    connection = db.connect()
    counts = {view.name: len(connection.sql(f"FROM {view.name}").fetchall()) for view in db.views()}
    assert (counts["energies"], counts["spectral_fits"]) == (0, 0)
    stored = db.stf(column(db, "SELECT min(stf_id) FROM stfs")[0])
    assert db.stack([stored.stf_id]).stf_ids[0] == stored.stf_id
    assert {path: time for path, time in files().items() if not path.name.startswith(".")} == {
        path: time for path, time in before.items() if not path.name.startswith(".")
    }


def test_the_names_in_its_manifest_keep_their_meaning(folder):
    db = stfdb.open(folder / "data")
    settings = json.loads((folder / "data" / "manifest.json").read_text())["settings"]
    for name, stored in settings["methods"].items():
        method = db.method(name)
        assert stored.items() <= vars(method).items()
        rows = db.sql("FROM all_subevents WHERE method = ? ORDER BY ALL", [name])
        again = [
            subevent.peak_time_s
            for stf in db.stfs(column(db, "SELECT stf_id FROM stfs ORDER BY 1"))
            for subevent in stfdb.decompose(stf, method).subevents
        ]
        assert again == pytest.approx(rows["peak_time_s"].to_list()), name
    assert [stfdb.Convention(**stored).name for stored in settings["conventions"].values()] == list(
        settings["conventions"]
    )


def test_it_can_be_added_to_and_built_on_without_loss(folder):
    db = stfdb.open(folder / "data")
    members = "SELECT stf_id FROM stfs UNION ALL SELECT simulation_id FROM simulations ORDER BY 1"
    before = column(db, members)
    db.ingest(stfdb.from_arrays(*gaussians((5, 1, 1e19)), name="new"))
    db.build(offline=True, ensembles="none")
    assert column(db, members) == [*before, "user:new"]
    assert db.sql("SELECT count(*) FROM energies").item() == db.sql("SELECT count(*) FROM stfs").item()
    assert db.method("low").threshold == 0.03
    (moment,) = column(db, "SELECT moment_nm_per_m FROM simulations WHERE ensemble = 'given'")
    assert db.rupture("given:0").moment_nm_per_m == pytest.approx(moment, rel=0.002)

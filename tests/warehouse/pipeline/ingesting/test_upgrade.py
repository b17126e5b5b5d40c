"""A build corrects what older readers stored. Their faults are put back here, to store such rows."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import stfdb
from stfdb.derived import theory
from stfdb.ingest.readers.metadata import tables
from stfdb.ingest.readers.models import fsp, identity, subfaults
from stfdb.pipeline import check, writer
from stfdb.pipeline.ingesting import inputs, upgrade
from stfdb.schema import records
from stfdb.store.draft import open_draft
from stfdb.store.manifest import Settings
from tests.ingest import stf_files
from tests.samples import gaussians
from tests.warehouse.tools import Log, all_rows, column

FAULTS = Path(__file__).parents[3] / "ingest" / "faults"
NEW_COLUMNS = ["title", "former_event_ids", "account_json", "reader_version"]
WASP = "user:02_wasp_rise"
RISE_TIMES = f"SELECT rise_time_s FROM subfaults WHERE stf_id = '{WASP}' ORDER BY subfault_index"
FLAGGED = "SELECT stf_id FROM stfs WHERE list_contains(flags, 'read_by_older_version') ORDER BY 1"


@pytest.fixture(autouse=True)
def _nothing_derived(monkeypatch):
    monkeypatch.setattr(theory, "TABLES", {})
    monkeypatch.setattr(writer, "all_products", lambda methods: [])
    monkeypatch.setattr(check, "check_if_changed", lambda root: [])


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in" / "deep").mkdir(parents=True)
    shutil.copy(FAULTS / "02_wasp_rise.fsp", tmp_path / "in" / "deep")
    (tmp_path / "in" / stf_files.SCARDEC_NAME).write_text(stf_files.scardec())
    return tmp_path / "in"


def stored_by_release_1(db, *sources, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(inputs, "READER_VERSION", 0)
        patch.setattr(fsp, "_omits_fall", lambda *_: True)
        patch.setattr(subfaults, "_check", lambda cells: None)
        patch.setattr(identity, "_CODE", identity._CODE_WITHOUT_US)
        patch.setattr(tables, "_UNIT", identity._CODE_WITHOUT_US)
        patch.setattr(records, "classify_mechanism", lambda *_: "strike-slip")
        db.ingest(sources, **options)
    with open_draft(db.path, Settings()) as draft:
        for part in draft.manifest.of("stfs") + draft.manifest.of("event_metadata"):
            rows = draft.read([part], part.table)
            rows = rows.drop_columns([name for name in NEW_COLUMNS if name in rows.column_names])
            older = replace(draft.stage(part.table, rows, part.group), batch=part.batch)
            draft.manifest.parts[draft.manifest.parts.index(part)] = older
        draft.commit()


def build(db):
    log = Log()
    return stfdb.Warehouse(db.path, reporter=log).build(offline=True, ensembles="none"), log.text


def test_a_build_reads_the_files_again_and_ends_as_a_fresh_one_would(db, folder, tmp_path, monkeypatch):
    shutil.copy(FAULTS / "10a_fdsn_text.txt", folder)
    stored_by_release_1(db, folder)
    assert column(db, RISE_TIMES) == [24, 18, 12]
    assert column(db, "SELECT depth_km FROM event_metadata") == [None]
    report, said = build(db)
    assert report.replaced == 1
    assert "files of 2 STFs again, which an older version had stored: 1 changed." in said
    assert column(db, RISE_TIMES) == [12, 9, 6]
    fresh = stfdb.Warehouse(tmp_path / "fresh")
    fresh.build([folder], offline=True, ensembles="none")
    assert all_rows(db) == all_rows(fresh)
    monkeypatch.setattr(upgrade, "entries", None)
    assert "older version" not in build(db)[1]


def test_without_its_files_a_warehouse_keeps_its_rows_and_gets_the_right_mechanisms(db, folder, tmp_path):
    stored_by_release_1(db, folder, stfdb.from_arrays(*gaussians((5, 1, 1e19)), name="array"))
    folder.rename(tmp_path / "away")
    said = build(db)[1]
    assert "Corrected the mechanism of 2 STFs" in said
    assert column(db, "SELECT mechanism FROM stfs ORDER BY stf_id") == ["reverse", "reverse", None]
    assert (column(db, FLAGGED), column(db, RISE_TIMES)) == ([WASP], [24, 18, 12])
    state = db.state
    assert f"such as {WASP}" in build(db)[1]
    assert db.state == state
    (tmp_path / "away").rename(folder)
    build(db)
    assert (column(db, FLAGGED), column(db, RISE_TIMES)) == ([], [12, 9, 6])


def test_files_that_were_never_ingested_are_not_taken(db, folder):
    stored_by_release_1(db, folder)
    changed = folder / "deep" / "02_wasp_rise.fsp"
    shutil.copy(changed, folder / "copy.fsp")
    changed.write_text(changed.read_text().replace(" 12.0 ", " 15.0 "))
    build(db)
    assert (column(db, FLAGGED), column(db, "SELECT count(*) FROM stfs")) == ([WASP], [2])
    db.ingest(changed)
    assert (column(db, FLAGGED), column(db, RISE_TIMES)) == ([], [15, 9, 6])


def test_a_build_points_to_the_files_that_were_refused_earlier(db, folder):
    (folder / "notes.txt").write_text("No numbers.")
    stored_by_release_1(db, folder)
    assert "rejected_files lists 1 file refused earlier" in build(db)[1]
    assert "refused earlier" not in build(db)[1]


def test_a_file_is_read_again_with_its_options_and_from_its_archive(db, folder, tmp_path):
    stored_by_release_1(db, shutil.make_archive(tmp_path / "all", "zip", folder / "deep"), catalog="mine")
    build(db)
    assert list(db.stf("mine:02_wasp_rise").subfaults.rise_time_s) == [12, 9, 6]
    assert column(db, "SELECT source_file FROM stfs") == ["all.zip/02_wasp_rise.fsp"]


def test_a_model_that_has_lost_one_of_its_files_stays_whole_and_flagged(db, tmp_path):
    (tmp_path / "m.fsp").write_text(stf_files.fsp())
    (tmp_path / "m.param").write_text(stf_files.param())
    stored_by_release_1(db, tmp_path / "m.fsp", tmp_path / "m.param")
    (tmp_path / "m.param").unlink()
    build(db)
    db.ingest(tmp_path / "m.fsp")
    assert [source.format for source in db.stf("user:m").sources] == ["param", "fsp"]
    assert column(db, FLAGGED) == ["user:m"]


def test_a_static_model_leaves_and_a_misnamed_one_keeps_its_event(db, tmp_path):
    (tmp_path / "in" / "aka2026tuxgky").mkdir(parents=True)
    (tmp_path / "in" / "aka2026tuxgky" / "basic_inversion.param").write_text(stf_files.param())
    static = stf_files.param().replace("0.0 1.0 3.0", "0 0 0").replace("4.0 2.0 2.0", "0 0 0")
    (tmp_path / "in" / "static.param").write_text(static)
    stored_by_release_1(db, tmp_path / "in")
    assert column(db, "SELECT stf_id FROM stfs ORDER BY 1") == ["user:aka2026tuxgky", "user:static"]
    report, _ = build(db)
    assert (report.replaced, report.removed) == (1, 1)
    assert db.sql("SELECT stf_id, event_id FROM stfs").rows() == [
        ("usgs:aka2026tuxgky", "user:aka2026tuxgky")
    ]
    assert column(db, "SELECT source_file FROM rejected_files WHERE reason LIKE '%static%'") == [
        "in/static.param"
    ]

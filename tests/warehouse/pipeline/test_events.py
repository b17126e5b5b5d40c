"""The earthquakes of a warehouse, as STFs and metadata come and go."""

import json
import random
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

import stfdb
from stfdb.pipeline import derive, events, writer
from tests.ingest.stf_files import fsp, scardec
from tests.warehouse.pipeline import lean
from tests.warehouse.tools import column

lean_products, lean_db, small_db = lean.lean_products, lean.lean_db, lean.small_db

FAULTS = Path(__file__).parents[2] / "ingest" / "faults"
TITLE = "M 6.6 - 2020 Test Ridge Earthquake"


@pytest.fixture
def nothing_derived(monkeypatch):
    monkeypatch.setattr(writer, "all_products", lambda methods: [])


@pytest.fixture
def files(tmp_path):
    """One earthquake by its local date, by its time and in ComCat, and a neighbour 40 minutes later."""
    feature = {
        "id": "us1",
        "geometry": {"coordinates": [100, 0, 10]},
        "properties": {"time": 1577995445000, "mag": 6.6, "magType": "mww", "title": TITLE},
    }
    contents = {
        "dated": fsp(event="A 01/03/2020", tag="s2020TESTRI01AUTH"),
        "timed": fsp(event="A 2020-01-02T20:04:05"),
        "rival": fsp(event="A 2020-01-02T20:44:05"),
        "comcat": json.dumps(feature),
    }
    for name, text in contents.items():
        (tmp_path / name).write_text(text)
    return {name: tmp_path / name for name in contents}


def earthquakes(db):
    return column(db, "SELECT list_sort(list(stf_id)) FROM stfs GROUP BY event_id ORDER BY 1")


def test_two_shocks_of_one_day_are_two_events(db, nothing_derived):
    db.ingest(FAULTS / "08_same_day")
    assert earthquakes(db) == [["srcmod:s1997NOWHE1abcd"], ["srcmod:s1997NOWHE2abcd"]]


def test_a_header_with_a_magnitude_of_zero_makes_no_second_event(db, nothing_derived):
    db.ingest([FAULTS / "13_zero_magnitude.fsp", FAULTS / "02_wasp_rise.fsp"])
    assert db.sql("SELECT event_id, catalog_mw FROM stfs ORDER BY stf_id").rows() == [
        ("20230102_030405", 6),
        ("20230102_030405", None),
    ]


@pytest.mark.parametrize("order", [("dated", "timed", "rival"), ("rival", "timed", "dated")])
def test_a_date_that_fits_two_earthquakes_joins_neither_until_one_is_removed(
    db, files, order, nothing_derived
):
    for name in order:
        db.ingest(files[name], catalog=name)
    assert len(earthquakes(db)) == 3
    db.remove(catalog="rival")
    assert earthquakes(db) == [["dated:s2020TESTRI01AUTH", "timed:timed"]]
    assert db.find("20200103_s2020TESTRI01AUTH")["event_id"].to_list() == ["20200102_200405"]


def crowd(folder, chance, n_files):
    """Models with a time, a date or an author's tag, and ComCat records, that just fit or miss each other."""
    for n in range(n_files):
        time = datetime(2020, 1, 2, 20, tzinfo=UTC) + timedelta(seconds=chance.choice([0, 0, 12, 24, 2400]))
        time += timedelta(days=chance.choice([0, 0, 0, 1, 3]))
        latitude, mw = chance.choice([0, 0, 0.05, 0.8]), chance.choice([6.57, 6.57, 6.9])
        feature = {
            "id": f"us{n}",
            "geometry": {"coordinates": [100, latitude, 10]},
            "properties": {"time": time.timestamp() * 1000, "mag": mw, "magType": "mww", "title": f"M - {n}"},
        }
        text = chance.choice(
            [
                json.dumps(feature),
                fsp(event=f"A {time:%Y-%m-%dT%H:%M:%S}", tag="none"),
                fsp(event=f"A {time:%Y/%m/%d}", tag="none"),
                fsp(event=f"A {time:%Y/%m/%d}", tag=f"s2020TESTRI{n:02}{chance.choice(['ABCD', 'EFGH'])}"),
            ]
        )
        path = folder / f"file{n}"
        path.write_text(text.replace("LAT = 0.0", f"LAT = {latitude}").replace("Mw = 6.57", f"Mw = {mw}"))
        yield path


@pytest.mark.parametrize("seed", range(3))
def test_files_one_by_one_in_any_order_give_the_events_of_one_ingest(tmp_path, seed, nothing_derived):
    chance = random.Random(seed)
    paths = list(crowd(tmp_path, chance, 8))
    whole, db = stfdb.Warehouse(tmp_path / "whole"), stfdb.Warehouse(tmp_path / "one_by_one")
    assert not whole.ingest(paths).rejected
    given_out = set()
    for path in chance.sample(paths, len(paths)):
        db.ingest(path)
        given_out.update(column(db, "SELECT event_id FROM stfs"))
    assert earthquakes(db) == earthquakes(whole)
    origins = "SELECT stf_id, origin_time, origin_date, title, agency_ids, flags FROM stfs ORDER BY 1"
    assert db.sql(origins).rows() == whole.sql(origins).rows()
    known = column(db, "SELECT unnest([event_id] || former_event_ids) FROM events")
    assert sorted(known) == sorted(given_out)


def test_a_former_id_outlives_a_change_of_every_file(db, files, nothing_derived):
    db.ingest([files["dated"], files["timed"]])
    db.ingest(files["rival"], catalog="rival")
    db.remove(catalog="rival")
    for name in ("dated", "timed"):
        files[name].write_text(files[name].read_text() + "% revised\n")
    assert db.ingest([files["dated"], files["timed"]]).replaced == 2
    assert db.sql("SELECT event_id, former_event_ids FROM events").rows() == [
        ("20200102_200405", ["20200103_s2020TESTRI01AUTH"])
    ]


def test_metadata_names_an_earthquake_and_only_completed_stfs_are_derived_again(db, files, monkeypatch):
    db.ingest([files["dated"], files["timed"]], catalog="mine")
    derived, compute = set(), derive.compute
    monkeypatch.setattr(derive, "compute", lambda task: derived.update(task[0].ids) or compute(task))
    db.ingest(files["comcat"])
    assert derived == {"mine:s2020TESTRI01AUTH"}
    assert db.sql("SELECT DISTINCT title, agency_ids, origin_date::VARCHAR FROM stfs").rows() == [
        (TITLE, ["us1"], "2020-01-02")
    ]
    assert column(db, "SELECT name FROM events") == ["2020 Test Ridge Earthquake"]
    assert db.check() == []


def test_an_entry_listed_twice_is_flagged_while_both_are_there(db, tmp_path, nothing_derived):
    (tmp_path / "in").mkdir()
    for second in (5, 6):
        text = scardec(when=f"2014 01 02 03 04 0{second}.0")
        (tmp_path / "in" / f"fctmoysource_20140102_03040{second}_HERE").write_text(text)
    archive = shutil.make_archive(tmp_path / "selection", "tar", tmp_path / "in")
    db.ingest(archive)
    assert column(db, "SELECT flags FROM stfs") == [["likely_duplicate"]] * 2
    (tmp_path / "in" / "fctmoysource_20140102_030406_HERE").unlink()
    db.ingest(shutil.make_archive(tmp_path / "selection", "tar", tmp_path / "in"))
    assert column(db, "SELECT flags FROM stfs") == [[]]


def test_an_ingest_looks_only_at_the_stfs_near_it(small_db, files, monkeypatch):
    seen, assign = [], events.assign_events
    monkeypatch.setattr(events, "assign_events", lambda m, taken: seen.append(len(m)) or assign(m, taken))
    small_db.ingest(files["timed"])
    assert seen == [1]


def test_the_account_of_a_reading_is_stored_and_reported(db, nothing_derived):
    path = FAULTS / "09_negative_trup.fsp"
    (account,) = db.ingest(path).accounts.values()
    assert "rigidity PREM's" in account.assumptions
    with pytest.warns(stfdb.ReadWarning, match="rigidity PREM's"):
        assert db.stf("user:09_negative_trup").account == account == stfdb.read(path).account

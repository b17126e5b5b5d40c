"""Earthquakes are found by name, region, date and id."""

import math
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from obspy.geodetics import locations2degrees

import stfdb
from stfdb.ingest.records import Origin
from tests.samples import gaussians
from tests.warehouse.tools import column, stfdb_cli

pytestmark = pytest.mark.filterwarnings("ignore::stfdb.ingest.ReadWarning")

HONSHU = "NEAR EAST COAST OF HONSHU, JAPAN"
# Name of the STF: origin time, latitude, longitude, Mw, region and agency ids.
EARTHQUAKES = {
    "main": ((2011, 3, 11, 5, 46, 24), 38.3, 142.4, 9.05, HONSHU, ("usp000hvnu",)),
    "aftershock": ((2011, 3, 11, 6, 15, 40), 36.3, 141.1, 7.9, HONSHU, ()),
    "hanshin": ((1995, 1, 16, 20, 46, 52), 34.6, 135.0, 6.9, "WESTERN HONSHU", ()),
    "anatolia": ((1999, 11, 12, 16, 57, 19), 40.8, 31.2, 7.1, "TÜRKİYE", ()),
    "italy": ((2009, 4, 6, 1, 32, 39), 42.3, 13.3, 6.3, "CENTRAL ITALY", ()),
    "deep": ((2018, 8, 19, 0, 19, 40), -18.1, -178.2, 8.2, "FIJI ISLANDS REGION", ()),
    "other_deep": ((2002, 8, 19, 11, 1, 1), -21.7, -179.5, 7.6, "FIJI ISLANDS REGION", ()),
}


def record(name, mw, origin):
    curve = stfdb.from_arrays(*gaussians((12, 3, 1e19)), name=name, mw=mw)
    return replace(curve, origin=origin)


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    records = [record("dated", 6.05, Origin(origin_date=date(2004, 9, 28), latitude=35.8, longitude=-120.4))]
    for name, (when, latitude, longitude, mw, region, ids) in EARTHQUAKES.items():
        time = datetime(*when, tzinfo=UTC)
        origin = Origin(time, time.date(), latitude, longitude, 15.0, region, agency_ids=ids)
        records.append(record(name, mw, origin))
    db = stfdb.Warehouse(tmp_path_factory.mktemp("known") / "data")
    db.ingest(records)
    return db


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("tohoku", ["main"]),
        ("TŌHOKU-OKI", ["main"]),
        ("tohokuoki", ["main"]),
        ("tohuku", ["main"]),
        ("the Great East Japan earthquake", ["main"]),
        ("Düzce", ["anatolia"]),
        ("turkiye", ["anatolia"]),
        ("l’aquila 2009", ["italy"]),
        ("parkfield", ["dated"]),
        ("honshu", ["main", "aftershock", "hanshin"]),
        ("hons", ["main", "aftershock", "hanshin"]),
        ("honshu 1995", ["hanshin"]),
        ("fiji", ["deep", "other_deep"]),
        ("2011", ["main", "aftershock"]),
        ("2011-03", ["main", "aftershock"]),
        ("20110311", ["main", "aftershock"]),
        ("March 11, 2011", ["main", "aftershock"]),
        ("16 jan 1995", ["hanshin"]),
        ("1995-01-17", ["hanshin"]),  # the date in Japan
        ("USP000HVNU", ["main"]),
        ("user:aftershock", ["aftershock"]),
        ("tohoku 1995", []),
        ("2011-13-45", []),
        *((text, []) for text in ("", " ", "%", ".*", "'; DROP VIEW events --", "$id", "\0", "\ud800")),
    ],
)
def test_a_search_gives_the_earthquakes_that_fit_with_the_best_first(known, text, expected):
    found = known.find(text)
    assert found["preferred_stf_id"].to_list() == [f"user:{name}" for name in expected]


def test_a_search_gives_rows_of_events(known):
    assert known.find("kobe").equals(known.sql("FROM events WHERE name = 'Kobe'"))


def test_a_name_or_an_event_id_stands_for_an_stf(known):
    (event_id,) = column(known, "SELECT event_id FROM stfs WHERE stf_id = 'user:main'")
    assert [stf.stf_id for stf in known.stfs(["Tohoku", event_id, "usp000hvnu"])] == ["user:main"] * 3
    assert "user:main" not in known.similar("tohoku")["stf_id"]


@pytest.mark.parametrize(
    ("text", "listed"),
    [
        ("honshu 2011", ["user:main", "user:aftershock"]),
        ("fiji", ["user:other_deep"]),
        ("tohuku", ["user:main"]),
    ],
)
def test_text_that_does_not_fit_exactly_one_earthquake_lists_the_candidates(known, text, listed):
    with pytest.raises(stfdb.NotFoundError) as refusal:
        known.stf(text)
    assert all(stf_id in str(refusal.value) for stf_id in listed)


def test_the_command_fits_80_columns_and_says_when_nothing_is_found(known):
    env = {"STFDB_WAREHOUSE": str(known.path), "COLUMNS": "80"}
    table = stfdb_cli("find", "honshu", "2011", env=env).stdout
    assert "Tohoku-oki" in table and "Kobe" not in table
    assert max(map(len, table.splitlines())) <= 80
    assert "No earthquake fits 'atlantis'" in stfdb_cli("find", "atlantis", env=env).stderr


def test_every_listed_name_fits_an_earthquake_of_the_catalogs(real_db):
    unmatched = """
        WITH described AS (
            SELECT origin_time, origin_date, latitude, longitude, mw FROM events
            UNION ALL
            SELECT origin_time, origin_date, latitude, longitude, catalog_mw FROM event_metadata
        )
        SELECT n.name
        FROM lists.earthquake_names AS n
        ANTI JOIN described AS e
            ON e.origin_date = n.origin_time::DATE
            AND coalesce(abs(epoch(e.origin_time - n.origin_time)), 0) < 90
            AND distance_km(e.latitude, e.longitude, n.latitude, n.longitude) < 100
            AND abs(e.mw - n.mw) < 0.5
    """
    assert column(real_db, unmatched) == []
    assert column(real_db, "SELECT count(name) FROM events")[0] >= 150


@pytest.mark.parametrize(
    "places",
    [(0, 0, 0, 90), (10, 179.5, -10, -179.5), (35, 135, 35, 135), (20, 30, -20, -150), (89, 0, 89, 180)],
)
def test_distance_agrees_with_obspy(known, places):
    (distance_km,) = column(known, "SELECT distance_km(?, ?, ?, ?)", *places)
    assert distance_km == pytest.approx(6371 * math.radians(locations2degrees(*places)), abs=1e-6)

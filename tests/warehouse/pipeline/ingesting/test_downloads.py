"""What the downloads do to a warehouse."""

import shutil
from dataclasses import replace

import pytest

import stfdb
from stfdb.ingest.fetch import regimes
from stfdb.ingest.fetch.pinned import DANRE_2019
from stfdb.ingest.fetch.usgs import fetch_usgs, usgs_folder
from stfdb.pipeline.ingesting import downloads, reading
from tests.ingest.fetch.servers import ComcatServer, moment_rate_file, pinned_like

MR = "moment_rate.mr"
PALU = "usgs_superseded:us1000h3p4_1539813424642"
WORLD = (
    b'{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {}, "geometry": '
    b'{"type": "Polygon", "coordinates": [[[-180, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]]]}}]}'
)


class Listener(stfdb.Reporter):
    said = ""

    def say(self, message):
        self.said += f"{message}\n"


@pytest.fixture(autouse=True)
def comcat(tmp_path, monkeypatch):
    monkeypatch.setenv("STFDB_CACHE", str(tmp_path / "cache"))
    with ComcatServer() as server:
        monkeypatch.setenv("STFDB_USGS_URL", server.query_url)
        server.add_event("us1000aaaa")
        yield server


@pytest.fixture
def danre2019(comcat, monkeypatch):
    """An archive of one STF in place of the paper's, and Palu with a model newer than the paper's."""
    samples = "".join(f"{t} {1e19 * min(t, 20 - t)}\n" for t in range(21))
    archive, pins = pinned_like(
        DANRE_2019, {"a/2000abcd.newstf": f"2016 3 2 7.9 1e21 -5 94\n{samples}".encode()}
    )
    comcat.files["/stfs.tar.gz"] = archive
    monkeypatch.setenv("STFDB_DANRE2019_URL", f"{comcat.url}/stfs.tar.gz")
    monkeypatch.setattr(downloads, "DANRE_2019", replace(DANRE_2019, **pins))
    comcat.add_event("us1000h3p4", "2018-09-28T10:02:45Z").update(updateTime=1539813424642, superseded=True)
    comcat.add_model("us1000h3p4", "us1000h3p4", {MR: moment_rate_file(7.6)})


@pytest.fixture
def polygons(comcat, tmp_path, monkeypatch):
    """A folder of made-up regimes, each the whole world, which the server also offers as a wheel."""
    comcat.files["/wheel"], pins = pinned_like(regimes.REGIMES, dict.fromkeys(regimes.REGIMES.members, WORLD))
    monkeypatch.setenv("STFDB_REGIMES_URL", f"{comcat.url}/wheel")
    made_up = replace(regimes.REGIMES, **pins)
    for module in regimes, downloads, reading:
        monkeypatch.setattr(module, "REGIMES", made_up)
    folder = tmp_path / "given" / "polygons"
    folder.mkdir(parents=True)
    for name in made_up.checksums:
        (folder / name).write_bytes(WORLD)
    return folder


def build(db, *paths, **options):
    listener = Listener()
    report = stfdb.Warehouse(db.path, reporter=listener).build(paths, ensembles="none", **options)
    return report, listener.said


def ids(db):
    return db.sql("SELECT stf_id FROM stfs ORDER BY ALL")["stf_id"].to_list()


def settings(db):
    return set(db.sql("SELECT setting FROM stfs")["setting"])


def test_a_superseded_model_leaves_both_warehouses_that_share_a_cache(db, comcat, tmp_path):
    db.fetch_usgs()
    second = stfdb.open(shutil.copytree(db.path, tmp_path / "second"))
    comcat.add_model("us1000aaaa", "us1000aaaa_1", {MR: moment_rate_file(7.6)})
    assert (db.fetch_usgs().removed, second.fetch_usgs().removed) == (1, 1)
    assert ids(db) == ids(second) == ["usgs:us1000aaaa_1"]


def test_a_withdrawal_outlives_a_kill_between_the_fetch_and_the_commit(db, comcat):
    db.fetch_usgs()
    comcat.deleted.add("us1000aaaa")
    fetch_usgs()  # all that the killed command did
    assert (build(db, offline=True)[0].removed, ids(db)) == (1, [])


def test_deleting_the_cache_removes_no_model_and_hides_no_withdrawal(db, comcat):
    comcat.add_event("us1000bbbb", "2016-01-01T00:00:00Z")
    db.fetch_usgs()
    shutil.rmtree(usgs_folder())
    assert build(db, offline=True)[0].removed == 0
    comcat.deleted.add("us1000aaaa")
    assert (db.fetch_usgs().removed, ids(db)) == (1, ["usgs:us1000bbbb"])


def test_a_superseded_model_that_the_user_ingested_stays(db, comcat, tmp_path):
    (tmp_path / "us1000aaaa_2.mr").write_bytes(moment_rate_file())
    db.ingest(tmp_path / "us1000aaaa_2.mr")
    assert (db.fetch_usgs().removed, ids(db)) == (0, ["usgs:us1000aaaa", "usgs:us1000aaaa_2"])


def test_a_model_of_any_network_is_in_usgs_with_its_event_and_one_without_files_is_reported(db, comcat):
    comcat.add_event("aka2026tuxgky", "2026-10-07T01:02:03Z", (55.0, -160.0, 30.0))
    comcat.add_event("zz26new", "2026-11-01T00:00:00Z", (10.0, 20.0, 40.0))
    comcat.add_model("us1000aaaa", "us1000aaaa", {"basemap.png": b"map"})
    [rejection] = db.fetch_usgs().rejected
    assert "model us1000aaaa has none of the files" in rejection.reason
    placed = db.sql("SELECT stf_id, latitude FROM stfs ORDER BY ALL").rows()
    assert placed == [("usgs:aka2026tuxgky", 55), ("usgs:zz26new", 10)]


def test_a_downloaded_model_that_release_1_filed_as_the_users_moves_to_usgs(db, comcat):
    db.ingest(fetch_usgs().folder, catalog="user")
    build(db, offline=True)
    assert ids(db) == ["usgs:us1000aaaa"]


def test_fetch_danre2019_gives_the_papers_stfs_and_its_version_of_palu(db, danre2019):
    assert (db.fetch_danre2019().added, ids(db)) == (2, ["usgs_2019:2000abcd", PALU])
    mw, origin_time = db.sql("SELECT mw, origin_time::VARCHAR FROM stfs WHERE stf_id = ?", [PALU]).row(0)
    assert (mw, origin_time) == (pytest.approx(7.5, abs=0.01), "2018-09-28 10:02:45")


def test_the_papers_stfs_come_without_palu_when_usgs_is_down(db, danre2019, comcat):
    comcat.inject("eventid", 404)
    listener = Listener()
    assert stfdb.Warehouse(db.path, reporter=listener).fetch_danre2019().added == 1
    assert "stfdb fetch usgs --event us1000h3p4 --version 1539813424642" in listener.said


def test_a_build_downloads_everything_once(db, comcat, danre2019, polygons):
    build(db)
    assert ids(db) == ["usgs:us1000aaaa", "usgs:us1000h3p4", "usgs_2019:2000abcd", PALU]
    assert db.sql("SELECT count(*) FROM events").item() == 3
    assert settings(db) == {"interface", None}  # the paper's STF has no depth
    comcat.requests.clear()
    state = db.state
    build(db)
    assert (len(comcat.requests), db.state) == (1, state)


def test_a_build_without_regimes_says_how_to_get_them(db, polygons):
    db.fetch_usgs()
    assert "stfdb fetch regimes" in build(db, offline=True)[1]
    assert settings(db) == {None}
    db.fetch_regimes()
    assert settings(db) == {"interface"}


def test_an_offline_build_takes_the_regimes_from_a_folder_that_it_is_given(db, comcat, polygons):
    db.fetch_usgs()
    (polygons / "stable.geojson").write_bytes(WORLD + b" ")
    report, said = build(db, polygons.parent, offline=True)
    assert [rejection.source_file for rejection in report.rejected] == ["given/polygons/stable.geojson"]
    assert ("lack stable.geojson" in said, settings(db)) == (True, {None})
    (polygons / "stable.geojson").write_bytes(WORLD)
    report, said = build(db, polygons.parent, offline=True)
    assert (report.rejected, settings(db), comcat.count("wheel")) == ([], {"interface"}, 0)


def test_a_version_needs_its_event_and_a_failed_fetch_makes_no_warehouse(db):
    with pytest.raises(stfdb.WarehouseError, match="--event"):
        db.fetch_usgs(version=1)
    with pytest.raises(stfdb.DownloadError, match="no model of version 1"):
        db.fetch_usgs(event="us1000aaaa", version=1)
    assert not db.path.exists()

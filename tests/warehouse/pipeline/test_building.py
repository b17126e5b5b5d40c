"""What a build downloads, falls back on, skips and repairs."""

import shutil
from pathlib import Path

import pytest

import stfdb
from stfdb.derived import trust
from stfdb.ingest.fetch.scardec import ARCHIVE_NAME
from stfdb.pipeline import derive
from stfdb.pipeline.ingesting import downloads, inputs
from stfdb.pipeline.simulating import ensembles
from tests.ingest.fetch.servers import ComcatServer, Server
from tests.samples import TINY_RUN, scardec_files, table_text, write_archive
from tests.warehouse.pipeline import lean
from tests.warehouse.tools import Log, all_rows, column, parquet_files

lean_products, lean_db, small_db = lean.lean_products, lean.lean_db, lean.small_db


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("STFDB_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def site(small_archive, monkeypatch):
    with Server() as server:
        server.files["/all.tar.bz2"] = small_archive.read_bytes()
        monkeypatch.setenv("STFDB_SCARDEC_URL", f"{server.url}/all.tar.bz2")
        yield server


@pytest.fixture
def comcat(monkeypatch):
    with ComcatServer() as server:
        server.add_event("us1000aaaa")
        server.add_event("us1000bbbb", time="2016-02-03T04:05:06Z")
        monkeypatch.setenv("STFDB_USGS_URL", server.query_url)
        yield server


def build(path, *paths, **options):
    log = Log()
    stfdb.Warehouse(path, reporter=log).build(paths, **{"ensembles": "none"} | options)
    return log.text


def counts(db):
    return dict(db.sql("SELECT catalog, n_stfs FROM catalogs").rows())


def test_a_build_takes_the_official_archive_and_the_usgs_models(db, site, comcat):
    build(db.path)
    assert counts(db) == {"scardec": 5, "scardec_optimal": 5, "usgs": 2}
    usgs = "SELECT origin_time::VARCHAR, mechanism FROM stfs WHERE stf_id = 'usgs:us1000aaaa'"
    assert db.sql(usgs).rows() == [("2015-06-01 12:30:45", "reverse")]


def test_a_build_falls_back_on_the_frozen_release(db, small_archive, tmp_path, monkeypatch):
    frozen, fetch = shutil.copy(small_archive, tmp_path / ARCHIVE_NAME), downloads.fetch_scardec
    monkeypatch.setattr(downloads, "fetch_scardec", lambda r, **o: frozen if r == "2020" else fetch(r, **o))
    said = build(db.path)
    assert "official SCARDEC archive is out of reach" in said
    assert "Could not download USGS's models" in said
    assert counts(db) == {"scardec": 5, "scardec_optimal": 5}


def test_with_no_source_at_all_a_build_still_ends_and_says_how_to_add_data(db, monkeypatch):
    tiny = ensembles.Ensemble.of("tiny", "uniform", range(2), None, TINY_RUN)
    monkeypatch.setattr(ensembles, "standard_ensembles", lambda choice: [tiny])
    assert "stfdb fetch scardec" in build(db.path)
    assert column(db, "SELECT count(*) FROM simulations") == [2]
    assert all(db.sql(f"FROM {view.name}").width for view in stfdb.list_views())


def test_an_offline_build_asks_no_server_and_uses_the_cache(db, site, comcat, tmp_path):
    build(tmp_path / "first")
    n_requests = len(site.requests) + len(comcat.requests)
    build(db.path, offline=True)
    assert len(site.requests) + len(comcat.requests) == n_requests
    assert all_rows(db) == all_rows(stfdb.open(tmp_path / "first"))


def test_a_held_release_is_kept_when_the_site_is_down(small_db):
    before = small_db.state
    assert "Keeping the release" in build(small_db.path)
    assert small_db.state == before


def test_a_build_with_nothing_to_do_reads_and_derives_nothing(db, site, comcat, monkeypatch):
    build(db.path)
    before = (db.path / "manifest.json").stat().st_mtime_ns
    monkeypatch.setattr(inputs, "read_path", None)
    monkeypatch.setattr(derive, "compute", None)
    build(db.path)
    assert (db.path / "manifest.json").stat().st_mtime_ns == before


def test_new_parameters_redo_that_product_alone(small_db, monkeypatch):
    before = parquet_files(small_db)
    monkeypatch.setitem(trust._ASSESSED, "gaussian", ("stability", trust.Perturbations(seed=5)))
    build(small_db.path, offline=True)
    tables = {path.split("/")[1] for path in parquet_files(small_db) ^ before}
    assert tables == {"stf_stability", "subevent_stability"}


def test_a_cut_download_leaves_the_warehouse_and_the_next_one_lands(small_db, site, tmp_path):
    newer = write_archive(tmp_path / ARCHIVE_NAME, scardec_files(range(2), seed=3))
    site.files["/all.tar.bz2"] = newer.read_bytes()
    site.inject("/all", "portal")
    before = all_rows(small_db)
    with pytest.raises(stfdb.DownloadError):
        small_db.fetch_scardec()
    assert all_rows(small_db) == before
    site.inject("/all", "cut")
    assert small_db.fetch_scardec().removed == 6
    build(tmp_path / "undisturbed", newer, offline=True)
    assert small_db.check() == []
    assert all_rows(small_db) == all_rows(stfdb.open(tmp_path / "undisturbed"))


def test_a_withdrawn_usgs_model_leaves_the_warehouse(db, comcat):
    assert db.fetch_usgs().added == 2
    comcat.add_model("us1000bbbb", "us1000bbbb", {}, status="DELETE")
    assert db.fetch_usgs().removed == 1
    assert column(db, "SELECT stf_id FROM stfs") == ["usgs:us1000aaaa"]


def test_the_standard_ensembles_are_those_of_the_paper():
    sizes = {e.name: (e.scenario.dc_m, len(e.seeds)) for e in ensembles.standard_ensembles("paper")}
    assert [sizes[name] for name in sorted(sizes) if "affine" in name] == [(0.8, 600), (0.4, 600), (1.2, 600)]
    assert [e.name for e in ensembles.standard_ensembles("default")] == [
        "self_affine",
        "asperities",
        "uniform",
    ]


def truncate(path):
    path.write_bytes(path.read_bytes()[:100])


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 0xFF
    path.write_bytes(content)


def part_of(db, table, group=""):
    return column(db, "SELECT path FROM files WHERE table_name = ? AND contains(path, ?)", table, group)[0]


@pytest.mark.parametrize(
    ("table", "group", "harm"),
    [
        ("all_subevents", "scardec/", truncate),
        ("corner_frequencies", "scardec/", flip_a_byte),
        ("methods", "", Path.unlink),
        ("two_pulse_by_delay", "", truncate),
        ("stfs", "scardec/", Path.unlink),
        ("stf_samples", "scardec_optimal", truncate),
        ("stf_samples", "user", flip_a_byte),
        ("stfs", "user", truncate),
        ("true_subevents", "", truncate),
        ("simulation_samples", "", Path.unlink),
    ],
)
def test_check_names_a_damaged_file_and_a_build_repairs_it(small_db, tmp_path, table, group, harm):
    (tmp_path / "mine.txt").write_text(table_text((5, 1, 1e19)).partition("\n")[2])
    small_db.ingest(tmp_path / "mine.txt", units="dyne-cm/s")
    small_db.synthesize(3)
    small_db.simulate(runs=2, seed=4, **TINY_RUN)
    before, path = all_rows(small_db), part_of(small_db, table, group)
    harm(small_db.path / path)
    assert [problem.place for problem in small_db.check()] == [path]
    build(small_db.path, offline=True)
    assert small_db.check() == []
    assert all_rows(small_db) == before


def test_a_query_of_a_damaged_file_says_what_to_run(small_db):
    truncate(small_db.path / part_of(small_db, "stfs"))
    with pytest.raises(stfdb.QueryError, match="stfdb check"):
        small_db.sql("FROM events")


def test_rows_that_cannot_be_had_again_are_given_up_only_when_asked(small_db, tmp_path):
    before = all_rows(small_db)
    (tmp_path / "mine.csv").write_text(table_text((5, 1, 1e19)))
    small_db.ingest(tmp_path / "mine.csv")
    (tmp_path / "mine.csv").unlink()
    truncate(small_db.path / part_of(small_db, "stf_samples", "user"))
    state = small_db.state
    with pytest.raises(stfdb.WarehouseError, match=r"user:mine.*--forget-lost"):
        build(small_db.path, offline=True)
    assert small_db.state == state
    build(small_db.path, offline=True, forget_lost=True)
    assert all_rows(small_db) == before


def test_a_repair_does_not_take_a_file_that_has_changed(small_db, tmp_path):
    (tmp_path / "mine.csv").write_text(table_text((5, 1, 1e19)))
    small_db.ingest(tmp_path / "mine.csv")
    (tmp_path / "mine.csv").write_text(table_text((5, 1, 9e19)))
    truncate(small_db.path / part_of(small_db, "stfs", "user"))
    with pytest.raises(stfdb.WarehouseError, match=r"user:mine.*as they were"):
        build(small_db.path, offline=True)


def test_a_cached_archive_never_replaces_another_release(db, site, tmp_path):
    build(db.path)
    db.ingest(write_archive(tmp_path / "newer.tar.bz2", scardec_files(range(7), seed=3)))
    before = all_rows(db)
    truncate(db.path / part_of(db, "stf_samples", "scardec/"))
    build(db.path, offline=True)
    assert all_rows(db) == before
    db.remove(catalog="scardec_optimal")
    build(db.path, offline=True)
    assert counts(db) == {"scardec": 7}


def test_an_unchanged_release_leaves_a_users_correction(db, site, tmp_path):
    build(db.path)
    db.ingest(write_archive(tmp_path / "corrected.tar.gz", scardec_files([1], seed=5)))
    before = db.state
    build(db.path)
    assert db.state == before


def test_a_users_ensemble_with_a_default_name_is_left_alone(db, monkeypatch):
    db.simulate(ensemble="tiny", dc_m=1.0, **TINY_RUN)
    tiny = ensembles.Ensemble.of("tiny", "self_affine", range(2), None, TINY_RUN)
    monkeypatch.setattr(ensembles, "standard_ensembles", lambda choice: [tiny])
    assert "Not simulating tiny" in build(db.path, offline=True)
    assert column(db, "SELECT dc_m FROM simulations") == [1.0]

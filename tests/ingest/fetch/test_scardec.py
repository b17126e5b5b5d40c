import hashlib
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from stfdb.ingest.errors import DownloadError
from stfdb.ingest.fetch import scardec as module
from stfdb.ingest.fetch.cache import cache_folder
from stfdb.ingest.fetch.download import Patience
from stfdb.ingest.fetch.scardec import ARCHIVE_NAME, FrozenRelease, cached_scardec, fetch_scardec
from tests.ingest.fetch.servers import CLOSED_URL, PORTAL_PAGE, Server, scardec_archive, tar_of

OLD, NEW = scardec_archive(2), scardec_archive(3)
FETCH = "from stfdb.ingest.fetch.scardec import fetch_scardec; fetch_scardec('latest')"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("STFDB_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def site(monkeypatch):
    with Server() as server:
        server.files["/all.tar.bz2"] = OLD
        monkeypatch.setenv("STFDB_SCARDEC_URL", f"{server.url}/all.tar.bz2")
        yield server


def fetch(waits=None, **patience):
    return fetch_scardec(
        "latest", patience=Patience(sleep=([] if waits is None else waits).append, **patience)
    )


def files_in(cache):
    return {path.name for path in cache.rglob("*") if path.is_file()} - {".lock", ".download.json"}


def test_the_archive_is_cached_under_its_own_name_with_progress(site, cache):
    assert cached_scardec("latest") is None
    steps = []
    archive = fetch_scardec("latest", progress=lambda *step: steps.append(step))
    assert (archive.path.read_bytes(), archive.url) == (OLD, f"{site.url}/all.tar.bz2")
    assert steps[-1] == (len(OLD), len(OLD))
    assert files_in(cache) == {ARCHIVE_NAME}
    assert cached_scardec("latest") == archive
    assert cached_scardec("2020") is None


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified"])
def test_only_a_changed_archive_is_sent_again(site, validator):
    site.validators = {validator}
    fetch()
    assert fetch().path.read_bytes() == OLD
    site.files["/all.tar.bz2"] = NEW
    assert fetch().path.read_bytes() == NEW
    assert site.statuses == [200, 304, 200]


def test_the_same_bytes_from_a_server_without_validators_leave_the_file_alone(site):
    site.validators = set()
    assert fetch().path.stat().st_ino == fetch().path.stat().st_ino


def test_a_damaged_cached_file_is_fetched_again(site):
    fetch().path.write_bytes(OLD[:-9])
    assert fetch().path.read_bytes() == OLD


def test_busy_and_cut_replies_are_retried_with_doubling_waits(site):
    site.retry_after, waits = None, []
    site.inject("all", "drop", 503, "cut", 429)
    assert fetch(waits).path.read_bytes() == OLD
    assert waits == [0.5, 1, 2, 4]


def test_the_wait_that_the_server_names_is_kept_unless_it_is_long(site):
    site.retry_after, waits = "7", []
    site.inject("all", 429)
    fetch(waits)
    site.retry_after = "Fri, 01 Jan 2100 00:00:00 GMT"
    site.inject("all", 503)
    with pytest.raises(DownloadError, match=r"HTTP 503.*try again in"):
        fetch(waits)
    assert waits == [7]


def test_a_download_that_is_always_cut_leaves_no_file(site, cache):
    site.inject("all", *["cut"] * 5)
    with pytest.raises(DownloadError, match=r"all\.tar\.bz2: the reply broke off.*5 times"):
        fetch()
    assert files_in(cache) == set()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (PORTAL_PAGE, "not an archive"),
        (b"", "not an archive"),
        (NEW[: len(NEW) // 2], "cut short"),
        (NEW[:-3], "cut short"),
        (NEW[:500] + bytes(8) + NEW[508:], "damaged"),
        (scardec_archive(3, "w:gz")[:-3], "cut short"),
        (tar_of({"fctmoysource_a": bytes(512), "fctmoysource_b": b"1"}, "w")[:1024], "cut short"),
        (tar_of({"README": b"moved"}, "w:bz2"), "no SCARDEC files"),
    ],
    ids=range(8),
)
def test_a_reply_that_is_no_whole_archive_never_replaces_the_cached_one(site, cache, body, cause):
    archive = fetch()
    site.files["/all.tar.bz2"] = body
    with pytest.raises(DownloadError, match=cause):
        fetch()
    assert archive.path.read_bytes() == OLD
    assert files_in(cache) == {ARCHIVE_NAME}


@pytest.mark.parametrize("limit", ["MAX_ARCHIVE_BYTES", "MAX_UNPACKED_BYTES"])
def test_an_archive_beyond_a_size_limit_is_refused(site, monkeypatch, limit):
    monkeypatch.setattr(module, limit, 1000)
    with pytest.raises(DownloadError, match="1,000 bytes"):
        fetch()


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        (f"{CLOSED_URL}/a", "cannot be reached"),
        ("ftp://127.0.0.1:9/a", "only http"),
        ("http://127.0.0.1:port/a", "not a valid address"),
    ],
)
def test_an_unusable_address_is_reported_without_retries(monkeypatch, url, cause):
    monkeypatch.setenv("STFDB_SCARDEC_URL", url)
    waits = []
    with pytest.raises(DownloadError, match=cause) as caught:
        fetch(waits)
    assert url in str(caught.value)
    assert waits == []


@pytest.mark.parametrize(("fault", "cause"), [("silent", r"no answer within 0\.4 s"), (404, "HTTP 404")])
def test_a_silent_host_or_a_missing_file_is_asked_once(site, fault, cause):
    site.inject("all", fault)
    with pytest.raises(DownloadError, match=cause):
        fetch(first_answer_s=0.4 if fault == "silent" else 30)
    assert len(site.requests) <= 1


def test_a_killed_download_leaves_nothing_that_looks_cached(site, cache):
    site.inject("all", "stall")
    with subprocess.Popen([sys.executable, "-c", FETCH]) as process:
        has_stalled = site.stalled.wait(60)
        process.kill()
    assert has_stalled
    assert cached_scardec("latest") is None
    assert fetch().path.read_bytes() == OLD
    assert files_in(cache) == {ARCHIVE_NAME}


def test_processes_that_share_a_cache_download_once(site):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: subprocess.run([sys.executable, "-c", FETCH], check=True), range(3)))
    assert site.statuses == [200, 304, 304]


def test_an_unwritable_cache_names_the_way_out(site, cache):
    cache.write_text("a file, not a folder")
    with pytest.raises(DownloadError, match="Set STFDB_CACHE"):
        fetch()


def test_the_cache_is_the_users_by_default(monkeypatch):
    import platformdirs

    monkeypatch.delenv("STFDB_CACHE")
    assert cache_folder() == platformdirs.user_cache_path() / "stfdb"


def test_looking_into_the_cache_loads_no_http_client():
    code = "import sys, stfdb.ingest.fetch.scardec as s, stfdb.ingest.fetch.usgs as u;"
    code += "s.cached_scardec('2020'); u.cached_usgs(); print('httpx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


BACKEND = b"""
import pathlib
def prepare_metadata_for_build_wheel(folder, config_settings=None):
    info = pathlib.Path(folder, "tiny-1.0.dist-info")
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\\nName: tiny\\nVersion: 1.0\\n")
    return info.name
"""


@pytest.fixture
def publish(tmp_path, monkeypatch):
    """Offer pip a package of its own that holds an archive, and pin it as the frozen release."""
    project = b'[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    members = {"pyproject.toml": project, "backend.py": BACKEND, ARCHIVE_NAME: OLD}
    sdist = tar_of({f"tiny-1.0/{name}": body for name, body in members.items()}, "w:gz")
    (tmp_path / "tiny-1.0.tar.gz").write_bytes(sdist)
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setenv("PIP_NO_CACHE_DIR", "1")

    def pin(sdist=sdist, archive=OLD):
        sums = [hashlib.sha256(body).hexdigest() for body in (sdist, archive)]
        release = FrozenRelease("tiny", "1.0", sums[0], f"tiny-1.0/{ARCHIVE_NAME}", sums[1])
        monkeypatch.setattr(module, "FROZEN", release)

    return pin


def test_the_frozen_release_comes_through_pip_once(publish, cache, tmp_path):
    publish()
    archive = fetch_scardec("2020")
    assert (archive.path.read_bytes(), archive.release, archive.url) == (OLD, "2020", "pip:tiny==1.0")
    assert files_in(cache) == {ARCHIVE_NAME}
    (tmp_path / "tiny-1.0.tar.gz").unlink()
    assert fetch_scardec("2020") == cached_scardec("2020") == archive


@pytest.mark.parametrize(
    ("wrong", "cause"), [("sdist", "DO NOT MATCH THE HASHES"), ("archive", "wrong SHA-256")]
)
def test_both_checksums_of_the_frozen_release_count(publish, cache, wrong, cause):
    publish(**{wrong: b"other"})
    with pytest.raises(DownloadError, match=cause):
        fetch_scardec("2020")
    assert files_in(cache) == set()


def test_a_python_without_pip_is_told_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pip", None)
    with pytest.raises(DownloadError, match="ensurepip"):
        fetch_scardec("2020")


def test_the_pinned_checksum_is_that_of_the_real_archive(shared):
    real = (shared / "data" / "scardec" / ARCHIVE_NAME).read_bytes()
    assert hashlib.sha256(real).hexdigest() == FrozenRelease().archive_sha256

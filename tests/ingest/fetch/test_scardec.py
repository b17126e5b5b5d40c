import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from stfdb.ingest import limits
from stfdb.ingest.errors import DownloadError
from stfdb.ingest.fetch import scardec as module
from stfdb.ingest.fetch.cache import cache_folder
from stfdb.ingest.fetch.download import Patience
from stfdb.ingest.fetch.scardec import ARCHIVE_NAME, cached_scardec, fetch_scardec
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
    assert archive.read_bytes() == OLD
    assert steps[-1] == (len(OLD), len(OLD))
    assert files_in(cache) == {ARCHIVE_NAME}
    assert cached_scardec("latest") == archive
    assert cached_scardec("2020") is None


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified"])
def test_only_a_changed_archive_is_sent_again(site, validator):
    site.validators = {validator}
    fetch()
    assert fetch().read_bytes() == OLD
    site.files["/all.tar.bz2"] = NEW
    assert fetch().read_bytes() == NEW
    assert site.statuses == [200, 304, 200]


def test_the_same_bytes_from_a_server_without_validators_leave_the_file_alone(site):
    site.validators = set()
    assert fetch().stat().st_ino == fetch().stat().st_ino


def test_a_damaged_cached_file_is_fetched_again(site):
    fetch().write_bytes(OLD[:-9])
    assert fetch().read_bytes() == OLD


def test_busy_and_cut_replies_are_retried_with_doubling_waits(site):
    site.retry_after, waits = None, []
    site.inject("all", "drop", 503, "cut", 429)
    assert fetch(waits).read_bytes() == OLD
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
    assert archive.read_bytes() == OLD
    assert files_in(cache) == {ARCHIVE_NAME}


@pytest.mark.parametrize(
    ("owner", "limit", "cause"),
    [(module, "MAX_ARCHIVE_BYTES", "1,000 bytes"), (limits, "MAX_UNPACKED_BYTES", "unpacks to more")],
)
def test_an_archive_beyond_a_size_limit_is_refused(site, monkeypatch, owner, limit, cause):
    monkeypatch.setattr(owner, limit, 1000)
    with pytest.raises(DownloadError, match=cause):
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
    assert fetch().read_bytes() == OLD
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

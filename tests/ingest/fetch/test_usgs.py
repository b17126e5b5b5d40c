import json
import subprocess
import sys
import threading
from datetime import date
from itertools import pairwise
from types import SimpleNamespace

import pytest

from stfdb.ingest.errors import DownloadError
from stfdb.ingest.fetch import download, usgs_mirror
from stfdb.ingest.fetch import usgs as module
from stfdb.ingest.fetch.comcat import current_models, model_versions
from stfdb.ingest.fetch.download import Patience
from stfdb.ingest.fetch.usgs import cached_usgs, fetch_usgs, fetch_usgs_version, withdrawn_models
from tests.ingest.fetch.servers import CLOSED_URL, ComcatServer, moment_rate_file

MR, PARAM = "moment_rate.mr", "basic_inversion.param"


@pytest.fixture
def comcat(tmp_path, monkeypatch):
    monkeypatch.setenv("STFDB_CACHE", str(tmp_path / "cache"))
    with ComcatServer() as server:
        monkeypatch.setenv("STFDB_USGS_URL", server.query_url)
        yield server


def add_events(comcat, count):
    for n in range(count):
        comcat.add_event(f"us{n}", time=f"{2001 + n}-06-01T12:30:45Z")


def fetch(waits=None, **options):
    return fetch_usgs(patience=Patience(sleep=([] if waits is None else waits).append), **options)


def tree(folder):
    return {
        f"{p.parent.name}/{p.name}": p.read_bytes() for p in folder.glob("[!.]*/*") if p.name != "event.json"
    }


def codes(sync):
    return sorted(path.name for path in sync.folder.glob("[!.]*"))


def test_each_model_gets_a_folder_with_its_files_and_its_event(comcat):
    assert cached_usgs() is None
    add_events(comcat, 2)
    steps = []
    sync = fetch(progress=lambda *step: steps.append(step))
    assert (sync.n_events, sync.n_updated, sync.failures, sync.folder) == (2, 2, [], cached_usgs())
    assert tree(sync.folder) == {f"us0/{MR}": moment_rate_file(), f"us1/{MR}": moment_rate_file()}
    assert json.loads((sync.folder / "us1" / "event.json").read_text())["id"] == "us1"
    assert steps == [(0, 2), (1, 2), (2, 2)]


def test_an_empty_search_is_no_error(comcat):
    assert fetch().n_events == 0
    assert cached_usgs() is None


@pytest.mark.parametrize("count", [4, 5])
@pytest.mark.parametrize("limited_by", ["client", "server"])
def test_a_search_is_read_page_by_page(comcat, monkeypatch, count, limited_by):
    monkeypatch.setattr(*((module, "PAGE_SIZE") if limited_by == "client" else (comcat, "max_limit")), 2)
    add_events(comcat, count)
    assert codes(fetch()) == [f"us{n}" for n in range(count)]
    assert comcat.count("producttype") == 3


def test_only_what_changed_is_fetched_again(comcat):
    add_events(comcat, 3)
    fetch()
    comcat.requests.clear()
    assert (fetch().n_updated, len(comcat.requests)) == (0, 1)
    comcat.add_model("us1", "us1", {MR: moment_rate_file(), PARAM: b"new"})
    sync = fetch()
    assert (sync.n_updated, comcat.count("eventid"), comcat.count(MR), comcat.count(PARAM)) == (1, 1, 0, 1)


def test_an_update_of_other_products_changes_nothing(comcat):
    add_events(comcat, 1)
    fetch()
    comcat.events["us0"]["properties"]["updated"] += 1
    assert (fetch().n_updated, comcat.count(MR)) == (0, 1)


def test_a_damaged_cache_is_repaired(comcat):
    add_events(comcat, 3)
    folder = fetch().folder
    before = tree(folder)
    (folder / "us0" / MR).write_bytes(b"edited")
    (folder / "us1" / MR).unlink()
    (folder / ".events" / "us2.json").write_text("{")
    assert fetch().n_updated == 2
    assert tree(folder) == before


def test_since_limits_the_search_and_keeps_earlier_events(comcat):
    add_events(comcat, 3)
    assert codes(fetch(since=date(2003, 1, 1))) == ["us2"]
    fetch()
    comcat.requests.clear()
    assert codes(fetch(since=date(2003, 1, 1))) == ["us0", "us1", "us2"]
    assert comcat.count("eventid") == 0


def test_one_event_is_fetched_by_any_of_its_ids(comcat):
    add_events(comcat, 1)
    comcat.add_event("hv1", aliases=["us9"])
    assert codes(fetch(event=" US9 ")) == ["hv1"]
    assert fetch(event="us9").n_updated == 0
    assert comcat.count("producttype") == 0


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        ("us7", "knows no event us7"),
        ("us0", "was deleted"),
        ("us1", "no finite-fault"),
        ("../x", "not a valid"),
    ],
)
def test_an_event_without_a_model_says_why(comcat, event, cause):
    add_events(comcat, 2)
    comcat.deleted.add("us0")
    del comcat.events["us1"]["properties"]["products"]["finite-fault"]
    with pytest.raises(DownloadError, match=cause):
        fetch(event=event)


def test_weight_counts_before_age_and_superseded_files_go(comcat):
    add_events(comcat, 1)
    comcat.add_model("us0", "us0", {MR: b"a", PARAM: b"a"})
    assert tree(fetch().folder) == {f"us0/{MR}": b"a", f"us0/{PARAM}": b"a"}
    comcat.add_model("us0", "us0", {MR: b"b"})
    comcat.add_model("us0", "other", {MR: b"light"}, weight=8)
    assert tree(fetch().folder) == {f"us0/{MR}": b"b"}
    comcat.add_model("us0", "us0_1", {MR: b"one"})
    comcat.add_model("us0", "us0_2", {MR: b"two"})
    sync = fetch()
    assert tree(sync.folder) == {f"us0_1/{MR}": b"one", f"us0_2/{MR}": b"two"}
    assert withdrawn_models({"us0", "us0_1", "us0_2", "us7"}) == {"us0"}


def test_an_old_product_gives_its_own_files_under_todays_names(comcat):
    add_events(comcat, 1)
    names = ["web1/9.mr", "web2/0.mr", "web2/0.fsp", "web1/0.mr", "web1/0.param", "web1/s2001X01HAYE.fsp"]
    comcat.add_model("us0", "us0", {name: name.encode() for name in names})
    assert tree(fetch().folder) == {f"us0/{MR}": b"web1/0.mr", f"us0/{PARAM}": b"web1/0.param"}


def test_deleted_events_and_products_leave_the_cache(comcat):
    add_events(comcat, 4)
    fetch()
    comcat.deleted.add("us0")
    comcat.add_model("us1", "us1", {}, weight=1, status="DELETE")
    del comcat.events["us2"]["properties"]["products"]["finite-fault"]
    sync = fetch()
    assert (codes(sync), sync.failures) == (["us3"], [])
    comcat.requests.clear()
    held = {"us0", "us1", "us2", "us3"}
    assert (fetch(held=held).n_updated, len(comcat.requests)) == (0, 1)
    assert withdrawn_models(held) == {"us0", "us1", "us2"}


def test_a_product_without_a_known_file_is_reported_by_every_fetch(comcat):
    add_events(comcat, 2)
    comcat.add_model("us1", "us1", {"basemap.png": b"map"})
    for sync in fetch(), fetch(), fetch(event="us1"):
        [failure] = sync.failures
        assert "model us1 has none of the files" in failure.reason
    assert (codes(sync), comcat.count("eventid=us1")) == (["us0"], 2)


def test_files_and_retries_count_toward_500_requests_in_five_minutes(comcat, monkeypatch):
    add_events(comcat, 3)
    comcat.add_model("us0", "us0", {MR: b"a", PARAM: b"b"})
    comcat.inject(PARAM, 503, "cut")
    monkeypatch.setattr(module, "UNPACED_HOSTS", ())
    clock, sent_s, answer = [0.0], [], comcat.answer
    monkeypatch.setattr(download, "time", SimpleNamespace(monotonic=lambda: sum(clock)))
    monkeypatch.setattr(comcat, "answer", lambda *request: (sent_s.append(sum(clock)), answer(*request))[1])
    assert fetch(clock).failures == []
    assert len(sent_s) == 1 + 3 + 4 + 2
    assert min(later - earlier for earlier, later in pairwise(sent_s)) > 300 / 500


def test_a_superseded_version_comes_from_the_address_that_its_event_lists(comcat):
    old = comcat.add_event("us0")
    old["superseded"] = True
    new = comcat.add_model("us0", "us0", {MR: b"new"})
    sync = fetch_usgs_version("us0", old["updateTime"])
    assert tree(sync.folder) == {f"us0_{old['updateTime']}/{MR}": moment_rate_file()}
    assert (fetch_usgs_version("us0", old["updateTime"]).n_updated, cached_usgs()) == (0, None)
    listed = rf"It has {old['updateTime']} \(2027-01-15\), {new['updateTime']} "
    with pytest.raises(DownloadError, match=listed):
        fetch_usgs_version("us0", 0)


def test_a_recorded_list_of_superseded_products_gives_each_version(shared):
    detail = json.loads((shared / "data" / "comcat" / "detail_tohoku_superseded.json").read_text())
    versions = model_versions(detail)
    assert len(versions) == 5
    assert (
        versions[1486510755975]
        .files[MR]
        .url.endswith("gov/product/finite-fault/usp000hvnu/us/1486510755975/web/p000hvnu.mr")
    )


def test_an_event_that_the_service_does_not_know_is_kept_and_reported(comcat):
    add_events(comcat, 1)
    fetch()
    comcat.events.clear()
    sync = fetch()
    assert codes(sync) == ["us0"]
    assert "knows no event us0" in sync.failures[0].reason


def test_a_new_preferred_id_keeps_the_model(comcat):
    add_events(comcat, 1)
    fetch()
    detail = comcat.events["official1"] = comcat.events.pop("us0") | {"id": "official1"}
    detail["properties"]["ids"] = ",us0,official1,"
    sync = fetch()
    assert (codes(sync), comcat.count(MR), comcat.count("eventid")) == (["us0"], 1, 2)
    assert withdrawn_models({"us0"}) == set()


@pytest.mark.parametrize("address", ["producttype", "eventid", MR])
def test_busy_cut_and_wrong_replies_are_retried_with_back_off(comcat, address):
    add_events(comcat, 1)
    comcat.retry_after, waits = None, []
    comcat.inject(address, 429, 503, "cut", "corrupt" if address == MR else "portal")
    assert tree(fetch(waits).folder) == {f"us0/{MR}": moment_rate_file()}
    assert waits == [0.5, 1, 2, 4]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        ({"sha256": "AAAA"}, "SHA-256"),
        ({"sha256": None, "length": 7}, "ComCat lists 7"),
        ({"url": "file:///made/up"}, "only http and https"),
        ({"url": f"{CLOSED_URL}/a"}, "cannot be reached"),
    ],
)
def test_a_failed_event_keeps_its_old_files_and_stops_no_other(comcat, spoil, cause):
    add_events(comcat, 1)
    before = tree(fetch().folder)
    content = comcat.add_model("us0", "us0", {MR: b"newer", PARAM: b"new"})["contents"][PARAM]
    right = dict(content)
    content |= spoil
    comcat.add_event("us1")
    sync = fetch()
    [failure] = sync.failures
    assert "eventid=us0" in failure.source_file
    assert cause in failure.reason
    assert tree(sync.folder) == before | {f"us1/{MR}": moment_rate_file()}
    content |= right
    assert tree(fetch().folder)[f"us0/{PARAM}"] == b"new"


@pytest.mark.parametrize("code", ["../outside", ".events", "a/b", "", "a" * 300])
def test_a_product_code_cannot_choose_where_files_go(comcat, tmp_path, code):
    add_events(comcat, 1)
    comcat.add_model("us0", code, {MR: b"x"})
    assert "not a valid product code" in fetch().failures[0].reason
    assert list(tmp_path.rglob(MR)) == []


def test_a_file_beyond_the_limit_is_refused(comcat, monkeypatch):
    monkeypatch.setattr(usgs_mirror, "MAX_FILE_BYTES", 100)
    add_events(comcat, 1)
    assert "limit of 100 bytes" in fetch().failures[0].reason


def test_an_outage_ends_the_run_early_and_the_next_one_resumes(comcat):
    add_events(comcat, 6)
    for n in (1, 2, 3):
        comcat.inject(f"eventid=us{n}", *[503] * 5)
    sync = fetch()
    assert (codes(sync), len(sync.failures), comcat.count("eventid=us4")) == (["us0"], 5, 0)
    assert (fetch().n_updated, comcat.count(MR)) == (5, 6)


def test_a_killed_fetch_shows_no_part_of_a_model_and_resumes(comcat):
    add_events(comcat, 2)
    comcat.add_model("us1", "us1", {MR: b"curve", PARAM: b"cells"})
    comcat.inject(PARAM, "stall")
    code = "from stfdb.ingest.fetch.usgs import fetch_usgs; fetch_usgs()"
    with subprocess.Popen([sys.executable, "-c", code]) as process:
        has_stalled = comcat.stalled.wait(60)
        process.kill()
    assert has_stalled
    assert list(tree(cached_usgs())) == [f"us0/{MR}"]
    sync = fetch()
    assert (sync.n_updated, len(tree(sync.folder)), comcat.count("eventid=us0")) == (1, 3, 1)


def test_an_unreachable_service_is_an_error(monkeypatch):
    monkeypatch.setenv("STFDB_USGS_URL", f"{CLOSED_URL}/query")
    with pytest.raises(DownloadError, match=r"127\.0\.0\.1:9/query.*cannot be reached"):
        fetch()


def test_a_slow_search_is_awaited_but_a_silent_host_is_not(comcat):
    add_events(comcat, 1)
    comcat.inject("", "silent", "silent")
    with pytest.raises(DownloadError, match="no answer"):
        fetch_usgs(patience=Patience(first_answer_s=0.6))
    comcat.inject("producttype", "silent")
    threading.Timer(1.8, comcat.release).start()
    assert fetch_usgs(patience=Patience(first_answer_s=1.5)).n_updated == 1


def test_a_reply_of_another_service_removes_nothing(comcat, monkeypatch):
    add_events(comcat, 1)
    folder = fetch().folder
    comcat.files["/other"] = b'{"count": 3}'
    monkeypatch.setenv("STFDB_USGS_URL", f"{comcat.url}/other")
    with pytest.raises(DownloadError, match="not a ComCat search result"):
        fetch()
    assert list(tree(folder)) == [f"us0/{MR}"]


def test_the_recorded_replies_give_their_current_models(comcat, shared):
    comcat.add_recorded(shared)
    comcat.inject("us10004u1y_1", 429, "cut", 503)
    sync = fetch()
    assert (sync.n_events, sync.failures) == (8, [])
    assert codes(sync) == [
        *("us10004u1y_1", "us10004u1y_2", "us1000778i", "us10007uph_1", "us1000dyad"),
        *("us2000ar20", "us7000pn9s_1", "usp0006kdp", "usp000hvnu"),
    ]
    real = (shared / "data" / "finite_fault" / "us10004u1y_2.param").read_bytes()
    assert tree(sync.folder)[f"us10004u1y_2/{PARAM}"] == real


def test_the_recorded_old_products_never_give_another_events_file(shared):
    detail = json.loads((shared / "data" / "comcat" / "detail_us10007uph_superseded.json").read_text())
    products = detail["properties"]["products"]
    for old in products["finite-fault"][1:]:
        products["finite-fault"] = [old]
        [model] = current_models(detail)
        assert model.files[MR].url.endswith("/10007uph.mr")

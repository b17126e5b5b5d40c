"""Files with known checksums, from an address or from the package index that the user has configured."""

import base64
import os
import sys
from dataclasses import replace

import pytest

from stfdb.ingest.errors import DownloadError
from stfdb.ingest.fetch import index_settings as settings_module
from stfdb.ingest.fetch.download import Patience
from stfdb.ingest.fetch.index_settings import index_settings
from stfdb.ingest.fetch.pinned import DANRE_2019, SCARDEC_2020
from stfdb.ingest.fetch.regimes import REGIMES
from tests.ingest.fetch.servers import CLOSED_URL, Server, pinned_like

SDIST, PINS = pinned_like(SCARDEC_2020, {"MORSM-2.0.0/data/archive.tar.bz2": b"archive"})
FROZEN = replace(SCARDEC_2020, **PINS)
QUICK = Patience(sleep=lambda _: None)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """A user with an empty cache, no pip, and none of this machine's settings."""
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_", "XDG_", "NETRC"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("STFDB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(settings_module, "_PUBLIC_INDEX", f"{CLOSED_URL}/public")
    monkeypatch.setattr(settings_module, "_system_folders", lambda program: [tmp_path / "etc" / program])
    monkeypatch.setitem(sys.modules, "pip", None)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def index(monkeypatch):
    with Server() as server:
        server.files["/files/morsm-2.0.0.tar.gz"] = SDIST
        server.files["/simple/morsm/"] = (
            b'<a href="../../files/morsm-1.0.tar.gz">old</a><a href="../../files/morsm-2.0.0.tar.gz">new</a>'
        )
        monkeypatch.setenv("STFDB_INDEX_URL", f"{server.url}/simple")
        yield server


def kept(home):
    return {p.name: p.read_bytes() for p in (home / "cache").rglob("*") if p.is_file() and p.name != ".lock"}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def test_the_frozen_release_comes_from_the_index_once_and_only_its_archive_is_kept(index, home):
    assert FROZEN.cached() is None
    assert FROZEN.fetch() == FROZEN.fetch() == FROZEN.cached()
    assert (kept(home), len(index.requests)) == ({"archive.tar.bz2": b"archive"}, 2)


def test_a_damaged_cached_file_is_fetched_again(index, home):
    (FROZEN.fetch() / "archive.tar.bz2").write_text("edited")
    assert FROZEN.cached() is None
    FROZEN.fetch()
    assert kept(home) == {"archive.tar.bz2": b"archive"}


@pytest.mark.parametrize(
    "wrong", [{"sha256": "0" * 64}, {"members": dict.fromkeys(FROZEN.members, "0" * 64)}]
)
def test_both_checksums_count(index, home, wrong):
    with pytest.raises(DownloadError, match="SHA-256"):
        replace(FROZEN, **wrong).fetch(patience=QUICK)
    assert kept(home) == {}


def test_a_file_is_found_by_its_checksum_under_any_name_and_retried(index, home):
    index.files["/blob"] = SDIST
    index.files["/simple/morsm/"] = f'<A HREF="{index.url}/blob?a=1&amp;b=2#sha256={FROZEN.sha256}">'.encode()
    index.inject("blob?a=1&b=2", "corrupt", "cut")
    FROZEN.fetch(patience=QUICK)
    assert (kept(home), index.count("blob")) == ({"archive.tar.bz2": b"archive"}, 3)


def test_the_members_of_a_wheel_come_from_the_address_that_overrides_the_index(index, home, monkeypatch):
    index.files["/any"], pins = pinned_like(
        REGIMES, {"strec/data/a.geojson": b"1", "strec/data/b.geojson": b"2"}
    )
    monkeypatch.setenv("STFDB_REGIMES_URL", f"{index.url}/any")
    replace(REGIMES, **pins).fetch()
    assert (kept(home), index.requests) == ({"a.geojson": b"1", "b.geojson": b"2"}, ["/any"])


@pytest.mark.parametrize(
    ("place", "text"),
    [
        ("PIP_INDEX_URL", "{}"),
        ("UV_DEFAULT_INDEX", "mirror={}"),
        ("UV_INDEX_URL", "{}"),
        (".config/pip/pip.conf", "[global]\nindex-url = {}"),
        (".pip/pip.conf", "[global]\nindex-url = overridden\n[install]\nindex_url = {}"),
        ("etc/pip/pip.conf", "[download]\nindex-url = {}"),
        (".config/uv/uv.toml", '[[index]]\nurl = "{}"\ndefault = true'),
        ("etc/uv/uv.toml", '[pip]\nindex-url = "{}"'),
        ("pyproject.toml", '[tool.uv]\nindex-url = "{}"'),
    ],
)
def test_an_index_that_pip_or_uv_is_set_to_use_replaces_the_public_one(home, monkeypatch, place, text):
    monkeypatch.delenv("STFDB_INDEX_URL")
    assert index_settings().indexes == (f"{CLOSED_URL}/public",)
    mirror = f"{CLOSED_URL}/mirror?key=1"
    if place.isupper():
        monkeypatch.setenv(place, text.format(mirror))
    else:
        write(home / place, text.format(mirror))
    assert index_settings().indexes == (mirror,)


@pytest.mark.parametrize("variable", ["PIP_EXTRA_INDEX_URL", "UV_INDEX"])
def test_a_further_index_is_tried_when_the_first_fails(index, monkeypatch, variable):
    monkeypatch.delenv("STFDB_INDEX_URL")
    monkeypatch.setenv(variable, f"{index.url}/lacking {index.url}/simple/")
    assert FROZEN.fetch() == FROZEN.cached()


def test_with_no_index_only_a_folder_of_packages_is_used(home, monkeypatch):
    monkeypatch.delenv("STFDB_INDEX_URL")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    with pytest.raises(DownloadError, match="set to use no index"):
        FROZEN.fetch()
    (home / FROZEN.file_name).write_bytes(SDIST)
    monkeypatch.setenv("PIP_FIND_LINKS", f"{home / 'absent'} {home.as_uri()}")
    assert FROZEN.fetch() == FROZEN.cached()


@pytest.mark.parametrize("holder", ["address", "netrc"])
def test_a_login_goes_to_its_index_alone_and_into_no_message(index, home, monkeypatch, holder):
    index.authorization = f"Basic {base64.b64encode(b'me:made@up').decode()}"
    if holder == "address":
        monkeypatch.setenv("STFDB_INDEX_URL", f"{index.url}/simple".replace("://", "://me:made%40up@"))
    else:
        write(home / "logins", "machine 127.0.0.1 login me password made@up")
        monkeypatch.setenv("NETRC", str(home / "logins"))
    with Server() as other:
        index.files["/simple/morsm/"] = f'<a href="{other.url}/{FROZEN.file_name}">'.encode()
        with pytest.raises(DownloadError, match="HTTP 404") as caught:
            FROZEN.fetch()
    assert (other.authorizations, "made" in str(caught.value)) == ([None], False)
    index.files["/simple/morsm/"] = f'<a href="{index.url}/files/morsm-2.0.0.tar.gz">'.encode()
    assert FROZEN.fetch() == FROZEN.cached()


@pytest.mark.parametrize("name", [".config/pip/pip.conf", "uv.toml"])
def test_settings_that_cannot_be_parsed_are_named(home, monkeypatch, name):
    monkeypatch.delenv("STFDB_INDEX_URL")
    write(home / name, "not settings")
    with pytest.raises(DownloadError, match=f"{name}: .* cannot be parsed"):
        FROZEN.fetch()


def test_an_index_that_lacks_the_file_says_so(index):
    index.files["/simple/morsm/"] = b"<html>Please log in.</html>"
    with pytest.raises(
        DownloadError, match=r"MORSM-2\.0\.0\.tar\.gz.*simple/morsm/: the page does not list it"
    ):
        FROZEN.fetch()


@pytest.mark.parametrize(
    ("pinned", "folder"), [(SCARDEC_2020, "scardec"), (DANRE_2019, "usgs_2019"), (REGIMES, "regimes")]
)
def test_the_pinned_checksums_are_those_of_the_real_files(shared, pinned, folder):
    assert all(pinned.recognises(shared / "data" / folder / name) for name in pinned.checksums)

"""Download one file from the user's package index, by its simple interface (PEP 503).

`pip download` would do this, but environments made by uv or pipx have no pip, uv has no such command, and
pip runs a source package's build script. Nothing in the file is run here.
"""

import io
import netrc
import os
import re
import shutil
from contextlib import suppress
from html.parser import HTMLParser
from pathlib import Path
from typing import BinaryIO
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

from ..errors import DownloadError
from .cache import sha256_of
from .download import Access, Downloader, Patience, Progress, origin_of
from .index_settings import IndexSettings, index_settings

_MAX_PAGE_BYTES = 64 << 20


def download_from_index(
    package: str, file_name: str, sha256: str, into: BinaryIO, patience: Patience, progress: Progress | None
) -> None:
    """Write a package's file from the first configured place that has it with this checksum."""
    settings = index_settings()
    project = re.sub(r"[-_.]+", "-", package).lower()
    pages = [*settings.find_links, *(f"{index.rstrip('/')}/{project}/" for index in settings.indexes)]
    causes = []
    for page in pages:
        try:
            if page.startswith("file:") or "://" not in page:
                _copy_from_folder(page, file_name, sha256, into)
            else:
                _download_from_page(page, file_name, sha256, into, settings, patience, progress)
        except DownloadError as error:
            causes.append(str(error))
        else:
            return
    cause = "; ".join(causes) or "pip or uv is set to use no index"
    raise DownloadError(f"{file_name} is not to be had from the package index: {cause}")


def _copy_from_folder(place: str, file_name: str, sha256: str, into: BinaryIO) -> None:
    folder = Path(unquote(urlsplit(place).path) if place.startswith("file:") else place).expanduser()
    for path in folder.glob("*"):
        if _is_same_name(path.name, file_name) and sha256_of(path) == sha256:
            into.seek(0)
            into.truncate()
            with path.open("rb") as file:
                return shutil.copyfileobj(file, into)
    raise DownloadError(f"{folder}: it holds no such file with the expected SHA-256")


def _download_from_page(
    page: str,
    file_name: str,
    sha256: str,
    into: BinaryIO,
    settings: IndexSettings,
    patience: Patience,
    progress: Progress | None,
) -> None:
    page, logins = _split_login(page)
    with Downloader(patience, access=Access(settings.certificates, settings.proxy, logins)) as downloader:
        body, links = io.BytesIO(), _Links()
        reply = downloader.get(page, body, max_bytes=_MAX_PAGE_BYTES, headers={"Accept": "text/html"})
        links.feed(body.getvalue().decode(errors="replace"))
        for link in links.targets:
            address, fragment = urldefrag(link)
            name = unquote(address.partition("?")[0].rpartition("/")[2])
            if fragment == f"sha256={sha256}" or _is_same_name(name, file_name):
                return downloader.get_pinned(urljoin(reply.url, address), into, sha256, progress)
    raise DownloadError(f"{page}: the page does not list it")


def _split_login(url: str) -> tuple[str, dict[str, tuple[str, str]]]:
    """The address without its password, fit for messages; and the login that it or `.netrc` holds."""
    import httpx

    bare = re.sub(r"(?<=://)[^/]*@", "", url, count=1)
    try:
        address, origin = httpx.URL(url), origin_of(bare)
    except (httpx.InvalidURL, ValueError):
        raise DownloadError(f"{bare}: not a valid address") from None
    if address.username:
        return bare, {origin: (address.username, address.password)}
    with suppress(OSError, netrc.NetrcParseError):
        if entry := netrc.netrc(os.environ.get("NETRC")).authenticators(address.host):
            return bare, {origin: (entry[0], entry[2])}
    return bare, {}


def _is_same_name(one: str, other: str) -> bool:
    return one.lower().replace("_", "-") == other.lower().replace("_", "-")


class _Links(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.targets: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.targets += [value for name, value in attrs if (tag, name) == ("a", "href") and value]

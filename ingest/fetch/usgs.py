"""Keep a copy of the USGS finite-fault models up to date, through ComCat's event service."""

import os
import time
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path
from urllib.parse import urlencode, urljoin, urlsplit

from ..errors import DownloadError
from ..records import Rejection
from .cache import cache_folder, locked
from .comcat import Json, as_number, as_object, as_objects, as_text
from .download import Downloader, Patience, Progress, StatusError, UnavailableError
from .usgs_mirror import NOTES_FOLDER, Mirror, safe_name

OFFICIAL_URL = "https://earthquake.usgs.gov/fdsnws/event/1/query"
PAGE_SIZE = 1000
MAX_EVENTS = 100_000
MAX_REPLY_BYTES = 64 << 20
QUERY_INTERVAL_S = 0.6  # as in USGS's own client
MAX_OUTAGES = 3  # events in a row that fail because the service is down
_EARLIEST = date(1900, 1, 1)  # without a start, ComCat searches only the last 30 days
_NOT_FOUND, _DELETED = 404, 409


@dataclass(frozen=True)
class UsgsSync:
    """What a fetch did. `removed` holds the codes of models that USGS withdrew or superseded."""

    folder: Path
    n_events: int
    n_updated: int
    failures: list[Rejection]
    removed: list[str] = field(default_factory=list)


def cached_usgs() -> Path | None:
    """The folder of cached models, if it holds any."""
    folder = cache_folder() / "usgs"
    try:
        return folder if any(folder.glob("[!.]*/[!.]*")) else None
    except OSError:
        return None


def fetch_usgs(
    *,
    event: str | None = None,
    since: date | None = None,
    progress: Progress | None = None,
    patience: Patience | None = None,
) -> UsgsSync:
    """Fetch what has changed: of one event, or of all that happened on or after `since`.

    `progress` counts events. An event that fails is listed in `failures`, keeps its cached files and is
    tried again next time. `DownloadError` is raised if the search, or the one event asked for, fails.
    """
    folder, url = cache_folder() / "usgs", os.environ.get("STFDB_USGS_URL") or OFFICIAL_URL
    patience = patience or Patience()
    try:
        probe_url = urljoin(url, "version")
    except ValueError as error:
        raise DownloadError(f"{url}: not a valid address ({error})") from error
    try:
        with locked(folder / NOTES_FOLDER), Downloader(patience, probe_url) as downloader:
            service, mirror = _Service(url, downloader, patience), Mirror(folder)
            if event is None:
                return _sync_all(service, mirror, since or _EARLIEST, progress)
            return _sync_one(service, mirror, safe_name(event.strip(), "event id"), progress)
    except OSError as error:
        raise DownloadError(
            f"{url}: cannot write to the cache in {folder} ({error.strerror or error}). "
            "Set STFDB_CACHE to a writable folder with free space."
        ) from error


class _Service:
    def __init__(self, url: str, downloader: Downloader, patience: Patience) -> None:
        self.downloader, self._url, self._sleep = downloader, url, patience.sleep
        is_local = urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")
        self._interval_s, self._next_query = 0.0 if is_local else QUERY_INTERVAL_S, 0.0

    def address(self, **parameters: str | int) -> str:
        return f"{self._url}{'&' if '?' in self._url else '?'}{urlencode({'format': 'geojson'} | parameters)}"

    def _query(self, url: str) -> object:
        if (early_s := self._next_query - time.monotonic()) > 0:
            self._sleep(early_s)
        self._next_query = time.monotonic() + self._interval_s
        return self.downloader.get_json(url, max_bytes=MAX_REPLY_BYTES)

    def search(self, since: date) -> dict[str, float | None]:
        """When each event with a finite-fault model was last updated, by id."""
        events: dict[str, float | None] = {}
        offset = 1
        while True:
            url = self.address(
                producttype="finite-fault",
                orderby="time-asc",
                starttime=since.isoformat(),
                limit=PAGE_SIZE,
                offset=offset,
            )
            if (reply := self._query(url)) is None:
                return events
            if not isinstance(as_object(reply).get("features"), list):
                raise DownloadError(f"{url}: the reply is not a ComCat search result")
            features, n_before = as_objects(as_object(reply)["features"]), len(events)
            for feature in features:
                updated_ms = as_number(as_object(feature.get("properties")).get("updated"))
                events[as_text(feature.get("id")).lower()] = updated_ms
            if len(events) > MAX_EVENTS:
                raise DownloadError(f"{url}: the search gives more than {MAX_EVENTS:,} events")
            granted = as_number(as_object(as_object(reply).get("metadata")).get("limit")) or PAGE_SIZE
            if len(features) < min(granted, PAGE_SIZE) or len(events) == n_before:
                return events
            offset += len(features)

    def detail(self, event_id: str) -> Json | None:
        """An event with its products; None if it was deleted."""
        url = self.address(eventid=safe_name(event_id, "event id"))
        try:
            detail = as_object(self._query(url))
        except StatusError as error:
            if error.status == _DELETED:
                return None
            if error.status == _NOT_FOUND:
                raise DownloadError(f"{url}: ComCat knows no event {event_id} (HTTP 404)") from error
            raise
        properties = as_object(detail.get("properties"))
        if properties.get("status") == "deleted":
            return None
        if not isinstance(properties.get("products"), dict):
            raise DownloadError(f"{url}: the reply is not a ComCat event with products")
        return detail


def _sync_one(service: _Service, mirror: Mirror, event_id: str, progress: Progress | None) -> UsgsSync:
    url, detail = service.address(eventid=event_id), service.detail(event_id)
    if detail is None:
        is_changed, absence = mirror.forget(mirror.preferred_id(event_id)), "was deleted from ComCat"
    else:
        is_changed, absence = mirror.update(detail, service.downloader, None), "has no finite-fault model"
    if not is_changed and mirror.preferred_id(event_id) not in mirror.events_with_models(-float("inf")):
        raise DownloadError(f"{url}: event {event_id} {absence}")
    if progress is not None:
        progress(1, 1)
    return UsgsSync(mirror.folder, 1, int(is_changed), [], mirror.removed)


def _sync_all(service: _Service, mirror: Mirror, since: date, progress: Progress | None) -> UsgsSync:
    listed = service.search(since)
    since_ms = 1000 * datetime(since.year, since.month, since.day, tzinfo=UTC).timestamp()
    # An event that left the search may be deleted, merged or without a model: its detail tells which.
    wanted = [*listed, *(id_ for id_ in mirror.events_with_models(since_ms) if id_ not in listed)]
    failures: list[Rejection] = []
    n_updated = n_outages = 0
    for done, event_id in enumerate(wanted):
        if progress is not None:
            progress(done, len(wanted))
        is_merged = event_id not in listed and mirror.preferred_id(event_id) != event_id
        if is_merged or mirror.is_current(event_id, listed.get(event_id)):
            continue
        url = service.address(eventid=event_id)
        if n_outages >= MAX_OUTAGES:
            failures.append(Rejection(url, "not tried, because the service stopped answering; fetch again"))
            continue
        try:
            if (detail := service.detail(event_id)) is None:
                n_updated += mirror.forget(event_id)
            else:
                n_updated += mirror.update(detail, service.downloader, listed.get(event_id))
            n_outages = 0
        except DownloadError as error:
            n_outages = n_outages + 1 if isinstance(error, UnavailableError) else 0
            failures.append(Rejection(url, str(error).removeprefix(f"{url}: ")))
    if progress is not None:
        progress(len(wanted), len(wanted))
    return UsgsSync(mirror.folder, len(listed), n_updated, failures, mirror.removed)

"""Keep a copy of the USGS finite-fault models up to date, through ComCat's event service."""

import os
from collections.abc import Iterable, Iterator, Set
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from pathlib import Path
from urllib.parse import urlencode, urljoin, urlsplit

from ..errors import DownloadError
from ..records import Rejection
from .cache import cache_folder, locked
from .comcat import MODEL_FILES, Json, as_number, as_object, as_objects, as_text, event_of, model_versions
from .download import Downloader, Patience, Progress, StatusError, UnavailableError
from .usgs_mirror import NOTES_FOLDER, Mirror, Notes, safe_name

OFFICIAL_URL = "https://earthquake.usgs.gov/fdsnws/event/1/query"
PAGE_SIZE = 1000
MAX_EVENTS = 100_000
MAX_REPLY_BYTES = 64 << 20
REQUEST_INTERVAL_S = 0.61  # USGS allows 500 requests in five minutes, which is one every 0.6 s
UNPACED_HOSTS = ("localhost", "127.0.0.1", "::1")
MAX_OUTAGES = 3  # events in a row that fail because the service is down
_EARLIEST = date(1900, 1, 1)  # without a start, ComCat searches only the last 30 days
_NOT_FOUND, _DELETED = 404, 409


@dataclass(frozen=True)
class UsgsSync:
    """What a fetch did to the cache."""

    folder: Path
    n_events: int
    n_updated: int
    failures: list[Rejection]


def usgs_folder(*, is_superseded: bool = False) -> Path:
    """Where the current models are cached, or the earlier versions that were asked for."""
    return cache_folder() / ("usgs_superseded" if is_superseded else "usgs")


def cached_usgs(*, is_superseded: bool = False) -> Path | None:
    """The folder of cached models, if it holds any."""
    folder = usgs_folder(is_superseded=is_superseded)
    try:
        return folder if any(folder.glob("[!.]*/[!.]*")) else None
    except OSError:
        return None


def withdrawn_models(codes: Set[str]) -> set[str]:
    """Those of the models' codes that any fetch into this cache has found deleted or superseded."""
    return Notes(usgs_folder()).withdrawn(codes) if codes else set()


def fetch_usgs(
    *,
    event: str | None = None,
    since: date | None = None,
    held: Iterable[str] = (),
    progress: Progress | None = None,
    patience: Patience | None = None,
) -> UsgsSync:
    """Fetch what has changed: of one event, or of all that happened on or after `since`.

    `held` are the codes of models from earlier fetches. A fetch of everything asks about these too if the
    cache has lost them, so that `withdrawn_models` can tell. `progress` counts events. An event that fails
    is listed in `failures`, keeps its cached files and is tried again next time. `DownloadError` is raised
    if the search, or the one event asked for, fails.
    """
    with _connected(usgs_folder(), patience) as (service, mirror):
        if event is not None:
            return _sync_one(service, mirror, safe_name(event.strip(), "event id"), progress)
        return _sync_all(service, mirror, since or _EARLIEST, () if since else held, progress)


def fetch_usgs_version(event: str, version: int, *, patience: Patience | None = None) -> UsgsSync:
    """Fetch one version of an event's model, from the event's own list of superseded products.

    `version` is the product's `updateTime`, in milliseconds. It is cached as `<product code>_<version>`.
    """
    with _connected(usgs_folder(is_superseded=True), patience) as (service, mirror):
        event_id = safe_name(event.strip(), "event id")
        url = service.address(eventid=event_id, includesuperseded="true")
        if (detail := service.detail(event_id, includesuperseded="true")) is None:
            raise DownloadError(f"{url}: event {event_id} was deleted from ComCat")
        if (model := (versions := model_versions(detail)).get(version)) is None:
            listed = ", ".join(f"{ms} ({_day(ms)})" for ms in versions) or "none"
            raise DownloadError(
                f"{url}: event {event_id} has no model of version {version}. It has {listed}."
            )
        is_new = mirror.add(replace(model, code=f"{model.code}_{version}"), detail, service.downloader)
        return UsgsSync(mirror.folder, 1, int(is_new), [])


def _day(time_ms: int) -> str:
    try:
        return datetime.fromtimestamp(time_ms / 1000, UTC).date().isoformat()
    except (ValueError, OverflowError, OSError):
        return "no date"


@contextmanager
def _connected(folder: Path, patience: Patience | None) -> Iterator[tuple["_Service", Mirror]]:
    url = os.environ.get("STFDB_USGS_URL") or OFFICIAL_URL
    try:
        probe_url, host = urljoin(url, "version"), urlsplit(url).hostname
    except ValueError as error:
        raise DownloadError(f"{url}: not a valid address ({error})") from error
    interval_s = 0.0 if host in UNPACED_HOSTS else REQUEST_INTERVAL_S
    with (
        locked(folder / NOTES_FOLDER),
        Downloader(patience or Patience(), probe_url, interval_s=interval_s) as downloader,
    ):
        yield _Service(url, downloader), Mirror(folder)


class _Service:
    def __init__(self, url: str, downloader: Downloader) -> None:
        self.downloader, self._url = downloader, url

    def address(self, **parameters: str | int) -> str:
        return f"{self._url}{'&' if '?' in self._url else '?'}{urlencode({'format': 'geojson'} | parameters)}"

    def _query(self, url: str) -> object:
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

    def detail(self, event_id: str, **parameters: str) -> Json | None:
        """An event with its products; None if it was deleted."""
        url = self.address(eventid=safe_name(event_id, "event id"), **parameters)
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
    failures = _without_files(service, mirror, mirror.preferred_id(event_id))
    if not (is_changed or failures) and mirror.preferred_id(event_id) not in mirror.events_with_models(
        -float("inf")
    ):
        raise DownloadError(f"{url}: event {event_id} {absence}")
    if progress is not None:
        progress(1, 1)
    return UsgsSync(mirror.folder, 1, int(is_changed), failures)


def _sync_all(
    service: _Service, mirror: Mirror, since: date, held: Iterable[str], progress: Progress | None
) -> UsgsSync:
    listed = service.search(since)
    since_ms = 1000 * datetime(since.year, since.month, since.day, tzinfo=UTC).timestamp()
    # An event that left the search may be deleted, merged or without a model: its detail tells which.
    lost = sorted({event_of(code) for code in mirror.unknown(held)})
    wanted = list(dict.fromkeys([*listed, *mirror.events_with_models(since_ms), *lost]))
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
    failures += [failure for event_id in listed for failure in _without_files(service, mirror, event_id)]
    return UsgsSync(mirror.folder, len(listed), n_updated, failures)


def _without_files(service: _Service, mirror: Mirror, event_id: str) -> list[Rejection]:
    known = ", ".join(MODEL_FILES.values())
    return [
        Rejection(
            service.address(eventid=event_id),
            f"the finite-fault model {code} has none of the files that stfdb reads ({known}). "
            "If its page offers it under another name, download that file and run `stfdb ingest` on it.",
        )
        for code in mirror.without_files(event_id)
    ]

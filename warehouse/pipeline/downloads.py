"""Downloads, as inputs of an ingest."""

from datetime import date
from pathlib import Path
from typing import Literal

from stfdb.ingest.errors import DownloadError
from stfdb.ingest.fetch.scardec import cached_scardec, fetch_scardec
from stfdb.ingest.fetch.usgs import UsgsSync, cached_usgs, fetch_usgs

from ..progress import Reporter
from ..reports import IngestReport
from ..store.manifest import file_sha256
from .inputs import Input
from .trail import remove_stfs
from .writer import Writer

Release = Literal["latest", "2020"]
_CATALOGS = ("scardec", "scardec_optimal")
_NAMES: dict[Release, str] = {"latest": "SCARDEC", "2020": "SCARDEC's frozen 2020 release"}


def download_scardec(reporter: Reporter, release: Release) -> Path:
    with reporter.task(f"Downloading {_NAMES[release]}", is_bytes=True) as update:
        return fetch_scardec(release, progress=update).path


def best_scardec(writer: Writer, *, offline: bool, is_damaged: bool) -> list[Input]:
    """The official archive; else the release that is held; else a cached one, the frozen one, or nothing."""
    say = writer.reporter.say
    held = [writer.settings.releases[name] for name in _CATALOGS if name in writer.settings.releases]
    is_whole = len(held) == len(_CATALOGS) and not is_damaged and not any("is_partial" in r for r in held)

    def is_held(archive: Path) -> bool:
        return bool(file_sha256(archive) == held[0]["sha256"])

    if not offline:
        try:
            latest = download_scardec(writer.reporter, "latest")
            return [] if is_whole and is_held(latest) else [Input(latest)]
        except DownloadError as error:
            say(f"The official SCARDEC archive is out of reach: {error}")
    if held and not offline:
        say(f"Keeping the release that the warehouse holds ({held[0]['release']}).")
    if is_whole:
        return []
    for release in _NAMES:
        if (archive := cached_scardec(release)) and (not held or is_held(archive.path)):
            say(f"Taking {_NAMES[release]} from the cache.")
            return [Input(archive.path)]
    if not offline and (not held or held[0]["release"] == "2020"):
        say(f"Taking {_NAMES['2020']} instead, through pip.")
        try:
            return [Input(download_scardec(writer.reporter, "2020"))]
        except DownloadError as error:
            say(f"That failed too: {error}")
    return []


def download_usgs(reporter: Reporter, event: str | None, since: date | None) -> UsgsSync:
    with reporter.task("Downloading USGS models") as update:
        sync = fetch_usgs(event=event, since=since, progress=update)
    reporter.say(f"USGS: {sync.n_events:,} earthquakes, {sync.n_updated:,} of them new or changed.")
    return sync


def drop_withdrawn(writer: Writer, sync: UsgsSync) -> IngestReport:
    """Remove the models that USGS has withdrawn. The report also lists those that did not download."""
    held = writer.stf_ids("usgs")
    withdrawn = [stf_id for code in sync.removed if (stf_id := f"usgs:{code}") in held]
    remove_stfs(writer, "usgs", withdrawn)
    return IngestReport(removed=len(withdrawn), rejected=sync.failures)


def update_usgs(writer: Writer) -> IngestReport:
    """Bring the cached models up to date, if the service answers."""
    try:
        return drop_withdrawn(writer, download_usgs(writer.reporter, None, None))
    except DownloadError as error:
        writer.reporter.say(f"USGS is out of reach: {error}\nAdd its models later with `stfdb fetch usgs`.")
        return IngestReport()


def cached_models() -> list[Input]:
    folder = cached_usgs()
    return [Input(folder, overwrite=True)] if folder else []

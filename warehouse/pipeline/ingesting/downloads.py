"""Download public data into the cache, and bring the warehouse in line with what the cache holds."""

import os
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from stfdb.ingest.errors import DownloadError
from stfdb.ingest.fetch.pinned import DANRE_2019, SCARDEC_2020, Pinned
from stfdb.ingest.fetch.regimes import REGIMES
from stfdb.ingest.fetch.scardec import ARCHIVE_NAME, Release, cached_scardec, fetch_scardec
from stfdb.ingest.fetch.usgs import cached_usgs, fetch_usgs, fetch_usgs_version, usgs_folder, withdrawn_models
from stfdb.ingest.files.archives import printable
from stfdb.ingest.options import ReadOptions

from ...errors import WarehouseError
from ...progress import Reporter
from ...query.database import Database
from ...reports import IngestReport
from ...store.manifest import file_sha256
from ..writer import Writer
from .inputs import Input
from .trail import remove_stfs

_CATALOGS = ("scardec", "scardec_optimal")
_NAMES: dict[Release, str] = {"latest": "SCARDEC", "2020": SCARDEC_2020.title}
_PALU_EVENT, _PALU_VERSION = "us1000h3p4", 1539813424642  # of October 2018, in Danré et al.'s Figure 4


def gather(
    writer: Writer, given: Sequence[Input], *, offline: bool, is_damaged: bool
) -> tuple[list[Input], IngestReport]:
    """The downloads of a build, and what USGS withdrew or failed to send. No download has to succeed.

    `given` are the user's own inputs, which spare a download of the same data. `is_damaged` says that the
    warehouse has lost rows of SCARDEC.
    """
    reporter, report, inputs = writer.reporter, IngestReport(), []
    names = {item.source.name for item in given if isinstance(item.source, Path)}
    if ARCHIVE_NAME not in names:
        inputs += _best_scardec(writer, offline=offline, is_damaged=is_damaged)
    take_regimes(reporter, given)
    if not offline:
        with _optional(reporter, "USGS's models", "usgs"):
            report = download_usgs(reporter, _from_cache(writer, "usgs"))
            _download_palu(reporter)
        if DANRE_2019.file_name not in names:
            with _optional(reporter, DANRE_2019.title, "danre2019"):
                _download(reporter, DANRE_2019)
        with _optional(reporter, REGIMES.title, "regimes"):
            download_regimes(reporter)
    if not (writer.manifest.of("regimes") or REGIMES.cached()):
        reporter.say(
            "Building without tectonic regimes, so `setting` is NULL. Add them with `stfdb fetch regimes`, "
            "or give the build a folder that holds them."
        )
    if DANRE_2019.file_name not in names and (folder := DANRE_2019.cached()):
        inputs.append(Input(folder / DANRE_2019.file_name))
    return inputs + cached_models(), report + drop_withdrawn(writer)


@contextmanager
def _optional(reporter: Reporter, what: str, command: str) -> Iterator[None]:
    try:
        yield
    except DownloadError as error:
        reporter.say(f"Could not download {what}: {error}\nTry again later with `stfdb fetch {command}`.")


def _download(reporter: Reporter, pinned: Pinned) -> Path:
    if folder := pinned.cached():
        return folder
    with reporter.task(f"Downloading {pinned.title}", is_bytes=True) as update:
        return pinned.fetch(progress=update)


def download_scardec(reporter: Reporter, release: Release) -> Path:
    """The archive of a release, in the cache."""
    with reporter.task(f"Downloading {_NAMES[release]}", is_bytes=True) as update:
        return fetch_scardec(release, progress=update)


def _best_scardec(writer: Writer, *, offline: bool, is_damaged: bool) -> list[Input]:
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
        if (archive := cached_scardec(release)) and (not held or is_held(archive)):
            say(f"Taking {_NAMES[release]} from the cache.")
            return [Input(archive)]
    if not offline and (not held or held[0]["release"] == "2020"):
        say(f"Taking {_NAMES['2020']} instead, from the package index.")
        try:
            return [Input(download_scardec(writer.reporter, "2020"))]
        except DownloadError as error:
            say(f"That failed too: {error}")
    return []


def download_danre2019(reporter: Reporter) -> list[Input]:
    """The USGS STFs of Danré et al. (2019), and if USGS answers, the version of Palu that they used."""
    archive = _download(reporter, DANRE_2019) / DANRE_2019.file_name
    _download_palu(reporter)
    return [Input(archive), *_cached_models(is_superseded=True)]


def _download_palu(reporter: Reporter) -> None:
    if not any(usgs_folder(is_superseded=True).glob(f"*_{_PALU_VERSION}")):
        command = f"usgs --event {_PALU_EVENT} --version {_PALU_VERSION}"
        with _optional(reporter, "the 2018 version of USGS's model of Palu", command):
            fetch_usgs_version(_PALU_EVENT, _PALU_VERSION)


def download_regimes(reporter: Reporter) -> Path:
    """The folder of the tectonic regimes' polygons, in the cache."""
    return _download(reporter, REGIMES)


def take_regimes(reporter: Reporter, given: Sequence[Input]) -> None:
    """Put the regimes' polygons into the cache, if it lacks them and they are among the given files."""
    sources = [item.source for item in given if isinstance(item.source, Path)]
    if not sources or REGIMES.cached():
        return
    below = (Path(parent, name) for top in sources for parent, _, names in os.walk(top) for name in names)
    if found := [path for path in (*sources, *below) if REGIMES.recognises(path)]:
        with _optional(reporter, REGIMES.title, "regimes"):
            for path in found:
                REGIMES.adopt(path)
        if REGIMES.cached():
            reporter.say(f"Took the tectonic regimes from {found[0].parent}.")
        elif lacking := REGIMES.checksums.keys() - {path.name for path in found}:
            reporter.say(f"The tectonic regimes in {found[0].parent} lack {', '.join(sorted(lacking))}.")


def download_usgs(
    reporter: Reporter,
    held: Set[str],
    event: str | None = None,
    since: date | None = None,
    version: int | None = None,
) -> IngestReport:
    """Bring USGS's models in the cache up to date. The report lists those that could not be had.

    `held` are the codes of the models that the warehouse has from earlier downloads.
    """
    if version is not None and event is None:
        raise WarehouseError("A version belongs to one earthquake's model. Give its id with --event.")
    with reporter.task("Downloading USGS models") as update:
        if event is not None and version is not None:
            sync = fetch_usgs_version(event, version)
        else:
            sync = fetch_usgs(event=event, since=since, held=held, progress=update)
    reporter.say(f"USGS: {sync.n_events:,} earthquakes, {sync.n_updated:,} of them new or changed.")
    return IngestReport(rejected=sync.failures)


def cached_models() -> list[Input]:
    """USGS's current models in the cache, and the earlier versions that were asked for."""
    return _cached_models(is_superseded=False) + _cached_models(is_superseded=True)


def _cached_models(*, is_superseded: bool) -> list[Input]:
    folder = cached_usgs(is_superseded=is_superseded)
    return [Input(folder, ReadOptions(catalog=folder.name), overwrite=True)] if folder else []


def drop_withdrawn(writer: Writer) -> IngestReport:
    """Remove the downloaded models that USGS has withdrawn. One that the user ingested from a file stays.

    The warehouse is compared with the cache's notes, so it does not matter which fetch learnt of a
    withdrawal, nor whether that fetch lived to commit.
    """
    withdrawn = withdrawn_models(_from_cache(writer, "usgs"))
    misfiled = _from_cache(writer, "user")  # release 1 put a model there if its code had an unknown form
    for catalog, codes in (("usgs", withdrawn), ("user", misfiled)):
        if codes:
            remove_stfs(writer, catalog, [f"{catalog}:{code}" for code in codes])
    return IngestReport(removed=len(withdrawn) + len(misfiled))


def downloaded_models(db: Database) -> set[str]:
    """The codes of the models that a warehouse has from the cache. One that cannot be read has none."""
    try:
        links = db.sql("SELECT stf_id, input_path FROM stored.stf_inputs WHERE catalog = 'usgs'")
    except WarehouseError:
        return set()
    return _only_cached(links.to_dicts())


def _from_cache(writer: Writer, catalog: str) -> set[str]:
    if not writer.manifest.of("stf_inputs", catalog):
        return set()
    return _only_cached(writer.read("stf_inputs", catalog, ["stf_id", "input_path"]).to_pylist())


def _only_cached(links: Sequence[Mapping[str, str]]) -> set[str]:
    """The names of the STFs that came from the cache of USGS's models, and from nowhere else."""
    inside = printable(os.path.abspath(usgs_folder())) + "/"  # noqa: PTH100 (as inputs' paths are stored)
    elsewhere = {link["stf_id"] for link in links if not link["input_path"].startswith(inside)}
    return {link["stf_id"].partition(":")[2] for link in links if link["stf_id"] not in elsewhere}

"""The real catalog that the benchmarks measure on."""

from functools import cache
from pathlib import Path

from stfdb.ingest.fetch.scardec import ARCHIVE_NAME, fetch_scardec
from stfdb.ingest.reading import read_path
from stfdb.ingest.records import StfRecord

_BESIDE = Path(__file__).resolve().parents[2] / "shared" / "data" / "scardec" / ARCHIVE_NAME


@cache
def scardec_archive() -> Path:
    """SCARDEC's frozen 2020 release: from beside the checkout, else from the cache or the package index."""
    return _BESIDE if _BESIDE.is_file() else fetch_scardec("2020")


@cache
def _records() -> list[StfRecord]:
    records = (record for record in read_path(scardec_archive()) if isinstance(record, StfRecord))
    return sorted(records, key=lambda record: record.name)


def scardec_stfs(catalog: str = "scardec") -> list[StfRecord]:
    """The 3,803 average or optimal STFs, in time order."""
    return [record for record in _records() if record.catalog == catalog]

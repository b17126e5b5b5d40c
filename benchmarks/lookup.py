"""Finding earthquakes, and loading their STFs."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

import stfdb
from benchmarks import processes
from benchmarks.measure import Result, best_seconds


def run(warehouse: Path) -> Iterator[Result]:
    db = stfdb.open(warehouse)
    ids = db.sql("SELECT stf_id FROM stfs WHERE catalog = 'scardec'")["stf_id"].to_list()
    files = db.sql("SELECT path FROM files WHERE path LIKE 'tables/stf_samples/catalog=scardec/%'")["path"]
    bare = best_seconds(
        lambda: pl.read_parquet([warehouse / path for path in files], hive_partitioning=False), 15
    )
    name = f"`db.stfs` of {len(ids):,} STFs"
    yield Result(
        name, best_seconds(lambda: db.stfs(ids), 15), "s", "Polars reads their samples", bare, at_most=3
    )
    described = best_seconds(lambda: [stf.origin for stf in db.stfs(ids)], 3)
    yield Result("  with each one's origin unpacked", described, "s", "Polars reads their samples", bare)

    def cold(*arguments: str) -> float:
        return processes.stfdb(*arguments, "--warehouse", warehouse, repeats=7).seconds

    count = cold("sql", "SELECT count(*) FROM subevents")
    yield Result(
        "Cold `stfdb find tohoku`", cold("find", "tohoku"), "s", "cold `stfdb sql` count", count, at_most=1.2
    )

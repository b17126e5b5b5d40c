"""The build and the command line, on the real SCARDEC archive."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.data import scardec_archive
from benchmarks.measure import Result
from benchmarks.processes import cost, stfdb

# `stfdb ingest` into an empty warehouse, deriving only some products.
_INGEST = """
import shutil, sys
from stfdb import Method, cli
from stfdb.pipeline import writer
{}
shutil.rmtree(sys.argv[-1], ignore_errors=True)
cli.main()
"""
STORE_ONLY = _INGEST.format("writer.all_products = lambda _: []")
_GAUSSIAN_ONLY = _INGEST.format("""
from stfdb.derived import decompositions
writer.all_products = lambda _: list(decompositions.products({"gaussian": Method()}))
""")


def build_options(warehouse: Path) -> tuple[object, ...]:
    return "build", "--offline", scardec_archive(), "--warehouse", warehouse


def run(warehouse: Path) -> Iterator[Result]:
    """Leaves the default warehouse in `warehouse`."""
    archive, scratch = scardec_archive(), warehouse.with_name("scratch")
    listing = cost("tar", "tjf", archive, repeats=3).seconds
    store, ingest = (
        cost(sys.executable, "-c", script, "ingest", archive, "--warehouse", scratch, repeats=3)
        for script in (STORE_ONLY, _GAUSSIAN_ONLY)
    )
    imports = cost(sys.executable, "-c", "import duckdb, polars", repeats=5)
    yield Result("Read and store 7,606 STFs", store.seconds, "s", "tar tjf", listing, at_most=1)
    name = "Read, store and decompose (Gaussian) 7,606 STFs"
    yield Result(name, ingest.seconds, "s", "tar tjf", listing, at_most=2)
    yield Result(
        "  its peak memory", ingest.megabytes, "MB", "import duckdb, polars", imports.megabytes, limit=1000
    )

    shutil.rmtree(warehouse, ignore_errors=True)
    fresh = stfdb(*build_options(warehouse), NUMBA_CACHE_DIR=str(scratch / "numba"))
    yield Result("Fresh default build, with compilation", fresh.seconds, "s", "tar tjf", listing, limit=180)
    yield Result(
        "  its peak memory", fresh.megabytes, "MB", "import duckdb, polars", imports.megabytes, limit=2000
    )
    idle = stfdb(*build_options(warehouse), repeats=5).seconds
    yield Result(
        "Offline build with nothing to do", idle, "s", "import duckdb, polars", imports.seconds, at_most=3
    )
    count = stfdb("sql", "SELECT count(*) FROM subevents", "--warehouse", warehouse, repeats=5).seconds
    yield Result("Cold `stfdb sql` count", count, "s", "import duckdb, polars", imports.seconds, at_most=3)
    shutil.rmtree(scratch)

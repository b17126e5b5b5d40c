"""Fixtures and rules for every test."""

import fcntl
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

import stfdb
from tests.samples import TINY_RUN, scardec_files, write_archive

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and reference outputs beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the real data and reference outputs in ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """Keep tests off the network and out of the user's cache and warehouse."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STFDB_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("STFDB_SCARDEC_URL", "http://127.0.0.1:9/scardec.tar.bz2")
        patch.setenv("STFDB_USGS_URL", "http://127.0.0.1:9/query")
        patch.setenv("STFDB_DANRE2019_URL", "http://127.0.0.1:9/USGS_STFS.tar.gz")
        patch.setenv("STFDB_INDEX_URL", "http://127.0.0.1:9/simple")
        patch.setenv("STFDB_REGIMES_URL", "http://127.0.0.1:9/regimes")
        patch.delenv("STFDB_WAREHOUSE", raising=False)
        patch.delenv("COLUMNS", raising=False)  # tables would be cut to the width of pytest's terminal
        yield


def _built_once(tmp_path_factory, name, fill):
    """A warehouse that one of the run's processes builds and all of them read."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "done").exists():
            fill(stfdb.Warehouse(folder / "data"), folder)
            (folder / "done").touch()
    return stfdb.open(folder / "data")


@pytest.fixture(scope="session")
def sample_db(tmp_path_factory, _isolated):
    """100 made-up earthquakes in both SCARDEC catalogs, 60 synthetic STFs and 8 small runs. Read only."""

    def fill(db, folder):
        db.build(
            [write_archive(folder / "release.tar.bz2", scardec_files(range(100)))],
            offline=True,
            ensembles="none",
        )
        db.synthesize(60, seed=1)
        db.simulate(ensemble="small", runs=8, **TINY_RUN)

    return _built_once(tmp_path_factory, "sample", fill)


@pytest.fixture(scope="session")
def real_db(tmp_path_factory, _isolated, shared):
    """Every real file, without simulations. Read only."""

    def fill(db, folder):
        with pytest.MonkeyPatch.context() as patch:  # the build copies the tectonic regimes into the cache
            patch.setenv("STFDB_CACHE", str(folder / "cache"))
            db.build([shared / "data"], offline=True, ensembles="none")

    return _built_once(tmp_path_factory, "real", fill)


@pytest.fixture
def db(tmp_path):
    """A warehouse that does not exist yet."""
    return stfdb.Warehouse(tmp_path / "data")


@pytest.fixture(scope="session")
def small_archive(tmp_path_factory):
    """A release of five made-up earthquakes."""
    return write_archive(tmp_path_factory.mktemp("release") / "release.tar.bz2", scardec_files(range(5)))


@pytest.fixture(scope="session")
def _small_db(tmp_path_factory, small_archive):
    built = stfdb.Warehouse(tmp_path_factory.mktemp("small") / "data")
    built.build([small_archive], offline=True, ensembles="none")
    return built


@pytest.fixture
def small_db(_small_db, tmp_path):
    """A test's own copy of a warehouse built from `small_archive`."""
    return stfdb.open(shutil.copytree(_small_db.path, tmp_path / "small"))


@pytest.fixture(scope="session")
def plane_db(_small_db, tmp_path_factory):
    """The small warehouse with three runs in three dimensions, as the ensemble `e`. Tests only read it."""
    from tests.solver.plane.cases import TINY_PLANE

    built = stfdb.open(shutil.copytree(_small_db.path, tmp_path_factory.mktemp("planes") / "data"))
    built.simulate(ensemble="e", runs=3, **TINY_PLANE)
    return built


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report

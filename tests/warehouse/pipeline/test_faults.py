"""After a kill, an interrupt or a full disk the warehouse is whole, and the next run ends well."""

import errno
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import stfdb
from stfdb.pipeline import derive
from stfdb.store.damage import damaged_parts
from stfdb.store.manifest import read_manifest
from tests.samples import TINY_RUN, scardec_files, write_archive
from tests.warehouse.pipeline import lean
from tests.warehouse.tools import all_rows, column, parquet_files, stfdb_cli

lean_products, lean_db, small_db = lean.lean_products, lean.lean_db, lean.small_db

SIMULATE = ("simulate", "--runs", 12, "--nodes", TINY_RUN["nodes"], "--domain-km", TINY_RUN["domain_km"])


@pytest.fixture(scope="module")
def next_release(tmp_path_factory):
    """Against `small_archive` it keeps two earthquakes, changes one, drops two and adds one."""
    files = scardec_files([0, 1, 7]) | scardec_files([2], seed=9)
    return write_archive(tmp_path_factory.mktemp("next") / "next.tar.bz2", files)


@pytest.fixture(scope="module")
def actions(next_release):
    """Each write as a command, and as a call."""
    return {
        "ingest": (("ingest", next_release), lambda db: db.ingest(next_release)),
        "decompose": (
            ("decompose", "--method", "low", "--threshold", 0.03),
            lambda db: db.add_method(stfdb.Method("low", threshold=0.03)),
        ),
        "simulate": (SIMULATE, lambda db: db.simulate(runs=12, **TINY_RUN)),
    }


@pytest.fixture(scope="module")
def undisturbed(lean_db, actions, tmp_path_factory):
    rows = {None: all_rows(lean_db)}
    for name, (_, call) in actions.items():
        db = stfdb.open(shutil.copytree(lean_db.path, tmp_path_factory.mktemp(name) / "data"))
        with lean.few_products():
            call(db)
        rows[name] = all_rows(db)
    return rows


@pytest.fixture(scope="module")
def interrupt():
    """Runs a command that signals itself, and returns its exit status and its error output."""
    words = [sys.executable, "-m", "tests.warehouse.pipeline.interrupted"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(words, cwd=Path(__file__).parents[3], text=True, **pipes) as driver:

        def run(*arguments):
            print(json.dumps(list(map(str, arguments))), file=driver.stdin, flush=True)
            return json.loads(driver.stdout.readline())

        yield run


def assert_recovers(db, call, expected):
    call(db)
    assert db.check() == []
    assert all_rows(db) == expected
    assert parquet_files(db) == set(column(db, "SELECT path FROM files"))


@pytest.mark.parametrize(
    ("action", "name", "event", "nth"),
    [
        ("ingest", "SIGKILL", "read", 3),
        ("ingest", "SIGKILL", "stage", 2),
        ("ingest", "SIGKILL", "derive", 2),
        ("ingest", "SIGKILL", "land", 10),
        ("ingest", "SIGKILL", "sweep", 1),
        ("ingest", "SIGINT", "read", 3),
        ("ingest", "SIGINT", "derive", 1),
        ("ingest", "SIGINT", "land", 10),
        ("decompose", "SIGKILL", "derive", 2),
        ("decompose", "SIGKILL", "commit", 1),
        ("decompose", "SIGINT", "stage", 4),
        ("decompose", "SIGINT", "commit", 1),
        ("simulate", "SIGKILL", "run", 1),
        ("simulate", "SIGKILL", "land", 3),
        ("simulate", "SIGKILL", "commit", 2),
        ("simulate", "SIGINT", "run", 1),
        ("simulate", "SIGINT", "commit", 2),
    ],
)
def test_a_signal_leaves_a_whole_state(small_db, actions, undisturbed, interrupt, action, name, event, nth):
    arguments, call = actions[action]
    status, errors = interrupt(name, event, nth, *arguments, "--warehouse", small_db.path)
    assert status == (130 if name == "SIGINT" else -signal.SIGKILL), errors
    assert "Traceback" not in errors
    assert small_db.check() == []
    if action == "simulate":  # here each run lands by itself
        assert column(small_db, "SELECT count(*) FROM simulations") == [1 if event == "commit" else 0]
    else:
        assert all_rows(small_db) in (undisturbed[None], undisturbed[action])
    assert_recovers(small_db, call, undisturbed[action])


@pytest.mark.parametrize("action", ["ingest", "decompose"])
def test_the_folder_is_whole_before_every_rename_and_removal(small_db, actions, action, monkeypatch):
    """A kill leaves the folder as it is between two system calls, so this covers every point of a write."""
    states = []

    def watched(call):
        def wrapper(*arguments, **options):
            assert damaged_parts(small_db.path, read_manifest(small_db.path)) == {}
            states.append(small_db.state)
            return call(*arguments, **options)

        return wrapper

    old = small_db.state
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", watched(os.replace))
        patch.setattr(os, "unlink", watched(os.unlink))
        actions[action][1](small_db)
    assert list(dict.fromkeys(states)) == [old, small_db.state]


def fill_disk_at(patch, nth):
    calls, fsync = iter(range(1, 10**9)), os.fsync

    def failing(descriptor):
        if next(calls) >= nth:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        fsync(descriptor)

    patch.setattr(os, "fsync", failing)


@pytest.mark.parametrize(
    ("action", "nth"), [("ingest", 1), ("ingest", 30), ("decompose", 8), ("simulate", 4)]
)
def test_a_full_disk_leaves_the_old_state(small_db, actions, undisturbed, action, nth, monkeypatch):
    call = actions[action][1]
    with monkeypatch.context() as patch, pytest.raises(stfdb.WarehouseError, match="No space left"):
        fill_disk_at(patch, nth)
        call(small_db)
    assert all_rows(small_db) == undisturbed[None]
    assert_recovers(small_db, call, undisturbed[action])


def test_a_write_that_the_system_cuts_short_is_one_message(small_db, actions, undisturbed):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    arguments, call = actions["decompose"]
    done = stfdb_cli(*arguments, "--warehouse", small_db.path, status=1, preexec_fn=limit)
    assert "unharmed" in done.stderr
    assert all_rows(small_db) == undisturbed[None]
    assert_recovers(small_db, call, undisturbed["decompose"])


def test_the_next_run_takes_up_finished_work(small_db, actions, undisturbed, monkeypatch):
    call = actions["decompose"][1]
    with monkeypatch.context() as patch, pytest.raises(stfdb.WarehouseError):
        fill_disk_at(patch, 4)  # after the first catalog's two files and their note
        call(small_db)
    groups, compute = [], derive.compute
    monkeypatch.setattr(derive, "compute", lambda task: groups.append(task[0].group) or compute(task))
    assert_recovers(small_db, call, undisturbed["decompose"])
    assert groups == ["scardec_optimal"]

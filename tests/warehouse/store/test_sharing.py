"""Several processes on one warehouse, and warehouses in odd places."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import stfdb
from stfdb.store.manifest import FORMAT_VERSION
from tests.samples import scardec_files, write_archive
from tests.warehouse.tools import all_rows, column, command, parquet_files, stfdb_cli

HOLD_THE_LOCK = """
import sys
from pathlib import Path
from stfdb.store.locks import writer_lock
with writer_lock(Path(sys.argv[1])):
    print("locked", flush=True)
    sys.stdin.read()
"""
READ_UNTIL_TOLD = """
import select, sys, stfdb
db, seen = stfdb.open(sys.argv[1]), set()
counts = "(SELECT count(*) FROM stfs), count(DISTINCT stf_id), (SELECT count(*) FROM decompositions)"
query = f"SELECT {counts} FROM stf_samples"
seen.add(db.sql(query).row(0))
print("reading", flush=True)
while not select.select([sys.stdin], [], [], 0)[0]:
    seen.add(db.sql(query).row(0))
print(sorted(seen | {db.sql(query).row(0)}))
"""


def start(program, *arguments):
    process = subprocess.Popen(
        [sys.executable, "-c", program, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    process.stdout.readline()
    return process


def test_a_reader_in_another_process_sees_only_whole_states(small_db, small_archive, tmp_path):
    before = all_rows(small_db)
    shorter = write_archive(tmp_path / "shorter.tar.bz2", scardec_files(range(2), seed=3))
    with start(READ_UNTIL_TOLD, small_db.path) as reader:
        for archive in (shorter, small_archive, shorter):
            small_db.ingest(archive)
        assert reader.communicate("stop")[0].strip() == "[(4, 4, 32), (10, 10, 80)]"
    small_db.ingest(small_archive)
    assert small_db.check() == []
    assert all_rows(small_db) == before


def test_an_open_connection_keeps_its_state_and_its_files_go_after_it(small_db):
    connection = small_db.connect()
    small_db.remove(catalog="scardec")
    count = "SELECT count(DISTINCT stf_id) FROM stf_samples"
    assert (connection.execute(count).fetchall(), column(small_db, count)) == ([(10,)], [5])
    del connection
    small_db.build(offline=True, ensembles="none")
    assert parquet_files(small_db) == set(column(small_db, "SELECT path FROM files"))


def test_a_second_writer_is_told_who_holds_the_lock_until_that_process_dies(small_db):
    with start(HOLD_THE_LOCK, small_db.path) as holder:
        with pytest.raises(stfdb.LockedError, match=f"process {holder.pid} on "):
            small_db.remove(catalog="scardec")
        assert column(small_db, "SELECT count(*) FROM stfs") == [10]
        holder.kill()
    small_db.remove(catalog="scardec")
    assert small_db.check() == []


def test_two_writers_at_once_lose_nothing(small_db, tmp_path):
    expected = stfdb.open(shutil.copytree(small_db.path, tmp_path / "expected"))
    archives = [write_archive(tmp_path / f"{n}.tar.gz", scardec_files([n])) for n in (8, 9)]
    writers = [
        subprocess.Popen(
            command("ingest", archive, "--warehouse", small_db.path), stderr=subprocess.PIPE, text=True
        )
        for archive in archives
    ]
    outcomes = [(writer.communicate()[1], writer.returncode) for writer in writers]
    for archive, (message, status) in zip(archives, outcomes, strict=True):
        expected.ingest(archive)
        if status:
            assert "is being written by" in message
            small_db.ingest(archive)
    assert small_db.check() == []
    assert all_rows(small_db) == all_rows(expected)


@pytest.mark.parametrize(
    "name", ["my data", 'it\'s "so"', "catalog=x", "a*", "a[1]?", "séismes 地震", "%20{a,b}"]
)
def test_a_warehouse_works_under_any_name_and_after_a_move(small_db, small_archive, tmp_path, name):
    expected = all_rows(small_db)
    shutil.copytree(small_db.path, tmp_path / "a1b")  # a decoy that the name would match as a pattern
    moved = stfdb.open(small_db.path.rename(tmp_path / name))
    assert all_rows(moved) == expected
    moved.remove(catalog="scardec")
    moved.ingest(small_archive)
    assert moved.check() == []
    assert all_rows(moved) == expected


def test_a_read_only_warehouse_answers_and_refuses_writes(small_db):
    for path in [small_db.path, *small_db.path.rglob("*")]:
        path.chmod(0o555 if path.is_dir() else 0o444)
    # Root ignores permissions unless it gives up the capability to.
    plain = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []

    def run(*arguments):
        words = [*plain, *command(*arguments, "--warehouse", small_db.path)]
        return subprocess.run(words, capture_output=True, text=True)

    assert run("sql", "SELECT count(*) AS n FROM stfs", "--format", "csv").stdout == "n\n10\n"
    assert run("check").returncode == 0
    refused = run("remove", "--catalog", "scardec")
    assert (refused.returncode, "Permission denied" in refused.stderr) == (1, True)
    assert "Traceback" not in refused.stderr


def test_another_time_zone_and_locale_give_the_same_rows(small_db, small_archive, db):
    abroad = {"TZ": "Pacific/Kiritimati", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    stfdb_cli("build", small_archive, "--offline", "--ensembles", "none", "--warehouse", db.path, env=abroad)
    assert all_rows(db) == all_rows(small_db)
    query = "SELECT count(*) AS n FROM events WHERE origin_time = TIMESTAMPTZ '1993-01-01 00:00:00+00'"
    assert stfdb_cli("sql", query, "--format", "csv", "--warehouse", db.path, env=abroad).stdout == "n\n1\n"
    assert "sigma_s" in stfdb_cli("schema", "methods", env=abroad).stdout


def test_a_newer_format_is_refused_and_left_alone(small_db):
    manifest = small_db.path / "manifest.json"
    manifest.write_text(json.dumps({"format_version": FORMAT_VERSION + 1, "tables": "unknown to us"}))
    files = parquet_files(small_db)
    for attempt in (lambda: stfdb.open(small_db.path), lambda: small_db.build(offline=True)):
        with pytest.raises(stfdb.WarehouseError, match="Upgrade stfdb"):
            attempt()
    assert parquet_files(small_db) == files


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_text('{"format_v')])
def test_a_lost_manifest_is_never_taken_for_an_empty_warehouse(small_db, harm):
    before = all_rows(small_db)
    harm(small_db.path / "manifest.json")
    with pytest.raises(stfdb.WarehouseError, match=r"Copy manifest\.copy\.json"):
        small_db.build(offline=True, ensembles="none")
    shutil.copy(small_db.path / "manifest.copy.json", small_db.path / "manifest.json")
    assert all_rows(small_db) == before

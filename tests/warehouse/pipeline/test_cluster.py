"""A real Dask cluster on loopback gives the rows of a local run."""

import os
import signal
from contextlib import contextmanager

import pytest
from distributed import Client, LocalCluster

import stfdb
from stfdb.pipeline import derive
from tests.samples import TINY_RUN
from tests.warehouse.tools import all_rows


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


class Killer(stfdb.Reporter):
    """Kills a worker that has tasks in hand, once in each long step."""

    def __init__(self, client):
        self.client, self.victims = client, {}

    @contextmanager
    def task(self, description, **_):
        def update(done, total):
            busy = [worker for worker, tasks in self.client.processing().items() if tasks]
            if busy and description not in self.victims:
                self.victims[description] = self.client.run(os.getpid, workers=busy[:1])[busy[0]]
                os.kill(self.victims[description], signal.SIGKILL)

        yield update


def work(db, archive):
    db.ingest(archive)
    db.simulate(runs=40, **TINY_RUN)
    return all_rows(db)


@pytest.fixture(scope="module")
def local_rows(tmp_path_factory, small_archive):
    return work(stfdb.Warehouse(tmp_path_factory.mktemp("local")), small_archive)


def test_a_cluster_gives_the_local_rows(client, local_rows, small_archive, tmp_path):
    assert work(stfdb.Warehouse(tmp_path, scheduler=client.scheduler.address), small_archive) == local_rows
    assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_a_killed_worker_changes_no_row(client, local_rows, small_archive, tmp_path, monkeypatch):
    monkeypatch.setattr(derive, "_CHUNK_MEMBERS", 1)
    killer = Killer(client)
    db = stfdb.Warehouse(tmp_path, scheduler=client.scheduler.address, reporter=killer)
    assert work(db, small_archive) == local_rows
    assert killer.victims
    assert db.check() == []


def test_an_address_without_a_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("stfdb.pipeline.workers._CONNECT_TIMEOUT_S", 0.5)
    with pytest.raises(stfdb.WarehouseError, match=r"127\.0\.0\.1:9"):
        stfdb.Warehouse(tmp_path, scheduler="tcp://127.0.0.1:9").simulate(**TINY_RUN)

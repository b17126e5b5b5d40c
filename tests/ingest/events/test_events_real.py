"""Event matching on all the real data, against ComCat's origin times."""

import csv
from dataclasses import replace
from datetime import datetime
from itertools import permutations

import pytest

from stfdb.ingest.events.assignment import Member, assign_events
from stfdb.ingest.events.completion import Completer
from stfdb.ingest.reading import read_path
from stfdb.ingest.records import EventRecord, StfRecord


def members_of(path):
    stfs = (record for record in read_path(path) if isinstance(record, StfRecord))
    return [Member(stf.stf_id, stf.catalog, stf.origin, stf.mw) for stf in stfs]


@pytest.fixture(scope="module")
def catalogs(shared):
    paths = ("scardec/sourcefunction_archive_all.tar.bz2", "usgs_2019", "finite_fault")
    return [members_of(shared / "data" / path) for path in paths]


@pytest.fixture(scope="module")
def completer(shared):
    records = [record for name in ("metadata", "comcat") for record in read_path(shared / "data" / name)]
    return Completer([record for record in records if isinstance(record, EventRecord)])


@pytest.fixture(scope="module")
def true_pairs(shared, catalogs):
    """Each `usgs_2019` STF with the SCARDEC STF that starts within a minute of its ComCat origin."""
    folder = shared / "data" / "metadata"
    with (folder / "comcat_subset.csv").open() as events, (folder / "usgs_2019_id_map.csv").open() as names:
        time_of = {row["id"]: datetime.fromisoformat(row["time"]) for row in csv.DictReader(events)}
        times = {row["stf_id"]: time_of[row["comcat_preferred_id"]] for row in csv.DictReader(names)}
    return {
        (f"usgs_2019:{name}", member.stf_id)
        for member in catalogs[0]
        for name, time in times.items()
        if member.catalog == "scardec" and abs((member.origin.origin_time - time).total_seconds()) < 60
    }


def load(catalogs):
    known = []
    for members in catalogs:
        for start in range(0, len(members), 2000):
            batch = members[start : start + 2000]
            known += [
                replace(m, event_id=id_) for m, id_ in zip(batch, assign_events(batch, known), strict=True)
            ]
    events = {}
    for member in known:
        events.setdefault(member.event_id, set()).add(member.stf_id)
    return list(events.values())


def pairs_in(events, one, other):
    return {
        (a, b) for event in events for a in event for b in event if a.startswith(one) and b.startswith(other)
    }


@pytest.mark.parametrize("order", list(permutations(range(3))))
@pytest.mark.parametrize("has_metadata", [False, True])
def test_the_catalogs_meet_on_their_common_earthquakes(catalogs, completer, true_pairs, order, has_metadata):
    if has_metadata:
        catalogs = [[replace(m, origin=completer.complete(m.origin, m.mw)) for m in ms] for ms in catalogs]
    events = load(catalogs[index] for index in order)

    twins = pairs_in(events, "scardec:", "scardec_optimal:")
    assert len(twins) == 3803
    assert all(a.partition(":")[2] == b.partition(":")[2] for a, b in twins)

    # From its date alone, Colima 1995 is out of reach: the two magnitudes differ by 0.31.
    missed = set() if has_metadata else {("usgs_2019:p00074vc", "scardec:19951009_153553")}
    assert pairs_in(events, "usgs_2019:", "scardec:") == true_pairs - missed

    for together in (
        {"scardec:20180928_100245", "scardec_optimal:20180928_100245"},
        {"scardec:20110311_054624", "usgs_2019:p000hvnu"},
        {"scardec:20161225_142227", "usgs_2019:10007mn3"},
        {"scardec:20160302_124948", "usgs_2019:10004u1y", "usgs:us10004u1y_1", "usgs:us10004u1y_2"},
        {"srcmod:s1992LANDER01COHE", "srcmod:s1992LANDERwald"},
    ):
        assert any(together <= event for event in events), together

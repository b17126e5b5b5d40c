"""Event matching on all the real data, against ComCat's origin times."""

import csv
from dataclasses import replace
from datetime import datetime

import pytest

from stfdb.ingest.events.assignment import Member, assign_events
from stfdb.schema.records import header_of


@pytest.fixture(scope="module")
def rows(real_db):
    return real_db.sql("FROM stored.stfs").to_dicts()


@pytest.fixture(scope="module")
def members(rows):
    """The STFs as their own files describe them, without metadata."""
    return [Member(row["stf_id"], row["catalog"], header_of(row), row["mw"]) for row in rows]


@pytest.fixture(scope="module")
def true_pairs(shared, members):
    """Each `usgs_2019` STF with the SCARDEC STF that starts within a minute of its ComCat origin."""
    folder = shared / "data" / "metadata"
    with (folder / "comcat_subset.csv").open() as events, (folder / "usgs_2019_id_map.csv").open() as names:
        time_of = {row["id"]: datetime.fromisoformat(row["time"]) for row in csv.DictReader(events)}
        times = {row["stf_id"]: time_of[row["comcat_preferred_id"]] for row in csv.DictReader(names)}
    return {
        (f"usgs_2019:{name}", member.stf_id)
        for member in members
        for name, time in times.items()
        if member.catalog == "scardec" and abs((member.origin.origin_time - time).total_seconds()) < 60
    }


def partition(stf_ids, event_ids):
    events = {}
    for stf_id, event_id in zip(stf_ids, event_ids, strict=True):
        events.setdefault(event_id, set()).add(stf_id)
    return set(map(frozenset, events.values()))


def load(*batches):
    known = []
    for batch in batches:
        known += batch
        known = [replace(m, event_id=e.event_id) for m, e in zip(known, assign_events(known), strict=True)]
    return partition([member.stf_id for member in known], [member.event_id for member in known])


def pairs_in(events, one, other):
    return {
        (a, b) for event in events for a in event for b in event if a.startswith(one) and b.startswith(other)
    }


def test_the_order_of_the_catalogs_does_not_matter(members):
    scardec, others = (
        [m for m in members if m.catalog.startswith("scardec") == is_it] for is_it in (True, False)
    )
    assert load(scardec, others) == load(others[::-1], scardec[::-1])


def test_scardec_lists_one_earthquake_twice(rows):
    flagged = {row["stf_id"] for row in rows if "likely_duplicate" in row["flags"]}
    assert flagged == {f"{c}:20110326_2249{s}" for c in ("scardec", "scardec_optimal") for s in (40, 41)}


@pytest.mark.parametrize("has_metadata", [False, True])
def test_the_catalogs_meet_on_their_common_earthquakes(rows, members, true_pairs, has_metadata):
    stored = partition([row["stf_id"] for row in rows], [row["event_id"] for row in rows])
    events = stored if has_metadata else load(members)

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

    kobe = {member.stf_id for member in members if "KOBE" in member.stf_id}
    assert len(kobe) == 9
    assert kobe | {"scardec:19950116_204652", "scardec_optimal:19950116_204652"} in events
    assert {frozenset({f"srcmod:s1997COLFI{n}hern"}) for n in (1, 2)} <= events

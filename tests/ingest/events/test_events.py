from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stfdb.ingest.events.assignment import Member, assign_events
from stfdb.ingest.events.completion import completed_origins
from stfdb.ingest.records import EventRecord, Origin, Source

NOON = datetime(2011, 3, 26, 12, 0, 0, tzinfo=UTC)
KM = 1 / 111.195  # degrees of latitude


def origin(seconds=0.0, km=0.0, ids=(), **more):
    """`seconds` after noon and `km` north of a fixed place; None leaves out the time of day or the place."""
    time = None if seconds is None else NOON + timedelta(seconds=seconds)
    place = (None, None) if km is None else (km * KM, 179.9)
    return Origin(time, (time or NOON).date(), *place, agency_ids=ids, **more)


def stf(stf_id, seconds=0.0, km=0.0, mw=7.0, ids=(), event_id=None):
    return Member(stf_id, stf_id.partition(":")[0], origin(seconds, km, ids), mw, event_id)


def ids_of(*members):
    return [event.event_id for event in assign_events(members)]


def settled(members):
    events = zip(members, assign_events(members), strict=True)
    return [replace(m, event_id=e.event_id, former_event_ids=e.former_event_ids) for m, e in events]


def load(*batches):
    """Each STF's event id after the batches have come one by one. No id on the way may be lost."""
    known, given_out = [], set()
    for batch in batches:
        known = settled([*known, *batch])
        given_out |= {member.event_id for member in known}
    holders = {(id_, m.event_id) for m in known for id_ in (m.event_id, *m.former_event_ids)}
    assert sorted(id_ for id_, _ in holders) == sorted(given_out)
    return {member.stf_id: member.event_id for member in known}


def partition(ids):
    return {frozenset(name for name in ids if ids[name] == event_id) for event_id in ids.values()}


def assert_in_any_order(*earthquakes):
    members = [member for earthquake in earthquakes for member in earthquake]
    expected = {frozenset(member.stf_id for member in earthquake) for earthquake in earthquakes}
    for order in permutations(members):
        assert partition(load(order)) == expected
        assert partition(load(*([member] for member in order))) == expected


def test_ids_are_readable():
    members = [stf("user:a", 7.9), stf("user:b", None, 500), stf("user:c", None, 900, ids=("us1",))]
    members += [
        Member("user:d", "user", Origin(), 7),
        Member("usgs:e", "usgs", Origin(agency_ids=("us2",)), 7),
    ]
    assert ids_of(*members) == ["20110326_120007", "20110326_b", "20110326_us1", "user:d", "us2"]


def test_two_earthquakes_in_one_second_get_two_ids():
    ids = load([stf("user:a")], [stf("user:b", km=5000)])
    assert ids == {"user:a": "20110326_120000", "user:b": "20110326_120000_2"}


@pytest.mark.parametrize(
    ("other", "is_same"),
    [
        ({"seconds": 16, "km": 99, "mw": 7.6}, True),
        ({"seconds": 17}, False),
        ({"km": 101}, False),
        ({"mw": 7.7}, False),
        ({"seconds": None, "km": 99, "mw": 7.3}, True),
        ({"seconds": None, "km": 11, "mw": 7.4}, False),
        ({"seconds": None, "km": 9, "mw": 7.5}, True),
        ({"seconds": None, "mw": 7.6}, False),
        ({"seconds": 3, "km": None, "mw": 7.3}, True),
        ({"seconds": 3, "km": None, "mw": 7.4}, False),
        ({"seconds": None, "km": None}, False),
        ({"seconds": 60, "km": 300, "mw": 6, "ids": ("us1",)}, True),
    ],
)
def test_the_stated_tolerances(other, is_same):
    a, b = stf("usgs:a", ids=("us0", "us1")), stf("user:b", **other)
    assert_in_any_order(*([[a, b]] if is_same else [[a], [b]]))


def test_matching_crosses_midnight_and_the_date_line():
    west = stf("user:b", 43_205)
    assert_in_any_order([stf("user:a", 43_195), replace(west, origin=replace(west.origin, longitude=-179.9))])


def test_scardec_entries_a_second_apart_stay_two_events_each_with_its_optimal_stf():
    pairs = [[stf(f"{c}:{s}", s, ids=("us1",)) for c in ("scardec", "scardec_optimal")] for s in (40, 41)]
    assert_in_any_order(*pairs)


def test_the_nearest_candidate_wins():
    ids = load([stf("scardec:0", 0), stf("scardec:9", 9)], [stf("user:a", 6)])
    assert ids["user:a"] == ids["scardec:9"] != ids["scardec:0"]
    ids = load([stf("user:a", 6)], [stf("scardec:0", 0), stf("scardec:9", 9)])
    assert ids["user:a"] == ids["scardec:9"] != ids["scardec:0"]


def test_a_swarm_does_not_chain_into_one_event():
    assert len(set(ids_of(*(stf(f"user:{n}", 10 * n) for n in range(6))))) == 3


def test_a_day_of_aftershocks_without_times_does_not_chain_into_one_event():
    ids = ids_of(*(stf(f"user:{n}", None, mw=5 + n / 4) for n in range(9)))
    assert len({ids[0], ids[4], ids[8]}) == 3


def test_models_of_one_earthquake_join():
    assert_in_any_order([stf("srcmod:a", None), stf("srcmod:b", None, 5, 7.2), stf("scardec:c", 100, 3)])
    assert_in_any_order([stf(f"usgs:us1_{n}", None, ids=("us1",)) for n in (1, 2)])


def test_same_day_doublets_stay_apart():
    assert_in_any_order([stf("usgs_2019:a", None)], [stf("usgs_2019:b", None, 20)])
    assert_in_any_order([stf("usgs:a", None, ids=("us1",))], [stf("usgs:b", None, ids=("us2",))])


def test_a_date_that_fits_two_earthquakes_matches_neither():
    doublet, dated = [stf("scardec:a"), stf("scardec:b", 3000, 20)], [stf("srcmod:c", None)]
    assert len(partition(load(doublet + dated))) == len(partition(load(doublet, dated))) == 3
    assert len(partition(load(dated, doublet))) == 3
    assert (
        len(partition(load([stf("scardec:a"), stf("usgs_2019:a", None), stf("usgs_2019:b", None, 9)]))) == 3
    )


def test_stfs_that_say_nothing_are_each_their_own_event():
    assert len(set(ids_of(*(Member(f"user:{n}", "user", Origin(), 7) for n in range(3))))) == 3


def dated(stf_id, day=26, km=0.0, mw=7.0, longitude=135.0, depth_km=None, ids=()):
    """An STF with a day of March 2011 and no time."""
    place = Origin(None, date(2011, 3, day), km * KM, longitude, depth_km, agency_ids=ids)
    return Member(stf_id, stf_id.partition(":")[0], place, mw)


def timed(stf_id, hours, longitude=135.0):
    """An STF that many hours into 26 March, in UTC."""
    member = stf(stf_id, 3600 * (hours - 12))
    return replace(member, origin=replace(member.origin, longitude=longitude))


@pytest.mark.parametrize(
    ("hours", "longitude", "day", "is_same"),
    [
        (20, 135, 27, True),  # Japan
        (8, 135, 27, False),
        (2, 135, 25, False),
        (3, -120, 25, True),  # California
        (23, -120, 27, False),
        (16.5, 80, 27, True),  # western China keeps the time of Beijing
        (12, -175, 27, True),  # Tonga has the date of the far side
        (5, 178, 25, True),  # and so have the western Aleutians
        (23, 135, 28, False),
    ],
)
def test_a_date_may_be_local(hours, longitude, day, is_same):
    a, b = timed("scardec:a", hours, longitude), dated("srcmod:b", day, longitude=longitude)
    assert_in_any_order(*([[a, b]] if is_same else [[a], [b]]))


def test_an_agencys_date_is_not_local():
    assert_in_any_order([timed("scardec:a", 20)], [dated("usgs:b", 27, ids=("us1",))])


def test_dates_a_day_apart_are_one_earthquake_only_at_one_place_or_under_one_tag():
    assert_in_any_order([dated("srcmod:a"), dated("srcmod:b", 27, 3), dated("srcmod:c", 27, 40)])
    assert_in_any_order([dated("srcmod:a")], [dated("srcmod:b", 27, 40)])
    assert_in_any_order([dated("srcmod:s2011SOMEWHabcd"), dated("srcmod:s2011SOMEWH01EFGH", 27, 40)])
    assert_in_any_order(*([dated(f"srcmod:{day}", day)] for day in (25, 26, 27)))


def test_one_author_gives_one_earthquake_one_hypocentre():
    first, second = dated("srcmod:s2011SHOCK1abcd"), dated("srcmod:s2011SHOCK2abcd", km=2, mw=7.2)
    assert_in_any_order([first], [second])
    assert_in_any_order([first], [dated("mine:s2011SHOCK102ABCD", depth_km=9)])
    assert_in_any_order([first, dated("srcmod:s2011SHOCK2abcd", mw=7.2)])
    assert_in_any_order([first, dated("srcmod:s2011SHOCK1efgh", km=3)], [second])
    assert_in_any_order([first], [second], [dated("user:either")])


@pytest.mark.parametrize("other", [{}, {"seconds": None}, {"km": None}])
def test_an_unknown_magnitude_fits_any_other(other):
    assert_in_any_order([stf("scardec:a"), stf("user:b", mw=None, **other)])


def test_a_number_in_a_list_is_no_agency_id():
    assert_in_any_order([stf("user:a", ids=("1",))], [stf("user:b", 9000, ids=("1",))])


def test_only_entries_that_would_otherwise_be_one_earthquake_are_likely_duplicates():
    members = [stf("scardec:a"), stf("scardec:b", 1, 0.3), stf("scardec:c", 40), stf("user:d", 40)]
    assert [event.is_likely_duplicate for event in assign_events(members)] == [True, True, False, False]


def test_a_replaced_stf_keeps_its_id():
    assert ids_of(stf("user:a", 30, event_id="20110326_a")) == ["20110326_a"]


def test_earthquakes_that_prove_to_be_one_keep_one_id_and_remember_the_other():
    apart = settled([stf("user:a"), stf("user:b", None, 150)])
    merged = settled([*apart, stf("user:c", 1, 75)])
    assert {(m.event_id, m.former_event_ids) for m in merged} == {("20110326_120000", ("20110326_b",))}
    assert [(m.event_id, m.former_event_ids) for m in settled(merged[:2])] == [
        (m.event_id, ()) for m in apart
    ]


def test_an_id_stays_with_the_stf_that_it_was_named_after():
    ids = load([stf("srcmod:c", None)], [stf("scardec:a")], [stf("scardec:b", 3000)])
    assert list(ids.values()) == ["20110326_c", "20110326_120000", "20110326_125000"]


def test_a_completed_stf_moves_to_the_event_that_it_now_matches():
    doublet = [stf("scardec:a", event_id="first"), stf("scardec:b", 3000, event_id="second")]
    assert ids_of(stf("srcmod:c", 3001, event_id="first"), *doublet) == ["second", "first", "second"]
    assert ids_of(stf("srcmod:c", 60, event_id="first"), *doublet) == ["20110326_120100", "first", "second"]


def test_an_id_with_the_date_of_another_earthquake_is_dropped():
    assert ids_of(stf("user:a", event_id="19990101_000000")) == ["20110326_120000"]


def test_a_fresh_id_never_takes_one_that_is_or_was_in_use():
    members = [stf("user:a"), stf("user:b", 1, 5000, event_id="20110326_120000")]
    assert ids_of(*members) == ["20110326_120000_2", "20110326_120000"]
    assert assign_events(members[:1], {"20110326_120000"})[0].event_id == "20110326_120000_2"


CROWD = st.lists(
    st.tuples(
        st.sampled_from(["scardec", "scardec_optimal", "usgs_2019", "usgs", "user"]),
        st.sampled_from([None, 0, 1, 10, 20]),
        st.sampled_from([None, 0, 60, 120]),
        st.sampled_from([(), (), ("us1",), ("us2",)]),
    ),
    max_size=10,
)


@given(CROWD, st.randoms())
def test_events_depend_on_no_order_and_survive_loading_again(crowd, random):
    members = [stf(f"{catalog}:{n}", s, km, ids=ids) for n, (catalog, s, km, ids) in enumerate(crowd)]
    shuffled, ids = random.sample(members, len(members)), load(members)
    assert load(shuffled) == ids
    assert partition(load(*([member] for member in shuffled))) == partition(ids)
    assert settled(settled(members)) == settled(members)


def complete(records, own, mw=7.0):
    return completed_origins([Member("user:a", "user", own, mw)], records)[0]


def record(format, key, *place, **more):
    return EventRecord(key, origin(*place, **more), Source("file", format, "0"))


PLANES = {
    "strike_deg": 10,
    "dip_deg": 20,
    "rake_deg": 90,
    "strike2_deg": 190,
    "dip2_deg": 70,
    "rake2_deg": 90,
}
COMCAT = record("comcat_csv", "hv1", 5, 3, ("hv1",), depth_km=12, region="Here", catalog_mw=7.0)
GCMT = record("ndk", "gcmtc1", 7, 9, ("gcmtc1",), depth_km=33, region="HERE", catalog_mw=7.1, **PLANES)
ALIASES = EventRecord("us1", Origin(agency_ids=("hv1", "us1")), Source("file", "id_map_csv", "0"))


@pytest.mark.parametrize("records", list(permutations([COMCAT, GCMT, ALIASES])))
def test_records_of_one_earthquake_combine_in_any_order(records):
    expected = origin(5, 3, ("us1", "gcmtc1", "hv1"), depth_km=12, region="Here", **PLANES)
    assert complete(records, Origin(agency_ids=("us1",)), 5.0) == expected


def test_completion_fills_only_what_is_missing():
    own = origin(None, 40, depth_km=0.0, strike_deg=300, dip_deg=45, rake_deg=0)
    filled = {"origin_time": COMCAT.origin.origin_time, "region": "Here", "agency_ids": ("gcmtc1", "hv1")}
    assert complete([COMCAT, GCMT], own, 7.1) == replace(own, **filled)


def test_completion_follows_the_matching_rule():
    later = record("comcat_csv", "hv2", 15, 3, ("hv2",), catalog_mw=7.0)
    records = [COMCAT, later, record("comcat_csv", "hv3", 43_201, 0, ("hv3",))]
    assert complete(records, origin(12), 7).agency_ids == ("hv2",)
    assert complete(records, origin(43_199), 7).agency_ids == ("hv3",)
    for unmatched in (origin(None), origin(40), origin(5, 200), Origin()):
        assert complete(records, unmatched, 7) == unmatched


def test_completion_turns_a_local_date_into_utc():
    evening = EventRecord("us1", timed("a:a", 20).origin, COMCAT.source)
    completed = complete([evening], dated("srcmod:b", 27).origin)
    assert (completed.origin_date, completed.origin_time.hour) == (date(2011, 3, 26), 20)


def test_one_record_does_not_give_its_time_to_two_shocks_of_its_day():
    shocks = [dated("srcmod:s2011SHOCK1abcd"), dated("srcmod:s2011SHOCK2abcd", km=2)]
    records = [EventRecord("us1", timed("a:a", 9).origin, COMCAT.source)]
    assert [origin.origin_time for origin in completed_origins(shocks, records)] == [None, None]
    assert completed_origins(shocks[:1], records)[0].origin_time.hour == 9

import csv
import io
import json
from dataclasses import astuple
from datetime import UTC, datetime
from pathlib import Path

import obspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import stfdb
from stfdb.ingest.events.assignment import Member
from stfdb.ingest.events.completion import completed_origins
from stfdb.ingest.fetch.usgs import fetch_usgs
from stfdb.ingest.reading import read_bytes, read_path
from stfdb.ingest.records import EventRecord, Origin, Rejection, StfRecord
from stfdb.pipeline import writer
from tests.ingest.fetch.servers import ComcatServer
from tests.ingest.stf_files import rows

WHEN = datetime(2015, 6, 1, 12, 30, 45, 500_000, tzinfo=UTC)
PLANES = (10, 20, 90, 190, 70, 90)
COMCAT_CSV = """time,latitude,longitude,depth,mag,magType,id,place
2015-06-01T12:30:45.500Z,-20.5,-70.25,25,7.5,mww,US1,"Off Río Loa, Chile"
"""
TENSOR_CSV = """stf_id,time,lat,lon,depth,mag,mrr,mtt,mpp,mrt,mrp,mtp
0000aaaa,2015-06-01 12:30:45.5,-20.5,-70.25,25,7.5,6.42788,-0.193824,-6.23405,-1.33022,-7.54407,-1.09923
"""
ID_MAP = "stf_id,comcat_preferred_id\n0000aaaa,hv1\n"
NDK = """PDEW 2015/06/01 12:30:45.5 -20.50  -70.25  25.0 6.3 7.4 OFF RIO LOA
C201506011230A   B:111  195  40 S:136  279  50 M:  0    0   0 CMT: 1 TRIHD:  9.0
CENTROID:     19.0 0.1 -20.86 0.01  -70.52 0.01  22.1  0.7 FREE S-20150603104822
27  1.286 0.023 -0.039 0.027 -1.247 0.029 -0.266 0.020 -1.509 0.020 -0.220 0.028
V10   2.000 65 100   0.000  0  10  -2.000 25 280   2.000  10 20   90 190 70   90
"""
QUAKEML = """<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2"
 xmlns:catalog="http://anss.org/xmlns/catalog/0.1"><eventParameters publicID="smi:a/all">
<event publicID="smi:a/1" catalog:eventsource="us" catalog:eventid="1">
<preferredOriginID>smi:a/o2</preferredOriginID>
<description><type>earthquake name</type><text>Off Río Loa</text></description>
<origin publicID="smi:a/o1"><time><value>2015-06-01T12:30:40Z</value></time></origin>
<origin publicID="smi:a/o2"><time><value>2015-06-01T12:30:45.5Z</value></time>
<latitude><value>-20.5</value></latitude><longitude><value>-70.25</value></longitude>
<depth><value>25000</value></depth></origin>
<magnitude publicID="smi:a/m1"><mag><value>6.3</value></mag><type>mb</type></magnitude>
<magnitude publicID="smi:a/m2"><mag><value>7.5</value></mag><type>Mww</type></magnitude>
<focalMechanism publicID="smi:a/f"><nodalPlanes><nodalPlane1><strike><value>10</value></strike>
<dip><value>20</value></dip><rake><value>90</value></rake></nodalPlane1></nodalPlanes></focalMechanism>
</event></eventParameters></q:quakeml>
"""
TENSOR = {"nodal-plane-1-strike": "10", "nodal-plane-1-dip": "20", "nodal-plane-1-slip": "90"}
FEATURE = {
    "type": "Feature",
    "id": "us1",
    "geometry": {"type": "Point", "coordinates": [-70.25, -20.5, 25]},
    "properties": {"time": 1433161845500, "mag": 7.5, "magType": "mww", "ids": ",at2,us1,"},
}
DETAIL = FEATURE["properties"] | {"products": {"moment-tensor": [{"properties": TENSOR}]}}
FAULTS = Path(__file__).parents[1] / "faults"
FDSN_TEXT = (FAULTS / "10a_fdsn_text.txt").read_text()
SAMPLES = {
    "comcat_csv": COMCAT_CSV,
    "tensor_csv": TENSOR_CSV,
    "ndk": NDK,
    "quakeml": QUAKEML,
    "comcat_json": json.dumps(FEATURE | {"properties": DETAIL}),
    "search": json.dumps({"type": "FeatureCollection", "features": [FEATURE]}),
    "id_map_csv": ID_MAP,
    "fdsn_text": FDSN_TEXT,
}


def records(text, encoding="utf-8"):
    return list(read_bytes(text.encode(encoding), "file"))


def origins(text, encoding="utf-8"):
    return [record.origin for record in records(text, encoding)]


def planes(origin):
    return astuple(origin)[8:14]


@pytest.mark.parametrize(
    ("sample", "ids", "has_planes"),
    [
        ("comcat_csv", ("us1",), False),
        ("tensor_csv", ("us0000aaaa",), True),
        ("ndk", ("gcmtc201506011230a",), True),
        ("quakeml", ("us1",), True),
        ("comcat_json", ("us1", "at2"), True),
        ("search", ("us1", "at2"), False),
    ],
)
def test_every_format_describes_the_same_earthquake(sample, ids, has_planes):
    [record] = records(SAMPLES[sample])
    assert astuple(record.origin)[:5] == (WHEN, WHEN.date(), -20.5, -70.25, 25)
    assert record.origin.catalog_mw == pytest.approx(7.5, abs=0.05)
    assert (record.key, record.origin.agency_ids) == (ids[0], ids)
    assert record.source.format == sample.replace("search", "comcat_search")
    assert planes(record.origin) == (pytest.approx(PLANES, abs=1e-3) if has_planes else (None,) * 6)


@pytest.mark.parametrize("order", [("comcat_json", "search"), ("search", "comcat_json")])
def test_a_search_and_a_detail_of_one_event_keep_the_planes_in_either_order(order, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "all_products", lambda methods: [])
    db = stfdb.Warehouse(tmp_path / "data")
    for sample in order:
        (tmp_path / f"{sample}.json").write_text(SAMPLES[sample])
        db.ingest([tmp_path / f"{sample}.json"])
    (tmp_path / "0000aaaa.newstf").write_text("2015.0 6.0 1.0 7.5 1e20 -20.5 -70.25\n" + rows())
    db.ingest([tmp_path / "0000aaaa.newstf"])
    assert db.sql("SELECT depth_km, strike_deg, dip_deg, rake_deg FROM stfs").rows() == [(25, 10, 20, 90)]


def test_the_id_map_gives_aliases_alone():
    assert origins(ID_MAP.replace("_", " ").title()) == origins(ID_MAP)
    assert origins(ID_MAP) == [Origin(agency_ids=("hv1", "us0000aaaa"))]


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_encodings_and_line_ends_change_nothing(sample, encoding):
    assert origins("\r\n" + SAMPLES[sample].replace("\n", "\r\n"), encoding) == origins(SAMPLES[sample])


@pytest.mark.parametrize(
    "text",
    [
        "My earthquakes\n\n" + COMCAT_CSV + ",,,,,,,\n# the end\n" + COMCAT_CSV.split("\n")[0],
        "ID;Place;Mag;Note;Depth (km);Lon;Lat;Time\n"
        "us1;Off Río Loa, Chile;7,5;;25;289,75;-20,5;2015/6/1 12:30:45,5",
        COMCAT_CSV.replace(",", "\t").replace("Loa\t", "Loa,").replace("12:30:45.500Z", "09:30:45.5-03:00"),
    ],
    ids=["title", "spreadsheet", "tabs"],
)
def test_a_table_as_people_save_it_reads_the_same(text):
    assert origins(text) == origins(COMCAT_CSV)


def test_ndk_takes_a_sixtieth_second_and_fields_that_touch():
    text = NDK.replace("2015/06/01 12:30:45.5", "2014/12/31 23:59:60.0").replace("20   90", "20-104")
    [origin] = origins("Title\n" + text.replace(" 25.0 6.3", " -1.1 6.3"))
    assert (origin.origin_time, origin.depth_km) == (datetime(2015, 1, 1, tzinfo=UTC), -1.1)
    assert (origin.dip_deg, origin.rake_deg, origin.catalog_moment_nm) == (20, -104, pytest.approx(2e20))


def test_quakeml_is_read_in_the_encoding_that_it_declares():
    assert origins(QUAKEML.replace("UTF-8", "GBK").replace("Off Río Loa", "四川"), "gbk")[0].region == "四川"


def test_a_centroid_gives_no_origin_time():
    text = QUAKEML.replace("</depth>", "</depth><type>centroid</type>")
    assert origins(text)[0].origin_time.second == 40
    [origin] = origins(text.replace("40Z</value></time>", "40Z</value></time><type>centroid</type>"))
    assert (origin.origin_time, origin.origin_date) == (None, WHEN.date())


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            COMCAT_CSV.replace("2015-06-01T", "01/06/2015 "),
            "line 2: '01/06/2015 12:30:45.500Z' is not a time",
        ),
        (COMCAT_CSV.replace("-20.5", "-120.5"), "line 2: the latitude is -120.5, outside"),
        (COMCAT_CSV.replace(",25,", ",deep,"), "line 2: the depth in km is 'deep'"),
        (COMCAT_CSV.replace('"', ""), "line 2: the row has 9 cells"),
        (COMCAT_CSV[:-40], "line 2: the row has"),
        (COMCAT_CSV.split("\n")[0], "no earthquakes"),
        (TENSOR_CSV.replace("6.42788", ""), "line 2: the moment tensor lacks mrr"),
        (ID_MAP.replace("0000aaaa", "1.00E+07"), "line 2: '1.00E+07' is not the name"),
        (NDK + NDK[:150], "line 8: the record has 3 lines, and NDK has 5"),
        (NDK.replace("2.000  10", "x"), "line 5: expected a version"),
        (NDK.replace("/06/", "/13/") + NDK, "line 1: '2015/13/01 12:30:45.5' is not a time"),
        (NDK.replace("-70.25", "west") + NDK, "line 1: expected an NDK record's"),
        (QUAKEML[:-30], "line 15: the XML is damaged or cut short"),
        (QUAKEML.replace(">20<", ">120<"), "event 1: the dip is 120"),
        (SAMPLES["search"][:-9], "line 1: the JSON is damaged or cut short"),
        (SAMPLES["search"].replace("1433161845500", "null"), "event 1: a ComCat event needs"),
        (SAMPLES["search"].replace("1433161845500", "1433161845.5"), "seems to be in seconds"),
    ],
    ids=range(17),
)
def test_a_fault_is_refused_with_its_place_and_cause(text, reason):
    [rejection] = [record for record in records(text) if isinstance(record, Rejection)]
    assert reason in rejection.reason


def three_records(sample, old, new):
    """A file of three records, of which the second is damaged."""
    if sample == "search":
        features = [json.dumps(FEATURE)] * 3
        return f'{{"features": [{features[0]}, {features[1].replace(old, new)}, {features[2]}]}}'
    text = SAMPLES[sample]
    start = text.index("<event ") if sample == "quakeml" else 0 if sample == "ndk" else text.index("\n") + 1
    end = text.index("</eventParameters>") if sample == "quakeml" else len(text)
    assert old in text[start:end]
    return text[:end] + text[start:end].replace(old, new) + text[start:]


@pytest.mark.parametrize(
    ("sample", "old", "new"),
    [
        ("comcat_csv", "-20.5", "south"),
        ("comcat_csv", ",25,", ',"25,'),
        ("tensor_csv", "6.42788,", ""),
        ("fdsn_text", "2005-01-02", "yesterday"),
        ("id_map_csv", "0000aaaa", "?"),
        ("ndk", "-70.25", "west"),
        ("ndk", "CENTROID", "?"),
        ("ndk", NDK.split("\n")[1] + "\n", ""),
        ("ndk", NDK.split("\n")[0] + "\n", ""),
        ("quakeml", "-20.5", "south"),
        ("search", "-20.5", "-120.5"),
    ],
    ids=range(11),
)
def test_one_bad_record_costs_only_itself(sample, old, new):
    found = records(three_records(sample, old, new))
    assert [type(record) for record in found] == [EventRecord, Rejection, EventRecord]
    assert found[0].origin == found[2].origin == origins(SAMPLES[sample])[0]


def test_many_bad_records_end_in_a_count():
    *named, count = records(COMCAT_CSV + "never,0,0,0,0,,,\n" * 1000)[1:]
    assert (len(named), count.reason) == (20, "980 more of its records cannot be read either.")


def test_an_explosion_is_an_event_without_planes():
    found = origins((FAULTS / "10e_one_explosion.xml").read_text())
    assert [(origin.origin_date.day, origin.depth_km, origin.dip_deg) for origin in found] == [
        (1, 9, None),
        (5, 9, None),
    ]
    assert planes(origins(TENSOR_CSV.split("7.5,")[0] + "7.5,1,1,1,0,0,0")[0]) == (None,) * 6


@pytest.mark.parametrize(
    "text",
    [
        FDSN_TEXT,
        FDSN_TEXT.replace("|", " | "),
        FDSN_TEXT.replace("Depth/km", "Depth/m").replace("33.0", "33000"),
        FDSN_TEXT.replace("ContributorID", "Contributor Id").replace("LocationName", " Location Name"),
        FDSN_TEXT.replace("123|", "123.0|").replace("NOWHERE", "\x1b[32mNOWHERE\x1b[0m\0"),
    ],
    ids=["plain", "spaced", "metres", "words", "pasted"],
)
def test_fdsn_text_keeps_its_depth_region_and_ids(text):
    [origin] = origins(text)
    assert (origin.depth_km, origin.region, origin.agency_ids) == (33, "NOWHERE", ("123", "us1"))


def test_two_lists_that_number_their_events_from_one_do_not_share_keys():
    assert records(FDSN_TEXT)[0].key != records(FDSN_TEXT.replace("2005", "2006"))[0].key


@pytest.mark.parametrize("sample", ["comcat_csv", "tensor_csv", "quakeml", "search"])
def test_a_magnitude_of_zero_is_unknown(sample):
    assert origins(SAMPLES[sample].replace("7.5", "0.0", 1))[0].catalog_mw is None


def test_quakeml_entities_are_never_resolved(tmp_path):
    (tmp_path / "other.txt").write_text("text of another file")
    doctype = f'<!DOCTYPE q [<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>\n<q:quakeml '
    [rejection] = records(QUAKEML.replace("<q:quakeml ", doctype).replace("Off Río Loa", "&e;"))
    assert rejection.reason.startswith("line 2: QuakeML has no DOCTYPE")


PIECES = [b"", b"\n", b",", b'"', b"-", b"9" * 400, b"nan", b"1e999", b"[", b"null", b"\\ud800", b"<", b"\0"]


@pytest.mark.parametrize("sample", SAMPLES)
@given(
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), st.sampled_from(PIECES) | st.binary()), max_size=3)
)
def test_any_damage_gives_records_or_a_clear_error(sample, edits):
    data = SAMPLES[sample].encode()
    for fraction, length, piece in edits:
        start = int(fraction * len(data))
        data = data[:start] + piece + data[start + length :]
    found = list(read_bytes(data, "file"))
    assert found
    for record in found:
        if isinstance(record, Rejection):
            assert "unexpectedly" not in record.reason
        else:
            assert record.key.encode()
            assert all(value == value for value in astuple(record.origin))


@pytest.mark.parametrize("by_way_of", ["NDK", "QUAKEML"])
def test_global_cmt_records_agree_with_obspy(shared, by_way_of):
    path = shared / "data" / "metadata" / "obspy_multiple_events.ndk"
    catalog, converted = obspy.read_events(path), io.BytesIO()
    catalog.write(converted, format="QUAKEML")
    found = read_path(path) if by_way_of == "NDK" else read_bytes(converted.getvalue(), "events.xml")
    for ours, event in zip((record.origin for record in found), catalog, strict=True):
        start, mechanism = event.origins[0], event.focal_mechanisms[0]
        assert (obspy.UTCDateTime(ours.origin_time), ours.latitude) == (start.time, start.latitude)
        assert ours.depth_km * 1000 == pytest.approx(start.depth)
        assert ours.catalog_moment_nm == pytest.approx(mechanism.moment_tensor.scalar_moment)
        assert ours.catalog_mw == pytest.approx(event.preferred_magnitude().mag, abs=0.006)
        assert ours.rake2_deg == mechanism.nodal_planes.nodal_plane_2.rake
        assert ours.agency_ids[0].startswith("gcmtc2013")


def test_the_real_metadata_completes_every_listed_usgs_model(shared):
    folder = shared / "data" / "metadata"
    events = list(read_path(folder))
    assert [type(event) for event in events] == [EventRecord] * (168 + 157 + 6 + 167)
    with (folder / "comcat_subset.csv").open() as times, (folder / "usgs_2019_id_map.csv").open() as names:
        time_of = {row["id"]: datetime.fromisoformat(row["time"]) for row in csv.DictReader(times)}
        expected = {
            f"us{row['stf_id']}": time_of[row["comcat_preferred_id"]] for row in csv.DictReader(names)
        }
    members = [Member(id_, "usgs", Origin(agency_ids=(id_,)), 7) for id_ in expected]
    completed = dict(zip(expected, completed_origins(members, events), strict=True))
    assert {id_: origin.origin_time for id_, origin in completed.items()} == expected
    assert sum(origin.rake2_deg is not None for origin in completed.values()) == 157


def test_recorded_replies_are_read_unless_they_hold_no_event(shared):
    found = list(read_path(shared / "data" / "comcat"))
    refused = [record.source_file for record in found if isinstance(record, Rejection)]
    assert refused == ["comcat/count.json", "comcat/search_empty.json"]
    tohoku = found[1].origin
    assert (tohoku.origin_time.isoformat(), tohoku.dip_deg) == ("2011-03-11T05:46:24.120000+00:00", 8)
    assert tohoku.title == "M 9.1 - 2011 Great Tohoku Earthquake, Japan"


def test_a_fetched_model_is_completed_by_the_event_beside_it(tmp_path, monkeypatch):
    monkeypatch.setenv("STFDB_CACHE", str(tmp_path))
    with ComcatServer() as comcat:
        monkeypatch.setenv("STFDB_USGS_URL", comcat.query_url)
        comcat.add_event("us0000aaaa", time=WHEN.isoformat())
        found = {type(record): record for record in read_path(fetch_usgs().folder)}
    assert set(found) == {EventRecord, StfRecord}
    stf = found[StfRecord]
    [origin] = completed_origins([Member(stf.stf_id, stf.catalog, stf.origin, stf.mw)], [found[EventRecord]])
    assert (stf.stf_id, origin.origin_time, origin.depth_km) == ("usgs:us0000aaaa", WHEN, 25)
    assert planes(origin) == PLANES

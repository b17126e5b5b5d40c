"""A reader from another package supplies curves, and gets ids, provenance and checks."""

import hashlib

import pytest

from stfdb.ingest import Curve, Origin, Reader, recognition
from stfdb.transforms.extensions import ExtensionWarning
from tests.ingest.stf_files import RATE, TIME, assert_is_the_triangle, records, refusal, stf, table


@pytest.fixture
def install(monkeypatch):
    def install(read, matches=lambda document: document.head.startswith("MINE")):
        monkeypatch.setattr(
            recognition, "extension_readers", lambda: {"mine": Reader("my_format", matches, read)}
        )

    return install


def test_a_curve_becomes_a_record_with_id_provenance_and_si_units(install):
    install(lambda *_: [Curve(TIME * 1000, RATE / 1e18, "ms", "1e25 dyne cm/s", "P", Origin(depth_km=9))])
    record = stf("MINE", "palu.x", catalog="lab")
    assert_is_the_triangle(record)
    assert (record.stf_id, record.origin.depth_km) == ("lab:palu_P", 9)
    [source] = record.sources
    assert vars(source) == {
        "source_file": "palu.x",
        "format": "my_format",
        "sha256": hashlib.sha256(b"MINE").hexdigest(),
    }


def test_its_curves_are_checked_one_by_one(install):
    install(lambda *_: [Curve(TIME, -RATE, label="a"), Curve(TIME, RATE / 1e9, "s", "Nm/s", "b")])
    bad, odd = records("MINE")
    assert "in 'a', sample 21: much of the curve is negative" in bad.reason
    assert odd.flags == ("implausible_duration",)


def test_it_can_refuse_a_file_and_must_not_swallow_one(install):
    def read(document, options):
        raise document.error("the step is missing.", 2)

    install(read)
    assert refusal("MINE") == "line 2: the step is missing."
    install(lambda *_: [])
    assert "my_format reader found nothing" in refusal("MINE")


@pytest.mark.parametrize(
    ("read", "matches"),
    [(lambda *_: 1 / 0, bool), (lambda *_: [(TIME, RATE)], bool), (list, lambda _: 1 / 0)],
)
def test_a_broken_one_is_named_and_stops_nothing_else(install, read, matches):
    install(read, matches)
    with pytest.warns(ExtensionWarning, match="mine of stfdb.readers"):
        assert_is_the_triangle(stf(table()))

"""What editors, exports and copying leave in a file changes nothing, or is refused for its true cause."""

import json
import unicodedata

import numpy as np
import pytest

from tests.ingest import stf_files as files
from tests.ingest.readers.test_metadata import COMCAT_CSV, NDK, SAMPLES, origins
from tests.ingest.stf_files import TEXT_FILES, assert_is_the_triangle, records, refusal, stf, table

FULL_WIDTH = str.maketrans("0123456789()", "０１２３４５６７８９（）")


def assert_same_stf(found, clean):
    np.testing.assert_array_equal(found.time_s, clean.time_s)
    np.testing.assert_array_equal(found.moment_rate_nm_s, clean.moment_rate_nm_s)
    assert (found.origin, found.flags) == (clean.origin, clean.flags)


@pytest.mark.parametrize("name", TEXT_FILES)
@pytest.mark.parametrize("padding", ["\x1a", "\0" * 3], ids=["DOS end of file", "NULs"])
def test_padding_at_the_end_changes_nothing(name, padding):
    assert_same_stf(stf(TEXT_FILES[name] + padding, name), stf(TEXT_FILES[name], name))


@pytest.mark.parametrize("stray", [b"\0", b"\x81", b"\xe9"])
def test_a_stray_byte_in_a_comment_spoils_no_other_character(stray):
    text = table("Time (s),Moment rate (×10¹⁸ N·m s⁻¹)", scale=1e-18)
    assert_is_the_triangle(stf(b"# Palu" + stray + b"\n" + text.encode()))


def test_a_nul_within_a_number_is_refused_with_its_line():
    assert refusal(table().replace("\n1.5,", "\n1\0.5,")).startswith("line 5: the time is")


def test_full_width_digits_and_brackets_are_read():
    assert_is_the_triangle(stf(table("time (ms),rate (Nm/s)", time=1000 * files.TIME).translate(FULL_WIDTH)))
    assert_is_the_triangle(stf(table().replace("\n1.5,", "\n１．５,")))
    assert origins(COMCAT_CSV.replace("-20.5", "－２０．５")) == origins(COMCAT_CSV)


def numbers_as_text(text):
    return json.dumps(json.loads(text, parse_int=str, parse_float=str))


def test_json_numbers_given_as_text_are_read():
    assert_same_stf(stf(numbers_as_text(files.geojson())), stf(files.geojson()))
    assert origins(numbers_as_text(SAMPLES["comcat_json"])) == origins(SAMPLES["comcat_json"])


@pytest.mark.parametrize(
    ("text", "region"),
    [
        (NDK.replace("LOA", "LOA\0\0"), "OFF RIO LOA"),
        (unicodedata.normalize("NFD", COMCAT_CSV), "Off Río Loa, Chile"),
        (f"```csv\n{COMCAT_CSV}```\n", "Off Río Loa, Chile"),
    ],
    ids=["NUL padding", "separate accents", "code fence"],
)
def test_a_region_is_stored_in_one_spelling(text, region):
    assert [origin.region for origin in origins(text)] == [region]


def test_the_encoding_option_reads_a_region_in_another_code_page():
    [record] = records(
        COMCAT_CSV.replace("Off Río Loa, Chile", "Камчатка").encode("cp1251"), encoding="cp1251"
    )
    assert record.origin.region == "Камчатка"


@pytest.mark.parametrize("pasted", ["```json\n", "// saved from ComCat\n"])
def test_a_line_above_json_is_named_as_the_fault(pasted):
    assert refusal(pasted + SAMPLES["search"]).startswith("line 1: the JSON is damaged")


@pytest.mark.parametrize("options", [{}, {"dt_s": 0.5, "units": "1e18 Nm/s"}])
def test_time_is_not_taken_for_a_rate_whose_column_is_empty(options):
    assert "no column of moment rate" in refusal(table(template="{},"), **options)


def test_mixed_decimal_marks_are_named_as_the_fault():
    reason = refusal(table("time;rate (Nm/s)", "{};{:.6e}").replace("\n1.5;", "\n1,5;"))
    assert reason.startswith("line 5: the time is '1,5', but the table's decimal mark is '.'")


@pytest.mark.parametrize("time", ["", "n/a", "about 0"])
def test_a_damaged_first_row_is_not_taken_for_a_row_of_units(time):
    assert refusal(table(f"time (s),rate (Nm/s)\n{time},1.0e+02")).startswith("line 2: the time is")

"""SCARDEC, .newstf and .mr files, and what is refused or flagged in any curve."""

import re
from datetime import UTC, date, datetime

import numpy as np
import pytest

from stfdb.ingest.errors import ReadError, ReadWarning
from stfdb.ingest.options import ReadOptions
from stfdb.ingest.reading import read
from stfdb.transforms.errors import ParameterError
from tests.ingest import stf_files as files
from tests.ingest.stf_files import RATE, SCARDEC_NAME, TIME, assert_is_the_triangle, refusal, stf


def test_scardec_file_gives_its_curve_and_header():
    record = stf(files.scardec(), SCARDEC_NAME)
    assert_is_the_triangle(record)
    assert (record.stf_id, record.flags) == ("scardec:20140102_030405", ())
    origin = record.origin
    assert origin.origin_time == datetime(2014, 1, 2, 3, 4, 5, tzinfo=UTC)
    assert (origin.latitude, origin.longitude, origin.depth_km) == (-43.406, -73.941, 31)
    assert (origin.catalog_moment_nm, origin.catalog_mw) == (1.1e20, 7.294)
    assert (origin.dip_deg, origin.rake2_deg, origin.region) == (22, 87, "OFF COAST, W. CHILE")


@pytest.mark.parametrize(
    ("name", "catalog", "stf_id"),
    [
        (SCARDEC_NAME.replace("moy", "opt"), None, "scardec_optimal:20140102_030405"),
        (SCARDEC_NAME, "mine", "mine:20140102_030405"),
        (SCARDEC_NAME.replace("moy", "opt"), "mine", "mine_optimal:20140102_030405"),
        ("Chile's 'M7.3'; é.txt", None, "user:Chile's 'M7.3'; é"),
        ("chile_7.3", None, "user:chile_7.3"),
    ],
)
def test_only_scardecs_own_file_names_go_to_its_catalogs(name, catalog, stf_id):
    assert stf(files.scardec(), name, catalog=catalog).stf_id == stf_id


def test_a_second_of_60_carries_into_the_next_year():
    origin = stf(files.scardec(when="2014 12 31 23 59 60.0")).origin
    assert (origin.origin_time, origin.origin_date) == (datetime(2015, 1, 1, tzinfo=UTC), date(2015, 1, 1))


def test_a_negative_depth_is_kept_and_touching_fields_are_parted():
    origin = stf(files.scardec(source="-1.1 1.100E+20 7.294 360 21-104 173 68 -87")).origin
    assert (origin.depth_km, origin.dip_deg, origin.rake_deg) == (-1.1, 21, -104)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"when": "2014 13 02 03 04 05.0"}, "line 1: 2014 13 2 3 4 5 is not a date"),
        ({"when": "2014 01 02 03 04"}, "line 1: this line of a SCARDEC header must hold 8"),
        ({"source": "31. 1.1E+20 7.3"}, "line 2: this line of a SCARDEC header must hold 9"),
        ({"source": "31. 1.1E+20 7.3 360 122 96 173 68 87"}, "line 2: the dip is 122"),
    ],
)
def test_a_bad_scardec_header_is_refused_with_its_line(changes, expected):
    assert refusal(files.scardec(**changes)).startswith(expected)


def test_newstf_gives_a_day_and_an_id_but_no_time():
    record = stf(files.newstf(), "10001rvu.newstf")
    assert_is_the_triangle(record)
    origin = record.origin
    assert (record.stf_id, origin.agency_ids) == ("usgs_2019:10001rvu", ("us10001rvu",))
    assert (origin.origin_date, origin.origin_time, origin.longitude) == (date(2015, 3, 29), None, 152.58)


@pytest.mark.parametrize(
    "content", [files.old_mr(), files.new_mr(), files.new_mr("{:8.2f}:\t{:.4e}")], ids=["old", "new", "colon"]
)
def test_mr_files_of_both_eras_give_the_same_curve(content):
    record = stf(content, "us7000abcd_2.mr", units="Nm/s")
    assert_is_the_triangle(record)
    assert (record.stf_id, record.origin.agency_ids) == ("usgs:us7000abcd_2", ("us7000abcd",))
    assert record.flags == ()


def test_an_mr_file_in_newton_metres_without_its_header_is_not_shrunk():
    record = stf(files.rows(), "mine.mr")
    assert_is_the_triangle(record)
    assert record.flags == ("units_inferred",)


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t") if "(N m/s)" not in text else text,
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no last newline": lambda text: text.rstrip(),
    "fortran": lambda text: text.replace("E+", "D+"),
    "latin-1 comment": lambda text: (text if text[0] == "{" else "# séisme\n" + text).encode("latin-1"),
    "title": lambda text: text if text[0] == "{" else "My earthquake of 2014\n" + text,
}


@pytest.mark.parametrize("name", files.TEXT_FILES)
@pytest.mark.parametrize("change", SAVED_AS)
def test_files_as_people_save_them_give_the_same_record(name, change):
    clean, saved = stf(files.TEXT_FILES[name], name), stf(SAVED_AS[change](files.TEXT_FILES[name]), name)
    np.testing.assert_array_equal(saved.time_s, clean.time_s)
    np.testing.assert_array_equal(saved.moment_rate_nm_s, clean.moment_rate_nm_s)
    assert (saved.stf_id, saved.origin, saved.flags) == (clean.stf_id, clean.origin, clean.flags)


@pytest.mark.parametrize("separator", [";", "\t", " "])
def test_scardec_saved_with_decimal_commas_is_the_same(separator):
    record = stf(files.scardec().replace(".", ",").replace(" ", separator))
    assert_is_the_triangle(record)
    assert record.origin == stf(files.scardec()).origin


def test_scardec_saved_as_csv_with_quoted_decimal_commas_is_the_same():
    cells = files.scardec().replace(" ", "|").replace(".", ",")
    text = re.sub(r"[^|\n]*,[^|\n]*", r'"\g<0>"', cells).replace("|", ",")
    assert stf(text).origin == stf(files.scardec()).origin
    assert_is_the_triangle(stf(text))


def changed(values, index, value):
    values = values.copy()
    values[index] = value
    return values


@pytest.mark.parametrize(("make", "first_line"), [(files.scardec, 3), (files.table, 2)])
@pytest.mark.parametrize(
    ("changes", "sample", "cause"),
    [
        ({"rate": changed(RATE, 7, np.nan)}, 7, "NaN"),
        ({"rate": changed(RATE, 7, np.inf)}, 7, "inf"),
        ({"time": changed(TIME, 7, 1)}, 7, "time goes back from 3 s to 1 s"),
        ({"time": changed(TIME, 7, 3)}, 7, "repeated"),
        ({"rate": -RATE}, 20, "negative"),
        ({"rate": 0 * RATE}, None, "zero everywhere"),
        ({"rate": RATE.cumsum()}, None, "cumulative moment"),
        ({"time": TIME[:2], "rate": RATE[:2]}, None, "at least 3 samples"),
    ],
)
def test_what_is_not_an_stf_is_refused_with_place_and_cause(make, first_line, changes, sample, cause):
    reason = refusal(make(**changes))
    assert cause in reason
    assert sample is None or reason.startswith(f"line {first_line + sample}:")


def test_line_numbers_count_blank_lines_and_comments():
    text = files.scardec(rate=changed(RATE, 7, np.nan)).replace("\n1.0 ", "\n\n# note\n1.0 ")
    assert refusal(text).startswith("line 12:")


def test_small_negative_rates_are_kept_and_flagged():
    record = stf(files.scardec(rate=changed(RATE, 1, -1e16)))
    assert (record.moment_rate_nm_s[1], record.flags) == (-1e16, ("negative_rate",))


@pytest.mark.parametrize("make", [files.scardec, files.table])
@pytest.mark.parametrize("kept", [0, 2, 5, 9, 14, 15, 16])
def test_a_file_cut_within_a_row_keeps_its_whole_rows_and_is_flagged(make, kept):
    text = make()
    record = stf(text[: text.index("\n15.0") + 1 + kept])
    np.testing.assert_array_equal(record.moment_rate_nm_s, RATE[:30])
    assert record.flags == ("cut_short",)


def test_a_boxcar_is_not_taken_for_cumulative_moment():
    assert stf(files.table(rate=np.full(41, 5e18))).moment_nm == pytest.approx(1e20)


def test_read_gives_the_one_stf_or_raises_with_the_line(tmp_path):
    (tmp_path / "a.txt").write_text(files.rows())
    with pytest.warns(ReadWarning, match="time unit s"):
        assert read(str(tmp_path / "a.txt"), units="Nm/s", catalog="mine").stf_id == "mine:a"
    (tmp_path / "b.txt").write_text(files.scardec())
    with pytest.raises(ReadError, match="more than one STF"):
        read(tmp_path)
    (tmp_path / "b.txt").write_text(files.scardec(time=changed(TIME, 7, 1)))
    with pytest.raises(ReadError, match=r"b\.txt, line 10: time goes back") as caught:
        read(tmp_path / "b.txt")
    assert caught.value.line == 10
    with pytest.raises(ReadError, match="no such file"):
        read(tmp_path / "missing")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\n \n", "empty"),
        (b"time,rate\n", "no rows of numbers"),
        (b"time,rate (x1e18 Nm/s)\n", "no rows of numbers"),
        (b'{"type": "FeatureCollection", "features": [1]}', "this is JSON"),
        (b"<!DOCTYPE html>\n<h1>404</h1>", "web page"),
        (bytes(range(256)), "not recognised"),
        (files.zipped({"[Content_Types].xml": "<a/>"}), "Save the table as CSV"),
    ],
)
def test_other_files_are_refused_for_what_they_are(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    "option",
    [
        {"units": "m/s"},
        {"time_units": "Nm/s"},
        {"dt_s": 0},
        {"decimal": ";"},
        {"encoding": "hex"},
        {"mw": 1e18},
        {"moment_nm": float("nan")},
        {"moment_nm": 1e18, "mw": 6},
        {"time_origin": "peak"},
        {"name": " "},
    ],
)
def test_a_bad_option_is_named_as_its_flag(option):
    with pytest.raises(ParameterError, match="--" + next(iter(option)).replace("_", "-")):
        ReadOptions(**option)

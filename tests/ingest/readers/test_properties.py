"""Any bytes give an STF or a clear error, whichever parser they reach."""

import re
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stfdb.ingest.records import Rejection, StfRecord
from tests.ingest import stf_files as files

BINARY = {
    "a.sac": lambda: files.written(files.trace(), "SAC"),
    "a.mseed": lambda: files.written(files.trace(), "MSEED", reclen=256),
    "a.parquet": files.parquet,
    "a.tar": lambda: files.tar({"a.csv": files.table()})[:3072],
    "a.tar.xz": lambda: files.tar({"a.csv": files.table()}, "xz"),
    "a.zip": lambda: files.zipped({"a.csv": files.table()}),
}
TOKENS = [
    "",
    *[
        "0",
        "-1",
        "1.5",
        "nan",
        "inf",
        "1e308",
        "-1e308",
        "1e-320",
        "999",
        "99999999999",
        "null",
        "[]",
        "{}",
        "x",
        ",",
        ";",
        "#",
        "%",
        '"',
        "(",
        "\x00",
        "é",
    ],
    "\n",
]
PLACES = st.integers(0, 10**6)


@cache
def valid(name):
    return BINARY[name]() if name in BINARY else files.TEXT_FILES[name].encode()


def assert_stf_or_clear_error(content, name):
    found = files.records(content, name)
    assert found
    for record in found:
        if isinstance(record, Rejection):
            assert "unexpectedly" not in record.reason
            assert record.reason.isprintable()
            assert len(record.reason) < 1500
        elif isinstance(record, StfRecord):
            assert np.isfinite(record.moment_rate_nm_s).all()
            assert (np.diff(record.time_s) > 0).all()
            assert all(np.isfinite(v) for v in vars(record.origin).values() if isinstance(v, float))


def with_tokens(text, edits):
    parts = re.split(r"([\s,]+)", text)
    for place, token in edits:
        parts[place % len(parts)] = token
    return "".join(parts)


@pytest.mark.parametrize("name", [*files.TEXT_FILES, *BINARY])
@given(kept=PLACES, tail=st.binary(max_size=200))
def test_any_bytes_after_any_start_of_a_valid_file(name, kept, tail):
    assert_stf_or_clear_error(valid(name)[: kept % len(valid(name))] + tail, name)


@pytest.mark.parametrize("name", [*files.TEXT_FILES, *BINARY])
@given(edits=st.lists(st.tuples(PLACES, st.integers(0, 255)), min_size=1, max_size=4))
def test_a_valid_file_with_bytes_changed(name, edits):
    content = bytearray(valid(name))
    for place, byte in edits:
        content[place % len(content)] = byte
    assert_stf_or_clear_error(bytes(content), name)


@pytest.mark.parametrize("name", files.TEXT_FILES)
@given(edits=st.lists(st.tuples(PLACES, st.sampled_from(TOKENS)), min_size=1, max_size=4))
def test_a_valid_file_with_fields_changed(name, edits):
    assert_stf_or_clear_error(with_tokens(files.TEXT_FILES[name], edits), name)


@given(
    rates=st.lists(st.floats(0, 1e19), min_size=1, max_size=30),
    separator=st.sampled_from([",", ";", "\t", " ", "|"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "latin-1"]),
    has_commas=st.booleans(),
)
def test_a_table_gives_back_the_very_numbers_written(rates, separator, encoding, has_commas):
    rates = [0.0, 1.5e19, *rates, 0.0]
    text = f"time{separator}rate_Nm_s\n" + "".join(f"{i / 8}{separator}{r!r}\n" for i, r in enumerate(rates))
    text = text.replace(".", ",") if has_commas and separator != "," else text
    assert list(files.stf(text.encode(encoding)).moment_rate_nm_s) == rates

"""A guarded reading keeps to its limits, and names what it left out."""

import gzip
import io
import zipfile

import pytest

import stfdb
from stfdb.sandbox import process, reading

HEADING = "time_s,moment_rate_nm_s\n"


def test_an_archive_is_read_up_to_the_limits_and_the_rest_is_named():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a_long.csv", HEADING + "".join(f"{n}e-4,1e18\n" for n in range(200_001)))
        for number in range(reading.MAX_RECORDS):
            archive.writestr(f"b{number}.csv", HEADING + "0,0\n1,2e17\n2,1e17\n3,0\n")
    stfs, problems = stfdb.read_guarded(packed.getvalue(), "many.zip")
    assert len(stfs) == reading.MAX_RECORDS - 1
    assert "200,001 samples, and the limit here is 200,000" in problems[0]
    assert "only its first 500 records" in problems[1]


def test_reading_is_stopped_at_the_time_limit():
    stfs, problems = stfdb.read_guarded(b"1 2", "slow.txt", timeout_s=0.001)
    assert not stfs
    assert problems[0].startswith("Reading slow.txt was stopped at the time limit of 0.001 s")


@pytest.mark.parametrize("system_enforces", [True, False], ids=["as on Linux", "as on macOS"])
def test_a_small_file_that_unpacks_to_a_huge_one_meets_the_memory_cap(monkeypatch, system_enforces):
    if not system_enforces:
        monkeypatch.setattr(process, "_system_limits", lambda limits: [])
    packed = gzip.compress(b"0 1\n" * 2**18) * 200  # 200 MB, which is within the limit on a file's size
    stfs, problems = stfdb.read_guarded(packed, "huge.txt.gz", memory_bytes=250 << 20)
    assert not stfs
    assert problems[0].startswith("Reading huge.txt.gz was stopped at the memory limit of 250 MB")

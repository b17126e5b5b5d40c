"""Folders and archives: labels, clutter, damage and limits."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import threading
import zipfile
from pathlib import Path

import numpy as np
import pytest

from stfdb.ingest import limits
from stfdb.ingest.reading import read_bytes, read_path
from stfdb.ingest.records import Rejection
from tests.ingest import stf_files as files
from tests.ingest.stf_files import records, refusal, stf, table, tar, zipped

CLUTTER = ("._a.csv", ".DS_Store", "__MACOSX/a.csv", ".git/config", "FCTs_20140102_030405_X/cmt.png")


def label(record):
    return record.source_file if isinstance(record, Rejection) else record.sources[0].source_file


def noisy_tables(count):
    """Tables of 10 kB that hardly compress."""
    random = np.random.default_rng(0)
    return {f"{i}.csv": table() + f"# {random.bytes(5000).hex()}\n" for i in range(count)}


@pytest.mark.parametrize("kind", ["", "gz", "bz2", "xz", "zip"])
def test_an_archive_gives_its_members_and_skips_clutter(kind):
    members = {
        "./x/a.csv": table(),
        "cmt.png": b"\x89PNG\0\0",
        "../b.csv": table(),
        **dict.fromkeys(CLUTTER, "?"),
    }
    found = records(zipped(members) if kind == "zip" else tar(members, kind), "any")
    assert [label(record) for record in found] == ["any/x/a.csv", "any/cmt.png", "any/../b.csv"]
    assert [isinstance(record, Rejection) for record in found] == [False, True, False]


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_compressed_file_may_be_several_streams(module):
    data = table().encode()
    record = stf(module.compress(data[:100]) + module.compress(data[100:]), "palu.csv.gz")
    files.assert_is_the_triangle(record)
    assert (record.name, label(record)) == ("palu", "palu.csv.gz")


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_every_method_of_zip_is_read(method):
    files.assert_is_the_triangle(stf(zipped(noisy_tables(1), method)))


@pytest.mark.parametrize("dialect", [tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_long_names_and_links_in_every_dialect_of_tar(dialect):
    name, content, file = f"{'d' * 90}/{'é' * 40}.csv", table().encode(), io.BytesIO()
    member, link = tarfile.TarInfo(name), tarfile.TarInfo("link")
    member.size, link.type, link.linkname = len(content), tarfile.SYMTYPE, "elsewhere"
    with tarfile.open(fileobj=file, mode="w", format=dialect) as archive:
        archive.addfile(link)
        archive.addfile(member, io.BytesIO(content))
    rejection, record = records(file.getvalue(), "t")
    assert ("link" in rejection.reason, label(record)) == (True, f"t/{name}")


def test_archives_nest_up_to_the_limit():
    content = table()
    for level in range(limits.MAX_NESTING):
        content = zipped({"z": content}) if level % 2 else tar({"t": content}, "gz")
    assert label(stf(content, "a")) == "a/z/t/z/t"
    assert "nested deeper" in refusal(zipped({"z": content}))


def test_a_folder_is_read_in_order_and_nothing_in_it_hangs(tmp_path, monkeypatch):
    root = tmp_path / "data"
    for name in ("b/2.csv", "b/1.csv", os.fsdecode(b"caf\xe9.csv"), *CLUTTER):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(table())
    (root / "b/up").symlink_to(root)
    (root / "loop").symlink_to("loop")
    os.mkfifo(root / "pipe")
    monkeypatch.chdir(root)
    found = list(read_path(Path()))
    assert [label(r) for r in found] == [
        f"data/{n}" for n in ("b/1.csv", "b/2.csv", r"caf\xe9.csv", "loop", "pipe")
    ]
    assert [isinstance(record, Rejection) for record in found] == [False, False, False, True, True]


def test_an_empty_folder_or_archive_says_so(tmp_path):
    assert "no files" in next(read_path(tmp_path)).reason
    assert "no files" in refusal(zipped({}))


@pytest.mark.parametrize("kind", ["", "gz", "xz"])
@pytest.mark.parametrize("fraction", [0.5, 0.61, 0.83])
def test_a_cut_archive_gives_its_good_members_then_a_rejection(kind, fraction):
    content = tar(noisy_tables(20), kind)
    *good, last = records(content[: int(fraction * len(content))], "cut")
    assert len(good) >= 20 * fraction - 3
    assert [record.name for record in good] == [str(i) for i in range(len(good))]
    assert (last.source_file, "cut short" in last.reason) == ("cut", True)


def test_damage_that_tarfile_takes_for_the_end_is_reported():
    content = tar({"a.csv": table(), "b.csv": table()})
    second = content.index(b"b.csv")
    packed = gzip.compress(content)
    wrong_checksum = packed[:-8] + bytes(4) + packed[-4:]
    for damaged in content[:second], content.replace(b"b.csv", b"c.csv"), wrong_checksum:
        last = records(damaged, "t")[-1]
        assert (last.source_file, "damaged" in last.reason) == ("t", True)


def test_a_damaged_member_does_not_end_its_archive():
    for pack in tar, zipped:
        bad, good = records(pack({"a.gz": gzip.compress(table().encode())[:-30], "b.csv": table()}), "t")
        assert (bad.source_file, good.name) == ("t/a.gz", "b")
    bad, good = records(zipped({"a": files.scardec(), "b": table()}, 0).replace(b"2014", b"2015"), "t")
    assert ("CRC" in bad.reason, good.name) == (True, "b")


def test_closing_the_generator_ends_the_background_thread():
    def is_running():
        return any(thread.name == "stfdb-decompress" for thread in threading.enumerate())

    found = read_bytes(tar(noisy_tables(300), "gz"), "big")
    assert next(found).name == "0"
    assert is_running()
    found.close()
    assert not is_running()


@pytest.mark.parametrize(
    ("limit", "value", "content", "cause"),
    [
        ("MAX_FILE_BYTES", 500, table(), "larger than the limit"),
        ("MAX_FILE_BYTES", 10**5, gzip.compress(b"0 0\n" * 10**6), "larger than the limit"),
        ("MAX_UNPACKED_BYTES", 1000, zipped(noisy_tables(2)), "unpacks to more"),
        ("MAX_UNPACKED_BYTES", 1000, tar(noisy_tables(2), "gz"), "unpacks to more"),
        ("MAX_UNPACKED_BYTES", 10**4, tar({"a": gzip.compress(b"0 0\n" * 10**4)}), "unpacks to more"),
        ("MAX_MEMBERS", 1, zipped(noisy_tables(2)), "members"),
    ],
    ids=lambda value: str(value)[:18] if len(str(value)) < 30 else "",
)
def test_sizes_beyond_the_limits_are_refused(monkeypatch, limit, value, content, cause):
    monkeypatch.setattr(limits, limit, value)
    assert cause in refusal(content)


def test_too_many_samples_and_endless_lines_are_refused():
    assert "limit of 2,000,000 samples" in refusal("0 1\n" * (limits.MAX_SAMPLES + 1))
    assert "line is longer" in refusal(files.scardec() + "1 " * limits.MAX_LINE_CHARACTERS)


def test_a_large_archive_on_disk_is_unpacked_in_the_background_and_damage_is_reported(tmp_path):
    whole = tar(noisy_tables(300), "gz")
    (tmp_path / "whole.tgz").write_bytes(whole)
    (tmp_path / "cut.tgz").write_bytes(whole[:-100_000])
    assert len(whole) > 2**20 + 100_000
    assert [record.name for record in read_path(tmp_path / "whole.tgz")] == [str(n) for n in range(300)]
    *good, last = read_path(tmp_path / "cut.tgz")
    assert (len(good) > 250, last.source_file, "ends too soon" in last.reason) == (True, "cut.tgz", True)

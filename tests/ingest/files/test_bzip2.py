"""bzip2 on all cores gives what Python's own decompressor gives, or fails where that does."""

import bz2
import io
import threading
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

from stfdb.ingest.files import bzip2
from stfdb.ingest.files.compression import decompressed_ahead

TEXT = np.random.default_rng(0).bytes(600_000).hex().encode()
PACKED = bz2.compress(TEXT, 1)  # blocks of 100 kB


@pytest.fixture(params=["in memory", "on disk"])
def opened(request, tmp_path):
    """Gives bytes as a file. One on disk is unpacked by another process."""
    with ExitStack() as stack:

        def on_disk(packed):
            (tmp_path / "packed").write_bytes(packed)
            return stack.enter_context((tmp_path / "packed").open("rb"))

        yield io.BytesIO if request.param == "in memory" else on_disk


def unpack(file):
    file.read(16)  # as the caller has, to recognise it
    return decompressed_ahead(file, bz2.BZ2Decompressor)


def test_a_sound_file_needs_no_plain_decompressor(opened):
    assert b"".join(bzip2.unpacked(opened(PACKED))) == TEXT


@pytest.mark.parametrize("read_bytes", [2**21, 70_001])
def test_blocks_that_start_at_any_bit_are_unpacked_one_by_one(monkeypatch, read_bytes):
    monkeypatch.setattr(bzip2, "_READ_BYTES", read_bytes)
    blocks = list(bzip2.unpacked_blocks(io.BytesIO(PACKED).read))
    assert (len(blocks), b"".join(blocks)) == (13, TEXT)


def test_streams_laid_end_to_end_may_be_of_any_length():
    parts = [b"", *(TEXT[:n] for n in range(1, 40)), b"", bytes(3_000_000)]
    packed = b"".join(map(bz2.compress, parts))
    assert b"".join(bzip2.unpacked_blocks(io.BytesIO(packed).read)) == b"".join(parts)


def test_a_mark_that_occurs_by_chance_loses_and_repeats_nothing(monkeypatch):
    find, by_chance = bzip2._marks, 4 * len(PACKED) + 3
    monkeypatch.setattr(bzip2, "_marks", lambda data: {*find(data), by_chance})
    assert b"".join(unpack(io.BytesIO(PACKED))) == TEXT


def test_padding_after_the_last_stream_is_passed_over(opened):
    assert b"".join(unpack(opened(PACKED + bytes(100)))) == TEXT


def flipped(position):
    return PACKED[:position] + bytes([PACKED[position] ^ 1]) + PACKED[position + 1 :]


@pytest.mark.parametrize(
    "damaged",
    [PACKED[:300_000], PACKED[:-3], PACKED[:-10], flipped(300_000), flipped(len(PACKED) - 2)],
    ids=["cut", "cut in the checksum", "no end mark", "a wrong bit", "a wrong checksum"],
)
def test_damage_is_reported_after_the_blocks_before_it(opened, damaged):
    chunks = []
    with pytest.raises((OSError, EOFError)):
        for chunk in unpack(opened(damaged)):
            chunks.append(chunk)
    assert b"".join(chunks).startswith(TEXT[:400_000])


def test_closing_ends_every_thread_and_process(opened):
    others = psutil.Process().children()
    chunks = unpack(opened(PACKED * 40))
    next(chunks)
    chunks.close()
    assert set(psutil.Process().children()) <= set(others)
    assert [thread for thread in threading.enumerate() if "decompress" in thread.name] == []

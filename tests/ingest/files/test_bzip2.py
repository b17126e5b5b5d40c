"""bzip2 on all cores gives what Python's own decompressor gives, or fails where that does."""

import bz2
import io
import threading

import numpy as np
import pytest

from stfdb.ingest.files import bzip2
from stfdb.ingest.files.compression import decompressed_ahead

TEXT = np.random.default_rng(0).bytes(600_000).hex().encode()
PACKED = bz2.compress(TEXT, 1)  # blocks of 100 kB


def unpack(packed):
    return decompressed_ahead(io.BytesIO(packed), bz2.BZ2Decompressor)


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
    assert b"".join(unpack(PACKED)) == TEXT


def test_padding_after_the_last_stream_is_passed_over():
    assert b"".join(unpack(PACKED + bytes(100))) == TEXT


def flipped(position):
    return PACKED[:position] + bytes([PACKED[position] ^ 1]) + PACKED[position + 1 :]


@pytest.mark.parametrize(
    "damaged",
    [PACKED[:300_000], PACKED[:-3], PACKED[:-10], flipped(300_000), flipped(len(PACKED) - 2)],
    ids=["cut", "cut in the checksum", "no end mark", "a wrong bit", "a wrong checksum"],
)
def test_damage_is_reported_after_the_blocks_before_it(damaged):
    chunks = []
    with pytest.raises((OSError, EOFError)):
        for chunk in unpack(damaged):
            chunks.append(chunk)
    assert b"".join(chunks).startswith(TEXT[:400_000])


def test_closing_ends_every_thread():
    chunks = unpack(PACKED)
    next(chunks)
    chunks.close()
    assert [thread for thread in threading.enumerate() if "decompress" in thread.name] == []

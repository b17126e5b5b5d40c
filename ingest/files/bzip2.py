"""Unpack bzip2 on all the cores that the reader of its content leaves free.

A bzip2 stream is a row of independent blocks, which start at any bit. Each is wrapped here as a stream of its
own, for `bz2` to unpack on a thread. The library indexed_bzip2 does the same, no faster, but it has to be
compiled from source on recent Pythons.
"""

import bz2
import io
import mmap
import os
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import IO

import numpy as np

_BLOCK_MARK, _END_MARK = 0x314159265359, 0x177245385090
_HEADER_BITS, _MARK_BITS, _CHECKSUM_BITS = 32, 48, 32
_READ_BYTES = 2**21  # more than the largest block
_PIPE_BYTES = 2**20
_MAX_THREADS = 16  # a block can unpack to 45 MB, so this bounds the memory

# Wherever a mark starts, it fills the next pair of bytes. Each pair's value, and the mark's bits before it:
_PAIRS = [(mark >> 32 - lead & 0xFFFF, lead) for mark in (_BLOCK_MARK, _END_MARK) for lead in range(16)]
_LEADS = {pair: {lead for other, lead in _PAIRS if other == pair} for pair, _ in _PAIRS}
_IS_IN_MARK = np.isin(np.arange(2**16), list(_LEADS))


def unpacked(file: IO[bytes]) -> Generator[bytes, None, None]:
    """`unpacked_blocks` of a whole file. One on disk is unpacked by another process, which runs this module.

    Threads beside the reader would spend a third of their time waiting for the interpreter's lock.
    """
    if not isinstance(file, io.BufferedReader):
        file.seek(0)
        yield from unpacked_blocks(file.read)
        return
    with subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=file,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        pipesize=_PIPE_BYTES,
        start_new_session=True,  # so that Ctrl-C is not taken for damage
    ) as child:
        assert child.stdout is not None
        try:
            yield from iter(partial(child.stdout.read, _PIPE_BYTES), b"")
            if child.wait():
                raise OSError("the blocks could not be unpacked")
        finally:
            child.kill()


def _unpack_standard_input() -> None:
    with mmap.mmap(0, 0, access=mmap.ACCESS_READ) as file:  # leaves the parent's place in the file alone
        sys.stdout.buffer.writelines(unpacked_blocks(file.read))


def unpacked_blocks(read: Callable[[int], bytes]) -> Generator[bytes, None, None]:
    """The content of bzip2 streams laid end to end, a block at a time, with every checksum verified.

    Raises OSError or ValueError if the data is damaged. It also does for some sound data: one that is
    followed by other bytes, or that holds a mark by chance. Only a plain decompressor can tell these apart.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    n_threads = min(max(cores - 1, 1), _MAX_THREADS)  # the reader is the slowest part, and needs a whole core
    pool = ThreadPoolExecutor(n_threads, thread_name_prefix="stfdb-decompress")
    running: deque[Future[bytes]] = deque()
    try:
        for stream in _single_block_streams(read):
            running.append(pool.submit(bz2.decompress, stream))
            if len(running) > n_threads + 1:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _single_block_streams(read: Callable[[int], bytes]) -> Iterator[bytes]:
    combined, has_ended = 0, False
    for bits, n_bits in _pieces(read):
        n_rest = n_bits - _MARK_BITS - _CHECKSUM_BITS
        mark, checksum = divmod(bits >> n_rest, 1 << _CHECKSUM_BITS)
        has_ended = mark == _END_MARK
        if mark == _BLOCK_MARK:
            combined = (combined << 1 & 0xFFFFFFFF | combined >> 31) ^ checksum
            padding = -n_bits % 8
            ending = (_END_MARK << _CHECKSUM_BITS | checksum) << padding
            n_ending = _MARK_BITS + _CHECKSUM_BITS + padding
            yield b"BZh9" + (bits << n_ending | ending).to_bytes((n_bits + n_ending) // 8)
        elif has_ended and checksum == combined and n_rest < 8 + _HEADER_BITS:
            combined = 0
        else:
            raise OSError("the blocks do not make a whole stream")
    if not has_ended:
        raise OSError("the last stream has no end")


def _pieces(read: Callable[[int], bytes]) -> Iterator[tuple[int, int]]:
    """The bits from each mark to the next, or to the end, as an integer and its length."""
    data, start = b"", _HEADER_BITS
    while more := read(_READ_BYTES):
        data += more
        for stop in sorted(bit for bit in _marks(data) if bit > start):
            yield _bits(data, start, stop), stop - start
            start = stop
        data, start = data[start // 8 :], start % 8
        if len(data) > _READ_BYTES:
            raise OSError("a block has no end")
    yield _bits(data, start, 8 * len(data)), 8 * len(data) - start


def _marks(data: bytes) -> Iterator[int]:
    """The bits at which a mark starts."""
    pairs = np.frombuffer(data, ">u2", len(data) // 2)
    for index in np.flatnonzero(_IS_IN_MARK.take(pairs)).tolist():
        for lead in _LEADS[int(pairs[index])]:
            start, stop = 16 * index - lead, 16 * index - lead + _MARK_BITS
            if start >= 0 and stop <= 8 * len(data) and _bits(data, start, stop) in (_BLOCK_MARK, _END_MARK):
                yield start


def _bits(data: bytes, start: int, stop: int) -> int:
    return int.from_bytes(data[start // 8 : (stop + 7) // 8]) >> -stop % 8 & (1 << stop - start) - 1


if __name__ == "__main__":
    _unpack_standard_input()

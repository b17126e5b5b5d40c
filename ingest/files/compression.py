"""gzip, bzip2 and xz as streams of bounded chunks, unpacked beside the reader where that pays.

`gzip.open`, `bz2.open` and `lzma.open` would be shorter, but they cannot limit the memory that an xz header
asks for, and on a thread they wait for the interpreter's lock after every 8 kB.
"""

import bz2
import lzma
import queue
import threading
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from typing import IO, Protocol

from . import bzip2

_CHUNK_BYTES = 2**21
_CHUNKS_AHEAD = 32


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, /, max_length: int) -> bytes: ...


class _Gzip:
    """zlib's decompressor, keeping its unused input as those of bz2 and lzma do."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(wbits=31)
        self.eof = False
        self.unused_data = b""

    def decompress(self, data: bytes, /, max_length: int) -> bytes:
        chunk = self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        return chunk


def decompressor_for(start: bytes) -> Callable[[], _Decompressor] | None:
    """What unpacks a stream that starts so, or None if it is not compressed."""
    if start.startswith(b"\x1f\x8b\x08"):
        return _Gzip
    if start.startswith(b"BZh") and start[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return bz2.BZ2Decompressor
    if start.startswith(b"\xfd7zXZ\0"):
        return lambda: lzma.LZMADecompressor(memlimit=2**29)
    return None


def decompressed(
    read: Callable[[int], bytes], new: Callable[[], _Decompressor]
) -> Generator[bytes, None, None]:
    """The content of one or more compressed streams laid end to end.

    Chunks start small, so that little good data is lost with one that is damaged, and grow for speed.
    """
    decompressor, data, total = new(), b"", 0
    while True:
        chunk = decompressor.decompress(data, max_length=min(max(total // 8, 4096), _CHUNK_BYTES))
        data = b""
        if chunk:
            total += len(chunk)
            yield chunk
        if decompressor.eof:
            data = decompressor.unused_data
            data += read(16) if len(data) < 16 else b""
            if decompressor_for(data) is None:
                return
            decompressor = new()
        elif not chunk:
            data = read(min(max(total // 8, 16_384), _CHUNK_BYTES))
            if not data:
                raise EOFError("it ends too soon")


def decompressed_ahead(file: IO[bytes], new: Callable[[], _Decompressor]) -> Generator[bytes, None, None]:
    """The same as `decompressed` for a whole file that can seek, with other threads doing the work."""

    def chunks() -> Generator[bytes, None, None]:
        n_given = 0
        if new is bz2.BZ2Decompressor:
            # After a failure the plain decompressor starts over, and either goes further or names the fault.
            with suppress(OSError, ValueError), closing(bzip2.unpacked(file)) as blocks:
                for block in blocks:
                    for start in range(0, len(block), _CHUNK_BYTES):
                        yield block[start : start + _CHUNK_BYTES]
                    n_given += len(block)
                return
        file.seek(0)
        for chunk in decompressed(file.read, new):
            if rest := chunk[n_given:]:
                yield rest
            n_given = max(n_given - len(chunk), 0)

    return _in_background(chunks())


def _in_background(chunks: Generator[bytes, None, None]) -> Generator[bytes, None, None]:
    """The same chunks, made ahead by a thread that ends when this generator is closed."""
    ready: queue.Queue[bytes | Exception | None] = queue.Queue(_CHUNKS_AHEAD)
    stop = threading.Event()

    def work() -> None:
        try:
            for chunk in chunks:
                ready.put(chunk)
                if stop.is_set():
                    return
            ready.put(None)
        except Exception as error:
            ready.put(error)
        finally:
            chunks.close()

    thread = threading.Thread(target=work, name="stfdb-decompress", daemon=True)
    thread.start()
    try:
        while (item := ready.get()) is not None:
            if isinstance(item, Exception):
                raise item
            yield item
    finally:
        stop.set()
        while not ready.empty():
            ready.get()
        thread.join()


class ChunkStream:
    """Chunks as a file that can be peeked at, and read or skipped forwards."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._buffer = b""
        self._start = 0
        self._position = 0
        self._failure: Exception | None = None

    def peek(self, size: int) -> bytes:
        if self._start + size > len(self._buffer):
            parts = [self._buffer[self._start :]]
            held = len(parts[0])
            while held < size and (chunk := self._next()):
                parts.append(chunk)
                held += len(chunk)
            self._buffer, self._start = b"".join(parts), 0
        return self._buffer[self._start : self._start + size]

    def read(self, size: int) -> bytes:
        data = self.peek(size)
        self._start += len(data)
        self._position += len(data)
        return data

    def tell(self) -> int:
        return self._position

    def seek(self, position: int) -> int:
        if position < self._position:
            raise OSError("a member's size is wrong")
        while self._position < position and self.read(min(position - self._position, _CHUNK_BYTES)):
            pass
        return self._position

    def _next(self) -> bytes:
        # A generator that has raised looks as if it had ended well, so the failure is kept.
        if self._failure is not None:
            raise self._failure
        try:
            return next(self._chunks, b"")
        except Exception as error:
            self._failure = error
            raise

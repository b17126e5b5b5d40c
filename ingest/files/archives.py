"""The files inside zip, tar and compressed files, streamed within limits and never written to disk."""

import io
import lzma
import re
import stat
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import IO, TypeAlias, cast

from .. import limits
from ..records import Rejection
from .compression import ChunkStream, decompressed, decompressed_ahead, decompressor_for
from .tar_headers import TarHeader, starts_tar

Entry: TypeAlias = tuple[str, bytes] | Rejection  # a file's label and content, or why there is none

_DAMAGE = (OSError, EOFError, ValueError, OverflowError, IndexError, RuntimeError, struct.error)
_DAMAGE_IN_ARCHIVE = (*_DAMAGE, tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)
_CLUTTER = frozenset({".DS_Store", "Thumbs.db", "desktop.ini"})
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_BACKGROUND_BYTES = 2**20
_READ_BYTES = 2**18


class _LimitError(Exception):
    """An archive that holds too much. It ends the reading of the outermost archive."""


@dataclass
class _Budget:
    """What one archive, with all those inside it, has held so far."""

    size: int = 0
    members: int = 0

    def spend(self, size: int, members: int = 1) -> None:
        self.size += size
        self.members += members
        if self.size > limits.MAX_UNPACKED_BYTES:
            raise _LimitError(f"unpacks to more than the limit of {limits.MAX_UNPACKED_BYTES / 2**30:g} GiB")
        if self.members > limits.MAX_MEMBERS:
            raise _LimitError(f"has more than the limit of {limits.MAX_MEMBERS:,} members")


def printable(name: str) -> str:
    """A file's name as valid UTF-8 without control characters."""
    if name.isprintable():
        return name
    name = name.encode("utf-8", "surrogateescape" if _is_escaped(name) else "replace").decode(
        "utf-8", "backslashreplace"
    )
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: f"\\x{ord(match[0]):02x}", name)


def _is_escaped(name: str) -> bool:
    return not re.search("[\ud800-\udc7f\udd00-\udfff]", name)


def is_hidden_folder(name: str) -> bool:
    return name == "__MACOSX" or (name.startswith(".") and name != "..")


def is_clutter(folder: str, name: str) -> bool:
    """Whether a file is one that systems leave about, or the beachball beside SCARDEC's STFs."""
    return name.startswith("._") or name in _CLUTTER or (name == "cmt.png" and folder.startswith("FCTs_"))


def unpack(file: IO[bytes], label: str, size: int) -> Generator[Entry, None, None]:
    """The files in an archive, or the file itself. `file` can seek and holds `size` bytes."""
    try:
        yield from _entries(file.read, label, size, _Budget(), 0, file)
    except _LimitError as error:
        yield Rejection(label, f"the archive {error}. Unpack it, or split it.")


def _entries(
    read: Callable[[int], bytes], label: str, size: int, budget: _Budget, depth: int, file: IO[bytes] | None
) -> Iterator[Entry]:
    """The files in a stream. Damage is reported once, for the outermost stream that has it."""
    failures: list[Exception] = []

    def chunks() -> Iterator[bytes]:
        try:
            yield from iter(lambda: read(_READ_BYTES), b"")
        except _DAMAGE_IN_ARCHIVE as error:
            failures.append(error)
            raise

    try:
        stream = ChunkStream(chunks())
        if (new := decompressor_for(stream.peek(16))) is None:
            yield from _contents(stream, label, size, budget, depth, file)
        elif depth >= limits.MAX_NESTING:
            yield _too_deep(label)
        else:
            is_large = size > _BACKGROUND_BYTES
            inner = decompressed_ahead(file, new) if file and is_large else decompressed(stream.read, new)
            with closing(inner):
                stream = ChunkStream(inner)
                if starts_tar(stream.peek(512)):
                    yield from _tar(stream, label, budget, depth + 1)
                else:
                    yield from _entries(stream.read, label, 0, budget, depth + 1, None)
    except _DAMAGE_IN_ARCHIVE as error:
        if failures and depth:
            raise failures[0] from None
        yield _damaged(label, error)


def _contents(
    stream: ChunkStream, label: str, size: int, budget: _Budget, depth: int, file: IO[bytes] | None
) -> Iterator[Entry]:
    start = stream.peek(512)
    is_tar, is_zip = starts_tar(start), start.startswith(_ZIP_STARTS)
    if (is_tar or is_zip) and depth >= limits.MAX_NESTING:
        yield _too_deep(label)
    elif is_tar:
        yield from _tar(stream, label, budget, depth + 1)
    elif is_zip and file:
        yield from _zip(file, label, budget, depth + 1)
    elif size > limits.MAX_FILE_BYTES or (data := _whole(stream, budget, size)) is None:
        yield _too_large(label)
    elif is_zip:
        yield from _zip(io.BytesIO(data), label, budget, depth + 1)
    else:
        yield label, data


def _whole(stream: ChunkStream, budget: _Budget, declared: int) -> bytes | None:
    """All of a stream, or None beyond the limit. What no header declared is counted here."""
    buffer = io.BytesIO()
    while buffer.tell() <= limits.MAX_FILE_BYTES and (chunk := stream.read(_READ_BYTES)):
        buffer.write(chunk)
    budget.spend(max(buffer.tell() - declared, 0), members=0)
    return buffer.getvalue() if buffer.tell() <= limits.MAX_FILE_BYTES else None


def _member_label(archive: str, name: str) -> str | None:
    """The label of a member, or None for clutter."""
    parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")] or ["unnamed"]
    if is_clutter(parts[-2] if len(parts) > 1 else archive.rpartition("/")[2], parts[-1]):
        return None
    return None if any(map(is_hidden_folder, parts[:-1])) else f"{archive}/{printable('/'.join(parts))}"


def _tar(stream: ChunkStream, label: str, budget: _Budget, depth: int) -> Iterator[Entry]:
    most_at_once = min(_READ_BYTES, limits.MAX_FILE_BYTES)
    with tarfile.TarFile(fileobj=cast(IO[bytes], stream), tarinfo=TarHeader, encoding="utf-8") as tar:
        while (member := tar.next()) is not None:
            vars(tar)["members"].clear()  # tarfile would keep every header
            budget.spend(member.size)
            name = None if member.isdir() else _member_label(label, member.name)
            if name is None:
                continue
            if not member.isreg() or member.issparse():
                yield _not_a_file(name)
            elif member.size <= most_at_once and not _is_packed(stream.peek(min(member.size, 512))):
                yield name, _section(stream, member.size)(member.size)  # the usual case, the short way
            else:
                yield from _entries(_section(stream, member.size), name, member.size, budget, depth, None)
    while rest := stream.read(_READ_BYTES):  # a compressor's checksum comes last
        budget.spend(len(rest), members=0)
        if rest.strip(b"\0"):
            raise OSError("data follows its end mark")


def _is_packed(start: bytes) -> bool:
    """Whether a stream that starts so is compressed, or an archive."""
    return bool(decompressor_for(start)) or starts_tar(start) or start.startswith(_ZIP_STARTS)


def _section(stream: ChunkStream, size: int) -> Callable[[int], bytes]:
    """A reader of the next `size` bytes."""
    end = stream.tell() + size

    def read(most: int) -> bytes:
        wanted = min(most, end - stream.tell())
        data = stream.read(wanted)
        if len(data) < wanted:
            raise EOFError("it ends too soon")
        return data

    return read


def _zip(file: IO[bytes], label: str, budget: _Budget, depth: int) -> Iterator[Entry]:
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
        names = archive.namelist()
        is_npz = bool(names) and all(name.endswith(".npy") and "/" not in name for name in names)
        if is_npz or "xl/workbook.xml" in names:  # one document, which its reader unpacks
            budget.spend(
                sum(min(member.file_size, limits.MAX_FILE_BYTES) for member in members), len(members)
            )
            if file.seek(0, io.SEEK_END) > limits.MAX_FILE_BYTES:
                yield _too_large(label)
            else:
                file.seek(0)
                yield label, file.read()
            return
        if {"[Content_Types].xml", "mimetype"} & set(names):
            yield Rejection(label, "this office document is no .xlsx workbook. Save the table as CSV.")
            return
        budget.spend(sum(member.file_size for member in members), len(members))
        for member in members:
            name = None if member.filename.endswith(("/", "\\")) else _member_label(label, member.filename)
            if name is None:
                continue
            if member.flag_bits & 1:
                yield Rejection(name, "the file is encrypted. Unpack the archive with its password first.")
            elif stat.S_ISLNK(member.external_attr >> 16):
                yield _not_a_file(name)
            else:
                try:
                    with archive.open(member) as content:
                        read = _bounded(cast(zipfile.ZipExtFile, content), member.compress_type)
                        yield from _entries(read, name, member.file_size, budget, depth, None)
                except _DAMAGE_IN_ARCHIVE as error:
                    yield _damaged(name, error)


def _bounded(content: zipfile.ZipExtFile, method: int) -> Callable[[int], bytes]:
    """A member's reader. Beyond deflate, `zipfile` unpacks all the input that it takes, so it gets little."""
    if method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return content.read
    content.MIN_READ_SIZE = 64
    return lambda most: b"".join(content.read1(64) for _ in range(most // 64))


def _damaged(label: str, error: Exception) -> Rejection:
    cause = printable(str(error)) or "it ends too soon"
    return Rejection(label, f"the file is cut short or damaged ({cause}). Download or copy it again.")


def _too_large(label: str) -> Rejection:
    limit = limits.MAX_FILE_BYTES / 2**20
    return Rejection(label, f"the file is larger than the limit of {limit:g} MiB. Resample or split it.")


def _too_deep(label: str) -> Rejection:
    return Rejection(
        label, f"archives are nested deeper than the limit of {limits.MAX_NESTING}. Unpack it first."
    )


def _not_a_file(label: str) -> Rejection:
    return Rejection(label, "the member is a link or a special file. Unpack the archive and read the folder.")

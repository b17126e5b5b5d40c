"""What `tarfile` cannot do by itself when it reads a member's header.

It takes a damaged header for the end of the archive, so files would be lost without a word, and it reads an
extended header of any size into memory. It also decodes owners, modes and times, which are not needed
and nearly double the time that it takes to walk an archive of small files.
"""

import tarfile
import zlib
from typing import Self

_MAX_EXTENDED_BYTES = 2**20  # of a long name or of PAX attributes, which `tarfile` reads whole


class TarHeader(tarfile.TarInfo):
    """Reports a cut or damaged header, which `tarfile` would take for the end of the archive."""

    @classmethod
    def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> Self:
        size = buf[124:136].strip(b" \0")
        if buf[156:157] in (b"0", b"5", b"L") and size.isdigit() and _has_checksum(buf) and not buf[345]:
            # A plain file, folder or long name. Its owner, mode and times are not needed.
            member = cls(buf[:100].partition(b"\0")[0].decode(encoding, errors))
            member.type, member.size = bytes(buf[156:157]), int(size, 8)
        else:
            try:
                member = super().frombuf(buf, encoding, errors)
            except tarfile.TarError:
                if len(buf) < tarfile.BLOCKSIZE:
                    raise EOFError("it ends too soon") from None
                if any(buf):
                    raise OSError("a member's header is wrong") from None
                raise
        if member.size < 0 or (member.type in b"LKxgX" and member.size > _MAX_EXTENDED_BYTES):
            raise OSError("a member's header is wrong")
        return member


def starts_tar(start: bytes) -> bool:
    """Whether a stream's first 512 bytes are a tar header."""
    return b"\0" in start and (start[257:263] in (b"ustar\0", b"ustar ") or _has_checksum(start))


def _has_checksum(header: bytes | bytearray) -> bool:
    # The low half of Adler-32 is the sum of the bytes modulo 65,521, which no third of a header reaches.
    total = sum(zlib.adler32(part, 0) & 0xFFFF for part in (header[:148], header[156:334], header[334:]))
    return len(header) == 512 and header[148:156].strip(b" \0").lstrip(b"0") == b"%o" % (total + 8 * ord(" "))

"""One file as the readers see it. This is the only place where bytes become text."""

import codecs
import hashlib
import re
from dataclasses import dataclass
from functools import cached_property

from ..account import Fact
from ..errors import ReadError
from ..limits import MAX_SAMPLES
from ..parsing.numbers import numbers
from ..records import Source

_HEAD_BYTES = 32_768
_MAX_LINES = 4 * MAX_SAMPLES
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_COMPRESSED = re.compile(r"(?<=.)\.(gz|bz2|xz)$", re.IGNORECASE)
_EXTENSION = re.compile(r"(?<=.)\.[A-Za-z][A-Za-z0-9]{0,7}$")


@dataclass(frozen=True, eq=False)
class Document:
    """A file's label and its uncompressed bytes, with its text on demand.

    >>> document = Document("ev1/STF.txt", b"0 0\\r\\n1 2e18")
    >>> document.stem, document.suffix, document.lines
    ('STF', '.txt', ['0 0', '1 2e18'])
    """

    source_file: str
    data: bytes
    parent: str = ""  # the name of the folder that holds the first part of `source_file`
    encoding: str | None = None  # of text that is not Unicode

    @cached_property
    def name(self) -> str:
        """The file's own name, without a compressor's suffix."""
        return _COMPRESSED.sub("", self.source_file.rpartition("/")[2])

    @cached_property
    def stem(self) -> str:
        return stem_of(self.source_file.rpartition("/")[2])

    @property
    def suffix(self) -> str:
        """The extension in lower case, with its dot; empty if there is none."""
        return self.name[len(self.stem) :].lower()

    @property
    def folders(self) -> list[str]:
        """The folders and archives that hold the file, from the nearest outwards."""
        return [part for part in (*self.source_file.split("/")[-2::-1], self.parent) if part]

    @cached_property
    def head(self) -> str:
        """The start of the text, for recognising a format. Empty if the file is not text."""
        return self._decode(self.data[:_HEAD_BYTES]) or ""

    @cached_property
    def text(self) -> str:
        """The whole text, without a byte-order mark and with "\\n" ending each line."""
        text = self.head if len(self.data) <= _HEAD_BYTES else self._decode(self.data)
        if not text:
            raise self.error("the file holds no text.")
        return text

    @cached_property
    def lines(self) -> list[str]:
        """The lines of the text: line n is `lines[n - 1]`."""
        if len(self.text) > _MAX_LINES and self.text.count("\n") > _MAX_LINES:
            raise self.error(
                f"the file has more than {_MAX_LINES:,} lines, and the limit is {MAX_SAMPLES:,} samples. "
                "Resample it."
            )
        return self.text.split("\n")

    @cached_property
    def first_rows(self) -> list[tuple[int, list[float]]]:
        """The line number and values of the first three lines that hold only numbers."""
        rows = []
        start = 0
        for line in range(1, 201):
            end = self.head.find("\n", start)
            if values := numbers(self.head[start:end] if end >= 0 else self.head[start:]):
                rows.append((line, values))
            if len(rows) == 3 or end < 0:
                break
            start = end + 1
        return rows

    @property
    def encoding_fact(self) -> Fact:
        """How the bytes became text, for the account of a text file."""
        if wide := self._wide_encoding:
            return Fact("encoding", wide.upper(), "assumed" if wide.endswith("e") else "stated")
        if self.data.isascii():
            return Fact("encoding", "ASCII", "stated")
        try:
            self.data.decode()
        except UnicodeDecodeError:
            return Fact("encoding", self.encoding or "Windows-1252", "option" if self.encoding else "assumed")
        return Fact("encoding", "UTF-8", "stated")  # other encodings' bytes are almost never valid UTF-8

    def source(self, format: str) -> Source:
        """The provenance of a record that was read from this file."""
        return Source(self.source_file, format, self._sha256)

    @cached_property
    def _sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    def error(self, cause: str, line: int | None = None) -> ReadError:
        """The error to raise for this file. `cause` ends with the way out, if there is one."""
        return ReadError(self.source_file, cause, line)

    @cached_property
    def _has_controls(self) -> bool:
        start = self.data[:512]
        return len(start.translate(None, _CONTROLS)) < 0.98 * len(start)

    @cached_property
    def _wide_encoding(self) -> str | None:
        marked = next((name for mark, name in _MARKS if self.data.startswith(mark)), None)
        return marked or (_unmarked_utf16(self.data[:512]) if self._has_controls else None)

    def _decode(self, data: bytes) -> str | None:
        if wide := self._wide_encoding:
            text = data.decode(wide, "replace")
        elif self._has_controls:
            return None
        else:
            data = data.removeprefix(codecs.BOM_UTF8)
            try:
                text = codecs.utf_8_decode(data, "strict", False)[0]  # the head may end within a character
            except UnicodeDecodeError:
                text = data.decode(self.encoding, "replace") if self.encoding else _western(data)
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return text.lstrip("\ufeff").rstrip("\x1a\0")


def stem_of(file_name: str) -> str:
    """A file's name without its extension and a compressor's suffix."""
    return _EXTENSION.sub("", _COMPRESSED.sub("", file_name))


def _western(data: bytes) -> str:
    """UTF-8 where the bytes are that, and Windows-1252 (which covers Latin-1) where they are not."""
    return data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)


def _unmarked_utf16(start: bytes) -> str | None:
    """UTF-16 without a byte-order mark shows as mostly Latin text with every other byte zero."""
    for name, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high.count(0) > 0.7 * len(high) and len(low.translate(None, _CONTROLS)) > 0.9 * len(low):
            return name
    return None

"""The errors and the warning of reading and downloading."""

from typing import Self


class ReadError(ValueError):
    """A file that cannot be read. `reason` gives the place, the cause and the way out."""

    label: str | None = None  # of the one STF that is at fault, in a file of several

    def __init__(self, source_file: str, cause: str, line: int | None = None) -> None:
        super().__init__(source_file, cause, line)
        self.source_file = source_file
        self.cause = cause
        self.line = line

    @property
    def reason(self) -> str:
        cause = self.cause if self.label is None else f"in {self.label[:100]!r}, {self.cause}"
        return cause if self.line is None else f"line {self.line}: {cause}"

    def within(self, label: str | None) -> Self:
        """The same error, about one of the file's STFs."""
        self.label = label
        return self

    def __str__(self) -> str:
        return f"{self.source_file}{':' if self.line is None else ','} {self.reason}"


class ReadWarning(UserWarning):
    """An STF was read on an assumption, or something about it looks wrong."""


class DownloadError(RuntimeError):
    """A download that failed, with its address and the cause."""

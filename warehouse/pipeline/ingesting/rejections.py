"""The table of files that could not be read."""

import os
from collections.abc import Callable, Iterable

from stfdb.ingest.records import Rejection

from ...store.arrow import from_rows
from ..writer import Writer

_COLUMNS = ("source_file", "reason", "input_path")


def replace_rejections(writer: Writer, read: Iterable[str], new: Iterable[tuple[str, Rejection]]) -> None:
    """Put new rejections, each with its file on disk, in place of those at or below the paths read."""
    places = tuple(f"{path}/" for path in read)
    _rewrite(writer, lambda path: not f"{path}/".startswith(places), new)


def forget_absent(writer: Writer) -> None:
    """Drop the rejections of files that no longer exist, or never did."""
    _rewrite(writer, os.path.lexists, ())


def _rewrite(writer: Writer, is_kept: Callable[[str], bool], new: Iterable[tuple[str, Rejection]]) -> None:
    parts = writer.manifest.of("rejected_files")
    held = {tuple(row.values()) for row in writer.read("rejected_files").to_pylist()} if parts else set()
    rows = {row for row in held if is_kept(row[2])} | {(r.source_file, r.reason, path) for path, r in new}
    if rows != held:
        named = [dict(zip(_COLUMNS, row, strict=True)) for row in sorted(rows)]
        writer.replace_table("rejected_files", from_rows("rejected_files", named))

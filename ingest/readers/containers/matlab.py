"""MATLAB's `.mat` files up to `-v7`, by way of SciPy. Those of `-v7.3` are HDF5."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterable
from typing import Any, cast

import numpy as np

from ...errors import ReadError
from ...files.document import Document
from ...limits import MAX_FILE_BYTES
from ...options import ReadOptions
from ...parsing.table import as_text
from ...records import Curve
from .variables import MAX_DEPTH, Group, Variables

FORMAT = "matlab"

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
_CELL, _STRUCTURE, _LAST_NUMERIC = 1, 2, 15  # classes of arrays
_SPARSE_OR_OBJECT = (3, 5)
_IS_COMPLEX = 0x800


def matches(document: Document) -> bool:
    return document.data[124:_HEADER_BYTES] in (b"\0\1IM", b"\1\0MI")


def read(document: Document, options: ReadOptions) -> Iterable[Curve | ReadError]:
    from scipy.io import loadmat

    variables = Variables(document)
    try:
        with warnings.catch_warnings(action="ignore"):
            contents = loadmat(cast(Any, io.BytesIO(_Vetting(document, variables).plain_variables())))
        for name, value in contents.items():
            if not name.startswith("__"):
                _add(variables, (), name, value)
    except ReadError:
        raise
    except Exception as error:  # SciPy raises many kinds
        raise document.error(f"the MATLAB file is cut short or damaged ({error!s:.200}).") from None
    return variables.curves(options)


def _add(variables: Variables, group: Group, name: str, array: Any) -> None:
    items = array.ravel()
    if array.dtype.kind not in "OV":
        variables.add(group, name, array)
    elif not array.dtype.names and all(item is not None and item.dtype.kind == "U" for item in items):
        variables.add(group, name, np.array([as_text("".join(item.ravel()))[:200] for item in items]))
    else:
        for number, item in enumerate(items, 1):
            inner = (*group, name, str(number)) if len(items) > 1 else (*group, name)
            for field, value in (
                {f: item[f] for f in array.dtype.names}.items() if array.dtype.names else [(name, item)]
            ):
                if value is not None:
                    _add(variables, inner, field, value)


class _Vetting:
    """A walk over a file's elements. SciPy sets no limit on what it unpacks, and a wrong type crashes it."""

    def __init__(self, document: Document, variables: Variables) -> None:
        self._document, self._variables = document, variables
        self._order = "<" if document.data[126:_HEADER_BYTES] == b"IM" else ">"

    def plain_variables(self) -> bytes:
        """The file, unpacked, with only its variables of numbers, text, cells and structures."""
        kept, n_bytes = [self._document.data[:_HEADER_BYTES]], 0
        for kind, content in self._elements(memoryview(self._document.data)[_HEADER_BYTES:]):
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(content, MAX_FILE_BYTES - n_bytes + 1)
                if (n_bytes := n_bytes + len(unpacked)) > MAX_FILE_BYTES:
                    raise self._document.error(
                        f"the file unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB. Save only "
                        f"the STFs."
                    )
                [(kind, content)] = self._elements(memoryview(unpacked))
            if kind == _MATRIX and self._is_plain(content, 0):
                kept += [struct.pack(f"{self._order}II", kind, len(content)), bytes(content)]
        return b"".join(kept)

    def _elements(self, data: memoryview) -> list[tuple[int, memoryview]]:
        elements, at = [], 0
        while at < len(data):
            kind, size = struct.unpack_from(f"{self._order}II", data, at)
            start, step = at + 8, 8 + (size if kind == _COMPRESSED else -(-size // 8) * 8)
            if kind >> 16:  # a small element shares its eight bytes with its tag
                kind, size, start, step = kind & 0xFFFF, min(kind >> 16, 4), at + 4, 8
            if start + size > len(data) or kind not in (*_PLAIN_TYPES, _MATRIX, _COMPRESSED):
                raise ValueError("an element is incomplete or of no known type")
            self._variables.allow((), 0)
            elements.append((kind, data[start : start + size]))
            at += step
        return elements

    def _is_plain(self, matrix: memoryview, depth: int) -> bool:
        if not len(matrix):
            return depth > 0
        (_, flags), (_, lengths), *rest = self._elements(matrix)
        word, _ = struct.unpack(f"{self._order}II", flags)
        if (
            not _CELL <= (kind := word & 0xFF) <= _LAST_NUMERIC
            or kind in _SPARSE_OR_OBJECT
            or depth > MAX_DEPTH
        ):
            return False
        shape = tuple(np.frombuffer(lengths, f"{self._order}u4").tolist())
        n_plain, n_inner = 3 if word & _IS_COMPLEX else 2, 0  # the name, then the values
        if kind == _CELL:
            n_plain, n_inner = 1, math.prod(shape)
        elif kind == _STRUCTURE:
            n_fields = len(rest[2][1]) // struct.unpack(f"{self._order}I", rest[1][1])[0]
            n_plain, n_inner = 3, n_fields * math.prod(shape)
        self._variables.allow(shape, 8)
        kinds = [kind for kind, _ in rest]
        if (
            len(shape) < 2
            or len(rest) != n_plain + n_inner
            or {*kinds[:n_plain]} - _PLAIN_TYPES
            or {*kinds[n_plain:]} - {_MATRIX}
        ):
            raise ValueError("an array's parts do not match its header")
        return all(self._is_plain(inner, depth + 1) for _, inner in rest[n_plain:])

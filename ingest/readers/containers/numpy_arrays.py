"""NumPy's `.npy` and `.npz` files. Arrays of Python objects are refused: loading them could run code."""

import io
import re
import warnings
from collections.abc import Iterable
from typing import IO

import numpy as np

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...records import Curve
from .variables import Variables
from .zipped import member_names, open_zip

FORMAT = "numpy"


def matches(document: Document) -> bool:
    names = member_names(document)
    return document.data.startswith(b"\x93NUMPY") or (bool(names) and all(n.endswith(".npy") for n in names))


def read(document: Document, options: ReadOptions) -> Iterable[Curve | ReadError]:
    variables = Variables(document)
    try:
        if not member_names(document):
            _add(document, variables, "", io.BytesIO(document.data))
        else:
            with open_zip(document) as archive:
                for name in archive.namelist():
                    _add(document, variables, name.removesuffix(".npy"), archive.open(name))
    except ReadError:
        raise
    except Exception as error:  # the header is parsed as Python text, which fails in many ways
        raise document.error(f"the NumPy file is cut short or damaged ({error!s:.200}).") from None
    return variables.curves(options)


def _add(document: Document, variables: Variables, name: str, file: IO[bytes]) -> None:
    npy = np.lib.format
    with warnings.catch_warnings(action="ignore"):
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        )
        shape, _, dtype = read_header(file)
        if dtype.hasobject:
            raise document.error(
                f"the array {name or document.stem!r} holds pickled Python objects, which are never loaded "
                f"because that could run code. Save plain arrays of numbers or text."
            )
        variables.allow(shape, dtype.itemsize)
        file.seek(0)
        array = npy.read_array(file, allow_pickle=False)
    variables.add((), "" if re.fullmatch(r"arr_\d+", name) and array.ndim == 1 else name, array)

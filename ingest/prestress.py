"""A simulation's initial shear stress: Pa, as text with one node a line or as a NumPy array."""

import math
import warnings
from pathlib import Path

import numpy as np

from stfdb.transforms.stf import Floats

from .errors import ReadError
from .files.archives import printable
from .files.document import Document
from .parsing.numbers import number, numbers, quoted

_MAX_BYTES = 64 << 20
_MAX_NODES = 2**26
_MIN_PEAK_PA = 1e4  # below any fault's stress in Pa, and above any in MPa


def read_prestress(path: Path) -> Floats:
    """The stresses in a file: a line of them, or from a NumPy array a line or a plane [row, column].

    In text, comments, blank lines and a title above the numbers are passed over.
    """
    label = printable(str(path))
    try:
        with path.open("rb") as file:
            document = Document(label, file.read(_MAX_BYTES + 1))
    except OSError as error:
        raise ReadError(label, f"{error.strerror or error}.") from None
    stresses = (
        _array(document, path) if document.data.startswith(np.lib.format.MAGIC_PREFIX) else _text(document)
    )
    if 0 < stresses.max() < _MIN_PEAK_PA:
        raise document.error(
            f"the highest stress is {stresses.max():g} Pa. If the file is in MPa, multiply by 1e6."
        )
    return stresses


def _array(document: Document, path: Path) -> Floats:
    try:
        with warnings.catch_warnings(action="ignore"):
            array = np.load(path, mmap_mode="r", allow_pickle=False)
    except Exception as error:  # the header is parsed as Python text, which fails in many ways
        raise document.error(f"this is not a whole NumPy array of numbers ({error!s:.200}).") from None
    if array.dtype.kind not in "iuf":
        raise document.error(f"the array must hold real numbers, not {array.dtype.name}.")
    if array.ndim not in (1, 2) or not 0 < array.size <= _MAX_NODES:
        raise document.error(
            f"the array has shape {array.shape}, but must be a line, or a plane with rows down dip and "
            f"columns along strike, of 1 to {_MAX_NODES:,} nodes."
        )
    stresses = np.array(array, np.float64)
    for place in np.argwhere(~(np.isfinite(stresses) & (stresses >= 0)))[:1]:
        where = "row {}, column {}".format(*place) if len(place) == 2 else f"node {place[0]}"
        raise document.error(
            f"the stress at {where} (counting from 0) is {stresses[*place]:g}, "
            "but must be finite and not negative."
        )
    return stresses


def _text(document: Document) -> Floats:
    if document.data.startswith(b"PK\x03\x04"):
        raise document.error("this is an archive, such as a .npz file. Save one array with numpy.save.")
    if len(document.data) > _MAX_BYTES:
        raise document.error(f"the file is larger than the limit of {_MAX_BYTES:,} bytes.")
    stresses: list[float] = []
    for place, line in enumerate(document.lines, 1):
        values = numbers(line)
        is_title = values is None and not stresses and number(line.strip()[:1]) is None
        if values == [] or is_title:
            continue
        if values is None or len(values) != 1:
            advice = " Save a plane with numpy.save." if values and len(values) > 2 else ""
            raise document.error(
                f"expected one stress in Pa, with a decimal point, found {quoted(line)}.{advice}", place
            )
        if not 0 <= values[0] < math.inf:
            raise document.error(f"the stress is {values[0]:g}, but must be finite and not negative.", place)
        stresses.append(values[0])
    if not stresses:
        raise document.error("the file holds no stresses. Write one in Pa on each line.")
    return np.array(stresses)

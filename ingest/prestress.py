"""A simulation's initial shear stress: Pa, one node a line."""

import math
from pathlib import Path

import numpy as np

from stfdb.transforms.stf import Floats

from .errors import ReadError
from .files.archives import printable
from .files.document import Document
from .parsing.numbers import number, numbers, quoted

_MAX_BYTES = 64 << 20
_MIN_PEAK_PA = 1e4  # below any fault's stress in Pa, and above any in MPa


def read_prestress(path: Path) -> Floats:
    """The stresses in a file. Comments, blank lines and a title above the numbers are passed over."""
    label = printable(str(path))
    try:
        with path.open("rb") as file:
            document = Document(label, file.read(_MAX_BYTES + 1))
    except OSError as error:
        raise ReadError(label, f"{error.strerror or error}.") from None
    if len(document.data) > _MAX_BYTES:
        raise document.error(f"the file is larger than the limit of {_MAX_BYTES:,} bytes.")
    stresses: list[float] = []
    for place, line in enumerate(document.lines, 1):
        values = numbers(line)
        is_title = values is None and not stresses and number(line.strip()[:1]) is None
        if values == [] or is_title:
            continue
        if values is None or len(values) != 1:
            raise document.error(
                f"expected one stress in Pa, with a decimal point, found {quoted(line)}.", place
            )
        if not 0 <= values[0] < math.inf:
            raise document.error(f"the stress is {values[0]:g}, but must be finite and not negative.", place)
        stresses.append(values[0])
    if not stresses:
        raise document.error("the file holds no stresses. Write one in Pa on each line.")
    if 0 < max(stresses) < _MIN_PEAK_PA:
        raise document.error(
            f"the highest stress is {max(stresses):g} Pa. If the file is in MPa, multiply by 1e6."
        )
    return np.array(stresses)

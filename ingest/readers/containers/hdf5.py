"""HDF5 files, which include MATLAB's `-v7.3` and netCDF-4. Nothing that lies in another file is followed."""

import io
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...parsing.table import as_text
from ...records import Curve
from .variables import MAX_DEPTH, Group, Variables

FORMAT = "hdf5"

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_UNIT_KEYS = ("units", "unit", "Units", "Unit")
_PACKING_KEYS = ("scale_factor", "add_offset", "_FillValue", "missing_value")  # netCDF's


def matches(document: Document) -> bool:
    return document.data.startswith(_SIGNATURE) or document.data.startswith(_SIGNATURE, 512)


def read(document: Document, options: ReadOptions) -> Iterable[Curve | ReadError]:
    import h5py

    variables = Variables(document)
    try:
        with h5py.File(io.BytesIO(document.data), "r") as file:
            _add_group(variables, file, ())
    except ReadError:
        raise
    except Exception as error:  # h5py raises many kinds
        raise document.error(f"the HDF5 file is cut short or damaged ({error!s:.200}).") from None
    return variables.curves(options)


def _add_group(variables: Variables, node: Any, group: Group) -> None:
    import h5py

    _add_attributes(variables, node, group)
    for name in node:
        if not name.startswith("#") and isinstance(node.get(name, getlink=True), h5py.HardLink):
            _add(variables, node[name], group, name)


def _add(variables: Variables, node: Any, group: Group, name: str) -> None:
    import h5py

    variables.allow((), 0)
    if len(group) > MAX_DEPTH:
        raise ValueError(f"its groups are nested more than {MAX_DEPTH} deep")
    if isinstance(node, h5py.Group):
        _add_group(variables, node, (*group, name))
    if not isinstance(node, h5py.Dataset) or not node.size or node.external or node.is_virtual:
        return
    kind = as_text(node.attrs.get("MATLAB_class"))
    if node.attrs.get("MATLAB_empty") or node.attrs.get("MATLAB_object_decode"):
        return
    variables.allow(max(node.shape, node.chunks or (), key=np.prod), node.dtype.itemsize)
    array = np.asarray(node[()])
    if h5py.check_ref_dtype(node.dtype):  # a cell array, or one field of an array of structures
        for number, reference in enumerate(array.ravel(), 1):
            _add(
                variables,
                node.file[reference],
                (*group, name, str(number)) if kind else (*group, str(number)),
                name,
            )
    elif kind == "char":
        variables.note(group, name, "".join(map(chr, array.T.ravel()[:10_000])))
    else:
        unit = next((as_text(np.ravel(node.attrs[key])[0]) for key in _UNIT_KEYS if key in node.attrs), None)
        _add_attributes(variables, node, group, but=(*_UNIT_KEYS, *_PACKING_KEYS))
        variables.add(group, name, _unpacked(array, node.attrs), unit)


def _add_attributes(variables: Variables, node: Any, group: Group, but: tuple[str, ...] = ()) -> None:
    for key in node.attrs:
        if key not in but and not key.startswith(("MATLAB_", "_", "DIMENSION_", "REFERENCE_")):
            values = np.ravel(node.attrs[key])
            if len(values) == 1:
                variables.note(group, key, as_text(values.tolist()[0]))


def _unpacked(array: Any, attributes: Any) -> Any:
    """The values that netCDF's packing stands for, and text of varying length as a plain array of text."""
    if array.dtype.kind == "O":
        return np.array([as_text(value)[:200] for value in array.ravel()]).reshape(array.shape)
    if array.dtype.kind not in "fiu" or not any(key in attributes for key in _PACKING_KEYS):
        return array
    is_missing = np.isin(
        array, [np.ravel(attributes[key])[0] for key in _PACKING_KEYS[2:] if key in attributes]
    )
    values = array * np.float64(attributes.get("scale_factor", 1)) + attributes.get("add_offset", 0)
    return np.where(is_missing, np.nan, values)

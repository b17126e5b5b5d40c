"""The tables that a container's named arrays make: in NumPy, MATLAB and HDF5 files alike."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stfdb.transforms.stf import MIN_SAMPLES

from ...errors import ReadError
from ...files.document import Document
from ...limits import MAX_CELLS, MAX_FILE_BYTES, MAX_MEMBERS, MAX_SAMPLES
from ...options import ReadOptions
from ...parsing.headings import Heading
from ...parsing.table import Array, ArrayTable, as_text, is_pulse
from ...parsing.table_curves import curves_of_tables
from ...records import Curve

MAX_DEPTH = 16  # of structures within structures

Group = tuple[str, ...]  # the structures or HDF5 groups that hold a variable, from the outermost


class Variables:
    """A file's arrays by group. Single numbers and texts, such as `dt` or `units`, become notes."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._arrays: dict[Group, list[tuple[Heading, Array]]] = defaultdict(list)
        self._notes: dict[Group, list[str]] = defaultdict(list)
        self._n_variables = self._n_cells = self._n_bytes = 0

    def allow(self, shape: tuple[int, ...], item_bytes: int) -> None:
        """Count an array against the limits, before it is loaded."""
        size = math.prod(max(length, 1) for length in shape)
        self._n_variables += 1
        self._n_cells += size
        self._n_bytes += size * item_bytes
        if self._n_cells > MAX_CELLS or self._n_bytes > MAX_FILE_BYTES or self._n_variables > MAX_MEMBERS:
            raise self._document.error(
                f"the file unpacks to more than the limit of {MAX_CELLS:,} values, {MAX_MEMBERS:,} variables "
                f"or {MAX_FILE_BYTES >> 20} MiB. Save only the STFs."
            )

    def add(self, group: Group, name: str, array: Array, unit: str | None = None) -> None:
        """Take a variable. One with named fields is a group of its own."""
        array = array.squeeze()
        if array.dtype.names:
            for field in array.dtype.names:
                self.add((*group, name), field, array[field])
        elif array.size == 1:
            self.note(group, name, f"{as_text(array.item())} {unit or ''}")
        elif array.size:
            self._arrays[group].append((Heading.of(name).with_unit(unit), array))

    def note(self, group: Group, name: str, value: str) -> None:
        """Take a single value. Its name may hold its unit, as in `dt_ms`."""
        self._notes[group] += [f"{name}: {line}" for line in value.splitlines()]

    def curves(self, options: ReadOptions) -> list[Curve | ReadError]:
        """The curves of all the tables."""
        tables = [found for group in self._arrays for found in self._tables(group)]
        if not tables:
            raise self._document.error(
                f"the file holds no vector or matrix of {MIN_SAMPLES} or more numbers. Save time and moment "
                f"rate as plain arrays."
            )
        return curves_of_tables(self._document, tables, options)

    def _tables(self, group: Group) -> Iterator[tuple[Group, ArrayTable]]:
        """Vectors of one length are a table, with any matrix that fits them. Other matrices stand alone."""
        arrays = [(heading, array) for heading, array in self._arrays[group] if array.ndim <= 2]
        outer = [group[:depth] for depth in range(len(group) + 1)]
        notes = [note for holder in outer for note in self._notes.get(holder, ())]
        vectors: dict[int, list[tuple[Heading, Array]]] = defaultdict(list)
        for heading, array in arrays:
            if array.ndim == 1:
                vectors[len(array)].append((heading, array))
        times = {
            len(a): (h, a) for g in outer for h, a in self._arrays.get(g, ()) if a.ndim == 1 and h.is_time
        }
        names = {
            n: [as_text(x) for x in a]
            for n, found in vectors.items()
            for _, a in found
            if a.dtype.kind in "US"
        }
        notes += [
            f"units: {', '.join(map(as_text, a.ravel()[:9]))}"
            for h, a in arrays
            if h.name in ("unit", "units")
        ]
        columns = {
            n: list(found) for n, found in vectors.items() if any(a.dtype.kind in "fiucm" for _, a in found)
        }
        time_matrices = {array.shape: (h, array) for h, array in arrays if array.ndim == 2 and h.is_time}
        for heading, matrix in arrays:
            if matrix.shape in time_matrices and not heading.is_time:
                pairs = _with_own_times(*time_matrices[matrix.shape], heading, matrix, names)
                yield from (((*group, pair[1][0].label), self._table(pair, notes)) for pair in pairs)
            elif matrix.ndim == 2 and matrix.dtype.kind in "fiuc" and not heading.is_time:
                fitting = [length for length in matrix.shape if length in times]
                if len(fitting) == 2:
                    raise self._document.error(
                        f"the matrix {heading.written!r} is square, so its samples could run along either "
                        f"side. Save each STF as a vector."
                    )
                n_rows = fitting[0] if fitting else max(matrix.shape)
                parts = list(matrix.T if len(matrix) == n_rows else matrix)
                labels = names.get(len(parts))
                if fitting:
                    columns.setdefault(n_rows, []).extend(
                        zip(_of_stfs(heading, labels, len(parts)), parts, strict=True)
                    )
                elif n_rows >= MIN_SAMPLES and n_rows > len(parts):
                    headings = _of_table(heading, labels, parts)
                    yield (*group, heading.label), self._table(list(zip(headings, parts, strict=True)), notes)
        for n_rows, found in columns.items():
            if n_rows in times and not any(heading.is_time for heading, _ in found):
                found.insert(0, times[n_rows])
            if n_rows >= MIN_SAMPLES and not all(heading.is_time for heading, _ in found):
                rate = next(heading for heading, _ in reversed(found) if not heading.is_time)
                yield (*group, rate.label if len(columns) > 1 else ""), self._table(found, notes)

    def _table(self, columns: list[tuple[Heading, Array]], notes: list[str]) -> ArrayTable:
        if len(columns[0][1]) > MAX_SAMPLES:
            raise self._document.error(
                f"an array has more than the limit of {MAX_SAMPLES:,} samples. Resample it."
            )
        return ArrayTable([heading for heading, _ in columns], [array for _, array in columns], notes)


def _of_stfs(heading: Heading, labels: list[str] | None, count: int) -> list[Heading]:
    """The headings of a matrix with one STF a column."""
    labels = labels or [f"{heading.label}_{number}" for number in range(1, count + 1)]
    return [replace(heading, written=label, label=label) for label in labels]


def _with_own_times(
    time: Heading, times: Array, rate: Heading, rates: Array, names: dict[int, list[str]]
) -> Iterator[list[tuple[Heading, Array]]]:
    """Two columns for each STF of a matrix of times and one of rates. Time rises along the samples."""
    if (np.diff(times[:, 0]) > 0).all() and (len(times) > len(times.T) or not (np.diff(times[0]) > 0).all()):
        times, rates = times.T, rates.T
    for i, heading in enumerate(_of_stfs(rate, names.get(len(rates)), len(rates))):
        yield [(time, times[i]), (heading, rates[i])]


def _of_table(heading: Heading, labels: list[str] | None, columns: list[Array]) -> list[Heading]:
    """The headings of a matrix that has no vector of time beside it, so its first column may be time."""
    if labels and any(Heading.of(label).is_time for label in labels):
        return [Heading.of(label) for label in labels]
    has_time = (np.diff(columns[0].real) > 0).all()
    if not has_time and (len(columns) > 2 or all(is_pulse(column.real) for column in columns)):
        return _of_stfs(heading, labels, len(columns))
    described = heading if heading.quantity or heading.unit else Heading()
    return (
        [Heading(), described]
        if len(columns) == 2
        else [Heading(), *[Heading(unit=heading.unit)] * (len(columns) - 1)]
    )

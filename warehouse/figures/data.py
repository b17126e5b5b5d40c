"""The rows that figures are drawn from."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
import polars as pl

from stfdb.solver import PlaneRupture, Rupture, Sampling
from stfdb.transforms import Stf
from stfdb.transforms.arrays import Floats
from stfdb.transforms.subevents.kernels import load_kernel

SCARDEC = "SCARDEC before 2018"  # a row of paper_selections


class Source(Protocol):
    """What figures need of a warehouse."""

    def sql(self, query: str, parameters: Sequence[object] | None = None) -> pl.DataFrame: ...

    def stf(self, stf_id: str) -> Stf: ...

    def rupture(
        self, simulation_id: str, keep_slip_rate: bool | Sampling = True
    ) -> Rupture | PlaneRupture: ...


class MissingDataError(Exception):
    """A figure has nothing to show until `command` is run."""

    def __init__(self, command: str) -> None:
        super().__init__(command)
        self.command = command


class Data:
    """A warehouse's views, each query run once."""

    def __init__(self, db: Source) -> None:
        self.db = db
        self._results: dict[tuple[object, ...], pl.DataFrame] = {}

    def query(self, query: str, *parameters: object) -> pl.DataFrame:
        key = (query, *parameters)
        if key not in self._results:
            self._results[key] = self.db.sql(query, parameters)
        return self._results[key]

    def rows(self, query: str, *parameters: object, selection: str = SCARDEC) -> pl.DataFrame:
        """The result of a query that must have rows. If it has none, `selection` is what is lacking."""
        found = self.query(query, *parameters)
        if found.is_empty():
            commands = self.query("SELECT selection, command FROM paper_selections")
            raise MissingDataError(dict(commands.rows())[selection])
        return found

    def view(self, name: str, method: str = "gaussian", catalog: str = "scardec") -> pl.DataFrame:
        """A view's rows for one method and catalog, in an order that does not vary."""
        self.require(method)
        query = f"FROM {name} WHERE method = ? AND catalog = ? ORDER BY ALL"
        return self.rows(query, method, catalog, selection=SCARDEC if catalog == "scardec" else catalog)

    def measured(self, name: str, method: str = "gaussian", catalog: str = "scardec") -> pl.DataFrame:
        """The same without the rows that summaries leave out: at a search bound, or out of range."""
        rows = self.view(name, method, catalog).filter(~pl.col("is_at_bound"))
        return rows.filter(pl.col("is_in_range").fill_null(True)) if "is_in_range" in rows else rows

    def require(self, method: str) -> None:
        """Make sure that a default method has not been removed."""
        if method not in self.query("SELECT method FROM methods")["method"]:
            raise MissingDataError(f"stfdb decompose --method {method}")

    def decomposed(self, stf_id: str, method: str) -> tuple[Stf, pl.DataFrame]:
        """A stored STF and its subevents."""
        self.require(method)
        query = "FROM all_subevents WHERE stf_id = ? AND method = ? ORDER BY subevent_index"
        subevents = self.rows(query, stf_id, method)
        return self.db.stf(stf_id), subevents


def pulses(time_s: Floats, subevents: pl.DataFrame, kernel: str, peak: str = "peak_rate_nm_s") -> Floats:
    """The moment rate of each subevent (rows) at these times (columns)."""
    form = load_kernel(kernel)
    rows = subevents.select("peak_time_s", peak, form.parameter).rows()
    rates = [height * form.shape(time_s - peak_s, width) for peak_s, height, width in rows]
    return np.array(rates).reshape(len(rows), len(time_s))

"""What the figures of the Findings page share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import polars as pl
import streamlit as st

from ... import charts
from ...runtime import routes
from ...runtime.cache import Store


@dataclass(frozen=True)
class Choice:
    """The catalog and the method that the figures are drawn for."""

    store: Store
    catalog: str
    method: str

    def of_catalog(self, view: str) -> pl.DataFrame:
        """A small view's rows for the catalog. The whole view is read once, for every choice."""
        return self.store.sql(f"FROM {view}").filter(catalog=self.catalog)

    def of_method(self, view: str) -> pl.DataFrame:
        """The same for the catalog and the method."""
        return self.of_catalog(view).filter(method=self.method)

    def rows(self, query: str) -> pl.DataFrame:
        """The result of a query in which `$1` is the catalog and `$2`, if it is there, the method."""
        return self.store.sql(query, self.catalog, *([self.method] if "$2" in query else []))


@contextmanager
def figure(place: Any, title: str, caption: str) -> Iterator[None]:
    """A figure in a column, between its title and its caption. Both are our own words."""
    with place, st.container(gap="xsmall"):
        st.subheader(title)
        yield
        st.caption(caption)


def of_earthquakes(
    key: str, traces: Sequence[charts.Trace], x: charts.Trace, y: charts.Trace, height: int = 360
) -> None:
    """A chart in which a click on a point opens its STF."""
    if not any(len(trace["x"]) for trace in traces if "customdata" in trace):
        st.info("This catalog and method give nothing to draw here.")
    elif stf_id := charts.draw(key, traces, x, y, height=height, is_clickable=True):
        routes.go("earthquake", stf=stf_id)

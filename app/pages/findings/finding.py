"""What the topics of the Findings page share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from typing import Any

import polars as pl
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import text
from ...runtime import routes
from ...runtime.cache import Snapshot

_LEFT_OUT = """
    SELECT
        (SELECT count(*) FROM decompositions WHERE catalog = $1 AND method = $2 AND NOT is_in_range),
        (SELECT count(*) FROM measured_subevents() WHERE catalog = $1 AND method = $2 AND is_at_bound)
"""
_UNOBSERVED = "SELECT 'synthetic' UNION SELECT ensemble FROM simulations WHERE stf_id IS NOT NULL"


@dataclass(frozen=True)
class Choice:
    """The catalog and the method that the charts are drawn for."""

    held: Snapshot
    catalog: str
    method: str

    @property
    def unobserved(self) -> list[str]:
        """The names of the catalogs whose STFs are synthetic or simulated."""
        return self.held.sql(_UNOBSERVED).to_series().to_list()

    def of_catalog(self, view: str) -> pl.DataFrame:
        """A small view's rows for the catalog. The whole view is read once, for every choice."""
        return self.held.sql(f"FROM {view}").filter(catalog=self.catalog)

    def of_method(self, view: str) -> pl.DataFrame:
        """The same for the catalog and the method."""
        return self.of_catalog(view).filter(method=self.method)

    def rows(self, query: str) -> pl.DataFrame:
        """The result of a query in which `$1` is the catalog and `$2`, if it is there, the method."""
        return self.held.sql(query, self.catalog, *([self.method] if "$2" in query else []))


def conclude(words: str) -> None:
    """The sentence that opens a topic."""
    st.html(
        f'<p class="conclusion" style="font-size: 1.1rem; max-width: 62rem; margin: 0">{escape(words)}</p>'
    )


def say_left_out(choice: Choice, *, has_sizes: bool = True) -> None:
    """Count what a topic leaves out. One that shows no sizes keeps the pulses at a search bound."""
    n_stfs, n_pulses = choice.rows(_LEFT_OUT).row(0)
    parts = [f"{wording.counted(n_stfs, 'STF')} outside the range of this method"] if n_stfs else []
    if n_pulses and has_sizes:
        parts.append(f"{wording.counted(n_pulses, 'pulse')} whose width ended at a bound of the search")
    text.note(f"Left out: {', and '.join(parts)}." if parts else "")


@contextmanager
def titled(place: Any, title: str) -> Iterator[None]:
    """A place for a chart, under a title in our own words."""
    with place, st.container(gap="xsmall"):
        st.subheader(title)
        yield


def of_earthquakes(
    key: str,
    traces: Sequence[charts.Trace],
    x: charts.Trace,
    y: charts.Trace,
    caption: str,
    height: int = 360,
) -> None:
    """A chart in which a click on a point opens its STF."""
    if not any(len(trace["x"]) for trace in traces if "customdata" in trace):
        st.info("This catalog and method give nothing to draw here.")
    elif stf_id := charts.draw(key, traces, x, y, height=height, caption=caption, is_clickable=True):
        routes.go("earthquake", stf=stf_id)

"""Words on the page. Streamlit renders Markdown, so text from files and users comes through here."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import polars as pl
import streamlit as st

from stfdb.transforms import wording


def heading(words: str, subtitle: str = "") -> None:
    """A page's title, and a line under it."""
    st.html(f'<h1 class="heading">{escape(words)}</h1><p class="note">{escape(subtitle)}</p>')


def subheading(words: str) -> None:
    """The title of a part of a page."""
    st.html(f'<h3 class="subheading">{escape(words)}</h3>')


def note(words: str | None) -> None:
    """A line of small print, if there are any words."""
    if words:
        st.html(f'<p class="note">{escape(words)}</p>')


def caption(words: str) -> None:
    """What the chart above shows."""
    st.html(f'<p class="note caption">{escape(words)}</p>')


def caution(words: str | None) -> None:
    """A reason to doubt a result, if there is one."""
    if words:
        st.html(f'<div role="status" class="caution">{escape(words)}</div>')


def definitions(entries: Iterable[tuple[str, str]]) -> None:
    """Terms, each over its explanation."""
    items = [f'<dt>{escape(term)}</dt><dd class="note">{escape(words)}</dd>' for term, words in entries]
    if items:
        st.html(f'<dl class="definitions">{"".join(items)}</dl>')


def problem(message: str, *, is_code: bool = False) -> None:
    """An error, with its line breaks."""
    st.html(f'<div role="alert" class="problem{" code" if is_code else ""}">{escape(message)}</div>')


def what_to_run(missing: str, command: str = "make all") -> None:
    """Say what the warehouse lacks and which command adds it. Both are our own words."""
    st.info(
        f"{missing} Run `{command}`; this page fills in when the data arrives.", icon=":material/terminal:"
    )


def title(name: str | None, region: str | None) -> str:
    """What to call an earthquake: its region, after its name if that adds anything.

    >>> title("Maule", "NEAR COAST OF CENTRAL CHILE"), title("Okhotsk", "SEA OF OKHOTSK")
    ('Maule · Near Coast of Central Chile', 'Sea of Okhotsk')
    """
    where = place(region)
    return where if not name or f" {name} " in f" {where} " else " · ".join(filter(None, (name, where)))


def short_title(row: Mapping[str, Any]) -> str:
    """An STF in a legend, such as `Maule 2010, Mw 8.78`."""
    year = f" {row['origin_date'].year}" if row["origin_date"] else ""
    size = "" if row["mw"] is None else f", {wording.magnitude(row['mw'])}"
    return f"{row['name'] or place(row['region']) or row['stf_id']}{year}{size}"


def titles(rows: pl.DataFrame) -> pl.Series:
    """The title of each row, from its `name` and `region`. One that has neither goes by its STF's id."""
    known = rows.select("name", "region", "stf_id" if "stf_id" in rows else "preferred_stf_id").iter_rows()
    return pl.Series([title(name, region) or stf_id for name, region, stf_id in known], dtype=pl.String)


def place(region: str | None) -> str:
    """A region's name, without the capitals that some catalogs write it in."""
    if not region or not region.isupper():
        return region or ""
    small = {"Of", "The", "And", "Off", "To"}
    first, *rest = region.title().split(" ")
    return " ".join([first, *(word.lower() if word in small else word for word in rest)])

"""Words on the page. Streamlit renders Markdown, so text from files and users comes through here."""

from collections.abc import Iterable
from html import escape

import streamlit as st

UNKNOWN = "–"


def heading(words: str, subtitle: str = "") -> None:
    """A page's title, and a line under it."""
    st.html(f'<h1 class="heading">{escape(words)}</h1><p class="note">{escape(subtitle)}</p>')


def note(words: str) -> None:
    """A line of small print, if there are any words."""
    if words:
        st.html(f'<p class="note">{escape(words)}</p>')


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


def number(value: float | None, format: str, unit: str = "") -> str:
    """A value with its unit, or a dash."""
    return UNKNOWN if value is None or value != value else f"{value:{format}} {unit}".strip()


def counted(count: int, noun: str) -> str:
    """Such as `1 row` and `1,200 rows`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def place(region: str | None) -> str:
    """A region's name, without the capitals that some catalogs write it in."""
    if not region or not region.isupper():
        return region or ""
    small = {"Of", "The", "And", "Off", "To"}
    first, *rest = region.title().split(" ")
    return " ".join([first, *(word.lower() if word in small else word for word in rest)])

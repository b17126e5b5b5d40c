"""The pages, and moving between them. A page's module loads when it is first shown."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn

import streamlit as st

PAGES = {
    "catalog": ("Catalog", ":material/public:"),
    "earthquake": ("Earthquake", ":material/earthquake:"),
    "compare": ("Compare", ":material/stacked_line_chart:"),
    "sql": ("SQL", ":material/database:"),
    "findings": ("Findings", ":material/scatter_plot:"),
    "simulations": ("Simulations", ":material/waves:"),
}


def page(name: str) -> st.Page:
    """The page that `show()` of `pages/<name>/page.py` draws."""

    def show() -> None:
        import_module(f"stfdb.app.pages.{name}.page").show()

    title, icon = PAGES[name]
    return st.Page(show, title=title, icon=icon, url_path=name, default=name == "catalog")


def go(name: str, **parameters: str) -> NoReturn:
    """Leave for another page, with these parameters in its address."""
    st.switch_page(page(name), query_params=parameters)


@contextmanager
def remembered(*keys: str) -> Iterator[None]:
    """Give the widgets made in the block their last values again, if the address names none of them."""
    kept = st.session_state.setdefault("kept", {})
    if not any(key in st.session_state or key in st.query_params for key in keys):
        st.session_state.update({key: kept[key] for key in keys if key in kept})
    yield
    kept.update({key: st.session_state[key] for key in keys})


def tabs(panels: Mapping[str, Callable[[], None]]) -> None:
    """Tabs, of which the address holds the open one. Only its panel is drawn."""
    for tab, panel in zip(
        st.tabs(list(panels), key="tab", bind="query-params"), panels.values(), strict=True
    ):
        if tab.open:
            with tab:
                panel()


def link(name: str, label: str, parameters: Mapping[str, str | list[str]] | None = None) -> None:
    """A link to another page. The label is Markdown, so it must be our own words."""
    st.page_link(page(name), label=label, icon=PAGES[name][1], query_params=dict(parameters or {}))


def sql_link(query: str, label: str = "Open in SQL") -> None:
    """A link that runs a query on the SQL page."""
    link("sql", label, {"q": query})

"""The pages, and moving between them. A page's module loads when it is first shown."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn

import streamlit as st

PAGES = {
    "catalog": ("Catalog", ":material/public:"),
    "earthquake": ("Earthquake", ":material/earthquake:"),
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


def sql_link(query: str, label: str = "Open in SQL") -> None:
    """A link that runs a query on the SQL page."""
    st.page_link(page("sql"), label=label, icon=PAGES["sql"][1], query_params={"q": query})

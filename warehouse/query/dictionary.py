"""The views and their columns, as users read about them."""

from collections.abc import Iterable
from functools import cache

from .. import schema
from ..names import not_found
from ..schema import View
from ..store import snapshot
from . import views


@cache
def _described() -> dict[str, View]:
    with snapshot.connect(views.NO_TABLES, views.queries("views")) as connection:
        pairs = views.view_columns(connection)
    return {
        name: View(name, query.description, tuple(schema.columns()[c] for view, c in pairs if view == name))
        for name, query in views.queries("views").items()
    }


def list_views() -> list[View]:
    """Every built-in view, by name. This needs no warehouse."""
    return list(_described().values())


def describe_view(name: str, among: Iterable[View] | None = None) -> View:
    """One view: a built-in one, or one of `among`, such as a warehouse's `views()`.

    >>> describe_view("subevents").columns[0].name
    'stf_id'
    """
    known = _described() if among is None else {view.name: view for view in among}
    if name.lower() not in known:
        raise not_found("view", name, known)
    return known[name.lower()]


def list_examples() -> list[views.Query]:
    """The example queries, each with its name, description and text."""
    return list(views.queries("examples").values())

"""The views and their columns, as users read about them."""

from dataclasses import dataclass
from functools import cache

from .. import schema
from ..names import not_found
from ..store import snapshot
from . import views


@dataclass(frozen=True)
class View:
    """A view, what it holds, and its columns in order."""

    name: str
    description: str
    columns: tuple[schema.Column, ...]


@cache
def _described() -> dict[str, View]:
    with snapshot.connect(lambda connection, table: None, views.queries("views")) as connection:
        pairs = views.view_columns(connection)
    return {
        name: View(name, query.description, tuple(schema.columns()[c] for view, c in pairs if view == name))
        for name, query in views.queries("views").items()
    }


def list_views() -> list[View]:
    """Every view, by name. This needs no warehouse."""
    return list(_described().values())


def describe_view(name: str) -> View:
    """One view."""
    if name.lower() not in _described():
        raise not_found("view", name, _described())
    return _described()[name.lower()]


def list_examples() -> list[views.Query]:
    """The example queries, each with its name, description and text."""
    return list(views.queries("examples").values())

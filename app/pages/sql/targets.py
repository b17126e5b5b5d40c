"""What a row of a query's result leads to: the earthquake or the run whose id it holds."""

from typing import NoReturn

import polars as pl

from ...runtime import routes

_ID_COLUMNS = ("stf_id", "preferred_stf_id", "simulation_id", "event_id")


def id_columns(frame: pl.DataFrame) -> list[str]:
    """The result's columns of ids, the most exact first."""
    return [name for name in _ID_COLUMNS if frame.schema.get(name) == pl.String]


def open_page(column: str, value: str) -> NoReturn:
    """Leave for the page of an id from that column."""
    if column == "simulation_id":
        routes.go("simulations", part="One run", ensemble=value.rpartition(":")[0], run=value)
    routes.go("earthquake", stf=value)

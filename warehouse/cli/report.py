"""What `analyze` and `show` print about one STF."""

import re

import polars as pl

from stfdb.ingest.records import StfRecord
from stfdb.transforms.wording import time_unit

from ..query.database import Database
from ..query.summary import Summary
from .options import FormatName
from .output import show
from .table import print_table, terminal_width
from .terminal import say, visible

_WIDEST_TEXT = 80
_ONE_METHOD = "FROM all_subevents WHERE stf_id = $id AND method = $method"
# What a terminal has room for. Of the three widths, a pulse shape has one.
_TABLE = f"""
    SELECT
        subevent_index, peak_time_s, sigma_s, half_width_s, corner_hz, moment_nm, round(mw, 2) AS mw,
        round(moment_fraction, 3) AS share, round(support, 2) AS support
    {_ONE_METHOD}
    ORDER BY subevent_index
"""
_TIMES = pl.col("^.*_s$")
_TO_FOUR_DIGITS = "^(sigma_s|half_width_s|corner_hz|moment_nm)$"


def print_report(
    db: Database,
    stf: StfRecord,
    method: str,
    why: str | None,
    format_name: FormatName,
    view: str | None = None,
) -> None:
    """Print an STF's results, with its subevents by a method that was chosen for the reason `why`.

    How it was read goes to standard error. So do the results in words, if the output is to hold only rows:
    those of `view`, or the subevents as CSV or JSON.
    """
    width, asked = min(terminal_width(), _WIDEST_TEXT), {"id": stf.stf_id, "method": method}
    summary = Summary(db.sql, stf, method)
    if notes := summary.notes(width, why):
        say(notes)
    if view:
        say(summary.overview(width))
        show(db.sql(f"FROM {view}"), format_name)
    elif format_name == "table":
        print(*map(visible, summary.overview(width).split("\n")), sep="\n")
        if (rows := db.sql(_TABLE, asked)).height:
            print()
            print_table([_readable(rows)])
        print(f"\n{summary.measures(width)}")
    else:
        show(_subevents(db, asked), format_name)
        say(f"{summary.overview(width)}\n{summary.measures(width)}")


def _readable(rows: pl.DataFrame) -> pl.DataFrame:
    """The columns that have a value, rounded, with times in the unit that suits the longest."""
    unit, unit_s = time_unit(rows.select(pl.max_horizontal(_TIMES.abs().max())).item())
    rows = rows.with_columns(_TIMES / unit_s).with_columns(pl.col(_TO_FOUR_DIGITS).round_sig_figs(4))
    return rows.select(
        column.alias(re.sub("_s$", f"_{unit}", column.name)) for column in rows if column.count()
    )


def _subevents(db: Database, asked: dict[str, str]) -> pl.DataFrame:
    """A method's subevents, with the columns of `subevents` first."""
    if asked["method"] == "gaussian":
        return db.sql("FROM subevents WHERE stf_id = ? ORDER BY subevent_index", [asked["id"]])
    return db.sql(
        f"FROM subevents WHERE false UNION ALL BY NAME {_ONE_METHOD} ORDER BY subevent_index", asked
    )

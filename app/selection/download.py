"""A selection with its subevents and samples, as one ZIP file of CSV tables."""

import io
import zipfile

import polars as pl
import streamlit as st

import stfdb

from ..charts import text
from .selected import Selection

MAX_SAMPLES = 3_000_000  # about 180 MB of CSV; all of SCARDEC has 1.7 million
_OF_SELECTED = "WHERE stf_id IN (SELECT unnest(?::VARCHAR[]))"
_QUERIES = {
    "subevents": f"FROM all_subevents {_OF_SELECTED} ORDER BY stf_id, method, subevent_index",
    "samples": f"FROM stf_samples {_OF_SELECTED} ORDER BY stf_id, time_s",
}


def python(selection: Selection) -> str:
    """The script that gets the three tables of the download."""
    tables = (f'{name} = db.sql("{query}", [ids])' for name, query in _QUERIES.items())
    return selection.python('ids = selected["stf_id"].to_list()', *tables)


def button(selection: Selection) -> None:
    """The button, or for a selection too large for a browser the way to get it."""
    sizes = selection.held.sql("SELECT stf_id, n_samples FROM stfs")
    n_samples = sizes.join(selection.rows, "stf_id", "semi")["n_samples"].cast(pl.Int64).sum()
    if n_samples > MAX_SAMPLES:
        text.note(f"Their {n_samples:,} samples are too many to download here. The Python below gets them.")
        return
    st.download_button(
        "With subevents and samples",
        lambda: packed(selection),
        "selection.zip",
        "application/zip",
        icon=":material/folder_zip:",
        on_click="ignore",
        type="tertiary",
        disabled=selection.rows.is_empty(),
    )


def packed(selection: Selection) -> bytes:
    """The ZIP file: `selected.csv`, `subevents.csv` by every method, `samples.csv`, and their script."""
    contents, ids = io.BytesIO(), selection.rows["stf_id"].to_list()
    with zipfile.ZipFile(contents, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("selected.csv", stfdb.to_csv(selection.rows))
        for name, query in _QUERIES.items():
            with archive.open(f"{name}.csv", "w") as file:
                for number, rows in enumerate(selection.held.db.sql_batches(query, [ids])):
                    file.write(stfdb.to_csv(rows, header=number == 0).encode())
        archive.writestr("selection.py", python(selection) + "\n")
    return contents.getvalue()

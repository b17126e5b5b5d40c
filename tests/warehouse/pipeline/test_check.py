"""Each of `check`'s tests can fail: rows that are wrong in whole, valid files are found."""

from dataclasses import replace

import polars as pl
import pytest

from stfdb.pipeline.settings import default_settings
from stfdb.query import views
from stfdb.store.arrow import arrow_schema
from stfdb.store.draft import open_draft
from tests.samples import TINY_RUN

SPOILERS = {
    "stfs_have_their_samples": ("stf_samples", lambda rows: rows.head(-1)),
    "samples_are_known": ("stf_samples", lambda rows: rows.with_columns(pl.col("time_s").shift())),
    "stfs_are_physical": ("stfs", lambda rows: rows.with_columns(latitude=95.0)),
    "decompositions_count_their_subevents": ("all_subevents", lambda rows: rows.head(-1)),
    "every_stf_has_every_method": ("decompositions", lambda rows: rows.head(-1)),
    "subevents_are_physical": ("all_subevents", lambda rows: rows.with_columns(moment_nm=-1.0)),
    "runs_have_their_samples": ("simulation_samples", lambda rows: rows.head(-1)),
    "runs_slip_forwards": ("simulation_profiles", lambda rows: rows.with_columns(slip_m=-1.0)),
    "corner_frequencies key": ("corner_frequencies", lambda rows: pl.concat([rows, rows])),
    "stf_shapes owner": ("stf_shapes", lambda rows: rows.with_columns(pl.col("stf_id") + "?")),
}


def test_every_sql_check_has_a_case_here():
    assert set(views.queries("checks")) <= set(SPOILERS)


@pytest.mark.parametrize("name", SPOILERS)
def test_wrong_rows_are_found(small_db, name):
    table, spoil = SPOILERS[name]
    if table.startswith("simulation"):
        small_db.simulate(**TINY_RUN)
    with open_draft(small_db.path, default_settings()) as draft:
        part = draft.manifest.of(table)[0]
        rows = spoil(pl.from_arrow(draft.read([part], table))).to_arrow().cast(arrow_schema(table))
        spoiled = draft.stage(table, rows, part.group, part.method)
        draft.manifest.parts.remove(part)
        draft.manifest.parts.append(
            replace(spoiled, batch=part.batch, product=part.product, recipe=part.recipe)
        )
        draft.commit()
    assert name in [problem.place for problem in small_db.check()]


def test_a_batch_without_a_product_is_found(small_db):
    with open_draft(small_db.path, default_settings()) as draft:
        draft.manifest.drop(lambda part: (part.product, part.group) == ("shapes", "scardec"))
        draft.commit()
    assert [(p.place, p.fault) for p in small_db.check()] == [("scardec", "lacks the rows of shapes")]

"""The next build corrects the derived results of a release-1 warehouse, whose input files are gone."""

import zipfile
from dataclasses import replace
from pathlib import Path

import polars as pl
from polars.testing import assert_frame_equal

import stfdb
from stfdb.store.draft import open_draft
from stfdb.store.manifest import Settings

# The archive's made-up STFs do not show these two faults of release 1, so they are written into its files.
FAULTS = {
    ("stfs", ""): pl.lit("strike-slip").alias("mechanism"),
    ("all_subevents", "brune"): pl.col("corner_hz") / 2,
}
RESULTS = (
    "SELECT stf_id, mechanism FROM stfs",
    "SELECT stf_id, subevent_index, corner_hz FROM brune_subevents",
    "SELECT stf_id, subevent_index, half_width_s FROM all_subevents WHERE method = 'triangle'",
    "SELECT stf_id, update_index, estimator, estimated_mw, probability_mw7 FROM magnitude_estimates",
    "SELECT DISTINCT estimator FROM early_warning_skill",
)
GAUSSIANS = "SELECT stf_id, peak_time_s, sigma_s, moment_nm FROM subevents ORDER BY ALL"


def with_faults(folder):
    with zipfile.ZipFile(Path(__file__).with_name("format_1.zip")) as archive:
        archive.extractall(folder)
    with open_draft(folder / "data", Settings()) as draft:
        for place, part in enumerate(draft.manifest.parts):
            if part.group == "made_up" and (fault := FAULTS.get((part.table, part.method))) is not None:
                rows = pl.read_parquet(draft.root / part.path).with_columns(fault).to_arrow()
                staged = draft.stage(part.table, rows, part.group)
                draft.manifest.parts[place] = replace(
                    staged, method=part.method, batch=part.batch, product=part.product, recipe=part.recipe
                )
        draft.commit()
    return stfdb.open(folder / "data")


def results(db):
    connection = db.connect()
    made_up = "FROM ({}) WHERE strpos(concat(*COLUMNS(*)), 'synthetic') = 0 ORDER BY ALL"
    return [connection.sql(made_up.format(query)).pl() for query in RESULTS]


def test_a_build_gives_the_results_of_a_fresh_warehouse_and_keeps_the_gaussians(tmp_path):
    old = with_faults(tmp_path)
    before, gaussians = results(old), old.sql(GAUSSIANS)
    fresh = stfdb.Warehouse(tmp_path / "fresh")
    fresh.ingest(old.stfs(before[0]["stf_id"].to_list()))
    old.build(offline=True, ensembles="none")
    for stale, corrected, expected in zip(before, results(old), results(fresh), strict=True):
        assert not stale.equals(expected)
        assert_frame_equal(corrected, expected)
    assert_frame_equal(old.sql(GAUSSIANS), gaussians, check_exact=True)

"""The real files, through the whole warehouse."""

import shutil

import numpy as np
import polars as pl
import pytest

from tests.warehouse.tools import column

BEFORE_2018 = "SELECT stf_id FROM stfs WHERE catalog = 'scardec' AND origin_time < '2018-01-01'"


def test_the_frozen_release_is_whole_and_named(real_db):
    query = "SELECT catalog, n_stfs, release FROM catalogs WHERE catalog LIKE 'scardec%' ORDER BY ALL"
    assert real_db.sql(query).rows() == [("scardec", 3803, "2020"), ("scardec_optimal", 3803, "2020")]


@pytest.mark.parametrize(("catalog", "name"), [("scardec", "scardec_1992_2011"), ("usgs_2019", "usgs_2019")])
def test_sql_gives_the_subevents_of_the_authors_script(real_db, shared, catalog, name):
    reference = pl.read_csv(
        shared / "reference" / "gaussian" / f"{name}.csv", schema_overrides={"stf": pl.String}
    )
    reference = reference.with_columns(stf_id=f"{catalog}:" + pl.col("stf"))
    ours = real_db.sql("FROM subevents").filter(pl.col("stf_id").is_in(reference["stf_id"].implode()))
    theirs, ours = (
        rows.drop_nulls("subevent_index").sort("stf_id", "subevent_index") for rows in (reference, ours)
    )
    assert ours["stf_id"].to_list() == theirs["stf_id"].to_list()
    np.testing.assert_allclose(ours["peak_time_s"], theirs["peak_time_s"], atol=1e-5)
    for quantity in ("sigma_s", "moment_nm"):
        np.testing.assert_allclose(ours[quantity], theirs[quantity], rtol=1e-5)


def test_the_published_counts_and_slope(real_db):
    slope = "round(regr_slope(log10(moment_nm), log10(main_moment_nm)), 3)"
    assert real_db.sql(f"SELECT count(*), {slope} FROM subevents WHERE stf_id IN ({BEFORE_2018})").rows() == [
        (11_223, 0.786)
    ]
    assert column(real_db, f"SELECT count(*) FROM ({BEFORE_2018} AND n_subevents = 0)") == [19]


@pytest.mark.parametrize(("day", "least_mw"), [("2018-09-28", 7.3), ("2011-03-11", 8.8), ("2016-12-25", 7.3)])
def test_palu_tohoku_and_chile_are_one_event_each(real_db, day, least_mw):
    (n_stfs,) = column(real_db, "SELECT n_stfs FROM events WHERE origin_date = ? AND mw > ?", day, least_mw)
    assert [n_stfs] == column(
        real_db, "SELECT count(*) FROM stfs WHERE origin_date = ? AND mw > ?", day, least_mw
    )


def test_entries_one_second_apart_stay_two_events(real_db):
    assert column(real_db, "SELECT n_stfs FROM events WHERE event_id LIKE '20110326_2249%'") == [2, 2]


def test_a_models_files_make_one_stf_also_when_they_come_one_by_one(real_db, shared, db):
    files = sorted((shared / "data" / "finite_fault").glob("usp000714t.*"))
    for file in files:
        db.ingest(file)
    assert db.ingest(files[-1]).unchanged == 1
    for view in ("stf_samples", "subfaults", "stored.slip_radii"):
        query = f"FROM {view} WHERE stf_id = 'usgs:usp000714t' ORDER BY ALL"
        assert db.sql(query).height > 0
        assert db.sql(query).equals(real_db.sql(query))
    assert column(db, "SELECT format FROM stfs") == ["mr"]


@pytest.mark.parametrize("how", ["one folder", "one call", "two calls"])
def test_files_of_two_earthquakes_with_one_name_are_not_merged(shared, db, tmp_path, how):
    (tmp_path / "in").mkdir()
    files = [
        shutil.copyfile(
            shared / "data" / "finite_fault" / name, tmp_path / "in" / f"model.{name.split('.')[1]}"
        )
        for name in ("usp000714t.fsp", "us7000m9g4.mr")
    ]
    calls = {"one folder": [tmp_path / "in"], "one call": [files], "two calls": files}[how]
    (rejection,) = [rejection for call in calls for rejection in db.ingest(call).rejected]
    assert (rejection.source_file.endswith("model.mr"), "moment" in rejection.reason) == (True, True)
    assert column(db, "SELECT format FROM stfs") == ["fsp"]

"""Named methods, conventions and catalogs come and go with all that depends on them."""

import numpy as np
import pytest

import stfdb
from tests.samples import scardec_files, stf_name, write_archive
from tests.warehouse.tools import all_rows, column, parquet_files


def test_a_named_method_is_stored_beside_the_others_and_applies_to_later_stfs(small_db, tmp_path):
    method = stfdb.Method("narrow", threshold=0.3, samples_before=3)
    small_db.add_method(method)
    small_db.ingest(write_archive(tmp_path / "more.tar.gz", scardec_files([9])))
    assert small_db.method("narrow") == method
    assert column(small_db, "SELECT count(*) FROM decompositions WHERE method = 'narrow'") == [12]
    stf_id = f"scardec:{stf_name(9)}"
    query = (
        "SELECT moment_nm FROM all_subevents WHERE method = 'narrow' AND stf_id = ? ORDER BY subevent_index"
    )
    direct = stfdb.decompose(small_db.stf(stf_id), method).subevents
    assert column(small_db, query, stf_id) == [subevent.moment_nm for subevent in direct]


def test_removing_a_method_restores_the_rows_and_files_before_it(small_db):
    rows, files = all_rows(small_db), parquet_files(small_db)
    small_db.add_method(stfdb.Method("low", threshold=0.02))
    small_db.add_method(stfdb.Method("low", threshold=0.5))
    assert column(small_db, "SELECT threshold FROM methods WHERE method = 'low'") == [0.5]
    assert small_db.check() == []
    small_db.remove(method="low")
    assert (all_rows(small_db), parquet_files(small_db)) == (rows, files)


def test_removing_the_gaussian_drops_its_stability_and_a_build_brings_both_back(small_db):
    before = all_rows(small_db)
    small_db.remove(method="gaussian")
    assert small_db.sql("FROM stf_stability").is_empty()
    assert small_db.check() == []
    small_db.build(offline=True, ensembles="none")
    assert all_rows(small_db) == before


def test_built_in_names_keep_their_meaning(small_db):
    with pytest.raises(stfdb.WarehouseError, match="built in"):
        small_db.add_method(stfdb.Method("gaussian", threshold=0.2))
    with pytest.raises(stfdb.WarehouseError, match="built in"):
        small_db.add_convention(stfdb.Convention("brune", k=0.21))


def test_a_removed_catalog_leaves_nothing_and_can_be_ingested_again(small_db, small_archive):
    before = all_rows(small_db)
    small_db.remove(catalog="scardec")
    assert column(small_db, "SELECT DISTINCT catalog FROM all_subevents") == ["scardec_optimal"]
    assert not list(small_db.path.rglob("catalog=scardec"))
    assert small_db.ingest(small_archive).added == 5
    assert all_rows(small_db) == before


def test_removing_a_mistyped_name_suggests_and_changes_nothing(small_db):
    before = small_db.state
    with pytest.raises(stfdb.NotFoundError, match="Did you mean triangle"):
        small_db.remove(catalog="scardec", method="triangel")
    assert small_db.state == before


def test_stress_drops_follow_the_crack_formula_under_a_users_convention(small_db):
    small_db.add_convention(stfdb.Convention("madariaga", k=0.21, shear_velocity_m_s=3500))
    rows = small_db.sql("""
        SELECT s.moment_nm, c.corner_hz, d.stress_drop_mpa
        FROM stfs AS s JOIN corner_frequencies AS c USING (stf_id) JOIN stress_drops AS d USING (stf_id)
        WHERE convention = 'madariaga'
    """)
    moment, corner, stress = rows.to_numpy().T
    assert len(stress) == 10
    np.testing.assert_allclose(stress, 7 / 16 * moment / (0.21 * 3500 / corner) ** 3 / 1e6)


def test_a_gaussian_subevents_stress_drop_comes_from_its_width(small_db):
    moment, sigma, stress = (
        small_db.sql("SELECT moment_nm, sigma_s, stress_drop_mpa FROM subevents").to_numpy().T
    )
    corner = 0.6 / (2 * sigma * np.sqrt(2 * np.log(10)))
    np.testing.assert_allclose(stress, 7 / 16 * moment * (corner / (0.32 * 3900)) ** 3 / 1e6)


def test_a_synthetic_catalog_stays_out_of_events_and_is_replaced_whole(small_db):
    small_db.synthesize(12, seed=1)
    small_db.synthesize(7, seed=2)
    assert column(small_db, "SELECT count(DISTINCT stf_id) FROM true_subevents") == [7]
    assert column(small_db, "SELECT count(*) FROM events") == [5]
    assert small_db.check() == []


def test_numpy_numbers_are_taken_as_numbers(small_db):
    small_db.add_method(stfdb.Method("mine", samples_before=np.int64(4)))
    small_db.add_convention(stfdb.Convention("mine", k=np.float32(0.25)))
    small_db.synthesize(np.int64(2), np.int64(1))
    assert column(small_db, "SELECT count(*) FROM stress_drops WHERE k = ?", np.float32(0.25)) == [12]
    assert small_db.method("mine").samples_before == 4

"""What an ingest adds, replaces, refuses and leaves alone."""

import shutil

import pytest

import stfdb
from tests.samples import gaussians, scardec_files, stf_name, table_text, write_archive
from tests.warehouse.pipeline import lean
from tests.warehouse.tools import all_rows, column, parquet_files

lean_products, lean_db, small_db = lean.lean_products, lean.lean_db, lean.small_db

ONE, TWO = [(5, 1.0, 1e19)], [(5, 1.0, 1e19), (15, 1.5, 2e19)]


def write(path, pulses):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(table_text(*pulses))
    return path


def test_known_pulses_come_back_as_subevents(db, tmp_path):
    assert db.ingest(write(tmp_path / "quake.csv", TWO)).added == 1
    rows = db.sql("SELECT stf_id, peak_time_s, moment_nm, is_largest FROM subevents ORDER BY subevent_index")
    assert rows["stf_id"].to_list() == ["user:quake"] * 2
    assert rows["peak_time_s"].to_list() == pytest.approx([5, 15], abs=0.04)
    assert rows["moment_nm"].to_list() == pytest.approx([1e19, 2e19], rel=0.1)  # σ comes from a grid
    assert rows["is_largest"].to_list() == [False, True]


def test_samples_are_stored_as_they_were_read(db, tmp_path):
    db.ingest(write(tmp_path / "quake.csv", TWO))
    stored, (time, rate) = db.stf("user:quake"), gaussians(*TWO)
    assert (stored.time_s.tolist(), stored.moment_rate_nm_s.tolist()) == (time.tolist(), rate.tolist())


def test_ingesting_again_changes_nothing(small_db, small_archive, tmp_path):
    file = write(tmp_path / "quake.csv", ONE)
    small_db.ingest(file)
    manifest, files = (small_db.path / "manifest.json").read_bytes(), parquet_files(small_db)
    report = small_db.ingest([file, small_archive])
    assert (report.added, report.replaced, report.unchanged) == (0, 0, 11)
    assert ((small_db.path / "manifest.json").read_bytes(), parquet_files(small_db)) == (manifest, files)


def test_other_options_count_as_a_change(db, tmp_path):
    file = tmp_path / "bare.txt"
    file.write_text(table_text(*ONE).partition("\n")[2])
    db.ingest(file, units="Nm/s")
    assert db.ingest(file, units="dyne-cm/s").replaced == 1
    assert column(db, "SELECT moment_nm FROM stfs") == pytest.approx([1e12], rel=1e-3)


def test_a_new_release_leaves_no_stale_row(db, tmp_path):
    db.ingest(write_archive(tmp_path / "old.tar.bz2", scardec_files(range(3)), "ALL_MOY_and_OPTI_1"))
    new = write_archive(tmp_path / "new.tar.bz2", scardec_files(range(2), seed=7), "ALL_MOY_and_OPTI_2")
    report = db.ingest(new)
    assert (report.replaced, report.removed) == (4, 2)
    fresh = stfdb.Warehouse(tmp_path / "fresh")
    fresh.ingest(new)
    assert all_rows(db) == all_rows(fresh)
    assert column(db, "SELECT DISTINCT release FROM catalogs") == ["ALL_MOY_and_OPTI_2"]


def test_a_changed_archive_drops_the_members_it_lost(db, tmp_path):
    db.ingest(write_archive(tmp_path / "selection.tar.gz", scardec_files(range(3))))
    assert db.ingest(write_archive(tmp_path / "selection.tar.gz", scardec_files(range(2)))).removed == 2


def test_selections_add_to_a_release_and_outlive_the_next(small_db, tmp_path):
    small_db.ingest(write_archive(tmp_path / "selection.tar.gz", scardec_files([8])))
    small_db.ingest(write_archive(tmp_path / "next.tar.bz2", scardec_files([0])))
    assert column(small_db, "SELECT event_id FROM events ORDER BY 1") == [stf_name(0), stf_name(8)]


def test_a_cut_release_removes_nothing(small_db, tmp_path):
    whole = write_archive(tmp_path / "whole.tar.gz", scardec_files(range(5))).read_bytes()
    cut = tmp_path / "sourcefunction_archive_all.tar.bz2"
    cut.write_bytes(whole[: len(whole) * 2 // 3])
    report = small_db.ingest(cut)
    assert (report.removed, len(report.rejected)) == (0, 1)
    assert column(small_db, "SELECT count(*) FROM stfs") == [10]


def test_a_member_that_turns_unreadable_keeps_its_rows(small_db, tmp_path):
    files = scardec_files(range(5))
    files[next(iter(files))] = b"garbage"
    report = small_db.ingest(write_archive(tmp_path / "next.tar.bz2", files))
    assert (report.removed, len(report.rejected), report.unchanged) == (0, 1, 9)


def test_a_bad_file_is_listed_until_it_is_mended(db, tmp_path):
    write(tmp_path / "in" / "good.csv", ONE)
    bad = tmp_path / "in" / "bad.csv"
    bad.write_text("time_s,moment_rate_nm_s\n0,0\n2,1e18\n1,2e18\n3,0\n")
    assert db.ingest(tmp_path / "in").added == 1
    ((name, reason),) = db.sql("FROM rejected_files").rows()
    assert name == "in/bad.csv"
    assert reason.startswith("line 4: time goes back")
    db.ingest(write(bad, TWO))
    assert db.sql("FROM rejected_files").is_empty()


def test_a_file_that_turns_bad_keeps_its_rows(db, tmp_path):
    file = write(tmp_path / "quake.csv", TWO)
    db.ingest(file)
    file.write_text("nothing of use")
    assert len(db.ingest(file).rejected) == 1
    assert column(db, "SELECT n_subevents FROM stfs") == [2]


def test_two_different_files_with_one_id_are_refused_by_name(db, tmp_path):
    first, second = write(tmp_path / "a" / "quake.csv", ONE), write(tmp_path / "b" / "quake.txt", TWO)
    (together,) = db.ingest([first, second]).rejected
    (later,) = db.ingest(second).rejected
    assert "user:quake" in together.reason
    assert str(first) in together.reason
    assert "--replace" in later.reason
    assert column(db, "SELECT n_subevents FROM stfs") == [1]
    assert db.ingest(second, replace=True).replaced == 1
    assert db.sql("FROM rejected_files").is_empty()


def test_a_copy_of_a_file_is_no_rival(db, tmp_path):
    report = db.ingest([write(tmp_path / "a" / "quake.csv", ONE), write(tmp_path / "a" / "quake.txt", ONE)])
    assert (report.added, report.unchanged, report.rejected) == (1, 1, [])
    later = db.ingest(write(tmp_path / "b" / "quake.csv", ONE))
    assert (later.added, later.unchanged, later.rejected) == (0, 1, [])


def test_a_rebuild_keeps_stfs_whose_files_are_gone(small_db, tmp_path):
    small_db.ingest(write(tmp_path / "in" / "quake.csv", TWO).parent)
    before = all_rows(small_db)
    shutil.rmtree(tmp_path / "in")
    small_db.build(offline=True, ensembles="none")
    assert all_rows(small_db) == before


def test_odd_names_stay_text(db, tmp_path):
    name = 'it\'s; DROP "é" [1]*%=x'
    db.ingest(write(tmp_path / f"{name}.csv", ONE), catalog="séismes")
    assert db.stf(f"séismes:{name}").name == name


@pytest.mark.parametrize("catalog", ["../out", "a/b", "a:b", "", ".", "a'b", "x" * 200, "synthetic"])
def test_a_catalog_name_that_is_unsafe_or_reserved_is_refused_before_any_write(db, tmp_path, catalog):
    with pytest.raises((stfdb.WarehouseError, ValueError), match="catalog"):
        db.ingest(write(tmp_path / "quake.csv", ONE), catalog=catalog)
    assert not db.path.exists()


def test_arrays_are_ingested_from_python(db):
    db.ingest(stfdb.from_arrays(*gaussians(*TWO), name="mine"), catalog="lab")
    assert db.sql("SELECT stf_id, n_subevents FROM stfs").rows() == [("lab:mine", 2)]


def test_metadata_completes_an_stf_in_either_order(db, tmp_path):
    time, rate = gaussians(*TWO, duration_s=60)
    stf = tmp_path / "1000abcd.newstf"
    rows = "".join(f"{t:.4f} {r:.6e}\n" for t, r in zip(time[16:], rate[16:], strict=True))
    stf.write_text("2015 6 1 6.9 3.0e19 10.0 20.0\n" + rows)
    metadata = tmp_path / "comcat.csv"
    metadata.write_text(
        "time,latitude,longitude,depth,mag,magType,id,place\n"
        "2015-06-01T12:30:15.000Z,10.01,20.02,33.0,6.9,mww,us1000abcd,Somewhere\n"
    )
    db.ingest(stf)
    event_id = column(db, "SELECT event_id FROM events")
    assert column(db, "SELECT stress_drop_mpa FROM stress_drops WHERE convention = 'brune'") == [None]
    db.ingest(metadata)
    other = stfdb.Warehouse(tmp_path / "other")
    other.ingest([metadata, stf])
    query = """
        SELECT origin_time::VARCHAR, depth_km, region, stress_drop_mpa > 0
        FROM stfs JOIN stress_drops USING (stf_id) WHERE convention = 'brune'
    """
    assert (
        db.sql(query).rows() == other.sql(query).rows() == [("2015-06-01 12:30:15", 33.0, "Somewhere", True)]
    )
    assert column(db, "SELECT event_id FROM events") == event_id
    assert db.ingest(stf).unchanged == 1


def test_an_stf_stays_while_any_ingested_archive_holds_it(small_db, tmp_path):
    assert small_db.ingest(write_archive(tmp_path / "selection.tar.gz", scardec_files([4]))).unchanged == 2
    assert small_db.ingest(write_archive(tmp_path / "next.tar.bz2", scardec_files([0]))).removed == 6
    assert column(small_db, "SELECT event_id FROM events ORDER BY 1") == [stf_name(0), stf_name(4)]
    assert small_db.check() == []


def test_a_moved_file_is_followed(db, tmp_path):
    db.ingest(write(tmp_path / "a" / "quake.csv", ONE))
    (tmp_path / "a").rename(tmp_path / "b")
    assert db.ingest(tmp_path / "b").unchanged == 1
    assert db.ingest(write(tmp_path / "b" / "quake.csv", TWO)).replaced == 1


def test_a_warehouse_inside_the_folder_is_not_ingested(db, tmp_path):
    write(tmp_path / "quake.csv", ONE)
    db.ingest(tmp_path)
    report = db.ingest(tmp_path)
    assert (report.n_read, report.unchanged, report.rejected) == (1, 1, [])


def test_records_in_memory_take_no_reading_options_and_replace_only_when_asked(db):
    first, second = (stfdb.from_arrays(*gaussians(*pulses), name="mine") for pulses in (ONE, TWO))
    with pytest.raises(stfdb.WarehouseError, match="from_arrays"):
        db.ingest(first, units="dyne-cm/s")
    db.ingest(first)
    assert len(db.ingest(second).rejected) == 1
    assert db.ingest(second, replace=True).replaced == 1


def test_a_build_forgets_the_rejection_of_a_path_that_does_not_exist(small_db, tmp_path):
    small_db.ingest(tmp_path / "mistyped.csv")
    assert column(small_db, "SELECT source_file FROM rejected_files") == ["mistyped.csv"]
    small_db.build(offline=True, ensembles="none")
    assert small_db.sql("FROM rejected_files").is_empty()


def test_a_row_that_metadata_has_lost_is_dropped(db, tmp_path):
    header = "time,latitude,longitude,depth,mag,magType,id\n"
    rows = [f"2015-06-0{day}T12:30:15Z,10,20,33,6.9,mww,us1000abc{day}\n" for day in (1, 2)]
    for text in (header + "".join(rows), header + rows[1]):
        (tmp_path / "comcat.csv").write_text(text)
        db.ingest(tmp_path / "comcat.csv")
    assert column(db, "SELECT record_key FROM event_metadata") == ["us1000abc2"]

"""A build gives an older warehouse today's default methods, and users' own methods keep their meaning."""

import zipfile
from dataclasses import asdict, replace
from pathlib import Path

from polars.testing import assert_frame_equal

import stfdb
from stfdb.pipeline.settings import default_settings
from stfdb.store.draft import open_draft
from stfdb.transforms import DEFAULT_METHODS, Method
from tests.warehouse.tools import Log

PULSES = "SELECT stf_id, peak_time_s, half_width_s FROM all_subevents WHERE method = ? ORDER BY ALL"


def test_a_build_of_release_1_adds_the_new_defaults_and_keeps_the_users_methods(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[2] / "releases" / "format_1.zip") as archive:
        archive.extractall(tmp_path)
    own = [Method("mine", "triangle"), Method("gaussian_scaled", threshold=0.3)]
    with open_draft(tmp_path / "data", default_settings()) as draft:
        for method in own:
            stored = {name: value for name, value in asdict(method).items() if name != "is_scaled"}
            draft.manifest.settings.methods[method.name] = stored
        draft.commit()
    db = stfdb.Warehouse(tmp_path / "data", reporter=(log := Log()))
    old_triangles = db.sql(PULSES, ["triangle"])

    db.build(offline=True, ensembles="none")

    assert "yours of that name is renamed gaussian_scaled_1" in log.text
    assert db.method("gaussian_scaled_1") == replace(own[1], name="gaussian_scaled_1")
    assert {name: db.method(name) for name in DEFAULT_METHODS} == DEFAULT_METHODS
    assert_frame_equal(db.sql(PULSES, ["mine"]), old_triangles, rel_tol=1e-6)
    assert not db.sql(PULSES, ["triangle"]).equals(db.sql(PULSES, ["mine"]))
    supported = "SELECT count(DISTINCT stf_id) FROM all_subevents WHERE method = ? AND support IS NOT NULL"
    assert db.sql(supported, ["gaussian_scaled"]).item() == db.sql("FROM stfs").height
    assert db.sql("FROM decompositions WHERE is_in_range IS NULL").is_empty()

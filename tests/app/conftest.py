import shutil

import pytest
import shapely

from stfdb.derived import regimes
from tests.app.earthquakes import varied_records
from tests.conftest import _built_once


@pytest.fixture(autouse=True)
def _no_components(monkeypatch):
    """Each AppTest would search every installed package for components, which costs more than its page."""
    monkeypatch.setattr(
        "streamlit.components.v2.component_manager.BidiComponentManager.discover_and_register_components",
        lambda *_, **__: None,
    )


@pytest.fixture(scope="session")
def varied_db(sample_db, tmp_path_factory):
    """The made-up warehouse with `varied_records` too, on an Earth that is all subduction zone. Read only."""

    def fill(db, folder):
        shutil.copytree(sample_db.path, db.path, dirs_exist_ok=True)
        boxes = {"subduction": (-180, -80, 180, 80), "active": (0, 81, 1, 82)}
        for regime, box in (boxes | {"stable": (0, 83, 1, 84), "volcanic": (0, 85, 1, 86)}).items():
            polygons = shapely.GeometryCollection([shapely.box(*box)])
            (folder / f"{regime}.geojson").write_text(shapely.to_geojson(polygons))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(regimes, "cached_regimes", lambda: folder)
            db.ingest(varied_records())

    return _built_once(tmp_path_factory, "varied", fill)


@pytest.fixture
def varied(varied_db, monkeypatch):
    """That warehouse, as the one that the pages show."""
    monkeypatch.setenv("STFDB_WAREHOUSE", str(varied_db.path))
    return varied_db


@pytest.fixture
def db(sample_db, monkeypatch):
    """The made-up warehouse, as the one that the pages show."""
    monkeypatch.setenv("STFDB_WAREHOUSE", str(sample_db.path))
    return sample_db


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Where the pages look for a warehouse. There is none yet."""
    monkeypatch.setenv("STFDB_WAREHOUSE", str(tmp_path / "data"))
    return tmp_path / "data"

import polars as pl
import pytest
import shapely

from stfdb.derived import regimes
from stfdb.ingest import Origin, StfRecord
from tests.samples import gaussians

BOXES = {
    "subduction": [(140, 30, 150, 45), (170, -30, 180, -10), (-180, -30, -170, -10)],
    "active": [(-125, 30, -115, 45), (130, 30, 141, 45)],
    "stable": [(-100, 30, -80, 45)],
    "volcanic": [(-160, 15, -150, 25)],
}
THRUST, NORMAL = 90, -90
CASES = [  # latitude, longitude, depth, rake, setting
    (38, 142, 24, THRUST, "interface"),
    (38, 142, 55, THRUST, "interface"),
    (38, 142, 56, THRUST, "intraslab"),
    (38, 142, 34, NORMAL, "intraslab"),
    (38, 142, 33, NORMAL, "subduction_crust"),
    (38, 140.5, 20, THRUST, "interface"),  # in two regimes
    (38, 151, 20, THRUST, "interface"),  # in none
    (-20, 180, 20, THRUST, "interface"),
    (-20, -175, 600, None, "intraslab"),
    (35, -120, 10, THRUST, "active_crust"),
    (35, -120, 71, THRUST, "intraslab"),
    (19, -155, 10, NORMAL, "active_crust"),
    (36, -90, 10, None, "stable_crust"),
    (38, 142, 24, None, None),
    (38, 142, None, THRUST, None),
    (None, None, 100, THRUST, None),
]


def settings(db):
    return db.sql("SELECT setting FROM stfs ORDER BY stf_id")["setting"].to_list()


def test_the_setting_follows_the_rule_and_outlives_the_polygons(db, tmp_path, monkeypatch):
    for regime, boxes in BOXES.items():
        polygons = shapely.GeometryCollection([shapely.box(*box) for box in boxes])
        (tmp_path / f"{regime}.geojson").write_text(shapely.to_geojson(polygons))
    records = [
        StfRecord(
            *gaussians((5, 1, 1e19)),
            name=f"{number:02}",
            origin=Origin(
                latitude=north, longitude=east, depth_km=depth, strike_deg=0, dip_deg=30, rake_deg=rake
            ),
        )
        for number, (north, east, depth, rake, _) in enumerate(CASES)
    ]
    monkeypatch.setattr(regimes, "cached_regimes", lambda: None)
    db.ingest(records)
    assert settings(db) == [None] * len(CASES)
    for folder in (tmp_path, None):
        monkeypatch.setattr(regimes, "cached_regimes", lambda folder=folder: folder)
        db.build(offline=True, ensembles="none")
        assert settings(db) == [case[-1] for case in CASES]
    assert db.sql("SELECT setting FROM events ORDER BY preferred_stf_id")["setting"].to_list() == settings(db)


def test_the_setting_agrees_with_strec_where_that_is_sure(real_db, shared):
    strec = pl.read_csv(shared / "reference" / "setting" / "strec.csv").filter(pl.col("probability") >= 0.7)
    ours = real_db.sql("SELECT stf_id[9:] AS stf, setting FROM stfs WHERE catalog = 'scardec'")
    both = strec.join(ours, on="stf")
    kind = both["setting"].str.replace(r".*_crust", "other")
    assert (both.height, kind.null_count()) == (strec.height, 0)
    assert (kind == both["class"]).mean() >= 0.94


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("Tohoku", "interface"),
        ("Nisqually", "intraslab"),
        ("Landers", "active_crust"),
        ("Bhuj", "stable_crust"),
    ],
)
def test_well_known_earthquakes_have_their_settings(real_db, name, setting):
    assert real_db.find(name)["setting"][0] == setting

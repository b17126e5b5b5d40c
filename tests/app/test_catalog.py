"""The Catalog page lists what passes its filters. Expected rows follow from how tests.samples makes them."""

import zipfile

import numpy as np
import polars as pl
import pytest
import shapely

import stfdb
from stfdb.app.selection import download, listing
from stfdb.app.selection.area import Area
from tests.app.earthquakes import ISLANDS
from tests.app.pages import MARKUP, charts, downloaded, rerun, script_result, table, traces, visit, words
from tests.samples import origin_time, stf_name


@pytest.mark.parametrize(
    ("address", "passes"),
    [
        ({}, lambda n: True),
        ({"region": "d'entre"}, lambda n: n % 4 == 3),
        ({"region": "Oregan 1995"}, lambda n: n % 4 == 1 and origin_time(n).year == 1995),
        ({"region": "%"}, lambda n: False),
        ({"depth": ["50", "150"]}, lambda n: n % 5 in (2, 3)),
        ({"mechanism": ["reverse", "normal"]}, lambda n: n % 3 != 1),
        ({"since": "2000-01-01", "until": "2004-12-31"}, lambda n: 2000 <= origin_time(n).year <= 2004),
        ({"region": "chile", "mechanism": "reverse"}, lambda n: n % 12 == 0),
        ({"mw": "large", "catalog": "none", "since": "yesterday"}, lambda n: True),
    ],
)
def test_the_catalog_lists_what_passes_the_filters_in_its_address(db, address, passes):
    app = visit("catalog", **address)
    expected = {f"scardec:{stf_name(n)}" for n in range(100) if passes(n)}
    assert f"\n{len(expected)} earthquake" in words(app)
    assert set(db.sql(app.code[1].value)["stf_id"]) == expected
    if expected:
        on_map = [stf_id for trace in traces(app, "map").values() for stf_id in trace["customdata"]]
        assert sorted(table(app)["stf_id"]) == sorted(on_map) == sorted(expected)


def test_the_catalog_filters_by_catalog_magnitude_and_count_and_clears_them(db):
    app = visit(
        "catalog", catalog="scardec_optimal", mw=["6.5", "7.5"], subevents=["2", "3"], colour="Mechanism"
    )
    query = "FROM stfs WHERE catalog = 'scardec_optimal' AND mw BETWEEN 6.5 AND 7.5 AND n_subevents IN (2, 3)"
    assert set(table(app)["stf_id"]) == set(db.sql(query)["stf_id"]) != set()
    assert set(traces(app, "map")) == {"reverse", "strike-slip", "normal"}
    assert "100 earthquakes" in words(rerun(app.sidebar.button[0].click()))


def ids(app):
    return set(table(app)["stf_id"]) if app.dataframe else set()


def test_a_name_finds_its_earthquake_and_stands_in_the_table(varied):
    assert table(visit("catalog", region="TŌHOKU"))["title"].to_list() == ["Tohoku-oki · Honshu"]


def test_stfs_of_no_earthquake_are_searched_by_their_ids(db):
    stf_id = db.sql("SELECT max(stf_id) FROM stfs WHERE catalog = 'synthetic'").item()
    assert ids(visit("catalog", catalog="synthetic", region=stf_id.upper())) == {stf_id}


def test_the_setting_is_a_filter_and_a_colour(varied):
    """In a subduction zone, a thrust to 55 km is on the interface."""
    thrusts = {f"scardec:{stf_name(n)}" for n in range(100) if n % 3 == 0 and n % 5 < 2}
    app = visit("catalog", setting="interface", colour="Setting")
    assert ids(app) == set(traces(app, "map")["interface"]["customdata"]) == {"user:great", *thrusts}
    assert "stfdb fetch regimes" not in words(app)


def test_without_the_polygons_the_page_says_how_to_get_settings(db):
    assert "stfdb fetch regimes" in words(visit("catalog", colour="Setting"))


@pytest.mark.parametrize(
    ("area", "inside"),
    [
        ("-40 172, -10 -172", "west east south"),
        ("-10 172, -25 188", "west east"),
        ("-40 -179.5, -10 -172", "east south"),
        ("-15 172, -15 -172, -22 -172, -22 172", "west east"),
        ("-15 182, -15 188, -40 188, -40 178", "east south"),
        ("-14 172, -10 -172", ""),
    ],
)
def test_an_area_selects_across_the_date_line_and_keeps_its_map(varied, area, inside):
    app = visit("catalog", area=area)
    assert set(inside.split()) <= set(ISLANDS)
    assert ids(app) == {f"user:{name}" for name in inside.split()}
    west, east = charts(app)["map"]["layout"]["xaxis"]["range"]
    assert 160 < west < east < 200


@pytest.mark.parametrize(
    "area", ["Japan", "10 20", "95 0, 96 1", "1 2, 3 4); DROP VIEW stfs; --", "nan 1, 2 3"]
)
def test_text_that_is_no_area_is_refused(db, area):
    app = visit("catalog", area=area)
    assert f"“{area}” is not an area" in words(app)
    assert not app.dataframe


def test_a_lasso_holds_the_places_that_shapely_finds_inside_it(db):
    turn = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    radius = 45 + 25 * np.sin(3 * turn)
    area = Area.parse(str(Area.drawn(180 + 2 * radius * np.cos(turn), radius * np.sin(turn))))
    places = db.sql(f"SELECT latitude, longitude, {area.condition()} AS is_inside FROM events")
    outline = shapely.Polygon(area.corners)
    expected = shapely.contains_xy(
        outline, places["latitude"].to_numpy(), places["longitude"].to_numpy() % 360
    )
    assert places["is_inside"].to_list() == expected.tolist()
    assert 10 < expected.sum() < 90
    assert outline.area == pytest.approx(2 * np.pi * (45**2 + 25**2 / 2), rel=0.03)


@pytest.mark.parametrize(
    "address",
    [
        {"region": "d'entre", "mechanism": "normal"},
        {"region": f'''{MARKUP}""" \\'); DROP VIEW stfs; -- $found ?''', "catalog": "scardec"},
    ],
)
def test_the_download_and_the_printed_python_hold_the_selection(db, monkeypatch, address):
    app = visit("catalog", **address)
    expected = {f"scardec:{stf_name(n)}" for n in range(11, 100, 12) if "mechanism" in address}
    assert ids(app) == set(script_result(app.code[0].value, "selected")["stf_id"]) == expected
    with zipfile.ZipFile(downloaded(app, "With subevents and samples", monkeypatch)) as archive:
        assert archive.read("selection.py").decode().strip() == app.code[0].value
        subevents, samples = (pl.read_csv(archive.read(f"{name}.csv")) for name in ("subevents", "samples"))
    stored = db.sql("FROM all_subevents").filter(pl.col("stf_id").is_in(expected))
    assert sorted(subevents["moment_nm"]) == sorted(stored["moment_nm"])
    rates = [rate for stf in db.stfs(sorted(expected)) for rate in stf.moment_rate_nm_s]
    assert samples["moment_rate_nm_s"].to_list() == rates


def test_a_selection_beyond_the_limits_shows_its_largest_and_says_so(db, monkeypatch):
    monkeypatch.setattr(listing, "MAX_SHOWN", 7)
    monkeypatch.setattr(download, "MAX_SAMPLES", 1000)
    app = visit("catalog", catalog=["scardec", "synthetic"])
    largest = db.sql("FROM stfs WHERE catalog <> 'scardec_optimal' ORDER BY mw DESC LIMIT 7")
    assert ids(app) == set(largest["stf_id"])
    assert all(said in words(app) for said in ("160 STFs", "The largest 7 are shown", "too many to download"))


def test_a_warehouse_without_earthquakes_points_to_its_synthetic_stfs(folder):
    stfdb.Warehouse(folder).synthesize(1)
    assert "choose their catalog" in words(visit("catalog"))
    assert "\n1 STF\n" in words(visit("catalog", catalog="synthetic"))

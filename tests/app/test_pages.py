"""Every page shows what the warehouse holds. The expected values follow from how tests.samples makes it."""

import numpy as np
import polars as pl
import pytest

import stfdb
from stfdb.app.pages.sql import page as sql_page
from tests.app.pages import MARKUP, charts, metrics, rerun, table, traces, visit, words
from tests.samples import TINY_RUN, gaussians, origin_time, stf_name, table_text

STF = f"scardec:{stf_name(7)}"
TWO_PULSES = ((8, 1.5, 4e18), (20, 1.5, 1e18))


@pytest.mark.parametrize(
    ("address", "passes"),
    [
        ({}, lambda n: True),
        ({"region": "d'entre"}, lambda n: n % 4 == 3),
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
    assert f"{len(expected)} earthquakes" in words(app)
    assert set(db.sql(app.code[0].value)["stf_id"]) == expected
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


@pytest.mark.parametrize("method", ["gaussian", "gaussian_refined", "brune", "triangle"])
def test_an_earthquake_is_shown_with_its_stored_subevents(db, method):
    app = visit("earthquake", stf=STF, method=method)
    stored = db.sql(
        "FROM all_subevents WHERE stf_id = ? AND method = ? ORDER BY subevent_index", [STF, method]
    )
    shaded = [trace for trace in charts(app)["stf"]["data"] if trace.get("fill")]
    assert [trace["y"].max() for trace in shaded] == pytest.approx(stored["peak_rate_nm_s"].to_list())
    assert metrics(app)["Subevents"].split()[0] == str(len(stored))
    assert ("support" in table(app).columns) == (method == "gaussian")


def test_the_other_catalogs_are_drawn_on_top_unless_switched_off(db):
    drawn, other = traces(visit("earthquake", stf=STF), "stf"), f"scardec_optimal:{stf_name(7)}"
    assert drawn[other]["y"].max() == pytest.approx(1.05 * drawn[STF]["y"].max())
    assert other not in traces(visit("earthquake", stf=STF, others="false"), "stf")


def test_a_synthetic_stf_is_shown_with_its_true_subevents(db):
    stf_id, peak = db.sql("SELECT stf_id, max(peak_rate_nm_s) FROM true_subevents GROUP BY 1").row(0)
    assert np.nanmax(traces(visit("earthquake", stf=stf_id), "stf")["True subevents"]["y"]) == pytest.approx(
        peak
    )


def test_an_unknown_id_is_answered_with_the_nearest_ones(db):
    assert STF in words(visit("earthquake", stf=STF + "x"))


def test_the_spectrum_and_stress_drops_are_the_stored_ones(db):
    app = visit("earthquake", stf=STF, tab="Spectrum and stress drop")
    corner_hz = db.sql("SELECT corner_hz FROM corner_frequencies WHERE stf_id = ?", [STF]).item()
    assert f"Brune fit, corner {corner_hz:.3g} Hz" in traces(app, "spectrum")
    stored = db.sql("FROM stress_drops WHERE stf_id = ? ORDER BY convention", [STF])["stress_drop_mpa"]
    assert traces(app, "stress_drops")["Whole earthquake"]["x"] == pytest.approx(stored.to_numpy())


def test_the_warning_replay_shows_only_what_was_known_by_then(db):
    app = visit("earthquake", stf=STF, tab="Early warning")
    query = (
        "FROM magnitude_estimates WHERE stf_id = ? AND estimator = 'calibrated' ORDER BY update_index DESC"
    )
    last = db.sql(query, [STF]).row(0, named=True)
    assert metrics(app)["Calibrated estimate"] == "{estimated_mw:.2f} ({mw_low:.2f} to {mw_high:.2f})".format(
        **last
    )
    assert float(metrics(app)["Released so far"]) == pytest.approx(last["final_mw"], abs=0.01)
    app = rerun(app.slider(key=f"replay_{STF}").set_value(0.0))
    assert metrics(app)["Calibrated estimate"] == metrics(app)["Published estimate"] == "No estimate yet"


def test_the_source_tab_places_the_earthquake_and_the_similar_tab_lists_its_neighbours(db):
    star = charts(visit("earthquake", stf=STF, tab="Source"))["place"]["data"][1]
    assert (star["x"][0] % 360, star["y"][0]) == ((7 * 71 % 340 - 170) % 360, 7 * 37 % 120 - 60)
    similar = table(visit("earthquake", stf=STF, tab="Similar earthquakes"))
    assert similar["stf_id"].to_list() == db.similar(STF)["stf_id"].to_list()


def uploaded(content, name="mine.csv", **parameters):
    app = visit("earthquake", **parameters)
    return rerun(app.file_uploader[0].set_value((name, content.encode(), "text/csv")))


def test_an_upload_needs_no_warehouse_follows_the_sliders_and_stores_nothing(folder):
    app = uploaded(table_text(*TWO_PULSES))
    assert table(app)["peak_time_s"].to_list() == pytest.approx([8, 20], abs=0.04)
    assert metrics(app)["Moment"] == "5.00e18 N m"
    app = rerun(app.slider(key="threshold").set_value(0.3))  # the second peak is 0.25 of the first
    assert table(app)["peak_time_s"].to_list() == pytest.approx([8], abs=0.04)
    assert not list(folder.parent.iterdir())


@pytest.mark.parametrize(
    ("tab", "chart"),
    [
        ("Spectrum and stress drop", "spectrum"),
        ("Early warning", "warning"),
        ("Similar earthquakes", "similar"),
    ],
)
def test_an_upload_gets_the_panels_of_a_stored_stf(db, tab, chart):
    app = uploaded(table_text(*TWO_PULSES), tab=tab)
    assert "your file, not stored" in words(app)
    assert chart in charts(app)


def test_a_bad_upload_is_refused_with_its_place_and_cause(db):
    app = uploaded("time_s,moment_rate_nm_s\n0,0\n2,1e18\n1,2e18\n3,0\n")
    assert "mine.csv: line 4: time goes back from 2 s to 1 s" in words(app)


def test_a_query_is_run_capped_and_remembered(db):
    app = visit("sql", q="SELECT count(*) AS n FROM events")
    assert table(app)["n"].to_list() == [100]
    app.text_area(key="q").set_value(f"FROM range({sql_page.MAX_ROWS + 1})")
    app = rerun(app.main.button[0].click())
    assert "Only the first 10,000 rows" in words(app)
    assert app.selectbox(key="past").options == ["FROM range(10001)", "SELECT count(*) AS n FROM events"]


def test_an_example_goes_into_the_editor_and_runs(db):
    example = stfdb.list_examples()[1]
    app = rerun(visit("sql").selectbox(key="example").set_value(example.text))
    assert app.text_area(key="q").value == example.text
    assert table(app).columns == db.sql(example.text).columns


def test_a_refused_query_gives_its_reason_and_no_table(db):
    with pytest.raises(stfdb.QueryError) as refusal:
        db.sql_guarded("DROP VIEW events")
    app = visit("sql", q="DROP VIEW events")
    assert str(refusal.value) in words(app)
    assert not app.dataframe


def test_a_result_of_any_types_and_names_is_drawn(db):
    query = """SELECT 9007199254740993 AS "^a.*$", 3e20 AS "*", [1, 2] AS l,
        {'a': 1} AS s, INTERVAL 1 DAY AS i, 'x'::BLOB AS b, 1.5 AS d, NULL AS n,
        now() AS t, 'nan'::DOUBLE AS f, sum(1) AS h, uuid() AS u"""
    app = visit("sql", q=query)
    assert table(app).row(0)[:3] == ("9007199254740993", 300.0, "[1, 2]")
    assert "10\\u00b9\\u2078" in app.dataframe[0].proto.columns
    assert "quick_chart" in charts(visit("sql", q=query, show="Chart", by="t"))


def test_the_quick_chart_has_log_axes_and_says_what_they_leave_out(db):
    query = "SELECT range AS n, range ** 2 AS square FROM range(5)"
    app = visit("sql", q=query, show="Chart", log_x="true", log_y="true")
    figure = charts(app)["quick_chart"]
    assert figure["layout"]["xaxis"]["type"] == figure["layout"]["yaxis"]["type"] == "log"
    assert figure["data"][0]["y"].tolist() == [1, 4, 9, 16]
    assert "Left out: 1 row" in words(app)


def test_the_quick_histogram_counts_each_whole_number(db):
    app = visit("sql", q="SELECT unnest([1, 1, 1, 3]) AS n", show="Chart", kind="Histogram")
    assert charts(app)["quick_chart"]["data"][0]["y"].tolist() == [0, 3, 3, 0, 0, 1, 1, 0]


PAGES = ("catalog", "earthquake", "sql", "findings", "simulations")


@pytest.mark.parametrize("page", PAGES)
def test_without_a_warehouse_each_page_says_what_to_run(folder, page):
    assert "Run `make " in words(visit(page))


def test_with_only_simulations_each_page_says_what_to_run_until_the_data_arrives(folder):
    db = stfdb.Warehouse(folder)
    db.simulate(ensemble="small", runs=2, **TINY_RUN)
    assert all("Run `make all`" in words(visit(page)) for page in PAGES)
    app = visit("catalog")
    db.ingest(stfdb.StfRecord(*gaussians(*TWO_PULSES), name="late"))
    assert table(rerun(app))["stf_id"].to_list() == ["user:late"]


def test_every_panel_copes_with_one_stf_of_three_samples_and_no_origin(folder):
    stfdb.Warehouse(folder).ingest(
        stfdb.StfRecord(np.array([0, 0.1, 0.2]), np.array([0, 1e15, 0]), name="tiny")
    )
    for tab in ("Subevents", "Spectrum and stress drop", "Early warning", "Source", "Similar earthquakes"):
        assert "Mw 3.3 tiny" in words(visit("earthquake", tab=tab))


def test_a_damaged_warehouse_gives_a_message(folder):
    stfdb.Warehouse(folder).ingest(stfdb.StfRecord(*gaussians(*TWO_PULSES), name="one"))
    for path in (folder / "tables" / "stfs").rglob("*.parquet"):
        path.write_bytes(b"damaged")
    assert "stfdb" in words(visit("catalog"))
    assert any("alert" in block.proto.body for block in visit("catalog").get("html"))


def test_markup_in_an_address_reaches_no_element_that_renders_it(db):
    query = f"""SELECT 1 AS "{MARKUP}", '{MARKUP}' AS label"""
    app = visit("sql", q=query, show="Chart", by="label", x="label")
    assert "<img" not in app.get("plotly_chart")[0].proto.spec.replace("\\u003c", "<")
    for app in (visit("earthquake", stf=MARKUP), visit("sql", q=f'SELECT "{MARKUP}"')):
        assert "**bold**" in words(app)
        assert not any("<img" in block.proto.body for block in app.get("html"))
        assert not any("bold" in each.value for each in [*app.markdown, *app.error, *app.info, *app.caption])


def test_every_real_slip_model_is_drawn(real_db, monkeypatch):
    monkeypatch.setenv("STFDB_WAREHOUSE", str(real_db.path))
    peaks = real_db.sql("SELECT stf_id, max(slip_m) AS peak FROM subfaults GROUP BY 1").filter(
        pl.col("peak") > 0
    )
    assert len(peaks) > 10
    for stf_id, peak_m in peaks.rows():
        centres = charts(visit("earthquake", stf=stf_id, tab="Source"))["slip_above"]["data"][-1]
        assert centres["marker"]["cmax"] == peak_m

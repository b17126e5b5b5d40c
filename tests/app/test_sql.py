"""The SQL page runs a query under guard, and charts its result."""

import pytest

import stfdb
from stfdb.app.pages.sql import page as sql_page
from tests.app.pages import charts, rerun, table, visit, words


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


def test_each_point_carries_the_id_of_its_own_row(db):
    query = "SELECT nullif(depth_km, 12) AS depth, mw, event_id FROM events"
    (points,) = charts(visit("sql", q=query, show="Chart"))["quick_chart"]["data"]
    drawn = zip(points["x"], points["y"], points["customdata"], strict=True)
    assert sorted(drawn) == sorted(db.sql(query).drop_nulls().rows())

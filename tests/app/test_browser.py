"""The explorer as a visitor meets it: the real server, in headless Chromium."""

import re
import shutil
from contextlib import suppress
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np
import polars as pl
import pytest
from playwright.sync_api import TimeoutError as BrowserTimeoutError
from playwright.sync_api import expect

import stfdb
from stfdb.ingest import Origin
from tests.app.browser import (
    PATIENCE_S,
    browsing,
    chart,
    find_browser,
    go_to,
    serving,
    settle,
    slider,
)
from tests.app.earthquakes import TOHOKU_PULSES
from tests.app.pages import MARKUP
from tests.samples import gaussians, stf_name, table_text

pytestmark = pytest.mark.skipif(
    not find_browser(), reason="needs chromium, chromium-browser or google-chrome on PATH"
)


@pytest.fixture(scope="module")
def served(varied_db, tmp_path_factory):
    """The server's own copy of the warehouse."""
    return stfdb.open(shutil.copytree(varied_db.path, tmp_path_factory.mktemp("served") / "data"))


@pytest.fixture(scope="module")
def url(served, tmp_path_factory):
    with serving(served.path, cwd=tmp_path_factory.mktemp("elsewhere")) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    with browsing() as chromium:
        yield chromium


@pytest.fixture
def visit(browser):
    """Opens an address in a new session. No request may leave loopback, and no script may open a dialog."""
    pages, strays = [], []

    def record(address):
        if urlsplit(address).scheme not in ("data", "blob") and urlsplit(address).hostname != "127.0.0.1":
            strays.append(address)

    def on_request(request):
        record(request.url)

    def open_address(address, script="", **parameters):
        page = browser.new_page()
        page.add_init_script(script)
        pages.append(page)
        page.on("websocket", lambda socket: record(socket.url))
        page.on("dialog", lambda dialog: (strays.append(dialog.message), dialog.dismiss()))
        page.goto(f"{address}?{urlencode(parameters, doseq=True)}" if parameters else address)
        heading(page).wait_for()
        settle(page)
        return page

    browser.on("request", on_request)
    yield open_address
    crashes = sum(page.get_by_test_id("stException").count() for page in pages)
    for page in pages:
        page.close()
    browser.remove_listener("request", on_request)
    assert (strays, crashes) == ([], 0)


def heading(page):
    return page.locator("h1.heading").first


def metric(page, label):
    card = page.get_by_test_id("stMetric").filter(has=page.get_by_text(label, exact=True))
    return card.get_by_test_id("stMetricValue")


def address(page):
    return parse_qs(urlsplit(page.url).query)


def choose(page, key, option):
    settle(page)
    box = page.locator(f".st-key-{key}").get_by_role("combobox")
    box.click()
    box.fill(option)
    page.get_by_role("option").filter(has_text=option).first.click()


def search(page, words):
    settle(page)
    page.get_by_label("Find an earthquake").fill(words)
    page.get_by_label("Find an earthquake").press("Enter")


def drag_on_map(page, *places):
    """Press at the first latitude and longitude, and let go at the last."""
    settle(page)
    to_pixels = """(chart, places) => {
        const { xaxis, yaxis } = chart._fullLayout;
        const box = chart.querySelector(".nsewdrag").getBoundingClientRect();
        return places.map(([north, east]) => [box.left + xaxis.l2p(east), box.top + yaxis.l2p(north)]);
    }"""
    first, *rest = chart(page, "map").evaluate(to_pixels, [list(place) for place in places])
    page.mouse.move(*first)
    page.mouse.down()
    for pixel in rest:
        page.mouse.move(*pixel, steps=3)
    page.mouse.up()


def point_at(page, key):
    """Move to a chart's first marker until it answers, since a redraw swallows a move. Return the answer."""
    settle(page)
    label = chart(page, key).locator(".hovertext")
    for _ in range(PATIENCE_S):
        page.mouse.move(0, 0)
        chart(page, key).locator(".point").first.hover(force=True)
        with suppress(BrowserTimeoutError):
            label.wait_for(timeout=1000)
            return label.text_content()
    pytest.fail(f"the chart {key} shows no label")


def click_point(page, key):
    answer = point_at(page, key)
    page.mouse.down()
    page.mouse.up()
    return answer


def downloaded(page, label):
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name=label).click()
    return download.value.path()


def test_from_a_name_to_its_subevents_then_from_a_box_to_a_stack_and_its_download(url, visit, served):
    page = visit(f"{url}/earthquake")
    expect(page.get_by_role("dialog")).to_have_count(0)
    search(page, "fiji")
    expect(page.get_by_text("25 earthquakes may fit")).to_be_visible()
    search(page, "tohoku")
    expect(heading(page)).to_have_text("Mw 9.00 Tohoku-oki")
    subevents = pl.read_csv(downloaded(page, "Subevents as CSV"))
    stored = served.sql("FROM subevents WHERE stf_id = 'user:great' ORDER BY subevent_index")
    assert subevents["peak_time_s"].to_list() == pytest.approx([t for t, _, _ in TOHOKU_PULSES], abs=0.04)
    assert subevents["moment_nm"].to_list() == stored["moment_nm"].to_list()

    go_to(page, "Catalog")
    expect(chart(page, "map")).to_be_visible()
    drag_on_map(page, (-10, 172), (-42, 188))  # across the date line
    expect(heading(page)).to_have_text("3 earthquakes")
    settle(page)
    chart(page, "map").get_by_role("button", name="Lasso Select").click()
    drag_on_map(page, (-14, 173), (-14, 187), (-24, 187), (-24, 173))
    expect(heading(page)).to_have_text("2 earthquakes")

    settle(page)
    page.get_by_role("link", name="Compare these").click()
    expect(chart(page, "stack_A")).to_be_visible()
    page.get_by_role("radio", name="Real").first.click()
    expect(chart(page, "stack_A")).to_contain_text("Time (s)")
    assert set(address(page)) == {"area", "time"}
    stack = pl.read_csv(downloaded(page, "Stack as CSV"))
    assert set(stack["n_stfs"]) == {2}
    assert stack["time_s"][stack["median"].arg_max()] == pytest.approx(8, abs=0.05)
    assert stack["median"].max() == pytest.approx(0.8 / (1.5 * np.sqrt(2 * np.pi)), rel=1e-3)


def test_filter_open_an_earthquake_from_the_table_and_the_map_and_come_back(url, visit, served):
    page = visit(url)
    expect(heading(page)).to_have_text("108 earthquakes")
    page.get_by_label("Name, date, region or id").fill("chile")
    page.get_by_label("Name, date, region or id").press("Enter")
    expect(heading(page)).to_have_text("25 earthquakes")
    assert address(page) == {"region": ["chile"]}
    ids = served.sql("FROM events WHERE region LIKE '%CHILE' ORDER BY mw DESC")["preferred_stf_id"]

    settle(page)
    page.locator(".st-key-table .dvn-scroller").click(position={"x": 300, "y": 80}, delay=50)
    expect(heading(page)).to_contain_text("Southern Chile")
    assert address(page) == {"stf": [ids[1]]}
    settle(page)
    page.locator(".st-key-next button:visible").click()
    expect(page.locator("p.note").first).to_contain_text(ids[2])

    go_to(page, "Catalog")
    expect(heading(page)).to_have_text("25 earthquakes")
    label = click_point(page, "map")
    (pointed,) = (stf_id for stf_id in ids if stf_id in label)
    expect(page.locator("p.note").first).to_contain_text(pointed)
    page.go_back()
    expect(heading(page)).to_have_text("25 earthquakes")

    page.get_by_role("link", name="Open in SQL").click()
    expect(page.get_by_text(re.compile(r"^25 rows in"))).to_be_visible()
    assert served.sql(address(page)["q"][0])["stf_id"].to_list() == ids.to_list()


def test_a_slider_redoes_one_sessions_decomposition_and_its_link_repeats_it(url, visit, sample_db):
    query = "SELECT stf_id, n_subevents FROM stfs WHERE catalog = 'scardec' ORDER BY 2 DESC, 1"
    stf_id, count = sample_db.sql(query).row(0)
    fewer = len(stfdb.decompose(sample_db.stf(stf_id), threshold=0.5).subevents)
    assert fewer < count
    mine, other = visit(f"{url}/earthquake", stf=stf_id), visit(f"{url}/earthquake", stf=stf_id)

    slider(mine, "threshold").press("End")
    expect(metric(mine, "Subevents")).to_have_text(re.compile(rf"^{fewer}\b"))
    other.get_by_role("tab", name="Early warning").click()
    expect(chart(other, "warning")).to_be_visible()
    expect(metric(other, "Subevents")).to_have_text(re.compile(rf"^{count}\b"))

    slider(mine, "min_sigma_s").press("ArrowRight")
    expect(mine).to_have_url(re.compile(r"min_sigma_s=0.3\b"))
    other.goto(mine.url.replace("min_sigma_s=0.3", "min_sigma_s=0.25"))
    settle(mine)
    slider(mine, "min_sigma_s").press("ArrowRight")
    expect(mine).to_have_url(re.compile(r"min_sigma_s=0.35"))
    search(mine, stf_name(5))
    expect(mine.locator("p.note").first).to_contain_text(stf_name(5))
    assert address(mine) == {"stf": [f"scardec:{stf_name(5)}"], "threshold": ["0.5"], "min_sigma_s": ["0.35"]}

    expect(metric(other, "Subevents")).to_have_text(re.compile(rf"^{fewer}\b"))
    choose(other, "method", "gaussian_0.05")
    expect(other.locator(".st-key-threshold").get_by_test_id("stSliderThumbValue")).to_have_text("0.05")
    search(other, stf_name(4))
    expect(other.locator("p.note").first).to_contain_text(stf_name(4))
    assert address(other) == {"stf": [f"scardec:{stf_name(4)}"], "method": ["gaussian_0.05"]}


def test_an_upload_gets_the_page_and_leaves_the_warehouse_alone(url, visit, served):
    page, before = visit(f"{url}/earthquake"), sorted(served.path.rglob("*"))
    page.get_by_role("button", name="Your file").click()
    content = table_text((8, 1.5, 4e18), (20, 1.5, 1e18)).encode()
    page.locator("input[type=file]").set_input_files(
        {"name": "mine.csv", "mimeType": "text/csv", "buffer": content}
    )
    expect(heading(page)).to_have_text("Mw 6.40 mine")
    page.keyboard.press("Escape")
    subevents = pl.read_csv(downloaded(page, "Subevents as CSV"))
    assert subevents["peak_time_s"].to_list() == pytest.approx([8, 20], abs=0.04)
    assert sorted(served.path.rglob("*")) == before
    search(page, stf_name(4))
    expect(heading(page)).to_contain_text("Southern Chile")


def test_a_query_runs_charts_and_downloads_whole_with_formulas_defused(url, visit):
    page = visit(f"{url}/sql")
    editor = page.get_by_label("Query", exact=True)
    editor.fill("SELECT '=1+1' AS cell, 2 AS n")
    editor.press("Control+Enter")
    expect(page.get_by_text(re.compile(r"^1 row in"))).to_be_visible()
    assert pl.read_csv(downloaded(page, "Download CSV")).rows() == [("'=1+1", 2)]
    page.get_by_test_id("stDataFrame").hover()
    expect(page.get_by_role("button", name="Search")).to_be_visible()
    expect(page.get_by_role("button", name="Download as CSV")).to_have_count(0)

    editor.fill("FROM range(12345)")
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_text("Only the first 10,000 rows")).to_be_visible()
    assert address(page)["q"] == ["FROM range(12345)"]
    page.get_by_role("button", name="Prepare Parquet").click()
    assert len(pl.read_parquet(downloaded(page, "Download Parquet"))) == 12345

    choose(page, "past", "=1+1")
    expect(page.get_by_text(re.compile(r"^1 row in"))).to_be_visible()
    assert address(page)["q"] == ["SELECT '=1+1' AS cell, 2 AS n"]
    page.get_by_role("tab", name="Chart").click()
    expect(chart(page, "quick_chart").locator(".xtick")).to_have_text("=1+1")

    editor.fill("SELECT depth_km, mw, event_id FROM events WHERE name = 'Tohoku-oki'")
    editor.press("Control+Enter")
    expect(page.get_by_text("Click a point to open its earthquake")).to_be_visible()
    click_point(page, "quick_chart")
    expect(heading(page)).to_have_text("Mw 9.00 Tohoku-oki")


def test_a_browser_without_webgl_still_gets_a_chart_of_many_points(url, visit):
    script = """const original = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...more) {
            return kind.includes("webgl") ? null : original.call(this, kind, ...more);
        };"""
    page = visit(f"{url}/sql", script, q="FROM range(2001)", show="Chart")
    expect(chart(page, "quick_chart").locator(".point")).to_have_count(2001)


def test_the_findings_have_a_live_model_and_lead_to_earthquakes(url, visit):
    page = visit(f"{url}/findings", topic="Two-pulse model", large_hz=1, delay=0)
    slider(page, "small_hz").press("End")
    expect(metric(page, "Fitted corner")).to_have_text("1 Hz")
    page.get_by_role("tab", name="Scaling").click()
    expect(chart(page, "moment_scaling")).to_contain_text("Slope")
    page.get_by_role("tab", name="Durations").click()
    click_point(page, "subevent_moment")
    expect(heading(page)).to_contain_text("Mw ")


def test_open_a_stored_run_and_simulate_a_new_one(url, visit):
    page = visit(f"{url}/simulations")
    page.locator(".st-key-runs .dvn-scroller").click(position={"x": 60, "y": 80}, delay=50)
    expect(chart(page, "stored_field")).to_be_visible()
    expect(page).to_have_url(re.compile(r"run=small"))

    page.get_by_role("tab", name="New rupture").click()
    expect(chart(page, "live_field")).to_be_visible()
    settle(page)
    moment = metric(page, "Moment").inner_text()
    page.get_by_label("Seed").fill("3")
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_test_id("stCode")).to_have_text("stfdb simulate self_affine --seed 3")
    expect(metric(page, "Moment")).not_to_have_text(moment)


def test_new_data_appears_unasked_and_its_markup_stays_text(url, visit, served):
    aside = served.path.rename(served.path.with_name("aside"))
    try:
        page = visit(url)
        expect(page.get_by_text("make all")).to_be_visible()
        origin = Origin(latitude=10, longitude=100, depth_km=10, region=MARKUP)
        record = stfdb.StfRecord(*gaussians((8, 1.5, 4e18)), name="odd", origin=origin)
        stfdb.Warehouse(served.path).ingest(record)
        expect(heading(page)).to_have_text("1 earthquake")
        assert MARKUP in point_at(page, "map")
        go_to(page, "Earthquake")
        expect(heading(page)).to_have_text(f"Mw 6.33 {MARKUP}")
        page.goto(f"{url}/earthquake?{urlencode({'stf': f'nowhere {MARKUP}'})}")
        expect(page.get_by_role("alert")).to_contain_text(MARKUP)
        expect(page.locator("img[src=x], strong")).to_have_count(0)
    finally:
        shutil.rmtree(served.path, ignore_errors=True)
        aside.rename(served.path)

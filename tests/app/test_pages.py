"""What holds on every page: without data, with damaged data, and with markup in its address."""

import pytest

import stfdb
from tests.app.earthquakes import TWO_PULSES
from tests.app.pages import MARKUP, rerun, table, visit, words
from tests.samples import TINY_RUN, gaussians

PAGES = ("catalog", "earthquake", "compare", "sql", "findings", "simulations")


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
    for app in (
        visit("earthquake", stf=MARKUP),
        visit("catalog", region=MARKUP),
        visit("compare", versus="true", b_region=MARKUP),
        visit("sql", q=f'SELECT "{MARKUP}"'),
    ):
        assert "**bold**" in words(app)
        assert not any("<img" in block.proto.body for block in app.get("html"))
        assert not any("bold" in each.value for each in [*app.markdown, *app.error, *app.info, *app.caption])

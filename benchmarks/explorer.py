"""How long the explorer takes from a click to the drawn result, in a real browser, once its caches are warm.

The baseline is a click that reruns the same server with nothing to query or draw: the Findings page of a
folder without a warehouse. The Compare page, with 500 STFs, stands beside the Catalog page with all of them.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from playwright.sync_api import Page

import stfdb
from benchmarks.measure import Result
from tests.app.browser import browsing, find_browser, go_to, serving, settle, slider

_REPEATS = 5
_LIMIT_S = 1.0
_N_COMPARED = 500
# For each page, something that is there only when it has been drawn.
_DRAWN = {
    "Catalog": ".st-key-map .legend",
    "Earthquake": ".st-key-stf .trace",
    "SQL": "[data-testid=stForm]",
    "Findings": ".st-key-by_catalog .point",
    "Simulations": ".st-key-comparison .point",
}
_STACK = ".st-key-stack_A .trace"
_CURVES = (
    "() => [...document.querySelectorAll('.st-key-stf path.js-line')].map(p => p.getAttribute('d')).join()"
)
_HEADING = "() => document.querySelector('p.note').textContent"


def _median_s(act: Callable[[], object], prepare: Callable[[], object] = lambda: None) -> float:
    """The first time warms the caches, and is left out."""
    times = []
    for _ in range(1 + _REPEATS):
        prepare()
        start = time.perf_counter()
        act()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def _open(page: Page, title: str, drawn: str | None = None) -> None:
    go_to(page, title)
    page.wait_for_function("selector => document.querySelector(selector)", arg=drawn or _DRAWN[title])
    settle(page)


def _change(page: Page, act: Callable[[], object], watched: str) -> None:
    before = page.evaluate(watched)
    act()
    page.wait_for_function(f"before => ({watched})() !== before", arg=before)
    settle(page)


def _empty_page_s(page: Page) -> float:
    with tempfile.TemporaryDirectory() as empty, serving(empty) as url:
        page.goto(url)
        return _median_s(partial(_open, page, "Findings", "[role=tab]"), partial(_open, page, "SQL"))


def _selecting_s(page: Page) -> float:
    """A move of the depth's upper end makes a selection that no cache holds, of nearly the same size."""
    move = partial(slider(page, "depth").last.press, "ArrowLeft")
    return _median_s(partial(_change, page, move, _HEADING))


def _compared(page: Page, url: str, warehouse: Path, catalog_s: float) -> Iterator[Result]:
    query = "SELECT origin_date FROM stfs WHERE catalog = 'scardec' ORDER BY 1 LIMIT ?"
    until = stfdb.open(warehouse).sql(query, [_N_COMPARED])["origin_date"][-1]
    page.goto(url)
    _open(page, "Catalog")
    reselecting_s = _selecting_s(page)
    page.goto(f"{url}/compare?catalog=scardec&until={until}")
    page.wait_for_selector(_STACK, state="attached")
    name = f"the Compare page with {_N_COMPARED} STFs"
    opening_s = _median_s(partial(_open, page, "Compare", _STACK), partial(_open, page, "SQL"))
    yield Result(f"Explorer: open {name}", opening_s, "s", "the Catalog page", catalog_s, at_most=1)
    yield Result(
        f"Explorer: move a filter on {name}",
        _selecting_s(page),
        "s",
        "on the Catalog page",
        reselecting_s,
        at_most=1,
    )


def run(warehouse: Path) -> Iterator[Result]:
    if not find_browser():
        print("The explorer is not measured: it needs chromium or google-chrome on PATH.", file=sys.stderr)
        return
    seconds = {}
    with browsing() as browser:
        page = browser.new_page()
        baseline_s = _empty_page_s(page)
        with serving(warehouse) as url:
            page.goto(url)
            for title in _DRAWN:
                away = partial(_open, page, "Earthquake" if title == "SQL" else "SQL")
                seconds[f"open the {title} page"] = _median_s(partial(_open, page, title), away)

            _open(page, "Earthquake")
            step = page.locator(".st-key-next button:visible").click
            seconds["open an earthquake not seen before"] = _median_s(partial(_change, page, step, _HEADING))
            # Every move is to a new value, so that the decomposition is computed and not remembered.
            page.goto(f"{url}/earthquake?stf=scardec:20120411_083836&samples_before=10")
            move = partial(slider(page, "samples_before").press, "PageUp")
            page.wait_for_selector(_DRAWN["Earthquake"], state="attached")
            settle(page)
            seconds["move a slider"] = _median_s(partial(_change, page, move, _CURVES))
            compared = list(_compared(page, url, warehouse, seconds["open the Catalog page"]))
    for name, value in seconds.items():
        yield Result(f"Explorer: {name}", value, "s", "an empty page", baseline_s, limit=_LIMIT_S)
    yield from compared

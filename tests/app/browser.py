"""A real explorer server and a headless browser, both on loopback. The benchmarks use them too."""

import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

PATIENCE_S = 120
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_IS_SETTLED = """() =>
    document.querySelector('[data-testid="stApp"]')?.dataset.testScriptState === "notRunning"
    && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
    && [...document.querySelectorAll(".stPlotlyChart")].every(chart => chart.querySelector(".main-svg"))
"""

expect.set_options(timeout=1000 * PATIENCE_S)


def find_browser():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(warehouse, cwd=None):
    """The address of `stfdb app` on a warehouse."""
    port = free_port()
    command = [sys.executable, "-m", "stfdb", "app", "--port", str(port), "--warehouse", str(warehouse)]
    server = subprocess.Popen(command, cwd=cwd)
    try:
        deadline = time.monotonic() + PATIENCE_S
        while not _is_listening(port):
            assert server.poll() is None and time.monotonic() < deadline, "the explorer did not start"
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def browsing():
    """A laptop's window. Each page of it is a session of its own, and they share the cache of scripts."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=_FLAGS)
        try:
            window = browser.new_context(viewport={"width": 1366, "height": 800})
            window.set_default_timeout(1000 * PATIENCE_S)
            yield window
        finally:
            browser.close()


def settle(page):
    """Wait until the script has finished and its charts are drawn."""
    page.wait_for_function(_IS_SETTLED)


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).click()


def chart(page, key):
    return page.locator(f".st-key-{key} .js-plotly-plot")


def slider(page, key):
    return page.locator(f".st-key-{key}").get_by_role("slider")

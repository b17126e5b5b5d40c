"""The manual is current, and what it shows works."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest

import stfdb
from stfdb.cli.reference import pages
from stfdb.ingest.fetch.scardec import ARCHIVE_NAME

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("name", ["views.md", "commands.md"])
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == pages()[name], "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    names = [name for name in [*stfdb.__all__, *dir(stfdb.Warehouse)] if not name.startswith("_")]
    assert [name for name in names if not re.search(rf"\b{name}\b", text)] == []


class User:
    """Types the manual's commands in a clone whose cache holds the frozen release, with both sites down."""

    def __init__(self, folder, archive):
        self.folder = folder
        for name in ("Makefile", "sql"):
            (folder / name).symlink_to(ROOT / name)
        (folder / ".venv").symlink_to(sys.prefix)
        cached = folder / "cache" / "scardec" / "2020" / ARCHIVE_NAME
        cached.parent.mkdir(parents=True)
        shutil.copyfile(archive, cached)
        self.env = os.environ | {
            "STFDB_CACHE": str(folder / "cache"),
            "PATH": f"{sys.prefix}/bin:{os.environ['PATH']}",
            "MAKEFLAGS": "",
            "BROWSER": "true",
        }

    def follow(self, page):
        blocks = re.findall(r"```(bash|python|sql)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        for language, code in blocks:
            if language == "python":
                self.run([sys.executable, "-c", code])
            elif language == "sql":
                assert not stfdb.open(self.folder / "data").sql(code).is_empty()
            else:
                for line in code.splitlines():
                    self.type(line.partition(" #")[0].strip())
        return len(blocks)

    def type(self, line):
        command = re.sub(
            r"^make ", "make --assume-old=.venv/.installed --assume-old=.venv/.installed-test ", line
        )
        if line == "make test":  # this is that run
            assert "pytest" in self.run(["bash", "-c", f"{command} --dry-run"])
        elif line == "make app":
            self.serve(command)
        else:
            output = self.run(["bash", "-c", command])
            if " sql " in line and " -o " not in line:
                assert len(output.splitlines()) > 2, f"no rows from: {line}"

    def run(self, words):
        done = subprocess.run(words, cwd=self.folder, env=self.env, capture_output=True, text=True)
        assert done.returncode == 0, f"{words}\n{done.stderr}"
        return done.stdout

    def serve(self, command):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        words = ["bash", "-c", f"{command} ARGS='--port {port}'"]
        with subprocess.Popen(words, cwd=self.folder, env=self.env, start_new_session=True) as server:
            try:
                for _ in range(240):
                    try:
                        httpx.get(f"http://127.0.0.1:{port}/", trust_env=False).raise_for_status()
                        return
                    except httpx.TransportError:
                        assert server.poll() is None
                        time.sleep(0.5)
                pytest.fail("the explorer did not start")
            finally:
                os.killpg(server.pid, signal.SIGKILL)


def test_the_readme_and_the_tutorial_work_as_written(shared, tmp_path):
    user = User(tmp_path, shared / "data" / "scardec" / ARCHIVE_NAME)
    assert user.follow(ROOT / "README.md") >= 2
    db = stfdb.open(tmp_path / "data")
    assert db.sql("SELECT catalog, n_stfs, release FROM catalogs ORDER BY ALL").rows() == [
        ("scardec", 3803, "2020"),
        ("scardec_optimal", 3803, "2020"),
    ]
    assert db.sql("SELECT count(*) FROM simulations WHERE ensemble = 'self_affine'").item() == 600
    assert user.follow(ROOT / "docs" / "tutorial.md") >= 10

"""The wheel holds everything and runs anywhere, and `make lint` sees everything."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ("warehouse", "transforms", "solver", "ingest", "sql", "app")


def copy_source(copy, *ignored):
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__", *ignored))
    for name in ("pyproject.toml", "constraints.txt", "Makefile", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    shutil.copytree(ROOT / ".ci", copy / ".ci", symlinks=True)
    return copy


@pytest.fixture
def checkout(tmp_path):
    """A copy of the source, without the tests."""
    return copy_source(tmp_path / "checkout")


def make(checkout, *words, venv=sys.prefix):
    """Run make with an environment's tools, and without installing."""
    installed = [f"--assume-old={venv}/.installed{extra}" for extra in ("", "-lint", "-test")]
    return subprocess.run(
        ["make", *installed, f"VENV={venv}", *words],
        cwd=checkout,
        capture_output=True,
        text=True,
        env=os.environ | {"MAKEFLAGS": ""},
    )


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    checkout = copy_source(tmp_path_factory.mktemp("checkout"))
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=checkout, check=True, capture_output=True)
    return next(checkout.glob("dist/*.whl"))


@pytest.fixture
def site(wheel, tmp_path):
    """The folder into which the wheel is installed."""
    shutil.unpack_archive(wheel, tmp_path / "site", "zip")
    return tmp_path / "site"


def run_installed(site, *arguments, **environment):
    """Without the module `site`, the editable install is out of sight and only its dependencies are seen."""
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    environment = os.environ | {"PYTHONPATH": path, "NUMBA_CACHE_DIR": ""} | environment
    words = [sys.executable, "-S", *arguments]
    done = subprocess.run(words, cwd=site.parent, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def installed_name(path):
    return f"stfdb/{path.relative_to(ROOT).as_posix().removeprefix('warehouse/')}"


def source_files(pattern):
    return [path for folder in FOLDERS for path in (ROOT / folder).rglob(pattern) if path.is_file()]


def test_the_wheel_holds_every_source_file(wheel):
    expected = {installed_name(path) for path in source_files("*") if "__pycache__" not in path.parts}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


@pytest.mark.usefixtures("small_db")  # whose build leaves compiled code beside the source
def test_the_wheel_works_outside_the_checkout(site, small_archive):
    for path in source_files("*.nb[ic]"):
        (site / installed_name(path)).parent.mkdir(exist_ok=True)
        shutil.copy(path, site / installed_name(path))
    for path in source_files("*.py"):  # numba takes compiled code only if its source has the same time
        shutil.copystat(path, site / installed_name(path))
    run_installed(site, "-m", "stfdb", "build", small_archive, "--offline", "--ensembles", "none")
    count = run_installed(site, "-m", "stfdb", "sql", "SELECT count(*) AS n FROM events", "--format", "csv")
    assert count == "n\n5\n"


def test_a_read_only_installation_with_no_home_keeps_its_compiled_code_in_a_private_folder(site, tmp_path):
    for path in site.rglob("__init__.py"):  # a file in the folder's place stops the superuser too
        path.with_name("__pycache__").touch()
    (tmp_path / "temporary").mkdir()
    program = r"from stfdb.ingest.parsing.two_columns import parse; print(parse(b'1 2e3\n', 0).tolist())"
    homeless = {"HOME": os.devnull, "XDG_CACHE_HOME": "", "TMPDIR": str(tmp_path / "temporary")}
    assert run_installed(site, "-c", program, **homeless) == "[[1.0, 2000.0]]\n"
    [folder] = (tmp_path / "temporary").iterdir()
    assert (any(folder.rglob("*.nbc")), folder.stat().st_mode & 0o777) == (True, 0o700)


@pytest.mark.parametrize(
    "start", ["import stfdb", f"runpy.run_path({str(ROOT / '.ci/install.py')!r}, None, '__main__')"]
)
def test_native_windows_gets_one_sentence_that_points_to_wsl(start, tmp_path):
    program = (
        f"import runpy, shutil, subprocess, sys; sys.platform = 'win32'; sys.modules['fcntl'] = None; {start}"
    )
    done = subprocess.run([sys.executable, "-c", program, tmp_path], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n"), "WSL" in done.stderr) == (1, 1, True)


def test_a_type_error_in_any_source_folder_fails_lint(tmp_path):
    checkout = copy_source(tmp_path / "checkout", "*.py")  # checking the real source would take a minute
    for folder in FOLDERS:
        (checkout / folder / "__init__.py").touch()
        (checkout / folder / "planted.py").write_text('PLANTED: int = "text"\n')
    done = make(checkout, "lint")
    assert done.returncode != 0
    assert done.stdout.count("planted.py:1: error: Incompatible types") == len(FOLDERS)


def test_each_forbidden_import_and_a_cycle_inside_functions_fail_lint(checkout):
    forbidden = [
        ("transforms", "stfdb.errors"),
        ("transforms", "duckdb"),
        ("solver", "stfdb.transforms"),
        ("ingest", "stfdb.store.manifest"),
        ("app", "stfdb.store.draft"),
        ("warehouse", "pandas"),
    ]
    for number, (folder, module) in enumerate(forbidden):
        (checkout / folder / f"planted{number}.py").write_text(f"import {module}\n")
    for one, other in (("hen", "egg"), ("egg", "hen")):
        (checkout / "solver" / f"{one}.py").write_text(f"def late():\n    from . import {other}\n")
    done = make(checkout, "imports")
    report = " ".join(done.stdout.split())
    assert done.returncode != 0
    assert [
        module for n, (_, module) in enumerate(forbidden) if f"planted{n} -> {module}" not in report
    ] == []
    assert "stfdb.solver.hen -> stfdb.solver.egg" in report


def test_the_options_of_make_test_do_not_reach_a_make_that_a_test_starts(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    tool = tmp_path / "venv/bin/pytest"
    tool.parent.mkdir(parents=True)
    tool.write_text('#!/bin/sh\necho "pytest got $*"\nmake -n -o venv/.installed VENV=venv all\n')
    tool.chmod(0o755)
    lines = make(tmp_path, "--silent", "test", "ARGS=-k manual", venv="venv").stdout.splitlines()
    assert lines[0].endswith("-k manual")
    assert [line.strip() for line in lines if "stfdb" in line] == ["venv/bin/stfdb build"]


@pytest.mark.parametrize(("target", "extra"), [("all", ""), ("app", ""), ("lint", "lint"), ("test", "test")])
def test_a_target_installs_only_what_it_needs(target, extra, tmp_path):
    steps = make(ROOT, "--dry-run", f"INSTALLED={tmp_path}/.installed", target).stdout.splitlines()
    assert [step.split()[3:] for step in steps if "install.py" in step] == [extra.split()]


def test_the_links_for_editors_lead_to_every_source_folder():
    links = [ROOT / ".ci/editor/core/stfdb", *(ROOT / ".ci/editor/parts/stfdb").glob("[!_]*")]
    assert (ROOT / ".ci/editor/parts/stfdb/__init__.py").is_file()
    assert {link.resolve() for link in links} == {(ROOT / folder).resolve() for folder in FOLDERS}


def test_make_clean_leaves_the_warehouse(checkout):
    for folder in ("data", "build", "tests", "benchmarks"):
        (checkout / folder).mkdir()
    assert make(checkout, "clean").returncode == 0
    assert ((checkout / "data").exists(), (checkout / "build").exists()) == (True, False)

"""The examples in docstrings work. Each runs in an empty folder, and `db` is a warehouse of made-up STFs."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

import stfdb

ROOT = Path(__file__).parents[1]
MODULES = [
    ".".join(("stfdb", *path.relative_to(ROOT).with_suffix("").parts))
    .replace("stfdb.warehouse", "stfdb")
    .removesuffix(".__init__")
    for folder in ("warehouse", "transforms", "solver", "ingest", "app")
    for path in sorted((ROOT / folder).rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_give_what_they_show(name, sample_db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    names = {"stfdb": stfdb, "db": sample_db}
    result = doctest.testmod(import_module(name), extraglobs=names, optionflags=flags, verbose=False)
    assert (result.failed, result.attempted > 0) == (0, True)

"""Warehouses that derive one decomposition and little else, for the tests of how rows are stored.

A write costs about the same for each of its files, and most files are derived ones. A test module takes
these fixtures, and its `small_db` is then lean too. `test_rows.py` covers every product.
"""

import shutil
from contextlib import contextmanager
from functools import cache

import pytest

import stfdb
from stfdb.derived import theory
from stfdb.derived.registry import all_products
from stfdb.pipeline import settings, writer

_THEORY = {"two_pulse_by_delay": cache(theory.TABLES["two_pulse_by_delay"])}
_OTHERS = ("corner frequencies", "stability")


def _products(methods):
    return [product for product in all_products(methods) if product.method or product.name in _OTHERS]


@contextmanager
def few_products():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(settings, "DEFAULT_METHODS", {"gaussian": stfdb.Method()})
        patch.setattr(writer, "all_products", _products)
        patch.setattr(theory, "TABLES", _THEORY)
        yield


@pytest.fixture(autouse=True)
def lean_products():
    with few_products():
        yield


@pytest.fixture(scope="module")
def lean_db(tmp_path_factory, small_archive):
    """Built from `small_archive`. Read only."""
    built = stfdb.Warehouse(tmp_path_factory.mktemp("lean") / "data")
    with few_products():
        built.build([small_archive], offline=True, ensembles="none")
    return built


@pytest.fixture
def small_db(lean_db, tmp_path):
    return stfdb.open(shutil.copytree(lean_db.path, tmp_path / "small"))

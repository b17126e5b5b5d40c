"""Stored results that other packages add. `tests/test_example_package.py` installs such a package."""

import math

import pytest

import stfdb
from stfdb.derived import registry
from stfdb.pipeline import definitions
from tests.samples import gaussians
from tests.warehouse.tools import column

COLUMNS = [
    stfdb.Column("half", "BIGINT", "Which half of the record"),
    stfdb.Column("top_nm_s", "DOUBLE", "Highest rate in it", "N m/s"),
]


def halves(stf):
    middle = len(stf.time_s) // 2
    parts = (stf.moment_rate_nm_s[:middle], stf.moment_rate_nm_s[middle:])
    return [{"half": half, "top_nm_s": part.max()} for half, part in enumerate(parts, 1)]


def product(rows_of=halves, name="halves", version=1):
    return stfdb.Product.per_stf(name, rows_of, COLUMNS, "The peak of each half.", version)


@pytest.fixture
def install(monkeypatch):
    def install(*products):
        for module in (registry, definitions):
            monkeypatch.setattr(module, "extension_products", lambda: list(products))

    return install


def add(db, name):
    db.ingest(stfdb.from_arrays(*gaussians((5, 1, 1e19), (20, 2, 1e19)), name=name))


def test_a_product_is_a_view_with_its_columns_described(db, install):
    install(product())
    add(db, "a")
    peak = 1e19 / math.sqrt(2 * math.pi)
    assert column(db, "SELECT top_nm_s FROM halves ORDER BY half") == pytest.approx(
        [peak, peak / 2], rel=1e-3
    )
    assert db.views()[-1].columns[2:] == tuple(COLUMNS)
    assert db.sql_guarded("FROM halves").frame.columns == ["stf_id", "catalog", "half", "top_nm_s"]
    comment = "SELECT comment FROM duckdb_columns() WHERE table_name = 'halves' AND column_name = 'top_nm_s'"
    assert column(db, comment) == ["Highest rate in it [N m/s]"]
    assert stfdb.analyze(db.stf("user:a"), "gaussian").sql("FROM halves").equals(db.sql("FROM halves"))


def test_rows_stay_where_the_package_is_absent_and_catch_up_where_it_is_back(db, install):
    install(product())
    for name in "abcd":
        add(db, name)
    install()
    for name in "efghijk":  # enough small batches to be merged
        add(db, name)
    db.build(offline=True, ensembles="none")
    assert column(db, "SELECT DISTINCT stf_id FROM halves ORDER BY 1") == [f"user:{name}" for name in "abcd"]
    install(product())
    db.build(offline=True, ensembles="none")
    assert column(db, "SELECT count(*) FROM halves") == [22]

    with pytest.raises(stfdb.WarehouseError, match="Uninstall the package"):
        db.remove(product="halves")
    install()
    db.remove(product="halves")
    assert "halves" not in [view.name for view in db.views()]


def test_a_new_version_is_derived_again_and_may_give_no_rows(db, install):
    install(product())
    add(db, "a")
    install(product(lambda stf: None, version=2))
    db.build(offline=True, ensembles="none")
    assert db.sql("FROM halves").shape == (0, 4)


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (product(lambda stf: 1 / 0, "broken"), "failed on user:a with ZeroDivisionError"),
        (product(lambda stf: {"half": 1}, "broken"), r"gave the columns \['half'\]"),
        (product(lambda stf: {"half": "one", "top_nm_s": 1}, "broken"), "'one'"),
        (product(name="events"), "has this name"),
    ],
)
def test_a_broken_product_is_named_and_stops_nothing_else(db, install, broken, cause):
    install(broken, product())
    with pytest.warns(stfdb.ExtensionWarning, match=f"{broken.name} of stfdb.products .*{cause}"):
        add(db, "a")
    counts = "SELECT count(*) FROM halves UNION ALL SELECT count(*) FROM subevents"
    assert column(db, counts) == [2, 2]


@pytest.mark.parametrize(
    ("name", "added"),
    [('x"; DROP', COLUMNS), ("x", COLUMNS * 2), ("x", [stfdb.Column("a", "FLOAT", "Too coarse")])],
)
def test_a_product_that_could_not_be_a_view_is_refused(name, added):
    with pytest.raises(stfdb.WarehouseError, match=r"small letters|column's type"):
        stfdb.Product.per_stf(name, halves, added, "")

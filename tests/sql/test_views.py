"""Every view binds, is documented, and keeps the conventions of the column dictionary."""

import re
from pathlib import Path

import pytest

import stfdb
from stfdb import schema
from stfdb.query import views

VIEWS = list(views.queries("views"))


@pytest.fixture(scope="module")
def connection(sample_db):
    return sample_db.connect()


@pytest.mark.parametrize("view", VIEWS)
def test_every_column_is_in_the_dictionary_with_its_type(connection, view):
    actual = {name: kind for name, kind, *_ in connection.execute(f"DESCRIBE {view}").fetchall()}
    defined = {name: column.type for name, column in schema.columns().items() if name in actual}
    assert actual == defined


@pytest.mark.parametrize("view", VIEWS)
def test_unknown_values_are_null_and_never_nan(sample_db, view):
    frame = sample_db.sql(f"FROM {view}")
    assert [c.name for c in frame.get_columns() if c.dtype.is_float() and not c.is_finite().all()] == []


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_says_what_it_holds(view):
    assert len(stfdb.describe_view(view).description) > 20


def test_the_dictionary_has_no_unused_column():
    used = {column.name for view in stfdb.list_views() for column in view.columns}
    used |= {name for table in schema.tables().values() for name in table.columns}
    assert set(schema.columns()) - used == set()


def test_views_carry_their_comments(connection):
    query = "SELECT comment FROM duckdb_columns() WHERE table_name = 'subevents' AND column_name = 'sigma_s'"
    assert connection.execute(query).fetchall() == [("Standard deviation of a Gaussian pulse [s]",)]


def test_sql_files_use_no_syntax_that_duckdb_2_drops():
    files = Path(stfdb.sql.__file__).parent.rglob("*.sql")
    lambdas = [
        path.name for path in files if re.search(r"\w\s*->\s*[a-z(]", path.read_text(encoding="utf-8"))
    ]
    assert lambdas == []

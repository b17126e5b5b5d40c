"""A warehouse's views over changed rows, without writing to it."""

from contextlib import contextmanager


@contextmanager
def altered(connection, changes):
    """Give each named view the rows of its query for a while. In the query, `{}` stands for the old rows."""
    connection.begin()
    try:
        for number, (view, query) in enumerate(changes.items()):
            connection.execute(f"CREATE TABLE altered_{number} AS {query.format(view)}")
        for number, view in enumerate(changes):
            connection.execute(f"CREATE OR REPLACE VIEW {view} AS FROM altered_{number}")
        yield connection
    finally:
        connection.rollback()

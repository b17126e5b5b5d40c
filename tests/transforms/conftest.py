import pytest


@pytest.fixture(scope="session")
def scardec(real_db):
    """SCARDEC's average STFs before 2018, by name."""
    ids = real_db.sql("SELECT stf_id FROM paper_stfs ORDER BY stf_id")["stf_id"]
    return {stf.name: stf for stf in real_db.stfs(ids)}

"""Every kind of verdict of `published_results`, and its note, follows the data."""

import pytest

from tests.sql.altered import altered

CHILE = "scardec:20161225_142227"


@pytest.fixture(scope="module")
def connection(sample_db):
    return sample_db.connect()


def judged(connection, changes):
    with altered(connection, changes):
        return {row["claim_id"]: row for row in connection.sql("FROM published_results").pl().to_dicts()}


def verdicts(rows, *names):
    return [rows[name]["verdict"] for name in names]


def paper_sized(count):
    """The made-up STFs, repeated until the selection has this many."""
    return {"paper_stfs": f"SELECT s.* FROM {{}} AS s, range(100) ORDER BY range LIMIT {count}"}


@pytest.fixture(scope="module")
def full(connection):
    return judged(connection, paper_sized(3395))


def test_each_kind_of_verdict_changes_with_its_data(connection, full):
    names = "n_stfs", "summed_corner_first", "ratio_corner_0.5", "equation_5"
    assert verdicts(full, *names) == ["guaranteed", "chosen to match", "agrees", "differs"]
    assert [full[name]["evidence"] for name in names[:3]] == ["guaranteed", "chosen", "independent"]
    changed = judged(
        connection,
        paper_sized(5000)
        | {
            "stored.spectral_ratio_bias": "SELECT * REPLACE (2 * summed_corner_hz AS summed_corner_hz, "
            "2 * first_corner_hz AS first_corner_hz) FROM {}",
            "stored.two_pulse_spectra": "SELECT * REPLACE (amplitude AS printed_amplitude) FROM {}",
        },
    )
    assert verdicts(changed, *names) == ["differs", "differs", "differs", "agrees"]


def test_too_few_stfs_need_data_whatever_their_values(connection, full):
    assert full["moment_slope"]["verdict"] != "needs data"
    rows = judged(connection, paper_sized(3000))
    assert verdicts(rows, "n_stfs", "moment_slope") == ["needs data"] * 2


def test_a_reason_holds_this_warehouses_number_or_says_that_no_cause_is_known(connection, full):
    with altered(connection, paper_sized(3395)):
        (median_mpa,) = connection.execute("""
            SELECT median(stress_drop_mpa) FROM subevent_stress_drops SEMI JOIN paper_stfs USING (stf_id)
            WHERE method = 'gaussian' AND convention = 'half_maximum'
        """).fetchone()
    note = full["subevent_stress_drop"]["note"]
    assert note.startswith("No cause is known.")
    assert note.endswith(f"it is {median_mpa:.3g}, which differs too.")

    narrowed = f"half_maximum_width_s * cbrt({median_mpa} / 8) AS half_maximum_width_s"
    rows = judged(
        connection, paper_sized(3395) | {"stored.all_subevents": f"SELECT * REPLACE ({narrowed}) FROM {{}}"}
    )
    note = rows["subevent_stress_drop"]["note"]
    assert note.startswith("With the width at half")
    assert note.endswith("it is 8, which would agree; whether that is the cause is not known.")


@pytest.mark.parametrize("case", ["large first", "large last", "one pulse"])
def test_chile_says_when_its_pulses_are_in_the_other_order_or_are_no_pair(connection, case):
    (stand_in,) = connection.execute(
        "SELECT min(stf_id) FROM two_pulse_events WHERE catalog = 'scardec' AND (delay_s < 0) = ?",
        [case == "large first"],
    ).fetchone()
    renamed = f"SELECT * REPLACE (replace(stf_id, '{stand_in}', '{CHILE}') AS stf_id %s) FROM {{}}"
    fit = ", 0.187 AS misfit" + (", 1 AS n_subevents" if case == "one pulse" else "")
    changes = {f"stored.{table}": renamed % "" for table in ("stfs", "all_subevents", "corner_frequencies")}
    rows = judged(connection, changes | {"stored.decompositions": renamed % fit})
    assert rows["chile_misfit"]["verdict"] == "agrees"
    assert ("opposite order" in (rows["chile_misfit"]["note"] or "")) == (case == "large first")
    if case == "one pulse":
        assert (rows["chile_fl"]["verdict"], rows["chile_fl"]["measured"]) == ("differs", None)
        assert "it has 1," in rows["chile_fl"]["note"]


def test_large_dip_slip_earthquakes_are_those_from_6e20_without_tohoku(connection):
    """Three of the five are selected, and their counts rise by two a decade."""
    listed = """(VALUES
        ('a', 5.9e20, 30), ('b', 6e20, 1), ('c', 6e21, 3), ('d', 6e22, 5),
        ('scardec:20110311_054624', 5e22, 40)
    ) AS listed (stf_id, moment_nm, n_subevents)"""
    select = "SELECT stf_id, 'scardec' AS catalog,"
    changes = {
        "paper_stfs": f"{select} moment_nm, false AS is_paper_strike_slip FROM {listed}",
        "stored.decompositions": f"{select} 'gaussian' AS method, n_subevents FROM {listed}",
    }
    with altered(connection, changes):
        query = "SELECT measured, sample_size FROM claims.counts WHERE claim_id = 'growth_large_dip_slip'"
        assert connection.execute(query).fetchone() == pytest.approx((2, 3))


@pytest.mark.parametrize(("event_id", "expected"), [("'a'", 1), ("NULL", 0)])
def test_the_slip_of_a_simulated_stf_enters_no_result(connection, event_id, expected):
    radii = f"""
        SELECT 'a' AS stf_id, {event_id} AS event_id, 'usgs' AS catalog, 7.5 AS mw, true AS is_in_range,
            unnest([0.23, 0.32]) AS k, 20.0 AS corner_radius_km, 10.0 AS slip_radius_km,
            false AS is_at_bound, false AS is_at_band_edge
    """
    with altered(connection, {"rupture_radii": radii}):
        query = "SELECT sample_size FROM claims.radii WHERE claim_id = 'radius_by_k'"
        assert connection.execute(query).fetchone() == (expected,)

"""The Earthquake page shows what the warehouse holds about an STF of any size."""

import numpy as np
import pytest

from stfdb.transforms import wording
from tests.app.earthquakes import TWO_PULSES
from tests.app.pages import charts, metrics, rerun, table, traces, visit, words
from tests.samples import stf_name

STF = f"scardec:{stf_name(7)}"
TABS = (
    "Subevents",
    "Spectrum and stress drop",
    "Energy and growth",
    "Early warning",
    "Source",
    "Similar earthquakes",
)


@pytest.mark.parametrize("method", ["gaussian", "gaussian_refined", "brune", "triangle"])
def test_an_earthquake_is_shown_with_its_stored_subevents(db, method):
    app = visit("earthquake", stf=STF, method=method)
    stored = db.sql(
        "FROM all_subevents WHERE stf_id = ? AND method = ? ORDER BY subevent_index", [STF, method]
    )
    shaded = [trace for trace in charts(app)["stf"]["data"] if trace.get("fill")]
    assert [trace["y"].max() for trace in shaded] == pytest.approx(stored["peak_rate_nm_s"].to_list())
    assert metrics(app)["Subevents"].split()[0] == str(len(stored))
    assert ("support" in table(app).columns) == (method == "gaussian")


def test_the_other_catalogs_are_drawn_on_top_unless_switched_off(db):
    drawn, other = traces(visit("earthquake", stf=STF), "stf"), f"scardec_optimal:{stf_name(7)}"
    assert drawn[other]["y"].max() == pytest.approx(1.05 * drawn[STF]["y"].max())
    assert other not in traces(visit("earthquake", stf=STF, others="false"), "stf")


def test_a_synthetic_stf_is_shown_with_its_true_subevents(db):
    stf_id, peak = db.sql("SELECT stf_id, max(peak_rate_nm_s) FROM true_subevents GROUP BY 1").row(0)
    assert np.nanmax(traces(visit("earthquake", stf=stf_id), "stf")["True subevents"]["y"]) == pytest.approx(
        peak
    )


def test_an_unknown_id_is_answered_with_the_nearest_ones(db):
    assert STF in words(visit("earthquake", stf=STF + "x"))


def test_the_spectrum_and_stress_drops_are_the_stored_ones(db):
    app = visit("earthquake", stf=STF, tab="Spectrum and stress drop")
    corner_hz = db.sql("SELECT corner_hz FROM corner_frequencies WHERE stf_id = ?", [STF]).item()
    fitted = db.sql("FROM spectral_fits WHERE stf_id = ? ORDER BY model", [STF])["corner_hz"]
    assert table(app).sort("model")["corner_hz"].to_list() == [fitted[0], corner_hz, *fitted[1:]]
    curve = traces(app, "spectrum")["Brune, as published"]
    assert curve["y"] == pytest.approx(db.stf(STF).moment_nm / (1 + (curve["x"] / corner_hz) ** 2), rel=0.01)
    stored = db.sql("FROM stress_drops WHERE stf_id = ? ORDER BY convention", [STF])["stress_drop_mpa"]
    assert traces(app, "stress_drops")["Whole earthquake"]["x"] == pytest.approx(stored.to_numpy())
    assert "For duration and half_maximum, β is 3,900 m/s at every depth" in words(app)


def test_the_warning_replay_shows_only_what_was_known_by_then(db):
    app = visit("earthquake", stf=STF, tab="Early warning")
    query = (
        "FROM magnitude_estimates WHERE stf_id = ? AND estimator = 'calibrated' ORDER BY update_index DESC"
    )
    last = db.sql(query, [STF]).row(0, named=True)
    assert metrics(app)["Calibrated estimate"] == "{estimated_mw:.2f} ({mw_low:.2f} to {mw_high:.2f})".format(
        **last
    )
    assert float(metrics(app)["Released so far"]) == pytest.approx(last["final_mw"], abs=0.01)
    app = rerun(app.slider(key=f"replay_{STF}").set_value(0.0))
    assert metrics(app)["Calibrated estimate"] == metrics(app)["Published estimate"] == "No estimate yet"


def test_the_source_tab_places_the_earthquake_and_the_similar_tab_lists_its_neighbours(db):
    star = charts(visit("earthquake", stf=STF, tab="Source"))["place"]["data"][1]
    assert (star["x"][0] % 360, star["y"][0]) == ((7 * 71 % 340 - 170) % 360, 7 * 37 % 120 - 60)
    similar = table(visit("earthquake", stf=STF, tab="Similar earthquakes"))
    assert similar["stf_id"].to_list() == db.similar(STF)["stf_id"].to_list()


@pytest.mark.parametrize("asked", ["tohoku", "2011-03-11", "Great East Japan earthquake"])
def test_an_address_may_name_an_earthquake(varied, asked):
    app = visit("earthquake", stf=asked)
    assert "Mw 9.00 Tohoku-oki" in words(app)
    assert app.query_params["stf"] in ("user:great", ["user:great"])


def test_a_search_that_fits_many_or_has_a_slip_lists_the_candidates(varied):
    app = rerun(visit("earthquake").text_input(key="find").set_value("chile"))
    assert "25 earthquakes may fit “chile”" in words(app)
    assert set(table(app)["preferred_stf_id"]) == {f"scardec:{stf_name(n)}" for n in range(0, 100, 4)}
    app = rerun(app.text_input(key="find").set_value("tohoko"))
    assert table(app)["preferred_stf_id"].to_list() == ["user:great"]


@pytest.mark.parametrize(("name", "unit"), [("small", "ms"), ("slow", "days")])
def test_an_stf_of_another_time_scale_gets_the_scaled_method_its_reason_and_its_unit(varied, name, unit):
    app = visit("earthquake", stf=f"user:{name}")
    assert "Using gaussian_scaled, because gaussian is out of its range" in words(app)
    assert charts(app)["stf"]["layout"]["xaxis"]["title"]["text"] == f"Time ({unit})"
    assert table(app)["peak_time_s"].to_list() == pytest.approx([8, 20], abs=0.04)
    app = rerun(app.selectbox(key="method").set_value("gaussian"))
    assert "gaussian finds no subevent" in words(app)
    assert "a method with SCARDEC's fixed steps needs" in words(app)


def test_a_relative_stf_has_times_and_shares_but_no_size(varied):
    app = visit("earthquake", stf="user:ratio")
    assert metrics(app)["Moment"] == "relative"
    with_moment = varied.sql("FROM subevents WHERE stf_id = 'user:west' ORDER BY subevent_index")["moment_nm"]
    shares = table(app)["moment_fraction"].to_numpy()
    assert shares == pytest.approx(with_moment.to_numpy() / 5e18, rel=1e-3)
    assert shares == pytest.approx([0.8, 0.2], rel=0.03)
    assert not {"mw", "moment_nm", "stress_drop_mpa"} & set(table(app).columns)
    assert "Mw -" not in words(app)


def test_the_energy_is_that_of_the_gaussian_pulses(varied):
    """Each adds M² / (4√π σ³) to the integral."""
    app = visit("earthquake", stf="user:west", tab="Energy and growth")
    rock = varied.sql("FROM energies WHERE stf_id = 'user:west'").row(0, named=True)
    factor = (1 / (15 * rock["p_velocity_m_s"] ** 5) + 1 / (10 * rock["shear_velocity_m_s"] ** 5)) / np.pi
    integral = sum(m**2 / (4 * np.sqrt(np.pi) * s**3) for _, s, m in TWO_PULSES)
    shown = float(metrics(app)["Radiated energy"].removesuffix(" J"))
    assert shown == pytest.approx(factor / rock["density_kg_m3"] * integral, rel=0.01)
    so_far = traces(app, "energy")["Energy"]
    assert np.interp(14, so_far["x"], so_far["y"]) == pytest.approx(100 * 16 / 17, abs=0.1)


def test_the_fitted_growth_follows_the_rise(db):
    query = "FROM development_phases WHERE catalog = 'scardec' AND growth_exponent < 4 ORDER BY stf_id"
    phase = db.sql(query).row(0, named=True)
    app = visit("earthquake", stf=phase["stf_id"], tab="Energy and growth")
    assert metrics(app)["Growth exponent"] == wording.quantity(phase["growth_exponent"])
    rise, fitted = traces(app, "growth").values()
    assert fitted["y"] == pytest.approx(np.interp(fitted["x"], rise["x"], rise["y"]), abs=0.06)


@pytest.mark.parametrize(
    ("name", "title"), [("tiny", "Mw 3.27 tiny"), ("ratio", "ratio"), ("slow", "Mw 6.40 slow")]
)
def test_every_panel_copes_with_three_samples_no_moment_or_slow_slip(varied, name, title):
    for tab in TABS:
        app = visit("earthquake", stf=f"user:{name}", tab=tab)
        assert title in words(app)
        assert "None" not in words(app)
        assert charts(app)

"""The Findings page draws what the warehouse holds."""

import html
import re

import numpy as np
import polars as pl
import pytest

import stfdb
from stfdb.app.pages.findings import conclusions, null_test
from tests.app.pages import charts, metrics, rerun, table, traces, visit, words
from tests.samples import gaussians

FINDINGS = {
    "Scaling": {"moment_scaling", "by_method", "by_catalog"},
    "Durations": {"subevent_moment", "main_moment"},
    "Counts": {"by_magnitude", "histogram", "by_depth", "by_faulting_type", "by_dip"},
    "Stress drop": {"with_depth", "largest", "corners"},
    "Two-pulse earthquakes": {"large", "small", "order", "both"},
    "Early warning": {"skill", "early", "reliability_7", "reliability_7.5", "reliability_8"},
    "Trust": {"support", "true_by_support", "null_test", "recovery"},
    "Two-pulse model": {
        "pulses",
        "pulses_spectrum",
        "two_pulse_by_delay",
        "two_pulse_by_corners",
        "ratio_bias",
    },
}


def conclusion(app):
    """The first words in the open topic, which must be its conclusion."""
    first = next(tab.get("html")[0] for tab in app.tabs if tab.get("html")).proto.body
    assert 'class="conclusion"' in first
    return html.unescape(re.sub("<[^>]*>", "", first))


@pytest.mark.parametrize("topic", FINDINGS)
def test_each_topic_of_the_findings_has_its_figures_and_a_table(db, topic):
    app = visit("findings", topic=topic)
    assert set(charts(app)) == FINDINGS[topic]
    assert all(len(figure["data"][0]["x"]) for figure in charts(app).values())
    assert topic == "Durations" or len(table(app, -1))
    assert re.search(r"\d", conclusion(app))


def test_the_scaling_line_is_the_least_squares_fit_to_the_points_drawn(db):
    app = visit("findings", of="scardec_optimal", using="brune")
    drawn = traces(app, "moment_scaling")
    (line,) = (trace for name, trace in drawn.items() if name.startswith("Slope"))
    fit = np.polyfit(*(np.log10(drawn["Subevents"][axis].astype(float)) for axis in "xy"), 1)
    assert f"to the power {fit[0]:.2f} (" in conclusion(app)
    assert np.polyval(fit, np.log10(line["x"])) == pytest.approx(np.log10(line["y"]), abs=1e-5)


def test_near_points_are_merged_unless_every_point_is_asked_for(db, monkeypatch):
    monkeypatch.setattr("stfdb.app.charts.fits._MERGED_FROM", 10)
    monkeypatch.setattr("stfdb.app.charts.fits._CELLS", 3)
    n_subevents = db.sql("SELECT count(*) FROM subevents WHERE catalog = 'scardec'").item()
    merged = traces(visit("findings", of="scardec"), "moment_scaling")[
        f"Subevents ({n_subevents}; near ones merged)"
    ]
    assert 3 < len(merged["x"]) <= 16
    assert (
        len(traces(visit("findings", of="scardec", every_point="true"), "moment_scaling")["Subevents"]["x"])
        == n_subevents
    )


def test_stfs_that_were_not_observed_are_marked_so(db):
    app = visit("findings", of="synthetic")
    assert "not about real earthquakes" in words(app)
    assert {name: list(trace["y"]) for name, trace in traces(app, "by_catalog").items()} == {
        "Observed": ["scardec", "scardec_optimal"],
        "Simulated or synthetic": ["synthetic"],
    }
    assert "not about real earthquakes" not in words(visit("findings", of="scardec"))


def test_every_published_result_is_listed(db):
    shown = table(visit("findings", topic="Published results"))
    assert shown["claim"].to_list() == db.sql("FROM published_results")["claim"].to_list()


def test_the_two_pulse_model_gives_the_papers_corner_and_follows_its_sliders(folder):
    app = visit("findings", topic="Two-pulse model")
    assert float(metrics(app)["Fitted corner"].split()[0]) == pytest.approx(0.19, abs=0.005)
    same = visit("findings", topic="Two-pulse model", delay="0", large_hz="0.4", small_hz="0.4")
    assert metrics(same)["Fitted corner"] == "0.4 Hz"


def test_every_topic_copes_with_one_stf_of_three_samples_and_no_origin(folder):
    stfdb.Warehouse(folder).ingest(
        stfdb.StfRecord(np.array([0, 0.1, 0.2]), np.array([0, 1e15, 0]), name="tiny")
    )
    for topic in (*FINDINGS, "Settings"):
        assert not any("alert" in block.proto.body for block in visit("findings", topic=topic).get("html"))


@pytest.mark.parametrize(
    ("slope", "expected"), [(0.8, "below the 1"), (0.95, "allows the 1"), (1.2, "above the 1")]
)
def test_the_conclusion_on_scaling_falls_with_the_interval(slope, expected):
    fit = pl.DataFrame({"slope": slope, "slope_low": slope - 0.1, "slope_high": slope + 0.1})
    assert expected in conclusions.scaling(fit)
    assert conclusions.scaling(fit.with_columns(slope_low=None)) == conclusions.TOO_FEW


@pytest.mark.parametrize(
    ("skill", "expected"), [(-0.2, "size worse"), (0.05, "size no better"), (0.2, "size better")]
)
def test_whether_subevents_predict_the_size_falls_with_the_skill(skill, expected):
    gains = pl.DataFrame(
        {
            "updates": ["all", "all", "first"],
            "baseline": ["released_and_time", "released_time_and_rate", "released_time_and_rate"],
            "skill": [0.5, 0.4, skill],
            "threshold_mw": None,
        }
    ).with_columns(skill_low=pl.col("skill") - 0.1, skill_high=pl.col("skill") + 0.1)
    assert expected in conclusions.early_warning(gains)


def test_a_convention_with_one_shear_velocity_says_so(db):
    assert "3,900 m/s at every depth" in words(visit("findings", topic="Stress drop", convention="duration"))
    shown = words(visit("findings", topic="Stress drop", convention="brune"))
    assert "3,900 m/s" not in shown
    assert "brune needs Brune subevents" in shown


def test_the_null_test_runs_on_request_and_leaves_the_warehouse_alone(small_db, monkeypatch):
    monkeypatch.setenv("STFDB_WAREHOUSE", str(small_db.path))
    monkeypatch.setattr(null_test, "N_STFS", 40)
    state, app = small_db.state, visit("findings", topic="Trust")
    assert set(charts(app)) == {"support"}
    app = rerun(next(button for button in app.button if button.label == "Run the null test").click())
    found = {
        name: trace["x"][list(trace["y"]).index("gaussian")]
        for name, trace in traces(app, "null_test").items()
    }
    assert found["self-similar"] > found["band-limited noisy"]
    assert f"slope of {found['self-similar']:.2f} for a true" in words(app)
    assert small_db.state == state


def test_settings_are_compared_where_the_warehouse_knows_them(real_db, monkeypatch):
    monkeypatch.setenv("STFDB_WAREHOUSE", str(real_db.path))
    app = visit("findings", topic="Settings")
    assert len(charts(app)) == 3
    query = """
        SELECT setting FROM stfs WHERE catalog = 'scardec' AND n_subevents > 0 AND setting IS NOT NULL
        GROUP BY setting ORDER BY avg(n_subevents) DESC
    """
    assert f"most subevents in the setting {real_db.sql(query)[0, 0]} " in conclusion(app)


def test_the_warning_tab_gives_chances_with_its_limits_or_the_reason_for_none(small_db, monkeypatch):
    monkeypatch.setenv("STFDB_WAREHOUSE", str(small_db.path))
    small_db.ingest(
        [
            stfdb.StfRecord(*gaussians((8, 2, moment_nm)), name=name)
            for name, moment_nm in (("large", 1e20), ("small", 1e14))
        ]
    )
    app = visit("earthquake", stf="user:large", tab="Early warning")
    assert metrics(app)["Chance of Mw 7, 7.5, 8 or more"].startswith("100%, ")
    assert "the released magnitude and the time alone" in words(app)
    assert "hold from Mw 5.5" in words(visit("earthquake", stf="user:small", tab="Early warning"))

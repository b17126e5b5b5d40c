"""The published results: the rule, the selections, the command, and the values on the real data."""

import json
import shlex
import shutil

import numpy as np
import polars as pl
import pytest
from typer.testing import CliRunner

import stfdb
from stfdb.cli import app
from tests.samples import gaussians, origin_time, stf_name


def by_id(db):
    return {row["claim_id"]: row for row in db.sql("FROM published_results").to_dicts()}


def run(db, *arguments):
    result = CliRunner().invoke(app, [*arguments, "--warehouse", str(db.path)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


@pytest.fixture(scope="module")
def sampled(sample_db):
    return by_id(sample_db)


@pytest.fixture(scope="module")
def real(real_db):
    return by_id(real_db)


def test_one_rule_judges_every_row(sample_db):
    cases = {
        "'200', 209.9, 1": "agrees",
        "'200', 210.1, 1": "differs",
        "'-200', -191, 1": "agrees",
        "'0.3', 0.349, 1": "agrees",
        "'0.30', 0.349, 1": "differs",
        "'0.3', 0.351, 1": "differs",
        "'7.2', 7.24, 1, is_magnitude := true": "agrees",
        "'7.2', 7.26, 1, is_magnitude := true": "differs",
        "'2', 2.01, 1, bound := '>'": "agrees",
        "'2', 1.99, 1, bound := '>'": "differs",
        "'2', 1.99, 1, bound := '<'": "agrees",
        "'2', 2.01, 1, bound := '<'": "differs",
        "'2', NULL, 1": "needs data",
        "'2', 'nan'::DOUBLE, 1": "needs data",
        "'0', 0, 0": "needs data",
    }
    listed = ", ".join(f"claimed('case', 'words', 'place', {case})" for case in cases)
    connection = sample_db.connect()
    connection.execute(
        "CREATE OR REPLACE VIEW claims.palu AS "
        f"SELECT unnest(measured_on('two-pulse example', [{listed}]), recursive := true)"
    )
    found = connection.execute(
        "SELECT verdict, note FROM published_results WHERE claim_id = 'case'"
    ).fetchall()
    assert dict(zip(cases, (verdict for verdict, _ in found), strict=True)) == cases
    assert all((note is None) == (verdict == "agrees") for verdict, note in found)


def test_a_few_events_synthetic_stfs_and_other_runs_need_data_and_do_not_differ(sampled):
    for row in sampled.values():
        if row["topic"] != "Theory":
            assert (row["verdict"], row["measured"]) == ("needs data", None), row
            assert "stfdb " in row["note"]
    assert sampled["moment_slope"]["note"] == "stfdb fetch scardec --release 2020"
    assert sampled["runs_slope"]["sample_size"] == 0


def test_the_theory_needs_no_data_and_shows_the_misprint(sampled):
    theory = {name: row["verdict"] for name, row in sampled.items() if row["topic"] == "Theory"}
    assert {theory.pop("equation_5"), theory.pop("ratio_corner_order_1.5")} == {"differs"}
    assert {theory.pop(f"summed_corner_{order}") for order in ("first", "last")} == {"chosen to match"}
    assert set(theory.values()) == {"agrees"}
    assert "factor 2" in sampled["equation_5"]["note"]


def test_claims_are_measured_on_scardecs_average_stfs_before_2018(sample_db):
    ids = [f"scardec:{stf_name(n)}" for n in range(100) if origin_time(n).year < 2018]
    assert len(ids) < 100
    subevents = sample_db.sql("FROM subevents").filter(pl.col("stf_id").is_in(ids))
    slope, intercept = np.polyfit(subevents["main_moment_nm"].log10(), subevents["moment_nm"].log10(), 1)
    small = subevents.filter(pl.col("main_moment_nm") < 4e19)
    expected = {
        "n_stfs": len(ids),
        "n_subevents": subevents.height,
        "moment_slope": slope,
        "moment_intercept": intercept,
        "mean_small": small.height / small["stf_id"].n_unique(),
        "subevent_stress_drop": subevents["stress_drop_mpa"].median(),
    }
    views = " UNION ALL ".join(f"FROM claims.{name}" for name in ("counts", "scaling", "stress"))
    found = dict(sample_db.sql(views)["claim_id", "measured"].rows())
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_the_papers_runs_are_known_by_their_parameters_not_their_name(tmp_path):
    db = stfdb.Warehouse(tmp_path)
    db.simulate(ensemble="self_affine", seed=5, max_crossings=0.01)
    db.simulate(ensemble="mine", runs=3)
    db.simulate(ensemble="repeated", runs=1)
    assert sorted(db.sql("FROM paper_runs")["simulation_id"]) == ["mine:0", "mine:1", "mine:2"]
    contained = db.sql("FROM simulations WHERE ensemble = 'mine'")["is_contained"]
    found = dict(db.sql("SELECT claim_id, measured FROM claims.ruptures").rows())
    assert found["runs_contained"] == pytest.approx(600 * contained.mean())


def test_palu_is_measured_on_the_file_that_its_note_names_and_on_no_other_version(tmp_path):
    def write(name, peak_s):
        rows = "".join(
            f"{t} {r}\n" for t, r in zip(*gaussians((peak_s, 0.4, 7e18), (12, 3, 2e20)), strict=True)
        )
        (tmp_path / name).write_text(f"dt: 0.0703125\nTime[s]     Moment_Rate [Nm]\n{rows}")
        db.ingest(tmp_path / name)
        return by_id(db)

    db = stfdb.Warehouse(tmp_path / "data")
    before = write("us1000h3p4.mr", 2.5)["palu_time"]
    assert before["verdict"] == "needs data"
    event, version = before["note"].split()[-3::2]
    after = write(f"{event}_{version}.mr", 1.8)
    assert after["palu_time"]["verdict"] == "agrees"
    assert after["palu_estimate"]["measured"] == pytest.approx(0.844 * np.log10(7e18) - 8.7, abs=0.1)


def test_the_table_fits_120_columns_and_holds_every_row(sample_db, sampled):
    result = run(sample_db, "reproduce")
    assert max(map(len, result.stdout.splitlines())) <= 120
    assert all(row["claim"] in result.stdout for row in sampled.values())
    assert "Run: stfdb fetch scardec --release 2020" in result.stdout
    assert f"agrees 4, differs 2, needs data {len(sampled) - 8}" in result.stderr
    assert "chosen to match 2, guaranteed 0" in result.stderr


def test_the_table_fits_a_narrow_terminal(sample_db, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = run(sample_db, "reproduce").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert lines[0].split()[:4] == ["claim", "published", "measured", "verdict"]


def test_json_keeps_every_column_and_ids_are_unique(sample_db, sampled):
    assert json.loads(run(sample_db, "reproduce", "--format", "json").stdout) == list(sampled.values())


# The values of an independent implementation. Gaussian ones are text, and hold to their last digit.
GAUSSIAN = {
    "n_stfs": "3395",
    "n_subevents": "11223",
    "n_without": "19",
    "two_or_more": "81.3",
    "mean_small": "3.06",
    "mean_large": "5.82",
    "growth_small_strike_slip": "2.29",
    "growth_large_strike_slip": "3.30",
    "n_crustal_strike_slip": "265",
    "n_deep_strike_slip": "144",
    "median_crustal_strike_slip": "5",
    "median_deep_strike_slip": "3",
    "median_crustal_dip_slip": "3",
    "median_deep_dip_slip": "3",
    "moment_slope": "0.786",
    "moment_intercept": "3.25",
    "moment_slope_0.01": "0.722",
    "moment_slope_0.05": "0.771",
    "moment_slope_0.15": "0.791",
    "moment_ratio": "1.008",
    "usgs_moment_slope": "0.868",
    "usgs_moment_r": "0.771",
    "usgs_count_slope": "1.65",
    "usgs_count_r": "0.378",
}
BRUNE_COUNTS = {
    "brune_multiple": 1410,
    "brune_2": 708,
    "brune_3": 319,
    "brune_4": 169,
    "brune_5": 100,
    "large_first": 522,
}
WITHIN_5_PERCENT = {
    "median_fl": 0.124,
    "median_fs": 0.213,
    "median_fl_fs": 0.60,
    "ratio_under_8": 72,
    "correlation_fl": 0.81,
    "correlation_fs": 0.46,
    "chile_corner": 0.031,
    "chile_fl": 0.049,
    "chile_fs": 0.055,
    "chile_misfit": 0.187,
    "caroline_corner": 0.110,
    "caroline_fl": 0.130,
    "caroline_fs": 0.27,
    "caroline_ratio": 5.2,
    "caroline_delay": 2.31,
    "caroline_misfit": 0.324,
    "summed_corner_first": 0.191,
    "summed_corner_last": 0.193,
    "equation_5": 270,
    "main_stress_drop": 0.45,
    "subevent_stress_drop": 1.2,
    "stress_drop_ratio": 5.5,
}
MAGNITUDE_ERRORS = {"warning_bias": -0.05, "warning_sd": 0.52, "warning_overshoot": 0.27}


def test_gaussian_results_match_the_independent_implementation_to_the_last_digit(real):
    digits = {name: len(text.partition(".")[2]) for name, text in GAUSSIAN.items()}
    assert {name: f"{real[name]['measured']:.{n}f}" for name, n in digits.items()} == GAUSSIAN


@pytest.mark.parametrize(
    ("expected", "tolerance"),
    [(BRUNE_COUNTS, {"rel": 0.01}), (WITHIN_5_PERCENT, {"rel": 0.05}), (MAGNITUDE_ERRORS, {"abs": 0.02})],
)
def test_other_results_match_the_independent_implementation(real, expected, tolerance):
    assert {name: real[name]["measured"] for name in expected} == pytest.approx(expected, **tolerance)


@pytest.mark.parametrize(
    ("statistic", "rows", "expected"),
    [
        (
            "stddev_samp(moment_ratio)",
            "subevent_counts WHERE method = 'gaussian'",
            pytest.approx(0.12, abs=0.005),
        ),
        (
            "regr_slope(n_subevents, log10(moment_nm))",
            "subevent_counts WHERE method = 'gaussian' AND abs(faulting_type) <= 0.5",
            pytest.approx(2.56, abs=0.005),
        ),
        (
            "regr_slope(n_subevents, log10(moment_nm))",
            "subevent_counts WHERE method = 'gaussian' AND abs(faulting_type) > 0.5 "
            "AND moment_nm BETWEEN 5e20 AND 2e22",
            pytest.approx(2.48, abs=0.005),
        ),
        (
            "count_if(n_subevents >= 2)",
            "decompositions SEMI JOIN (FROM stfs WHERE mw <= 8) USING (stf_id) WHERE method = 'brune'",
            pytest.approx(1557, rel=0.01),
        ),
        (
            "median(stress_drop_mpa)",
            "subevent_stress_drops WHERE method = 'gaussian' AND convention = 'half_maximum'",
            pytest.approx(7.4, rel=0.05),
        ),
        (
            "exp(stddev_samp(ln(moment_nm * corner_hz ** 3)))",  # the stress drop with a constant β
            "corner_frequencies JOIN stfs USING (stf_id) WHERE mw <= 8",
            pytest.approx(4.1, rel=0.05),
        ),
        (
            "[avg(released_mw - final_mw), stddev_samp(released_mw - final_mw), stddev_samp(final_mw)]",
            "magnitude_estimates WHERE estimator = 'published' AND duration_fraction < 0.2",
            pytest.approx([-0.66, 0.40, 0.56], abs=0.02),
        ),
    ],
)
def test_variants_match_the_independent_implementation(real_db, statistic, rows, expected):
    query = f"SELECT {statistic} FROM {rows} AND stf_id IN (SELECT stf_id FROM paper_stfs)"
    assert real_db.sql(query).row(0)[0] == expected


def test_usgs_slopes_with_the_outlier_match_the_independent_implementation(real_db):
    query = "SELECT slope FROM {} WHERE catalog = 'usgs_2019' AND method = 'gaussian' {}"
    assert round(real_db.sql(query.format("moment_scaling", "")).item(), 3) == 0.891
    assert round(real_db.sql(query.format("count_scaling", "AND mechanism_group = 'all'")).item(), 2) == 1.48


def test_the_times_to_90_percent_are_those_of_the_samples_and_of_the_pulses(real_db, real):
    stf = real_db.stf("scardec:20171208_095108")
    time_s = np.arange(-5, 100, 0.01)
    summed = np.zeros_like(time_s)
    for pulse in stfdb.decompose(stf, "brune").subevents:
        x = np.maximum(2 * np.pi * pulse.corner_hz * (time_s - pulse.onset_time_s), 0)
        summed += pulse.peak_rate_nm_s * x * np.exp(1 - x)
    for name, time, rate in (("", stf.time_s, stf.moment_rate_nm_s), ("_fit", time_s, summed)):
        expected = np.interp(0.9, np.cumsum(rate) / rate.sum(), time)
        assert real[f"time_90_caroline{name}"]["measured"] == pytest.approx(expected, abs=0.1)


def test_pulses_at_a_bound_no_longer_swamp_the_brune_moment_ratio(real_db):
    rows = "WHERE catalog = 'scardec' AND method = 'brune'"
    assert real_db.sql(f"SELECT stddev_samp(moment_ratio) FROM subevent_counts {rows}").item() > 1
    assert real_db.sql(f"SELECT moment_ratio_sd FROM reconstructed_moment {rows}").item() < 0.14


def test_scardecs_mechanisms_are_those_of_the_steepest_axis(real_db):
    query = "SELECT mechanism, count(*) FROM stfs WHERE catalog = 'scardec' GROUP BY ALL"
    expected = {"reverse": 2051, "normal": 933, "strike-slip": 819}
    assert dict(real_db.sql(query).rows()) == pytest.approx(expected, rel=0.01)


def test_on_the_real_data_every_difference_has_a_note(real):
    differing = [row for row in real.values() if row["verdict"] == "differs"]
    assert {"subevent_stress_drop", "brune_multiple", "warning_sd_preprint"} <= {
        r["claim_id"] for r in differing
    }
    assert all(row["note"] for row in differing)
    assert {row["evidence"] for name, row in real.items() if name.startswith("caroline_")} == {"chosen"}
    assert "opposite order" in real["chile_misfit"]["note"]
    assert {real[name]["verdict"] for name in ("moment_slope", "usgs_moment_slope", "warning_sd")} == {
        "agrees"
    }


def test_the_radii_follow_the_papers_formula_and_a_few_models_give_no_correlation(real):
    assert real["radius_by_k"]["measured"] == pytest.approx(0.23 / 0.32)
    assert real["radius_correlation"]["note"] == "stfdb fetch usgs"


def test_a_removed_method_needs_data_and_its_note_brings_it_back(real_db, real, tmp_path):
    db = stfdb.open(shutil.copytree(real_db.path, tmp_path / "copy"))
    db.remove(method="gaussian_0.15")
    row = by_id(db)["moment_slope_0.15"]
    assert row["verdict"] == "needs data"
    run(db, *shlex.split(row["note"])[1:])
    assert by_id(db)["moment_slope_0.15"] == pytest.approx(real["moment_slope_0.15"])

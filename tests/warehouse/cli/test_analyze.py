"""`stfdb analyze`, `stfdb show` and `Analysis.summary`, on STFs of every length."""

import json
import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import stfdb
from stfdb.cli import main
from tests.transforms.pulses import brune, clock, gaussian

FAULTS = Path(__file__).parents[2] / "ingest" / "faults"
TIME = clock(30, 0.05)
TWO_PULSES = gaussian(TIME, 6, 1, 1e19) + gaussian(TIME, 15, 1.5, 2e19)


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Run a command at 80 columns. Gives the output and the messages, each with its lines joined."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def call(*words):
        monkeypatch.setattr(sys, "argv", ["stfdb", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        assert not stop.value.code
        out, err = capsys.readouterr()
        assert max(map(len, (err if "json" in words else out + err).splitlines())) <= 80
        assert not re.search(r"\b(nan|inf|None|NULL|No room)\b", out + err)
        return " ".join(out.split()), " ".join(err.split())

    return call


@pytest.fixture
def analyze(run):
    def call(time, rate, *options, heading="time (s),moment rate (Nm/s)"):
        np.savetxt("stf.csv", np.column_stack([time, rate]), delimiter=",", header=heading, comments="")
        return run("analyze", "stf.csv", *options)

    return call


def brune_corner_hz(out):
    return float(re.search(r"Brune Corner ([\d,.]+) Hz", out)[1].replace(",", ""))


def test_an_stf_like_scardecs_gets_every_result_and_the_published_method(analyze):
    out, err = analyze(TIME, TWO_PULSES, heading="time,moment rate")
    assert "Assumed:" in err and "gaussian_scaled" not in err
    assert "Mw 6.92, 3e19 N m" in out and "2 subevents by gaussian," in out
    for result in ("Brune Corner", "fall-off", "3,900 m/s at every depth", "REEF", "lower crust", "to 10 Hz"):
        assert result in out
    assert "radiate 100% of it" in out and "rises as time to the power" in out


def test_a_laboratory_event_gets_its_corner_and_the_scaled_method(analyze, tmp_path):
    time = np.arange(1000) * 2e-8
    out, err = analyze(time, brune(time, 0, 3e5, 0.04), "--plot", "stf.svg")
    assert brune_corner_hz(out) == pytest.approx(3e5, rel=0.02)
    assert "Using gaussian_scaled, because" in err
    assert "by gaussian_scaled" in out and "no early warning" in out and "does not suit" in out
    drawn = (tmp_path / "stf.svg").read_text(encoding="utf-8")
    assert "Time (µs)" in drawn and f"Brune, {brune_corner_hz(out):,.0f} Hz" in drawn


def test_the_acoustic_emission_sample_has_its_corner_at_300_khz():
    analysis = stfdb.analyze(stfdb.read(FAULTS / "11_acoustic.csv"), "gaussian")
    corner_hz = analysis.sql("SELECT corner_hz FROM spectral_fits WHERE model = 'brune'").item()
    assert corner_hz == pytest.approx(3e5, rel=0.02)
    assert analysis.sql("SELECT corner_hz, is_in_range FROM corner_frequencies").row(0) == (None, False)


def test_slow_slip_gets_its_magnitude_a_subevent_and_a_corner(run):
    out, err = run("analyze", FAULTS / "11_slow_slip.csv")
    assert "Unless it is slow slip" in err
    assert "Mw 6.60" in out and "1 subevent by gaussian_scaled" in out and "e-7 Hz" in out
    assert re.search(r"peak_time_days sigma_days .* 1 20 5 ", out)


def test_a_method_that_finds_nothing_says_why(analyze):
    out, _ = analyze(TIME / 100, TWO_PULSES / 1e3, "--method", "gaussian")
    assert re.search(r"0 subevents by gaussian\. The peak is .* wide", out) and "subevent_index" not in out


def test_a_relative_stf_has_times_shares_and_corners_but_no_size(analyze):
    out, err = analyze(TIME, TWO_PULSES, "--units", "relative", heading="time,value")
    assert re.search(r"sigma_s share .* 0\.3\d+ .* 0\.6\d+", out) and brune_corner_hz(out) > 0
    assert "REEF" in out and not re.search(r"Mw -?\d|\d N m|\d J|MPa|moment_nm", out + err)


def test_a_given_magnitude_scales_a_relative_stf(analyze):
    options = ("--mw", "6", "--method", "gaussian_scaled", "--format", "json")
    out, _ = analyze(TIME, TWO_PULSES / 1e19, *options, heading="time,value")
    assert sum(row["moment_nm"] for row in json.loads(out)) == pytest.approx(10**18.1, rel=0.01)


@pytest.mark.parametrize(
    ("time", "rate", "reason"),
    [
        ([0, 1, 2], [0, 1e18, 0], "One step"),
        ([0, 1, 2], [1e18, 1e18, 1e18], "never changes"),
        (TIME, 1e18 * np.random.default_rng(0).uniform(size=len(TIME)), "Noise holds"),
    ],
    ids=["three samples", "constant", "noise"],
)
def test_a_bad_record_gets_reasons_in_place_of_numbers(analyze, time, rate, reason):
    out, _ = analyze(time, rate, "--plot", "stf.svg")
    assert "no band to fit" in out and reason in out


def test_python_gives_the_same_words(analyze):
    out, err = analyze(TIME / 100, TWO_PULSES / 1e3)
    analysis = stfdb.analyze(stfdb.read("stf.csv"), "gaussian", "gaussian_scaled")
    summary = " ".join(analysis.summary().split())
    assert summary == f"{err} {re.sub('subevent_index.*(?=Spectrum)', '', out)}"
    assert repr(analysis).startswith("<Analysis of user:stf by 2 methods")


def test_show_takes_an_earthquake_by_its_name_and_prints_what_is_stored(run, sample_db):
    first = "scardec:19930101_000000"
    words = ("show", "southern", "chile", "1993-01-01", "--warehouse", sample_db.path)
    out, _ = run(*words)
    stored = sample_db.sql("FROM spectral_fits WHERE stf_id = ? AND model = 'brune'", [first])
    assert out.startswith(first) and "1993-01-01 00:00:00 UTC, depth 12 km" in out
    assert brune_corner_hz(out) == pytest.approx(stored["corner_hz"].item(), rel=0.005)
    rows = json.loads(run(*words, "--format", "json")[0])
    assert (
        rows == sample_db.sql("FROM subevents WHERE stf_id = ? ORDER BY subevent_index", [first]).to_dicts()
    )


def test_show_names_what_an_older_warehouse_lacks(run, tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[2] / "releases" / "format_1.zip") as archive:
        archive.extractall(tmp_path / "old")
    folder = next((tmp_path / "old").rglob("manifest.json")).parent
    stf_id = stfdb.open(folder).sql("SELECT min(stf_id) FROM subevents").item()
    out, _ = run("show", stf_id, "--warehouse", folder)
    assert "subevent_index" in out and "growth: The warehouse does not hold this result yet" in out

"""SCARDEC and USGS STFs against the authors' program, SciPy, the papers and an independent implementation."""

import csv
from collections import defaultdict

import numpy as np
import pytest

from benchmarks.transforms import numpy_gaussians, scipy_brunes, scipy_corner_hz
from stfdb.transforms import (
    DEFAULT_METHODS,
    StfBatch,
    corner_frequency,
    corner_from_duration_hz,
    decompose,
    decompose_batch,
    fit_corners,
    measure_batch,
    replay_batch,
    stress_drop_pa,
)


@pytest.fixture(scope="module")
def usgs(real_db):
    ids = real_db.sql("SELECT stf_id FROM stfs WHERE catalog = 'usgs_2019'")["stf_id"]
    return {stf.name: stf for stf in real_db.stfs(ids)}


@pytest.fixture(scope="module")
def batch(scardec):
    return StfBatch.of(list(scardec.values()))


@pytest.mark.parametrize(
    ("catalog", "file", "size"), [("scardec", "scardec_1992_2011", 2552), ("usgs", "usgs_2019", 83)]
)
def test_every_subevent_of_the_authors_program_is_reproduced(request, shared, catalog, file, size):
    stfs, expected = request.getfixturevalue(catalog), defaultdict(list)
    with (shared / f"reference/gaussian/{file}.csv").open() as lines:
        for row in csv.DictReader(lines):
            expected[row["stf"]].append(row)
    assert len(expected) == size
    batch = StfBatch.of([stfs[name] for name in expected])
    result = decompose_batch(batch, DEFAULT_METHODS["gaussian"])
    found = [[row for row in rows if row["sigma_s"]] for rows in expected.values()]
    assert result.stfs.n_subevents.tolist() == [len(rows) for rows in found]
    for name, tolerance in (
        ("peak_time_s", {"atol": 1e-6}),
        ("sigma_s", {"rtol": 1e-5}),
        ("moment_nm", {"rtol": 1e-5}),
    ):
        values = [float(row[name]) for rows in found for row in rows]
        np.testing.assert_allclose(getattr(result.subevents, name), values, **tolerance)
    if catalog == "scardec":  # the authors' USGS script drops a sample
        for name in ("moment_nm", "duration_s"):
            values = [float(rows[0][f"stf_{name}"]) for rows in expected.values()]
            np.testing.assert_allclose(getattr(measure_batch(batch), name), values, rtol=1e-5)


def test_scardec_before_2018_has_the_authors_counts(batch):
    counts = decompose_batch(batch, DEFAULT_METHODS["gaussian"]).stfs.n_subevents
    assert (len(counts), counts.sum(), (counts == 0).sum()) == (3395, 11223, 19)


@pytest.mark.parametrize(
    ("method", "slope"),
    [("gaussian", 0.786), ("gaussian_0.01", 0.722), ("gaussian_0.05", 0.771), ("gaussian_0.15", 0.791)],
)
def test_subevent_moment_scales_with_the_main_event(batch, method, slope):
    subevents = decompose_batch(batch, DEFAULT_METHODS[method]).subevents
    main = measure_batch(batch).moment_nm[subevents.stf_index]
    assert round(np.polyfit(np.log10(main), np.log10(subevents.moment_nm), 1)[0], 3) == slope


def test_corners_agree_with_scipys_trust_region_solver_on_200_stfs(scardec):
    stfs = list(scardec.values())[::17]
    assert len(stfs) == 200
    assert fit_corners(StfBatch.of(stfs)).corner_hz == pytest.approx(
        list(map(scipy_corner_hz, stfs)), rel=0.005
    )


def test_the_benchmarks_numpy_baseline_finds_the_same_gaussians(scardec):
    for stf in list(scardec.values())[::34]:
        ours = [(s.peak_time_s, s.sigma_s, s.moment_nm) for s in decompose(stf).subevents]
        np.testing.assert_allclose(ours, numpy_gaussians(stf), rtol=1e-9)


def test_the_first_brune_pulse_fits_as_well_as_scipys_and_as_any_of_a_dense_grid(scardec):
    for stf in list(scardec.values())[::34]:
        (first, *later), (peak_s, scipy_hz) = decompose(stf, "brune").subevents, scipy_brunes(stf)[0]
        assert first.peak_time_s == peak_s
        lag_s, rate = stf.time_s - peak_s, stf.moment_rate_nm_s / first.peak_rate_nm_s
        minima = np.flatnonzero((rate[1:-1] < rate[:-2]) & (rate[1:-1] <= rate[2:]) & (lag_s[1:-1] > 0.5))
        window = slice(minima[0] + 2 if len(minima) and later else None)
        corners = np.array([first.corner_hz, scipy_hz, *np.geomspace(0.001, 5, 2000)])
        x = np.maximum(1 + 2 * np.pi * corners[:, None] * lag_s[window], 0)
        costs = ((x * np.exp(1 - x) - rate[window]) ** 2).sum(axis=1)
        assert costs[0] <= 1.005 * costs.min()


def test_the_two_examples_of_liu_et_al(scardec):
    chile, caroline = scardec["20161225_142227"], scardec["20171208_095108"]
    assert [round(corner_frequency(stf).corner_hz, 3) for stf in (chile, caroline)] == [0.031, 0.110]
    for stf, corners, misfit in ((chile, [0.049, 0.055], 0.187), (caroline, [0.27, 0.130], 0.324)):
        result = decompose(stf, "brune")
        assert [subevent.corner_hz for subevent in result.subevents] == pytest.approx(corners, rel=0.05)
        assert result.misfit == pytest.approx(misfit, abs=0.02)


def test_brune_counts_match_the_independent_implementation(batch):
    result = decompose_batch(batch, DEFAULT_METHODS["brune"]).stfs
    counts = np.bincount(result.n_subevents[result.is_accepted & (measure_batch(batch).mw <= 8)])
    assert [counts[2:].sum(), *counts[2:6]] == pytest.approx([1410, 708, 319, 169, 100], rel=0.011)


def test_median_stress_drops_match_the_independent_implementation(batch):
    main, subevents = measure_batch(batch), decompose_batch(batch, DEFAULT_METHODS["gaussian"]).subevents
    medians = [
        np.median(stress_drop_pa(moment, corner_from_duration_hz(duration)))
        for moment, duration in (
            (main.moment_nm, main.effective_duration_s),
            (subevents.moment_nm, subevents.duration_s),
            (subevents.moment_nm, subevents.half_maximum_width_s),
        )
    ]
    assert medians == pytest.approx([0.45e6, 1.2e6, 7.4e6], rel=0.05)


def test_early_warning_errors_match_the_independent_implementation(batch):
    updates = replay_batch(batch)
    error, released = updates.estimated_mw - updates.final_mw, updates.released_mw - updates.final_mw
    early = updates.duration_fraction <= 0.2
    later = ~early & (updates.duration_fraction <= 0.4)
    measured = [error[early].mean(), error[early].std(), error[later].mean()]
    assert measured == pytest.approx([-0.05, 0.52, 0.27], abs=0.02)
    assert [released[early].mean(), released[early].std()] == pytest.approx([-0.66, 0.40], abs=0.02)

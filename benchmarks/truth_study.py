"""What do a stress drop, an energy and a subevent measure, on ruptures whose truth is known?

    make ruptures3d && stfdb simulate circular_3d --runs 60
    python -m benchmarks.truth_study [--warehouse DIR] [--reruns 60] [--figure FILE.png]

Prints the tables of docs/ground_truth.md. The patches need the slip rate, so some runs are made again.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from scipy.stats import spearmanr

import stfdb
from benchmarks import slope_study, truth_figure
from benchmarks.patches import SAMPLING, History, describe_patch
from stfdb.solver import PlaneRupture

ENSEMBLE, CONTROL = "self_affine_3d", "circular_3d"
_DRAWS = 1000
_SOUND_RUNS = "FROM simulations WHERE ensemble = ? AND len(flags) = 0 ORDER BY seed"
# The stress drop of a circular crack with the true area shows what an exact radius would achieve.
_ESTIMATES = """
    WITH sound AS (
        FROM simulation_estimates
        JOIN (SELECT simulation_id, moment_nm FROM simulations) USING (simulation_id)
        WHERE ensemble = ? AND len(flags) = 0
    )
    SELECT simulation_id, mw, convention AS estimate, stress_drop_bias AS bias FROM sound WHERE caveat IS NULL
    UNION SELECT simulation_id, mw, 'energy', energy_bias FROM sound
    UNION SELECT simulation_id, mw, 'true area',
        7 / 16 * moment_nm / pow(1e6 * rupture_area_km2 / pi(), 1.5) / (1e6 * true_stress_drop_mpa) FROM sound
    ORDER BY estimate, simulation_id
"""
_POINTS = """
    SELECT stf_id, log10(main_moment_nm) AS x, log10(moment_nm) AS y FROM all_subevents
    WHERE catalog = ? AND method = 'gaussian' AND is_in_range AND NOT is_at_bound
        AND moment_magnitude(main_moment_nm) BETWEEN ? AND ?
    ORDER BY stf_id, subevent_index
"""
_SIZES = {"Below Mw 6.2": (0.0, 6.2), "Mw 6.2 to 7": (6.2, 7.0), "From Mw 7": (7.0, np.inf)}
_PATCH_COLUMNS = {
    "is_one_piece": "In one piece",
    "compactness": "Compactness",
    "area_share": "Share of the area",
    "own_slip_share": "Share of its own slip",
    "extra_prestress_mpa": "Extra prestress (MPa)",
}


def with_interval(statistic: Callable[..., Any], runs: Any, *columns: Any, digits: int = 2) -> str:
    """A statistic of the columns, with its 95% interval from resampling whole runs."""
    values, labels = np.array(columns, float), np.asarray(runs)
    groups = [np.flatnonzero(labels == run) for run in np.unique(labels)]
    if len(groups) < 10:
        return "too few"
    draws = np.random.default_rng(0).integers(len(groups), size=(_DRAWS, len(groups)))
    trials = [statistic(*values[:, np.concatenate([groups[index] for index in draw])]) for draw in draws]
    low, high = np.percentile(trials, [2.5, 97.5])
    return f"{statistic(*values):.{digits}f} ({low:.{digits}f} to {high:.{digits}f})"


def print_table(columns: Sequence[str], rows: Iterator[Sequence[object]]) -> None:
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    print(*(f"| {' | '.join(map(str, row))} |" for row in rows), "", sep="\n")


def ensemble_rows(db: stfdb.Warehouse) -> Iterator[Sequence[object]]:
    for name in (ENSEMBLE, CONTROL):
        runs, count = db.sql(_SOUND_RUNS, [name]), db.sql("FROM ensembles").filter(ensemble=name)["n_runs"][0]
        spans = (
            f"{np.median(runs[key]):.{digits}f} ({np.min(runs[key].to_numpy()):.{digits}f} to "
            f"{np.max(runs[key].to_numpy()):.{digits}f})"
            for key, digits in (("mw", 2), ("duration_s", 0), ("stress_drop_mpa", 1), ("n_subevents", 0))
        )
        yield f"`{name}`", count, count - len(runs), *spans


def bias_rows(db: stfdb.Warehouse) -> Iterator[Sequence[object]]:
    query = "FROM simulation_bias WHERE ensemble = ? AND n_runs >= 10 ORDER BY quantity DESC, convention"
    for name in (ENSEMBLE, CONTROL):
        for row in db.sql(query, [name]).to_dicts():
            yield (
                f"`{name}`",
                row["convention"] or "energy",
                row["n_runs"],
                "{median_bias:.2f} ({median_bias_low:.2f} to {median_bias_high:.2f})".format(**row),
                *(f"{row[key]:.2f}" for key in ("bias_scatter_factor", "true_scatter_factor", "correlation")),
            )


def size_rows(estimates: pl.DataFrame, runs: pl.DataFrame) -> Iterator[Sequence[object]]:
    """The median bias in each range of magnitude, and then the median true stress drop."""

    def medians(rows: pl.DataFrame, column: str, digits: int) -> Iterator[str]:
        for low, high in _SIZES.values():
            part = rows.filter(pl.col("mw").is_between(low, high, "left"))
            yield with_interval(np.median, part["simulation_id"], part[column], digits=digits)

    for (name,), rows in estimates.group_by("estimate", maintain_order=True):
        yield name, *medians(rows, "bias", 2)
    yield "True stress drop (MPa)", *medians(runs, "stress_drop_mpa", 1)


def slope_rows(db: stfdb.Warehouse, runs: pl.DataFrame) -> Iterator[Sequence[object]]:
    """The stored slopes, then those that put two populations on a like footing."""
    stored = """
        FROM scaling_comparison WHERE slope_low IS NOT NULL AND method IN ('gaussian', 'gaussian_scaled')
        AND population IN (?, ?, 'self_affine', 'scardec') ORDER BY method, population
    """
    for row in db.sql(stored, [ENSEMBLE, CONTROL]).to_dicts():
        slope = "{slope:.2f} ({slope_low:.2f} to {slope_high:.2f})".format(**row)
        yield f"`{row['population']}`, `{row['method']}`", row["n_earthquakes"], row["n_subevents"], slope

    def fitted(name: str, owners: Any, x: Any, y: Any) -> Sequence[object]:
        return name, len(set(owners)), len(x), with_interval(slope_study.least_squares, owners, x, y)

    low, middle, high = np.percentile(runs["mw"], [0, 50, 100]).round(1) + np.array([-0.05, 0, 0.05])
    for catalog in (ENSEMBLE, "scardec"):
        for span in ((low, middle), (middle, high)):
            if len(points := db.sql(_POINTS, [catalog, *span])):
                yield fitted(f"`{catalog}`, Mw {span[0]:.2f} to {span[1]:.2f}", *points.get_columns())
    stfs = [slope_study.Run(stf.time_s, stf.moment_rate_nm_s, True) for stf in map(db.stf, runs["stf_id"])]
    for sigma_s in (0.5, 2):
        found = slope_study.subevents(stfs, sigma_s)
        yield fitted(
            f"`{ENSEMBLE}`, smoothed with σ = {sigma_s} s", found.run, found.log_main, found.log_subevent
        )


def history_of(db: stfdb.Warehouse, simulation_id: str) -> History:
    print(f"Running {simulation_id} again", file=sys.stderr)
    run = db.rupture(simulation_id, SAMPLING)
    assert isinstance(run, PlaneRupture)
    return History.of(run)


def subevents_of(db: stfdb.Warehouse, stf_id: str) -> pl.DataFrame:
    return db.sql("FROM subevents WHERE stf_id = ? ORDER BY peak_time_s", [stf_id])


def patches(db: stfdb.Warehouse, ids: Sequence[str]) -> Iterator[dict[str, Any]]:
    """The patch of each subevent's half-maximum width, and of a like window midway between two subevents."""
    for run in ids:
        describe, pulses = partial(describe_patch, history_of(db, run)), subevents_of(db, run)
        windows = pulses.select("peak_time_s", "half_maximum_width_s").rows()
        for index, (window, estimate) in enumerate(zip(windows, pulses["stress_drop_mpa"], strict=True)):
            kind = "Later subevents" if index else "First subevents"
            yield {"run": run, "kind": kind, "stress_drop_mpa": estimate} | describe(*window)
        for pair in pairwise(windows):
            yield {"run": run, "kind": "Midway between two"} | describe(*np.mean(pair, axis=0))


def patch_rows(name: str, found: pl.DataFrame) -> Iterator[Sequence[object]]:
    for (kind,), rows in found.group_by("kind", maintain_order=True):
        means = (with_interval(np.mean, rows["run"], rows[key]) for key in _PATCH_COLUMNS)
        yield f"`{name}`", kind, len(rows), *means


def subevent_stress_rows(found: pl.DataFrame) -> Iterator[Sequence[object]]:
    for (kind,), rows in found.drop_nulls("stress_drop_mpa").group_by("kind", maintain_order=True):
        pair = rows["run"], rows["stress_drop_mpa"], rows["true_stress_drop_mpa"]
        ratio = with_interval(lambda estimate, truth: np.median(estimate / truth), *pair)
        yield kind, len(rows), ratio, with_interval(lambda *both: spearmanr(*both).statistic, *pair)


def study(db: stfdb.Warehouse, reruns: int, figure: Path | None) -> None:
    runs, estimates = db.sql(_SOUND_RUNS, [ENSEMBLE]), db.sql(_ESTIMATES, [ENSEMBLE])
    sizes = ["Mw", "Duration (s)", "Stress drop (MPa)", "Subevents"]
    print_table(["Ensemble", "Runs", "Flagged", *sizes], ensemble_rows(db))
    scatters = ["Scatter", "Scatter of a constant", "Correlation"]
    print_table(["Ensemble", "Estimate", "Runs", "Estimate / truth", *scatters], bias_rows(db))
    print_table(["Estimate", *_SIZES], size_rows(estimates, runs))
    print_table(["Population", "STFs", "Subevents", "Slope"], slope_rows(db, runs))

    def several(name: str) -> list[str]:
        return (
            db.sql(_SOUND_RUNS, [name]).filter(pl.col("n_subevents") > 1)["simulation_id"].to_list()[:reruns]
        )

    found = {name: pl.DataFrame(patches(db, ids)) for name in (ENSEMBLE, CONTROL) if (ids := several(name))}
    rows = (row for name, table in found.items() for row in patch_rows(name, table))
    print_table(["Ensemble", "Windows", "Count", *_PATCH_COLUMNS.values()], rows)
    print_table(
        ["Windows", "Count", "Stress drop / truth", "Rank correlation"], subevent_stress_rows(found[ENSEMBLE])
    )
    if figure:
        shown = runs.filter(n_subevents=4)["simulation_id"][0]
        truth_figure.save(figure, estimates, db.stf(shown), subevents_of(db, shown), history_of(db, shown))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--warehouse", type=Path, help="else $STFDB_WAREHOUSE, else ./data")
    parser.add_argument("--reruns", type=int, default=60, help="runs whose patches are measured, from 10")
    parser.add_argument("--figure", type=Path, help="a file for the page's figure")
    arguments = parser.parse_args()
    if arguments.reruns < 10:
        parser.error("--reruns must be at least 10 to give an interval")
    warehouse = stfdb.open(arguments.warehouse)
    if any(
        len(warehouse.sql(_SOUND_RUNS, [name])) < least for name, least in ((ENSEMBLE, 30), (CONTROL, 10))
    ):
        parser.error(
            f"the runs are missing: `make ruptures3d && stfdb simulate {CONTROL} --runs 60` makes them"
        )
    study(warehouse, arguments.reruns, arguments.figure)

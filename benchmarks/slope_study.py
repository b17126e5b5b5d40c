"""Why do simulated subevents scale with a slope near 0.63, where Danré et al. (2019) have 0.8?

    python -m benchmarks.slope_study [--runs 600] [--cache DIR]

Prints the tables of docs/simulations.md, each row changing one choice. Takes about five CPU-minutes.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stfdb.solver import SOLVER_VERSION, Scenario, make_prestress, run_scenario
from stfdb.solver.arrays import Floats
from stfdb.solver.line.prestress import Draw, draw_prestress
from stfdb.solver.line.rupture import node_positions_km
from stfdb.transforms import Method, Stf, StfBatch, decompose_batch, smooth_simulated, smoothing_delay_s
from stfdb.transforms.support import support_moment_nm

PAPER = Scenario()
PUBLISHED_SLOPE, PUBLISHED_INTERCEPT = 0.8, 2.30


@dataclass(frozen=True)
class Run:
    time_s: Floats
    rate: Floats
    is_contained: bool


@dataclass(frozen=True)
class Points:
    """One entry for each subevent."""

    run: np.ndarray
    log_main: Floats
    log_subevent: Floats
    is_largest: np.ndarray
    is_first: np.ndarray
    is_at_peak: np.ndarray  # within 1 s of a local maximum of the STF itself, not only of a residual

    def where(self, keep: np.ndarray) -> "Points":
        return Points(*(column[keep] for column in vars(self).values()))


def simulate(name: str, scenario: Scenario, fields: Iterator[Floats], cache: Path | None) -> list[Run]:
    path = cache / f"{name}-v{SOLVER_VERSION}.npz" if cache else None
    if path and path.exists():
        with np.load(path) as saved:
            flags = saved["is_contained"]
            return [Run(*saved[f"arr_{index}"], bool(flag)) for index, flag in enumerate(flags)]
    print(f"Simulating {name}", file=sys.stderr)
    ruptures = (run_scenario(scenario, 0, prestress_pa=field) for field in fields)
    runs = [Run(one.time_s, one.moment_rate_nm_per_m_s, one.is_contained) for one in ruptures]
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        series = [np.stack([run.time_s, run.rate]) for run in runs]
        np.savez(path, *series, is_contained=[run.is_contained for run in runs])
    return runs


def seeded_fields(scenario: Scenario, count: int) -> Iterator[Floats]:
    return (make_prestress(scenario, seed) for seed in range(count))


def authors_fields(scenario: Scenario, count: int) -> Iterator[Floats]:
    """The fields of run_simulations.m in mdenolle/Subevents2019: 300 from seed 9 and 300 from seed 13."""

    def matlab(seed: int) -> Draw:
        generator = np.random.RandomState(seed)  # the same stream as MATLAB's rng(seed)
        return lambda size: generator.random_sample(size + 1)[1:]  # they draw a phase for mode 0 too

    for seed, share in ((9, count - count // 2), (13, count // 2)):
        phases = matlab(seed)
        for _ in range(share):
            yield draw_prestress(scenario, phases, matlab(31))


def refined_fields(count: int) -> Iterator[Floats]:
    """The same fields on twice the nodes. Drawing them anew would add roughness."""
    coarse, fine = (node_positions_km(nodes, PAPER.domain_km) for nodes in (PAPER.nodes, 2 * PAPER.nodes))
    return (np.interp(fine, coarse, field) for field in seeded_fields(PAPER, count))


def contained(runs: Sequence[Run]) -> list[Run]:
    return [run for run in runs if run.is_contained]


def subevents(
    runs: Sequence[Run], sigma_s: float = 2.0, *, is_padded: bool = True, **method: float
) -> Points:
    stfs = [smooth_simulated(run.time_s, run.rate, sigma_s) for run in runs]
    if not is_padded:
        stfs = [Stf(stf.time_s - smoothing_delay_s(sigma_s), stf.moment_rate_nm_s) for stf in stfs]
    batch = StfBatch.of(stfs)
    found = decompose_batch(batch, replace(Method(), **method)).subevents
    main = support_moment_nm(batch.time_s, batch.moment_rate_nm_s, batch.offsets)
    maxima = [stf.time_s[1:-1][np.diff(np.sign(np.diff(stf.moment_rate_nm_s))) < 0] for stf in stfs]
    pairs = zip(found.stf_index, found.peak_time_s, strict=True)
    return Points(
        found.stf_index,
        np.log10(main[found.stf_index]),
        np.log10(found.moment_nm),
        found.is_largest,
        found.subevent_index == 1,
        np.array([np.any(np.abs(maxima[index] - time_s) < 1) for index, time_s in pairs]),
    )


def least_squares(x: Floats, y: Floats) -> float:
    return float(np.polyfit(x, y, 1)[0])


def reduced_major_axis(x: Floats, y: Floats) -> float:
    return float(y.std() / x.std())


def binned_medians(x: Floats, y: Floats) -> float:
    bins = np.floor(4 * x)
    return least_squares(*np.array([np.median([x[bins == b], y[bins == b]], axis=1) for b in set(bins)]).T)


def fit(points: Points, slope_of: Callable[[Floats, Floats], float] = least_squares) -> str:
    """Subevents, slope ± its error from resampling whole runs (0.01 at least), intercept and offset."""
    x, y = points.log_main, points.log_subevent
    groups = np.split(np.arange(len(x)), np.flatnonzero(np.diff(points.run)) + 1)
    draws = np.random.default_rng(0).integers(len(groups), size=(300, len(groups)))
    samples = (np.concatenate([groups[index] for index in draw]) for draw in draws)
    error, slope = np.std([slope_of(x[sample], y[sample]) for sample in samples]), slope_of(x, y)
    offset = np.mean(y - PUBLISHED_SLOPE * x - PUBLISHED_INTERCEPT)
    return f"{len(x):,} | {slope:.2f} ± {max(error, 0.01):.2f} | {np.mean(y - slope * x):.2f} | {offset:+.2f}"


def blind_selection_slopes(runs: Sequence[Run]) -> list[float]:
    """What a list of the contained runs gives when it is applied to the runs in another order."""
    points, flags = subevents(runs), np.array([run.is_contained for run in runs])
    random = np.random.default_rng(0)
    picks = (points.where(random.permutation(flags)[points.run]) for _ in range(1000))
    return [least_squares(pick.log_main, pick.log_subevent) for pick in picks]


def describe(runs: Sequence[Run]) -> str:
    kept = contained(runs)
    points = subevents(kept)
    single = np.mean(np.bincount(points.run, minlength=len(kept)) == 1)
    share = f"{len(kept)} of {len(runs)} ({len(kept) / len(runs):.0%})"
    return f"{share} | {np.ptp(points.log_main):.1f} | {single:.0%} | {fit(points)}"


def print_table(columns: list[str], rows: dict[str, str]) -> None:
    columns = [*columns, "Subevents", "Slope", "Intercept", "Offset"]
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    print(*(f"| {name} | {row} |" for name, row in rows.items()), "", sep="\n")


def study(count: int, cache: Path | None) -> None:
    def ensemble(
        name: str, scenario: Scenario, fields: Callable[..., Iterator[Floats]], size: int
    ) -> list[Run]:
        return simulate(f"{name}-{scenario.dc_m}-{size}", scenario, fields(scenario, size), cache)

    ours = {dc: ensemble("self_affine", Scenario(dc_m=dc), seeded_fields, count) for dc in (0.4, 0.8, 1.2)}
    theirs = {dc: ensemble("authors", Scenario(dc_m=dc), authors_fields, count) for dc in (0.4, 0.8)}
    others = {
        name: ensemble(name, Scenario.of(name), seeded_fields, 100) for name in ("asperities", "uniform")
    }
    few = count // 3
    fine = simulate(f"refined-{few}", Scenario(nodes=2 * PAPER.nodes), refined_fields(few), cache)
    print_table(
        ["Ensemble", "Contained", "Decades of M0", "One subevent"],
        {f"`self_affine`, Dc = {dc} m": describe(runs) for dc, runs in ours.items()}
        | {f"the authors' fields, Dc = {dc} m": describe(runs) for dc, runs in theirs.items()}
        | {f"`{name}`": describe(runs) for name, runs in others.items()},
    )

    kept = contained(ours[0.8])
    base = subevents(kept)
    small = base.log_main < np.median(base.log_main)
    rows = {
        "nothing": fit(base),
        f"first {few} seeds": fit(subevents(contained(ours[0.8][:few]))),
        "the same on 8,192 nodes": fit(subevents(contained(fine))),
        "the three Dc pooled": fit(subevents([run for runs in ours.values() for run in contained(runs)])),
        "lower half of M0": fit(base.where(small)),
        "upper half of M0": fit(base.where(~small)),
        "no padding before t = 0": fit(subevents(kept, is_padded=False)),
        **{f"σ = {sigma} s": fit(subevents(kept, sigma)) for sigma in (0.1, 0.4, 1, 3, 4)},
        **{f"threshold {level}": fit(subevents(kept, threshold=level)) for level in (0.05, 0.15)},
        "uncontained runs kept": fit(subevents(ours[0.8])),
        "only subevents at a maximum of the STF": fit(base.where(base.is_at_peak)),
        "only each run's first subevent": fit(base.where(base.is_first)),
        "only each run's largest subevent": fit(base.where(base.is_largest)),
        "fit to medians in quarter decades": fit(base, binned_medians),
        "reduced major axis fit": fit(base, reduced_major_axis),
    }
    print_table(["Change"], rows)
    print_table(
        ["All the authors' fields, contained or not"],
        {
            f"Dc = {dc} m, σ = {sigma} s": fit(subevents(theirs[dc], sigma))
            for dc, sigma in ((0.8, 2), (0.8, 0.4), (0.8, 0.1), (0.4, 2), (0.4, 0.4))
        },
    )
    low, high = np.percentile(blind_selection_slopes(theirs[0.8]), [2.5, 97.5])
    print(f"Keeping as many runs as are contained, but at random: slope {low:.2f} to {high:.2f} (95%)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=600, help="runs in each self-affine ensemble, from 60")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the runs for the next call")
    arguments = parser.parse_args()
    if arguments.runs < 60:
        parser.error("--runs must be at least 60 to fit a slope")
    study(arguments.runs, arguments.cache)

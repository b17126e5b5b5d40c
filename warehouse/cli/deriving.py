"""The commands that add named results beside the default ones."""

from typing import Annotated, Literal

import typer

import stfdb

from . import options as o
from .terminal import say

commands = typer.Typer()


@commands.command(epilog=o.example("decompose --method low --threshold 0.03"))
def decompose(
    method: Annotated[str, typer.Option(metavar="NAME", help="The name to store the results under.")],
    kernel: Annotated[
        str | None,
        typer.Option(metavar="K", help="gaussian, triangle_flanks, triangle, brune or an extension's."),
    ] = None,
    threshold: Annotated[
        float | None, typer.Option(help="Share of the maximum that a peak must pass.")
    ] = None,
    samples_before: Annotated[int | None, typer.Option(help="Samples fitted before a peak.")] = None,
    samples_after: Annotated[int | None, typer.Option(help="Samples fitted after a peak.")] = None,
    min_sigma_s: Annotated[float | None, typer.Option(help="Narrowest pulse accepted.")] = None,
    max_width_ratio: Annotated[float | None, typer.Option(help="Widest pulse: 4 sigma / duration.")] = None,
    min_gap_s: Annotated[
        float | None, typer.Option(help="Brune: least time from peak to window's end.")
    ] = None,
    max_misfit: Annotated[float | None, typer.Option(help="Highest misfit that is accepted.")] = None,
    refined: Annotated[bool, typer.Option("--refined", help="Then fit the Gaussians jointly.")] = False,
    scaled: Annotated[bool, typer.Option("--scaled", help="Fit them on each STF's own time scale.")] = False,
    warehouse: o.Folder = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Add a named decomposition method beside the others.

    Parameters that are not given keep their published values. The method is applied to every STF and run,
    and to those that come later; it replaces an earlier one of yours with the same name.
    """
    from dataclasses import replace

    from stfdb.transforms import DEFAULT_METHODS

    parameters = o.given(
        kernel=kernel,
        threshold=threshold,
        samples_before=samples_before,
        samples_after=samples_after,
        min_sigma_s=min_sigma_s,
        max_width_ratio=max_width_ratio,
        min_gap_s=min_gap_s,
        max_misfit=max_misfit,
        is_refined=refined or None,
        is_scaled=scaled or None,
    )
    db = o.writable(warehouse, jobs, scheduler)
    db.add_method(replace(DEFAULT_METHODS.get(method) or stfdb.Method(method), **parameters))
    totals = "SELECT count(*), coalesce(sum(n_subevents), 0)::BIGINT FROM decompositions WHERE method = ?"
    n_stfs, n_subevents = db.sql(totals, [method]).row(0)
    say(f"Method {method}: {n_subevents:,} subevents in {n_stfs:,} STFs. They are in `all_subevents`.")


@commands.command(epilog=o.example("stress-drops --convention madariaga --k 0.21"))
def stress_drops(
    convention: Annotated[str, typer.Option(metavar="NAME", help="The name to list the values under.")],
    basis: Annotated[
        Literal["brune", "duration", "half_maximum", "spectral"],
        typer.Option(help="Where the corner comes from."),
    ] = "brune",
    k: Annotated[float, typer.Option("--k", help="The constant in radius = k beta / corner.")] = 0.32,
    shear_velocity_m_s: Annotated[float | None, typer.Option(help="Beta; else PREM at the depth.")] = None,
    warehouse: o.Folder = None,
) -> None:
    """Add a stress-drop convention with your own k and shear velocity."""
    o.writable(warehouse).add_convention(stfdb.Convention(convention, basis, k, shear_velocity_m_s))
    say(f"The convention {convention} is in `stress_drops` and `subevent_stress_drops`.")


@commands.command(epilog=o.example("synthesize --events 5000 --seed 1"))
def synthesize(
    events: Annotated[int, typer.Option(metavar="N", help="Number of earthquakes.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="S", help="Fixes the catalog.")] = 0,
    scaling_slope: Annotated[float, typer.Option(help="True slope; 1 is self-similar.")] = 1.0,
    pulse_shape: Annotated[str, typer.Option(metavar="K", help="gaussian, triangle or brune.")] = "gaussian",
    noise: Annotated[float | None, typer.Option(help="RMS noise, as a share of the moment rate.")] = None,
    noise_max_hz: Annotated[float | None, typer.Option(help="Keep the noise to this fixed band.")] = None,
    mean_subevents: Annotated[float | None, typer.Option(help="Mean number of subevents at Mw 6.3.")] = None,
    smoothing_s: Annotated[float | None, typer.Option(help="Sigma of a Gaussian blur.")] = None,
    warehouse: o.Folder = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Make the catalog `synthetic`, whose true subevents are known.

    It replaces any earlier synthetic catalog, and is never part of `events` or `published_results`.
    """
    model = o.given(
        scaling_slope=scaling_slope,
        pulse_shape=pulse_shape,
        noise=noise,
        noise_max_hz=noise_max_hz,
        mean_subevents=mean_subevents,
        smoothing_s=smoothing_s,
    )
    o.writable(warehouse, jobs, scheduler).synthesize(events, seed, **model)
    say(f"The catalog synthetic holds {events:,} STFs. Their true subevents are in `true_subevents`.")

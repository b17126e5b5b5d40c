"""Rupture runs (Danré et al. 2019, Figures 1 to 3, S7 and S8, and the poster)."""

import json

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from stfdb.solver import Rupture, Sampling, Scenario
from stfdb.transforms import smooth_simulated, smoothing_delay_s

from . import marks as m
from .curves import TIME, draw_decomposition
from .data import Data, MissingDataError, pulses
from .style import BLUE, GREY, PAGE_WIDTH_IN, VERMILION, letter, panels, title

_POSITION = "Position (km)"
_RATE = "Moment rate (N m/m/s)"
_MAIN_MOMENT = "Moment of the run (N m/m)"
_SUBEVENT_MOMENT = "Subevent moment (N m/m)"
_SLIP_RATE = "Slip rate (m/s)"
_COMMANDS = {
    "self_affine": "stfdb simulate self_affine --runs 600",
    "asperities": "stfdb simulate asperities --runs 40",
}


def _runs(data: Data, preset: str) -> pl.DataFrame:
    """The contained runs of one ensemble, the largest last: the paper's if it is held, else the biggest."""
    data.require("gaussian")
    query = """
        WITH usable AS (FROM simulations WHERE preset = ? AND is_contained AND n_subevents > 0)
        FROM usable WHERE ensemble = (
            SELECT ensemble FROM usable GROUP BY ensemble
            ORDER BY ensemble IN (SELECT ensemble FROM paper_runs) DESC, count(*) DESC, ensemble LIMIT 1
        ) ORDER BY moment_nm_per_m, seed
    """
    runs = data.query(query, preset)
    if runs.is_empty():
        raise MissingDataError(_COMMANDS[preset])
    return runs


def _most_complex(runs: pl.DataFrame) -> str:
    return str(runs.sort("n_subevents", "moment_nm_per_m")["simulation_id"][-1])


def _scenario(data: Data, runs: pl.DataFrame) -> Scenario:
    parameters = data.query("SELECT parameters_json FROM ensembles WHERE ensemble = ?", runs["ensemble"][0])
    return Scenario(**json.loads(parameters.item()))


def _draw_run(axes: Axes, data: Data, run: str) -> None:
    samples = data.query("FROM simulation_samples WHERE simulation_id = ? ORDER BY time_s", run)
    subevents = data.query(
        "FROM simulation_subevents WHERE simulation_id = ? AND method = 'gaussian' ORDER BY ALL", run
    )
    smooth = smooth_simulated(samples["time_s"].to_numpy(), samples["moment_rate_nm_per_m_s"].to_numpy())
    time_s = smooth.time_s - smoothing_delay_s()
    axes.plot(
        samples["time_s"],
        samples["moment_rate_nm_per_m_s"],
        color=GREY,
        linewidth=0.5,
        label="Before smoothing",
    )
    draw_decomposition(
        axes, time_s, smooth.moment_rate_nm_s, pulses(time_s, subevents, "gaussian", "peak_rate_nm_per_m_s")
    )
    axes.set_ylabel(_RATE)
    title(axes, f"Run {run}")


def _draw_prestress(axes: Axes, data: Data, runs: pl.DataFrame) -> pl.DataFrame:
    run, scenario = _most_complex(runs), _scenario(data, runs)
    profile = data.query("FROM simulation_profiles WHERE simulation_id = ? ORDER BY x_km", run)
    fault = profile.filter(pl.col("x_km").abs() <= scenario.fault_fraction * scenario.domain_km / 2)
    dynamic_mpa, drop_mpa = scenario.dynamic_strength_pa / 1e6, scenario.strength_drop_pa / 1e6
    axes.plot(fault["x_km"], fault["prestress_mpa"], color=BLUE, linewidth=0.5, label="Prestress")
    axes.axhline(dynamic_mpa + drop_mpa, color="black", linewidth=0.8, label="Static strength")
    axes.axhline(dynamic_mpa, color="black", linewidth=0.8, linestyle="--", label="Dynamic strength")
    axes.set(xlabel=_POSITION, ylabel="Shear stress (MPa)")
    axes.set_ylim(top=dynamic_mpa + 1.3 * drop_mpa)
    axes.legend(loc="upper center", ncols=3, columnspacing=1, handlelength=1.3, handletextpad=0.4)
    title(axes, f"Run {run}")
    return fault


def _draw_scaling(every: list[Axes], data: Data, runs: pl.DataFrame) -> None:
    counts, moments, durations = every
    ensemble = runs["ensemble"][0]
    mine = "WHERE ensemble = ? AND method = 'gaussian'"
    subevents = data.query(f"FROM simulation_subevents {mine} AND is_contained ORDER BY ALL", ensemble)
    for axes, rows, x, y in (
        (counts, runs, "moment_nm_per_m", "n_subevents"),
        (moments, subevents, "main_moment_nm_per_m", "moment_nm_per_m"),
        (durations, subevents, "moment_nm_per_m", "duration_s"),
    ):
        m.dots(axes, rows[x], rows[y])
        m.medians(axes, *m.binned(rows, x, y, 0.25))
    m.power_law(moments, runs["moment_nm_per_m"], data.query(f"FROM simulation_scaling {mine}", ensemble))
    m.count_axis(counts)
    counts.set(xscale="log", xlabel=_MAIN_MOMENT)
    moments.set(xscale="log", yscale="log", xlabel=_MAIN_MOMENT, ylabel=_SUBEVENT_MOMENT)
    durations.set(xscale="log", xlabel=_SUBEVENT_MOMENT, ylabel="Subevent duration (s)")
    durations.set_ylim(bottom=0)
    moments.set_ylim(top=3 * moments.get_ylim()[1])
    moments.legend(loc="upper left")
    title(counts, f"{ensemble}, {runs.height} runs")


def examples(data: Data, figure: Figure) -> None:
    runs = _runs(data, "self_affine")
    left, right = both = panels(figure, 1, 2, 2.6)
    _draw_run(left, data, _most_complex(runs))
    _draw_run(right, data, runs["simulation_id"][runs.height // 2])
    right.legend()
    letter(both)


def scaling(data: Data, figure: Figure) -> None:
    every = panels(figure, 1, 3, 2.6)
    _draw_scaling(every, data, _runs(data, "self_affine"))
    letter(every)


def asperities(data: Data, figure: Figure) -> None:
    runs = _runs(data, "asperities")
    figure.set_size_inches(PAGE_WIDTH_IN, 5)
    grid = figure.add_gridspec(2, 6)
    stress, curve = figure.add_subplot(grid[0, :3]), figure.add_subplot(grid[0, 3:])
    below = [figure.add_subplot(grid[1, column : column + 2]) for column in (0, 2, 4)]
    _draw_prestress(stress, data, runs)
    _draw_run(curve, data, _most_complex(runs))
    curve.legend()
    _draw_scaling(below, data, runs)
    letter([stress, curve, *below])


def prestress(data: Data, figure: Figure) -> None:
    runs = _runs(data, "self_affine")
    left, right = both = panels(figure, 1, 2, 2.7)
    fault = _draw_prestress(left, data, runs)
    stress, step_km = fault["prestress_mpa"].to_numpy(), fault["x_km"][1] - fault["x_km"][0]
    wavenumber = np.fft.rfftfreq(len(stress), step_km)[1:]
    power = 2 * step_km / len(stress) * np.abs(np.fft.rfft(stress)[1:]) ** 2
    right.loglog(wavenumber, power, color=BLUE, linewidth=0.4)
    centre = np.exp(np.log(wavenumber).mean())
    for exponent, dashes in ((0.4, ":"), (0.8, "-"), (1.2, "--")):
        line = (wavenumber / centre) ** -exponent
        right.loglog(
            wavenumber,
            line * np.mean(power / line),
            dashes,
            color="black",
            linewidth=0.8,
            label=f"γ = {exponent}",
        )
    right.set(xlabel="Wavenumber (1/km)", ylabel="Power (MPa² km)", title="Its spectrum, and power laws")
    right.legend(loc="lower left")
    letter(both)


def rupture(data: Data, figure: Figure) -> None:
    runs = _runs(data, "self_affine")
    run, scenario = _most_complex(runs), _scenario(data, runs)
    broken = data.query("SELECT x_km FROM simulation_profiles WHERE simulation_id = ? AND slip_m > 0", run)[
        "x_km"
    ]
    low, high = m.ends(broken)
    span = (float(low - 0.1 * (high - low)), float(high + 0.1 * (high - low)))
    result = data.db.rupture(run, Sampling(max_times=2048, max_nodes=1024, x_range_km=span))
    assert isinstance(result, Rupture)
    field = result.slip_rate
    assert field is not None
    spread, slip, history, change, curve, friction = every = panels(figure, 3, 2, 2.3)

    top = float(field.slip_rate_m_s.max())
    image = spread.imshow(
        np.maximum(field.slip_rate_m_s, top / 2000),
        origin="lower",
        aspect="auto",
        extent=(field.x_km[0], field.x_km[-1], 0, field.time_s[-1]),
        cmap=colormaps["magma_r"].with_extremes(under="white"),
        norm=LogNorm(top / 1000, top),
    )
    figure.colorbar(image, cax=spread.inset_axes((0.8, 0.05, 0.03, 0.9)), label=_SLIP_RATE, extend="min")
    spread.set_xlim(right=span[1] + 0.3 * (span[1] - span[0]))  # room for the colour bar
    spread.set(xlabel=_POSITION, ylabel=TIME)
    title(spread, f"Run {run}")

    shown = (result.x_km >= span[0]) & (result.x_km <= span[1])
    slip.plot(result.x_km[shown], result.slip_m[shown], color=BLUE)
    slip.set(xlabel=_POSITION, ylabel="Slip (m)", title="Final slip")
    change.plot(result.x_km[shown], result.stress_change_mpa[shown], color=BLUE, linewidth=0.5)
    change.axhline(0, color=GREY, linewidth=0.6)
    change.set(xlabel=_POSITION, ylabel="Stress change (MPa)", title="Final less initial shear stress")
    node = int(field.slip_rate_m_s.sum(axis=0).argmax())
    history.plot(field.time_s, field.slip_rate_m_s[:, node], color=VERMILION, linewidth=0.8)
    history.set(xlabel=TIME, ylabel=_SLIP_RATE, title="Where the slip is largest")
    curve.plot(result.time_s, result.moment_rate_nm_per_m_s, color="black", linewidth=0.8)
    curve.set(xlabel=TIME, ylabel=_RATE, title="STF, before smoothing")
    levels = [scenario.static_friction, scenario.dynamic_friction, scenario.dynamic_friction]
    friction.plot(scenario.dc_m * np.array([0, 1, 3]), levels, color="black")
    friction.set(xlabel="Slip (m)", ylabel="Friction coefficient", title="Slip weakening")
    letter(every)

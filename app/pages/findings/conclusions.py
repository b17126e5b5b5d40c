"""Each topic's conclusion in a sentence. Its numbers, and which way it falls, come from the rows given."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import polars as pl

from stfdb.transforms.wording import counted, quantity

from ...charts.fits import slope_words

Row = Mapping[str, Any]
TOO_FEW = "This catalog has too few earthquakes that suit the method for a conclusion here."


def _row_with(rows: pl.DataFrame, *columns: str) -> Row | None:
    """The first row in which these columns are known."""
    return next(iter(rows.drop_nulls(list(columns)).to_dicts()), None)


def _side(low: float, high: float, value: float, words: tuple[str, str, str]) -> str:
    """The words for an interval that lies below a value, holds it, or lies above it."""
    return words[0] if high < value else words[2] if low > value else words[1]


def scaling(fits: pl.DataFrame) -> str:
    """From rows of `moment_scaling`."""
    if not (fit := _row_with(fits, "slope", "slope_low")):
        return TOO_FEW
    verdict = _side(
        fit["slope_low"],
        fit["slope_high"],
        1,
        (
            "below the 1 of self-similar earthquakes, though noise or a limited band can do that (see Trust)",
            "which allows the 1 of self-similar earthquakes",
            "above the 1 of self-similar earthquakes",
        ),
    )
    return f"Subevent moment grows as the earthquake's moment to the power {slope_words(fit)}, {verdict}."


def durations(fits: pl.DataFrame) -> str:
    """From rows of `duration_scaling`."""
    if not (fit := _row_with(fits.filter(predictor="subevent_moment"), "slope", "slope_low")):
        return TOO_FEW
    side = _side(fit["slope_low"], fit["slope_high"], 1 / 3, ("is below", "allows", "is above"))
    return (
        f"A subevent's duration grows as its moment to the power {slope_words(fit)}, which {side} the 1/3 of "
        "a constant stress drop."
    )


def counts(fits: pl.DataFrame) -> str:
    """From rows of `count_scaling`."""
    if not (fit := _row_with(fits.filter(mechanism_group="all"), "slope", "slope_low")):
        return TOO_FEW
    trend = _side(fit["slope_low"], fit["slope_high"], 0, ("fewer", "no clearly different number of", "more"))
    groups = fits.filter(pl.col("mechanism_group") != "all").drop_nulls("slope_low").sort("mechanism_group")
    split = " and ".join(f"{row['slope']:.2f} in {row['mechanism_group']}" for row in groups.to_dicts())
    return f"Larger earthquakes have {trend} subevents: ten times the moment adds {slope_words(fit)}" + (
        f", or {split} earthquakes." if split else "."
    )


def stress_drops(whole: pl.DataFrame, parts: pl.DataFrame) -> str:
    """From one convention's rows of `stress_drop_scatter` and `subevent_stress_drop_scatter`."""
    if not (row := _row_with(whole, "scatter_factor")):
        return TOO_FEW
    words = (
        f"By the convention {row['convention']}, the median stress drop is "
        f"{quantity(row['median_stress_drop_mpa'], 'MPa')} and scatters by a factor of "
        f"{row['scatter_factor']:.1f}"
    )
    if part := _row_with(parts, "median_stress_drop_ratio"):
        words += (
            f"; a typical subevent has {quantity(part['median_stress_drop_ratio'])} times its earthquake's"
        )
    return f"{words}."


def two_pulses(statistics: pl.DataFrame) -> str:
    """From rows of `two_pulse_statistics`."""
    columns = "large_corner_correlation", "small_corner_correlation"
    if not (row := _row_with(statistics.filter(pl.col("n_stfs") >= 10), *columns)):
        return TOO_FEW
    (low, other), (high, leader) = sorted(
        zip((row[name] for name in columns), ("large", "small"), strict=True)
    )
    return (
        f"In {counted(row['n_stfs'], 'STF')} of two Brune pulses, the corner of the whole follows the "
        f"{leader} pulse's (correlation {high:.2f}) more closely than the {other} one's ({low:.2f})."
    )


def settings(counted_rows: pl.DataFrame, energies: pl.DataFrame) -> str:
    """From rows of `counts_by_setting` and `energies_by_setting`. A setting needs ten STFs."""
    many = pl.col("n_stfs") >= 10
    pulses = counted_rows.filter(many).sort("mean_subevents").select("setting", "mean_subevents").rows()
    energy = (
        energies.filter(many).sort("median_scaled_energy").select("setting", "median_scaled_energy").rows()
    )
    if min(len(pulses), len(energy)) < 2:
        return TOO_FEW
    return (
        f"Earthquakes have the most subevents in the setting {pulses[-1][0]} ({pulses[-1][1]:.1f}, against "
        f"{pulses[0][1]:.1f} in {pulses[0][0]}), and radiate most for their moment in {energy[-1][0]} "
        f"({energy[-1][1] / energy[0][1]:.1f} times as much as in {energy[0][0]})."
    )


def early_warning(gains: pl.DataFrame) -> str:
    """From one period's rows of `early_warning_gain`."""
    of_magnitude = gains.filter(pl.col("threshold_mw").is_null())
    simple, strong, first = (
        _row_with(of_magnitude.filter(updates=updates, baseline=baseline), "skill", "skill_low")
        for updates, baseline in (
            ("all", "released_and_time"),
            ("all", "released_time_and_rate"),
            ("first", "released_time_and_rate"),
        )
    )
    if not (simple and strong and first):
        return TOO_FEW
    verdict = _side(
        first["skill_low"], first["skill_high"], 0, ("worse than", "no better than", "better than")
    )
    return (
        f"The first subevent predicts the final size {verdict} the released magnitude, the time and the "
        f"moment rate do without it: it removes {_percent(first)} of their squared error. Over all updates, "
        f"subevents remove {_percent(strong)} of it, and {_percent(simple)} of that of magnitude and time "
        "alone."
    )


def _percent(gain: Row) -> str:
    return f"{100 * gain['skill']:z.1f}% ({100 * gain['skill_low']:z.1f} to {100 * gain['skill_high']:z.1f})"


def stability(summary: pl.DataFrame) -> str:
    """From rows of `stability_summary`."""
    if not (row := _row_with(summary, "supported_share", "mean_count_support")):
        return TOO_FEW
    return (
        f"When the STFs and the method are slightly perturbed, {row['supported_share']:.0%} of the Gaussian "
        f"subevents come back in over nine trials of ten, and {row['mean_count_support']:.0%} of the trials "
        "give the same count."
    )


def null_test(trials: Mapping[str, pl.DataFrame], observed: pl.DataFrame) -> str:
    """From one method's rows of `null_test` for each kind of synthetic STF, and of `moment_scaling`."""
    found = {name: row for name, rows in trials.items() if (row := _row_with(rows, "slope", "slope_low"))}
    if not found:
        return "This method has no slope on the synthetic STFs."
    words = "This method reports a slope of " + ", and ".join(
        f"{row['slope']:.2f} for a true {row['true_slope']:.2f} on {name} STFs" for name, row in found.items()
    )
    if not (fit := _row_with(observed, "slope", "slope_low")):
        return f"{words}."
    if fit["slope_high"] >= 1:
        return f"{words}. This catalog's {fit['slope']:.2f} is not clearly below 1."
    lowest = min(1 + row["slope_low"] - row["true_slope"] for row in found.values())
    verdict = (
        "more than these biases explain"
        if fit["slope_high"] < lowest
        else "no more than such a bias explains"
    )
    return f"{words}. This catalog's {fit['slope']:.2f} falls short of 1 by {verdict}."


def two_pulse_model(corner_hz: float | None, large_hz: float, small_hz: float) -> str:
    """From the corner that is fitted to two summed pulses, and their own."""
    if corner_hz is None:
        return "No single corner fits these two pulses."
    to_large, to_small = (max(corner_hz / hz, hz / corner_hz) for hz in (large_hz, small_hz))
    nearer = "large" if to_large < to_small else "small"
    place = "" if to_large == to_small else f", nearer to that of the {nearer} pulse"
    return (
        f"A large pulse of {quantity(large_hz, 'Hz')} and a small one of {quantity(small_hz, 'Hz')} together "
        f"show a corner of {quantity(corner_hz, 'Hz')}{place}."
    )


def published(verdicts: pl.Series) -> str:
    """From the verdicts of `published_results`."""
    n = Counter(verdicts)
    return (
        f"Of {len(verdicts)} published numbers, this warehouse independently reproduces {n['agrees']}, "
        f"differs on {n['differs']} and lacks the data for {n['needs data']}; {n['chosen to match']} match "
        f"by our choice of reading, and {n['guaranteed']} by the selection."
    )

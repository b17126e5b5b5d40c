"""Stored STFs, or their spectra, on a common axis, with their median and quantiles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from stfdb.transforms import ParameterError, wording
from stfdb.transforms.arrays import Floats
from stfdb.transforms.errors import require_count
from stfdb.transforms.shapes.stacking import from_onset, stack_rates, stack_spectra

from .curves import Batch, Samples, packed, samples_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 100_000
_MOST_VALUES = 250_000_000  # 2 GB
_MOST_LINES = 200  # more would hide the median, and add nothing to the quantiles
# The column name and the label of the axis, by what is stacked and whether time is normalised.
_AXES = {
    ("rate", True): ("normalized_time", "Time / centroid time"),
    ("rate", False): ("time_s", "Time (s)"),
    ("spectrum", True): ("normalized_frequency", "Frequency × time from 5% to 95% of the moment"),
    ("spectrum", False): ("frequency_hz", "Frequency (Hz)"),
}


class Member(NamedTuple):
    """One STF of a stack."""

    stf_id: str
    samples: Samples
    is_relative: bool


def members_of(batch: Batch, ids: Sequence[str]) -> dict[str, Member]:
    """Those of the STFs that the batch holds."""
    relative = batch["stfs"].filter(pl.col("flags").list.contains("relative")).select("stf_id")
    relative_ids = set(relative.collect()["stf_id"])
    return {
        stf_id: Member(stf_id, samples, stf_id in relative_ids)
        for stf_id, samples in samples_of(batch, ids).items()
    }


@dataclass(frozen=True, eq=False, repr=False)
class Stack:
    """What `db.stack` gives: one row of `matrix` for each of `stf_ids`, and one column for each of `axis`.

    Attributes:
        median: The median of each column.
        quantiles: Each quantile that was asked for, by its level.
        axis_name: `normalized_time`, `time_s`, `normalized_frequency` or `frequency_hz`.
        caveat: Which STFs have a row of NaN and so do not count, and why; None if all count.

    A spectrum is NaN above its STF's Nyquist frequency, and the median and the quantiles there are those
    of the other STFs. A stack of no STFs has empty arrays.
    """

    stf_ids: list[str]
    axis: Floats
    matrix: Floats
    median: Floats
    quantiles: dict[float, Floats]
    axis_name: str
    axis_label: str
    value_label: str
    caveat: str | None

    def __len__(self) -> int:
        return len(self.stf_ids)

    def __repr__(self) -> str:
        size = f"{wording.counted(len(self), 'STF')} at {len(self.axis):,} points of {self.axis_name}"
        return f"<Stack of {size}{f'. {self.caveat}' if self.caveat else ''}>"

    def frame(self) -> pl.DataFrame:
        """One row per point: the axis, `median`, each quantile (as in `quantile_0.25`) and `n_stfs`."""
        quantiles = {f"quantile_{level:g}": values for level, values in self.quantiles.items()}
        counts = np.isfinite(self.matrix).sum(axis=0)
        columns = {self.axis_name: self.axis, "median": self.median, **quantiles, "n_stfs": counts}
        return pl.DataFrame(columns, nan_to_null=True)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the median, the band between the outer quantiles and up to 200 of the STFs."""
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(layout="constrained")[1]
        ax.set(xlabel=self.axis_label, ylabel=self.value_label)
        counted = np.flatnonzero(np.isfinite(self.matrix).any(axis=1))
        if not len(counted):
            return ax
        shown = self.matrix[counted[:: -(-len(counted) // _MOST_LINES)]]
        ax.plot(self.axis, shown.T, color="0.4", linewidth=0.5, alpha=max(0.1, len(shown) ** -0.5), zorder=1)
        if len(self.quantiles) > 1:
            low, high = min(self.quantiles), max(self.quantiles)
            band = f"{100 * low:g}% to {100 * high:g}%"
            ax.fill_between(self.axis, self.quantiles[low], self.quantiles[high], alpha=0.4, lw=0, label=band)
        label = f"Median of {wording.counted(len(counted), 'STF')}"
        ax.plot(self.axis, self.median, color="C0", lw=2, label=label)
        if "frequency" in self.axis_name:
            ax.set(xscale="log", yscale="log")
            ax.set_ylim(bottom=max(ax.get_ylim()[0], 1e-5 * np.nanmin(shown[:, 0])))
        ax.set_xlim(self.axis[0], self.axis[-1])
        ax.legend(frameon=False)
        return ax


def stack(
    members: Sequence[Member],
    *,
    of: str,
    normalize_time: bool,
    normalize_size: bool,
    align: str,
    quantiles: Sequence[float],
    n_points: int,
) -> Stack:
    """The stack of these STFs. `Database.stack` describes the options."""
    for name, value, choices in (("of", of, ("rate", "spectrum")), ("align", align, ("origin", "onset"))):
        if value not in choices:
            raise ParameterError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
    require_count("n_points", n_points, 2, min(_MOST_POINTS, _MOST_VALUES // max(len(members), 1)))
    levels = _levels(quantiles)
    axis, matrix = np.empty(0), np.empty((0, 0))
    if members:
        curves = packed([member.samples for member in members])
        axis, matrix = (stack_rates if of == "rate" else stack_spectra)(
            from_onset(curves) if align == "onset" else curves,
            n_points,
            normalize_time=normalize_time,
            normalize_size=normalize_size,
        )
    caveat = _leave_out(matrix, members, needs_moment=not normalize_size)
    median, *others = _column_quantiles(matrix, [0.5, *levels])
    labels = *_AXES[of, bool(normalize_time)], _value_label(of, normalize_time, normalize_size)
    stf_ids = [member.stf_id for member in members]
    return Stack(stf_ids, axis, matrix, median, dict(zip(levels, others, strict=True)), *labels, caveat)


def _leave_out(matrix: Floats, members: Sequence[Member], *, needs_moment: bool) -> str | None:
    """Blank the rows of relative STFs if their size is wanted, and say which rows are blank."""
    is_relative = np.array([needs_moment and member.is_relative for member in members], dtype=np.bool_)
    reasons = {
        "for a net moment that is not positive": np.isnan(matrix).all(axis=1) & ~is_relative,
        "for having no absolute moment": is_relative,
    }
    matrix[is_relative] = np.nan
    sentences = [
        f"Left out {reason}: {members[int(rows.argmax())].stf_id}"
        + (f" and {rows.sum() - 1:,} more." if rows.sum() > 1 else ".")
        for reason, rows in reasons.items()
        if rows.any()
    ]
    return " ".join(sentences) or None


def _levels(quantiles: Sequence[float]) -> list[float]:
    try:
        levels = np.unique(np.asarray(quantiles, dtype=np.float64))
        if ((levels >= 0) & (levels <= 1)).all():
            return [float(level) for level in levels]
    except (TypeError, ValueError):
        pass
    raise ParameterError(f"quantiles must be numbers from 0 to 1, such as (0.25, 0.75), not {quantiles!r}.")


def _column_quantiles(matrix: Floats, levels: list[float]) -> Floats:
    """A row per level. The columns are taken one at a time, so that the matrix is never copied."""
    result = np.full((len(levels), matrix.shape[1]), np.nan)
    for index, column in enumerate(matrix.T):
        if len(known := column[np.isfinite(column)]):
            result[:, index] = np.quantile(known, levels)
    return result


def _value_label(of: str, normalize_time: bool, normalize_size: bool) -> str:
    if of == "spectrum":
        return "Amplitude / moment" if normalize_size else "Amplitude (N m)"
    if not normalize_size:
        return "Moment rate (N m/s)"
    return "Moment rate × centroid time / moment" if normalize_time else "Moment rate / moment (1/s)"

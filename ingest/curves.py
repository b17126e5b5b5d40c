"""What every STF must pass on its way in, and the flags for what is odd but usable."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stfdb.transforms.errors import InvalidStfError
from stfdb.transforms.stf import MIN_SAMPLES, Floats, checked_samples

from .account import Account, Fact
from .errors import ReadError
from .files.document import Document
from .limits import MAX_SAMPLES
from .parsing.rows import Rows
from .parsing.scaling import settle_unit
from .records import Origin, Source, StfRecord, Subfaults

_ENDED = 1e-3  # of the peak: the level at which an STF's support ends
_NO_ORIGIN = Origin()


def checked_record(
    label: str,
    time_s: Floats,
    rate_nm_s: Floats,
    *,
    catalog: str,
    name: str,
    lines: Sequence[int] | None = None,
    origin: Origin = _NO_ORIGIN,
    flags: tuple[str, ...] = (),
    subfaults: Subfaults | None = None,
    sources: tuple[Source, ...] = (),
    facts: Sequence[Fact] = (),
) -> StfRecord:
    """A record with its curve's flags. Raises `ReadError`, with the line if `lines` gives each sample's."""
    if len(time_s) > MAX_SAMPLES:
        raise ReadError(label, f"the STF has more than the limit of {MAX_SAMPLES:,} samples. Resample it.")
    try:
        time_s, rate_nm_s = checked_samples(time_s, rate_nm_s)
        return StfRecord(
            time_s,
            rate_nm_s,
            catalog=catalog,
            name=name,
            origin=origin,
            flags=tuple(sorted({*flags, *_curve_flags(rate_nm_s)})),
            subfaults=subfaults,
            sources=sources,
            account=Account(tuple(facts)),
        )
    except InvalidStfError as error:
        if error.sample is None:
            raise ReadError(label, str(error)) from None
        cause = str(error).replace(" is nan.", " is NaN.")
        if lines is None:
            raise ReadError(label, f"sample {error.sample + 1}: {cause}") from None
        raise ReadError(label, cause, lines[error.sample]) from None


def record_from_rows(
    document: Document,
    format: str,
    rows: Rows,
    *,
    catalog: str,
    name: str,
    origin: Origin = _NO_ORIGIN,
) -> StfRecord:
    """The record of a file whose rows are time (s) and moment rate."""
    return checked_record(
        document.source_file,
        rows.values[:, 0],
        rows.values[:, 1],
        catalog=catalog,
        name=name,
        lines=rows.lines,
        origin=origin,
        sources=(document.source(format),),
    )


def _curve_flags(rate: Floats) -> list[str]:
    """The flags of finite rates. Raises `InvalidStfError` for a curve that is not a moment rate."""
    if len(rate) < MIN_SAMPLES:
        return []
    low, peak = float(rate.min()), float(rate.max())
    if low == peak == 0:
        raise InvalidStfError("the moment rate is zero everywhere. Check the column, or the file.")
    flags = []
    if low < 0:
        if -rate[rate < 0].sum() > 0.5 * rate[rate > 0].sum():
            raise InvalidStfError(
                "much of the curve is negative, so it is not a moment rate. "
                "Check its sign, and that it is not a seismogram.",
                int(rate.argmin()),
            )
        flags.append("negative_rate")
    if rate[-1] > _ENDED * peak:
        if rate[0] < 0.5 * peak and (np.maximum.accumulate(rate) - rate).max() <= 0.01 * peak:
            raise InvalidStfError(
                "the curve rises and never falls: it looks like cumulative moment, not moment rate. "
                "Differentiate it, or choose another column with --rate-column."
            )
        flags.append("cut_short")
    return flags


def in_si_units(record: StfRecord, label: str, stated: str | None, option: str | None) -> StfRecord:
    """A record whose rates were read as they stood, in N m/s. See `settle_unit`."""
    unit, flags = settle_unit(label, record.time_s, record.moment_rate_nm_s, stated, option)
    return scaled(record, label, unit, flags)


def scaled(record: StfRecord, label: str, nm_s_per_unit: float, flags: tuple[str, ...] = ()) -> StfRecord:
    try:
        return replace(
            record,
            moment_rate_nm_s=record.moment_rate_nm_s * nm_s_per_unit,
            flags=tuple(sorted({*record.flags, *flags})),
        )
    except InvalidStfError as error:
        raise ReadError(label, str(error)) from None

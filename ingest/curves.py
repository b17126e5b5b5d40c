"""What every STF must pass on its way in, and the flags and warnings for what is odd but usable."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from stfdb.transforms.errors import InvalidStfError
from stfdb.transforms.stf import MIN_SAMPLES, Floats, checked_samples
from stfdb.transforms.support import SUPPORT_LEVEL

from .account import Account, Fact
from .errors import ReadError
from .limits import MAX_SAMPLES
from .records import RELATIVE, Origin, Source, StfRecord, Subfaults
from .sense import SI, ReadAs, duration_warning

DIFFERENTIATED = "differentiated"

_NO_ORIGIN = Origin()
_BADLY_CUT = 0.1  # of the peak: a record that ends above this lacks a noticeable part of its moment
_MUCH_BASELINE = 0.1  # of the area
_MIN_RISING_LEVELS = 8
_MUCH_NEGATIVE = 0.05  # of the positive area


def checked_record(
    label: str,
    time_s: Floats,
    rate_nm_s: Floats,
    *,
    catalog: str,
    name: str,
    lines: Sequence[int] | None = None,
    origin: Origin = _NO_ORIGIN,
    flags: Sequence[str] = (),
    subfaults: Subfaults | None = None,
    sources: tuple[Source, ...] = (),
    facts: Sequence[Fact] = (),
    warnings: Sequence[str] = (),
    read_as: ReadAs = SI,
    is_within_limits: bool = False,
) -> StfRecord:
    """A record with its curve's flags. Raises `ReadError`, with the line if `lines` gives each sample's."""
    with refusing(label, lines):
        if not is_within_limits:
            time_s, rate_nm_s = within_limits(time_s, rate_nm_s)
        oddities = shape_oddities(rate_nm_s, may_only_rise=DIFFERENTIATED in flags)
        if RELATIVE not in flags and (warning := duration_warning(time_s, rate_nm_s, read_as)):
            oddities["implausible_duration"] = warning
        return StfRecord(
            time_s,
            rate_nm_s,
            catalog=catalog,
            name=name,
            origin=origin,
            flags=tuple(sorted({*flags, *oddities})),
            subfaults=subfaults,
            sources=sources,
            account=Account(tuple(facts), (*warnings, *filter(None, oddities.values()))),
        )


@contextmanager
def refusing(label: str, lines: Sequence[int] | None) -> Iterator[None]:
    """Turn an `InvalidStfError` into a `ReadError` that names the file, and the line or the sample."""
    try:
        yield
    except InvalidStfError as error:
        cause = str(error).replace(" is nan.", " is NaN.")
        if error.sample is None:
            raise ReadError(label, cause) from None
        if lines is None:
            raise ReadError(label, f"sample {error.sample + 1}: {cause}") from None
        raise ReadError(label, cause, int(lines[error.sample])) from None


def within_limits(time_s: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The samples, if they are finite, in order, and neither too few nor too many."""
    if len(time_s) > MAX_SAMPLES:
        raise InvalidStfError(f"the STF has more than the limit of {MAX_SAMPLES:,} samples. Resample it.")
    time_s, values = checked_samples(time_s, values)
    if len(time_s) < MIN_SAMPLES:
        raise InvalidStfError(f"an STF needs at least {MIN_SAMPLES} samples, and this has {len(time_s)}.")
    return time_s, values


def only_rises(values: Floats) -> bool:
    """Whether a curve more than doubles and never falls by 1% of its peak, as cumulative moment does."""
    peak = values.max()
    return bool(values[0] < 0.5 * peak and (np.maximum.accumulate(values) - values).max() <= 0.01 * peak)


def shape_oddities(rate: Floats, *, may_only_rise: bool) -> dict[str, str | None]:
    """Flags, with a warning where the moment is affected. Raises `InvalidStfError` if it is not a rate."""
    low, peak = float(rate.min()), float(rate.max())
    if low == peak == 0:
        raise InvalidStfError("the moment rate is zero everywhere. Check the column, or the file.")
    oddities: dict[str, str | None] = {}
    if low < 0:
        negative, positive = -rate[rate < 0].sum(), rate[rate > 0].sum()
        if negative > positive or (negative > 0.5 * positive and -low > 0.3 * peak):
            raise InvalidStfError(
                "much of the curve is negative, so it is not a moment rate. "
                "Check its sign, and that it is not a seismogram.",
                int(rate.argmin()),
            )
        oddities["negative_rate"] = None
        if negative > _MUCH_NEGATIVE * positive:
            oddities["negative_rate"] = (
                f"The curve's negative parts come to {negative / positive:.0%} of its positive ones. "
                "The moment counts only the positive parts."
            )
    if rate[-1] > SUPPORT_LEVEL * peak:
        if not may_only_rise and only_rises(rate):
            raise InvalidStfError(
                "the curve rises and never falls: it looks like cumulative moment, not moment rate. To have "
                "it differentiated, give it a unit of moment, such as --units Nm; or choose another "
                "--rate-column."
            )
        oddities["cut_short"] = _open_end_warning(rate)
    elif _is_padded_at_peak(rate):
        oddities["cut_short"] = (
            "The curve rises to its peak and is zero from the next sample on. If those zeros are padding, "
            "it is cut short, or it is cumulative moment and not a rate."
        )
    return oddities


def _open_end_warning(rate: Floats) -> str | None:
    """A warning if a record that does not return to zero may have a noticeably wrong moment."""
    if (end := rate[-1] / rate.max()) > _BADLY_CUT:
        return (
            f"The record ends at {end:.0%} of its peak rate. Either it is cut short and its "
            "moment is a lower bound, or it is not a moment rate."
        )
    if (share := rate.min() / rate.mean()) > _MUCH_BASELINE:
        return (
            f"The curve never falls to zero, and its lowest level holds {share:.0%} of the moment. "
            "If that is an offset, subtract it."
        )
    return None


def _is_padded_at_peak(rate: Floats) -> bool:
    """Whether a curve only rises, by degrees unlike a boxcar or a spike, and then is zero to its end."""
    end = len(rate) - int(rate[::-1].argmax())
    if rate[end] or rate[end:].any():
        return False
    return only_rises(rate[:end]) and len(np.unique(rate[:end])) >= _MIN_RISING_LEVELS

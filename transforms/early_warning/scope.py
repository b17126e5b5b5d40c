"""The range of the early warning: earthquakes like SCARDEC's, to which its estimators were fitted.

SCARDEC runs from Mw 5.53 to 9.03. Counted to the last time at 10% of the peak, its slowest STF lasts 20 s
times the cube root of the moment in 1e18 N m. The limits here leave a margin on both.
"""

import numpy as np

from .. import wording
from ..arrays import Texts
from ..measures import measure_batch
from ..ranges import range_of
from ..stf import MAX_TIME_S, Bools, Stf, StfBatch

MIN_MW, MAX_MW = 5.5, 9.7
MAX_SCALED_DURATION_S = 60.0  # at 1e18 N m

NO_UPDATE = "No peak of this STF is wide enough (4σ > 1 s) to prompt an early-warning estimate."


def is_within_an_hour(stfs: StfBatch) -> Bools:
    """Whether each record lies close enough to its origin to be resampled to SCARDEC's step."""
    first_s, last_s = stfs.time_s[stfs.offsets[:-1]], stfs.time_s[stfs.offsets[1:] - 1]
    return (first_s >= -MAX_TIME_S) & (last_s <= MAX_TIME_S)


def is_in_range(stfs: StfBatch) -> Bools:
    """Whether the early warning applies to each STF. `why_out_of_range` gives the reason for one."""
    return ~_reasons(stfs).astype(np.bool_)


def why_out_of_range(stf: Stf, is_relative: bool = False) -> str | None:
    """Words that say why the early warning does not apply to an STF, or None if it does.

    It applies from Mw 5.5 to 9.7, to ruptures at most three times as slow as SCARDEC's slowest of their size,
    and only where the Gaussian method is in range. `is_relative` says that the STF has no absolute moment.

    >>> time_s = np.arange(0, 6, 0.1)
    >>> why_out_of_range(Stf(time_s, 1e18 * np.sin(time_s / 2))) is None
    True
    >>> why_out_of_range(Stf([0, 0.1, 0.2], [0, 4e14, 0]))
    'There is no early warning for this STF. It has Mw 3.00, and the estimators hold from Mw 5.5 to 9.7.'
    """
    reason = "It has no absolute moment." if is_relative else _reasons(StfBatch.of([stf]))[0]
    return f"There is no early warning for this STF. {reason}" if reason else None


def _reasons(stfs: StfBatch) -> Texts:
    """Why each STF is out of range, or None. Of several reasons, the last below is given."""
    measures, reasons = measure_batch(stfs), range_of(stfs).caveat
    mw, duration_s = measures.mw, measures.effective_duration_s
    for is_met, words in (
        (~is_within_an_hour(stfs), "Its record reaches more than an hour from the origin."),
        (
            duration_s > MAX_SCALED_DURATION_S * np.cbrt(measures.moment_nm / 1e18),
            "At {duration} for {mw}, it is far slower than any that the estimators were fitted to.",
        ),
        (
            (mw < MIN_MW) | (mw > MAX_MW),
            f"It has {{mw}}, and the estimators hold from Mw {MIN_MW} to {MAX_MW}.",
        ),
    ):
        for i in np.flatnonzero(is_met):
            reasons[i] = words.format(mw=wording.magnitude(mw[i]), duration=wording.duration(duration_s[i]))
    return reasons

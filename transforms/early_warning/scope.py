"""The range of the early warning: earthquakes like SCARDEC's, to which its estimators were fitted.

SCARDEC runs from Mw 5.53 to 9.03. Counted to the last time at 10% of the peak, its longest STF lasts 145 s,
and its slowest 20 s times the cube root of the moment in 1e18 N m. The limits here leave a margin on both.
"""

import numpy as np

from .. import wording
from ..measures import measure_batch
from ..stf import Bools, Stf, StfBatch

MIN_MW, MAX_MW = 5.5, 9.7
MAX_DURATION_S = 300.0
MAX_SCALED_DURATION_S = 60.0  # at 1e18 N m
MAX_TIME_S = 3600.0  # from the origin; it bounds the size of a resampled record

NO_UPDATE = "No peak of this STF is wide enough (4σ > 1 s) to prompt an early-warning estimate."


def is_within_an_hour(stfs: StfBatch) -> Bools:
    """Whether each record lies close enough to its origin to be resampled to SCARDEC's step."""
    first_s, last_s = stfs.time_s[stfs.offsets[:-1]], stfs.time_s[stfs.offsets[1:] - 1]
    return (first_s >= -MAX_TIME_S) & (last_s <= MAX_TIME_S)


def is_in_range(stfs: StfBatch) -> Bools:
    """Whether the early warning applies to each STF. `why_out_of_range` gives the reason for one."""
    return ~np.logical_or.reduce(list(_faults(stfs).values()))


def why_out_of_range(stf: Stf, is_relative: bool = False) -> str | None:
    """A sentence that says why the early warning does not apply to an STF, or None if it does.

    It applies from Mw 5.5 to 9.7, to ruptures of up to 300 s that are at most three times as slow as
    SCARDEC's slowest of their size. `is_relative` says that the STF has no absolute moment.

    >>> why_out_of_range(Stf([0, 3, 6], [0, 1e18, 0])) is None
    True
    >>> why_out_of_range(Stf([0, 0.1, 0.2], [0, 4e14, 0]))
    'There is no early warning for this STF: it has Mw 3.00, and the estimators hold from Mw 5.5 to 9.7.'
    """
    if is_relative:
        reason = "it has no absolute moment, and the estimators need one"
    else:
        reasons = [reason for reason, is_met in _faults(StfBatch.of([stf])).items() if is_met[0]]
        if not reasons:
            return None
        reason = reasons[0].format(mw=wording.magnitude(stf.mw), duration=wording.duration(stf.duration_s))
    return f"There is no early warning for this STF: {reason}."


def _faults(stfs: StfBatch) -> dict[str, Bools]:
    """Each reason to be out of range, with the STFs that it holds for."""
    measures = measure_batch(stfs)
    mw, duration_s = measures.mw, measures.effective_duration_s
    return {
        f"it has {{mw}}, and the estimators hold from Mw {MIN_MW} to {MAX_MW}": (mw < MIN_MW) | (mw > MAX_MW),
        f"it lasts {{duration}}, and the estimators hold for ruptures of up to {MAX_DURATION_S:g} s": (
            duration_s > MAX_DURATION_S
        ),
        "at {duration} for {mw}, it is far slower than the earthquakes that the estimators were fitted to": (
            duration_s > MAX_SCALED_DURATION_S * np.cbrt(measures.moment_nm / 1e18)
        ),
        "its record reaches more than an hour from the origin. Cut it to the earthquake": (
            ~is_within_an_hour(stfs)
        ),
    }

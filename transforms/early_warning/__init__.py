"""An earthquake's final magnitude, estimated while it ruptures.

`published` follows the paper's `rule` through the compiled `scan`. `calibrated` turns its updates into
estimates with intervals and probabilities, by the `regression` of each estimator. `scope` holds their range.
"""

from .published import MagnitudeEstimator, MagnitudeUpdate, ReplayColumns, replay_batch
from .rule import PUBLISHED_RULE, WarningRule
from .scope import NO_UPDATE, is_in_range, why_out_of_range

__all__ = [
    "NO_UPDATE",
    "PUBLISHED_RULE",
    "MagnitudeEstimator",
    "MagnitudeUpdate",
    "ReplayColumns",
    "WarningRule",
    "is_in_range",
    "replay_batch",
    "why_out_of_range",
]

"""An earthquake's final magnitude, estimated while it ruptures: as published, and calibrated."""

from .published import (
    PUBLISHED_RULE,
    MagnitudeEstimator,
    MagnitudeUpdate,
    ReplayColumns,
    WarningRule,
    replay_batch,
)

__all__ = [
    "PUBLISHED_RULE",
    "MagnitudeEstimator",
    "MagnitudeUpdate",
    "ReplayColumns",
    "WarningRule",
    "replay_batch",
]

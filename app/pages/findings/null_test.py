"""The null test on request: the methods run on synthetic STFs, in a warehouse that is thrown away."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from tempfile import TemporaryDirectory

import polars as pl

import stfdb

from ...runtime.cache import live_job

N_STFS = 500  # of each kind
# Both kinds have a true slope of 1. The second adds what a recording does: noise in a band fixed in Hz.
_KINDS: dict[str, dict[str, float]] = {"self-similar": {}, "band-limited noisy": {"noise_max_hz": 0.5}}


@dataclass(frozen=True)
class Trial:
    """The views that need known subevents, for one set of synthetic STFs."""

    slopes: pl.DataFrame
    recovery: pl.DataFrame
    by_support: pl.DataFrame

    @classmethod
    def read(cls, sql: Callable[[str], pl.DataFrame]) -> "Trial":
        """Query them from a warehouse that holds the catalog `synthetic`."""
        return cls(
            sql("FROM null_test ORDER BY method"), sql("FROM truth_recovery"), sql("FROM truth_by_support")
        )


@cache
def run(n_stfs: int) -> dict[str, Trial]:
    """A trial of the default methods for each kind of STF. The user's warehouse is not touched."""
    trials = {}
    with live_job(), TemporaryDirectory(prefix="stfdb-null-test-") as folder:
        db = stfdb.Warehouse(folder)
        for kind, parameters in _KINDS.items():
            db.synthesize(n_stfs, 0, **parameters)
            trials[kind] = Trial.read(db.sql)
    return trials

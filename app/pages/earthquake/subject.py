"""The STF that the Earthquake page is about: a stored one, or an upload."""

from collections.abc import Mapping
from functools import cached_property, lru_cache, partial
from typing import Any

import polars as pl

import stfdb

from ...runtime.cache import Answers, Snapshot, live_job


class Subject:
    """An STF, with the views that hold what was derived from it."""

    def __init__(
        self, stf: stfdb.StfRecord, methods: Mapping[str, stfdb.Method], held: Snapshot | None
    ) -> None:
        """Without a warehouse, everything is derived here, in memory."""
        self.stf, self.methods, self.held = stf, methods, held

        @lru_cache(maxsize=8)
        def analysis(*wanted: stfdb.Method) -> Answers:
            with live_job():
                return Answers(stfdb.analyze(stf, *wanted))

        self._analysis = analysis
        self.decomposed = lru_cache(maxsize=8)(partial(stfdb.decompose, stf))

    def rows(self, query: str, method: stfdb.Method | None = None) -> pl.DataFrame:
        """The result of a query in which `$1` is this STF's id, and `$2` the name of `method`."""
        answers: Answers
        if method is not None and method != self.methods.get(method.name):
            answers = self._analysis(method)
        else:
            answers = self.held or self._analysis(*self.methods.values())
        return answers.sql(query, self.stf.stf_id, *([method.name] if method else []))

    def own_rows(self, view: str) -> pl.DataFrame:
        """Its rows of a view with few for each STF. A warehouse's view is read once, for all its STFs."""
        answers = self.held or self._analysis(*self.methods.values())
        return answers.sql(f"FROM {view}").filter(stf_id=self.stf.stf_id)

    @cached_property
    def facts(self) -> dict[str, Any]:
        """Its row of `stfs`."""
        return self.own_rows("stfs").row(0, named=True)

    @cached_property
    def others(self) -> dict[str, pl.DataFrame]:
        """The samples of the same earthquake's other STFs, by their ids."""
        query = """
            SELECT stf_id, time_s, moment_rate_nm_s FROM stf_samples
            WHERE stf_id IN (SELECT unnest($1)) ORDER BY stf_id, time_s
        """
        if self.held is None or self.facts["event_id"] is None:
            return {}
        same = self.held.sql("FROM stfs").filter(event_id=self.facts["event_id"])
        ids = sorted(set(same["stf_id"]) - {self.stf.stf_id})[:8]
        samples = self.held.db.sql(query, [ids]) if ids else pl.DataFrame()
        return {stf_id: samples.filter(stf_id=stf_id) for stf_id in ids}


@lru_cache(maxsize=32)
def stored(held: Snapshot, stf_id: str) -> Subject:
    """A stored STF. Raises NotFoundError, with the nearest ids."""
    return Subject(held.db.stf(stf_id), held.methods, held)

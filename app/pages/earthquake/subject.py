"""The STF that the Earthquake page is about: a stored one, or an upload."""

from collections.abc import Mapping
from functools import cached_property, lru_cache, partial
from typing import Any

import polars as pl

import stfdb
from stfdb.transforms import wording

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
        is_changed = method is not None and method != self.methods.get(method.name)
        answers = self._analysis(method) if is_changed else self._answers
        return answers.sql(query, self.stf.stf_id, *([method.name] if method else []))

    def own_rows(self, view: str) -> pl.DataFrame:
        """Its rows of a view with few for each STF. A warehouse's view is read once, for all its STFs."""
        return self._answers.sql(f"FROM {view}").filter(stf_id=self.stf.stf_id)

    @cached_property
    def facts(self) -> dict[str, Any]:
        """Its row of `stfs`, and its earthquake's `name`."""
        facts = self.own_rows("stfs").row(0, named=True)
        names = self._answers.sql("SELECT event_id, name FROM events")
        return facts | {
            "name": names.filter(pl.col("event_id").eq_missing(facts["event_id"]))["name"].first()
        }

    @property
    def is_relative(self) -> bool:
        """Whether its absolute moment is unknown. Its area is then 1."""
        return "relative" in self.stf.flags

    @property
    def time_unit(self) -> tuple[str, float]:
        """The unit in which the page gives its times, and that unit's length in seconds."""
        return wording.time_unit(self.stf.duration_s)

    @property
    def _answers(self) -> Answers:
        return self.held or self._analysis(*self.methods.values())

    @cached_property
    def others(self) -> dict[str, stfdb.StfRecord]:
        """Up to eight of the same earthquake's other STFs, by their ids."""
        if self.held is None or self.facts["event_id"] is None:
            return {}
        same = self.held.sql("FROM stfs").filter(event_id=self.facts["event_id"])
        ids = sorted(set(same["stf_id"]) - {self.stf.stf_id})[:8]
        return dict(zip(ids, self.held.db.stfs(ids), strict=True))


@lru_cache(maxsize=32)
def _stored(held: Snapshot, stf_id: str) -> Subject:
    return Subject(held.db.stf(stf_id), held.methods, held)


def stored(held: Snapshot, words: str) -> Subject:
    """A stored STF, by whatever `db.resolve` takes. Raises NotFoundError."""
    return _stored(held, held.resolve(words))

"""The account of a reading: what was taken from a file, and on whose word."""

import json
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple, Self, TypeAlias

Basis: TypeAlias = Literal["stated", "option", "assumed"]

_LEADS: dict[Basis, str] = {"stated": "Stated", "option": "Given", "assumed": "Assumed"}


class Fact(NamedTuple):
    """One choice made in reading, such as `Fact("time unit", "ms", "stated")`.

    The basis is "stated" if the file or its format says so, "option" if the user does, and else "assumed".
    """

    topic: str
    value: str
    basis: Basis

    def __str__(self) -> str:
        return f"{self.topic} {self.value}"


@dataclass(frozen=True)
class Account:
    """How an STF was read: one fact for each topic, and a warning for whatever looks wrong.

    The usual topics are "time column", "rate column", "time unit", "rate unit", "scale", "time origin"
    and "encoding".

    >>> account = Account().noting(Fact("rate unit", "N m/s", "stated"), Fact("time unit", "s", "assumed"))
    >>> print(account)
    Stated: rate unit N m/s. Assumed: time unit s.
    >>> account["time unit"].basis
    'assumed'
    """

    facts: tuple[Fact, ...] = ()
    warnings: tuple[str, ...] = ()

    def __getitem__(self, topic: str) -> Fact:
        return {fact.topic: fact for fact in self.facts}[topic]

    def __str__(self) -> str:
        """The summary, and below it a line for each warning."""
        return "\n".join(filter(None, (self.summary, *(f"Warning: {text}" for text in self.warnings))))

    @property
    def summary(self) -> str:
        """Every fact in one line, grouped by its basis."""
        groups = {lead: [str(f) for f in self.facts if f.basis == basis] for basis, lead in _LEADS.items()}
        return " ".join(f"{lead}: {'; '.join(facts)}." for lead, facts in groups.items() if facts)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The facts for which neither the file nor the user vouches."""
        return tuple(str(fact) for fact in self.facts if fact.basis == "assumed")

    @property
    def doubts(self) -> str:
        """The assumptions in one line and then the warnings, or nothing if there are neither."""
        return str(replace(self, facts=tuple(fact for fact in self.facts if fact.basis == "assumed")))

    def noting(self, *facts: Fact) -> Self:
        """A copy with these facts, each in place of an earlier one on its topic."""
        return replace(self, facts=tuple({fact.topic: fact for fact in (*self.facts, *facts)}.values()))

    def to_json(self) -> str:
        return _as_json(self.facts, self.warnings)

    @classmethod
    def from_json(cls, text: str | None) -> Self:
        """The inverse of `to_json`. None, as in a row that an older version stored, is an empty account."""
        stored = json.loads(text or "{}")
        return cls(tuple(Fact(*fact) for fact in stored.get("facts", ())), tuple(stored.get("warnings", ())))


@lru_cache  # a catalog's STFs share a few accounts
def _as_json(facts: tuple[Fact, ...], warnings: tuple[str, ...]) -> str:
    return json.dumps({"facts": facts, "warnings": warnings})

"""What a command that changes or checks the warehouse has to tell."""

from collections import Counter
from dataclasses import dataclass, field

from stfdb.ingest.account import Account
from stfdb.ingest.records import Rejection, StfRecord


@dataclass
class IngestReport:
    """What an ingest did."""

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    removed: int = 0
    events: int = 0  # descriptions of earthquakes, in files of event metadata
    rejected: list[Rejection] = field(default_factory=list)
    flags: Counter[str] = field(default_factory=Counter)  # how many of the added or replaced STFs have each
    accounts: dict[str, Account] = field(default_factory=dict)  # of those with an assumption or a warning

    @property
    def n_read(self) -> int:
        return self.added + self.replaced + self.unchanged + self.events

    def note(self, record: StfRecord) -> None:
        """Keep what the user should know of an STF that was added or replaced."""
        self.flags.update(record.flags)
        if record.account.warnings or record.account.assumptions:
            self.accounts[record.stf_id] = record.account

    def __add__(self, other: "IngestReport") -> "IngestReport":
        sums = {
            name: value + getattr(other, name) for name, value in vars(self).items() if name != "accounts"
        }
        return IngestReport(**sums, accounts=self.accounts | other.accounts)

    def __str__(self) -> str:
        counts = {"replaced": self.replaced, "unchanged": self.unchanged, "removed": self.removed}
        phrases = [f"{self.added:,} added", *(f"{n:,} {word}" for word, n in counts.items() if n)]
        events = f" Event descriptions: {self.events:,}." if self.events else ""
        return f"STFs: {', '.join(phrases)}.{events} Files rejected: {len(self.rejected):,}."


@dataclass(frozen=True)
class Problem:
    """A fault that `check` found: in which file or check, and what."""

    place: str
    fault: str

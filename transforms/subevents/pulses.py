"""What a search for pulses is given, and what it finds."""

from dataclasses import dataclass
from typing import Protocol

from ..arrays import Bools, Floats, Ints


class SearchRules(Protocol):
    """The parameters of a `Method` that a kernel's search may read."""

    @property
    def threshold(self) -> float: ...
    @property
    def samples_before(self) -> int: ...
    @property
    def samples_after(self) -> int: ...
    @property
    def min_sigma_s(self) -> float: ...
    @property
    def max_width_ratio(self) -> float: ...
    @property
    def min_gap_s(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Pulses:
    """What a search finds in a batch: one entry per pulse, ordered by STF and then by peak time."""

    stf_index: Ints
    peak_time_s: Floats
    peak_rate_nm_s: Floats
    width: Floats  # the kernel's shape parameter
    moment_nm: Floats
    is_at_bound: Bools

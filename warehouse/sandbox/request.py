"""What the two processes of a guarded query agree on."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Request:
    """A query and its limits."""

    root: str
    query: str
    to: Literal["arrow", "csv", "parquet"]
    timeout_s: float
    max_bytes: int
    max_rows: int | None = None
    memory_bytes: int = 2 << 30

"""A user's own table of time and moment rate, as text, CSV or TSV."""

import re
from collections.abc import Iterable

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...parsing.table_curves import table_curves
from ...parsing.table_layout import find_layout
from ...parsing.text_table import text_table
from ...records import Curve

FORMAT = "table"


def matches(document: Document) -> bool:
    head = document.head
    if not head or re.match(r"\s*(?:[{<]|\[\s*[\[{\d])", head):  # JSON or XML
        return False
    lines = (head if len(document.data) < 30_000 else document.text[: 2**21]).split("\n")
    return find_layout(lines) is not None


def read(document: Document, options: ReadOptions) -> Iterable[Curve | ReadError]:
    return table_curves(document, text_table(document, options), options)

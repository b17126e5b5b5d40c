"""Excel workbooks, by way of openpyxl. Each sheet is read as a table of text would be.

A formula gives the value that was saved with it. Neither formulas nor macros are ever run.
"""

import io
import re
import warnings
from collections.abc import Iterable
from typing import Any

from ...errors import ReadError
from ...files.document import Document
from ...limits import MAX_CELLS, MAX_FILE_BYTES, MAX_SAMPLES
from ...options import ReadOptions
from ...parsing.table import Table, as_text
from ...parsing.table_curves import curves_of_tables
from ...parsing.table_layout import find_layout
from ...parsing.text_table import TextTable
from ...records import Curve
from .zipped import member_names, open_zip

FORMAT = "xlsx"


def matches(document: Document) -> bool:
    return "xl/workbook.xml" in member_names(document)


def read(document: Document, options: ReadOptions) -> Iterable[Curve | ReadError]:
    import openpyxl

    open_zip(document).close()
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(document.data), read_only=True, data_only=True, keep_links=False
            )
            sheets = _lines_by_sheet(document, book)
    except ReadError:
        raise
    except Exception as error:  # openpyxl raises many kinds
        raise document.error(f"the workbook is cut short or damaged ({error!s:.200}).") from None
    tables: list[tuple[tuple[str, ...], Table]] = []
    notes = []
    for title, lines in sheets.items():
        if layout := find_layout(lines, delimiters=("\t",)):
            sheet = TextTable(document, lines, layout, options.decimal, is_open_ended=False)
            tables.append(((title,), sheet.upright()))
        else:
            notes += lines
    if not tables:
        raise document.error(
            "no sheet holds a table of numbers. If the cells are formulas, open the workbook and save it, so "
            "that it holds their values."
        )
    for _, table in tables:
        table.notes += notes
    return curves_of_tables(document, tables, options)


def _lines_by_sheet(document: Document, book: Any) -> dict[str, list[str]]:
    """Each row as a line with tabs between its cells, so that line numbers are row numbers."""
    sheets: dict[str, list[str]] = {}
    n_cells = n_characters = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the size that a sheet states can be wrong
        lines = sheets[sheet.title] = []
        for row in sheet.iter_rows(values_only=True):
            lines.append("\t".join(re.sub(r'[\s"]+', " ", as_text(cell)) for cell in row))
            n_cells, n_characters = n_cells + len(row) + 1, n_characters + len(lines[-1])
            if n_cells > MAX_CELLS or len(lines) > MAX_SAMPLES or n_characters > MAX_FILE_BYTES:
                raise document.error(f"the workbook is beyond the limit of {MAX_CELLS:,} cells. Split it.")
    return sheets

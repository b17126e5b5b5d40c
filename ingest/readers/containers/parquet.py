"""A user's own table of time and moment rate, as Parquet."""

from collections.abc import Iterable

from ...errors import ReadError
from ...files.document import Document
from ...limits import MAX_CELLS, MAX_FILE_BYTES, MAX_SAMPLES
from ...options import ReadOptions
from ...parsing.headings import Heading
from ...parsing.table import ArrayTable, as_text
from ...parsing.table_curves import table_curves
from ...records import Curve

FORMAT = "parquet"

_LIBRARY_KEYS = (b"ARROW:", b"org.apache", b"pandas")  # metadata that no user wrote


def matches(document: Document) -> bool:
    return document.data.startswith(b"PAR1") and not document.head


def read(document: Document, options: ReadOptions) -> Iterable[Curve | ReadError]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    headings, arrays = [], []
    try:
        schema = pq.read_schema(pa.BufferReader(document.data))
        texts = [f.name for f in schema if pa.types.is_string(f.type) or pa.types.is_large_string(f.type)]
        file = pq.ParquetFile(pa.BufferReader(document.data), read_dictionary=texts)  # each text only once
        groups = [file.metadata.row_group(i) for i in range(file.metadata.num_row_groups)]
        n_rows = max(file.metadata.num_rows, sum(group.num_rows for group in groups))
        if n_rows > MAX_SAMPLES or n_rows * len(schema) > MAX_CELLS:
            raise document.error(
                f"the table has more than the limit of {MAX_SAMPLES:,} samples or {MAX_CELLS:,} cells. Split "
                f"it."
            )
        if sum(group.total_byte_size for group in groups) > MAX_FILE_BYTES:
            raise document.error(f"the table unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB.")
        for field in file.schema_arrow:
            if (
                field.name.startswith("__index_level_")
                or pa.types.is_nested(field.type)
                or "binary" in str(field.type)
            ):
                continue
            values = file.read([field.name], use_threads=False).column(0)
            if pa.types.is_decimal(field.type):
                values = values.cast(pa.float64(), safe=False)
            metadata = field.metadata or {}
            headings.append(
                Heading.of(field.name).with_unit(as_text(metadata.get(b"units") or metadata.get(b"unit")))
            )
            arrays.append(values.to_numpy())
    except ReadError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise document.error(f"the Parquet file is cut short or damaged ({error!s:.200}).") from None
    described = (schema.metadata or {}).items()
    notes = [
        f"{as_text(key)}: {as_text(value)}" for key, value in described if not key.startswith(_LIBRARY_KEYS)
    ]
    return table_curves(document, ArrayTable(headings, arrays, notes), options)

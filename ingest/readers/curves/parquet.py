"""A user's own table of time and moment rate, as Parquet."""

from collections.abc import Iterator

from stfdb.transforms.arrays import Floats, as_floats

from ...files.document import Document
from ...limits import MAX_FILE_BYTES, MAX_SAMPLES
from ...options import ReadOptions
from ...parsing.columns import Heading, choose_columns, table_record
from ...records import StfRecord

FORMAT = "parquet"

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def matches(document: Document) -> bool:
    return document.data.startswith(b"PAR1") and not document.head


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def column(index: int) -> Floats:
        field = fields[index]
        if index not in numeric:
            raise document.error(
                f"the column {field.name!r} holds {field.type}, not numbers. "
                "Give time in seconds since the origin, and moment rate as numbers."
            )
        values = file.read([field.name], use_threads=False).column(0)
        if pa.types.is_duration(field.type):
            return as_floats(values.cast(pa.int64()).to_numpy() * _SECONDS[field.type.unit])
        return values.cast(pa.float64(), safe=False).to_numpy()

    kinds = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal, pa.types.is_duration)
    try:
        file = pq.ParquetFile(pa.BufferReader(document.data))
        groups = [file.metadata.row_group(i) for i in range(file.metadata.num_row_groups)]
        if max(file.metadata.num_rows, sum(group.num_rows for group in groups)) > MAX_SAMPLES:
            raise document.error(
                f"the table has more than the limit of {MAX_SAMPLES:,} samples. Resample it."
            )
        if sum(group.total_byte_size for group in groups) > MAX_FILE_BYTES:
            raise document.error(f"the table unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB.")
        fields = [field for field in file.schema_arrow if not field.name.startswith("__index_level_")]
        numeric = [i for i, field in enumerate(fields) if any(kind(field.type) for kind in kinds)]
        headings = [Heading.of(field.name) for field in fields]
        time, rate = choose_columns(document, headings, numeric, options)
        times, rates = None if time is None else column(time), column(rate)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise document.error(f"the Parquet file is cut short or damaged ({error!s:.200}).") from None
    time_unit = (
        None if time is None else "s" if pa.types.is_duration(fields[time].type) else headings[time].unit
    )
    yield table_record(
        document, FORMAT, options, times, rates, time_unit=time_unit, rate_unit=headings[rate].unit
    )

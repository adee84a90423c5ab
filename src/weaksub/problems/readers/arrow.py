"""Read a Parquet file or an Arrow file, which is also called Feather, with its own types.

Unlike a CSV file, these formats store the names of the columns and a type for each. So nothing is
guessed: the text "20" is a category and not a number, and the text "NA" is not a missing value.

- Integers, floats, decimals and booleans are numbers. True is 1, and null and NaN are missing.
- Durations are numbers of seconds.
- Strings, categories and UUIDs are categories. Null and empty text are missing.
- Dates, times and time stamps are times, with their offsets. They can order or group the rows of
  cross-validation, and must otherwise be listed under `ignore` or `categorical`.
- Lists, records and bytes are not read, and must be listed under `ignore`.

Row labels that pandas saved without a name are skipped, with a note.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO
from unicodedata import normalize
from uuid import UUID

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from weaksub.names import fold
from weaksub.notes import Note
from weaksub.problems.readers.cell_store import CELLS_PER_BLOCK
from weaksub.problems.readers.cells import (
    Cell,
    Row,
    StoredType,
    check_cell_count,
    number_cell,
    text_of,
)

# pandas saves row labels that have no name as the columns "__index_level_0__" and so on.
PANDAS_ROW_LABELS = "__index_level_"


@dataclass(frozen=True)
class ArrowTable:
    """A table whose names and types are known, and whose rows are yet to be turned into cells."""

    header: list[str]
    types: list[StoredType]
    rows: Iterator[Row]
    """The rows, which are numbered from 1."""


def load(path: Path, named: Sequence[str]) -> pa.Table:
    """Return the table in a Parquet or Arrow file. Raise ValueError if it is damaged or too large.

    pandas saves an index of consecutive numbers only as a range. It becomes a last column if its
    name is among `named`.
    """
    with _reporting_damage(path), path.open("rb") as file:
        is_parquet = file.read(3) == b"PAR"
        table = _read_parquet(file, path) if is_parquet else _read_feather(file, path)
        wanted = set(map(fold, named)) - set(map(fold, table.column_names))
        for index in (table.schema.pandas_metadata or {}).get("index_columns", []):
            if isinstance(index, dict) and index.get("name") and fold(index["name"]) in wanted:
                numbers = range(index["start"], index["stop"], index["step"])
                if len(numbers) == table.num_rows:
                    table = table.append_column(str(index["name"]), pa.array(numbers))
        return table


def _read_parquet(file: BinaryIO, path: Path) -> pa.Table:
    # In nanoseconds, the time stamps that Spark writes would overflow after the year 2262.
    parquet = pq.ParquetFile(file, coerce_int96_timestamp_unit="us")
    check_cell_count(parquet.metadata.num_rows * len(parquet.schema_arrow), path)
    return parquet.read(use_threads=False)


def _read_feather(file: BinaryIO, path: Path) -> pa.Table:
    reader = pa.ipc.open_file(file)
    # The file does not say how many rows it has, so they are counted as they are read.
    batches = []
    row_count = 0
    for number in range(reader.num_record_batches):
        batches.append(reader.get_batch(number))
        row_count += batches[-1].num_rows
        check_cell_count(row_count * len(reader.schema), path)
    return pa.Table.from_batches(batches, reader.schema)


def values_of(array: pa.Array) -> list[Any]:
    """Return an array's values in Python. A time that Python cannot hold becomes text."""
    try:
        values = array.to_pylist()
    except (OverflowError, ValueError, KeyError):
        if not pa.types.is_temporal(array.type):
            raise
        times = array.to_numpy(zero_copy_only=False)
        return [None if np.isnat(time) else str(time) for time in times]
    if _is_uuid(array.type):  # Older versions of pyarrow give its bytes.
        return [UUID(bytes=value) if isinstance(value, bytes) else value for value in values]
    return values


def _is_uuid(arrow_type: pa.DataType) -> bool:
    return getattr(arrow_type, "extension_name", None) == "arrow.uuid"


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    """Turn pyarrow's exceptions in the `with` block into a ValueError that names the file."""
    try:
        yield
    except (pa.ArrowException, OSError, OverflowError, KeyError, ValueError) as error:
        if str(error).startswith(str(path)):  # This package's own errors start with the path.
            raise
        raise ValueError(f"{path} is not a readable Parquet or Arrow file: {error}") from None


def describe(table: pa.Table, path: Path, note: Note) -> ArrowTable:
    """Return the names, types and rows of a pyarrow table, without pandas' row labels."""
    with _reporting_damage(path):
        table.validate(full=True)
    row_labels = [name for name in table.column_names if name.startswith(PANDAS_ROW_LABELS)]
    if row_labels:
        note(f"{path}: the rows' labels that pandas saved were skipped")
        table = table.drop_columns(row_labels)
    if table.num_columns == 0 or table.num_rows == 0:
        raise ValueError(f"{path} is empty: its table has no cells")

    # Parquet stores categories that are numbers as plain numbers. pandas records the difference.
    pandas_columns = (table.schema.pandas_metadata or {}).get("columns", [])
    categories = {
        column.get("field_name")
        for column in pandas_columns
        if column.get("pandas_type") == "categorical"
    }
    types = [
        StoredType.TEXT if field.name in categories else _stored_type(field.type)
        for field in table.schema
    ]
    header = [_clean(name) for name in table.column_names]
    return ArrowTable(header, types, _read_rows(table, types, path))


def _stored_type(arrow_type: pa.DataType) -> StoredType:
    """Return how a column of this Arrow type is read."""
    types = pa.types
    number_tests = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean)
    text_tests = (types.is_string, types.is_large_string, types.is_string_view, types.is_dictionary)
    if any(test(arrow_type) for test in number_tests) or types.is_duration(arrow_type):
        return StoredType.NUMBERS
    if _is_uuid(arrow_type):
        return StoredType.TEXT
    if any(test(arrow_type) for test in text_tests) or types.is_null(arrow_type):
        return StoredType.TEXT
    if types.is_timestamp(arrow_type) or types.is_date(arrow_type) or types.is_time(arrow_type):
        return StoredType.TIMES
    return StoredType.OTHER


def _read_rows(table: pa.Table, types: list[StoredType], path: Path) -> Iterator[Row]:
    """Yield the table's rows. Only a few of them are Python objects at any time."""
    rows_per_batch = max(1, CELLS_PER_BLOCK // table.num_columns)
    row_number = 0
    with _reporting_damage(path):
        for batch in table.to_batches(rows_per_batch):
            columns = map(_cells_of, batch.columns, types)
            for cells in zip(*columns, strict=True):
                row_number += 1
                yield Row(row_number, list(cells))


def _cells_of(array: pa.Array, stored_type: StoredType) -> list[Cell]:
    """Return the cells of a part of a column. A missing value becomes ""."""
    if stored_type is StoredType.OTHER:
        # Such a column is refused or ignored, so its type can stand in for its values.
        return [str(array.type)] * len(array)
    if pa.types.is_duration(array.type):
        seconds = array.to_numpy(zero_copy_only=False) / np.timedelta64(1, "s")
        values = seconds.tolist()
    else:
        values = values_of(array)

    convert = _CONVERTERS[stored_type]
    return ["" if value is None else convert(value) for value in values]


def _as_text(value: Any) -> Cell:
    """Return the name of a level, which may have been stored as a number."""
    if isinstance(value, float):
        return text_of(number_cell(value))
    return _clean(str(value))


def _as_time(value: Any) -> Cell:
    """Return a date or a time in ISO's form, with its offset if it has a time zone."""
    return value if isinstance(value, str) else value.isoformat()


def _clean(text: str) -> str:
    """Return text as the other readers give it: unpadded, and with accents joined to letters."""
    return normalize("NFC", text).strip()


_CONVERTERS = {
    StoredType.NUMBERS: number_cell,
    StoredType.TEXT: _as_text,
    StoredType.TIMES: _as_time,
}

"""Read a Parquet file or an Arrow file, which is also called Feather, with its own types.

Unlike a CSV file, these formats store the names of the columns and a type for each. So nothing is
guessed: the text "20" is a category and not a number, and the text "NA" is not a missing value.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unicodedata import normalize

import pyarrow as pa
import pyarrow.parquet as pq

from weaksub.notes import Note
from weaksub.problems.readers.cell_store import CELLS_PER_BLOCK
from weaksub.problems.readers.cells import (
    MAX_EXACT_INTEGER,
    Cell,
    Row,
    StoredType,
    check_cell_count,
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


def read_parquet(path: Path, note: Note) -> ArrowTable:
    """Return the table in a Parquet file. Raise ValueError if it is damaged or too large."""
    with _reporting_damage(path), path.open("rb") as file:
        parquet = pq.ParquetFile(file)
        check_cell_count(parquet.metadata.num_rows * len(parquet.schema_arrow), path)
        return _describe(parquet.read(use_threads=False), path, note)


def read_feather(path: Path, note: Note) -> ArrowTable:
    """Return the table in an Arrow file. Raise ValueError if it is damaged or too large."""
    with _reporting_damage(path), path.open("rb") as file:
        reader = pa.ipc.open_file(file)
        # The file does not say how many rows it has, so they are counted as they are read.
        batches = []
        row_count = 0
        for number in range(reader.num_record_batches):
            batches.append(reader.get_batch(number))
            row_count += batches[-1].num_rows
            check_cell_count(row_count * len(reader.schema), path)
        return _describe(pa.Table.from_batches(batches, reader.schema), path, note)


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    """Turn pyarrow's exceptions in the `with` block into a ValueError that names the file."""
    try:
        yield
    except (pa.ArrowException, OSError, OverflowError, KeyError, ValueError) as error:
        if str(error).startswith(str(path)):  # This package's own errors start with the path.
            raise
        raise ValueError(f"{path} is not a readable Parquet or Arrow file: {error}") from None


def _describe(table: pa.Table, path: Path, note: Note) -> ArrowTable:
    """Return the names, types and rows of a pyarrow table, without pandas' row labels."""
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
        values = [None if span is None else span.total_seconds() for span in array.to_pylist()]
    else:
        values = array.to_pylist()

    convert = _CONVERTERS[stored_type]
    return ["" if value is None else convert(value) for value in values]


def _as_number(value: Any) -> Cell:
    """Return a float, or "" for NaN. An integer that a float would round stays as its digits."""
    if isinstance(value, int) and abs(value) > MAX_EXACT_INTEGER:
        return str(value)
    return "" if math.isnan(value) else float(value)


def _as_text(value: Any) -> Cell:
    """Return the name of a level, which may have been stored as a number."""
    if isinstance(value, float):
        return text_of(_as_number(value))
    return _clean(str(value))


def _as_time(value: Any) -> Cell:
    """Return a date or a time in ISO's form, with its offset if it has a time zone."""
    return value.isoformat()


def _clean(text: str) -> str:
    """Return text as the other readers give it: unpadded, and with accents joined to letters."""
    return normalize("NFC", text).strip()


_CONVERTERS = {
    StoredType.NUMBERS: _as_number,
    StoredType.TEXT: _as_text,
    StoredType.TIMES: _as_time,
}

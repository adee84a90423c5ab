from .rows.function import select_rows as select_rows
from .rows.result import RowSelection as RowSelection

"""The rows of comparison.csv as a reader sees them, in the terminal and in print."""

from collections.abc import Mapping

Row = Mapping[str, str]

NO_NUMBER = "–"


def setting_of(row: Row, columns: list[str]) -> list[str]:
    """Return the row's cells for these swept settings, of which some may have been renamed."""
    return [row.get(f"{column}_setting", row.get(column, "")) for column in columns]


def cells_of(row: Row) -> list[str]:
    """Return the row's ratio, its interval, its wins, ties and losses, and its ratio of queries."""
    ratio = _number(row["ratio"])
    interval = NO_NUMBER
    if row["low"]:
        interval = f"{_number(row['low'])} to {_number(row['high'])}"
    queries = NO_NUMBER
    if row["query_ratio"]:
        query_ratio = float(row["query_ratio"])
        queries = f"{query_ratio:.3g}" if query_ratio < 100 else f"{query_ratio:,.0f}"
    return [ratio, interval, f"{row['wins']}/{row['ties']}/{row['losses']}", queries]


def _number(cell: str) -> str:
    if not cell:
        return NO_NUMBER
    ratio = float(cell)
    return f"{ratio:.4f}" if 0.001 <= abs(ratio) < 100 or ratio == 0 else f"{ratio:.3g}"

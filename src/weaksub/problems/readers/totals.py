"""Find the rows of a table that are sums of the rows above them, though no label says so.

A spreadsheet's AutoSum leaves such rows, as in the last line here. Fitted as data, they would be
gross outliers::

    name,dose,weight
    Ada,1,60
    Ben,2,80
    Eva,5,70
    ,8,210

One row in the middle of a table may equal such a sum by chance. So only two layouts count: a total
in the last row, and a series of subtotals that reaches the end of the table. The module `summaries`
finds the rows that have a label, such as "Total".
"""

import numpy as np

from weaksub.arrays import Floats, Mask

# A smaller table has too few numbers to tell a total from a coincidence.
MIN_ROWS = 4
MIN_COLUMNS = 2

# Larger values are clipped to this, so that sums and squares of them cannot overflow.
MAX_MAGNITUDE = 1e100

# A spreadsheet writes a sum with fewer digits than a float has.
RELATIVE_TOLERANCE = 1e-6


def find_unlabelled_totals(columns: list[Floats]) -> list[int]:
    """Return the positions of the rows that are totals or subtotals in all the numeric `columns`.

    A missing value (NaN) adds nothing to a sum, as in a spreadsheet.

    >>> find_unlabelled_totals([np.array([1.0, 2, 5, 8]), np.array([60.0, 80, 70, 210])])
    [3]
    """
    if len(columns) < MIN_COLUMNS or len(columns[0]) < MIN_ROWS:
        return []
    table = np.column_stack(columns)
    np.clip(table, -MAX_MAGNITUDE, MAX_MAGNITUDE, out=table)
    table[np.isnan(table)] = 0
    running_sums = table.cumsum(axis=0)  # Row i is the sum of the table's rows 0 to i.
    last_row = len(table) - 1

    # The last subtotal may have one more row under it, for a grand total.
    subtotals = _find_subtotals(table, running_sums)
    if len(subtotals) > 1 and subtotals[-1] >= last_row - 1:
        return subtotals

    if _equals_sums(table[last_row], running_sums[last_row - 1]).all():
        return [last_row]
    return []


def _find_subtotals(table: Floats, running_sums: Floats) -> list[int]:
    """Return the positions of the rows that are the sum of the block of rows above them.

    A block starts at the top of the table, or under the previous subtotal, and has at least two
    rows.
    """
    subtotals: list[int] = []
    block_start = 0
    sum_before_block = np.zeros(table.shape[1])
    while True:
        # Compare each row i with the sum of the rows from `block_start` to i - 1, which is the
        # difference of two running sums.
        candidates = np.arange(block_start + 2, len(table))
        for column in range(table.shape[1]):  # The first column rules out nearly every row.
            block_sums = running_sums[candidates - 1, column] - sum_before_block[column]
            candidates = candidates[_equals_sums(table[candidates, column], block_sums)]
            if len(candidates) == 0:
                return subtotals
        subtotal = int(candidates[0])
        subtotals.append(subtotal)
        block_start = subtotal + 1
        sum_before_block = running_sums[subtotal]


def _equals_sums(values: Floats, sums: Floats) -> Mask:
    """Return, for each of the values, whether it equals the sum in the same position.

    A zero never counts as a sum. Otherwise every row of zeros under other zeros would be a total.
    """
    return (values != 0) & np.isclose(values, sums, rtol=RELATIVE_TOLERANCE, atol=0)


def ends_with_means(columns: list[Floats]) -> bool:
    """Return whether the last row holds the mean of the rows above it, in all the `columns`."""
    if len(columns) < MIN_COLUMNS or len(columns[0]) < MIN_ROWS:
        return False
    last_row = np.array([column[-1] for column in columns])
    if not np.isfinite(last_row).all():
        return False
    tolerance = rounding_tolerance(last_row)
    for column in columns:
        above = np.clip(column[:-1], -MAX_MAGNITUDE, MAX_MAGNITUDE)
        above = above[~np.isnan(above)]
        if len(above) == 0 or abs(above.mean() - column[-1]) > tolerance:
            return False
    # Rare marks, as in a table of zeros and ones, have means that round to any row of zeros.
    return bool(last_row.any())


def rounding_tolerance(written: Floats) -> float:
    """Return how far the numbers of a summary row may be from the exact values, due to rounding.

    That is a little over half a unit of the last decimal in use: 0.0051 for a row of 4 and 2.33.
    At most six decimals are counted. At least one is, since with a tolerance of 0.5 many rows of
    small whole numbers would pass for means.
    """
    decimals = 1
    for value in written:
        _, _, digits = f"{value:.6f}".rstrip("0").partition(".")
        decimals = max(decimals, len(digits))
    return 0.51 / 10**decimals

"""Render a CSV table as a web page, which is also how the report shows it."""

from html import escape
from pathlib import Path

from weaksub.csv_files import read_rows
from weaksub.pipeline.jobs.flags import Output

STYLE = """
body { font: 14px system-ui, sans-serif; margin: 2em }
table { border-collapse: collapse }
th { position: sticky; top: 0; background: white; text-align: left; border-bottom: 2px solid }
th, td { padding: .3em .7em; border-bottom: 1px solid #ddd }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
"""
# These hold names, which must not be rounded even if they look like numbers.
NAME_COLUMNS = ("experiment", "dataset", "label", "group", "class")


def main(table: Path, caption: str, page: Output) -> None:
    """Write the page. It leaves out the columns that are empty in every row.

    Parameters
    ----------
    table
        The CSV file.
    caption
        The text under the page's heading.
    page
        The HTML file.
    """
    rows = read_rows(table)
    header = list(rows[0]) if rows else []
    columns = [column for column in header if any(row[column] for row in rows)]

    title = escape(str(table))
    lines = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>',
        f"<style>{STYLE}</style><h1>{title}</h1><p>{escape(caption)}</p><table>",
        "<tr>" + "".join(f"<th>{escape(column)}</th>" for column in columns) + "</tr>",
    ]
    for row in rows:
        lines.append("<tr>" + "".join(_cell(column, row[column]) for column in columns) + "</tr>")
    lines.append("</table></html>\n")
    page.write_text("\n".join(lines), "utf-8")


def _cell(column: str, text: str) -> str:
    """Return one cell as HTML. Whole numbers are shown in full, and others to 8 digits."""
    if column in NAME_COLUMNS:
        return f"<td>{escape(text)}</td>"
    if text.isdecimal():
        return f'<td class="number">{text}</td>'
    try:
        return f'<td class="number">{float(text):.8g}</td>'
    except ValueError:
        return f"<td>{escape(text)}</td>"

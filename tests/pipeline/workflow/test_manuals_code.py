"""The code in the manual runs as it is printed."""

import runpy

from project import blocks


def test_the_library_page(tmp_path):
    (script := tmp_path / "page.py").write_text("\n".join(blocks("docs/library.md", "python")))
    assert runpy.run_path(str(script))["audited"].holds


def test_the_tables_page(capsys):
    for block in blocks("docs/tables.md", "python"):
        exec(block, {})
    assert "['age' 'sex' 'bmi' 's3' 's5']" in capsys.readouterr().out


def test_the_extending_page(tmp_path, capsys):
    (script := tmp_path / "page.py").write_text("\n".join(blocks("docs/extending.md", "python")))
    runpy.run_path(str(script))
    assert "value_queries=6" in capsys.readouterr().out

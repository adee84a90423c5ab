"""Finding the code that a config names."""

import sys

import pytest

from weaksub.pipeline.references import resolve


def test_a_plug_in_that_another_module_hides_is_told_so(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    with pytest.raises(AttributeError, match="my_search"):
        resolve("random:my_search")
    (tmp_path / "random.py").write_text("def my_search(): ...\n")
    with pytest.raises(ImportError, match=r"another module hides random\.py; rename yours"):
        resolve("random:my_search")

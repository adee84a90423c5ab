"""Any value survives the way from the plan, through bash, to a job."""

import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from weaksub.pipeline import words

AWKWARD = ["", "-x", "@file", "null", "007", "1e3", "NaN", '"a"', "a=b,c", "$(id)", "`id`", "a\nb"]
AWKWARD += ["</script>", "\x1b[2J", "it's {x}", "default", "été 日本", "\udcff", "a\u2028b", "\\"]
texts = st.one_of(st.text(), st.sampled_from(AWKWARD))
scalars = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(allow_nan=False), texts)
values = st.recursive(scalars, lambda inner: st.lists(inner) | st.dictionaries(texts, inner))

ECHO = """
import json, sys
from weaksub.pipeline.jobs.flags import ASSIGNMENTS, GRID, VALUES, read_flags
parameters = {"settings": ASSIGNMENTS, "names": VALUES, "grid": GRID}
print(json.dumps(read_flags(parameters, sys.argv[1:])))
"""


@given(texts, values)
def test_an_assignment_is_read_back_and_is_safe_to_show(name, value):
    [word] = words.write_assignments({name: value})
    assert repr(words.read_assignment(word)) == repr((name, value))
    assert word.isprintable()
    assert "<" not in word
    assert not word.startswith(("-", "@"))


@given(st.dictionaries(texts, texts))
def test_a_point_is_read_back(point):
    assert words.read_point(words.write_point(point)) == point


@given(st.lists(st.integers(0, 30), min_size=1, unique=True))
def test_seeds_are_read_back(seeds):
    assert words.read_seeds(words.write_seeds(seeds)) == seeds


def test_usual_values_are_plain_to_read():
    settings = {"matroid": "graphic", "alpha": 0.5, "source": "data/t.csv", "vertices": None}
    assert words.for_shell(words.write_assignments(settings)) == (
        "matroid=graphic alpha=0.5 source=data/t.csv vertices=null"
    )
    assert words.write_seeds([*range(10), 12]) == "0-9,12"


@pytest.mark.parametrize("points", [1, 100_000], ids=["short", "past the system's limit"])
def test_bash_hands_the_words_to_a_job(tmp_path, points):
    settings = {text: [text] for text in AWKWARD}
    grid = [{"source": f"a long name of a file, number {i}"} for i in range(points)]
    (tmp_path / "echo.py").write_text(ECHO)
    (tmp_path / "job.sh").write_text(
        f"{words.for_shell([sys.executable])} echo.py"
        f" --settings {words.for_shell(words.write_assignments(settings))}"
        f" --names {words.for_shell(map(words.write_value, AWKWARD))}"
        f" --grid {words.for_shell(map(words.write_point, grid))}"
    )
    received = json.loads(subprocess.check_output(["bash", "job.sh"], cwd=tmp_path))
    assert received == {"settings": settings, "names": AWKWARD, "grid": grid, "signature": ""}

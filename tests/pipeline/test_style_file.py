"""A Matplotlib style is checked with the config, before any job runs."""

import pytest

from project import SMALL
from weaksub.pipeline.config.parsing import parse
from weaksub.problems.settings import ConfigError


def parse_with(style):
    return parse({"figures": {"style": str(style)}, "experiments": {"a": SMALL}})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"lines.linewidth: thick\n", "lines.linewidth"),
        (b"lines.linewdth: 2\n", "lines.linewdth"),
        (b"no colon here\n", "colon"),
        (b"text.usetex: True\n", "text.usetex"),
        (b"font.family: \xff\xfe\n", "cannot be read"),
    ],
)
def test_a_broken_file_is_refused_until_it_is_mended(tmp_path, content, cause):
    file = tmp_path / "mine.mplstyle"
    file.write_bytes(content)
    with pytest.raises(ConfigError, match=f"figures.style.*{cause}"):
        parse_with(file)
    file.write_text("lines.linewidth: 1\nlines.linewidth: 2  # A key may be repeated.\n")
    parse_with(file)


def test_a_misspelt_name_gets_the_right_one():
    parse_with("grayscale")
    with pytest.raises(ConfigError, match=r"no file 'greyscale'.*grayscale"):
        parse_with("greyscale")

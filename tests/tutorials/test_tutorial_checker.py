"""The harness notices a page that is wrong, and can mend it."""

import pytest
from refresh import refresh
from tutorial import check, read_steps, reads_the_same

PAGE = """\
```sh
mkdir inner
cd inner
```

Save this as `shape.py`:

```python
HEIGHT = 20
```

```python
from PIL import Image, ImageDraw
from shape import HEIGHT

image = Image.new("RGB", (200, 100), "white")
ImageDraw.Draw(image).line([0, 0, 200, HEIGHT], "blue")
image.save("line.png")
```

![A line](page/line.png)

```python
print(image.size)
```

```text
```

<!-- not run: it would fail -->
```sh
false
```

<!-- fails -->
```sh
echo '2 of 3 jobs done, 0:15'
seq 5
ls shape.py
false
```

```text
any line
...
```
"""


@pytest.fixture
def follow(tmp_path, tmp_path_factory):
    """Return a function that checks a text as the page, beside the page's stored pictures."""

    def follow(text):
        (tmp_path / "page.md").write_text(text)
        check(read_steps(tmp_path / "page.md"), tmp_path_factory.mktemp("scratch"))

    return follow


def test_a_refreshed_page_passes_until_its_output_or_its_figure_changes(tmp_path, follow):
    page = tmp_path / "page.md"
    page.write_text(PAGE)
    refresh(page, tmp_path)
    text = page.read_text()
    assert text == PAGE.replace("text\n```", "text\n(200, 100)\n```").replace("any line", "1")

    follow(text)
    with pytest.raises(AssertionError, match="but the page shows"):
        follow(text.replace("print(image.size)", "print(image.width)"))
    with pytest.raises(AssertionError, match="is not the figure that was made"):
        follow(text.replace("HEIGHT = 20", "HEIGHT = 22"))


def test_a_picture_from_another_matplotlib_is_not_compared(tmp_path, follow, monkeypatch):
    page = tmp_path / "page.md"
    page.write_text(PAGE)
    refresh(page, tmp_path)

    monkeypatch.setattr("tutorial.RENDERER", "Matplotlib 99")
    with pytest.warns(UserWarning, match="line.png was drawn by Matplotlib .* is not compared"):
        follow(page.read_text().replace("HEIGHT = 20", "HEIGHT = 22"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("```sh\nfalse\ntrue\n```\n", "ended with the status 1"),
        ("This writes `out.csv`:\n\n```sh\nfalse\n```\n", "ended with the status 1"),
        ("<!-- fails -->\n```sh\ntrue\n```\n", "ended with the status 0"),
        ("![A figure](page/absent.png)\n", "made 0 files named absent.png"),
        ("```sh\necho 1\n```\n\nIt prints:\n\n```text\n2\n```\n", "line 7: this block is no file"),
        ("1. Run this.\n\n   ```sh\n   false\n   ```\n", "at the beginning of a line"),
    ],
)
def test_a_wrong_page_is_refused(follow, text, cause):
    with pytest.raises((AssertionError, ValueError), match=cause):
        follow(text)


@pytest.mark.parametrize(
    ("shown", "printed", "is_same"),
    [
        ("rrg  86,372.62", "rrg 86,372.63", True),
        ("169,374", "169,374.1", True),
        ("done in 0.6 s", "done in 12 s", True),
        ("86,372.62", "86,372.65", False),
        ("26.0", "26.1", False),
        ("1,000 rows", "1,001 rows", False),
        ("-0.1234", "0.1234", False),
        ("holds: 3", "fails: 3", False),
        ("holds: 3", "holds: 3\nA new note", False),
    ],
)
def test_only_spacing_times_and_last_digits_may_vary(shown, printed, is_same):
    assert reads_the_same(shown, printed) == is_same

import sys
import warnings
from types import SimpleNamespace

import matplotlib
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure
from pypdf import PdfReader

from weaksub.pipeline.plots.saving import render

OFFERED = {"trace": "trace.csv", "swept": ["noise"]}


def draw_and_save(module, offered, pdf, png):
    contents, notes = render(module, offered, ["pdf", "png"])
    pdf.write_bytes(contents[0])
    png.write_bytes(contents[1])
    return notes


@pytest.fixture
def save(tmp_path, monkeypatch):
    def save(**contents):
        monkeypatch.setitem(sys.modules, "my_figure", SimpleNamespace(**contents))
        files = tmp_path / "a.pdf", tmp_path / "a.png"
        draw_and_save("my_figure", OFFERED, *files)
        return [file.read_bytes() for file in files]

    return save


def test_draw_gets_what_it_names_and_the_theme(save):
    def draw(*, swept, size=1):
        assert (swept, matplotlib.rcParams["pdf.fonttype"]) == (["noise"], 42)
        return Figure((size, size))

    pdf, png = save(draw=draw)
    assert pdf.startswith(b"%PDF")
    assert b"CreationDate" not in pdf
    assert png.startswith(b"\x89PNG")


def test_kwargs_get_everything(save):
    def draw(trace, *unused, **others):
        assert {"trace": trace, **others} == OFFERED
        return Figure((1, 1))

    save(draw=draw)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ({}, "my_figure has no function `draw`"),
        ({"draw": lambda tarce: Figure()}, "asks for 'tarce'.*choose from trace, swept"),
        ({"draw": lambda: None}, "must return a Matplotlib Figure, not NoneType"),
    ],
)
def test_a_mistake_in_the_module_is_named(save, contents, cause):
    with pytest.raises(ValueError, match=cause):
        save(**contents)


SCRIPT_A = "\N{MATHEMATICAL SCRIPT CAPITAL A}"  # Of Matplotlib's own fonts, only STIX has it.


def notes_on_title(title, folder, monkeypatch, installed_fonts):
    """Save a figure with this title, and return the notes. Any warning is an error."""
    figure = Figure((3, 1))
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: installed_fonts)

    def draw():
        figure.suptitle(title, fontfamily="DejaVu Sans")
        figure.supxlabel("plain")
        return figure

    monkeypatch.setitem(sys.modules, "my_figure", SimpleNamespace(draw=draw))
    with warnings.catch_warnings(action="error"):
        return draw_and_save("my_figure", {}, folder / "a.pdf", folder / "a.png")


@pytest.mark.parametrize("title", ["年齢 (years)", "आयु", SCRIPT_A])
def test_text_that_no_font_can_draw_gets_one_note(tmp_path, monkeypatch, title):
    [note] = notes_on_title(title, tmp_path, monkeypatch, installed_fonts=[])
    assert f"all of '{title}', so" in note
    assert "install a font" in note
    assert "Boxes stand for" in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()


def test_any_installed_font_that_has_the_character_is_used(tmp_path, monkeypatch):
    stix = f"{matplotlib.get_data_path()}/fonts/ttf/STIXGeneral.ttf"
    (tmp_path / "broken.ttf").write_text("not a font")
    installed_fonts = [str(tmp_path / "broken.ttf"), stix]
    assert notes_on_title(SCRIPT_A, tmp_path, monkeypatch, installed_fonts) == []
    assert b"STIXGeneral" in (tmp_path / "a.pdf").read_bytes()


def test_other_warnings_are_still_shown(save):
    def draw():
        warnings.warn("my own", stacklevel=1)
        return Figure((1, 1))

    with pytest.warns(UserWarning, match="my own"):
        save(draw=draw)

import numpy as np
import pytest
from PIL import ExifTags, Image
from skimage import data

from weaksub.problems.readers import photo
from weaksub.problems.vision.superpixels import segment

GREY = np.kron([[0, 80, 120], [160, 200, 255]], np.ones((16, 16))).astype(np.uint8)
COLOUR = np.dstack([GREY, GREY[::-1], GREY[:, ::-1]])


@pytest.fixture
def read(tmp_path):
    def read(image, name, **options):
        image.save(tmp_path / name, **options)
        return np.array(photo.read_photo(tmp_path / name, lambda note: None), dtype=int)

    return read


@pytest.mark.parametrize(
    ("mode", "name"), [("RGB", "a.png"), ("P", "a.gif"), ("RGBA", "a.png"), ("CMYK", "a.tiff")]
)
def test_colour_modes(read, mode, name):
    image = Image.fromarray(COLOUR).convert(mode, palette=Image.Palette.ADAPTIVE)
    np.testing.assert_array_equal(read(image, name), COLOUR)


def test_a_cmyk_jpeg(read):
    pixels = read(Image.fromarray(COLOUR).convert("CMYK"), "a.jpg", quality=100)
    np.testing.assert_allclose(pixels, COLOUR, atol=2)


@pytest.mark.parametrize("name", ["a.png", "a.tiff"])
@pytest.mark.parametrize("pixels", [GREY, GREY.astype(np.uint16) * 257], ids=["8-bit", "16-bit"])
def test_grey(read, pixels, name):
    np.testing.assert_array_equal(read(Image.fromarray(pixels), name), np.dstack([GREY] * 3))


def test_what_is_transparent_is_white(read):
    assert read(Image.new("RGBA", (2, 1), (9, 9, 9, 0)), "a.png").tolist() == [[[255] * 3] * 2]


def test_exif_rotation(read):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6  # a viewer turns it clockwise
    pixels = read(Image.fromarray(np.rot90(COLOUR)), "a.jpg", exif=exif, quality=100, subsampling=0)
    np.testing.assert_allclose(pixels, COLOUR, atol=2)


def test_a_large_photo_is_shrunk_and_not_cropped(read):
    pixels = read(Image.fromarray(COLOUR).resize((6000, 1500), Image.Resampling.NEAREST), "a.jpg")
    assert pixels.shape == (256, 1024, 3)
    np.testing.assert_allclose(pixels[[0, -1], [0, -1]], COLOUR[[0, -1], [0, -1]], atol=3)


def test_the_limit(read, monkeypatch):
    monkeypatch.setattr(photo, "MAX_PIXELS", 1000)
    with pytest.raises(ValueError, match=r"a\.png has 48×32 pixels; the limit is 1,000"):
        read(Image.fromarray(COLOUR), "a.png")


def test_a_cut_off_file_is_named(tmp_path):
    Image.fromarray(data.chelsea()).save(path := tmp_path / "cat.jpg")
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(ValueError, match=r"cat\.jpg cannot be read as a photo"):
        photo.read_photo(path, pytest.fail)


@pytest.mark.parametrize("count", [9, 25])
def test_there_are_exactly_the_superpixels_asked_for(count):
    cat = np.array(Image.fromarray(data.chelsea()).resize((224, 224)))
    assert np.unique(segment(cat, count, 10, lambda note: None)).tolist() == list(range(count))


def test_superpixels_that_cannot_be_had_are_counted():
    with pytest.raises(ValueError, match="exactly 23; there are 16 or 25 at the nearest"):
        segment(np.zeros((100, 100, 3), np.uint8), 23, 10, pytest.fail)

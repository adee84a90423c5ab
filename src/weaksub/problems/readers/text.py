"""From a file's bytes to text: the one place that unzips and decodes."""

import codecs
import gzip
import re
import zlib
from collections.abc import Callable
from pathlib import Path

Note = Callable[[str], None]  # takes something that the user should hear about a reading

MAX_BYTES = 500_000_000
MARKS = {  # the longer marks first: UTF-32's begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_text(path: Path, note: Note, encoding: str | None = None) -> str:
    """The text, with every line ending as \\n. `encoding` is for a file that declares none."""
    data = _read_bytes(path)
    declared = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    encoding = declared or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        place = f"{path}, line {data.count(10, 0, error.start) + 1}"
        if encoding:
            raise ValueError(f"{place}: this is not valid {encoding}") from None
        text = _western(data, place)
        note(f"{path} is not UTF-8, and was read as Windows-1252")
    if "\0" in text:
        raise ValueError(f"{path} is not a text file")
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path) -> bytes:
    too_large = ValueError(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB")
    if path.stat().st_size > MAX_BYTES:
        raise too_large
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            with gzip.open(path) as file:
                data = file.read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"{path} is a damaged gzip file: {error}") from None
        if len(data) > MAX_BYTES:
            raise too_large
    return data


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    for encoding, high_bytes in ("utf-16-le", head[1::2]), ("utf-16-be", head[::2]):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def _western(data: bytes, place: str) -> str:
    beyond_ascii = re.sub("[\0-\x7f]+", "", data.decode("utf-8", errors="replace"))
    if 2 * beyond_ascii.count("\ufffd") <= len(beyond_ascii):
        raise ValueError(f"{place}: this is not valid UTF-8, as the rest of the file is")
    text = data.decode("cp1252", errors="replace")
    # Western words have accents here and there. Whole words of them are another alphabet.
    if re.search("\ufffd|[^\0-\x7f]{4}", text):
        raise ValueError(
            f"{place}: this is neither UTF-8 nor Western European text. Save the file as UTF-8, "
            "or for a table name its code page, as in `encoding: cp1251`"
        )
    return text

"""Read a file as text: unzip it, detect its encoding, and normalize its line endings.

The encoding is the first of these that applies:

1. The one that a byte-order mark (BOM), at the start of the file, declares.
2. The one that the user named.
3. UTF-16, if the file has the many zero bytes that are typical of it.
4. UTF-8, if the file is valid UTF-8.
5. Windows-1252, in which Excel saves CSV files in Western countries, if the result is plausible.
"""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from weaksub.notes import Note
from weaksub.setting_names import setting

# The largest file that is read, before and after unzipping. All of it is held in memory.
MAX_BYTES = 500_000_000

GZIP_SIGNATURE = b"\x1f\x8b"  # The first bytes of every gzip file.
UTF16_SAMPLE_BYTES = 2000  # How much of a file is examined for the zero bytes of UTF-16.

# UTF-32 comes first, because its little-endian BOM starts with that of UTF-16.
ENCODING_BY_BOM = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}

DECODED_BOM = "\ufeff"  # Decoding as UTF-8 leaves the BOM in the text, as this character.
DOS_END_OF_FILE = "\x1a"  # Ctrl-Z, with which some old programs end a file.
UNDECODABLE = "\ufffd"  # What `decode(errors="replace")` puts in the place of invalid bytes.

ASCII_RUN = re.compile("[\0-\x7f]+")  # One or more ASCII characters.
NON_ASCII_WORD = re.compile("[^\0-\x7f]{4}")  # Four characters in a row that are not ASCII.


def read_text(path: Path, note: Note, encoding: str | None = None) -> str:
    """Return the text of a plain or gzipped file, with a line feed as every line's ending.

    `encoding` is the user's choice, which a BOM overrides. Raise ValueError if the file is too
    large, is damaged, is not text, or is in an encoding that cannot be detected.
    """
    data = _read_bytes(path)
    encoding = _encoding_from_bom(data) or encoding or _detect_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        place = f"{path}, line {line}"
        if encoding:
            raise ValueError(f"{place}: this is not valid {encoding}") from None
        if b"\0" in data:  # No advice on encodings would help with a binary file.
            raise ValueError(f"{path} is not a text file") from None
        text = _decode_windows_1252(data, place)
        note(f"{path} is not UTF-8, and was read as Windows-1252")
    if "\0" in text:
        raise ValueError(f"{path} is not a text file")
    text = text.lstrip(DECODED_BOM).removesuffix(DOS_END_OF_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path) -> bytes:
    """Return the file's bytes, unzipped if they are gzip data, whatever the file is called."""
    too_large = ValueError(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB")
    if path.stat().st_size > MAX_BYTES:
        raise too_large
    data = path.read_bytes()
    if not data.startswith(GZIP_SIGNATURE):
        return data
    try:
        with gzip.open(path) as file:
            # One byte past the limit shows that a file is too large, without unzipping all of it.
            data = file.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{path} is a damaged gzip file: {error}") from None
    if len(data) > MAX_BYTES:
        raise too_large
    return data


def _encoding_from_bom(data: bytes) -> str | None:
    """Return the encoding that the BOM of `data` declares, or None if there is no BOM."""
    for bom, encoding in ENCODING_BY_BOM.items():
        if data.startswith(bom):
            return encoding
    return None


def _detect_utf16(data: bytes) -> str | None:
    """Return the variant of UTF-16 that `data` appears to be in, or None if it is not UTF-16.

    UTF-16 writes an ASCII character as two bytes, of which one is zero: "a" is 61 00 in
    little-endian order, and 00 61 in big-endian order. Text in one-byte encodings or in UTF-8
    has no zero bytes. So the data counts as UTF-16 if more than half of the bytes at the odd
    positions, or at the even positions, are zero.
    """
    sample = data[:UTF16_SAMPLE_BYTES]
    half_of_the_pairs = len(sample) / 4
    if sample[1::2].count(0) > half_of_the_pairs:
        return "utf-16-le"
    if sample[::2].count(0) > half_of_the_pairs:
        return "utf-16-be"
    return None


def _decode_windows_1252(data: bytes, place: str) -> str:
    """Decode bytes that are not valid UTF-8 as Windows-1252, if the result is plausible.

    Nearly any bytes are valid Windows-1252, so two checks guard against garbled text. Each raises
    a ValueError that starts with `place`, the file and line of the first byte that is not UTF-8.
    """
    # If at least half of the non-ASCII characters are valid UTF-8, the file is damaged UTF-8.
    # Windows-1252 would turn each "ö" in it into "Ã¶".
    non_ascii = ASCII_RUN.sub("", data.decode("utf-8", errors="replace"))
    if 2 * non_ascii.count(UNDECODABLE) <= len(non_ascii):
        raise ValueError(f"{place}: this is not valid UTF-8, as the rest of the file is")

    # Western words have an accent here and there, as "größe" does. A whole word of accented
    # letters comes from another alphabet's code page: the Russian "рост" would read as "ðîñò".
    text = data.decode("cp1252", errors="replace")
    if UNDECODABLE in text or NON_ASCII_WORD.search(text):
        raise ValueError(
            f"{place}: this is neither UTF-8 nor Western European text. Save the file as UTF-8, "
            f"or for a table name its code page, as in {setting('encoding', 'cp1251')}"
        )
    return text

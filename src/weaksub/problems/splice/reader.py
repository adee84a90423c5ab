"""Reading nucleotide sequences of true splice sites, and of *decoys* that only look like them.

A file is either in FASTA format, where a header line that starts with ">" precedes each sequence,
or has one sequence on each line. Spaces, empty lines and comment lines are skipped. Letters may be
in either case, and RNA's U is read as T. All sequences must have the same length.
"""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from weaksub.arrays import Mask
from weaksub.notes import Note
from weaksub.problems.readers.text import read_text

# One row for each sequence, with the ASCII code of A, C, G or T at each position.
Sequences = NDArray[np.uint8]

VALID_LETTERS = "ACGTUacgtu"
COMMENT_MARKS = ";#"


class Sites(NamedTuple):
    """Sequences, and for each whether it is a true splice site or a decoy."""

    sequences: Sequences
    is_true: Mask


class _RawSequences(NamedTuple):
    """The sequences of a file as they are written, and the number of the line where each starts."""

    sequences: list[str]
    line_numbers: list[int]


def read_sites(files: list[Path], note: Note, kept: slice = slice(None)) -> Sites:
    """Return the sequences in the files, and which of them are true sites.

    Parameters
    ----------
    files : list of Path
        A file of true sites and a file of decoys. Or a single test file of the data set MEMset,
        whose headers tell the two apart.
    note : callable
        It is called with each message for the user, such as a guess at a file's encoding.
    kept : slice, optional
        The sequences to keep of each file. By default all are kept.
    """
    if len(files) == 1:
        return _read_memset_test_file(files[0], note, kept)

    true_file, decoy_file = files
    true_sites = _parse_sequences(read_text(true_file, note), true_file)[kept]
    decoys = _parse_sequences(read_text(decoy_file, note), decoy_file)[kept]
    if true_sites.shape[1] != decoys.shape[1]:
        raise ValueError(
            f"the sequences have {true_sites.shape[1]} letters in {true_file}, "
            f"but {decoys.shape[1]} in {decoy_file}"
        )
    # The slice starts at the user's setting `offset`, which may lie beyond a short file's end.
    if len(true_sites) == 0:
        raise ValueError(f"`offset` leaves no sequence of {true_file}")
    if len(decoys) == 0:
        raise ValueError(f"`offset` leaves no sequence of {decoy_file}")

    sequences = np.concatenate((true_sites, decoys))
    is_true = np.arange(len(sequences)) < len(true_sites)
    return Sites(sequences, is_true)


def _read_memset_test_file(path: Path, note: Note, kept: slice) -> Sites:
    """Return the sites of a FASTA file in which each header is a digit, and 0 marks a decoy."""
    text = read_text(path, note)
    header_digits = np.array(re.findall(r"^> *(\d)", text, re.MULTILINE))
    sequences = _parse_sequences(text, path)
    is_true = header_digits != "0"
    return Sites(sequences[kept], is_true[kept])


def _parse_sequences(text: str, path: Path) -> Sequences:
    """Return the sequences in a file's text as an array. Error messages name the file's `path`."""
    raw = _split_into_sequences(text, path)
    if not any(raw.sequences):
        raise ValueError(f"{path} holds no sequences")
    length = _common_length(raw, path)
    letters = "".join(raw.sequences).upper().replace("U", "T")
    return np.frombuffer(letters.encode(), dtype=np.uint8).reshape(-1, length)


def _split_into_sequences(text: str, path: Path) -> _RawSequences:
    """Return the letters of each sequence in the text, or raise a ValueError at the first bad line.

    A FASTA sequence may run over several lines. A header with no letters gives an empty sequence.
    """
    is_fasta = re.search(r"^\s*>", text, re.MULTILINE) is not None
    sequences: list[str] = []
    line_numbers: list[int] = []
    for line_number, spaced_line in enumerate(text.split("\n"), start=1):
        line = "".join(spaced_line.split())
        if not line or line[0] in COMMENT_MARKS:
            continue

        is_header = line[0] == ">"
        if is_header or not is_fasta:  # A new sequence starts on this line.
            sequences.append("")
            line_numbers.append(line_number)
        if is_header:
            continue

        if not sequences:
            raise ValueError(f"{path}, line {line_number}: text stands before the first header")
        from_first_invalid = line.lstrip(VALID_LETTERS)
        if from_first_invalid:
            raise ValueError(
                f"{path}, line {line_number}: '{from_first_invalid[0]}' is not A, C, G, T or U"
            )
        sequences[-1] += line
    return _RawSequences(sequences, line_numbers)


def _common_length(raw: _RawSequences, path: Path) -> int:
    """Return the length that all the sequences share.

    If they differ, the most frequent length is taken to be right, and a ValueError names the first
    sequence that has another.
    """
    length_counts = Counter(len(sequence) for sequence in raw.sequences if sequence)
    length, _count = length_counts.most_common(1)[0]
    for line_number, sequence in zip(raw.line_numbers, raw.sequences, strict=True):
        if len(sequence) != length:
            raise ValueError(
                f"{path}, line {line_number}: this sequence has {len(sequence)} letters, "
                f"but most have {length}"
            )
    return length

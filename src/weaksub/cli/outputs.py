"""Check and write the files that a user has asked a subcommand for.

They are checked before any work is done, so that a mistake costs no time, and so that no input is
ever replaced. Two paths count as one file if they differ only by links or by spelling.
"""

import os
import shutil
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

FIGURE_SUFFIXES = (".png", ".pdf", ".svg")
# A CSV file under a name such as "best.xlsx" would not open. A device such as /dev/stdout has none.
TABLE_SUFFIXES = (".csv", ".txt", "")


@dataclass(frozen=True)
class Outputs:
    """The path of each file to write, or None for one that is not wanted."""

    tables: dict[str, Path]
    """The CSV files, by their flags."""
    figure: Path | None
    config: Path | None

    def check(self, inputs: list[Path]) -> None:
        """Raise ValueError if a file cannot be written, or would replace an input or an output."""
        by_flag = {**self.tables, "--figure": self.figure, "--save-config": self.config}
        wanted = {flag: path for flag, path in by_flag.items() if path is not None}
        for flag, path in wanted.items():
            if any(_is_same_file(path, input_path) for input_path in inputs):
                raise ValueError(f"{flag}: {path} is the input, which it would replace")
            _check_writable(flag, path)
        for first, second in combinations(wanted, 2):
            if _is_same_file(wanted[first], wanted[second]):
                raise ValueError(f"{first} and {second} name the same file, {wanted[second]}")

        for flag, path in self.tables.items():
            if path.suffix.lower() not in TABLE_SUFFIXES:
                raise ValueError(f"{flag}: it writes CSV, so end the name {path} in .csv")
        if self.figure and self.figure.suffix.lower() not in FIGURE_SUFFIXES:
            endings = " or ".join(FIGURE_SUFFIXES)
            raise ValueError(f"--figure: end the name {self.figure} in {endings}")


def deliver(content: bytes, destination: Path) -> None:
    """Write a file's content to its destination. A file there is replaced whole or not at all.

    If `destination` is a symbolic link, the file that it points to is replaced.
    """
    if _is_stream(destination):
        with destination.open("ab") as stream:
            stream.write(content)
        return

    target = Path(os.path.realpath(destination))
    unfinished = target.with_name(f".weaksub-{os.getpid()}.part")
    try:
        unfinished.write_bytes(content)
        if target.exists():
            shutil.copymode(target, unfinished)  # A private file stays private.
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """Return whether the path is a device, a pipe or standard output, which are never replaced."""
    return path.is_char_device() or path.is_fifo() or path == Path("/dev/stdout")


def _is_same_file(first: Path, second: Path) -> bool:
    """Return whether two paths lead to one file, which need not exist yet."""
    if first.exists() and second.exists():
        return first.samefile(second)  # This also sees through hard links.
    # Some file systems ignore letter case. It is safer to refuse than to find out by overwriting.
    return os.path.realpath(first).casefold() == os.path.realpath(second).casefold()


def _check_writable(flag: str, path: Path) -> None:
    """Raise ValueError unless `deliver` will be able to write at `path`."""
    if _is_stream(path):
        return
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise ValueError(f"{flag}: {path} is a folder; name a file")
    if not target.parent.is_dir():
        raise ValueError(f"{flag}: there is no folder {target.parent}")
    is_protected = target.exists() and not os.access(target, os.W_OK)
    if is_protected or not os.access(target.parent, os.W_OK):
        raise ValueError(f"{flag}: you have no permission to write {path}")

"""SHA-256 of files."""

import hashlib
from pathlib import Path

CACHE = Path(".snakemake/weaksub-checksums")
LARGE = 50_000_000  # bytes; smaller files are quicker to read than to worry about


def sha256(path: Path) -> str | None:
    """The checksum, or None if there is no readable file."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def remembered_sha256(path: Path) -> str | None:
    """As `sha256`, but a large file is read only once. No edit can keep a file's ctime."""
    if path.is_dir():
        files = sorted(filter(Path.is_file, path.rglob("*")))
        listed = [(str(file.relative_to(path)), remembered_sha256(file)) for file in files]
        return hashlib.sha256(repr(listed).encode()).hexdigest()
    if not path.is_file():
        return None
    stat = path.stat()
    if stat.st_size < LARGE:
        return sha256(path)
    entry = CACHE / f"{stat.st_ino}-{stat.st_size}-{stat.st_mtime_ns}-{stat.st_ctime_ns}"
    if entry.exists() and len(known := entry.read_text()) == 64:
        return known
    if checksum := sha256(path):
        CACHE.mkdir(parents=True, exist_ok=True)
        entry.write_text(checksum)
    return checksum

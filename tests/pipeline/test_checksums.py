"""The cache of checksums spares reading a large file, and never hides a change to it."""

import hashlib
import os
import time
from pathlib import Path

import pytest

from weaksub.pipeline.sources import checksums


@pytest.fixture
def film(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(checksums, "MIN_CACHED_BYTES", 1)
    Path("frames").mkdir()
    file = Path("frames/film")
    file.write_bytes(b"first")
    return file


def test_an_unchanged_file_is_read_once(film, monkeypatch):
    checksums.cached_sha256(film)
    monkeypatch.delattr(checksums, "sha256")
    assert checksums.cached_sha256(film) == hashlib.sha256(b"first").hexdigest()


def test_an_edit_shows_though_it_keeps_the_size_and_the_time_stamp(film):
    checksums.cached_sha256(film)
    before = film.stat()
    film.write_bytes(b"other")
    os.utime(film, ns=(before.st_atime_ns, before.st_mtime_ns))
    while film.stat().st_ctime_ns == before.st_ctime_ns:  # The file system's clock is coarse.
        time.sleep(0.01)
        os.utime(film, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert checksums.cached_sha256(film) == hashlib.sha256(b"other").hexdigest()


def test_a_half_written_entry_is_not_believed(film):
    checksum = checksums.cached_sha256(film)
    [entry] = checksums.CACHE_FOLDER.iterdir()
    entry.write_text(checksum[:10])
    assert checksums.cached_sha256(film) == checksum


def test_a_folders_checksum_follows_its_names_and_contents(film):
    seen = {checksums.cached_sha256(film.parent)}
    film.write_bytes(b"a longer one")
    seen.add(checksums.cached_sha256(film.parent))
    film.rename("frames/renamed")
    seen.add(checksums.cached_sha256(film.parent))
    assert len(seen) == 3

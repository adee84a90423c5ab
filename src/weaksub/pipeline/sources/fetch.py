"""Getting a source's files into a folder. A file has its name only once it is verified."""

import gzip
import re
import shutil
import tarfile
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import requests
import urllib3

from weaksub.pipeline.jobs.progress import Progress
from weaksub.pipeline.sources.catalog import File, Source
from weaksub.pipeline.sources.checksums import sha256

TIMEOUT = (3, 30)  # seconds to connect, and between two pieces of the answer
ATTEMPTS = 3
PAUSE = 0.5  # seconds before the second attempt, and twice that before the third


class Unreachable(Exception):
    """Its arguments say what went wrong at each place."""


def fetch(source: Source, folder: Path, mirror: str | None, download: bool) -> list[Path]:
    """Try the folder itself, then the mirror, then each address."""
    failures = []
    missing = []
    for file in source.files:
        if (found := sha256(folder / file.name)) != file.sha256:
            missing.append(file)
            failures += [f"{folder / file.name}: wrong checksum"] if found else []

    scratch = folder / f".partial-{source.files[0].name}"
    for wanted, place in _places(source, folder, mirror, download):
        if not missing or (wanted is not source.archive and wanted not in missing):
            continue
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(parents=True)
        try:
            _retrieve(wanted, place, scratch)
            if wanted is source.archive:
                _unpack(scratch / wanted.name, [file.name for file in missing])
            for file in [file for file in missing if sha256(scratch / file.name) == file.sha256]:
                _install(scratch / file.name, folder / file.name)
                missing.remove(file)
        except Unreachable as failure:
            failures.append(f"{place}: {failure}")
        finally:
            shutil.rmtree(scratch)
    if not all(file.optional for file in missing):
        raise Unreachable(*failures)
    return [folder / file.name for file in source.files if file not in missing]


def _places(
    source: Source, folder: Path, mirror: str | None, download: bool
) -> Iterator[tuple[File, str]]:
    files = [source.archive, *source.files] if source.archive else list(source.files)
    if source.archive and (folder / source.archive.name).exists():
        yield source.archive, str(folder / source.archive.name)
    if mirror:
        base = mirror.removeprefix("file://").rstrip("/")
        yield from ((file, f"{base}/{file.name}") for file in files)
    if download:
        yield from ((file, address) for file in files for address in file.addresses)


def _retrieve(file: File, place: str, scratch: Path) -> None:
    if "://" in place:
        _download(file, place, scratch)
    elif (found := sha256(Path(place))) == file.sha256:
        shutil.copyfile(place, scratch / file.name)
    else:
        raise Unreachable("wrong checksum" if found else "no such file")


def _download(file: File, address: str, scratch: Path) -> None:
    """Retries what may pass: a broken transfer or a server's error, but not a missing network."""
    for attempt in range(ATTEMPTS):
        time.sleep(PAUSE * attempt)
        try:
            if _transfer(address, scratch / file.name, file.sha256):
                return
            cause = "wrong checksum"
        except requests.HTTPError as error:
            cause = f"HTTP {error.response.status_code}"
            if error.response.status_code < 500 and error.response.status_code != 429:
                break
        except requests.exceptions.SSLError as error:
            if not (reason := re.search(r"verify failed: ([^(]+)", str(error))):
                raise Unreachable("no secure connection could be agreed") from None
            advice = "REQUESTS_CA_BUNDLE may name your network's own"
            cause = f"its certificate is not trusted ({reason[1].strip()}); {advice}"
            break
        except requests.exceptions.ProxyError:
            raise Unreachable("the proxy failed or refused") from None
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            # Only a connection that was never made carries urllib3's `reason`.
            if error.args and hasattr(error.args[0], "reason"):
                raise Unreachable("no connection") from None
            cause = f"the transfer failed ({type(error).__name__})"
    raise Unreachable(cause)


def _transfer(address: str, path: Path, checksum: str) -> bool:
    """A server may call a .gz file's own compression an encoding, so the raw bytes count too."""
    progress = Progress()
    with requests.get(
        address, headers={"Accept-Encoding": "gzip"}, stream=True, timeout=TIMEOUT
    ) as answer:
        answer.raise_for_status()
        with path.open("wb") as saved:
            for piece in answer.raw.stream(1 << 16, decode_content=False):
                saved.write(piece)
                progress(f"{saved.tell() / 1e6:.0f} MB")
    if sha256(path) != checksum and "gzip" in answer.headers.get("Content-Encoding", ""):
        with suppress(gzip.BadGzipFile, EOFError, zlib.error):
            path.write_bytes(gzip.decompress(path.read_bytes()))
    return sha256(path) == checksum


def _unpack(archive: Path, names: list[str]) -> None:
    """Writes only the members with these names, and never to a path that the archive gives."""
    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            for path in zipped.namelist():
                if (name := PurePosixPath(path).name) in names:
                    archive.with_name(name).write_bytes(zipped.read(path))
        return
    with tarfile.open(archive) as tarred:
        for member in tarred:
            name = PurePosixPath(member.name).name
            if name in names and member.isfile() and (content := tarred.extractfile(member)):
                archive.with_name(name).write_bytes(content.read())


def _install(verified: Path, destination: Path) -> None:
    if other := sha256(destination):  # someone put it there, so it is kept
        destination.rename(destination.with_name(f"{destination.name}.mismatch-{other[:8]}"))
    verified.rename(destination)

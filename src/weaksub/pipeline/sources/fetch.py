"""Put verified copies of a public data set's files into a folder.

A `Source` lists the files with their checksums, and may have an *archive* that holds them all. A
*location* is a path or a URL at which a file or an archive may be. A *mirror* is a folder or a URL,
named by the user, that holds them under their usual names.

Whatever is retrieved goes into a scratch folder first. A file is moved to its final name only once
its checksum matches, so an interrupted or corrupt download is never mistaken for the data.
"""

import gzip
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from weaksub.pipeline.sources.catalog import File, Source
from weaksub.pipeline.sources.checksums import sha256
from weaksub.pipeline.sources.download import DownloadError, download_file
from weaksub.pipeline.sources.mirror import Location, locate_in_mirror
from weaksub.secrets import without_secrets

MAX_UNPACKED_BYTES = 10**8  # No gzipped file of the catalog is nearly so long.


class Unreachable(Exception):
    """A file could not be obtained. Each argument says what went wrong at one location.

    No argument holds a password or a token, so all may be printed and saved.
    """


def fetch(source: Source, folder: Path, mirror: str | None, download: bool) -> list[Path]:
    """Make sure that `folder` holds the files of `source`, and return their paths.

    A file is looked for in the folder itself, then in the mirror, and then at its public URLs.

    Parameters
    ----------
    source : Source
        The files, with their checksums and public URLs.
    folder : Path
        Where the files belong.
    mirror : str or None
        A folder or a URL that holds the files or their archive. The URL may hold a name and a
        password, or a query, which is then sent with the request for each file.
    download : bool
        Whether the public URLs may be tried. The mirror is tried in any case.

    Returns
    -------
    list of Path
        The files, in the source's order. An optional file that could not be obtained is left out.

    Raises
    ------
    Unreachable
        If a file that is not optional could not be obtained.
    """
    failures = []
    missing = []
    for file in source.files:
        checksum = sha256(folder / file.name)
        if checksum != file.sha256:
            missing.append(file)
            if checksum is not None:
                failures.append(f"{folder / file.name}: wrong checksum")

    # Each source has a scratch folder to itself, since several may be fetched at the same time.
    scratch = folder / f".partial-{source.files[0].name}"
    for candidate, location in _candidates(source, folder, mirror, download):
        if not missing:
            break
        is_archive = candidate is source.archive
        if not is_archive and candidate not in missing:
            continue
        shutil.rmtree(scratch, ignore_errors=True)  # A job that was killed may have left it.
        scratch.mkdir(parents=True)
        try:
            _retrieve(candidate, location, scratch)
            if is_archive:
                _unpack(scratch / candidate.name, [file.name for file in missing])
            missing = _install_verified(missing, scratch, folder)
        except (Unreachable, DownloadError) as failure:
            failures.append(f"{location.description}: {failure}")
        finally:
            shutil.rmtree(scratch)

    if any(not file.optional for file in missing):
        raise Unreachable(*failures)
    return [folder / file.name for file in source.files if file not in missing]


def _candidates(
    source: Source, folder: Path, mirror: str | None, download: bool
) -> Iterator[tuple[File, Location]]:
    """Yield the archive and the files, each with a location, in the order in which to try them."""
    files = list(source.files)
    if source.archive is not None:
        files.insert(0, source.archive)
    for file in files:
        packed_names = file.names if file is source.archive else file.names[1:]
        for path in (folder / name for name in packed_names):
            if path.exists():
                yield file, Location(path, str(path))
    if mirror:
        for file in files:
            for name in file.names:
                yield file, locate_in_mirror(mirror, name)
    if download:
        for file in files:
            for url in file.addresses:
                yield file, Location(url, without_secrets(url))


def _retrieve(file: File, location: Location, scratch: Path) -> None:
    """Download or copy `file` into `scratch`.

    Unless its checksum matches, raise DownloadError for a URL, and Unreachable for a path.
    """
    destination = scratch / file.name
    if file.is_gzipped:
        _retrieve_gzipped(file, location, destination)
        return
    if not isinstance(location.address, Path):
        download_file(location.address, destination, file.sha256)
        return
    checksum = sha256(location.address)
    if checksum is None:
        raise Unreachable("no such file")
    if checksum != file.sha256:
        raise Unreachable("wrong checksum")
    shutil.copyfile(location.address, destination)


def _retrieve_gzipped(file: File, location: Location, destination: Path) -> None:
    """Do as `_retrieve` does, for a file that may be packed. Only its content has a checksum."""
    if not isinstance(location.address, Path):
        download_file(location.address, destination, checksum=None)
    elif sha256(location.address) is None:
        raise Unreachable("no such file")
    else:
        shutil.copyfile(location.address, destination)
    try:
        with gzip.open(destination) as packed:
            content = packed.read(MAX_UNPACKED_BYTES)
        destination.write_bytes(content)
    except (OSError, EOFError, zlib.error):
        pass  # It was not packed, or it is damaged, which the checksum tells apart.
    if sha256(destination) != file.sha256:
        raise Unreachable("wrong checksum")


def _unpack(archive: Path, names: list[str]) -> None:
    """Extract the members that have these file names from a zip or tar archive, into its folder.

    The folders in a member's path are disregarded, so a path like "../x" cannot write elsewhere.
    """
    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zip_file:
            for member_path in zip_file.namelist():
                name = PurePosixPath(member_path).name
                if name in names:
                    (archive.parent / name).write_bytes(zip_file.read(member_path))
        return
    with tarfile.open(archive) as tar_file:
        for member in tar_file:
            name = PurePosixPath(member.name).name
            if name not in names or not member.isfile():
                continue
            content = tar_file.extractfile(member)
            if content is not None:
                (archive.parent / name).write_bytes(content.read())


def _install_verified(files: list[File], scratch: Path, folder: Path) -> list[File]:
    """Move those of `files` that lie in `scratch`, with the right checksum, into `folder`.

    Return the other files, which are still missing.
    """
    still_missing = []
    for file in files:
        retrieved = scratch / file.name
        if sha256(retrieved) == file.sha256:
            _set_aside(folder / file.name)
            retrieved.rename(folder / file.name)
        else:
            still_missing.append(file)
    return still_missing


def _set_aside(path: Path) -> None:
    """Rename the file at `path`, if there is one, so that a user's file is never overwritten."""
    checksum = sha256(path)
    if checksum is not None:
        path.rename(path.with_name(f"{path.name}.mismatch-{checksum[:8]}"))

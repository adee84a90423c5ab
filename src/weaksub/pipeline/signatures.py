"""Records, beside each output, what its job was told, so that the results can speak for themselves.

A job's *signature* is a digest of its arguments, its code and the user's files that it reads.
`weaksub.pipeline.planning.freshness` compares it with the one that the job would get now.
"""

from pathlib import Path


def write_signature(output: Path, signature: str) -> None:
    """Record the signature of the job that has just made this file."""
    file = _signature_file(output)
    file.parent.mkdir(exist_ok=True)
    file.write_text(signature)


def read_signature(output: Path) -> str | None:
    """Return the signature of the job that made this file, or None if none was recorded."""
    try:
        return _signature_file(output).read_text()
    except OSError:
        return None


def _signature_file(output: Path) -> Path:
    """Return where an output's signature is kept. Its name does not look like a result's."""
    return output.parent / ".signatures" / output.name.replace(".", "_")

"""Names a setting in a message, in the way in which the reader would give it.

The same message may go to someone who wrote a config, and to someone who typed flags. So it asks
`setting` for each key that it mentions. Nothing is replaced in a finished message, where a user's
own text could be mistaken for a key.
"""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_reader_uses_flags = ContextVar("reader_uses_flags", default=False)


def setting(key: str, value: str = "") -> str:
    """Return a key, perhaps with a value in YAML, quoted for a message.

    >>> setting("missing", "drop")
    '`missing: drop`'
    >>> with named_as_flags():
    ...     setting("ignore", "[column 3]")
    "`--ignore 'column 3'`"
    """
    if not _reader_uses_flags.get():
        return f"`{key}: {value}`" if value else f"`{key}`"
    words = [flag_of(key)]
    if value:
        words.append(value.strip('[]"'))  # These are YAML's marks.
    return f"`{shlex.join(words)}`"


def flag_of(key: str) -> str:
    """Return the flag for a key: "--cv-time" for "cv_time"."""
    return "--" + key.replace("_", "-")


@contextmanager
def named_as_flags() -> Iterator[None]:
    """Make `setting` return flags while the block runs."""
    token = _reader_uses_flags.set(True)
    try:
        yield
    finally:
        _reader_uses_flags.reset(token)

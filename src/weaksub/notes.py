"""The type of a function that passes a remark on to the user, which many steps are handed."""

from collections.abc import Callable

Note = Callable[[str], None]


def discard_note(text: str) -> None:
    """Take a remark that the user is not to get.

    Parameters
    ----------
    text : str
        The remark.
    """

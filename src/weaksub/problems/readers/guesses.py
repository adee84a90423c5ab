"""Every guess about a file's layout goes through here, so that all follow the same rules.

A guess says what it saw. On strong evidence it refuses the file or skips some rows, and otherwise
it only leaves a note. The user can overrule any kind of guess with the setting `overrule`.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BeforeValidator

from weaksub.notes import Note
from weaksub.problems.settings import as_list
from weaksub.setting_names import setting

Kind = Literal["title", "header", "subheader", "summary", "footnote", "formulas"]
Overruled = Annotated[list[Kind], BeforeValidator(as_list)]

# What the reader does instead, if a kind of guess is overruled.
ALTERNATIVES: dict[Kind, str] = {
    "title": "takes the first line as the header",
    "header": "takes those numbers as names",
    "subheader": "takes it as data",
    "summary": "takes it as data",
    "footnote": "keeps such rows",
    "formulas": "takes the zeros",
}
OVERRULE_HELP = (
    "Guesses about the file's layout that are wrong: that lines above the header are a `title`, "
    "that a first row of numbers is no `header`, that a row is a `subheader` (such as units), a "
    "`summary` or a `footnote`, or that `formulas` were never calculated."
)


@dataclass(frozen=True)
class Guess:
    """A suspicion that some part of a file is not what it would be taken for."""

    kind: Kind
    saw: str
    """The place and the evidence, and what the user might do about it."""
    action: Literal["refuse", "skip", "note"]
    rows: Collection[int] = ()
    """The positions of the rows that are no data, if the guess is right."""
    column: int | None = None
    """The position of the one column that it concerns. It does not matter if that is not used."""


class Guesses:
    """Acts on guesses, apart from those of the kinds that the user has overruled."""

    def __init__(self, note: Note, overruled: Collection[str] = ()) -> None:
        self._note = note
        self._overruled = overruled
        self.refusals: list[str] = []

    def allows(self, kind: Kind) -> bool:
        """Return whether guesses of this kind may be made."""
        return kind not in self._overruled

    def weigh(self, guesses: Collection[Guess]) -> list[int]:
        """Note each guess or add it to `refusals`, and return the rows that are not to be read."""
        left_out: list[int] = []
        for guess in guesses:
            if not self.allows(guess.kind):
                continue
            text = guess.saw
            if guess.action != "note":
                text += f". {setting('overrule', guess.kind)} {ALTERNATIVES[guess.kind]}"
            if guess.action == "refuse":
                self.refusals.append(text)
            else:
                self._note(text)
            if guess.action != "note":
                left_out += guess.rows
        return left_out

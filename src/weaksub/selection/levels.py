"""The rules for the *levels* of a text column, its distinct values, in files and in frames."""

from collections.abc import Iterable

from weaksub.names import fold

# Spellings of yes and of no, in lower case: English, German, French and Spanish.
YES = {"yes", "y", "true", "t", "ja", "oui", "sí", "si", "wahr", "vrai"}
NO = {"no", "n", "false", "f", "nein", "non", "falsch", "faux"}


def merged_answers(levels: Iterable[str]) -> dict[str, str]:
    """Return "yes" or "no" for each level, if the levels are those two in several spellings.

    For any other levels the result is empty. Two levels are never renamed.

    >>> merged_answers(["Yes", "Y", "no"])
    {'Yes': 'yes', 'Y': 'yes', 'no': 'no'}
    """
    folded = {level: fold(level) for level in levels}
    answers = set(folded.values())
    if len(folded) <= 2 or not answers <= YES | NO:
        return {}
    if len(answers) > 2 and all(len(answer) == 1 for answer in answers):
        return {}  # Three or more bare letters, such as T, N and F, may mean anything.
    if answers.isdisjoint(YES) or answers.isdisjoint(NO):
        return {}
    return {level: "yes" if answer in YES else "no" for level, answer in folded.items()}

"""Writes any text so that LaTeX prints it, with no package and under any engine."""

import unicodedata

SPECIAL = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"${character}$" for character in "<>|"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': "''",
    "`": "{`}",  # After ! or ?, it would make a ligature.
    "–": "--",
    "—": "---",
    "‘": "{`}",
    "’": "'",
    "“": "{``}",
    "”": "''",
    "…": r"\dots{}",
    "−": "$-$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "±": r"$\pm$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "→": r"$\to$",
    "²": "$^2$",
    "³": "$^3$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
    "ε": r"$\varepsilon$",
    "ϵ": r"$\epsilon$",
    "φ": r"$\varphi$",
    "ϕ": r"$\phi$",
    "λ": r"$\lambda$",
    "Λ": r"$\Lambda$",
    "µ": r"$\mu$",
}
# LaTeX's command for each of these letters is the last word of its name in Unicode.
for letter in "αβγδζηθικμνξπρστυχψω":
    SPECIAL[letter] = f"$\\{unicodedata.name(letter).split()[-1].lower()}$"
for letter in "ΓΔΘΞΠΣΥΦΨΩ":
    SPECIAL[letter] = f"$\\{unicodedata.name(letter).split()[-1].title()}$"

ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0306": "u",
    "\u0308": '"',
    "\u030a": "r",
    "\u030c": "v",
    "\u0327": "c",
}


def escape(text: str) -> str:
    r"""Return the text for LaTeX. A character that plain LaTeX lacks becomes its code point.

    >>> print(escape("50% & ε_1, Zürich, 中"))
    50\% \& $\varepsilon$\_1, Z\"{u}rich, [U+4E2D]
    """
    return "".join(map(_escape_character, " ".join(unicodedata.normalize("NFC", text).split())))


def _escape_character(character: str) -> str:
    if character in SPECIAL:
        return SPECIAL[character]
    if character.isascii() and character.isprintable():
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"\\{ACCENTS[marks[0]]}{{{base}}}"
    return f"[U+{ord(character):04X}]"

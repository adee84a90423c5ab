"""Decide which columns of a sheet are used, by matching its header with the user's settings.

A *role* is a setting that names a column which is not a feature, such as `target` or `weights`.
If a setting names several columns, its roles are numbered: "target", "target.2" and so on.
Names are compared after `fold`, which removes differences of letter case and spacing. A column with
an empty name is called "column 3", by its place, both in messages and in the user's settings.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from weaksub.names import Names, fold, suggest
from weaksub.notes import Note
from weaksub.problems.readers.sheet import Sheet
from weaksub.setting_names import setting


@dataclass(frozen=True)
class UsedColumns:
    """The columns of a sheet that are used. Every name is spelt as in the file."""

    positions: dict[str, int]
    """The position of each feature and of each column with a role, by name, in the file's order."""
    roles: dict[str, str]
    """The name of the column that has each role. One column may have several."""
    ignored: list[str]
    """The names of the columns that the setting `ignore` has left out."""
    categorical: set[str]
    """The names of the columns that the setting `categorical` matches."""

    def roles_of(self, name: str) -> set[str]:
        """Return the settings that give a role to the column with this name. A feature has none."""
        return {_setting_of(role) for role, column in self.roles.items() if column == name}


def find_used_columns(
    sheet: Sheet,
    roles: Mapping[str, str],
    ignore: Sequence[str],
    categorical: Sequence[str],
    note: Note,
) -> UsedColumns:
    """Return the sheet's columns, apart from the ignored ones and those that hold no data.

    `roles` maps each role to a column's name, as the user typed it. `ignore` and `categorical` hold
    names, or patterns such as "id_*". A column with a role is used even if `ignore` matches it.

    Raise ValueError if a setting matches no column, if two used columns have the same name, or if
    a column of data has no name.
    """
    names = [name or f"column {number}" for number, name in enumerate(sheet.header, start=1)]
    try:
        ignored_positions = set(Names(names).find_all(ignore, "ignore"))
        categorical_positions = Names(names).find_all(categorical, "categorical")
        _check_roles_exist(roles, names)
    except ValueError as error:
        raise ValueError(f"{sheet.name}: {error}") from None

    folded_role_names = {fold(name) for name in roles.values()}
    position_by_folded_name: dict[str, int] = {}
    for position, name in enumerate(names):
        folded_name = fold(name)
        if folded_name not in folded_role_names:
            if position in ignored_positions:
                continue
            if not sheet.header[position]:
                _check_unnamed_column(sheet, position, name, note)
                continue
        if folded_name in position_by_folded_name:
            raise ValueError(
                f"{sheet.name}: the column name '{name}' is repeated, "
                f"in columns {position_by_folded_name[folded_name] + 1} and {position + 1}"
            )
        position_by_folded_name[folded_name] = position

    name_by_role = {}
    for role, typed_name in roles.items():
        position = position_by_folded_name[fold(typed_name)]
        name_by_role[role] = names[position]
        # To ignore the column of `cv_groups` is natural. To ignore the target is a contradiction.
        if _setting_of(role) == "target" and position in ignored_positions:
            note(
                f"{sheet.name}: {setting('ignore')} matches the target "
                f"'{names[position]}', which was kept"
            )

    positions = {names[position]: position for position in position_by_folded_name.values()}
    matched_by_ignore = [names[position] for position in sorted(ignored_positions)]
    return UsedColumns(
        positions=positions,
        roles=name_by_role,
        ignored=[name for name in matched_by_ignore if name not in positions],
        categorical={names[position] for position in categorical_positions},
    )


def numbered_roles(setting: str, names: Sequence[str]) -> dict[str, str]:
    """Return a role for each of the columns that one setting names, with the column's name."""
    return {
        setting if number == 1 else f"{setting}.{number}": name
        for number, name in enumerate(names, start=1)
    }


def _setting_of(role: str) -> str:
    """Return the setting that a role comes from, such as "target" for "target.2"."""
    return role.partition(".")[0]


def _check_roles_exist(roles: Mapping[str, str], names: list[str]) -> None:
    """Raise ValueError, with a suggestion, if a role's column is not among `names`."""
    folded_names = {fold(name) for name in names}
    for role, name in roles.items():
        if fold(name) not in folded_names:
            raise ValueError(
                f"{_setting_of(role)}: no column matches '{name}'; {suggest(name, names)}"
            )


def _check_unnamed_column(sheet: Sheet, position: int, name: str, note: Note) -> None:
    """Raise ValueError unless a column with an empty name can safely be skipped.

    Two kinds can. An empty column is just spacing. A column to the left of all the named ones
    holds the rows' labels, as pandas saves them under a header like ",dose,outcome"; the user gets
    a note of that. `name` is what messages call the column.
    """
    is_empty = all(cell == "" for cell in sheet.column(position))
    if is_empty:
        return
    has_named_column_to_the_left = any(sheet.header[:position])
    if has_named_column_to_the_left:
        raise ValueError(
            f"{sheet.name}: {name} has no name; name it, or {setting('ignore', f'[{name}]')}"
        )
    note(f"{sheet.name}: {name} has no name, and was skipped as the rows' labels")

"""Read a graph from an edge list, and the groups and costs of its vertices.

The name of a vertex or a group is text, so 1 and 01 are two vertices.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from unicodedata import normalize

import numpy as np
from scipy.sparse import csr_array

from weaksub.arrays import Floats
from weaksub.constraints.prices import as_cost
from weaksub.names import fold, listing, suggest
from weaksub.notes import Note
from weaksub.problems.graph.lines import Pairs, read_pairs
from weaksub.problems.readers.numbers import is_number, parse_number
from weaksub.setting_names import setting

# What the columns of an edge list are often called, as in "from", "Source" or "FromNodeId".
HEADER_WORD = re.compile(
    r"(from|to|source|target|src|dst|dest|destination|sender|receiver|recipient|head|tail|start|end)"
    r"[ _]?(node|vertex)?[ _]?(id)?|(node|vertex|id)[ _]?(id)?[ _]?[12ab]",
    re.IGNORECASE,
)
TARGET_WORD = re.compile(r"(to|target|dst|dest|destination|receiver|recipient)(\b|_|node)", re.I)
MAX_NAMES_TO_SUGGEST = 20_000  # Comparing a misspelt name with more would be slow.


@dataclass(frozen=True)
class Network:
    """A graph whose vertices are numbered from 0."""

    names: list[str]
    edges: csr_array
    """True in row u and column v if an edge leads from u to v. There are no loops."""
    groups: list[str] | None


def read_network(
    edge_file: Path, group_file: Path | None, directed: bool, header: bool | None, note: Note
) -> Network:
    """Return the graph. A vertex that only the file of groups names has no edges."""
    edges = read_pairs(edge_file, "two vertices", note)
    grouping = read_pairs(group_file, "a vertex and its group", note) if group_file else None
    if header or (header is None and _starts_with_header(edges, grouping)):
        if TARGET_WORD.match(edges.firsts[0]) and not TARGET_WORD.match(edges.seconds[0]):
            edges = replace(edges, firsts=edges.seconds, seconds=edges.firsts)
        edges = edges.without_header(
            lambda text: note(text if header else f"{text}; {setting('header', 'false')} keeps it")
        )
    vertices = dict.fromkeys(
        name for edge in zip(edges.firsts, edges.seconds, strict=True) for name in edge
    )

    group_of = None
    if grouping:
        group_of = _groups_of(vertices, grouping, note)
        vertices |= dict.fromkeys(group_of)
    names = list(vertices)
    _note_similar_names(edge_file, names, note)
    if all(name.isdecimal() for name in names):
        names.sort(key=lambda name: (len(name), name))
    groups = None if group_of is None else [group_of[name] for name in names]
    return Network(names, _adjacency(edges, names, directed, note), groups)


def read_costs(path: Path, names: list[str], note: Note) -> Floats:
    """Return the cost of each vertex. One that the file leaves out is free, and gets a note."""
    pairs = read_pairs(path, "a vertex and its cost", note)
    known = set(names)
    if pairs.firsts[0] not in known and not is_number(pairs.seconds[0]):
        pairs = pairs.without_header(note)

    cost_of: dict[str, float] = {}
    for position, (name, text) in enumerate(zip(pairs.firsts, pairs.seconds, strict=True)):
        place = pairs.place(position)
        if name not in known:
            hint = suggest(name, names[:MAX_NAMES_TO_SUGGEST])
            raise ValueError(f"{place}: the graph has no vertex '{name}'; {hint}")
        cost = as_cost(_as_number(text, place), f"'{name}' ({place})")
        if cost_of.setdefault(name, cost) != cost:
            raise ValueError(f"{place}: '{name}' costs both {cost_of[name]:g} and {cost:g}")
    if free := [name for name in names if name not in cost_of]:
        note(f"{path}: these have no cost, and so are free: {listing(free)}")
    return np.array([cost_of.get(name, 0) for name in names], dtype=float)


def _note_similar_names(path: Path, names: list[str], note: Note) -> None:
    """Tell the user of the first two vertices that differ as little as "Ann" and "ann." do."""
    first_spellings: dict[str, str] = {}
    for name in names:
        first = first_spellings.setdefault(fold(normalize("NFKC", name)).rstrip(".,;:"), name)
        if first != name:
            note(f"{path}: '{first}' and '{name}' were read as two vertices")
            return


def _as_number(text: str, place: str) -> float | str:
    """Return the number that the text spells with either decimal mark, or else the text."""
    with_point, with_comma = parse_number(text, "."), parse_number(text, ",")
    if "," in text and np.isfinite([with_point, with_comma]).all():
        raise ValueError(f"{place}: '{text}' may be {with_point:g} or {with_comma:g}; write either")
    return next((number for number in (with_point, with_comma) if not np.isnan(number)), text)


def _starts_with_header(edges: Pairs, grouping: Pairs | None) -> bool:
    """Return whether the first line names columns: its words are in no other edge, and unlike."""
    words = {edges.firsts[0], edges.seconds[0]}
    others = {*edges.firsts[1:], *edges.seconds[1:]}
    if words & others or any(map(is_number, words)):
        return False
    if grouping:
        return words.isdisjoint(grouping.firsts[1:]) and bool(others)
    are_usual = all(HEADER_WORD.fullmatch(word) for word in words)
    return are_usual or (bool(others) and all(map(is_number, others)))


def _groups_of(vertices: Collection[str], pairs: Pairs, note: Note) -> dict[str, str]:
    """Return the group of each vertex, and of any further ones that the pairs name."""
    starts_with_vertex = pairs.firsts[0] in vertices or is_number(pairs.firsts[0])
    if not starts_with_vertex and pairs.seconds[0] not in pairs.seconds[1:]:
        pairs = pairs.without_header(note)
    group_of: dict[str, str] = {}
    for position, (name, group) in enumerate(zip(pairs.firsts, pairs.seconds, strict=True)):
        if group_of.setdefault(name, group) != group:
            raise ValueError(
                f"{pairs.place(position)}: '{name}' is in both '{group_of[name]}' and '{group}'"
            )
    if lacking := [name for name in vertices if name not in group_of]:
        raise ValueError(f"{pairs.path}: these vertices have no group: {listing(lacking)}")
    if isolated := [name for name in group_of if name not in vertices]:
        note(f"{pairs.path}: these vertices are in no edge: {listing(isolated)}")
    return group_of


def _adjacency(edges: Pairs, names: list[str], directed: bool, note: Note) -> csr_array:
    """Return the matrix of the edges, in which a repeated one counts once."""
    number_of = {name: number for number, name in enumerate(names)}
    ends = np.array([[number_of[name] for name in side] for side in (edges.firsts, edges.seconds)])
    ends = ends[:, ends[0] != ends[1]]
    if not directed:
        ends.sort(axis=0)
    shape = (len(names), len(names))
    matrix = csr_array((np.ones(ends.shape[1], dtype=bool), (ends[0], ends[1])), shape=shape)
    if repeats := ends.shape[1] - matrix.nnz:
        note(f"{edges.path}: a repeated edge counts once, and {repeats:,} lines were repeats")
    return matrix if directed else csr_array(matrix + matrix.T)

"""The problem `graph`: its reader, its cascades, its source and its runs."""

import gzip
import hashlib
import itertools

import numpy as np
import pytest
from scipy.sparse import csr_array

from project import Project
from weaksub import bound, maximize
from weaksub.pipeline.sources.catalog import File, Source
from weaksub.pipeline.sources.fetch import Unreachable, fetch
from weaksub.problems.base import Inputs
from weaksub.problems.graph import Graph
from weaksub.problems.graph.cascades import reaches, reverse_reachable_sets
from weaksub.problems.graph.reader import read_costs, read_network

EDGES = {("Ann Lee", "bob"), ("bob", "1"), ("01", "1")}


def read(folder, edges, groups=None, header=None):
    (folder / "edges").write_bytes(edges if isinstance(edges, bytes) else edges.encode())
    (folder / "groups").write_text(groups or "")
    notes = []
    group_file = folder / "groups" if groups else None
    return read_network(folder / "edges", group_file, True, header, notes.append), notes


def named_edges(network):
    return {(network.names[u], network.names[v]) for u, v in np.argwhere(network.edges.toarray())}


@pytest.mark.parametrize(
    "text",
    [
        "Ann Lee,bob\nbob,1\n01,1\n",
        "# A comment, with a comma\nSource\tTarget\r\nAnn Lee\tbob\r\n\r\nbob\t1\r\n01\t1",
        '"Ann Lee"   bob 0.5\nbob 1 2 # why\n% more\n01 1 1\nbob 1 3\nbob bob 1\n',
        "\ufeffsep=;\nfrom;to;\nAnn Lee; bob;\n;;\nbob;1;\n01;1;\n",
        gzip.compress(b"Ann Lee,bob\nbob,1\n01,1\n", mtime=0),
    ],
)
def test_an_edge_list_is_read_however_it_is_written(tmp_path, text):
    assert named_edges(read(tmp_path, text)[0]) == EDGES


def test_a_header_gives_the_direction_and_names_that_look_alike_get_a_note(tmp_path):
    network, notes = read(tmp_path, "target,source\nAnn,bob\nbob,ann.\n")
    assert named_edges(network) == {("bob", "Ann"), ("ann.", "bob")}
    assert "'Ann' and 'ann.' were read as two vertices" in notes[-1]


def test_a_header_is_told_by_numbers_or_by_the_groups_and_can_be_overruled(tmp_path):
    assert read(tmp_path, "who whom\n1 2\n")[0].names == ["1", "2"]
    assert len(read(tmp_path, "who whom\n1 2\n", header=False)[0].names) == 4
    assert len(read(tmp_path, "who whom\na b\n")[0].names) == 4
    network, notes = read(tmp_path, "who whom\na b\n", "name team\na x\nb y\nc y\n")
    assert (network.names, network.groups) == (["a", "b", "c"], ["x", "y", "y"])
    assert sum("was read as a header" in note for note in notes) == 2


@pytest.mark.parametrize(
    ("edges", "groups", "message"),
    [
        ("a b\nc\n", None, "line 2: expected two vertices, but found 'c'"),
        ("a,b\n\nc,\n", None, "line 3"),
        ("a b\nAnn Lee b\n", None, "line 2"),
        ("# nothing\n", None, "has no data"),
        ("a b\nb c\n", "a x\nb x\n", "have no group: c"),
        ("a b\n", "a x\nb x\na y\n", "line 3: 'a' is in both 'x' and 'y'"),
    ],
)
def test_a_bad_line_or_vertex_is_named(tmp_path, edges, groups, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, edges, groups)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,1\nb,\n", "line 2: expected a vertex and its cost"),
        ("a 1\nb -2\n", "line 2.* costs -2"),
        ("a 1\nb NA\n", "line 2.* costs 'NA'"),
        ("a 1\nbb 2\n", "no vertex 'bb'"),
        ("a 1\na 2\n", "both 1 and 2"),
    ],
)
def test_a_bad_cost_is_named(tmp_path, text, message):
    (tmp_path / "costs").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_costs(tmp_path / "costs", ["a", "b"], print)


def test_both_estimates_of_influence_agree_with_all_the_worlds_of_live_edges():
    edges = [(0, 1), (1, 2), (2, 0), (2, 3), (0, 3), (4, 3), (3, 5), (5, 4)]
    chance, seeds, expected = 0.3, [1, 4], 0.0
    for live in itertools.product([False, True], repeat=len(edges)):
        reached = set(seeds)
        for _ in range(7):
            reached |= {v for u, v in itertools.compress(edges, live) if u in reached}
        expected += len(reached) * np.prod(np.where(live, chance, 1 - chance))

    matrix = csr_array((np.ones(len(edges), bool), tuple(zip(*edges, strict=True))), shape=(7, 7))
    rng = np.random.default_rng(0)
    assert reaches(matrix, seeds, chance, 50_000, rng).mean() == pytest.approx(expected, abs=0.02)
    sets = reverse_reachable_sets(matrix, chance, 140_000, rng).toarray()
    assert 7 * sets[:, seeds].any(axis=1).mean() == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("name", ["edges.txt", "edges.txt.gz"])
@pytest.mark.parametrize("place", ["mirror", "data"])
def test_a_copy_may_be_packed_or_unpacked(tmp_path, name, place):
    content = b"0 1\n"
    source = Source((File("edges.txt", hashlib.sha256(content).hexdigest(), is_gzipped=True),))
    pack = gzip.compress if name.endswith(".gz") else bytes
    (tmp_path / place).mkdir()
    arguments = (source, tmp_path / "data", str(tmp_path / "mirror"), False)
    (tmp_path / place / name).write_bytes(pack(b"0 2\n"))
    with pytest.raises(Unreachable, match="wrong checksum"):
        fetch(*arguments)
    (tmp_path / place / name).write_bytes(pack(content))
    assert fetch(*arguments)[0].read_bytes() == content


def test_coverage_under_a_budget_and_quotas_is_the_best_by_enumeration(tmp_path):
    rng = np.random.default_rng(0)
    edges, costs = rng.integers(12, size=(20, 2)), rng.integers(1, 5, size=12)
    paths = [tmp_path / name for name in ("edges", "groups", "costs")]
    tables = [edges, np.c_[:12, np.arange(12) % 3], np.c_[:12, costs]]
    for path, table in zip(paths, tables, strict=True):
        np.savetxt(path, table, fmt="%d")
    best = max(
        len({*S, *edges[np.isin(edges, S).any(axis=1)].flat})
        for size in range(1, 4)
        for S in map(list, itertools.combinations(range(12), size))
        if costs[S].sum() <= 4 and len({v % 3 for v in S}) == size
    )
    problem = Graph(source="edges", groups="groups", costs="costs", budget=4)
    instance = problem.prepare(Inputs(paths, print))
    objective, constraint = instance.objective.build(), instance.matroid.build()
    assert (
        maximize(objective, constraint, "local_search").value
        == best
        <= bound(objective, constraint)
    )


def test_a_sweep_of_budgets_on_the_stand_in_leaves_out_rrg_unless_it_is_named(tmp_path):
    project = Project(tmp_path)
    (project / "prices.txt").write_text("".join(f"{v} {1 + v % 5}\n" for v in range(1005)))
    mail = {"problem": "graph", "objective": "influence", "samples": 2000, "costs": "prices.txt"}
    mail["sweep"] = {"budget": [3, 8]}
    default_list = ["rrg", "greedy", "random", "local_search"]
    output = project.configure({"mail": mail}, seeds=1, algorithms=default_list).run("mail")
    assert "which make no matroid: rrg" in output
    runs = project.table("mail/runs.csv")
    assert {run["algorithm"] for run in runs} == set(default_list[1:])
    assert all(0 < float(run["cost"]) <= float(run["budget"]) for run in runs)
    assert all(run["dataset"].lower().startswith("stand-in") for run in runs)
    assert project.table("mail/evaluation.csv")[0]["measure"] == "reach on fresh cascades"
    assert (project / "figures/mail_budget.png").exists()

    project.configure({"mail": mail | {"algorithms": default_list}}, seeds=1)
    assert "rrg needs a matroid" in project.run("mail", fails=True)

"""The built-in kinds of problem: the name that a config uses, and the class as "module:name".

They are listed in the paper's order, which the report follows.
"""

PROBLEMS = {
    "regression": "weaksub.problems.regression.problem:Regression",
    "video": "weaksub.problems.video.problem:Video",
    "splice": "weaksub.problems.splice.problem:Splice",
    "image": "weaksub.problems.image.problem:Image",
    "hard": "weaksub.problems.hard.problem:Hard",
    "table": "weaksub.problems.table.problem:Table",
    "rows": "weaksub.problems.rows.problem:Rows",
    "graph": "weaksub.problems.graph.problem:Graph",
}

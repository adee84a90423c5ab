"""The commands that the workflow's rules run, a module for each.

``python -m weaksub.pipeline.jobs NAME --help`` describes one. A job is its module's function
``main``. Its flags, its command in a rule and its signature all follow from that function's typed
parameters: see `flags`, and `weaksub.pipeline.planning.commands`.
"""

# A job that fails ends its log with this marker and the cause, which the run then shows the user.
FAILURE_MARKER = "Cause of failure: "
# A line of a log that starts with this is shown to the user at the end of the run.
NOTE_MARKER = "Note for the user: "
# The environment variable through which `weaksub.pipeline.hidden_urls` passes secrets to the jobs.
HIDDEN_URLS_VARIABLE = "WEAKSUB_HIDDEN_URLS"

COMMANDS = (
    "fetch_source",
    "fetch_model",
    "download_file",
    "prepare_instance",
    "run_algorithm",
    "validate_run",
    "certify_best",
    "collect_runs",
    "compare_algorithms",
    "typeset_comparison",
    "evaluate_runs",
    "average_instances",
    "judge_claims",
    "compare_published",
    "select_best",
    "write_answer_table",
    "join_tables",
    "audit_theory",
    "draw_figure",
    "render_table",
    "record_experiment",
    "record_provenance",
)

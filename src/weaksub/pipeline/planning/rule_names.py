"""Makes room for a rule named after each experiment, so that `snakemake NAME` builds it.

Snakemake allows no two rules of one name. An experiment has never been allowed one of the
RESERVED names. Any other name may be in some user's config already, so a rule that is added to the
workflow must give way: if an experiment has its name, the rule gets another. So each such
rule takes its `name:` from `rule_name`.
"""

from collections.abc import Iterable

from weaksub.problems.settings import ConfigError

# The rules of version 0.2, and "theory". Never add to this list.
RESERVED = frozenset(
    {
        *("all", "summary", "claims", "theory", "unknown_target"),
        *("fetch_source", "fetch_model", "prepare_instance", "run_algorithm", "run_greedy"),
        *("audit_theory", "validate_run", "certify_best", "select_best", "collect_runs"),
        *("evaluate_runs", "average_instances", "judge_claims", "join_summaries", "join_claims"),
        *("draw_figure", "render_table", "record_experiment", "record_provenance"),
    }
)


def rule_name(name: str, experiments: Iterable[str]) -> str:
    """Return the name for one of our rules: its own, unless an experiment has that."""
    return f"{name}.rule" if name in experiments else name  # No experiment's name has a dot.


def check_names(experiments: Iterable[str]) -> None:
    """Check that each experiment's name can be that of a rule and of a folder.

    Raise a ConfigError for a reserved name, and for two names that differ only in letter case,
    since those would share a folder on some file systems.
    """
    seen = set()
    for name in experiments:
        if name in RESERVED or name.casefold() in seen:
            raise ConfigError(f"experiments.{name}", "this name is taken")
        seen.add(name.casefold())

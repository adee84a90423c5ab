# The targets other than `all`.


rule summary:
    """Build the summary over all experiments."""
    input:
        files=targets.files_of_summary(),


rule claims:
    """Build the verdicts over all experiments."""
    input:
        files=targets.files_of_claims(),


# What a user may ask for by mistake, and no other rule matches: a word that is neither a target nor
# one of the user's own files, a figure that does not exist, or a file of an experiment whose config
# has a mistake. In an importing workflow, such a name may be one of that workflow's files.
if not host.is_module:
    UNKNOWN_TARGETS = (
        r"[^/]+",
        rf"figures/(?!({one_of(plan.figures)})\.(pdf|png)$).*",
        rf"results/({one_of(plan.config.invalid)})/.*",
    )
    input_names = [file for file in all_data_files(plan) if not set(file) & set("{}")]

    rule unknown_target:
        """Refuse a target that does not exist, and name the nearest one that does."""
        input:
            nothing=refuse_unknown_target,
        output:
            target="{target}",
        wildcard_constraints:
            target=rf"(?!({one_of(input_names)})$)({'|'.join(UNKNOWN_TARGETS)})",


for target_name in [*plan.experiments, "theory"]:

    rule:
        """Build the figures and tables of one experiment, or of the theory."""
        name:
            target_name
        input:
            files=files_of_target(target_name),

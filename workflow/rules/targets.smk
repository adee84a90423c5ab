rule summary:
    input:
        layout.with_pages(f"{SHARED}/summary.csv"),


rule claims:
    input:
        targets.claims(),


# Matches only what no other rule makes, to name the nearest target in place of a stack of rules.
rule unknown_target:
    input:
        short_errors()(lambda w: targets.unknown(w.target)),
    output:
        "{target}",
    wildcard_constraints:
        target=rf"[^/]+|figures/(?!({one_of(plan.figures)})\.(pdf|png)$).*|results/({one_of(plan.config.invalid)})/.*",


with short_errors():
    targets.check_names(rule.name for rule in workflow.rules)

for name in [*plan.experiments, "theory"]:

    rule:
        name:
            name
        input:
            short_errors()(lambda w, name=name: targets.files(name)),

# What people look at: figures, and each table as a web page. `params.caption` is for the report.


command = commands.of("draw_figure", "figures/{figure}.pdf")


rule draw_figure:
    """Draw one figure, as a PDF and a PNG."""
    input:
        unpack(files.figure_inputs),
        style=own_files.of_figures,
        stamp=command.stamp,
    output:
        pdf="figures/{figure}.pdf",
        png=report(
            "figures/{figure}.png",
            caption="../report/caption.rst",
            category="1 Figures",
            labels=labels.figure_labels,
        ),
    log:
        "logs/draw_figure/{figure}.log",
    conda:
        environments.for_drawing
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
        caption=lambda wildcards: plan.figures[wildcards.figure].caption,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs draw_figure --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("render_table", "results/{table}.html")


rule render_table:
    """Render one table as a web page."""
    input:
        table="results/{table}.csv",
        stamp=command.stamp,
    output:
        page=report(
            "results/{table}.html",
            caption="../report/caption.rst",
            category="2 Tables",
            labels=labels.table_labels,
        ),
    log:
        "logs/render_table/{table}.log",
    wildcard_constraints:
        table=OUR_TABLES,
    conda:
        environments.light
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
        caption=lambda wildcards: tables.caption_of(plan.config, wildcards.table),
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs render_table --log {log:q}"
        " {params.flags} --signature {params.signature}"

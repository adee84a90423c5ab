use rule _job as draw_figure with:
    input:
        unpack(lambda w: plan.figures[w.figure].files),
    output:
        pdf="figures/{figure}.pdf",
        png=report(
            "figures/{figure}.png",
            caption="../report/caption.rst",
            category="1 Figures",
            labels=lambda w: page.figure_labels(w.figure),
        ),
    log:
        "logs/draw_figure/{figure}.log",
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        job=plan.draw,
        caption=lambda w: plan.figures[w.figure].caption,


use rule _job as render_table with:
    input:
        csv="results/{table}.csv",
    output:
        page=report(
            "results/{table}.html",
            caption="../report/caption.rst",
            category="2 Tables",
            labels=lambda w: page.table_labels(w.table),
        ),
    log:
        "logs/render_table/{table}.log",
    params:
        job=lambda w: job("render", table=f"results/{w.table}.csv", caption=table_caption(w.table)),
        caption=lambda w: table_caption(w.table),

"""Where each file goes. Rules use these as patterns, and jobs fill them in."""

RECEIPT = "data/receipts/{source}.json"
WEIGHTS = "data/models/{model}.safetensors"
INSTANCE = "results/{experiment}/runs/{point}/instance.npz"
RUN = "results/{experiment}/runs/{point}/{algorithm}/{seed}.csv"
TRACE = "results/{experiment}/trace.csv"
SUMMARY = "results/{experiment}/summary.csv"
AVERAGE = "results/{experiment}/average.csv"
SELECTION = "results/{experiment}/selection.csv"
PROVENANCE = "results/{experiment}/provenance.json"


def slug(name: str) -> str:
    """A plug-in's or a model's name, as a file name that every system takes."""
    return name.replace(":", "--").replace("/", "--")


def with_pages(*tables: str) -> list[str]:
    """Each CSV, and the page that shows it."""
    return [file for table in tables for file in (table, table.removesuffix("csv") + "html")]


def drawings(*figures: str) -> list[str]:
    return [f"figures/{figure}.{suffix}" for figure in figures for suffix in ("pdf", "png")]

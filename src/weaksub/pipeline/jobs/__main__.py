"""python -m weaksub.pipeline.jobs [OUTPUT ...] < arguments.json > log"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

from weaksub.pipeline.jobs import FAILED
from weaksub.pipeline.methods import allow_own_modules


def main() -> int:
    arguments = json.load(sys.stdin)
    arguments.pop("rerun_on", None)  # it is there only for Snakemake to compare
    allow_own_modules()
    start = time.perf_counter()
    try:
        job = import_module(f"{__package__}.{arguments.pop('job')}")
        job.main(*map(Path, sys.argv[1:]), **arguments)
    except Exception as error:
        import traceback

        expected = isinstance(error, ValueError | OSError)
        cause = str(error) if expected else f"{type(error).__name__}: {error}"
        print(f"{traceback.format_exc()}\n{FAILED}{cause}")
        return 1
    print(f"done in {time.perf_counter() - start:.3f} s")
    return 0


sys.exit(main())

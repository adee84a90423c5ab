"""python -m weaksub.pipeline.jobs MODULE LOG [PATH ...] < arguments.json"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

from weaksub.pipeline.jobs import FAILED


def main() -> int:
    module, log, *paths = sys.argv[1:]
    arguments = json.load(sys.stdin)
    arguments.pop("code", None)  # it is there only to make Snakemake rerun the job
    start = time.perf_counter()
    try:
        import_module(f"weaksub.pipeline.jobs.{module}").main(*map(Path, paths), **arguments)
    except Exception as error:
        import traceback

        expected = isinstance(error, ValueError | OSError)
        cause = FAILED + (str(error) if expected else f"{type(error).__name__}: {error}")
        Path(log).write_text(f"{traceback.format_exc()}\n{cause}\n", "utf-8")
        print(cause if expected else traceback.format_exc(), file=sys.stderr)
        return 1
    Path(log).write_text(f"{time.perf_counter() - start:.3f} s\n")
    return 0


sys.exit(main())

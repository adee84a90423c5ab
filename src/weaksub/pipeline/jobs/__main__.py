"""python -m weaksub.pipeline.jobs LOG [OUTPUT ...] < arguments.json"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

from weaksub.pipeline.jobs import FAILED
from weaksub.pipeline.methods import allow_own_modules


def main() -> int:
    log, *outputs = map(Path, sys.argv[1:])
    arguments = json.load(sys.stdin)
    arguments.pop("rerun_on", None)  # it is there only for Snakemake to compare
    allow_own_modules()
    start = time.perf_counter()
    try:
        import_module(f"{__package__}.{arguments.pop('job')}").main(*outputs, **arguments)
    except Exception as error:
        import traceback

        expected = isinstance(error, ValueError | OSError)
        cause = FAILED + (str(error) if expected else f"{type(error).__name__}: {error}")
        log.write_text(f"{traceback.format_exc()}\n{cause}\n", "utf-8")
        print(cause if expected else traceback.format_exc(), file=sys.stderr)
        return 1
    log.write_text(f"{time.perf_counter() - start:.3f} s\n")
    return 0


sys.exit(main())

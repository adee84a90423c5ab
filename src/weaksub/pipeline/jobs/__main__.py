"""Runs one job: ``python -m weaksub.pipeline.jobs COMMAND [--log FILE] FLAGS``."""

import os
import sys
import time
from importlib import import_module
from pathlib import Path

from weaksub.pipeline.jobs import COMMANDS, FAILURE_MARKER, HIDDEN_URLS_VARIABLE

THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",  # Apple's Accelerate.
)


def main(words: list[str]) -> int:
    """Run the command that the words describe, and return the process's exit status."""
    if not words or words[0] not in COMMANDS:
        print(f"{__doc__}\nThe commands are: {', '.join(COMMANDS)}", file=sys.stderr)
        return 2
    command, *flags = words
    log = None
    if len(flags) >= 2 and flags[0] == "--log":
        log = Path(flags[1])
        _redirect_output(log)
        flags = flags[2:]

    # The order of BLAS's sums, and so the last digits of a result, depend on the number of threads.
    # NumPy reads these variables when it is first imported, which has not happened yet.
    for variable in THREAD_LIMITS:
        os.environ[variable] = "1"

    start = time.perf_counter()
    try:
        _run(command, flags)
    except Exception as error:
        _print_failure(error)
        return 1
    else:
        print(f"done in {time.perf_counter() - start:.3f} s")
        return 0
    finally:
        if log:
            _remove_secrets(log)


def _run(command: str, words: list[str]) -> None:
    """Import the command's module, read the words as its flags, and call its `main`."""
    from inspect import getdoc

    from weaksub.pipeline.jobs.flags import OUTPUT, parameters_of, read_flags
    from weaksub.pipeline.references import allow_imports_from_working_folder
    from weaksub.pipeline.signatures import write_signature

    job = import_module(f"{__package__}.{command}")
    parameters = parameters_of(command)
    program = f"python -m {__package__} {command} [--log FILE]"
    arguments = read_flags(parameters, words, program, f"{job.__doc__}\n\n{getdoc(job.main)}")
    signature = arguments.pop("signature")
    outputs = [arguments[name] for name, kind in parameters.items() if kind is OUTPUT]
    for output in outputs:
        output.parent.mkdir(parents=True, exist_ok=True)
        write_signature(output, "")  # If this job is killed, what it leaves matches no signature.

    allow_imports_from_working_folder()
    job.main(**arguments)
    for output in outputs:
        write_signature(output, signature)


def _redirect_output(log: Path) -> None:
    """Send all that this process prints, from compiled code too, to the file `log`."""
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("wb") as file:
        os.dup2(file.fileno(), sys.stdout.fileno())
        os.dup2(file.fileno(), sys.stderr.fileno())


def _remove_secrets(log: Path) -> None:
    """Rewrite the finished log without the config's secrets, which a plug-in may have printed."""
    if HIDDEN_URLS_VARIABLE not in os.environ:
        return
    from weaksub.pipeline.hidden_urls import scrub

    sys.stdout.flush()
    sys.stderr.flush()
    log.write_text(scrub(log.read_text("utf-8", "replace")), "utf-8")


def _print_failure(error: Exception) -> None:
    """Print the traceback of the error being handled, and then its cause for the user."""
    import traceback

    # These two report bad input, and their messages need no introduction.
    if isinstance(error, ValueError | OSError):
        cause = str(error)
    else:
        cause = f"{type(error).__name__}: {error}"
    print(f"{traceback.format_exc()}\n{FAILURE_MARKER}{cause}")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

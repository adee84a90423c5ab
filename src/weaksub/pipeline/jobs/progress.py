"""How a long job shows that it advances: by lines in its log, whose last the terminal displays."""

import time

PAUSE = 2  # seconds between two lines


class Progress:
    def __init__(self) -> None:
        self.last = time.monotonic()

    def __call__(self, text: str) -> None:
        if (now := time.monotonic()) - self.last >= PAUSE:
            self.last = now
            print(text, flush=True)

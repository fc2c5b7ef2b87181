"""Shows the program's progress in a terminal or a notebook."""

import datetime
import re
import sys
import time
from collections.abc import Callable

Progress = bool | Callable[[int, int], object] | None

BAR_WIDTH = 30


class ProgressBar:
    """Reads the lines `progress DONE TOTAL`, which the program writes when ECOSWEEP_PROGRESS is set."""

    def __init__(self, wanted: Progress) -> None:
        self._report = wanted if callable(wanted) else self._show
        in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
        self._stream = sys.stdout if in_notebook else sys.stderr  # A notebook shows standard error in red.
        self._wanted = in_notebook or self._stream.isatty() if wanted is None else callable(wanted) or wanted
        self._first: tuple[float, int] | None = None
        self._shown = ""

    def read(self, line: str) -> bool:
        """Show the line, and say so, if it reports progress."""
        match = re.fullmatch(r"progress (\d+) (\d+)\n", line)
        if match and self._wanted:
            self._report(int(match[1]), max(int(match[2]), 1))
        return match is not None

    def close(self) -> None:
        if self._shown:
            print(file=self._stream, flush=True)

    def _show(self, done: int, total: int) -> None:
        # A resumed run begins part of the way along.
        began, done_then = self._first = self._first or (time.monotonic(), done)
        text = f"[{'#' * (BAR_WIDTH * done // total):.<{BAR_WIDTH}}] {100 * done // total:3}%"
        if done_then < done < total:
            seconds = (time.monotonic() - began) * (total - done) / (done - done_then)
            text += f"  {datetime.timedelta(seconds=round(seconds))} left"
        if text != self._shown:
            print("\r" + text.ljust(len(self._shown)), end="", file=self._stream, flush=True)
            self._shown = text

"""The `ecosweep` command of a pip installation, and `python -m ecosweep`."""

import os
import signal
import sys

from ._program import find_program


def main() -> None:
    try:
        program = find_program()
    except FileNotFoundError as error:
        sys.exit(str(error))
    os.environ.setdefault("ECOSWEEP_PYTHON", sys.executable)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that.
    os.execv(program, ["ecosweep", *sys.argv[1:]])


if __name__ == "__main__":
    main()
